//! `kalor notify`: a test message to each destination, with no daemon and no database.

use anyhow::bail;
use chrono::Utc;
use kalor_notify::{Destinations, Message, Receiver};
use kalor_plant::unknown;

use crate::output;
use crate::plant_file::PlantFile;

#[derive(clap::Args)]
pub(crate) struct NotifyArgs {
    #[command(flatten)]
    plant: PlantFile,
    /// Which destinations to try, by their names under `[notify]`; all by default
    #[arg(value_name = "DESTINATION")]
    names: Vec<String>,
}

pub(crate) fn run(args: NotifyArgs) -> anyhow::Result<()> {
    let plant = args.plant.load()?;
    let mut receivers = Destinations::of(&plant)?.open()?;
    if receivers.is_empty() {
        bail!("{} names no destination; add one such as [notify.planners]", args.plant.config.display());
    }
    let mut known: Vec<&str> = receivers.iter().map(Receiver::destination).collect();
    known.dedup();
    if let Some(name) = args.names.iter().find(|name| !known.contains(&name.as_str())) {
        bail!(unknown("destination", name, known));
    }
    receivers.retain(|receiver| args.names.is_empty() || args.names.iter().any(|name| name == receiver.destination()));

    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let now = Utc::now();
    let now = now.with_timezone(&plant.site.zone.offset(now.timestamp_millis()));
    let mut failed = 0;
    for receiver in &receivers {
        match runtime.block_on(receiver.send(&Message::test(&plant.site.name, now))) {
            Ok(()) => output::print(&format!("{}: delivered\n", receiver.name()))?,
            Err(error) => {
                output::note(format_args!("{}: {error}", receiver.name()));
                failed += 1;
            }
        }
    }
    if failed > 0 {
        bail!("{failed} of {} test messages could not be delivered", receivers.len());
    }
    Ok(())
}

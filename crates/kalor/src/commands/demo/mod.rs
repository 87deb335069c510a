//! `kalor demo`: the daemon on a simulated unit whose rows keep arriving, and on the published cases.

mod plant_file;
mod simulation;

use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;
use chrono::{NaiveDate, Utc};
use kalor_plant::{DAY, Millis, Plant, Zone};
use kalor_server::{Daemon, DaemonError};

use self::plant_file::{EXAMPLES, UNIT};
use self::simulation::{LIVE_STEP, Simulation};
use crate::database::DatabaseArgs;
use crate::listen::Listen;
use crate::output;
use crate::running::run_daemon;

/// The file in the data folder that holds the day on which the simulated history begins.
const FIRST_DAY: &str = "demo-first-day";

#[derive(clap::Args)]
pub(crate) struct DemoArgs {
    #[command(flatten)]
    listen: Listen,
    /// Keep the demo's database in this folder [default: a temporary one, removed on exit]
    #[arg(long, value_name = "DIR")]
    data_dir: Option<PathBuf>,
}

pub(crate) fn run(args: DemoArgs) -> anyhow::Result<()> {
    // Under root Postgres runs as another user, who must be able to pass through the folder.
    let temporary =
        tempfile::Builder::new().prefix("kalor-demo-").permissions(Permissions::from_mode(0o711)).tempdir()?;
    let data_dir = args.data_dir.unwrap_or_else(|| temporary.path().join("data"));
    let (marker, zone) = (data_dir.join(FIRST_DAY), Zone::parse(plant_file::ZONE).map_err(anyhow::Error::msg)?);
    let first_day = first_day(&marker, zone)?;
    let simulation = Simulation::starting(zone.day_start(first_day))?;
    run_daemon(
        tokio::runtime::Runtime::new()?,
        Plant::parse(&plant_file::text(first_day))?,
        &args.listen,
        DatabaseArgs { data_dir: Some(data_dir), database_url: None },
        async |daemon, url| {
            std::fs::write(&marker, format!("{first_day}\n"))
                .with_context(|| format!("cannot write {}", marker.display()))?;
            for example in &EXAMPLES {
                daemon.load_sample(example.unit, Some(example.sheet_name), example.sheet.to_vec(), &[]).await?;
            }
            let stored = daemon.newest_reading(UNIT).await?.unwrap_or(Millis::MIN);
            let sent = send(daemon, &simulation, stored, Some("simulated-history.csv")).await?;
            let announce = async {
                daemon.settled().await?;
                output::print(&format!(
                    "\nKalor is running on a simulated unit, which sends a row each minute, and five published cases.\n\
                     Ctrl-C stops it.\n\n  \
                     Dashboard                 {url}/\n  \
                     Gresik superheater        {url}/api/v1/assets/u3-superheater/kpis?kpi=duty,duty_share\n  \
                     Simulated unit's alerts   {url}/api/v1/alerts\n\n"
                ))
            };
            tokio::try_join!(announce, feed(daemon, &simulation, sent)).map(|_| ())
        },
    )
}

/// That of an earlier start, or else the one that makes the history end today.
fn first_day(marker: &Path, zone: Zone) -> anyhow::Result<NaiveDate> {
    match std::fs::read_to_string(marker) {
        Ok(text) => text.trim().parse().with_context(|| format!("{} must hold a date", marker.display())),
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
            Ok(zone.day(Utc::now().timestamp_millis() - simulation::HISTORY_DAYS * DAY))
        }
        Err(error) => Err(error).with_context(|| format!("cannot read {}", marker.display())),
    }
}

/// Sends each new row when its time comes, for ever.
async fn feed(daemon: &Daemon, simulation: &Simulation, mut sent: Millis) -> anyhow::Result<()> {
    loop {
        let wait = LIVE_STEP - Utc::now().timestamp_millis().rem_euclid(LIVE_STEP);
        tokio::time::sleep(Duration::from_millis(wait.unsigned_abs())).await;
        match send(daemon, simulation, sent, None).await {
            Ok(until) => sent = until,
            Err(error) => tracing::warn!("the simulated rows will be sent again: {error}"),
        }
    }
}

/// Stores what has happened between `after` and now, and gives the time up to which it did.
async fn send(
    daemon: &Daemon,
    simulation: &Simulation,
    after: Millis,
    name: Option<&str>,
) -> Result<Millis, DaemonError> {
    let now = Utc::now().timestamp_millis();
    let until = now - now.rem_euclid(LIVE_STEP);
    let Some(sheet) = simulation.sheet(after, until) else { return Ok(after) };
    daemon.load_sample(UNIT, name, sheet.into_bytes(), &simulation.cleanings(after, until)).await?;
    Ok(until)
}

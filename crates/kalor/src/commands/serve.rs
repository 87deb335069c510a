//! `kalor serve`: the daemon.

use std::path::Path;

use kalor_server::Daemon;
use tokio::signal::unix::{SignalKind, signal};

use crate::database::DatabaseArgs;
use crate::listen::Listen;
use crate::plant_file::{self, PlantFile};
use crate::running::run_daemon;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    plant: PlantFile,
    #[command(flatten)]
    listen: Listen,
    #[command(flatten)]
    database: DatabaseArgs,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let runtime = tokio::runtime::Runtime::new()?;
    // Before all else, or a reload that is asked for during a slow start would end the process.
    let mut hangups = runtime.block_on(async { signal(SignalKind::hangup()) })?;
    run_daemon(runtime, args.plant.load()?, &args.listen, args.database, async |daemon, _| {
        while hangups.recv().await.is_some() {
            match reload(daemon, &args.plant.config).await {
                Ok(()) => tracing::info!("reloaded {}", args.plant.config.display()),
                Err(error) => tracing::error!("the old plant file stays in force: {error:#}"),
            }
        }
        Ok(())
    })
}

async fn reload(daemon: &Daemon, path: &Path) -> anyhow::Result<()> {
    Ok(daemon.reload(plant_file::load(path)?).await?)
}

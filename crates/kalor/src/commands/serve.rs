//! `kalor serve`: the daemon.

use std::ffi::OsString;
use std::path::PathBuf;

use tokio::signal::unix::{SignalKind, signal};

use crate::database::DatabaseArgs;
use crate::listen::Listen;
use crate::reload_socket::ReloadSocket;
use crate::running::run_daemon;
use crate::{plant_file, reload};

#[derive(clap::Args)]
pub(crate) struct ServeArgs {
    /// The plant file [default: the one that was last saved in the browser]
    #[arg(long, short, value_name = "FILE", env = "KALOR_CONFIG")]
    config: Option<OsString>,
    #[command(flatten)]
    listen: Listen,
    #[command(flatten)]
    database: DatabaseArgs,
}

pub(crate) fn run(args: ServeArgs) -> anyhow::Result<()> {
    let runtime = tokio::runtime::Runtime::new()?;
    // Before all else, or a reload that is asked for during a slow start would end the process.
    let hangups = runtime.block_on(async { signal(SignalKind::hangup()) })?;
    let socket = runtime.block_on(async { ReloadSocket::open() });
    // An image's KALOR_CONFIG can be emptied more easily than unset.
    let config = args.config.filter(|path| !path.is_empty()).map(PathBuf::from);
    let plant = config.as_deref().map(plant_file::load).transpose()?;
    run_daemon(runtime, plant.clone(), &args.listen, args.database, async move |daemon, url| {
        match config.zip(plant) {
            Some((path, plant)) => {
                reload::log_warnings(&path, &plant);
                drop(plant);
                reload::serve(daemon, &path, hangups, socket).await;
            }
            None => reload::serve_without_file(daemon, url, hangups, socket).await,
        }
        Ok(())
    })
}

//! What `serve` and `demo` share: the address, the log, and running a daemon until it is told to stop.

use std::io::IsTerminal;
use std::net::SocketAddr;

use anyhow::{Context, bail};
use kalor_plant::Plant;
use kalor_server::Daemon;
use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tracing_subscriber::EnvFilter;

use crate::database::{Database, DatabaseArgs};

#[derive(clap::Args)]
pub(crate) struct Listen {
    /// The address and port to serve on
    #[arg(long, value_name = "ADDR", env = "KALOR_LISTEN", default_value = "127.0.0.1:8080")]
    listen: String,
}

/// Runs a daemon until SIGTERM or Ctrl-C. `beside` runs with it, and stops it only by failing.
pub(crate) fn run_daemon(
    plant: Plant,
    listen: &Listen,
    database: DatabaseArgs,
    beside: impl AsyncFnOnce(&Daemon, SocketAddr) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    start_log();
    let runtime = tokio::runtime::Runtime::new()?;
    // The address is taken first, because that is the quickest thing to fail.
    let listener = runtime.block_on(listen.bind())?;
    let stop = runtime.block_on(async { stop_signal() })?;
    let database: Database = database.start()?;
    let served = runtime.block_on(async {
        let address = listener.local_addr()?;
        let daemon = Daemon::open(plant, database.url(), database.scratch()).await?;
        tracing::info!("listening on http://{address}");
        tokio::select! {
            served = daemon.serve(listener, stop) => Ok(served?),
            Err(error) = beside(&daemon, address) => Err(error),
        }
    });
    runtime.shutdown_background();
    served
}

impl Listen {
    async fn bind(&self) -> anyhow::Result<TcpListener> {
        let address = &self.listen;
        let listener = TcpListener::bind(address).await;
        let listener = listener
            .with_context(|| format!("cannot listen on {address} (--listen takes an address like 127.0.0.1:8081)"))?;
        if !listener.local_addr()?.ip().is_loopback() {
            bail!("{address} is not a loopback address, and Kalor serves loopback only");
        }
        Ok(listener)
    }
}

fn stop_signal() -> std::io::Result<impl Future<Output = ()> + Send + 'static> {
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
        tracing::info!("stopping");
    })
}

fn start_log() {
    let filter = EnvFilter::try_from_env("KALOR_LOG").unwrap_or_else(|_| EnvFilter::new("info,sqlx=warn"));
    let log = tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr).with_target(false);
    log.with_ansi(std::io::stderr().is_terminal()).log_internal_errors(false).init();
}

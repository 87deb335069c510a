//! What `serve` and `demo` share: running a daemon until it is told to stop.

use std::convert::Infallible;
use std::time::Duration;

use kalor_plant::Plant;
use kalor_server::{Daemon, ProblemCode};
use tokio::signal::unix::{SignalKind, signal};

use crate::database::{Database, DatabaseArgs};
use crate::listen::Listen;
use crate::{log, systemd};

/// Runs a daemon until SIGTERM or Ctrl-C. `beside` runs with it, is given its URL, and stops it only by failing.
pub(crate) fn run_daemon(
    runtime: tokio::runtime::Runtime,
    plant: impl Into<Option<Plant>>,
    listen: &Listen,
    database: DatabaseArgs,
    beside: impl AsyncFnOnce(&Daemon, &str) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    log::start(listen.log_format);
    let (addresses, tls) = (listen.addresses()?, listen.tls()?);
    // A port in use is the quickest thing to fail, but one that others can reach must wait for the word on tokens.
    let local = addresses.iter().all(|address| address.ip().is_loopback());
    let listener = local.then(|| runtime.block_on(listen.bind(&addresses))).transpose()?;
    let stop = runtime.block_on(async { stop_signal() })?;
    let database: Database = database.start()?;
    let served = runtime.block_on(async {
        let daemon = Daemon::open(plant, database.url(), database.scratch()).await?;
        for &address in &addresses {
            daemon.may_listen_on(address).await?;
        }
        let listener = match listener {
            Some(listener) => listener,
            None => listen.bind(&addresses).await?,
        };
        if !local && tls.is_none() {
            tracing::warn!("without --tls-cert or a proxy that encrypts, tokens cross the network readable");
        }
        let url = format!("{}://{}", if tls.is_some() { "https" } else { "http" }, listener.local_addr()?);
        tracing::info!("listening on {url}");
        systemd::report_ready();
        tokio::select! {
            () = daemon.serve(listener, tls, listen.limits(), stop) => Ok(()),
            Err(error) = beside(&daemon, &url) => Err(error),
            never = watch_postgres(&daemon, &database) => match never {},
        }
    });
    runtime.shutdown_background();
    served
}

/// A system upgrade may install a newer Postgres at any time.
async fn watch_postgres(daemon: &Daemon, database: &Database) -> Infallible {
    let Database::Private { folder, .. } = database else { return std::future::pending().await };
    loop {
        let folder = folder.clone();
        let notice = tokio::task::spawn_blocking(move || kalor_cluster::upgrade_notice(&folder)).await;
        daemon.report(ProblemCode::NewerPostgres, notice.ok().flatten());
        tokio::time::sleep(Duration::from_secs(600)).await;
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

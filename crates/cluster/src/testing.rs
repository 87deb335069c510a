//! A real database for each test, on one throw-away server that all test processes share.
//!
//! No test process owns the server, since nextest runs each test in a process of its own. Instead every database
//! holds the writing end of a named pipe, the lease. A small shell process reads the other end, and removes the server
//! when the last writer has gone, however the tests ended.

use std::fs::{self, File};
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{ChildStdin, Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::sys::stat::Mode;
use nix::unistd::{geteuid, mkfifo};

use crate::DATABASE;
use crate::error::{ClusterError, cannot};
use crate::folder::{self, Folder};
use crate::installation::Installation;
use crate::launch::{Launcher, run};
use crate::settings::Purpose;
use crate::supervisor::becomes_ready;

const LEASE: &str = "lease";

/// Outlives its test by a few seconds, so that the next test finds the server still there.
const TENANT: &str = r#"read -r _; "$1" --force --maintenance-db "$2" "$3" >&2; sleep 10"#;
const JANITOR: &str =
    r#"read -r _; exec <&-; kill -QUIT "$(head -n 1 "$1/postgres/data/postmaster.pid")"; sleep 2; rm -rf "$1""#;

/// An empty database, removed when this is dropped.
#[derive(Debug)]
pub struct TestDatabase {
    url: String,
    _tenant: Option<ChildStdin>,
    _folder: Folder,
}

impl TestDatabase {
    /// Makes a database, and starts the shared server first if there is none.
    pub fn new() -> Result<Self, ClusterError> {
        let base = std::env::temp_dir().join(format!("kalor-test-postgres-{}", geteuid()));
        folder::create_private(&base)?;
        let turn = File::open(&base).and_then(|file| file.lock().map(|()| file)).map_err(cannot("lock", &base))?;
        for entry in fs::read_dir(&base).map_err(cannot("read", &base))?.flatten() {
            let server = entry.path();
            if let Ok(database) = open_lease(&server, true).and_then(|lease| Self::create(&server, lease)) {
                return Ok(database);
            }
        }
        let server = base.join(unique_name());
        let lease = start_server(&server)?;
        drop(turn);
        Self::create(&server, lease)
    }

    /// The connection URL.
    pub fn url(&self) -> &str {
        &self.url
    }

    fn create(server: &Path, lease: File) -> Result<Self, ClusterError> {
        let folder = Folder::open(server)?;
        let installation = Installation::for_cluster(&folder.data())?;
        let (name, maintenance) = (unique_name(), folder.url(DATABASE));
        let mut createdb = Command::new(installation.program("createdb"));
        run("createdb", createdb.args(["--maintenance-db", &maintenance, &name]))?;
        let mut tenant = shell(TENANT);
        tenant.arg(installation.program("dropdb")).args([&maintenance, &name]).stdin(Stdio::piped()).stdout(lease);
        let tenant = tenant.spawn().map_err(cannot("run", Path::new("sh")))?.stdin;
        Ok(Self { url: folder.url(&name), _tenant: tenant, _folder: folder })
    }
}

/// Starts a server under `server`, and gives the first lease on it.
fn start_server(server: &Path) -> Result<File, ClusterError> {
    folder::create(server)?;
    mkfifo(&server.join(LEASE), Mode::S_IRWXU).map_err(cannot("make a pipe in", server))?;
    let watched = open_lease(server, false)?;
    let lease = open_lease(server, true)?;
    fcntl(&watched, FcntlArg::F_SETFL(OFlag::empty())).map_err(cannot("watch", server))?;
    shell(JANITOR).arg(server).stdin(watched).spawn().map_err(cannot("run", Path::new("sh")))?;

    let launcher = Launcher::prepare(server, Purpose::Test)?;
    let log = server.join("log");
    let mut child = launcher.spawn(File::create(&log).map_err(cannot("create", &log))?.into())?;
    if becomes_ready(&mut child, &launcher.folder.data(), || false) {
        return Ok(lease);
    }
    Err(ClusterError::Failed { program: "postgres", output: fs::read_to_string(&log).unwrap_or_default() })
}

/// Opening to write fails at once if the janitor has stopped reading.
fn open_lease(server: &Path, write: bool) -> Result<File, ClusterError> {
    let path = server.join(LEASE);
    let opened = File::options().read(!write).write(write).custom_flags(OFlag::O_NONBLOCK.bits()).open(&path);
    opened.map_err(cannot("open", &path))
}

fn shell(script: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", script, "kalor-test-postgres"]).current_dir("/").process_group(0);
    command.stdout(Stdio::null()).stderr(Stdio::null());
    command
}

fn unique_name() -> String {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    format!("test_{seconds:x}_{}_{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed))
}

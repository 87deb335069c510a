//! The private Postgres, tried with real processes.
#![cfg(test)]

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use kalor_cluster::testing::TestDatabase;
use kalor_cluster::{Cluster, ClusterError};
use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, User, geteuid};

const OWNER_FOLDER: &str = "KALOR_TEST_OWNER_FOLDER";

fn try_sql(url: &str, statement: &str) -> Result<String, String> {
    let output = Command::new("psql").args(["-XqAt", url, "-c", statement]).output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
    if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
}

fn sql(url: &str, statement: &str) -> String {
    try_sql(url, statement).unwrap()
}

fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    for _ in 0..2400 {
        if holds() {
            return;
        }
        std::thread::sleep(Duration::from_millis(50));
    }
    panic!("never happened: {what}");
}

fn kill_hard(pid: u32) {
    kill(Pid::from_raw(pid.try_into().unwrap()), Signal::SIGKILL).unwrap();
}

#[test]
fn keeps_data_in_an_awkward_folder_and_stops_when_dropped() {
    let top = tempfile::tempdir().unwrap();
    fs::set_permissions(top.path(), Permissions::from_mode(0o700)).unwrap();
    let folder = top.path().join("Données d'usine, \"unit\" $1 100%").join("long".repeat(60));
    // Started on a thread that then ends, as an async runtime's blocking pool would.
    let cluster = std::thread::scope(|scope| scope.spawn(|| Cluster::start(&folder)).join().unwrap()).unwrap();
    let first = cluster.process_id().unwrap();
    sql(cluster.url(), "CREATE TABLE facts AS SELECT 541 AS value");
    let settings =
        "SELECT current_setting('fsync'), current_setting('listen_addresses'), current_setting('data_checksums')";
    assert_eq!(sql(cluster.url(), settings), "on||on");
    assert_eq!(sql(cluster.url(), "SHOW server_encoding"), "UTF8");
    let lz4 =
        "SELECT (setting = 'lz4') = ('lz4' = ANY(enumvals)) FROM pg_settings WHERE name = 'default_toast_compression'";
    assert_eq!(sql(cluster.url(), lz4), "t");
    assert_eq!(cluster.process_id(), Some(first));
    assert_eq!(folder.join("postgres").metadata().unwrap().mode() & 0o777, 0o700);
    drop(cluster);
    assert!(!folder.join("postgres/data/postmaster.pid").exists());

    // A copy has other modes and, made by root, another owner. After a reboot its process id is a stranger's.
    let copy = top.path().join("copy");
    assert!(Command::new("cp").arg("-R").args([&folder, &copy]).status().unwrap().success());
    fs::set_permissions(copy.join("postgres/data"), Permissions::from_mode(0o755)).unwrap();
    fs::write(copy.join("postgres/data/postmaster.pid"), format!("{}\n", std::process::id())).unwrap();
    assert_eq!(sql(Cluster::start(&copy).unwrap().url(), "TABLE facts"), "541");
}

#[test]
fn restarts_a_killed_server_and_is_shared_only_by_joining() {
    let top = tempfile::tempdir().unwrap();
    fs::create_dir_all(top.path().join("postgres/data.new/left-by-an-interrupted-start")).unwrap();
    let cluster = Cluster::start(top.path()).unwrap();
    sql(cluster.url(), "CREATE TABLE facts AS SELECT 541 AS value");

    let refusal = Cluster::start(top.path()).unwrap_err();
    assert!(matches!(refusal, ClusterError::InUse { .. }), "{refusal}");
    let first = cluster.process_id().unwrap();
    assert_eq!(sql(Cluster::join(top.path()).unwrap().url(), "TABLE facts"), "541");
    assert_eq!(cluster.process_id(), Some(first));

    kill_hard(first);
    eventually("a new server", || cluster.process_id().is_some_and(|pid| pid != first));
    assert_eq!(sql(cluster.url(), "TABLE facts"), "541");
}

/// Runs this test binary again as a process that owns the cluster, and gives its URL.
fn spawn_owner(program: &Path, folder: &Path, user: Option<&User>) -> (Child, String) {
    let mut command = Command::new(program);
    command.args(["--exact", "survives_a_killed_owner_who_is_not_root", "--nocapture"]).env(OWNER_FOLDER, folder);
    if let Some(user) = user {
        command.uid(user.uid.as_raw()).gid(user.gid.as_raw()).current_dir("/");
    }
    let mut owner = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(owner.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
    let url = lines.find_map(|line| Some(line.split_once("url=")?.1.to_owned())).unwrap();
    (owner, url)
}

#[test]
fn survives_a_killed_owner_who_is_not_root() {
    if let Some(folder) = std::env::var_os(OWNER_FOLDER) {
        let cluster = Cluster::start(Path::new(&folder)).unwrap();
        println!("url={}", cluster.url());
        std::io::stdin().read_line(&mut String::new()).unwrap();
        return;
    }
    let top = tempfile::tempdir().unwrap();
    fs::set_permissions(top.path(), Permissions::from_mode(0o755)).unwrap();
    let (program, folder) = (top.path().join("owner"), top.path().join("data"));
    assert!(Command::new("cp").arg(std::env::current_exe().unwrap()).arg(&program).status().unwrap().success());
    fs::create_dir(&folder).unwrap();
    let user = geteuid().is_root().then(|| User::from_name("nobody").unwrap().unwrap());
    chown(&folder, user.as_ref().map(|user| user.uid.as_raw()), None).unwrap();
    let pid_file = folder.join("postgres/data/postmaster.pid");

    let (mut owner, url) = spawn_owner(&program, &folder, user.as_ref());
    sql(&url, "CREATE TABLE facts AS SELECT 541 AS value");
    owner.kill().unwrap();
    owner.wait().unwrap();
    if cfg!(target_os = "linux") {
        eventually("the server following its owner", || !pid_file.exists());
    }

    // Both at once, as in a power cut.
    let (mut owner, url) = spawn_owner(&program, &folder, user.as_ref());
    sql(&url, "INSERT INTO facts VALUES (1)");
    kill_hard(fs::read_to_string(&pid_file).unwrap().lines().next().unwrap().parse().unwrap());
    owner.kill().unwrap();
    owner.wait().unwrap();
    let cluster = Cluster::start(&folder).unwrap();
    assert_eq!(sql(cluster.url(), "SELECT sum(value) FROM facts"), "542");
    assert_eq!(pid_file.metadata().unwrap().uid(), folder.metadata().unwrap().uid());
}

#[test]
fn refuses_another_major_version_with_the_way_forward() {
    let top = tempfile::tempdir().unwrap();
    let data = top.path().join("postgres/data");
    fs::create_dir_all(&data).unwrap();
    fs::write(data.join("PG_VERSION"), "99\n").unwrap();
    let message = Cluster::start(top.path()).unwrap_err().to_string();
    assert!(message.contains("made by Postgres 99") && message.contains("kalor backup"), "{message}");
    assert_eq!(fs::read_dir(&data).unwrap().count(), 1);
}

#[test]
fn names_a_data_folder_that_is_a_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let message = Cluster::start(file.path()).unwrap_err().to_string();
    assert!(message.starts_with(&format!("cannot create the folder {}", file.path().display())), "{message}");
}

#[test]
fn test_databases_are_apart_and_go_away() {
    let (one, other) = (TestDatabase::new().unwrap(), TestDatabase::new().unwrap());
    sql(one.url(), "CREATE TABLE facts AS SELECT 541 AS value");
    assert!(try_sql(other.url(), "TABLE facts").unwrap_err().contains("does not exist"));
    let listed =
        format!("SELECT count(*) FROM pg_database WHERE datname = '{}'", sql(one.url(), "SELECT current_database()"));
    assert_eq!(sql(other.url(), &listed), "1");
    drop(one);
    eventually("the database being dropped", || sql(other.url(), &listed) == "0");
}

//! What containers, systemd and shells ask of the binary.

use std::fs;
use std::os::unix::net::UnixDatagram;
use std::process::{Command, Stdio};

use kalor_cluster::Cluster;
use kalor_cluster::testing::TestDatabase;

use crate::harness::{Daemon, case, eventually, folder, kalor};

fn probe(daemon: &Daemon, flags: &[&str]) -> (Option<i32>, String) {
    let (_, port) = daemon.url.rsplit_once(':').unwrap();
    let output = kalor().arg("probe").args(flags).env("KALOR_LISTEN", format!("0.0.0.0:{port}")).output().unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn the_probe_passes_only_while_the_daemon_and_its_database_answer() {
    let data = folder();
    let postgres = Cluster::start(data.path()).unwrap();
    let mut daemon = Daemon::with(&case("double-pipe/plant.toml"), None, &["--database-url", postgres.url()]);
    assert_eq!(probe(&daemon, &[]), (Some(0), "ready\n".to_owned()));
    drop(postgres);
    let (code, said) = probe(&daemon, &[]);
    assert!(code == Some(1) && said.contains("the database is not available"), "{said}");
    daemon.stop("KILL");
    let (code, said) = probe(&daemon, &[]);
    assert!(code == Some(1) && said.contains("no daemon answers"), "{said}");
}

#[test]
fn the_probe_reaches_a_daemon_whose_certificate_names_its_public_host() {
    let keys = folder();
    let [cert, key] = ["cert.pem", "key.pem"].map(|name| keys.path().join(name).display().to_string());
    let mut openssl = Command::new("openssl");
    openssl.args("req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=kalor.example".split(' '));
    assert!(openssl.args(["-out", &cert, "-keyout", &key]).output().unwrap().status.success());
    let database = Some(TestDatabase::new().unwrap().into());
    let daemon = Daemon::with(&case("double-pipe/plant.toml"), database, &["--tls-cert", &cert, "--tls-key", &key]);
    assert_eq!(probe(&daemon, &["--tls-cert", &cert]), (Some(0), "ready\n".to_owned()));
}

#[test]
fn systemd_is_told_once_the_daemon_listens() {
    let (home, database) = (folder(), TestDatabase::new().unwrap());
    fs::write(home.path().join("plant.toml"), case("double-pipe/plant.toml")).unwrap();
    let systemd = UnixDatagram::bind(home.path().join("notify")).unwrap();
    systemd.set_nonblocking(true).unwrap();
    let mut command = kalor();
    command.args(["serve", "--config", "plant.toml", "--listen", "127.0.0.1:0", "--database-url", database.url()]);
    command.current_dir(&home).env("NOTIFY_SOCKET", home.path().join("notify")).stderr(Stdio::piped());
    let (mut daemon, mut message) = (command.spawn().unwrap(), [0; 32]);
    let length = eventually("word from the daemon", || {
        assert!(daemon.try_wait().unwrap().is_none());
        systemd.recv(&mut message).ok()
    });
    daemon.kill().unwrap();
    assert_eq!(&message[..length], b"READY=1");
    assert!(String::from_utf8(daemon.wait_with_output().unwrap().stderr).unwrap().contains("listening on"));
}

#[test]
fn bash_completes_commands_and_their_values() {
    let script = String::from_utf8(kalor().args(["completions", "bash"]).output().unwrap().stdout).unwrap();
    let complete = |words: &str| {
        let call = r#"COMP_CWORD=$(($# - 1)); COMP_WORDS=("$@"); _kalor kalor "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[*]}""#;
        let mut bash = Command::new("bash");
        let output = bash.args(["-c", &format!("{script}\n{call}"), "bash"]).args(words.split(' ')).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    assert_eq!(complete("kalor ser"), "serve\n");
    assert_eq!(complete("kalor token create desk --role op"), "operate\n");
}

//! A real mail server, with a certificate from an authority made for the test.

use std::io::{BufRead, BufReader, Lines};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const CERTIFICATES: &str = "
    new='openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2'
    $new -subj /CN=authority -keyout ca.key -out ca.pem &&
    $new -subj /CN=mail -keyout key.pem -out certificate.pem -CA ca.pem -CAkey ca.key \
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";

pub(crate) struct MailServer {
    pub(crate) port: u16,
    pub(crate) ca_file: PathBuf,
    process: Child,
    output: Lines<BufReader<ChildStdout>>,
    _folder: TempDir,
}

impl MailServer {
    pub(crate) fn start(tls: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let made = Command::new("sh").args(["-c", CERTIFICATES]).current_dir(&folder).output().unwrap();
        assert!(made.status.success(), "{}", String::from_utf8_lossy(&made.stderr));
        let has_module = |python: &&str| {
            Command::new(python).args(["-c", "import aiosmtpd"]).output().is_ok_and(|ran| ran.status.success())
        };
        let python = ["/usr/bin/python3", "python3"].into_iter().find(has_module);
        let mut server = Command::new(python.expect("aiosmtpd is missing: `make test` installs it"));
        server.args(["-c", include_str!("smtp_server.py"), tls, "certificate.pem", "key.pem"]).current_dir(&folder);
        let mut process = server.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap()).lines();
        let port = output.next().expect("the mail server did not start").unwrap().parse().unwrap();
        Self { port, ca_file: folder.path().join("ca.pem"), process, output, _folder: folder }
    }

    /// Stops the server, and gives all the mail that it took.
    pub(crate) fn mail(mut self) -> Vec<Value> {
        self.process.wait().unwrap();
        self.output.map(|line| serde_json::from_str(&line.unwrap()).unwrap()).collect()
    }
}

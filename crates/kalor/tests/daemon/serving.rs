//! The bounds on requests, TLS, and the log.

use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use kalor_cluster::testing::TestDatabase;
use reqwest::blocking::{Client, ClientBuilder};
use reqwest::{Certificate, Method};
use serde_json::Value;

use crate::access::{make_token, sign_in};
use crate::harness::{Daemon, case, eventually, folder, kalor};

const READINGS: &str = "/units/u3/readings";

fn start(flags: &[&str]) -> Daemon {
    Daemon::with(&case("gresik-superheater/plant.toml"), Some(Arc::new(TestDatabase::new().unwrap())), flags)
}

fn connect(daemon: &Daemon, text: &str) -> TcpStream {
    let mut stream = TcpStream::connect(daemon.url.trim_start_matches("http://")).unwrap();
    stream.set_read_timeout(Some(std::time::Duration::from_secs(120))).unwrap();
    stream.write_all(text.as_bytes()).unwrap();
    stream
}

fn head(path: &str, length: usize) -> String {
    format!(
        "POST /api/v1{path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nExpect: 100-continue\r\n\
         Content-Length: {length}\r\n\r\n"
    )
}

/// Returns once the daemon is waiting for the body.
fn begin_post(daemon: &Daemon, path: &str, length: usize) -> TcpStream {
    let (mut stream, mut answer) = (connect(daemon, &head(path, length)), [0; 25]);
    stream.read_exact(&mut answer).unwrap();
    assert_eq!(String::from_utf8_lossy(&answer), "HTTP/1.1 100 Continue\r\n\r\n");
    stream
}

#[track_caller]
fn assert_answer(mut stream: &TcpStream, status: u16, words: &str) {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    assert!(text.starts_with(&format!("HTTP/1.1 {status}")) && text.contains(words), "{text}");
}

#[test]
fn a_client_that_stalls_or_trickles_is_dropped() {
    let daemon = start(&["--client-timeout", "1s"]);
    let silent = [connect(&daemon, ""), connect(&daemon, "GET /healthz HTTP/1.1\r\nHost: loc")];
    let stalled = begin_post(&daemon, "/session", 100);
    let trickling = begin_post(&daemon, READINGS, 100_000);
    let mut writer = trickling.try_clone().unwrap();
    std::thread::spawn(move || {
        while writer.write_all(b"0").is_ok() {
            std::thread::sleep(std::time::Duration::from_millis(100));
        }
    });
    assert_answer(&trickling, 408, "too slowly");
    assert_answer(&stalled, 408, "stopped");
    for mut stream in silent {
        assert_eq!(stream.read(&mut [0]).unwrap(), 0);
    }
}

#[test]
fn requests_are_bounded_in_time_and_size() {
    let daemon = start(&["--request-timeout", "1s", "--upload-timeout", "2s", "--max-upload-size", "1"]);
    let (form, upload) = (begin_post(&daemon, "/session", 100), begin_post(&daemon, READINGS, 100));
    assert_answer(&form, 503, "given up after 1s");
    assert_answer(&upload, 503, "given up after 2s");
    assert_answer(&connect(&daemon, &head("/session", 300_000)), 413, "over 262144 bytes");
    assert_answer(&connect(&daemon, &head(READINGS, 2 << 20)), 413, "over 1048576 bytes");

    // This sender states no length, and reads nothing until it has sent everything.
    let chunked = "POST /api/v1/units/u3/readings HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n";
    let stream = connect(&daemon, &format!("{chunked}1000000\r\n{}\r\n0\r\n\r\n", "0".repeat(16 << 20)));
    assert_answer(&stream, 413, "send it in parts");
}

#[test]
fn large_uploads_take_turns_and_small_ones_pass_them() {
    let daemon = start(&["--max-uploads", "1", "--client-timeout", "3s"]);
    let mut first = begin_post(&daemon, READINGS, 100 << 20);
    let (done, ended) = std::sync::mpsc::channel::<()>();
    let sender = std::thread::spawn(move || {
        while ended.recv_timeout(std::time::Duration::from_millis(50)).is_err() {
            first.write_all(&[b'0'; 4096]).unwrap();
        }
    });
    assert_answer(&connect(&daemon, &head(READINGS, 2 << 20)), 503, "retry-after");
    assert!(daemon.upload("u3", &case("gresik-superheater/log.csv"))["accepted"].as_u64() > Some(0));
    done.send(()).unwrap();
    sender.join().unwrap();
    begin_post(&daemon, READINGS, 2 << 20);
}

#[test]
fn a_stop_finishes_requests_in_flight_but_does_not_wait_for_ever() {
    let mut daemon = start(&["--stop-timeout", "5s", "--client-timeout", "1h"]);
    let sheet = case("gresik-superheater/log.csv");
    let (_stalled, mut prompt) = (begin_post(&daemon, READINGS, 100), begin_post(&daemon, READINGS, sheet.len()));
    daemon.signal("TERM");
    eventually("the stop to begin", || daemon.log().contains("stopping").then_some(()));
    prompt.write_all(sheet.as_bytes()).unwrap();
    assert_answer(&prompt, 200, "accepted");
    assert!(eventually("the daemon to end", || daemon.process.try_wait().unwrap()).success());
    assert!(daemon.log().contains("cutting off"), "{}", daemon.log());
}

/// Writes `cert.pem` and `key.pem`, and gives a client that trusts only them.
pub(crate) fn certify(folder: &Path) -> ClientBuilder {
    let words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=kalor -keyout key.pem \
                 -out cert.pem -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE";
    assert!(Command::new("openssl").args(words.split(' ')).current_dir(folder).output().unwrap().status.success());
    let certificate = Certificate::from_pem(&fs::read(folder.join("cert.pem")).unwrap()).unwrap();
    Client::builder().no_proxy().tls_certs_only([certificate]).pool_max_idle_per_host(0)
}

#[test]
fn tls_gives_a_secure_cookie_and_takes_up_a_renewed_certificate() {
    let files = folder();
    let client = certify(files.path());
    let [cert, key] = ["cert.pem", "key.pem"].map(|name| files.path().join(name).to_str().unwrap().to_owned());
    let mut daemon = start(&["--tls-cert", &cert, "--tls-key", &key]);
    assert!(daemon.client.get(daemon.url.replace("https", "http") + "/healthz").send().is_err());
    daemon.client = client.build().unwrap();
    assert!(sign_in(&daemon, &make_token(&daemon, "desk --role read")).0.ends_with("; Secure"));

    fs::write(&key, "half written").unwrap();
    daemon.get("/openapi.json");
    let mut serve = kalor();
    serve.args(["serve", "--listen", "127.0.0.1:0", "--tls-cert", &cert, "--tls-key", &key, "--config", "plant.toml"]);
    let refused = serve.current_dir(daemon.home.path()).output().unwrap();
    assert!(String::from_utf8_lossy(&refused.stderr).contains(&format!("private key from {key}")), "{refused:?}");

    daemon.client = certify(files.path()).build().unwrap();
    daemon.get("/openapi.json");
}

#[test]
fn a_json_log_line_has_the_id_of_its_request_and_who_made_it() {
    let daemon = start(&["--log-format", "json"]);
    let token = make_token(&daemon, "desk --role operate");
    let ids = ["from-the-proxy.1", "not fit"].map(|given| {
        let request = daemon.request(Method::POST, "/alerts/1/ack").bearer_auth(&token).header("x-request-id", given);
        request.send().unwrap().headers()["x-request-id"].to_str().unwrap().to_owned()
    });
    assert!(ids[0] == "from-the-proxy.1" && ids[1].len() == 16, "{ids:?}");
    let lines: Vec<Value> = daemon.log().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    for id in ids {
        let line = lines.iter().find(|line| line["span"]["id"] == id.as_str()).unwrap();
        assert!(
            line["span"]["by"] == "desk" && line["status"] == 404 && line["path"] == "/api/v1/alerts/1/ack",
            "{line}"
        );
    }
}

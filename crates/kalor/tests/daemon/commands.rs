//! `kalor import`, `imports` and `export`, against a running daemon.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::process::Command;

use serde_json::{Value, json};

use crate::access::make_token;
use crate::backup::{is_refused, succeeds};
use crate::harness::{Daemon, case, folder, kalor};
use crate::serving::certify;

pub(crate) fn client(daemon: &Daemon, words: &str) -> Command {
    let mut command = kalor();
    command.current_dir(daemon.home.path()).args(words.split(' ')).args(["--url", &daemon.url]);
    command
}

fn said(command: Command) -> String {
    String::from_utf8(succeeds(command)).unwrap()
}

pub(crate) fn put(daemon: &Daemon, name: &str, text: &str) {
    fs::write(daemon.home.path().join(name), text).unwrap();
}

#[test]
fn a_refused_sheet_stops_no_other_and_an_import_can_be_undone() {
    let daemon = Daemon::start(&case("double-pipe/plant.toml"));
    put(&daemon, "a.csv", &case("double-pipe/log.csv"));
    put(&daemon, "b.csv", "Time,WATER IN [kg/s]\n2024-01-01 00:00,1\n");
    put(&daemon, "c.csv", "Time,WATER IN,OIL INN\n2024-01-01 00:00,36,1\n2024-01-01 00:01,I/O Timeout,1\n");
    let rehearsal = said(client(&daemon, "import --dry-run a.csv"));
    assert!(rehearsal.contains("dry run (delimited") && rehearsal.contains("5 accepted"), "{rehearsal}");
    assert_eq!(said(client(&daemon, "imports list")), "");

    let output = client(&daemon, "import a.csv b.csv lost.csv c.csv").output().unwrap();
    let [results, messages] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.code() == Some(1) && results.contains("0 unchanged, 1 corrected, 1 bad"), "{output:?}");
    for words in ["b.csv is refused", "row 3, column 2, `I/O Timeout`", "the tag `OIL IN`", "sheets: b.csv, lost.csv"] {
        assert!(messages.contains(words), "{messages}");
    }

    let imports: Value = said(client(&daemon, "imports list --json")).parse().unwrap();
    assert_eq!(json!([imports[0]["name"], imports[1]["name"], imports[2]]), json!(["c.csv", "a.csv", null]));
    succeeds(client(&daemon, &format!("imports undo {}", imports[0]["id"])));
    assert!(said(client(&daemon, "imports list")).lines().nth(1).unwrap().ends_with("undone by local"));
    assert!(said(client(&daemon, "export readings")).ends_with("00:00:00Z,68.0,35.0,75.0,110.0,75.0\n"));
    let mut secure = kalor();
    secure.args(["imports", "list", "--url", &daemon.url.replace("http", "https")]);
    is_refused(secure, "does not speak TLS");
    is_refused(client(&daemon, "imports undo 999"), "no import 999");
    is_refused(client(&daemon, "import --unit rigg a.csv"), "did you mean `rig`");
}

#[test]
fn an_export_holds_the_whole_range_in_the_format_of_its_name() {
    let daemon = Daemon::start(&case("double-pipe/plant.toml"));
    let rows: String = (0..2100).map(|at| format!("{},68,35,75,110,75\n", 1_704_067_200 + 60 * at)).collect();
    daemon.upload("rig", &format!("Time,WATER FLOW,WATER IN,WATER OUT,OIL IN,OIL OUT\n{rows}"));
    let all: Value = said(client(&daemon, "export readings --format json")).parse().unwrap();
    assert_eq!((all["readings"].as_array().unwrap().len(), &all["uom"]["OIL IN"]), (10_500, &json!("°C")));
    succeeds(client(&daemon, "export readings -o all.xlsx"));
    assert!(said(client(&daemon, "import all.xlsx")).contains("0 accepted, 10500 unchanged"));
    let kpis = said(client(&daemon, "export kpis double-pipe --kpi u --to 2024-01-01T00:02"));
    assert!(kpis.lines().count() == 3 && kpis.contains("u [W/m2K]"), "{kpis}");
    assert!(said(client(&daemon, "export plan --format ics")).starts_with("BEGIN:VCALENDAR\r\n"));
    is_refused(client(&daemon, "export kpis double-pipe --kpi dutty -o u.csv"), "did you mean `duty`");
    assert!(!daemon.home.path().join("u.csv").exists());
}

#[test]
fn an_export_that_breaks_off_leaves_the_old_file() {
    let (home, listener) = (folder(), TcpListener::bind("127.0.0.1:0").unwrap());
    let (url, file) = (format!("http://{}", listener.local_addr().unwrap()), home.path().join("old.csv"));
    let server = std::thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        BufReader::new(&stream).lines().find(|line| line.as_ref().unwrap().is_empty());
        stream.write_all(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n5\r\ntime\n\r\n").unwrap();
    });
    fs::write(&file, "old").unwrap();
    let mut export = kalor();
    export.args(["export", "readings", "--unit", "rig", "--url", &url, "-o"]).arg(&file);
    is_refused(export, "incomplete");
    server.join().unwrap();
    assert_eq!((&*fs::read_to_string(file).unwrap(), fs::read_dir(home.path()).unwrap().count()), ("old", 1));
}

#[test]
fn a_token_and_a_certificate_are_asked_for_and_a_stopped_daemon_is_named() {
    let files = folder();
    drop(certify(files.path()));
    let [cert, key] = ["cert.pem", "key.pem"].map(|name| files.path().join(name).to_str().unwrap().to_owned());
    let mut daemon = Daemon::with(&case("double-pipe/plant.toml"), None, &["--tls-cert", &cert, "--tls-key", &key]);
    let token = make_token(&daemon, "logger --role ingest --unit rig");
    put(&daemon, "token", &format!("{token}\n"));
    // Large, so that the refusal comes while it is still being sent.
    put(&daemon, "long.csv", &"\n".repeat(30 << 20));
    put(&daemon, "a.csv", &case("double-pipe/log.csv"));
    let trusting = |daemon: &Daemon, words: &str| client(daemon, &format!("import --ca-file {cert} {words}"));

    is_refused(client(&daemon, "import a.csv"), "--ca-file");
    is_refused(trusting(&daemon, "--unit rig long.csv"), "KALOR_TOKEN");
    is_refused(trusting(&daemon, "--token-file token a.csv"), "give --unit");
    assert!(said(trusting(&daemon, "--token-file token --unit rig a.csv")).contains("5 accepted"));
    let mut from_input = trusting(&daemon, "--unit rig --json -");
    from_input.env("KALOR_TOKEN", token).stdin(fs::File::open(daemon.home.path().join("a.csv")).unwrap());
    assert_eq!(said(from_input).parse::<Value>().unwrap()["unchanged"], 5);

    daemon.stop("TERM");
    is_refused(trusting(&daemon, "--unit rig a.csv"), &format!("no daemon answers at {}", daemon.url));
}

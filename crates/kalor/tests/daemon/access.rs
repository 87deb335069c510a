//! Tokens, sessions, and the guards of a daemon that has no tokens.

use std::process::{Command, Output};

use kalor_cluster::Cluster;
use kalor_cluster::testing::TestDatabase;
use kalor_plant::Plant;
use reqwest::Method;
use reqwest::blocking::RequestBuilder;
use serde_json::{Value, json};

use crate::harness::{Daemon, case, eventually, folder, kalor};

const EVENTS: &str = "/assets/u3-superheater/events";
const NOTE: &str = r#"{"kind": "note", "note": "seen"}"#;

fn plant() -> String {
    case("gresik-superheater/plant.toml")
}

fn token_command(daemon: &Daemon, words: &str) -> Output {
    let mut command = kalor();
    command.current_dir(daemon.home.path()).arg("token").args(words.split(' '));
    command.args(daemon.database_flags()).output().unwrap()
}

/// `words` are the name and the flags.
pub(crate) fn make_token(daemon: &Daemon, words: &str) -> String {
    let made = token_command(daemon, &format!("create {words}"));
    assert!(made.status.success(), "{made:?}");
    String::from_utf8(made.stdout).unwrap().trim().to_owned()
}

fn status(request: RequestBuilder) -> u16 {
    request.send().unwrap().status().as_u16()
}

fn reply(request: RequestBuilder) -> Value {
    request.send().unwrap().json().unwrap()
}

/// Gives the whole `Set-Cookie` line, and the part of it that a browser sends back.
pub(crate) fn sign_in(daemon: &Daemon, token: &str) -> (String, String) {
    let response = daemon.request(Method::POST, "/session").json(&json!({"token": token})).send().unwrap();
    assert_eq!(response.status(), 200);
    let line = response.headers()["set-cookie"].to_str().unwrap();
    (line.to_owned(), line.split(';').next().unwrap().to_owned())
}

#[test]
fn every_route_of_the_specification_is_closed_but_those_listed_here() {
    let open =
        ["get /healthz", "get /readyz", "get /api/v1/openapi.json", "post /api/v1/session", "delete /api/v1/session"];
    let daemon = Daemon::start(&plant());
    let tokens = ["read", "ingest --unit u3", "operate", "admin"].map(|flags| {
        let role = flags.split(' ').next().unwrap();
        (role, make_token(&daemon, &format!("{role}er --role {flags}")))
    });
    let specification = daemon.get("/openapi.json");
    assert_eq!(specification["components"]["securitySchemes"]["token"]["scheme"], "bearer");
    assert_eq!(specification["components"]["securitySchemes"]["session"]["in"], "cookie");
    let (mut found_open, mut found_closed) = (0, 0);
    for (route, item) in specification["paths"].as_object().unwrap() {
        for (method, operation) in item.as_object().unwrap() {
            let name = format!("{method} {route}");
            let parts = route.split('/').map(|part| if part.starts_with('{') { "u3" } else { part });
            let query = if route == "/api/v2/write" { "?bucket=u3" } else { "" };
            let url = format!("{}{}{query}", daemon.url, parts.collect::<Vec<_>>().join("/"));
            let request = || daemon.client.request(method.to_uppercase().parse().unwrap(), &url);
            if open.contains(&name.as_str()) {
                assert!(![401, 403].contains(&status(request())) && operation["security"] == json!([]), "{name}");
                found_open += 1;
                continue;
            }
            found_closed += 1;
            assert_eq!(status(request()), 401, "{name}");
            let wrong = if found_closed % 2 == 0 {
                ("authorization", "Bearer wrong")
            } else {
                ("cookie", "kalor_session=wrong")
            };
            assert_eq!(status(request().header(wrong.0, wrong.1)), 401, "{name}");
            let allowed: &[&str] = match (method.as_str(), route.rsplit('/').next().unwrap()) {
                _ if route.starts_with("/api/v1/tokens") => &["admin"],
                _ if route.starts_with("/api/v1/plant-file") || route == "/api/v1/kinds" => &["admin"],
                ("get", "session") => &["read", "ingest", "operate", "admin"],
                ("get", _) | ("post", "what-if" | "tables") => &["read", "operate", "admin"],
                ("post", "readings" | "write") => &["ingest", "operate", "admin"],
                _ => &["operate", "admin"],
            };
            let declared = if allowed.len() == 4 { json!([]) } else { json!([allowed[0]]) };
            assert_eq!(
                operation["security"],
                json!([{"token": declared}, {"session": declared}, {"password": declared}]),
                "{name}"
            );
            for (role, token) in &tokens {
                let status = status(request().bearer_auth(token));
                let expected = if allowed.contains(role) { ![401, 403].contains(&status) } else { status == 403 };
                assert!(expected && status < 500, "{name} gave {role} {status}");
            }
        }
    }
    assert!(found_open == open.len() && found_closed > 30, "{found_open} and {found_closed}");
    assert_eq!(status(daemon.request(Method::HEAD, "/status")), 401);
}

#[test]
fn without_tokens_no_other_site_or_proxy_gets_in() {
    let daemon = Daemon::start(&plant());
    assert_eq!(daemon.get("/session"), json!({"name": "local", "role": "admin", "units": [], "open": true}));
    let write = || daemon.request(Method::POST, EVENTS).body(NOTE);
    for (name, value) in [("host", "plant.example"), ("x-forwarded-for", "127.0.0.1"), ("forwarded", "for=unknown")] {
        assert_eq!(status(daemon.request(Method::GET, "/status").header(name, value)), 403, "{name}");
    }
    for (name, value) in [
        ("origin", "http://plant.example"),
        ("origin", "http://127.0.0.1:1"),
        ("origin", "null"),
        ("sec-fetch-site", "cross-site"),
        ("sec-fetch-site", "same-site"),
    ] {
        assert_eq!(status(write().header(name, value)), 403, "{value}");
        assert_eq!(status(write().header(name, value).bearer_auth("any")), 403, "{value}");
    }
    assert_eq!(daemon.get(EVENTS)["events"], json!([]));
    assert_eq!(reply(write().header("origin", &daemon.url))["by"], "local");
    assert_eq!(reply(write().header("host", "localhost:8080").header("sec-fetch-site", "same-origin"))["by"], "local");
    assert_eq!(daemon.call(Method::POST, "/tokens", r#"{"name": "first", "role": "admin"}"#).0, 403);
}

/// It asks for the decision alone, so that no test ever binds anything but loopback.
#[test]
fn other_addresses_are_refused_until_there_is_a_token() {
    let (database, runtime) = (TestDatabase::new().unwrap(), tokio::runtime::Runtime::new().unwrap());
    let daemon = kalor_server::Daemon::open(Plant::parse(&plant()).unwrap(), database.url(), std::env::temp_dir());
    let daemon = runtime.block_on(daemon).unwrap();
    let ask = |address: &str| runtime.block_on(daemon.may_listen_on(address.parse().unwrap()));
    assert!(ask("127.0.0.1:8080").is_ok() && ask("[::1]:8080").is_ok());
    for address in ["0.0.0.0:8080", "[::]:8080", "192.0.2.1:8080"] {
        assert!(ask(address).unwrap_err().to_string().contains("kalor token create"), "{address}");
    }
    let made = kalor().args(["token", "create", "a", "--role", "read", "--database-url", database.url()]).output();
    assert!(made.unwrap().status.success() && ask("0.0.0.0:8080").is_ok());
}

#[test]
fn tokens_are_made_and_revoked_beside_a_daemon_which_then_stays_closed() {
    let mut daemon = Daemon::on(&plant(), None);
    let token = make_token(&daemon, "night-shift-7 --role operate");
    let holds = |text: &str| Command::new("grep").args(["-rqF", text]).arg(daemon.home.path().join("data")).status();
    assert!(holds("night-shift-7").unwrap().success() && !holds(&token).unwrap().success());
    assert_eq!(status(daemon.request(Method::GET, "/status")), 401);
    assert_eq!(reply(daemon.request(Method::POST, EVENTS).bearer_auth(&token).body(NOTE))["by"], "night-shift-7");
    assert!(!daemon.log().contains(&token));

    let refusal = |words| String::from_utf8(token_command(&daemon, words).stderr).unwrap();
    assert!(refusal("create night-shift-7 --role read").contains("already"));
    assert!(refusal("create dcs --role ingest").contains("--unit"));
    assert!(refusal("create local --role read").contains("kept for"));
    assert!(refusal("revoke night-shift").contains("did you mean `night-shift-7`"));
    assert!(token_command(&daemon, "revoke night-shift-7").status.success());
    assert_eq!(status(daemon.request(Method::GET, "/status").bearer_auth(&token)), 401);

    daemon.stop("TERM");
    let listed: Value = serde_json::from_slice(&token_command(&daemon, "list --json").stdout).unwrap();
    assert!(listed[0]["used_at"].is_string() && listed[0]["revoked_at"].is_string(), "{listed}");
    daemon.start_again();
    assert_eq!(status(daemon.request(Method::GET, "/status")), 401);
}

#[test]
fn an_admin_makes_a_feed_token_that_writes_only_to_its_unit() {
    let daemon = Daemon::start(&(plant() + "\n[units.u4]\n[units.u4.tags]\nload = \"MW\"\n"));
    let admin = make_token(&daemon, "chief --role admin");
    let as_admin = |method, path: &str| daemon.request(method, path).bearer_auth(&admin);
    let make =
        |unit| as_admin(Method::POST, "/tokens").json(&json!({"name": "dcs", "role": "ingest", "units": [unit]}));
    assert_eq!(status(make("u5")), 422);
    let feed = format!("Token {}", reply(make("u3"))["token"].as_str().unwrap());
    let send = |unit| {
        let request = daemon.request(Method::POST, &format!("/units/{unit}/readings"));
        status(request.header("authorization", &feed).body(case("gresik-superheater/log.csv")))
    };
    assert_eq!([send("u3"), send("u4"), status(make("u4"))], [200, 403, 409]);
    let write = |query: &str| {
        let request = daemon.client.post(format!("{}/api/v2/write?{query}", daemon.url));
        request.header("authorization", &feed).body("dcs GENERATOR\\ LOAD=100 1735689600000000000")
    };
    let statuses = ["bucket=u3", "bucket=u4", "bucket=u3&bucket=u4", "org=u3"].map(|query| status(write(query)));
    assert_eq!(statuses, [204, 403, 403, 403]);
    let refusal = reply(write("bucket=u4"));
    assert!(refusal["code"] == "forbidden" && refusal["message"] == "token `dcs` may write to u3, and not to `u4`");
    let imports = reply(as_admin(Method::GET, "/units/u3/imports"));
    assert_eq!([&imports["imports"][0]["by"], &imports["imports"][1]["by"]], ["dcs", "dcs"]);
    assert_eq!(status(as_admin(Method::DELETE, "/tokens/chief")), 409);
    assert_eq!(reply(as_admin(Method::DELETE, "/tokens/dcs"))["revoked_by"], "chief");
    assert_eq!(send("u3"), 401);

    let brief = make_token(&daemon, "visitor --role read --expires 2s");
    eventually("it to expire", || {
        (status(daemon.request(Method::GET, "/site").bearer_auth(&brief)) == 401).then_some(())
    });
}

#[test]
fn a_session_lasts_until_it_is_signed_out_or_its_token_is_revoked() {
    let daemon = Daemon::start(&plant());
    let token = make_token(&daemon, "desk --role operate");
    let ((line, first), (_, second)) = (sign_in(&daemon, &token), sign_in(&daemon, &token));
    assert!(line.ends_with("HttpOnly; SameSite=Strict") && !line.contains(&token), "{line}");
    let with = |cookie: &str, method, path| daemon.request(method, path).header("cookie", format!("a=b; {cookie}"));
    assert_eq!(
        reply(with(&first, Method::GET, "/session")),
        json!({"name": "desk", "role": "operate", "units": [], "open": false})
    );
    assert_eq!(reply(with(&first, Method::POST, EVENTS).body(NOTE))["by"], "desk");
    assert_eq!(status(with(&first, Method::POST, EVENTS).body(NOTE).header("sec-fetch-site", "same-site")), 403);
    assert_eq!(status(with(&first, Method::DELETE, "/session").header("origin", "http://plant.example")), 403);
    let secret = first.split_once('=').unwrap().1;
    assert_eq!(status(daemon.request(Method::POST, "/session").json(&json!({"token": secret}))), 401);

    assert_eq!(status(with(&first, Method::DELETE, "/session")), 204);
    let statuses = || [&first, &second].map(|cookie| status(with(cookie, Method::GET, "/session")));
    assert_eq!(statuses(), [401, 200]);
    token_command(&daemon, "revoke desk");
    make_token(&daemon, "desk --role operate");
    assert_eq!(statuses(), [401, 401]);
}

#[test]
fn failed_sign_ins_shut_out_no_valid_token_and_an_absent_database_refuses_none() {
    let data = folder();
    let cluster = Cluster::start(&data.path().join("data")).unwrap();
    let daemon = Daemon::with(&plant(), None, &["--database-url", cluster.url()]);
    let token = make_token(&daemon, "desk --role read");
    let ask = |token: &str| status(daemon.request(Method::GET, "/site").bearer_auth(token));
    let try_signing_in = || status(daemon.request(Method::POST, "/session").json(&json!({"token": "wrong"})));
    assert_eq!(try_signing_in(), 401);
    assert!((0..12).all(|attempt| ask(&format!("wrong{attempt}")) == 401));
    assert_eq!(try_signing_in(), 429);
    assert_eq!(daemon.log().matches("a sign-in failed").count(), 10);
    assert_eq!(ask(&make_token(&daemon, "newcomer --role read")), 200);
    let (_, cookie) = sign_in(&daemon, &token);
    let both = || [ask(&token), status(daemon.request(Method::GET, "/site").header("cookie", &cookie))];
    assert_eq!(both(), [200, 200]);

    drop(cluster);
    assert_eq!(both(), [503, 503]);
    let _cluster = Cluster::start(&data.path().join("data")).unwrap();
    eventually("the database to be found again", || {
        let statuses = both();
        assert!(statuses.iter().all(|status| [200, 503].contains(status)), "{statuses:?}");
        (statuses == [200, 200]).then_some(())
    });
}

#[test]
fn a_spreadsheet_gives_its_token_as_a_password() {
    let daemon = Daemon::start(&plant());
    let token = make_token(&daemon, "desk --role operate");
    let get = || daemon.request(Method::GET, "/session");
    assert_eq!(reply(get().basic_auth("any:one", Some(&token)))["name"], "desk");
    assert_eq!(status(get().basic_auth("", Some("kalor_wrong"))), 401);
    // A proxy's own password does not hide the cookie.
    assert_eq!(status(get().basic_auth("proxy", Some("secret")).header("cookie", sign_in(&daemon, &token).1)), 200);

    let write = || daemon.request(Method::POST, EVENTS).basic_auth("", Some(&token)).body(NOTE);
    assert_eq!((status(write()), status(write().header("sec-fetch-site", "cross-site"))), (201, 403));
    let asks_for_password = |request: RequestBuilder| {
        request
            .send()
            .unwrap()
            .headers()
            .get_all("www-authenticate")
            .iter()
            .any(|way| way.as_bytes().starts_with(b"Basic "))
    };
    assert!(asks_for_password(get()) && !asks_for_password(get().header("x-requested-with", "fetch")));
}

//! A real Prometheus on the daemon, with the scrape settings, rules and dashboard of `deploy/`.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

use reqwest::blocking::Client;
use serde_json::Value;

use crate::access::make_token;
use crate::harness::{Daemon, eventually};
use crate::simulated;

const MISSING: &str = "Prometheus is missing: `make test` installs it";
const NAME: &str = "Cooler \"A\\B\" 35 °C";

fn shipped(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../deploy").join(file)
}

fn promtool(arguments: &[&str], input: impl Into<Stdio>) {
    let mut command = Command::new("promtool");
    command.current_dir(shipped("prometheus")).args(arguments).stdin(input);
    let Output { status, stdout, stderr } = command.output().expect(MISSING);
    assert!(status.success(), "{}", String::from_utf8_lossy(&[stdout, stderr].concat()));
}

struct Prometheus {
    process: Child,
    url: String,
    client: Client,
}

impl Prometheus {
    fn watching(daemon: &Daemon, token: &str) -> Prometheus {
        let home = daemon.home.path();
        let settings = fs::read_to_string(shipped("prometheus/prometheus.yml")).unwrap();
        let settings = settings.replace("127.0.0.1:8080", daemon.url.trim_start_matches("http://"));
        fs::write(home.join("prometheus.yml"), settings.replace("scrape_interval: 30s", "scrape_interval: 1s"))
            .unwrap();
        fs::copy(shipped("prometheus/kalor.rules.yml"), home.join("kalor.rules.yml")).unwrap();
        fs::write(home.join("kalor.token"), token).unwrap();
        let mut command = Command::new("prometheus");
        command.args(["--config.file=prometheus.yml", "--storage.tsdb.path=tsdb", "--web.listen-address=127.0.0.1:0"]);
        command.arg("--log.format=json").current_dir(home).stderr(File::create(home.join("prometheus.log")).unwrap());
        let process = command.spawn().expect(MISSING);
        let mut prometheus = Prometheus { process, url: String::new(), client: daemon.client.clone() };
        prometheus.url = eventually("Prometheus to start", || {
            let log = fs::read_to_string(home.join("prometheus.log")).unwrap();
            assert!(prometheus.process.try_wait().unwrap().is_none(), "{log}");
            let mut lines = log.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
            let listening = lines.find(|line| line["msg"] == "Listening on").filter(|_| log.contains("is ready"))?;
            Some(format!("http://{}/api/v1/query", listening["address"].as_str()?))
        });
        prometheus
    }

    /// The query must be valid.
    fn ask(&self, query: &str) -> Vec<Value> {
        let url = reqwest::Url::parse_with_params(&self.url, [("query", query)]).unwrap();
        let reply: Value = self.client.get(url).send().unwrap().json().unwrap();
        reply["data"]["result"].as_array().unwrap_or_else(|| panic!("{query}: {reply}")).clone()
    }

    fn first(&self, query: &str) -> Value {
        eventually(query, || self.ask(query).into_iter().next())
    }

    fn value(&self, query: &str) -> f64 {
        self.first(query)["value"][1].as_str().unwrap().parse().unwrap()
    }
}

impl Drop for Prometheus {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[test]
fn promtool_accepts_the_rules_and_they_pass_their_tests() {
    promtool(&["check", "rules", "kalor.rules.yml"], Stdio::null());
    promtool(&["test", "rules", "kalor.rules.test.yml"], Stdio::null());
}

#[test]
fn prometheus_sees_what_the_api_serves_and_every_panel_has_data() {
    let plant = simulated::plant();
    let mut plant: toml::Table = plant.parse().unwrap();
    plant["assets"]["oil-cooler"].as_table_mut().unwrap().insert("name".to_owned(), NAME.into());
    let daemon = Daemon::start(&plant.to_string());
    daemon.upload("sim", &simulated::spring());
    let (latest, health) = (daemon.get("/assets/condenser/latest"), daemon.get("/assets/condenser/health"));
    let alerts = daemon.get("/alerts?asset=condenser&kind=fouling");
    let token = make_token(&daemon, "prometheus --role read");
    let prometheus = Prometheus::watching(&daemon, &token);

    for kpi in ["duty", "u", "cleanliness", "fouling_resistance"] {
        let scraped = prometheus.value(&format!("kalor_asset_kpi{{asset='condenser', kpi='{kpi}'}}"));
        assert_eq!(Some(scraped), latest["point"][kpi].as_f64(), "{kpi}");
    }
    let cleanliness = prometheus.value("kalor_asset_cleanliness_ratio{asset='condenser'}");
    assert_eq!(Some(cleanliness), health["cleanliness"].as_f64());
    assert_eq!(prometheus.first("kalor_asset_state{asset='condenser'}")["metric"]["state"], health["state"]);
    let fouling = prometheus.first("kalor_alerts_firing{asset='condenser', kind='fouling'} == 1");
    assert_eq!(fouling["metric"]["severity"], alerts["alerts"][0]["severity"]);
    assert_eq!(prometheus.first("kalor_asset_info{asset='oil-cooler'}")["metric"]["name"], NAME);

    let dashboard = fs::read_to_string(shipped("grafana/kalor.json")).unwrap();
    let panels = serde_json::from_str::<Value>(&dashboard).unwrap()["panels"].as_array().unwrap().clone();
    let targets = panels.iter().filter_map(|panel| panel["targets"].as_array()).flatten();
    let queries: Vec<&str> = targets.map(|target| target["expr"].as_str().unwrap()).collect();
    assert!(queries.len() > 10);
    let variables = [("$job", "kalor"), ("$unit", ".*"), ("$asset", ".*"), ("$kpi", "u"), ("$__rate_interval", "5m")];
    for query in queries {
        prometheus.first(&variables.iter().fold(query.to_owned(), |query, (name, value)| query.replace(name, value)));
    }

    let page = eventually("a whole page", || {
        let page = daemon.client.get(format!("{}/metrics", daemon.url)).bearer_auth(&token).send().unwrap();
        page.text().ok().filter(|page| page.contains("kalor_database_up 1"))
    });
    fs::write(daemon.home.path().join("page"), &page).unwrap();
    promtool(&["check", "metrics"], File::open(daemon.home.path().join("page")).unwrap());
    // A rule on a misspelt metric would pass its own tests, and never fire.
    let rules = fs::read_to_string(shipped("prometheus/kalor.rules.yml")).unwrap();
    let words =
        [&rules, &dashboard].into_iter().flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let used: BTreeSet<&str> = words.filter(|word| word.starts_with("kalor_")).collect();
    for name in used {
        let family = name.trim_end_matches("_bucket").trim_end_matches("_sum");
        assert!(page.contains(&format!("# TYPE {family} ")), "{name} is not served");
    }
}

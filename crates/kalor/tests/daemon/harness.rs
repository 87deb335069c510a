//! Runs `kalor serve` on a loopback port, and talks to it.

use std::fs;
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use kalor_cluster::testing::TestDatabase;
use reqwest::Method;
use reqwest::blocking::{Client, RequestBuilder};
use serde_json::Value;
use tempfile::TempDir;

/// Only a bound on a hang: no test depends on being quick.
const PATIENCE: Duration = Duration::from_secs(300);

/// Asks until there is an answer.
pub(crate) fn eventually<T>(what: &str, mut answer: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + PATIENCE;
    loop {
        if let Some(found) = answer() {
            return found;
        }
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(25));
    }
}

/// The binary, with none of this shell's settings.
pub(crate) fn kalor() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kalor"));
    for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("KALOR_") || name == "DATABASE_URL") {
        command.env_remove(name);
    }
    command
}

/// A file of `cases/`, unpacked.
pub(crate) fn case(path: &str) -> String {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../cases").join(path);
    if !path.ends_with(".gz") {
        return fs::read_to_string(file).unwrap();
    }
    let mut text = String::new();
    flate2::read::GzDecoder::new(fs::File::open(file).unwrap()).read_to_string(&mut text).unwrap();
    text
}

/// A folder that a private Postgres can reach, even when it runs as another user.
pub(crate) fn folder() -> TempDir {
    tempfile::Builder::new().prefix("kalor-test-").permissions(fs::Permissions::from_mode(0o755)).tempdir().unwrap()
}

pub(crate) struct Daemon {
    pub(crate) process: Child,
    /// Such as `http://127.0.0.1:40000`. It changes with each start.
    pub(crate) url: String,
    /// Holds `plant.toml`, `log`, and `data` if the Postgres is private.
    pub(crate) home: TempDir,
    /// `None` if the Postgres is private.
    pub(crate) database: Option<Arc<TestDatabase>>,
    pub(crate) client: Client,
    flags: Vec<String>,
}

impl Daemon {
    /// On a new database of the shared test server.
    pub(crate) fn start(plant: &str) -> Daemon {
        Daemon::on(plant, Some(Arc::new(TestDatabase::new().unwrap())))
    }

    /// With no `--config`, on this database.
    pub(crate) fn without_file(database: Arc<TestDatabase>) -> Daemon {
        Daemon::with("", Some(database), &[])
    }

    /// On this database, or with `None` on a private Postgres.
    pub(crate) fn on(plant: &str, database: Option<Arc<TestDatabase>>) -> Daemon {
        Daemon::with(plant, database, &[])
    }

    /// With more flags for `kalor serve`. An empty `plant` is not given to it.
    pub(crate) fn with(plant: &str, database: Option<Arc<TestDatabase>>, flags: &[&str]) -> Daemon {
        #[expect(
            deprecated,
            reason = "the client needs some cryptography, and this is the one that Kalor is built with"
        )]
        rustls::crypto::ring::default_provider().install_default().ok();
        let home = folder();
        fs::write(home.path().join("plant.toml"), plant).unwrap();
        let client = Client::builder().no_proxy().timeout(PATIENCE).build().unwrap();
        let own_database =
            (flags.contains(&"--database-url") || flags.contains(&"--data-dir")).then_some([].as_slice());
        let database_flags = database_flags(database.as_deref());
        let flags: Vec<String> =
            [flags, own_database.unwrap_or(&database_flags)].concat().into_iter().map(str::to_owned).collect();
        let process = spawn(home.path(), &flags, &[]);
        let mut daemon = Daemon { process, url: String::new(), home, database, client, flags };
        daemon.await_address();
        daemon
    }

    fn await_address(&mut self) {
        self.url = eventually("the daemon to listen", || {
            assert!(self.process.try_wait().unwrap().is_none(), "the daemon ended: {}", self.log());
            let log = self.log();
            Some(log.split_once("listening on ")?.1.split_once(['\n', '"'])?.0.trim().to_owned())
        });
    }

    /// What another command needs to find its database, when run in `home`.
    pub(crate) fn database_flags(&self) -> [&str; 2] {
        let given = self.flags.iter().skip_while(|flag| *flag != "--database-url").nth(1);
        given.map_or(database_flags(self.database.as_deref()), |url| ["--database-url", url])
    }

    pub(crate) fn plant_file(&self) -> PathBuf {
        self.home.path().join("plant.toml")
    }

    /// What it has logged since its last start.
    pub(crate) fn log(&self) -> String {
        fs::read_to_string(self.home.path().join("log")).unwrap()
    }

    /// Sends a signal by name, such as `HUP`.
    pub(crate) fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Sends `TERM` or `KILL`, and waits for the end.
    pub(crate) fn stop(&mut self, signal: &str) -> ExitStatus {
        self.signal(signal);
        self.process.wait().unwrap()
    }

    /// After [`Daemon::stop`].
    pub(crate) fn start_again(&mut self) {
        self.start_again_with(&[]);
    }

    /// With more variables in its environment.
    pub(crate) fn start_again_with(&mut self, variables: &[(&str, &str)]) {
        self.process = spawn(self.home.path(), &self.flags, variables);
        self.await_address();
    }

    /// Writes the plant file, has it reloaded, and waits for the results.
    pub(crate) fn reload(&self, plant: &str) {
        let before = self.log().len();
        fs::write(self.plant_file(), plant).unwrap();
        self.signal("HUP");
        eventually("the reload", || {
            let log = self.log().split_off(before);
            assert!(!log.contains("stays in force"), "{log}");
            log.contains("reloaded").then_some(())
        });
        self.settle();
    }

    /// `path` is under `/api/v1`.
    pub(crate) fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.client.request(method, format!("{}/api/v1{path}", self.url))
    }

    /// The status and the JSON of any answer.
    pub(crate) fn call(&self, method: Method, path: &str, body: impl Into<Vec<u8>>) -> (u16, Value) {
        let response = self.request(method, path).body(body.into()).send().unwrap();
        (response.status().as_u16(), response.json().unwrap())
    }

    /// The JSON of an answer that must be a success.
    pub(crate) fn succeed(&self, method: Method, path: &str, body: impl Into<Vec<u8>>) -> Value {
        let (status, reply) = self.call(method, path, body);
        assert!(status < 300, "{path} gave {status}: {reply}\n{}", self.log());
        reply
    }

    pub(crate) fn get(&self, path: &str) -> Value {
        self.succeed(Method::GET, path, "")
    }

    pub(crate) fn post(&self, path: &str, body: &Value) -> Value {
        self.succeed(Method::POST, path, body.to_string())
    }

    /// Uploads a sheet, waits for its results, and gives the receipt.
    pub(crate) fn upload(&self, unit: &str, sheet: &str) -> Value {
        let receipt = self.succeed(Method::POST, &format!("/units/{unit}/readings"), sheet);
        self.settle();
        receipt
    }

    pub(crate) fn settle(&self) {
        eventually("the scheduler to catch up", || {
            let status = self.get("/status");
            assert!(
                status["failures"].as_array().unwrap().iter().all(|failure| !failure["asset"].is_null()),
                "{status}"
            );
            (status["pending"] == 0).then_some(())
        });
    }

    /// The messages of the problems of one kind.
    pub(crate) fn problems(&self, code: &str) -> Vec<String> {
        let status = self.get("/status");
        let of_kind = status["problems"].as_array().unwrap().iter().filter(|problem| problem["code"] == code);
        of_kind.map(|problem| problem["message"].as_str().unwrap().to_owned()).collect()
    }

    /// Waits for a problem of a kind whose message has these words.
    pub(crate) fn await_problem(&self, code: &str, words: &str) {
        eventually(code, || self.problems(code).iter().any(|message| message.contains(words)).then_some(()));
    }

    pub(crate) fn await_no_problem(&self) {
        eventually("every problem to end", || self.get("/status")["problems"].as_array()?.is_empty().then_some(()));
    }

    /// The value of one sample of `/metrics`, such as `kalor_database_up`.
    pub(crate) fn metric(&self, sample: &str) -> Option<f64> {
        let page = self.client.get(format!("{}/metrics", self.url)).send().unwrap().text().unwrap();
        page.lines().find_map(|line| line.strip_prefix(sample)?.strip_prefix(' ')?.parse().ok())
    }

    /// The items under `key` of every page. `path` must have a query.
    pub(crate) fn list(&self, path: &str, key: &str) -> Vec<Value> {
        let (mut items, mut cursor) = (Vec::new(), String::new());
        loop {
            let page = self.get(&format!("{path}{cursor}"));
            items.extend_from_slice(page[key].as_array().unwrap());
            let Some(next) = page["next"].as_str() else { return items };
            cursor = format!("&cursor={next}");
        }
    }

    pub(crate) fn points(&self, asset: &str, query: &str) -> Vec<Value> {
        self.list(&format!("/assets/{asset}/kpis?limit=10000&{query}"), "points")
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        if self.process.try_wait().unwrap().is_none() {
            self.stop("TERM");
        }
    }
}

fn database_flags(database: Option<&TestDatabase>) -> [&str; 2] {
    database.map_or(["--data-dir", "data"], |database| ["--database-url", database.url()])
}

fn spawn(home: &Path, flags: &[String], variables: &[(&str, &str)]) -> Child {
    let mut command = kalor();
    command.current_dir(home).args(["serve", "--listen", "127.0.0.1:0"]);
    if fs::metadata(home.join("plant.toml")).is_ok_and(|file| file.len() > 0) {
        command.args(["--config", "plant.toml"]);
    }
    command.args(flags).envs(variables.iter().copied());
    command.stdin(Stdio::null()).stderr(fs::File::create(home.join("log")).unwrap()).spawn().unwrap()
}

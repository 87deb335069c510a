//! Talks to a running daemon, for the commands that are its clients.

use std::fmt::{self, Display};
use std::fs;
use std::net::IpAddr;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, anyhow, bail};
use kalor_logsheet::Setting;
use reqwest::blocking::{RequestBuilder, Response};
use reqwest::header::{AUTHORIZATION, HeaderMap, HeaderValue};
use reqwest::{Certificate, Method, StatusCode, Url, redirect};
use serde::Deserialize;
use serde_json::Value;

use crate::layout;

const CONNECT: Duration = Duration::from_secs(10);
const HEADING: &str = "Daemon";

#[derive(clap::Args)]
pub(crate) struct Remote {
    /// The running daemon's address
    #[arg(long, env = "KALOR_URL", default_value = "http://127.0.0.1:8080", value_parser = address, help_heading = HEADING)]
    url: Url,
    /// A file that holds the token. Otherwise it is taken from KALOR_TOKEN
    #[arg(long, value_name = "FILE", env = "KALOR_TOKEN_FILE", help_heading = HEADING)]
    token_file: Option<PathBuf>,
    /// For HTTPS, trust these PEM certificates in place of the system's
    #[arg(long, value_name = "FILE", env = "KALOR_CA_FILE", help_heading = HEADING)]
    ca_file: Option<PathBuf>,
}

fn address(text: &str) -> Result<Url, String> {
    let url = Url::parse(&if text.contains("://") { text.to_owned() } else { format!("http://{text}") });
    let fit = |url: &Url| ["http", "https"].contains(&url.scheme()) && url.username().is_empty();
    url.ok().filter(fit).ok_or_else(|| "write it like http://127.0.0.1:8080 or https://kalor.example.org".to_owned())
}

pub(crate) struct Client {
    http: reqwest::blocking::Client,
    url: Url,
}

/// An answer other than a success.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub status: StatusCode,
    detail: String,
}

impl Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hint =
            if self.status == StatusCode::UNAUTHORIZED { " (set KALOR_TOKEN, or give --token-file)" } else { "" };
        write!(f, "{}{hint}", self.detail)
    }
}

impl std::error::Error for Refusal {}

/// The status, if the error is the daemon's answer.
pub(crate) fn status_of(error: &anyhow::Error) -> Option<u16> {
    error.downcast_ref::<Refusal>().map(|refusal| refusal.status.as_u16())
}

impl Remote {
    pub(crate) fn client(&self) -> anyhow::Result<Client> {
        #[expect(deprecated, reason = "the client needs some cryptography, and this is what Kalor is built with")]
        rustls::crypto::ring::default_provider().install_default().ok();
        // Storing a long sheet takes minutes, so only the connecting is timed.
        let mut http = reqwest::blocking::Client::builder().timeout(None).connect_timeout(CONNECT);
        http = http.redirect(redirect::Policy::none()).default_headers(self.authorization()?);
        let host = self.url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        if host == "localhost" || host.parse().is_ok_and(|address: IpAddr| address.is_loopback()) {
            http = http.no_proxy();
        }
        // A machine with no certificate store can still speak plain HTTP.
        if self.ca_file.is_some() || self.url.scheme() == "http" {
            http = http.tls_certs_only(self.certificates()?);
        }
        Ok(Client { http: http.build()?, url: self.url.clone() })
    }

    fn certificates(&self) -> anyhow::Result<Vec<Certificate>> {
        let Some(path) = &self.ca_file else { return Ok(Vec::new()) };
        let pem = fs::read(path).with_context(|| format!("cannot read --ca-file {}", path.display()))?;
        let found = Certificate::from_pem_bundle(&pem).ok().filter(|found| !found.is_empty());
        found.with_context(|| format!("--ca-file {} holds no PEM certificate", path.display()))
    }

    /// There is no flag for the token itself, which would show in the list of processes.
    fn authorization(&self) -> anyhow::Result<HeaderMap> {
        let token = match &self.token_file {
            Some(path) => {
                fs::read_to_string(path).with_context(|| format!("cannot read --token-file {}", path.display()))?
            }
            None => std::env::var("KALOR_TOKEN").unwrap_or_default(),
        };
        if token.trim().is_empty() {
            return Ok(HeaderMap::new());
        }
        let value = HeaderValue::from_str(&format!("Bearer {}", token.trim()));
        let mut value = value.map_err(|_| anyhow!("the token must be one line, as `kalor token create` printed it"))?;
        value.set_sensitive(true);
        Ok(HeaderMap::from_iter([(AUTHORIZATION, value)]))
    }
}

/// Parameters that are `None` are left out.
pub(crate) type QueryPairs<'a> = [(&'a str, Option<&'a str>)];

impl Client {
    /// `path` is under `/api/v1`.
    pub(crate) fn request(&self, method: Method, path: &[&str], query: &QueryPairs) -> RequestBuilder {
        let mut url = self.url.clone();
        if let Ok(mut segments) = url.path_segments_mut() {
            segments.pop_if_empty().extend(["api", "v1"]).extend(path);
        }
        url.query_pairs_mut().extend_pairs(query.iter().filter_map(|&(name, value)| Some((name, value?))));
        self.http.request(method, url)
    }

    pub(crate) fn send(&self, request: RequestBuilder) -> anyhow::Result<Response> {
        let response = request.send().map_err(|error| self.unanswered(&error))?;
        let status = response.status();
        if status.is_success() {
            return Ok(response);
        }
        let problem: Value = response.json().unwrap_or_default();
        let foreign = || format!("{} answered {status}, and not as Kalor does; check --url and any proxy", self.url);
        let choices = Vec::<Setting>::deserialize(&problem["choices"]).unwrap_or_default();
        let detail = problem["detail"].as_str().map_or_else(foreign, |detail| layout::with_flags(detail, &choices));
        Err(Refusal { status, detail }.into())
    }

    pub(crate) fn json(&self, request: RequestBuilder) -> anyhow::Result<Value> {
        let reply = self.send(request)?.json().ok().filter(Value::is_object);
        reply.with_context(|| format!("the answer of {} broke off or is not Kalor's; check --url", self.url))
    }

    pub(crate) fn get(&self, path: &[&str], query: &QueryPairs) -> anyhow::Result<Value> {
        self.json(self.request(Method::GET, path, query))
    }

    fn unanswered(&self, error: &reqwest::Error) -> anyhow::Error {
        let cause = anyhow::Chain::new(error).last().map(ToString::to_string).unwrap_or_default();
        let url = &self.url;
        if cause.contains("certificate") {
            anyhow!("cannot trust {url}: {cause}. Give its certificate, or its issuer's, with --ca-file")
        } else if cause.contains("corrupt message") {
            anyhow!("{url} does not speak TLS; if its daemon has no --tls-cert, start --url with http://")
        } else if error.is_connect() {
            anyhow!(
                "no daemon answers at {url}: {cause}. Start one with `kalor serve`, \
                 or give its address with --url or KALOR_URL"
            )
        } else {
            let hint = if url.scheme() == "http" { ". If it serves TLS, start --url with https://" } else { "" };
            anyhow!("the connection to {url} broke: {cause}{hint}")
        }
    }

    /// The unit that `--unit` names, which a plant with one unit can do without.
    pub(crate) fn unit(&self, named: Option<String>) -> anyhow::Result<String> {
        if let Some(id) = named {
            return Ok(id);
        }
        let listed = match self.get(&["units"], &[]) {
            Err(error) if status_of(&error) == Some(403) => bail!("this token cannot list the units; give --unit"),
            listed => listed?,
        };
        let ids: Vec<&str> = items(&listed, "units").iter().filter_map(|unit| unit["id"].as_str()).collect();
        match ids[..] {
            [only] => Ok(only.to_owned()),
            _ => bail!("the plant has several units; choose one with --unit: {}", ids.join(", ")),
        }
    }
}

/// The items of a page of a list.
pub(crate) fn items<'a>(page: &'a Value, key: &str) -> &'a [Value] {
    page[key].as_array().map_or(&[], Vec::as_slice)
}

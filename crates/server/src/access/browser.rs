//! The session cookie, and the guards that keep another site's page from acting through an operator's browser.

use std::net::IpAddr;

use axum::http::request::Parts;
use axum::http::uri::Authority;
use axum::http::{HeaderMap, header};

use super::forbidden;
use crate::api::problem::Problem;
use crate::http::Peer;

pub(super) const COOKIE: &str = "kalor_session";
/// The longest that browsers allow. It is the database that ends a session.
const COOKIE_SECONDS: u32 = 400 * 24 * 3600;

fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name).map(|value| value.to_str().unwrap_or_default())
}

/// Works on bytes, because other programs on the same host may set cookies that are not ASCII.
pub(super) fn session_cookie(headers: &HeaderMap) -> Option<&[u8]> {
    let mut cookies =
        headers.get_all(header::COOKIE).iter().flat_map(|line| line.as_bytes().split(|&byte| byte == b';'));
    cookies.find_map(|cookie| cookie.trim_ascii().strip_prefix(COOKIE.as_bytes())?.strip_prefix(b"="))
}

/// The `Set-Cookie` value that keeps a session's secret, or with `None` forgets it.
pub(super) fn set_cookie(secret: Option<&str>, peer: Peer, headers: &HeaderMap) -> String {
    // A browser drops a `Secure` cookie that comes over plain HTTP. Behind a proxy, `Origin` tells what it sees.
    let https = peer.encrypted
        || text(headers, "origin").is_some_and(|origin| origin.starts_with("https://"))
        || text(headers, "x-forwarded-proto") == Some("https");
    let (secret, age) = secret.map_or(("", 0), |secret| (secret, COOKIE_SECONDS));
    format!(
        "{COOKIE}={secret}; Path=/; Max-Age={age}; HttpOnly; SameSite=Strict{}",
        if https { "; Secure" } else { "" }
    )
}

/// Refuses a write that a browser says comes from another origin. Other programs send neither header.
pub(super) fn refuse_cross_site(request: &Parts) -> Result<(), Problem> {
    let headers = &request.headers;
    let same_origin = match (text(headers, "sec-fetch-site"), text(headers, "origin")) {
        (Some(site), _) => matches!(site, "same-origin" | "none"),
        (None, Some(origin)) => (origin.split_once("://").zip(text(headers, "host")))
            .is_some_and(|((_, origin), host)| origin.eq_ignore_ascii_case(host)),
        (None, None) => true,
    };
    if same_origin || request.method.is_safe() {
        return Ok(());
    }
    Err(forbidden("a page of another site may not write to Kalor; behind a proxy, pass the `Host` header on unchanged"))
}

/// For a daemon without tokens. A page whose own name has been pointed at 127.0.0.1 is same-origin to the browser,
/// and only `Host` gives it away. A proxy on this machine would pass the whole network off as local.
pub(super) fn refuse_foreign(peer: IpAddr, headers: &HeaderMap) -> Result<(), Problem> {
    let proxied = ["forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip"];
    let cause = if !peer.is_loopback() || proxied.iter().any(|&name| headers.contains_key(name)) {
        "only programs on its own machine, and no proxy"
    } else if !text(headers, "host").is_none_or(names_loopback) {
        "only requests whose `Host` is localhost or a loopback address"
    } else {
        return Ok(());
    };
    Err(forbidden(format!("until it has a token, Kalor answers {cause}; make one with `kalor token create`")))
}

fn names_loopback(host: &str) -> bool {
    let Ok(authority) = host.parse::<Authority>() else { return false };
    let name = authority.host().trim_matches(['[', ']']);
    name.eq_ignore_ascii_case("localhost")
        || name.parse().is_ok_and(|address: IpAddr| address.to_canonical().is_loopback())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_loopback_names_pass_as_host() {
        for host in ["localhost", "LocalHost:8080", "127.0.0.1:8080", "127.9.9.9", "[::1]:8080"] {
            assert!(names_loopback(host), "{host}");
        }
        for host in ["", "plant.example", "127.0.0.1.example", "localhost.example:80", "0.0.0.0:8080", "[::]", "a b"] {
            assert!(!names_loopback(host), "{host}");
        }
    }

    #[test]
    fn a_peer_on_another_machine_is_foreign_whatever_it_sends() {
        assert!(refuse_foreign([192, 0, 2, 1].into(), &HeaderMap::new()).is_err());
        assert!(refuse_foreign([127, 0, 0, 1].into(), &HeaderMap::new()).is_ok());
    }
}

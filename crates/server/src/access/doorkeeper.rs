//! Checks secrets against the database, and bounds what wrong ones can cost.
//!
//! An address that keeps failing is not shut out, because a valid feed may share it through a proxy. Its secrets are
//! first looked for in a list held here, so that only those in force reach the database.

use std::collections::{HashMap, HashSet};
use std::net::IpAddr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use kalor_store::{SecretHash, Store, StoreError, Token};

use super::unauthorised;
use crate::api::problem::Problem;
use crate::http::Peer;

const FAILURES_ALLOWED: u32 = 10;
const FAILURE_WINDOW: Duration = Duration::from_secs(60);
/// When so many addresses are failing at once, all are treated as having failed too often.
const ADDRESSES_TRACKED: usize = 100;
const LIST_LIFE: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(crate) struct Doorkeeper {
    closed: AtomicBool,
    failures: Mutex<Failures>,
    list: tokio::sync::Mutex<Option<List>>,
}

/// The secrets in force. A failure to read them is kept too, or each waiting request would try in its turn.
struct List {
    read_at: Instant,
    hashes: Result<HashSet<SecretHash>, String>,
}

enum Verdict {
    Valid(Box<Token>),
    Wrong,
    WrongTooOften,
}

impl Doorkeeper {
    /// Whether a token was ever made. Nothing undoes that, so a yes is remembered.
    pub(crate) async fn is_closed(&self, store: &Store) -> Result<bool, StoreError> {
        if !self.closed.load(Ordering::Relaxed) && store.has_had_tokens().await? {
            self.closed.store(true, Ordering::Relaxed);
        }
        Ok(self.closed.load(Ordering::Relaxed))
    }

    /// The same, as far as is known without asking the database.
    pub(super) fn is_known_closed(&self) -> bool {
        self.closed.load(Ordering::Relaxed)
    }

    pub(super) async fn check_token(&self, store: &Store, peer: Peer, secret: &[u8]) -> Result<Token, Problem> {
        match self.check(store, peer.address, &SecretHash::of(secret), false).await? {
            Verdict::Valid(token) => Ok(*token),
            Verdict::Wrong => Err(unauthorised("the token is wrong, expired or revoked")),
            Verdict::WrongTooOften => Err(Problem::new(
                StatusCode::TOO_MANY_REQUESTS,
                "the token is wrong, expired or revoked, as too many from this address have been",
            )),
        }
    }

    /// An ended session is always 401, however often it is tried, so that the dashboard asks to sign in.
    pub(super) async fn check_session(&self, store: &Store, peer: Peer, hash: &SecretHash) -> Result<Token, Problem> {
        match self.check(store, peer.address, hash, true).await? {
            Verdict::Valid(token) => Ok(*token),
            Verdict::Wrong | Verdict::WrongTooOften => Err(unauthorised("the session has ended; sign in again")),
        }
    }

    /// Call after making a secret, which may be used at once.
    pub(super) async fn secret_made(&self) {
        *self.list.lock().await = None;
    }

    async fn check(
        &self,
        store: &Store,
        from: IpAddr,
        hash: &SecretHash,
        session: bool,
    ) -> Result<Verdict, StoreError> {
        let suspect = self.failures().too_many(from, Instant::now());
        if suspect && !self.is_listed(store, hash).await? {
            return Ok(Verdict::WrongTooOften);
        }
        if let Some(token) = store.use_secret(hash, session).await? {
            return Ok(Verdict::Valid(Box::new(token)));
        }
        if !suspect {
            let count = self.failures().add(from, Instant::now());
            tracing::warn!(%from, count, "a sign-in failed");
        }
        Ok(Verdict::Wrong)
    }

    async fn is_listed(&self, store: &Store, hash: &SecretHash) -> Result<bool, StoreError> {
        let mut held = self.list.lock().await;
        let list = match held.take().filter(|list| list.read_at.elapsed() < LIST_LIFE) {
            Some(list) => list,
            None => {
                let hashes = store.secrets_in_force().await.map(HashSet::from_iter).map_err(|error| match error {
                    StoreError::Unavailable(cause) => cause,
                    other => other.to_string(),
                });
                List { read_at: Instant::now(), hashes }
            }
        };
        let hashes = held.insert(list).hashes.as_ref();
        hashes.map(|hashes| hashes.contains(hash)).map_err(|cause| StoreError::Unavailable(cause.clone()))
    }

    fn failures(&self) -> MutexGuard<'_, Failures> {
        self.failures.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Each failing address, with when it first failed and how often since.
#[derive(Default)]
struct Failures(HashMap<IpAddr, (Instant, u32)>);

impl Failures {
    fn too_many(&mut self, address: IpAddr, now: Instant) -> bool {
        self.0.retain(|_, (first, _)| now.duration_since(*first) < FAILURE_WINDOW);
        self.0.len() >= ADDRESSES_TRACKED || self.0.get(&address).is_some_and(|&(_, count)| count >= FAILURES_ALLOWED)
    }

    fn add(&mut self, address: IpAddr, now: Instant) -> u32 {
        let (_, count) = self.0.entry(address).or_insert((now, 0));
        *count += 1;
        *count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn address(last: u8) -> IpAddr {
        [127, 0, 0, last].into()
    }

    #[test]
    fn an_address_is_suspect_from_its_tenth_failure_until_the_minute_is_over() {
        let (mut failures, start) = (Failures::default(), Instant::now());
        for _ in 0..10 {
            assert!(!failures.too_many(address(1), start));
            failures.add(address(1), start);
        }
        assert!(failures.too_many(address(1), start + Duration::from_secs(59)));
        assert!(!failures.too_many(address(2), start + Duration::from_secs(59)));
        assert!(!failures.too_many(address(1), start + Duration::from_secs(60)));
    }

    #[test]
    fn changing_address_gains_only_a_bounded_number_of_tries() {
        let (mut failures, now) = (Failures::default(), Instant::now());
        for last in 0..=255 {
            if !failures.too_many(address(last), now) {
                failures.add(address(last), now);
            }
        }
        assert_eq!(failures.0.len(), ADDRESSES_TRACKED);
    }
}

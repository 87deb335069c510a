//! One webhook, Teams channel, Alertmanager or e-mail address, ready to be sent to.

use std::fmt;

use reqwest::Url;

use crate::bulletin::Subscription;
use crate::config::{Destination, DestinationChannel};
use crate::email::Email;
use crate::error::SendError;
use crate::http::{Endpoint, parse_url};
use crate::message::{AlertView, Message};
use crate::route::{News, Route, Told};
use crate::secret::Secret;
use crate::webhook::{self, Webhook};
use crate::{TIME_LIMIT, alertmanager, teams};

/// One webhook, Teams channel, Alertmanager or e-mail address.
pub struct Receiver {
    name: String,
    destination: String,
    route: Route,
    subscription: Subscription,
    link: Option<String>,
    sender: Transport,
}

enum Transport {
    Webhook(Box<Webhook>),
    Alertmanager(Box<Endpoint>),
    Teams(Box<Endpoint>),
    Email(Box<Email>),
}

impl Receiver {
    pub(crate) fn open(name: &str, destination: &Destination) -> Result<Vec<Self>, String> {
        let reveal_url = |key: &str, url: &Secret| parse_url(key, url.resolve(key)?.trim());
        let senders = match &destination.channel {
            DestinationChannel::Webhook { url, token, secret } => {
                let endpoint = Endpoint::open(reveal_url("webhook", url)?, token.as_ref(), destination)?;
                let key = secret.as_ref().map(|secret| webhook::key(&secret.resolve("secret")?)).transpose()?;
                vec![Transport::Webhook(Box::new(Webhook { endpoint, key }))]
            }
            DestinationChannel::Alertmanager { url, token } => {
                let url = alertmanager::alerts_url(reveal_url("alertmanager", url)?);
                vec![Transport::Alertmanager(Box::new(Endpoint::open(url, token.as_ref(), destination)?))]
            }
            DestinationChannel::Teams { url } => {
                vec![Transport::Teams(Box::new(Endpoint::open(reveal_url("teams", url)?, None, destination)?))]
            }
            DestinationChannel::Email(smtp) => {
                Email::open(smtp, destination)?.into_iter().map(Box::new).map(Transport::Email).collect()
            }
        };
        let receiver = |sender| Self {
            name: if let Transport::Email(email) = &sender {
                format!("{name}/{}", email.to.email)
            } else {
                name.to_owned()
            },
            destination: name.to_owned(),
            route: destination.route.clone(),
            subscription: destination.subscription,
            link: destination.link.clone(),
            sender,
        };
        Ok(senders.into_iter().map(receiver).collect())
    }

    /// The destination's name, with the address for e-mail: `planners/desk@example.com`. Safe to log.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of the table in the plant file.
    pub fn destination(&self) -> &str {
        &self.destination
    }

    /// What this receiver has yet to learn of `alert`, if anything.
    pub fn news(&self, told: Option<Told>, alert: &AlertView) -> Option<News> {
        self.route.news(told, alert)
    }

    /// Makes one attempt. After an error the message may still have arrived, which is what its id is for.
    pub async fn send(&self, message: &Message) -> Result<(), SendError> {
        let link = self.link(&message.alert);
        let link = link.as_deref();
        in_time(async {
            match &self.sender {
                Transport::Webhook(webhook) => webhook.send(message, link).await,
                Transport::Alertmanager(endpoint) => {
                    alertmanager::post(endpoint, |now| alertmanager::entries(message, link, now)).await
                }
                Transport::Teams(endpoint) => teams::send(endpoint, message, link).await,
                Transport::Email(email) => email.send(message, link).await,
            }
        })
        .await
    }

    pub fn subscription(&self) -> Subscription {
        self.subscription
    }

    /// Whether its `units` and `assets` take in this unit, or this asset of it.
    pub fn follows(&self, unit: &str, asset: Option<&str>) -> bool {
        self.route.follows(unit, asset)
    }

    /// Whether this receiver forgets alerts unless it is reminded of them.
    pub fn needs_reminders(&self) -> bool {
        matches!(self.sender, Transport::Alertmanager(_))
    }

    /// Says again that `alerts` are firing, to a receiver that [needs reminders](Self::needs_reminders).
    pub async fn remind(&self, alerts: &[AlertView]) -> Result<(), SendError> {
        match &self.sender {
            Transport::Alertmanager(endpoint) if !alerts.is_empty() => {
                let firing = |alert, now| alertmanager::firing(alert, self.link(alert).as_deref(), now);
                in_time(alertmanager::post(endpoint, |now| alerts.iter().map(|alert| firing(alert, now)).collect()))
                    .await
            }
            _ => Ok(()),
        }
    }

    fn link(&self, alert: &AlertView) -> Option<String> {
        let link = self.link.as_ref()?.replace("{id}", &alert.id.to_string()).replace("{unit}", &alert.unit);
        Url::parse(&link.replace("{asset}", alert.asset.as_deref().unwrap_or_default())).ok().map(String::from)
    }
}

impl fmt::Debug for Receiver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Receiver").field("name", &self.name).finish_non_exhaustive()
    }
}

async fn in_time(attempt: impl Future<Output = Result<(), SendError>>) -> Result<(), SendError> {
    let silence = |_| SendError::new(format!("the receiver did not answer within {} s", TIME_LIMIT.as_secs()));
    tokio::time::timeout(TIME_LIMIT, attempt).await.map_err(silence)?
}

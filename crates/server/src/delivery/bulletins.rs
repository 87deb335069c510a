//! Queues the digests, notices and reports that are due. Each goes to a receiver once, whichever daemon finds it first.

use base64::prelude::{BASE64_STANDARD, Engine};
use chrono::{Datelike, Days, Months, NaiveDate, Utc};
use kalor_notify::{Attachment, Bulletin, Message, Receiver, ReportPeriod};
use kalor_plant::{Millis, Site, Unit};
use kalor_store::{Store, UnitTx};

use super::announce::{LIVE, QUIET_TIME};
use super::{DeliveryError, Routes};
use crate::api::time::site_time;
use crate::report::{self, UnitReport, words};
use crate::results::calendar::Span;
use crate::results::unit::UnitResults;

/// Queues what is due, and tells whether every unit could be looked at. One whose history is still coming in waits.
pub(super) async fn queue(store: &Store, routes: &Routes) -> Result<bool, DeliveryError> {
    let mut is_done = true;
    for unit in &routes.plant.units {
        for receiver in routes.receivers.iter().filter(|to| to.subscription().wants_any() && to.follows(&unit.id, None))
        {
            let mut tx = store.begin(&unit.id).await?;
            if tx.assessments().await?.iter().all(|row| row.folded.is_none())
                || tx.is_loading_history(QUIET_TIME, LIVE).await?
            {
                is_done = false;
                break;
            }
            let mut due =
                Due { tx: &mut tx, site: &routes.plant.site, unit, receiver, now: Utc::now().timestamp_millis() };
            due.digest().await?;
            due.report().await?;
            due.notices().await?;
            tx.commit().await?;
        }
    }
    Ok(is_done)
}

/// One receiver of one unit.
struct Due<'a> {
    tx: &'a mut UnitTx,
    site: &'a Site,
    unit: &'a Unit,
    receiver: &'a Receiver,
    now: Millis,
}

/// The first day of the last whole week or month, and the day after its last.
fn last_whole(period: ReportPeriod, today: NaiveDate) -> (NaiveDate, NaiveDate) {
    match period {
        ReportPeriod::Weekly => {
            let monday = today - Days::new(today.weekday().num_days_from_monday().into());
            (monday - Days::new(7), monday)
        }
        ReportPeriod::Monthly => {
            let first = today - Days::new(today.day0().into());
            (first - Months::new(1), first)
        }
    }
}

impl<'a> Due<'a> {
    async fn send(&mut self, kind: &str, asset: Option<&str>, bulletin: Bulletin) -> Result<(), DeliveryError> {
        let message = Message::bulletin(
            &self.site.name,
            (&self.unit.id, asset),
            kind,
            site_time(self.site.zone, self.now),
            bulletin,
        );
        Ok(self.tx.enqueue(0, self.receiver.name(), &serde_json::to_value(message)?).await?)
    }

    /// The last whole period's report, unless this bulletin has been sent for it.
    async fn unsent(&mut self, kind: &str, period: ReportPeriod) -> Result<Option<UnitReport<'a>>, DeliveryError> {
        let zone = self.site.zone;
        let (from, to) = last_whole(period, zone.day(self.now));
        if !self.tx.claim_bulletin(self.receiver.name(), &format!("{kind} {from} {to}")).await? {
            return Ok(None);
        }
        let span = Span { from: zone.day_start(from), to: zone.day_start(to) };
        Ok(Some(UnitReport::gather(self.tx, self.site, self.unit, span, None).await?))
    }

    async fn digest(&mut self) -> Result<(), DeliveryError> {
        let wanted = self.receiver.subscription();
        if wanted.digest
            && let Some(week) = self.unsent("digest", ReportPeriod::Weekly).await?
        {
            let (title, text) = (format!("Weekly digest of {}", self.unit.name), week.document(wanted.uoms).digest());
            self.send("digest", None, Bulletin { title, text, attachments: Vec::new() }).await?;
        }
        Ok(())
    }

    async fn report(&mut self) -> Result<(), DeliveryError> {
        let wanted = self.receiver.subscription();
        let Some(period) = wanted.report else { return Ok(()) };
        let Some(gathered) = self.unsent("report", period).await? else { return Ok(()) };
        let document = gathered.document(wanted.uoms);
        let files =
            [("html", report::HTML, document.html().into_bytes()), ("xlsx", report::XLSX, document.workbook()?)];
        let attachments = files.map(|(ending, media_type, bytes)| Attachment {
            name: format!("{}.{ending}", gathered.stem()),
            media_type: media_type.to_owned(),
            content: BASE64_STANDARD.encode(bytes),
        });
        self.send(
            "report",
            None,
            Bulletin { text: document.digest(), title: document.title, attachments: attachments.into() },
        )
        .await
    }

    /// An asset is told of once between two cleanings.
    async fn notices(&mut self) -> Result<(), DeliveryError> {
        let Some(notice) = self.receiver.subscription().notice else { return Ok(()) };
        let (results, last) = (
            UnitResults::load(self.tx, self.site.zone, self.unit).await?,
            self.site.zone.day(self.now.saturating_add(notice)),
        );
        for of in results.assets.iter().filter(|of| self.receiver.follows(&self.unit.id, Some(&of.asset.id))) {
            let health = results.health(self.tx, of, kalor_store::END, None).await?;
            let name = format!("notice {} {}", of.asset.id, health.standing.cleaned_at.map_or(0, |at| at.timestamp()));
            if let Some(due) = health.due.filter(|due| *due <= last)
                && self.tx.claim_bulletin(self.receiver.name(), &name).await?
            {
                let title = format!("{} of {} is due for cleaning on {due}", of.asset.name, self.unit.name);
                let bulletin = Bulletin { title, text: words::outlook(&health).join(" "), attachments: Vec::new() };
                self.send("notice", Some(&of.asset.id), bulletin).await?;
            }
        }
        Ok(())
    }
}

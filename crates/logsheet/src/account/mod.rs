//! Accounts for the cells that gave no reading, since any of them could change what the readings mean.
//!
//! A pass over the file gathers evidence here. `Account::conclude` then refuses the file where such a cell leaves a
//! doubt, and tells of the others.

mod codes;
mod legend;
mod rivals;
mod spare;
mod tables;

use std::collections::BTreeSet;

pub(crate) use codes::QualityCodes;
pub(crate) use legend::{Legend, LegendEntry, Mentions};
pub(crate) use rivals::Rivals;
pub(crate) use spare::{Position, RowTime, SpareColumns};
pub(crate) use tables::Tables;

use crate::error::Result;
use crate::intake::Job;
use crate::row::Place;
use crate::summary::Report;
use crate::tags::{Tags, is_plain_uom};

/// What one pass finds that the next must know from its first row.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Findings {
    pub legend: Legend,
    /// Where the tables start that only sum up another.
    pub summaries: BTreeSet<Place>,
}

#[derive(Debug, Default)]
pub(crate) struct Account {
    pub legend: Legend,
    pub mentions: Mentions,
    pub spare: SpareColumns,
    pub codes: QualityCodes,
    pub tables: Tables,
}

impl Account {
    /// Takes a text that stands beside a tag, and was not used: as its uom if it is one, and else as a mention.
    pub(crate) fn add_beside(&mut self, text: &str, place: Place, tag: usize, tags: &Tags) {
        if (is_plain_uom(text) || ["C", "F", "K", "%"].contains(&text)) && tags.fits(tag, text) {
            self.legend.add(tag, text, place);
        } else {
            self.mentions.add(text, place, Some(tag));
        }
    }

    pub(crate) fn findings(&self) -> Findings {
        Findings { legend: self.legend.clone(), summaries: self.tables.summaries() }
    }

    pub(crate) fn conclude(&self, job: Job, report: &mut Report) -> Result<()> {
        self.spare.conclude(job, report)?;
        self.codes.conclude(report)?;
        self.mentions.conclude(job, report)?;
        self.tables.conclude(report);
        Ok(())
    }
}

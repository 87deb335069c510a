//! Uoms that a file states away from its values: in a legend, a preamble, a foot or another worksheet.

use std::collections::{BTreeMap, BTreeSet};

use kalor_readings::{Tag, Uom};

use crate::error::Result;
use crate::intake::Job;
use crate::row::Place;
use crate::settings::Setting;
use crate::summary::{Report, excerpt};
use crate::tags::{is_plain_uom, uom_in};
use crate::words;

const MOST_MENTIONS: usize = 200;
const MOST_TEXTS: usize = 5000;

/// The uoms that are given to tags by name.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Legend(BTreeMap<usize, LegendEntry>);

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct LegendEntry {
    pub uom: String,
    pub place: Place,
    /// Another uom that is given to the same tag.
    pub rival: Option<String>,
}

impl Legend {
    pub(crate) fn add(&mut self, tag: usize, uom: &str, place: Place) {
        let entry = self.0.entry(tag).or_insert_with(|| LegendEntry { uom: excerpt(uom), place, rival: None });
        if entry.uom != uom && (uom_in(uom).is_none() || uom_in(uom) != uom_in(&entry.uom)) {
            entry.rival.get_or_insert_with(|| excerpt(uom));
        }
    }

    pub(crate) fn get(&self, tag: usize) -> Option<&LegendEntry> {
        self.0.get(&tag)
    }
}

/// The uoms that free text speaks of, such as `Temperatures are in °F`, and the tags that they could be about.
#[derive(Debug, Default)]
pub(crate) struct Mentions {
    found: Vec<Mention>,
    /// Short texts that stand beside tags: for each, where it first does, and the tags.
    beside: BTreeMap<String, (Place, BTreeSet<usize>)>,
    /// The tags whose numbers are taken in the plant file's uom, because the sheet states none.
    pub unstated: BTreeSet<usize>,
}

#[derive(Debug)]
struct Mention {
    uom: String,
    place: Place,
    text: String,
    /// If the text stands beside one tag.
    tag: Option<usize>,
}

impl Mentions {
    pub(crate) fn add(&mut self, text: &str, place: Place, tag: Option<usize>) {
        let is_short = text.len() < 30 && text.split_whitespace().count() <= 3 && !words::is_other_than_uom(text);
        if let Some(tag) =
            tag.filter(|_| is_short && (self.beside.len() < MOST_TEXTS || self.beside.contains_key(text)))
        {
            self.beside.entry(text.to_owned()).or_insert_with(|| (place, BTreeSet::new())).1.insert(tag);
        }
        let pieces = text.split(|c: char| c.is_whitespace() || ",;:=()[]，：（）、。".contains(c));
        let words: Vec<&str> =
            pieces.map(|word| word.trim_end_matches('.')).filter(|word| !word.is_empty()).take(60).collect();
        for (at, word) in words.iter().enumerate() {
            // `200 MW` is a figure of its own.
            if at > 0 && words[at - 1].ends_with(|c: char| c.is_ascii_digit()) {
                continue;
            }
            let pair = words.get(at + 1).filter(|_| word.to_lowercase().starts_with("deg") || *word == "°");
            let signed =
                word.find(['°', '℃', '℉']).filter(|&sign| !word[..sign].ends_with(|c: char| c.is_ascii_digit()));
            let uom = pair.map_or_else(|| word[signed.unwrap_or(0)..].to_owned(), |scale| format!("{word} {scale}"));
            let new = |found: &[Mention]| found.iter().all(|known| (&known.uom, known.tag) != (&uom, tag));
            if self.found.len() < MOST_MENTIONS && is_plain_uom(&uom) && new(&self.found) {
                self.found.push(Mention { uom, place, text: excerpt(text), tag });
            }
        }
    }

    /// Refuses the file if a tag with no stated uom could be in one of these, and would then read otherwise.
    pub(super) fn conclude(&self, job: Job, report: &Report) -> Result<()> {
        for Mention { uom, place, text, tag } in self.found.iter().filter(|_| !job.tags.surveying) {
            for own in self.unstated.iter().filter(|own| tag.is_none_or(|tag| tag == **own)) {
                let own = &job.tags.unit.tags[*own];
                let differs = |other: &Uom| other.kind() == own.uom.kind() && *other != own.uom;
                let Some(other) = Uom::parse_for(uom, own.uom).filter(differs) else { continue };
                let reason = format_args!(
                    "this speaks of {other}, but does not say whether `{}` is in it; the plant file has {}",
                    own.name, own.uom
                );
                let ignore = Some(Setting::row(place.row, "ignore")).filter(|_| tag.is_none());
                let choices = [Setting::uom(&own.name, other), Setting::uom(&own.name, own.uom)];
                return Err(report.doubt(*place, text, reason, choices.into_iter().chain(ignore).collect()));
            }
        }
        self.refuse_unknown_uom(job, report)
    }

    /// A word that stands beside all tags of one kind, and beside no other tag, is their uom in some language.
    fn refuse_unknown_uom(&self, job: Job, report: &Report) -> Result<()> {
        let tags = &job.tags.unit.tags;
        for (text, (place, beside)) in
            self.beside.iter().filter(|(_, (_, beside))| beside.len() > 1 && !job.tags.surveying)
        {
            let Some(&tag) = beside.intersection(&self.unstated).next() else { continue };
            let of_kind = report.known.iter().filter(|other| tags[**other].uom.kind() == tags[tag].uom.kind());
            if of_kind.copied().collect::<BTreeSet<_>>() == *beside && beside.len() < report.known.len() {
                let Tag { name, uom, .. } = &tags[tag];
                let reason = format_args!("this stands beside `{name}` as a uom would, and is no known uom");
                return Err(report.doubt(*place, text, reason, vec![Setting::uom(name, uom)]));
            }
        }
        Ok(())
    }
}

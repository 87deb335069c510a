//! The role of every column of a table: the layout as it was found, and the columns that it leaves without one.

use std::collections::{BTreeMap, HashMap};

use kalor_readings::Zone;

use super::Context;
use super::header::Header;
use crate::account::Position;
use crate::error::Result;
use crate::intake::Intake;
use crate::row::{Grid, Row};
use crate::settings::{Role, Setting};
use crate::tags::{Tags, suffixes};
use crate::time::{self, Part};
use crate::words;

pub(super) struct Roles {
    pub columns: BTreeMap<usize, Role>,
    pub width: usize,
}

impl Roles {
    /// Has the columns watched that have no role, and gives their ids.
    pub(super) fn watch_others(
        &self,
        header: &Header,
        position: impl Fn(usize, Position) -> Option<Position>,
        intake: &mut Intake,
    ) -> Vec<usize> {
        let has = |column: usize, test: fn(&Role) -> bool| self.columns.get(&column).is_some_and(test);
        let is_time = |role: &Role| matches!(role, Role::Time(_));
        let is_values = |role: &Role| role.tag().is_some() || *role == Role::Values;
        let first = |test| (0..self.width).find(|&column| has(column, test)).unwrap_or(0);
        let (time, values) = (first(is_time), first(is_values));
        let mut repeats: HashMap<Vec<&str>, usize> = HashMap::new();
        (0..self.width).for_each(|column| *repeats.entry(header.labels(column)).or_default() += 1);

        let filters = &intake.job.options.settings.only;
        let mut ids = Vec::new();
        for column in (0..self.width).filter(|&column| header.role(column).is_none()) {
            let labels = header.labels(column);
            let follows_values = has(column.wrapping_sub(1), is_values);
            let usual = Position {
                time,
                beside_time: has(column.wrapping_sub(1), is_time)
                    || has(column + 1, is_time)
                    || (time..values).contains(&column),
                after_values: column > values,
                about_values: follows_values && (labels.is_empty() || repeats[&labels] > 1)
                    || labels.iter().any(|label| is_about_tag(label, intake.job.tags)),
                ..Position::default()
            };
            let is_filter = filters.iter().any(|(name, _)| name.names(column, labels.iter().copied()));
            let Some(position) = position(column, usual).filter(|_| !is_filter) else { continue };
            if position.is_row_quality || !self.columns.contains_key(&column) {
                ids.extend(intake.evidence.account.spare.watch(
                    column,
                    labels.last().copied().unwrap_or_default(),
                    position,
                ));
            }
        }
        ids
    }

    /// Refuses a header such as `Zeit (MEZ)`, whose word in brackets may be a zone that is not known.
    pub(super) fn check_time_headers(&self, header: &Header, first: &Row, intake: &Intake) -> Result<()> {
        const HARMLESS: &str = "local lokal lokale locale localtime ortszeit setempat site plant station dcs server sample \
                                reading iso unix excel serial sec hrs min format standard 本地 本地时间";
        let is_unknown = |word: &str| {
            let is_known = words::says(HARMLESS, word)
                || words::bounds_period(word)
                || words::time_mentioned(word).or(words::time_part(word)).is_some();
            (word.chars().filter(|c| c.is_alphabetic()).count() > 2
                || word.len() == 2 && word != "LT" && word.bytes().all(|byte| byte.is_ascii_uppercase()))
                && !is_known
                && intake.job.tags.find(word).is_none()
        };
        let has_offset =
            |column: usize| time::read(first.cell(column), Part::Any).is_some_and(|stamp| stamp.offset.is_some());
        let times = self.columns.iter().filter(|(column, role)| matches!(role, Role::Time(_)) && !has_offset(**column));
        for (&column, _) in times.filter(|_| intake.job.options.settings.zone.is_none()) {
            for label in header.labels(column) {
                let rest = time::without_zone(label);
                let Some((_, word, _)) =
                    suffixes(&rest).find(|(_, word, bracket)| bracket.is_some() && is_unknown(word))
                else {
                    continue;
                };
                let reason = format_args!("`{word}` is not understood, and may be the zone of the times below it");
                let choices = [intake.job.site.zone, Zone::UTC].map(|zone| Setting::new("timezone", zone.name()));
                return Err(intake.doubt(intake.place(header.row().number, column), label, reason, choices.into()));
            }
        }
        Ok(())
    }

    /// Puts the first table's layout in the report, if that was asked for.
    pub(super) fn describe(&self, shape: &str, header: &Header, units: Option<&Row>, context: &mut Context) {
        let Context { intake, grid, .. } = context;
        if !intake.job.options.describe || !intake.report.layout.shape.is_empty() {
            return;
        }
        let rows = [(Some(header.row()), Role::Names), (units, Role::Uoms)];
        let rows =
            rows.iter().filter_map(|(row, role)| Some(Setting::row(row.filter(|row| row.number > 0)?.number, role)));
        // In JSON a header is made up from the keys, and is no row of the file.
        let rows = rows.filter(|_| *grid != Grid::Json);
        let columns = self.columns.iter().filter(|(column, _)| header.role(**column).is_none());
        let settings: Vec<_> = rows.chain(columns.map(|(column, role)| header.setting(*column, role))).collect();
        intake.report.layout.settings.extend([Setting::new("shape", shape)].into_iter().chain(settings));
    }
}

/// Whether a header is a tag's name with a word after it, such as `FLOW Zustand`.
fn is_about_tag(label: &str, tags: &Tags) -> bool {
    let is_word = |word: &str| {
        word.chars().count() > 1 && !word.contains(|c: char| c.is_ascii_digit()) && !words::is_statistic(word)
    };
    suffixes(label)
        .next()
        .is_some_and(|(stem, word, bracket)| bracket.is_none() && is_word(word) && tags.find(stem).is_some())
}

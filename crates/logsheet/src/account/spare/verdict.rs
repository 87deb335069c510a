//! What a column without a role could be, judged by all of its cells.

use super::SpareColumn;
use crate::error::Result;
use crate::intake::Job;
use crate::quality::{Scheme, Verdict};
use crate::row::Cell;
use crate::settings::Setting;
use crate::summary::Report;
use crate::tags::loose;
use crate::words;

/// A state is a word or two. Anything longer is a remark.
const LONGEST_STATE: usize = 24;

impl SpareColumn {
    pub(super) fn conclude(&self, job: Job, report: &mut Report) -> Result<()> {
        let Some((first, place)) = self.states.first() else { return Ok(()) };
        let (name, role) = (self.name(), |role| Setting::column(self.column, role));
        let held: Vec<String> = self.states.iter().take(3).map(|(state, _)| format!("`{state}`")).collect();
        let held = held.join(", ");
        let (reason, mut choices) = if self.holds_units(job) {
            let only = |(state, _): &(String, _)| Setting::new("only", format_args!("{}={state}", self.column + 1));
            (
                format!("{name} holds {held}, so the file may be of several units"),
                self.states.iter().take(3).map(only).collect(),
            )
        } else if let Some(part) = self.part_of_time() {
            (format!("{name} stands beside the date, and may give the {part} of each row"), vec![role(part)])
        } else if self.may_be_half_of_day() {
            let reason = format!(
                "{name} holds {held} beside times that are all before 13:00. If these words mean AM and PM, write AM and PM"
            );
            (reason, Vec::new())
        } else if let Some(guessed) = self.position.guessed_values.filter(|_| self.may_be_values()) {
            let reason = format!("no header says whether the values are in this column or in column {}", guessed + 1);
            (reason, vec![role("values"), Setting::column(guessed, "values")])
        } else if self.holds_states() {
            let reason = format!(
                "{name} holds {held} beside the values, which is not understood, and may tell good readings from bad ones"
            );
            let next = if self.position.is_row_quality { Setting::new("good", first) } else { role("quality") };
            (reason, vec![next, Setting::new("only", format_args!("{}={first}", self.column + 1))])
        } else {
            // Numbers under a header are told of as unknown tags.
            if self.has_words && !self.position.is_row_quality && !words::is_furniture(&self.header) {
                report.note(format!("{name} is not used; it holds {held}"));
            }
            return Ok(());
        };
        choices.push(role("ignore"));
        Err(report.doubt(*place, first, reason, choices))
    }

    fn varies(&self) -> bool {
        self.change.is_some() && !self.has_many
    }

    fn counts_rows(&self) -> bool {
        !self.skips && !self.has_words && self.states.len() > 1
    }

    fn holds_units(&self, job: Job) -> bool {
        let own = loose(&job.tags.unit.id);
        let named = words::is_unit_label(&self.header) && !self.header.contains(|c: char| c.is_ascii_digit());
        self.varies()
            && self.states.len() > 1
            && (named || self.has_words && self.states.iter().any(|(state, _)| loose(state) == own))
    }

    /// The role that would make the times finer than they are.
    fn part_of_time(&self) -> Option<&'static str> {
        let is_time_word = words::time_part(&self.header).is_some();
        if !self.position.beside_time
            || words::is_furniture(&self.header) && !is_time_word
            || words::is_unit_label(&self.header)
        {
            return None;
        }
        let is_hhmm =
            |(state, _): &(String, _)| state.parse::<u32>().is_ok_and(|hhmm| hhmm <= 2400 && hhmm % 100 % 15 == 0);
        let is_clock = |(state, _): &(String, _)| {
            let mut groups = state.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
            state.len() <= LONGEST_STATE && groups.next().is_some_and(|hour| hour.len() <= 2)
        };
        let is_whole = !self.has_words && !self.has_measurements && !self.counts_rows();
        let is_dotted = |(state, _): &(String, _)| [".00", ".30", ",00", ",30"].iter().any(|end| state.ends_with(end));
        let hours = is_whole && (self.largest <= 24.0 || self.states.iter().all(is_hhmm))
            || !self.has_words && self.largest <= 24.0 && self.states.iter().all(is_dotted)
            || self.has_words && self.states.iter().all(is_clock);
        if !self.has_clock {
            hours.then_some("hour")
        } else {
            let minutes = is_whole && !self.has_minutes && self.largest < 60.0 && self.change.is_some();
            minutes.then_some("minute")
        }
    }

    fn may_be_half_of_day(&self) -> bool {
        let is_pair = self.has_words && self.states.len() == 2 && !words::is_furniture(&self.header);
        is_pair && self.position.beside_time && self.has_clock && !self.has_afternoon
    }

    /// An id is the same in all rows of a tag, which only a second row can show.
    fn may_be_values(&self) -> bool {
        let unproven = self.rows <= self.firsts.len() as u64;
        !self.has_words
            && !self.counts_rows()
            && (self.change.is_some() || unproven)
            && !words::is_furniture(&self.header)
    }

    fn holds_states(&self) -> bool {
        let states = || self.states.iter().map(|(state, _)| state.as_str());
        let is_unknown =
            |state: &str| Scheme::Status.judge(Cell::Text(state)) == Verdict::Unknown && !words::is_plant_state(state);
        if !self.varies() || self.has_measurements || self.counts_rows() {
            return false;
        }
        if words::is_furniture(&self.header) {
            return states()
                .any(|state| words::rank("bad invalid uncertain questionable", &words::key(state)).is_some());
        }
        // OPC's code for good, and OPC UA's for uncertain and bad.
        if states().filter_map(|state| state.parse().ok()).any(|code: f64| {
            code == 192.0 || (1_073_741_824.0..4_294_967_296.0).contains(&code) && code % 65_536.0 == 0.0
        }) {
            let is_code = |state: &str| state.parse().is_ok_and(|code: u32| code.is_multiple_of(4));
            return self.position.about_values || self.position.after_values && states().all(is_code);
        }
        if self.position.is_row_quality {
            return states().any(is_unknown);
        }
        if !self.has_words {
            return self.position.about_values;
        }
        // A signal of its own may be on or off, or true or false. Numbers among its words make it a tag with bad values.
        let is_signal = |state: &str| {
            words::is_plant_state(state) || !self.position.about_values && words::says("true false yes no", state)
        };
        let is_short = |state: &str| state.chars().count() <= LONGEST_STATE && state.split_whitespace().count() <= 2;
        let is_tag = !self.position.about_values && self.last_number.is_some();
        (self.position.after_values || self.position.about_values)
            && !is_tag
            && states().all(is_short)
            && !states().all(is_signal)
    }
}

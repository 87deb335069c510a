//! A simulated year of `cases/whole-unit`, moved in time so that it can run up to now and beyond.
//!
//! After its last day the year begins again, with clean equipment, so it has a row for any later time.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Read;

use anyhow::Context;
use chrono::{DateTime, Datelike, NaiveDate};
use kalor_plant::{DAY, HOUR, MINUTE, Millis};
use serde::Deserialize;

const LOG: &[u8] = include_bytes!("../../../../../cases/whole-unit/year-b/log.csv.gz");
const STORY: &str = include_str!("../../../../../cases/whole-unit/year-b/story.json");
const DRIFTS: &str = include_str!("../../../../../cases/whole-unit/year-b/drifts.json");
/// The instrument whose first drift in `DRIFTS` is applied.
const DRIFTING: &str = "LP2 SHELL PRESS";

/// By this day one heater has been cleaned, three exchangers are fouling and the instrument has drifted.
pub(super) const HISTORY_DAYS: i64 = 257;
/// The spacing of the log's rows, and of those that are sent as they happen.
const LOG_STEP: Millis = 2 * HOUR;
pub(super) const LIVE_STEP: Millis = MINUTE;
/// How far back rows are as close as live ones.
const LIVE_SPAN: Millis = 10 * MINUTE;
/// Two rows whose loads differ by less than this share are taken as one state.
const SAME_LOAD: f64 = 0.04;
/// The noise on a live reading, as a share of it. Without any, its instrument would look stuck.
const NOISE: f64 = 3e-4;

#[derive(Deserialize)]
struct Story {
    fouling: Vec<Fouling>,
}

#[derive(Deserialize)]
struct Fouling {
    asset: String,
    cleaned: Option<NaiveDate>,
}

#[derive(Deserialize)]
struct Drift {
    tag: String,
    start: NaiveDate,
    ramp_days: f64,
    #[serde(default)]
    offset: f64,
    #[serde(default)]
    scale: f64,
}

pub(super) struct Simulation {
    start: Millis,
    header: String,
    /// One for each `LOG_STEP` of the year. The load is first.
    rows: Vec<Vec<f64>>,
    story: Story,
}

/// How long after the year's start a day begins.
fn into_year(day: NaiveDate) -> Millis {
    Millis::from(day.ordinal0()) * DAY
}

impl Simulation {
    /// The year, with its first row at `start`.
    pub(super) fn starting(start: Millis) -> anyhow::Result<Simulation> {
        let mut log = String::new();
        flate2::read::GzDecoder::new(LOG).read_to_string(&mut log)?;
        let (header, lines) = log.split_once('\n').context("the simulated log is empty")?;
        let numbers = |line: &str| line.split(',').skip(1).map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
        let mut rows: Vec<Vec<f64>> = lines.lines().map(numbers).collect();

        let drifts: Vec<Drift> = serde_json::from_str(DRIFTS)?;
        let drift = drifts.iter().find(|drift| drift.tag == DRIFTING).context("the drift is not in the case")?;
        let column = header.split(',').skip(1).position(|tag| tag == DRIFTING).context("its tag is not in the log")?;
        for (step, row) in (0..).zip(&mut rows) {
            let days = (step * LOG_STEP - into_year(drift.start)) as f64 / DAY as f64;
            let share = (days / drift.ramp_days).clamp(0.0, 1.0);
            row[column] = row[column] * (1.0 + share * drift.scale) + share * drift.offset;
        }
        Ok(Simulation { start, header: header.trim_end().to_owned(), rows, story: serde_json::from_str(STORY)? })
    }

    fn year(&self) -> Millis {
        self.rows.len() as Millis * LOG_STEP
    }

    /// The rows later than `after`, up to and with `until`, as CSV. `None` if there are none.
    pub(super) fn sheet(&self, after: Millis, until: Millis) -> Option<String> {
        let (mut sheet, mut elapsed) = (self.header.clone(), after.saturating_sub(self.start).max(-1));
        let end = until - self.start;
        loop {
            let next = |step: Millis, after: Millis| (after.div_euclid(step) + 1) * step;
            elapsed = next(LOG_STEP, elapsed).min(next(LIVE_STEP, elapsed.max(end - LIVE_SPAN)));
            if elapsed > end {
                return (sheet.len() > self.header.len()).then_some(sheet);
            }
            let _ = write!(sheet, "\n{}", DateTime::from_timestamp_millis(self.start + elapsed)?.to_rfc3339());
            let row = if elapsed > end - LIVE_SPAN { self.live(elapsed) } else { self.logged(elapsed).to_vec() };
            for value in row {
                let _ = if value.is_finite() { write!(sheet, ",{value:.4}") } else { write!(sheet, ",") };
            }
        }
    }

    fn logged(&self, elapsed: Millis) -> &[f64] {
        &self.rows[(elapsed / LOG_STEP) as usize % self.rows.len()]
    }

    /// The mean of the coming day's rows at the present load, with new noise. One row alone would repeat its own noise
    /// for two hours, and the mean of two loads is not a state that the unit could be in.
    fn live(&self, elapsed: Millis) -> Vec<f64> {
        let present = self.logged(elapsed);
        let coming = (1..DAY / LOG_STEP).map(|step| self.logged(elapsed + step * LOG_STEP));
        let alike: Vec<_> =
            coming.filter(|row| (row[0] - present[0]).abs() < SAME_LOAD * present[0]).chain([present]).collect();
        let reading = |column: usize| {
            let mut hasher = DefaultHasher::new();
            (elapsed, column).hash(&mut hasher);
            let noise = NOISE * (2.0 * hasher.finish() as f64 / u64::MAX as f64 - 1.0);
            alike.iter().map(|row| row[column]).sum::<f64>() / alike.len() as f64 * (1.0 + noise)
        };
        (0..present.len()).map(reading).collect()
    }

    /// The asset and time of each cleaning later than `after`, up to and with `until`.
    pub(super) fn cleanings(&self, after: Millis, until: Millis) -> Vec<(&str, Millis)> {
        let years = (0..).map(|count| self.start + count * self.year()).take_while(|&start| start <= until);
        let of_year = |start: Millis| {
            self.story
                .fouling
                .iter()
                .map(move |spell| (&*spell.asset, start + spell.cleaned.map_or(self.year(), into_year)))
        };
        years.flat_map(of_year).filter(|&(_, time)| after < time && time <= until).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: Millis = 20_000 * DAY;

    fn rows(simulation: &Simulation, after: Millis, until: Millis) -> Vec<String> {
        simulation.sheet(after, until).unwrap_or_default().lines().skip(1).map(str::to_owned).collect()
    }

    #[test]
    fn a_history_is_the_log_and_then_some_live_rows() {
        let simulation = Simulation::starting(START).unwrap();
        assert_eq!(simulation.year(), 365 * DAY);
        assert!(simulation.header.starts_with("Timestamp,GENERATOR LOAD,"));
        let now = START + DAY + 90 * MINUTE;
        assert_eq!(rows(&simulation, Millis::MIN, now).len(), 13 + 10);
        assert_eq!(simulation.sheet(now, now), None);
        assert_eq!(simulation.sheet(now, now - DAY), None);
        assert_eq!(simulation.sheet(Millis::MIN, START - DAY), None);
    }

    #[test]
    fn there_is_a_new_row_each_minute_in_any_later_year() {
        let simulation = Simulation::starting(START).unwrap();
        for now in [START + 365 * DAY - MINUTE, START + 365 * DAY, START + 4000 * DAY + 7 * MINUTE] {
            let one = rows(&simulation, now - MINUTE, now);
            assert_eq!(one, rows(&simulation, now - 3 * MINUTE, now)[2..]);
            assert!(!one[0].contains(",,"));
        }
    }

    #[test]
    fn each_cleaning_is_given_once() {
        let simulation = Simulation::starting(START).unwrap();
        let now = START + HISTORY_DAYS * DAY;
        assert_eq!(simulation.cleanings(Millis::MIN, now), [("lp-1", START + 241 * DAY)]);
        assert_eq!(simulation.cleanings(now, START + 365 * DAY).len(), 3);
    }
}

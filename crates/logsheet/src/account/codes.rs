//! Whether the codes of the quality columns were understood.

use crate::error::Result;
use crate::quality::{Scheme, Verdict, is_opc_good};
use crate::row::{Cell, Place};
use crate::settings::Setting;
use crate::summary::{Report, excerpt};

/// With fewer readings, all of them may well be bad.
const FEWEST: u64 = 3;

#[derive(Debug, Default)]
pub(crate) struct QualityCodes {
    judged: u64,
    /// Codes that were taken as bad without saying so in words, and the first of them.
    unclear: u64,
    first_unclear: Option<(Place, String)>,
    /// Whether a code or a word that can only mean good was seen. The others are then surely bad.
    has_plain_good: bool,
}

impl QualityCodes {
    pub(crate) fn add(&mut self, scheme: Scheme, cell: Cell, verdict: Verdict, place: Place) {
        if self.has_plain_good {
            return;
        }
        self.judged += 1;
        let is_code = cell.is_number();
        match verdict {
            Verdict::Good if is_code => self.has_plain_good = cell.to_string().parse().is_ok_and(is_opc_good),
            Verdict::Good => self.has_plain_good = !cell.is_empty(),
            Verdict::Bad if !is_code || scheme != Scheme::Quality && scheme != Scheme::Status => {}
            Verdict::Bad | Verdict::Unknown => {
                self.unclear += 1;
                self.first_unclear.get_or_insert_with(|| (place, excerpt(&cell.to_string())));
            }
            Verdict::Bit(_) => {}
        }
    }

    /// Refuses the file if most of its readings would be bad by codes that other systems use for good.
    pub(super) fn conclude(&self, report: &Report) -> Result<()> {
        let most = !self.has_plain_good && self.unclear >= FEWEST && self.unclear * 2 > self.judged;
        let Some((place, code)) = self.first_unclear.as_ref().filter(|_| most) else { return Ok(()) };
        let reason = "most readings have a quality that is not known to be good, such as this one; systems differ in \
                      what it means, so say which code is the good one";
        let choices =
            vec![Setting::new("good", code), Setting::new("good", 192), Setting::column(place.column.into(), "ignore")];
        Err(report.doubt(*place, code, reason, choices))
    }
}

//! What a caller says about a file, and how large it may be.

use kalor_readings::Millis;

use crate::settings::Settings;

#[derive(Debug, Clone)]
pub struct Options {
    /// A time more than a day after this is a problem, not a reading.
    pub now: Millis,
    /// A date in it dates a sheet that has only hours.
    pub file_name: Option<String>,
    pub settings: Settings,
    /// Whether the summary is to hold the whole layout and the first rows.
    pub describe: bool,
    pub limits: Limits,
}

impl Options {
    pub fn new(now: Millis) -> Options {
        Options { now, file_name: None, settings: Settings::default(), describe: false, limits: Limits::default() }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// Text, and the parts of a workbook together, once unpacked. Past 64 MB, no file may unpack to 300 times its size.
    pub text_bytes: u64,
    /// A workbook as saved.
    pub workbook_bytes: u64,
    /// Line protocol, once unpacked.
    pub lines_bytes: u64,
    /// Readings that wait in memory because the file is not in time order. They take 24 bytes each.
    pub held_readings: usize,
    /// About how many readings the sink gets at a time.
    pub batch_readings: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            text_bytes: 4 << 30,
            workbook_bytes: 256 << 20,
            lines_bytes: 256 << 20,
            held_readings: 6_000_000,
            batch_readings: 250_000,
        }
    }
}

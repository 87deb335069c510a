//! The plant file as a browser may see and change it: its revisions, edits of its text, and what an edit would do.

pub(crate) mod changes;
pub(crate) mod edit;
pub(crate) mod preview;
pub(crate) mod private;
pub(crate) mod revisions;

use kalor_plant::{Mistake, Plant};
use serde::Serialize;
use utoipa::ToSchema;

use crate::layouts::Layouts;

/// A mistake in a plant file, or a warning about it.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct PlantMistake {
    /// Counted from 1.
    pub(crate) line: usize,
    /// The dotted key that it concerns. It is empty for the file as a whole.
    pub(crate) key: String,
    pub(crate) message: String,
}

pub(crate) fn listed(mistakes: &[Mistake]) -> Vec<PlantMistake> {
    mistakes.iter().cloned().map(|Mistake { line, key, message }| PlantMistake { line, key, message }).collect()
}

/// Loads a text that came through the API. It has no private section, so it names no file, secret or other host.
pub(crate) fn load(text: &str) -> Result<Plant, Vec<Mistake>> {
    let text = plain(text);
    let refusals = private::refusals(&text);
    if !refusals.is_empty() {
        return Err(refusals);
    }
    Plant::parse(&text).and_then(|plant| Layouts::of(&plant).map(|_| plant)).map_err(|error| error.mistakes)
}

/// With no byte order mark and only `\n` for a line's end, as the reader takes it.
pub(crate) fn plain(text: &str) -> String {
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
}

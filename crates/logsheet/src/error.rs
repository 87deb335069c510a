//! Why a whole file is refused.

use std::io;

use crate::settings::Setting;

/// Nothing of the file may be kept after any of these.
#[derive(Debug, thiserror::Error)]
pub enum SheetError {
    /// The file cannot be read, or not without guessing.
    #[error("{0}")]
    Refused(String),
    /// Only `date_order` can tell day from month.
    #[error("{0}")]
    DateOrder(String),
    /// The file can be read in more than one way. Each of the choices settles it.
    #[error("{doubt}. The layout can settle it: {}", alternatives(.choices))]
    Unsettled { doubt: String, choices: Vec<Setting> },
    /// The file is beyond one of the limits.
    #[error("{0}")]
    TooLarge(String),
    #[error("cannot read the file: {0}")]
    Source(io::Error),
    /// The caller's sink failed.
    #[error("{0}")]
    Sink(io::Error),
}

pub(crate) type Result<T> = std::result::Result<T, SheetError>;

fn alternatives(choices: &[Setting]) -> String {
    choices.iter().map(Setting::to_string).collect::<Vec<_>>().join(", or ")
}

impl SheetError {
    pub fn is_too_large(&self) -> bool {
        matches!(self, SheetError::TooLarge(_))
    }

    pub fn is_date_order(&self) -> bool {
        matches!(self, SheetError::DateOrder(_))
    }

    pub(crate) fn over(what: &str, bytes: u64) -> SheetError {
        let limit = if bytes < 1 << 20 { format!("{bytes} bytes") } else { format!("{} MB", bytes >> 20) };
        SheetError::TooLarge(format!("{what} is over the limit of {limit}"))
    }

    pub(crate) fn damaged(cause: impl std::fmt::Display) -> SheetError {
        SheetError::Refused(format!("the file is damaged or cut short: {cause}"))
    }
}

/// Limits are enforced inside readers, so their errors travel wrapped in an `io::Error`.
impl From<io::Error> for SheetError {
    fn from(error: io::Error) -> SheetError {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        match error.downcast::<SheetError>() {
            Ok(own) => own,
            Err(error) if matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof) => Self::damaged(error),
            Err(error) => SheetError::Source(error),
        }
    }
}

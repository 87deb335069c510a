//! Bytes to readings, with located problems; and readings and tables back to bytes.
//!
//! A file goes through three stages. `source` turns its bytes into rows of cells, whatever the format. `layout` finds
//! the tables in those rows and says which tag and time each cell belongs to. `intake` makes a reading of the cell.
//!
//! What one cell cannot tell (01/02/2025, 389.000) the whole file often can. So `read` first makes trial passes that
//! gather evidence, and delivers readings only once its `conventions` are settled and `account` has found no cell that
//! leaves a doubt. The user's `settings` come before anything that is detected.

mod account;
mod cells;
mod collect;
mod conventions;
mod error;
mod intake;
mod layout;
mod lines;
mod number;
mod options;
mod quality;
mod read;
mod row;
mod settings;
mod source;
mod summary;
mod survey;
mod tags;
mod time;
mod words;
mod write;

pub use cells::{RowCells, WorksheetCells, first_cells};
pub use error::SheetError;
pub use lines::{Precision, read_lines};
pub use options::{Limits, Options};
pub use read::{read, read_all, read_up_to};
pub use settings::{SETTING_KEYS, Setting, SettingKey, Settings};
pub use summary::{FirstReading, FirstRow, Layout, Problem, Suggestion, Summary};
pub use survey::{Survey, SurveyedTag, apply_tag_list, survey};
pub use write::{Cell, Format, ReadingsWriter, ReportCell, ReportSheet, Table, report_workbook};

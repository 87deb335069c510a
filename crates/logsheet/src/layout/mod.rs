//! Finds the tables in a stream of rows, and reads them.
//!
//! Rows that no table takes pile up `above`. A table is recognised at its first row of data, from that row and the
//! pile. It then takes rows until another header ends it, so a sheet may hold any number of tables.

mod above;
mod across;
mod blocks;
mod down;
mod header;
mod long;
mod time_columns;
mod uom_columns;

pub(crate) use header::column_names;

use crate::error::{Result, SheetError};
use crate::intake::Intake;
use crate::row::{Cell, Grid, Row, Rows};
use crate::time::{Found, Titles, When};
use crate::words;
use above::Above;
use across::Across;
use down::Down;
use long::Long;

/// A header that this many rows in a row fail to fit is given up.
const MOST_ATTEMPTS: u32 = 1000;
const MOST_SHEETS: usize = 10_000;

enum Table {
    Down(Down),
    Across(Box<Across>),
    Long(Long),
}

/// What a row is to the table above it.
#[derive(PartialEq)]
enum Verdict {
    Data,
    /// A title, a summary or a row that was reported as unreadable.
    Aside,
    /// The table is over.
    Header,
}

/// What a table needs to read a row.
struct Context<'a, 'c> {
    intake: Intake<'a, 'c>,
    titles: Titles,
    grid: Grid,
}

pub(crate) struct Scanner<'a, 'c> {
    context: Context<'a, 'c>,
    above: Above,
    table: Option<Table>,
    /// The last table, which a repeated page header continues.
    ended: Option<Table>,
    /// Rows with numbers that no table took although a tag was in sight, and the first of them.
    attempts: u32,
    first_attempt: u32,
    /// Why the first sheet that names tags gave no table.
    failure: Option<SheetError>,
}

impl<'a, 'c> Scanner<'a, 'c> {
    pub(crate) fn new(intake: Intake<'a, 'c>) -> Scanner<'a, 'c> {
        let context = Context { intake, titles: Titles::default(), grid: Grid::Fixed };
        Scanner {
            context,
            above: Above::default(),
            table: None,
            ended: None,
            attempts: 0,
            first_attempt: 0,
            failure: None,
        }
    }

    pub(crate) fn finish(mut self) -> Result<Intake<'a, 'c>> {
        self.end_sheet();
        match self.failure {
            Some(failure) if self.context.intake.report.layout.shape.is_empty() => Err(failure),
            _ => Ok(self.context.intake),
        }
    }

    fn end_sheet(&mut self) {
        self.report_passed_over();
        if self.table.is_none() && self.above.names_tags() && self.failure.is_none() {
            self.failure =
                Some(SheetError::Refused("the file names tags, but has no rows of times and values".to_owned()));
        }
        (self.table, self.ended) = (None, None);
        self.above.clear();
    }

    fn report_passed_over(&mut self) {
        const NO_TIME: &str = "no time was found for the values from this row on; they need a column or a row of dates \
                               and times, such as 2025-01-31 14:30";
        let intake = &mut self.context.intake;
        if std::mem::take(&mut self.attempts) > 0 {
            let row = self.above.rows.iter().map(|noted| &noted.row).find(|row| row.number == self.first_attempt);
            let (column, text) = row.and_then(|row| row.filled().next()).unwrap_or((0, Cell::Empty));
            let place = intake.place(self.first_attempt, column);
            self.failure.get_or_insert_with(|| intake.refusal(place, text, NO_TIME));
            intake.report.unreadable(place, text, NO_TIME);
        } else if self.table.is_none()
            && self.ended.is_some()
            && let Some(row) = self.above.orphan(self.above.rows.len())
        {
            self.context.left_out(row);
        } else if self.table.is_none()
            && self.ended.is_none()
            && self.above.orphan(self.above.rows.len()).is_some()
            && let Some(Some(name)) = intake.report.sheets.last()
        {
            intake.report.note(format!("worksheet `{name}` is left out: it names no known tag"));
        }
    }

    /// Starts a table if this is its first row of data.
    fn detect(&mut self, row: &Row) -> Result<Option<Table>> {
        let (above, context) = (&self.above, &mut self.context);
        let named = above::tags_in(row, context.intake.job.tags);
        let in_sight = above.names_tags() || !named.is_empty();
        if !(in_sight || above.is_long) || self.attempts >= MOST_ATTEMPTS {
            return Ok(None);
        }
        // The values in a tag's own row may look like hours or serials, so time across comes first.
        let mut table = Across::detect(above, row, &named, context).map(Box::new).map(Table::Across);
        if table.is_none() {
            table = Down::detect(above, row, context)?.map(Table::Down);
        }
        if table.is_none() {
            table = Long::detect(above, row, &named, context).map(Table::Long);
        }
        if table.is_none() && row.filled().any(|(_, cell)| cell.is_number()) {
            self.first_attempt = if self.attempts == 0 { row.number } else { self.first_attempt };
            self.attempts += 1;
        }
        Ok(table)
    }

    fn start(&mut self, mut table: Table) -> Result<Table> {
        let context = &mut self.context;
        let follows_table = self.ended.is_some();
        match (&mut table, self.ended.take()) {
            (Table::Across(new), Some(Table::Across(old))) => new.continue_from(*old),
            (Table::Down(new), Some(Table::Down(old))) => new.continue_from(old),
            (Table::Long(new), Some(Table::Long(old))) => new.continue_from(old),
            _ => {}
        }
        context.titles.commit(true);
        let (shape, body) = match &mut table {
            Table::Down(down) => (down.shape(), down.body),
            Table::Long(long) => ("long", long.body),
            Table::Across(across) => ("time-across", across.resolve(&self.above, context)?),
        };
        if context.intake.report.layout.shape.is_empty() {
            shape.clone_into(&mut context.intake.report.layout.shape);
        }
        if follows_table && let Some(row) = self.above.orphan(body) {
            context.left_out(row);
        }
        // Rows before the first good one still have to be accounted for.
        for noted in self.above.rows.iter().skip(body).filter(|noted| !above::is_numbering(&noted.row)) {
            table.read(&noted.row, context)?;
        }
        self.attempts = 0;
        self.above.clear();
        Ok(table)
    }
}

impl Rows for Scanner<'_, '_> {
    fn sheet(&mut self, name: Option<&str>, grid: Grid) -> Result<()> {
        self.end_sheet();
        let Context { intake, titles, .. } = &mut self.context;
        if intake.report.sheets.len() == MOST_SHEETS {
            return Err(SheetError::TooLarge(format!("the workbook is over the limit of {MOST_SHEETS} worksheets")));
        }
        intake.report.sheets.push(name.map(crate::summary::excerpt));
        intake.evidence.implies_point = matches!(grid, Grid::Separated(b',') | Grid::Json);
        *titles = Titles::new(name, intake.job.options.file_name.as_deref());
        self.context.grid = grid;
        Ok(())
    }

    fn row(&mut self, row: &Row) -> Result<()> {
        let is_only_words = || !row.filled().any(|(_, cell)| cell.is_number());
        if row.is_blank() || (self.table.is_none() && self.above.is_journal_entry(row) && is_only_words()) {
            return Ok(());
        }
        let mut verdict =
            self.table.as_mut().map_or(Ok(Verdict::Header), |table| table.read(row, &mut self.context))?;
        if verdict == Verdict::Header {
            self.ended = self.table.take().or(self.ended.take());
            if let Some(table) = self.detect(row)? {
                let table = self.start(table)?;
                verdict = self.table.insert(table).read(row, &mut self.context)?;
            }
        }
        if verdict == Verdict::Data {
            self.context.titles.commit(false);
            self.above.clear();
        } else if self.attempts < MOST_ATTEMPTS {
            let Context { intake, titles, .. } = &mut self.context;
            if row.filled().filter(|(_, cell)| cell.is_number()).nth(1).is_none() {
                titles.note(row, intake.place(row.number, 0));
                crate::time::note_zones(row, intake);
            }
            self.above.push(row, intake.job.tags);
        }
        Ok(())
    }

    fn uom(&mut self, name: &str, uom: &str) -> Result<()> {
        let Intake { job, evidence, .. } = &mut self.context.intake;
        let Some(named) = job.tags.find(name).filter(|named| named.uom.is_none()) else { return Ok(()) };
        let first = evidence.uoms.entry(named.tag).or_insert_with(|| uom.to_owned());
        if first == uom {
            return Ok(());
        }
        let [name, first, uom] = [name, first.as_str(), uom].map(crate::summary::excerpt);
        Err(SheetError::Refused(format!(
            "the file's maps of uoms give `{name}` both `{first}` and `{uom}`; put the uom beside each value"
        )))
    }
}

impl Table {
    #[inline]
    fn read(&mut self, row: &Row, context: &mut Context) -> Result<Verdict> {
        match self {
            Table::Down(table) => table.read(row, context),
            Table::Across(table) => table.read(row, context),
            Table::Long(table) => table.read(row, context),
        }
    }
}

/// The first of two cells that could be one number, such as 150,000.
fn split_number(row: &Row) -> Option<usize> {
    let digits = |text: &str| if text.bytes().all(|byte| byte.is_ascii_digit()) { text.len() } else { 0 };
    (1..row.len()).map(|next| next - 1).find(|&column| {
        row.cell(column).text().is_some_and(|text| (1..=3).contains(&digits(text.trim_start_matches('-'))))
            && row.cell(column + 1).text().and_then(|text| text.split('.').next()).map(digits) == Some(3)
    })
}

impl Context<'_, '_> {
    /// Whether the cells of a row of text are surely under their headers. If not, the row is reported.
    #[inline]
    fn aligned(&mut self, row: &Row, header_width: usize, needed: usize) -> bool {
        let Grid::Separated(separator) = self.grid else { return true };
        self.intake.evidence.rows += 1;
        if self.intake.conventions.split_thousands
            && row.len() <= header_width
            && let Some(column) = split_number(row)
        {
            let reason = "commas between thousands split the numbers of other rows, so this row's values may be under \
                          the wrong tags too; quote the numbers, or leave those commas out";
            self.intake.report.unreadable(self.intake.place(row.number, column), row.cell(column), reason);
            return false;
        }
        if row.len() == header_width {
            return true;
        }
        let (length, report) = (row.len(), &mut self.intake);
        let extra = (header_width..length).find(|&column| row.cell(column).is_number());
        report.evidence.split_rows += u64::from(extra.is_some() && separator == b',' && split_number(row).is_some());
        let column = extra.unwrap_or(length - 1);
        let (place, cell) = (report.place(row.number, column), row.cell(column));
        let counted = format!("the row has {length} cells and the header {header_width}");
        if extra.is_some() || length < header_width && separator == b' ' {
            report.report.unreadable(place, cell, format_args!("{counted}, so its values may be under the wrong tags"));
            return false;
        }
        if length < header_width && length <= needed && row.unterminated {
            report.report.unreadable(place, cell, format_args!("{counted}; the file may be cut short"));
            return false;
        }
        if length < needed {
            report.report.problem(place, cell, format_args!("{counted}; the last ones are taken as empty"));
        }
        true
    }

    fn left_out(&mut self, row: &Row) {
        let reason = "the header above this row names no known tag, so the table is left out";
        self.intake.report.unreadable(self.intake.place(row.number, 0), "", reason);
    }

    /// Reports a row whose values have no time, unless it only sums up the others.
    fn untimed(&mut self, row: &Row, when: &mut When, found: Found) {
        let first = when.cells.first().map_or(0, |(column, _)| *column);
        let labels = row.filled().take_while(|(column, cell)| *column <= first || !cell.is_number());
        if labels.take(4).filter_map(|(_, cell)| cell.text()).chain(row.cell(first).text()).any(words::is_summary) {
            return;
        }
        let column = if let Found::Unreadable(column) = found { column } else { first };
        let cell = row.cell(column);
        when.stumble(column, cell);
        let reason = if cell.is_empty() { "the row has values but no time" } else { "is not a date or a time" };
        self.intake.report.unreadable(self.intake.place(row.number, column), cell, reason);
    }
}

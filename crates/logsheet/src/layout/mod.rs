//! Finds the tables in a stream of rows, and reads them.
//!
//! Rows that no table takes pile up `above`. A table is recognised at its first row of data, from that row and the
//! pile. It then takes rows until another header ends it, so a sheet may hold any number of tables.
//! `docs/reading-order.md` gives the order in which layouts are tried.

mod above;
mod across;
mod alignment;
mod aside;
mod blocks;
mod down;
mod header;
mod long;
mod long_columns;
mod no_table;
mod roles;
mod stated;
mod time_columns;
mod time_rows;
mod uom_columns;
mod worksheet;

pub(crate) use header::column_names;

use crate::error::{Result, SheetError};
use crate::intake::Intake;
use crate::row::{Grid, Row, Rows};
use crate::settings::{Role, Shape};
use crate::summary::excerpt;
use crate::tags::is_reading;
use crate::time::{Found, Titles, When};
use crate::words;
use above::Above;
use across::Across;
use aside::Aside;
use down::Down;
use long::Long;
use stated::RowFilter;
use worksheet::Worksheet;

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
    worksheet: Worksheet,
    above: Above,
    aside: Aside,
    filter: RowFilter,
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
            worksheet: Worksheet::default(),
            above: Above::default(),
            aside: Aside::default(),
            filter: RowFilter::default(),
            table: None,
            ended: None,
            attempts: 0,
            first_attempt: 0,
            failure: None,
        }
    }

    pub(crate) fn finish(mut self) -> Result<Intake<'a, 'c>> {
        self.end_sheet();
        worksheet::check_names(&self.context.intake)?;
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
        self.end_table();
        self.worksheet.finish(&mut self.context.intake);
        (self.ended, self.aside) = (None, Aside::default());
        self.above.clear();
    }

    fn end_table(&mut self) {
        if let Some(Table::Down(down)) = &mut self.table {
            down.finish(&mut self.context.intake);
        }
        self.ended = self.table.take().or(self.ended.take());
    }

    fn report_passed_over(&mut self) {
        let intake = &mut self.context.intake;
        if std::mem::take(&mut self.attempts) > 0 {
            let refusal = no_table::explain(&self.above, self.first_attempt, intake);
            self.failure.get_or_insert(refusal);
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
        let settings = &context.intake.job.options.settings;
        let mut table = None;
        if settings.allows(Shape::Across) {
            table = Across::detect(above, row, &named, context).map(Box::new).map(Table::Across);
        }
        if table.is_none() && settings.allows(Shape::Down) {
            table = Down::detect(above, row, context)?.map(Table::Down);
        }
        if table.is_none() && settings.allows(Shape::Long) {
            table = Long::detect(above, row, &named, context)?.map(Table::Long);
        }
        if table.is_none() && row.filled().any(|(_, cell)| is_reading(cell)) {
            self.first_attempt = if self.attempts == 0 { row.number } else { self.first_attempt };
            self.attempts += 1;
        }
        Ok(table)
    }

    fn start(&mut self, mut table: Table, first: &Row) -> Result<Table> {
        let context = &mut self.context;
        let follows_table = self.ended.is_some();
        let continues = match (&mut table, self.ended.take()) {
            (Table::Across(new), Some(Table::Across(old))) => new.continue_from(*old),
            (Table::Down(new), Some(Table::Down(old))) => new.continue_from(old),
            (Table::Long(new), Some(Table::Long(old))) => new.continue_from(old),
            _ => false,
        };
        let (intake, width) =
            (&mut context.intake, self.above.rows.iter().map(|noted| noted.row.len()).fold(first.len(), usize::max));
        let settings = &intake.job.options.settings;
        if !continues {
            let start = intake.place(first.number, 0);
            intake.evidence.account.tables.begin(start, self.worksheet.is_named_summary());
            intake.in_summary = intake.conventions.findings.summaries.contains(&start);
        }
        let is_first = intake.report.layout.shape.is_empty();
        for name in stated::unmatched(&self.above, width, settings).into_iter().filter(|_| is_first) {
            intake.report.note(format!("the layout names the column `{}`, which the table lacks", excerpt(name)));
        }
        self.filter = RowFilter::new(&self.above, width, settings)?;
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
            table.read(&noted.row, &mut self.filter, context)?;
        }
        (self.attempts, self.aside) = (0, Aside::default());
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
        intake.report.sheets.push(name.map(excerpt));
        self.worksheet = Worksheet::new(name, &intake.job.options.settings);
        intake.evidence.implies_point = matches!(grid, Grid::Separated(b',') | Grid::Json);
        *titles = Titles::new(name, intake.job.options.file_name.as_deref());
        // The layout may name the columns of a table that has no header.
        let mut none = Row::default();
        none.start(0);
        if intake.job.options.settings.columns.iter().any(|(name, role)| role.tag().and(name.indices()).is_some()) {
            self.above.push(&none, intake.job);
        }
        self.context.grid = grid;
        Ok(())
    }

    fn hidden(&mut self) {
        self.worksheet.hide();
    }

    fn row(&mut self, row: &Row) -> Result<()> {
        let intake = &mut self.context.intake;
        let role = intake.job.options.settings.role_of_row(row.number).filter(|_| !row.keyed);
        if role == Some(&Role::Ignore) {
            return Ok(());
        }
        if !self.worksheet.is_read() {
            self.worksheet.pass_over(row, &mut self.aside, intake);
            return Ok(());
        }
        let is_only_words = || !row.filled().any(|(_, cell)| cell.is_number());
        if row.is_blank() || (self.table.is_none() && self.above.is_journal_entry(row) && is_only_words()) {
            return Ok(());
        }
        let mut verdict = match &mut self.table {
            Some(table) => table.read(row, &mut self.filter, &mut self.context)?,
            None => Verdict::Header,
        };
        if verdict == Verdict::Header {
            self.end_table();
            if let Some(table) = if role.is_none() { self.detect(row)? } else { None } {
                let table = self.start(table, row)?;
                verdict = self.table.insert(table).read(row, &mut self.filter, &mut self.context)?;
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
            self.aside.add(row, true, intake);
            self.above.push(row, intake.job);
        }
        Ok(())
    }

    fn uom(&mut self, name: &str, uom: &str) -> Result<()> {
        let intake = &mut self.context.intake;
        if let Some(named) = intake.job.tags.find(name).filter(|named| named.uom.is_none()) {
            let place = intake.place(1, 0);
            intake.evidence.account.legend.add(named.tag, uom, place);
        }
        Ok(())
    }
}

impl Table {
    #[inline]
    fn read(&mut self, row: &Row, filter: &mut RowFilter, context: &mut Context) -> Result<Verdict> {
        match self {
            _ if !filter.admits(row) => Ok(Verdict::Data),
            Table::Down(table) => table.read(row, context),
            Table::Across(table) => table.read(row, context),
            Table::Long(table) => table.read(row, context),
        }
    }
}

impl Context<'_, '_> {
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

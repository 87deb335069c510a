//! A table that a page shows, as a file. The page sends its own headings and numbers, so the two cannot differ.

use axum::extract::State;
use axum::response::Response;
use chrono::{DateTime, FixedOffset, NaiveDate};
use kalor_logsheet::{Cell, Format, Table};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{Workbook, heading, table};
use crate::api::extract::{Body, Shared};
use crate::api::problem::Problem;

const MOST_COLUMNS: usize = 1000;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::api) struct ShownTable {
    format: TableFormat,
    headings: Vec<String>,
    /// Each has a cell for every heading.
    rows: Vec<Vec<Option<ShownCell>>>,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum TableFormat {
    Csv,
    Xlsx,
}

#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
enum ShownCell {
    Number(f64),
    Text(String),
    Time { time: DateTime<FixedOffset> },
    Date { date: NaiveDate },
}

/// Writes the table in the body as a file, with its times in the site's zone. Nothing is stored.
#[utoipa::path(
    post, path = "/tables", tag = "kpis", request_body = ShownTable,
    responses((status = OK, description = "The file", content(
        (String = "text/csv"), (Workbook = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ))),
)]
pub(in crate::api) async fn write_table(
    State(app): Shared,
    Body(shown): Body<ShownTable>,
) -> Result<Response, Problem> {
    let format = match shown.format {
        TableFormat::Csv => Format::Csv,
        TableFormat::Xlsx => Format::Xlsx,
    };
    let width = shown.headings.len();
    if !(1..=MOST_COLUMNS).contains(&width) {
        return Err(Problem::unprocessable(format!("a table has from 1 to {MOST_COLUMNS} `headings`, not {width}")));
    }
    if let Some(index) = shown.rows.iter().position(|row| row.len() != width) {
        return Err(Problem::unprocessable(format!("row {} does not have one cell for each heading", index + 1)));
    }
    let (zone, scratch) = (app.plant().site.zone, app.scratch.clone());
    table(&app, format, "table", move |outlet| {
        let header: Vec<_> = shown.headings.iter().map(|title| heading(title, "")).collect();
        let failed = |error| outlet.explain(error);
        let mut table = Table::with_scratch(format, &header, zone, outlet, Some(&scratch)).map_err(failed)?;
        for mut row in shown.rows {
            // A spreadsheet does not take RFC 3339 for a time.
            for cell in row.iter_mut().flatten().filter(|_| format == Format::Csv) {
                if let ShownCell::Time { time } = cell {
                    *cell = ShownCell::Text(zone.local(time.timestamp_millis()).format("%F %T").to_string());
                }
            }
            let cells: Vec<_> = row.iter().map(|cell| cell.as_ref().map_or(Cell::Empty, ShownCell::cell)).collect();
            table.row(&cells).map_err(failed)?;
        }
        table.finish().map_err(failed)
    })
    .await
}

impl ShownCell {
    fn cell(&self) -> Cell<'_> {
        match self {
            // A whole number is written without a decimal point.
            ShownCell::Number(number) if f64::from(*number as u32) == *number => Cell::Count(*number as u32),
            ShownCell::Number(number) => Cell::Number(*number),
            ShownCell::Text(text) => Cell::Text(text),
            ShownCell::Time { time } => Cell::Time(time.timestamp_millis()),
            ShownCell::Date { date } => Cell::Date(*date),
        }
    }
}

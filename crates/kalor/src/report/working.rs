//! A worksheet, and the answer to a what-if.

use std::io::{self, Write};

use kalor_logsheet::{Cell, Format, Table};
use kalor_plant::{Kpi, WhatIf, Worksheet, Zone};

use super::points::header;
use super::{aligned, figure, wrapped};

pub(crate) fn worksheet(worksheet: &Worksheet, zone: Zone) -> String {
    let mut text = format!("{} at {}\n", worksheet.asset, zone.rfc3339(worksheet.time.timestamp_millis()));
    if !worksheet.flags.is_empty() {
        text += &wrapped("Flags:", &worksheet.flags.join(", "));
    }
    for group in worksheet.steps.chunk_by(|a, b| a.group == b.group) {
        let rows = group.iter().map(|step| {
            let note = step.note.as_ref().map(|note| format!("  [{note}]")).unwrap_or_default();
            vec![step.name.to_string(), figure(step.value), step.uom.to_string(), format!("{}{note}", step.formula)]
        });
        text += &format!("\n{}\n{}", group[0].group, aligned(&rows.collect::<Vec<_>>(), |column| column == 1));
    }
    if !worksheet.uncertainty.is_empty() {
        let rows = worksheet.uncertainty.iter().map(|error| {
            let (value, plus_minus) = (figure(error.value), format!("± {}", figure(error.plus_minus)));
            vec![
                error.kpi.to_string(),
                value,
                plus_minus,
                error.uom.to_string(),
                format!("most of it from {}", error.largest),
            ]
        });
        text += &format!("\nUncertainty\n{}", aligned(&rows.collect::<Vec<_>>(), |column| column == 1));
    }
    text
}

pub(crate) fn worksheet_csv(worksheets: &[Worksheet], zone: Zone, out: impl Write + Send) -> io::Result<()> {
    let names = ["asset", "time", "group", "name", "value", "uom", "formula", "note"];
    let mut table = Table::new(Format::Csv, &header(names.map(|name| (name, ""))), zone, out)?;
    for worksheet in worksheets {
        for step in &worksheet.steps {
            table.row(&[
                Cell::Text(&worksheet.asset),
                Cell::Time(worksheet.time.timestamp_millis()),
                Cell::Text(&step.group),
                Cell::Text(&step.name),
                Cell::Number(step.value),
                Cell::Text(&step.uom),
                Cell::Text(&step.formula),
                step.note.as_deref().map_or(Cell::Empty, Cell::Text),
            ])?;
        }
    }
    table.finish()
}

pub(crate) fn what_if(answer: &WhatIf, zone: Zone) -> String {
    let mut names: Vec<&String> = answer.after.keys().collect();
    names.sort_by_key(|name| Kpi::parse(name));
    let mut rows = vec![["", "", "before", "after", "change"].map(str::to_owned).to_vec()];
    for name in names {
        let [before, after] =
            [&answer.before, &answer.after].map(|values| values.get(name).copied().flatten().unwrap_or(f64::NAN));
        let change = match after - before {
            change if change.is_nan() || figure(before) == figure(after) => String::new(),
            change => format!("{}{}", if change > 0.0 { "+" } else { "" }, figure(change)),
        };
        if before.is_finite() || after.is_finite() {
            rows.push(vec![
                name.clone(),
                answer.uom.get(name).cloned().unwrap_or_default(),
                figure(before),
                figure(after),
                change,
            ]);
        }
    }
    let notes: String = answer.notes.iter().map(|note| wrapped("Note:", note)).collect();
    let time = zone.rfc3339(answer.time.timestamp_millis());
    format!("{} at {time}\n{}{notes}", answer.asset, aligned(&rows, |column| column >= 2))
}

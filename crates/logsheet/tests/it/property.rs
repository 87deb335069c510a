//! Random readings, written in a random combination of forms, come back the same.

use kalor_logsheet::read_all;
use kalor_plant::{DateOrder, Millis, Plant, Readings};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

/// The tag's index, its name, its uom, another uom, and how many of that make one of the tag's.
const TAGS: [(usize, &str, &str, &str, f64); 4] = [
    (0, "LOAD", "MW", "kW", 1000.0),
    (1, "STEAM TEMP", "°C", "deg C", 1.0),
    (3, "GAS FLOW", "kg/h", "kg/hr", 1.0),
    (5, "O2", "%", "ppm", 10_000.0),
];

/// A pattern, and the order that it needs.
const TIMES: [(&str, Option<DateOrder>); 9] = [
    ("%Y-%m-%d %H:%M", None),
    ("%Y-%m-%dT%H:%M:%S%:z", None),
    ("%d/%m/%Y %H:%M:%S", Some(DateOrder::DayFirst)),
    ("%d.%m.%y %H.%M", Some(DateOrder::DayFirst)),
    ("%-m/%-d/%Y %-I:%M %p", Some(DateOrder::MonthFirst)),
    ("%d-%b-%y %H:%M:%S", None),
    ("%B %-d, %Y %H:%M", None),
    ("%s", None),
    ("%s000", None),
];

#[derive(Debug, Clone)]
struct Form {
    layout: usize,
    container: usize,
    separator: char,
    line_end: &'static str,
    time: usize,
    /// The decimal mark, and the thousands separator.
    marks: (&'static str, &'static str),
    /// None, in brackets, or in a row or column of their own.
    uoms: usize,
    flags: [bool; 8],
    batch: usize,
}

/// Minutes since the row before, and for each tag nothing, a bad value or hundredths of its uom.
type Rows = Vec<(i64, [Option<Option<u32>>; 4])>;

fn forms() -> impl Strategy<Value = Form> {
    use proptest::sample::select;
    let marks = select(&[(".", ""), (".", ","), (",", ""), (",", "."), (",", "\u{a0}")][..]);
    let text = (select(&[',', ';', '\t', '|'][..]), select(&["\n", "\r\n", "\r"][..]));
    (0..5usize, 0..7usize, text, 0..TIMES.len(), marks, 0..3usize, any::<[bool; 8]>(), 1..60usize).prop_map(
        |(layout, container, (separator, line_end), time, marks, uoms, flags, batch)| Form {
            layout,
            container,
            separator,
            line_end,
            time,
            marks,
            uoms,
            flags,
            batch,
        },
    )
}

fn number(value: f64, (decimal, thousands): (&str, &str)) -> String {
    let text = format!("{value:.2}");
    let (whole, fraction) = text.split_once('.').unwrap();
    let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{}{decimal}{fraction}", groups.join(thousands))
}

/// The table of a form, and the readings that it holds.
fn table(plant: &Plant, start: Millis, rows: &Rows, form: &Form) -> (Vec<Vec<String>>, Readings) {
    let [other_uoms, lower_case, titled, numbered, summed, falling, paged, _] = form.flags;
    let other_uoms = other_uoms && form.uoms > 0;
    let uoms = TAGS.map(|(_, _, own, other, _)| if other_uoms { other } else { own }.to_owned());
    let names: Vec<String> = (0..4)
        .map(|tag| if lower_case { TAGS[tag].1.to_lowercase().replace(' ', "  ") } else { TAGS[tag].1.to_owned() } + &if form.uoms == 1 { format!(" [{}]", uoms[tag]) } else { String::new() })
        .collect();
    let (mut readings, mut time, mut body) = (Readings::new(plant.units[0].tags.len()), start, Vec::new());
    for (index, (gap, values)) in rows.iter().enumerate() {
        time += gap * 60_000;
        // Only the order of rows can tell the two passes of a repeated hour apart; that has its own test.
        if plant.site.zone.resolve(plant.site.zone.local(time)).single().is_none() {
            continue;
        }
        let cells = (0..4).map(|tag| {
            let value = values[tag].or((body.is_empty() && tag == 0).then_some(Some(1)))?;
            let value = value.map(|hundredths| f64::from(hundredths % [50_000, 60_000, 90_000_000, 2100][tag]) / 100.0);
            readings.tags[TAGS[tag].0].push(time, value.unwrap_or(f64::NAN));
            let scale = if other_uoms { TAGS[tag].4 } else { 1.0 };
            Some(value.map_or(["Bad Input", "#N/A", "-", "6e30"][index % 4].to_owned(), |value| {
                number(value * scale, form.marks)
            }))
        });
        let cells: Vec<String> = cells.map(Option::unwrap_or_default).collect();
        body.push((
            kalor_plant::to_utc(time)
                .with_timezone(&plant.site.zone.offset(time))
                .format(TIMES[form.time].0)
                .to_string(),
            cells,
        ));
    }
    if falling {
        body.reverse();
    }
    let line = |cells: &[&str]| cells.iter().map(|cell| (*cell).to_owned()).collect::<Vec<_>>();
    let uom = |tag: usize| if form.uoms == 2 { uoms[tag].as_str() } else { "" };
    let with = |lead: &[&str], rest: &[String]| [line(lead), rest.to_vec()].concat();
    let (head, data): (Vec<Vec<String>>, Vec<Vec<String>>) = match form.layout {
        1 if let Some(parts) = body
            .iter()
            .map(|(time, _)| time.split_once(' ').filter(|(date, _)| date.len() > 7 && date.contains(['-', '/', '.'])))
            .collect::<Option<Vec<_>>>() =>
        {
            (
                vec![with(&["Tanggal", "Jam"], &names), line(&["", "", uom(0), uom(1), uom(2), uom(3)])],
                parts.iter().zip(&body).map(|((date, clock), (_, cells))| with(&[date, clock], cells)).collect(),
            )
        }
        0 | 1 => (
            vec![with(&["Time"], &names), line(&["", uom(0), uom(1), uom(2), uom(3)])],
            body.iter().map(|(time, cells)| with(&[time], cells)).collect(),
        ),
        2 => (
            vec![with(&["Description", "Units"], &body.iter().map(|(time, _)| time.clone()).collect::<Vec<_>>())],
            (0..4)
                .map(|tag| {
                    with(
                        &[&names[tag], uom(tag)],
                        &body.iter().map(|(_, cells)| cells[tag].clone()).collect::<Vec<_>>(),
                    )
                })
                .collect(),
        ),
        3 => (
            vec![line(&["Value", "TagName", "Timestamp", "UOM"])],
            body.iter()
                .flat_map(|(time, cells)| (0..4).map(|tag| line(&[&cells[tag], &names[tag], time, uom(tag)])))
                .collect(),
        ),
        _ => (
            vec![
                (0..4).flat_map(|tag| line(&["Date", &names[tag], ""])).collect(),
                (0..4).flat_map(|tag| line(&["", uom(tag), ""])).collect(),
            ],
            body.iter()
                .map(|(time, cells)| {
                    cells.iter().flat_map(|cell| line(&[if cell.is_empty() { "" } else { time }, cell, ""])).collect()
                })
                .collect(),
        ),
    };
    let lead = |text: &str, row: &[String]| if numbered { with(&[text], row) } else { row.to_vec() };
    let head: Vec<_> = head.iter().zip(["No", ""]).map(|(row, text)| lead(text, row)).collect();
    let mut table = if titled {
        vec![line(&["LOG SHEET UNIT 3"]), line(&["Printed", "2026-01-20 08:00"]), Vec::new()]
    } else {
        Vec::new()
    };
    for (index, row) in data.iter().enumerate() {
        if index == 0 || paged && index % 3 == 0 {
            table.extend(head.clone());
        }
        table.push(lead(&(index + 1).to_string(), row));
    }
    if summed && form.layout == 0 {
        table.push(lead("", &line(&["Rata-rata", "10", "20", "30", "5"])));
    }
    (table, readings)
}

fn file(table: &[Vec<String>], form: &Form) -> Vec<u8> {
    let quote = |cell: &String| {
        if form.flags[7] || cell.contains(form.separator) { format!("\"{cell}\"") } else { cell.clone() }
    };
    let text: String = table
        .iter()
        .map(|row| row.iter().map(quote).collect::<Vec<_>>().join(&form.separator.to_string()) + form.line_end)
        .collect();
    match form.container {
        0 => text.into_bytes(),
        1 => format!("\u{feff}{text}").into_bytes(),
        2 => utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        3 => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        4 => gzip(text.as_bytes()),
        5 => serde_json::to_vec(table).unwrap(),
        _ => workbook(&[("Log", &table.iter().map(|row| row.join("|")).collect::<Vec<_>>().join("\n"))]),
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, max_shrink_iters: 300, ..Config::default() })]

    #[test]
    fn readings_come_back_the_same(
        minute in 0..2_000_000i64,
        rows in proptest::collection::vec((1..3000i64, proptest::array::uniform4(proptest::option::weighted(0.9, proptest::option::weighted(0.9, any::<u32>())))), 2..12),
        form in forms(),
    ) {
        let (mut plant, mut options) = (plant(), options());
        (plant.site.date_order, options.limits.batch_readings) = (TIMES[form.time].1, form.batch);
        options.describe = true;
        let (table, expected) = table(&plant, 1_600_000_020_000 + minute * 60_000, &rows, &form);
        let shown = table.iter().map(|row| row.join("|")).collect::<Vec<_>>().join("\n");
        let outcome = read_all(&file(&table, &form), &plant.site, &plant.units[0], &options);
        let (readings, summary) = outcome.map_err(|error| TestCaseError::fail(format!("{error}\n{shown}")))?;
        prop_assert_eq!(spell(&readings), spell(&expected), "{}", shown);
        prop_assert_eq!(summary.problem_count, summary.bad, "{:?}\n{}", summary.problems, shown);
        // The layout that detection proposes reads the file in the same way once it is stated.
        for setting in &summary.layout.settings {
            options.settings.set(&setting.key, &setting.value).map_err(TestCaseError::fail)?;
        }
        let stated = read_all(&file(&table, &form), &plant.site, &plant.units[0], &options);
        let stated = stated.map(|(readings, _)| spell(&readings)).map_err(|error| error.to_string());
        prop_assert_eq!(stated, Ok(spell(&expected)), "{:?}\n{}", summary.layout.settings, shown);
        prop_assert!(summary.ignored_tags.is_empty(), "{:?}\n{}", summary.ignored_tags, shown);
    }
}

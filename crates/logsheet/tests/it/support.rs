//! A small plant, and readings as text that a test can spell out.

use std::io::Write;

use kalor_logsheet::{Options, SheetError, Summary, read_all};
use kalor_plant::{DateOrder, Plant, Readings};

/// 2027-01-15.
pub(crate) const NOW: i64 = 1_800_000_000_000;

/// What most sheets here hold.
pub(crate) const USUAL: &str = "LOAD 2025-02-01T20:00=100.5 21:00=150; STEAM TEMP 2025-02-01T20:00=535 21:00=540.25";
pub(crate) const PLAIN: &str = "Time,LOAD,STEAM TEMP\n2025-02-01 20:00,100.5,535\n2025-02-01 21:00,150,540.25\n";

pub(crate) fn plant() -> Plant {
    Plant::parse(include_str!("../files/plant.toml")).unwrap()
}

pub(crate) fn options() -> Options {
    Options::new(NOW)
}

/// Site times, with the date where it changes, and `+2` in summer.
pub(crate) fn spell(readings: &Readings) -> String {
    let plant = plant();
    let tags = plant.units[0].tags.iter().zip(&readings.tags).filter(|(_, series)| !series.is_empty());
    let spelt = tags.map(|(tag, series)| {
        let (mut text, mut day) = (tag.name.clone(), String::new());
        for (time, value) in series.iter() {
            let time = plant.site.zone.rfc3339(time).replace(":00+", "+").replace("+01:00", "").replace("+02:00", "+2");
            let shown = if time[..11] == day { &time[11..] } else { &time };
            text += &format!(" {shown}={}", (value * 1e6).round() / 1e6);
            day = time[..11].to_owned();
        }
        text
    });
    spelt.collect::<Vec<_>>().join("; ")
}

pub(crate) fn read_with(order: Option<DateOrder>, file: impl AsRef<[u8]>) -> Result<(String, Summary), SheetError> {
    let mut plant = plant();
    plant.site.date_order = order;
    read_all(file.as_ref(), &plant.site, &plant.units[0], &options()).map(|(all, summary)| (spell(&all), summary))
}

#[track_caller]
pub(crate) fn read(file: impl AsRef<[u8]>) -> (String, Summary) {
    read_with(None, &file).unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(file.as_ref())))
}

/// Asserts that each file gives these readings and no problem, and tells of all that do not.
#[track_caller]
pub(crate) fn all_give(expected: &str, files: &[impl AsRef<[u8]>]) {
    let wrong = files.iter().filter_map(|file| {
        let got = match read_with(None, file) {
            Ok((readings, summary)) if readings == expected && summary.problem_count == summary.bad => return None,
            Ok((readings, summary)) => format!("{readings}\n{:?}", summary.problems),
            Err(error) => error.to_string(),
        };
        Some(format!("{}\n=> {got}\n\n", String::from_utf8_lossy(file.as_ref()).chars().take(500).collect::<String>()))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "expected {expected}\n\n{wrong}");
}

#[track_caller]
pub(crate) fn refused(file: impl AsRef<[u8]>, words: &str) {
    match read_with(None, file) {
        Ok((readings, _)) => panic!("read as {readings}"),
        Err(error) => assert!(error.to_string().contains(words), "{error}"),
    }
}

/// Asserts that there is one problem, and that it is told with these words.
#[track_caller]
pub(crate) fn one_problem(summary: &Summary, words: &str) {
    assert!(matches!(&summary.problems[..], [only] if only.to_string().contains(words)), "{:?}", summary.problems);
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// A workbook of named worksheets, each given as lines of cells parted by `|`. What parses as a number is typed as one.
pub(crate) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let date = rust_xlsxwriter::Format::new().set_num_format("dd/mm/yyyy hh:mm");
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(text.lines()) {
            for (column, cell) in (0..).zip(line.split('|')) {
                match (cell.strip_prefix('@'), cell.parse::<f64>()) {
                    (Some(serial), _) => sheet.write_with_format(row, column, serial.parse::<f64>().unwrap(), &date),
                    (None, Ok(number)) => sheet.write(row, column, number),
                    (None, Err(_)) => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    book.save_to_buffer().unwrap()
}

/// Reads with a layout, each setting as `key=value`, and has the layout described.
pub(crate) fn read_stating(
    settings: &[impl AsRef<str>],
    file: impl AsRef<[u8]>,
) -> Result<(String, Summary), SheetError> {
    let (plant, mut options) = (plant(), options());
    options.describe = true;
    for (key, value) in settings.iter().map(|setting| setting.as_ref().split_once('=').unwrap()) {
        options.settings.set(key, value).unwrap();
    }
    read_all(file.as_ref(), &plant.site, &plant.units[0], &options).map(|(all, summary)| (spell(&all), summary))
}

#[track_caller]
pub(crate) fn gives_when_told(expected: &str, settings: &[&str], file: impl AsRef<[u8]>) {
    assert_eq!(read_stating(settings, file).unwrap().0, expected);
}

/// Asserts that a file is refused with these words, and that a choice which the refusal offers gives these readings.
#[track_caller]
pub(crate) fn asks_for(choice: &str, words: &str, expected: &str, file: impl AsRef<[u8]>) {
    let outcome = read_with(None, &file);
    let Err(SheetError::Unsettled { doubt, choices }) = outcome else { panic!("{outcome:?}") };
    assert!(doubt.contains(words), "{doubt}");
    assert!(choices.iter().any(|offered| format!("{}={}", offered.key, offered.value) == choice), "{choices:?}");
    gives_when_told(expected, &[choice], file);
}

//! The settings of a layout that bear on times and numbers.

use kalor_logsheet::{Settings, SheetError, Summary, read_all};

use crate::support::*;
use crate::times::sheet;

fn stated(settings: &[(&str, &str)], file: impl AsRef<[u8]>) -> Result<(String, Summary), SheetError> {
    let (plant, mut options) = (plant(), options());
    options.describe = true;
    settings.iter().for_each(|(key, value)| options.settings.set(key, value).unwrap());
    read_all(file.as_ref(), &plant.site, &plant.units[0], &options).map(|(all, summary)| (spell(&all), summary))
}

/// The readings by the first choice of the file's refusal.
fn by_first_choice(file: impl AsRef<[u8]>) -> String {
    let outcome = stated(&[], &file);
    let Err(SheetError::Unsettled { choices, .. }) = outcome else { panic!("{outcome:?}") };
    stated(&[(&choices[0].key, &choices[0].value)], file).unwrap().0
}

#[test]
fn a_stated_format_is_followed() {
    for (format, header, time) in [
        ("%y/%m/%d %H:%M", "Time", "25/02/13 20:00"),
        ("%y/%m/%d %H:%M", "Date;Time", "25/02/13;20:00"),
        ("%y%m%d", "Date;Time", "250213;20:00"),
        ("%Y day %j, %H h", "Time", "2025 day 044, 20 h"),
        ("unix-ms", "Time", "1739473200000"),
        ("excel-1904", "Time", "44239.8333333333"),
        ("labview", "Time", "3822318000"),
    ] {
        let (readings, _) = stated(&[("time_format", format)], sheet(header, &[time])).unwrap();
        assert_eq!(readings, "LOAD 2025-02-13T20:00=1", "{format}");
    }
    for format in ["unix", "%Q", "%d/%m", "%F %I:%M", "%F %T %Z"] {
        assert!(Settings::default().set("time_format", format).is_err(), "{format}");
    }
}

#[test]
fn elapsed_times_count_from_the_start() {
    let (file, format) = (sheet("Time", &["0", "3600"]), ("time_format", "elapsed-s"));
    let (readings, _) = stated(&[format, ("start", "2025-03-30 01:30")], &file).unwrap();
    assert_eq!(readings, "LOAD 2025-03-30T01:30=1 03:30+2=2");
    assert!(stated(&[format], &file).unwrap_err().to_string().contains("start \""));
}

#[test]
fn a_refusal_s_choice_settles_it() {
    assert_eq!(by_first_choice(sheet("Time", &["20:00"])), "LOAD 2025-01-31T20:00=1");
    let short = sheet("Time", &["15/02/01 20:00", "15/02/11 18:00"]);
    assert_eq!(by_first_choice(short), "LOAD 2015-02-01T20:00=1 2015-02-11T18:00=2");
    assert_eq!(by_first_choice(sheet("Time", &["15/02/01 20:00"])), "LOAD 2015-02-01T20:00=1");
    assert_eq!(by_first_choice(sheet("Time (IST)", &["2025-02-13 20:00"])), "LOAD 2025-02-13T20:00=1");
    assert_eq!(by_first_choice("Time;GAS FLOW\n2025-02-13 20:00;1.500\n"), "GAS FLOW 2025-02-13T20:00=1.5");
    let falling = sheet("Time", &["2025-02-13 12:00", "2025-02-13 01:00"]);
    assert_eq!(by_first_choice(falling), "LOAD 2025-02-13T01:00=2 12:00=1");
}

#[test]
fn a_twelve_hour_clock_is_refused_in_any_shape() {
    let choice = "clock \"24-hour\"";
    refused("Time;Tag;Value\n2025-02-13 12:00;LOAD;1\n2025-02-13 12:00;O2;1\n2025-02-13 1:00;LOAD;2\n", choice);
    refused(sheet("Time", &["2025-02-13 8:00", "2025-02-13 4:00", "2025-02-14 8:00", "2025-02-14 4:00"]), choice);
    let sorted: String =
        (13..=16).flat_map(|day| [4, 8, 12].map(|hour| format!("2025-02-{day} {hour}:00;1\n"))).collect();
    refused(format!("Time;LOAD\n{sorted}"), choice);
    refused("Tag;2025-02-13 12:00;2025-02-13 1:00\nLOAD;1;2\n", choice);
    refused(sheet("Time", &["2025-02-13 2:00", "2025-02-13 1:00", "2025-02-13 12:00"]), choice);
}

#[test]
fn a_time_cell_with_another_day_is_refused_unless_it_holds_hours() {
    let file = |header: &str| workbook(&[("Log", &format!("Date|{header}|LOAD\n@45701|@45000.75|1"))]);
    refused(file("Time"), "column \"2=hour\"");
    all_give("LOAD 2025-02-13T18:00=1", &[file("Hour")]);
}

#[test]
fn the_described_settings_give_the_same_readings() {
    let file = "Time zone: Asia/Jakarta\nTime;LOAD\n02/13/2025 20:00;1,5\n";
    let (readings, summary) = stated(&[], file).unwrap();
    let settings: Vec<_> = summary.layout.settings.iter().map(|s| (s.key.as_str(), s.value.as_str())).collect();
    for setting in [("timezone", "Asia/Jakarta"), ("date_order", "month-first"), ("decimal", "comma")] {
        assert!(settings.contains(&setting), "{settings:?}");
    }
    assert_eq!(readings, "LOAD 2025-02-13T14:00=1.5");
    assert_eq!(stated(&settings, file).unwrap().0, readings);
    assert_eq!(stated(&[("timezone", "UTC")], file).unwrap().0, "LOAD 2025-02-13T21:00=1.5");
}

//! Dates, hours, zones and their traps.

use kalor_logsheet::read_all;
use kalor_plant::DateOrder::{DayFirst, MonthFirst};

use crate::support::*;

/// A sheet whose load counts its rows.
pub(crate) fn sheet(header: &str, times: &[&str]) -> String {
    let rows: String = (1..).zip(times).map(|(load, time)| format!("{time};{load}\n")).collect();
    format!("{header};LOAD\n{rows}")
}

#[test]
fn every_way_to_write_a_time() {
    let times = [
        "2025-02-13T20:00",
        "2025-02-13 20:00:00.000",
        "2025-02-13T19:00:00Z",
        "2025-02-14T02:00:00+0700",
        "2025-02-13 14:00:00-05",
        "2025-02-14 02:00 WIB",
        "2025-02-13 19:00 UTC",
        "2025/02/13 20:00",
        "2025.2.13 20:00",
        "13/02/2025 20:00",
        "2/13/2025 8:00 PM",
        "02-13-25 08:00:00 p.m.",
        "13.02.25 20.00",
        "13-Feb-25 20:00:00",
        "13FEB2025:20:00:00",
        "13 Februari 2025 pukul 20.00",
        "Kamis, 13 Pebruari 2025 20.00",
        "Feb 13, 2025 8 PM",
        "Thu, 13 Feb 2025 19:00:00 GMT",
        "February 13th, 2025 at 8:00\u{202f}PM",
        "20:00 13/02/2025",
        "20250213T200000",
        "20250213200000",
        "202502132000",
        "2025年2月13日 20:00",
        "45701.8333333333",
        "45701,83333",
        "45701.8333",
        "1739473200",
        "1739473200000",
        "1739473200.0",
        "1739473200000000000",
    ];
    all_give("LOAD 2025-02-13T20:00=1", &times.map(|time| sheet("Time", &[time])));
    all_give(
        "LOAD 2025-02-13T00:00=1",
        &["2025-02-13", "2025-02-12 24:00", "2/13/2025 12:00 AM", "45701", "20250213"]
            .map(|time| sheet("Date", &[time])),
    );
    all_give("LOAD 2025-02-13T12:00=1", &[sheet("Time", &["2/13/2025 12:00 PM"])]);
}

#[test]
fn a_header_or_a_preamble_may_state_the_zone() {
    let headers = ["Time (UTC)", "timestamp_utc", "Time zone: UTC\nTime", "Timezone;Europe/London\nTime"];
    all_give("LOAD 2025-02-13T20:00=1", &headers.map(|header| sheet(header, &["2025-02-13 19:00"])));
    all_give("LOAD 2025-02-13T20:00=1", &[sheet("Time (UTC+7)", &["2025-02-14 02:00"])]);
}

#[test]
fn hours_as_numbers_are_settled_by_their_column() {
    let columns: [&[&str]; 5] = [
        &["0.00", "0.30", "1.00"],
        &["0", "30", "100"],
        &["0000", "0030", "0100"],
        &["0", "0.0208333333", "0.0416666667"],
        &["00.00.00", "00.30.00", "01.00.00"],
    ];
    let files = columns.map(|hours| sheet("2025-02-01\nJam", hours));
    all_give("LOAD 2025-02-01T00:00=1 00:30=2 01:00=3", &files);
    all_give("LOAD 2025-02-01T07:00=1 07:30=2 08:00=3", &[sheet("2025-02-01\nHour", &["7", "7,5", "8"])]);
}

#[test]
fn day_and_month_are_never_guessed() {
    let doubtful = sheet("Time", &["01/02/2025 20:00"]);
    let error = read_with(None, &doubtful).unwrap_err();
    assert!(
        error.is_date_order()
            && error.to_string().contains("row 2, column 1, `01/02/2025 20:00`")
            && error.to_string().contains("date_order"),
        "{error}"
    );
    assert_eq!(read_with(Some(DayFirst), &doubtful).unwrap().0, "LOAD 2025-02-01T20:00=1");
    assert_eq!(read_with(Some(MonthFirst), &doubtful).unwrap().0, "LOAD 2025-01-02T20:00=1");
    refused(sheet("Date: 01/02/2025\nTime", &["20:00"]), "date_order");
    all_give("LOAD 2025-01-02T00:00=1", &[sheet("Date (mm/dd/yyyy)", &["01/02/2025"])]);
    all_give("LOAD 2025-02-02T00:00=1", &[sheet("Printed 01/03/2025\nDate", &["02/02/2025"])]);
}

#[test]
fn a_late_date_proves_the_order_of_the_early_ones() {
    let (file, expected) = (
        sheet("Date", &["2/11/2025", "2/12/2025", "2/13/2025"]),
        "LOAD 2025-02-11T00:00=1 2025-02-12T00:00=2 2025-02-13T00:00=3",
    );
    assert_eq!(read(&file).0, expected);
    let (readings, summary) = read_with(Some(DayFirst), &file).unwrap();
    assert_eq!(readings, expected);
    assert!(summary.layout.notes[0].contains("despite `date_order`"));
}

#[test]
fn a_setting_that_scatters_the_dates_is_followed_with_a_note() {
    let file = sheet("Date", &["2/1/2025", "2/2/2025", "2/3/2025"]);
    assert!(read_with(Some(DayFirst), &file).unwrap().1.layout.notes[0].contains("months apart"));
    assert!(read_with(Some(MonthFirst), &file).unwrap().1.layout.notes.is_empty());
}

#[test]
fn dates_that_contradict_each_other_are_refused() {
    refused(sheet("Date", &["13/02/2025", "02/14/2025"]), "mixes date orders");
    refused(sheet("Date", &["25/01/14", "25/01/15", "25/01/16"]), "year may come first");
    let mistyped = sheet("Date", &["01/02/2025", "02/02/2025", "03/22/2025"]);
    assert!(read_with(Some(DayFirst), mistyped).unwrap_err().is_date_order());
    // 11 and 12 February, as a month-first spreadsheet takes them.
    refused(workbook(&[("Log", "Date|LOAD\n@45963|1\n@45993|2\n13/02/2025|3")]), "swapped");
}

#[test]
fn a_shift_passes_midnight() {
    let expected = "LOAD 2025-02-28T22:00=1 23:00=2 2025-03-01T00:00=3 01:00=4";
    all_give(
        expected,
        &[
            sheet("Tanggal: 28 Februari 2025\nJam", &["22.00", "23.00", "24.00", "01.00"]),
            sheet(
                "Night shift 28 Feb 2025 - 1 Mar 2025\nPrinted 5 Mar 2025\nTime",
                &["10 PM", "11 PM", "12 AM", "1 AM"],
            ),
            sheet("Date;Time", &["2025-02-28;22:00", ";23:00", ";00:00", ";01:00"]),
            sheet("Date;Time", &["2025-02-28;22:00", "2025-02-28;23:00", "2025-02-28;00:00", "2025-02-28;01:00"]),
            sheet("Date;Time", &["2025-02-28;22:00", "2025-02-28;23:00", "2025-03-01;00:00", "2025-03-01;01:00"]),
            sheet("Februari 2025\nTgl;Jam", &["28;22", ";23", "1;0", ";1"]),
            sheet("Time", &["2025-02-28 22:00", "23:00", "00:00", "01:00"]),
            "2025-02-28\nTime;LOAD\n22:00;1\n23:00;2\nPage 2\n2025-02-28\nTime;LOAD\n00:00;3\n01:00;4\n".to_owned(),
            "Time;LOAD\n2025-02-28;\n22:00;1\n23:00;2\n2025-03-01;\n00:00;3\n01:00;4\n".to_owned(),
            "Date: 2025-02-28\nTag;22:00;23:00;00:00;01:00\nLOAD;1;2;3;4\n".to_owned(),
            "Date: 2025-02-28\nTag;22.00;23.00\nLOAD;1;2\nTag;00.00;01.00\nLOAD;3;4\n".to_owned(),
        ],
    );
}

#[test]
fn rows_out_of_order_keep_their_own_dates() {
    let shuffled =
        sheet("Date;Time", &["2025-02-28;08:00", "2025-02-28;23:00", "2025-02-28;01:00", "2025-02-28;12:00"]);
    all_give("LOAD 2025-02-28T01:00=3 08:00=1 12:00=4 23:00=2", &[shuffled]);
    refused(sheet("2025-02-28\nTime", &["11:00", "12:00", "1:00"]), "24-hour clock");
    refused(sheet("Date: 1 Feb 2025\nDate: 9 Feb 2025\nTime", &["11:00"]), "titles give two");
}

#[test]
fn hours_below_an_unreadable_date_do_not_take_the_one_before() {
    let (readings, summary) = read(sheet("Date;Time", &["2025-02-27;08:00", "2025-02-288;08:00", ";09:00"]));
    assert_eq!((readings.as_str(), summary.unreadable), ("LOAD 2025-02-27T08:00=1", 2));
}

#[test]
fn a_file_s_name_may_date_it() {
    let (plant, mut options) = (plant(), options());
    options.file_name = Some("drop/2024-01-01/unit3_20250201.csv".to_owned());
    let (readings, _) = read_all(sheet("Time", &["20:00"]).as_bytes(), &plant.site, &plant.units[0], &options).unwrap();
    assert_eq!(spell(&readings), "LOAD 2025-02-01T20:00=1");
}

#[test]
fn a_repeated_hour_keeps_both() {
    let on = |hours: &[&str]| {
        sheet(
            "Time",
            &hours
                .iter()
                .map(|hour| format!("2025-10-26 {hour}"))
                .collect::<Vec<_>>()
                .iter()
                .map(String::as_str)
                .collect::<Vec<_>>(),
        )
    };
    all_give("LOAD 2025-10-26T01:00+2=1 02:00+2=2 02:00=3 03:00=4", &[on(&["01:00", "02:00", "02:00", "03:00"])]);
    all_give("LOAD 2025-10-26T01:00+2=4 02:00+2=3 02:00=2 03:00=1", &[on(&["03:00", "02:00", "02:00", "01:00"])]);
    all_give("LOAD 2025-10-26T01:50+2=1 02:40+2=2 02:10=3 02:50=4", &[on(&["01:50", "02:40", "02:10", "02:50"])]);
    all_give("LOAD 2025-10-26T02:00=1 02:30=2 03:00=3", &[on(&["02:00", "02:30", "03:00"])]);
    assert_eq!(read(on(&["02:00", "02:00", "04:00"])).0, "LOAD 2025-10-26T02:00+2=1 02:00=2 04:00=3");
    one_problem(&read(on(&["02:30"])).1, "read as the first");
}

#[test]
fn impossible_times_are_problems_not_readings() {
    for (time, told) in [
        ("2025-03-30 02:30", "ignores daylight saving"),
        ("2052-02-01 20:00", "future"),
        ("1970-01-01 07:00", "never set"),
    ] {
        let (readings, summary) = read(sheet("Time", &["2025-02-01 20:00", time]));
        assert_eq!(readings, "LOAD 2025-02-01T20:00=1");
        one_problem(&summary, told);
    }
}

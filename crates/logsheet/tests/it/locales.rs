//! Dates as programs and locales write them.

use crate::support::*;
use crate::times::sheet;

const EVENING: &str = "LOAD 2025-02-13T20:00=1";

#[test]
fn dates_in_many_languages() {
    let times = [
        "13-fev-25 20:00:00",
        "13 de febrero de 2025 20:00",
        "jeudi 13 févr. 2025 à 20h00",
        "quinta-feira, 13 de fevereiro de 2025 20:00",
        "13. Februar 2025 um 20:00 Uhr",
        "13.02.2025 20:00 Uhr",
        "13 февраля 2025 г. в 20:00",
        "13 февр. 2025 г., 20:00",
        "13.02.2025 г. 20:00",
        "13 Şubat 2025 20:00",
        "13. února 2025 20:00",
        "2025. február 13. 20:00",
        "13.02.2025 08:00:00 odp.",
        "13/02/2025 08:00:00 p. m.",
        "13/02/2025 8:00:00 μ.μ.",
        "13/02/2025 8:00:00 CH",
        "2025/2/13 下午 08:00:00",
        "2025年2月13日20时00分00秒",
        "2025年2月13日 星期四 下午8时",
        "2025年2月13日(木) 午後8時00分",
        "2025년 2월 13일 오후 8시 00분",
        "2025. 2. 13. 오후 8:00:00",
        "١٣/٠٢/٢٠٢٥ ٠٨:٠٠ م",
        "13 ก.พ. 2568 20:00 น.",
    ];
    all_give(EVENING, &times.map(|time| sheet("Time", &[time])));
    all_give(
        "LOAD 2025-03-04T20:00=1",
        &["mar 4 mar 2025 20:00", "Mar 4 2025 20:00"].map(|time| sheet("Time", &[time])),
    );
    refused(sheet("Time", &["13 listopad 2025 20:00"]), "different months");
}

#[test]
fn dates_of_many_programs() {
    let times = [
        "Thu Feb 13 20:00:00 2025",
        "Fri Feb 14 02:00:00 WIB 2025",
        "Fri Feb 14 2025 02:00:00 GMT+0700 (Western Indonesia Time)",
        "2025-02-14T02:00:00+07:00 Jakarta",
        "2025-02-14T02:00:00+07:00[Asia/Jakarta]",
        "2025-02-14 02:00:00 +0700 WIB",
        "2025-02-14 02:00:00 Asia/Jakarta",
        "[13/Feb/2025:19:00:00 +0000]",
        "/Date(1739473200000+0700)/",
    ];
    all_give(EVENING, &times.map(|time| sheet("Time", &[time])));
}

#[test]
fn what_a_cell_does_not_spell_out_is_noted() {
    for (header, time, note) in [
        ("Time", "13/02/2568 20:00", "Buddhist"),
        ("Time", "2025021320", "day and hour"),
        ("Time", "3822318000.000", "1904"),
        ("Time", "133839468000000000", "1601"),
        ("Time", "638750736000000000", "ticks"),
        ("Time", "2025-02-13 20:00-21:00", "its start"),
        ("Date;Time", "2025-02-13;20.00 - 21.00", "its start"),
    ] {
        let (readings, summary) = read(sheet(header, &[time]));
        assert_eq!(readings, EVENING, "{time}");
        assert!(summary.layout.notes.iter().any(|told| told.contains(note)), "{time}");
    }
    refused(sheet("Time", &["2025-02-13 03:00-05:00", "2025-02-13 09:00-05:00"]), "end of a period");
}

#[test]
fn an_unknown_word_in_a_time_is_a_problem() {
    for time in [
        "2025-02-13 09:00 qux",
        "2025-02-13 qux 09:00",
        "qux 2025-02-13 09:00",
        "2025-02-13T09:00+07:00 qux",
        "Feb 2025",
    ] {
        let (readings, summary) = read(sheet("Time", &["2025-02-13 20:00", time]));
        assert_eq!(readings, EVENING);
        one_problem(&summary, "row 3, column 1");
    }
}

#[test]
fn a_month_is_its_first_day() {
    let pairs = [["Jan-26", "Feb-26"], ["Jan 2026", "Feb 2026"], ["2026-01", "2026-02"], ["2026年1月", "2026年2月"]];
    let expected = "LOAD 2026-01-01T00:00=1 2026-02-01T00:00=2";
    all_give(expected, &pairs.map(|months| sheet("Date", &months)));
    all_give(expected, &pairs.map(|months| sheet("Month", &months)));
    all_give(expected, &pairs.map(|[a, b]| format!("Tag;{a};{b}\nLOAD;1;2\n")));
    refused(sheet("Date", &["Jan-25", "Jan-26"]), "time_format \"%b-%y\"");
    let (readings, summary) = read("Time;MAR 10;SET 1;GEN-10;CH 1;LOAD\n2025-02-13 20:00;5;5;5;5;1\n");
    assert_eq!((readings.as_str(), summary.ignored_tags.len()), (EVENING, 4));
}

#[test]
fn a_header_may_spell_out_the_order() {
    let files = [
        ("Date (yy/mm/dd)", "25/02/03"),
        ("Datum (JJ.MM.TT)", "25.02.03"),
        ("Datum (TT.MM.JJJJ)", "03.02.2025"),
        ("Date (jj/mm/aa)", "03/02/25"),
        ("Дата (ДД.ММ.ГГГГ)", "03.02.2025"),
        ("Date (m/d/yy)", "2/3/25"),
    ];
    all_give("LOAD 2025-02-03T00:00=1", &files.map(|(header, date)| sheet(header, &[date])));
}

//! A zone may be stated anywhere. The site is in Berlin.

use crate::support::*;
use crate::times::sheet;

const EVENING: &str = "LOAD 2025-07-13T20:00+2=1";

#[test]
fn a_header_a_preamble_or_a_foot_states_the_zone() {
    let file = |(header, hour): (&str, &str)| sheet(header, &[&format!("2025-07-{hour}:00")]);
    let files = [
        ("DateTimeUTC", "13 18"),
        ("time_utc", "13 18"),
        ("Time (Jakarta)", "14 01"),
        ("All readings in Singapore time\nTime", "14 02"),
        ("UTCTime", "13 18"),
        ("Time (Zulu)", "13 18"),
        ("Time, GMT+07:00", "14 01"),
        ("Time (+07:00)", "14 01"),
        ("Timestamp (Asia/Singapore)", "14 02"),
        ("Time (America/New_York)", "13 14"),
        ("All times are in UTC\nTime", "13 18"),
        ("Alle Zeiten in UTC\nTime", "13 18"),
        ("所有时间均为UTC+8\nTime", "14 02"),
        ("Semua waktu dalam WITA\nTime", "14 02"),
        ("Time Zone;540\nTime", "14 03"),
        ("Zeitzone: MEZ\nTime", "13 20"),
        ("Time zone: local\nTime", "13 20"),
        ("Time Zone:;(UTC+08:00) Kuala Lumpur, Singapore\nTime", "14 02"),
        ("Time Zone:;(UTC-05:00) Eastern Time (US & Canada)\nTime", "13 14"),
        ("Zeitzone;(UTC+01:00) Amsterdam, Berlin, Bern, Rom\nTime", "13 20"),
        ("Time zone: SE Asia Standard Time\nTime", "14 01"),
        ("WEST boiler\nTime", "13 20"),
        ("Printed 2025-07-20 08:00 CEST\nTime", "13 20"),
    ];
    all_give(EVENING, &files.map(file));
    all_give(EVENING, &[file(("Time", "13 18")) + "All times are in UTC\n"]);
    all_give(EVENING, &[workbook(&[("Log", "Time|LOAD\n2025-07-13 18:00|1"), ("About", "Time zone|UTC")])]);
}

#[test]
fn an_abbreviation_needs_one_meaning_or_the_site_s() {
    let times = ["2025-07-14 01:00 ICT", "2025-07-13 20:00 CEST", "2025-07-13 21:00 MSK", "2025-07-13 02:00 PM EDT"];
    all_give(EVENING, &times.map(|time| sheet("Time", &[time])));
    refused(sheet("Time", &["2025-07-13 20:00 CST"]), "timezone \"Europe/Berlin\"");
}

#[test]
fn a_zone_in_doubt_is_refused() {
    for (header, cause) in [
        ("Time zone: Plant 7\nTime", "not known"),
        ("Time (ET)", "not known"),
        ("Time (Asia/Jakrta)", "not known"),
        ("Printed 2025-07-20 08:00;UTC\nTime", "does not say"),
        ("Time (IST)", "more than one meaning"),
        ("Time zone: UTC\nTime zone: Asia/Tokyo\nTime", "disagrees"),
        ("Time zone: UTC\nTime (WIB)", "disagrees"),
        ("Printed 2025-07-20 08:00 UTC\nTime", "timezone \"UTC\", or timezone \"Europe/Berlin\""),
    ] {
        refused(sheet(header, &["2025-07-13 20:00"]), cause);
    }
}

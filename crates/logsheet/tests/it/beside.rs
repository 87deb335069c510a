//! What stands apart from a value or a time and changes its meaning.

use crate::support::*;

const BOILING: &str = "STEAM TEMP 2025-02-01T20:00=100";

/// `@` stands for a time.
fn timed(file: &str) -> String {
    file.replace('@', "2025-02-01 20:00")
}

#[test]
fn kalor_s_own_json_export_is_read() {
    let export = |unit: &str| {
        format!(
            r#"{{"unit":"{unit}","uom":{{"BP":"inHg","LOAD":"kW","STEAM TEMP":"°F"}},"readings":[
            {{"time":"2025-02-01T20:00:00+01:00","tag":"LOAD","value":100500.0,"import":1,"replaced":false}},
            {{"time":"2025-02-01T20:00:00+01:00","tag":"STEAM TEMP","value":212.0,"import":1,"replaced":false}}
            ],"next":null}}"#
        )
    };
    all_give(&format!("LOAD 2025-02-01T20:00=100.5; {BOILING}"), &["u1", "north", "c"].map(export));
}

#[test]
fn json_gives_uoms_in_a_map_or_with_the_value() {
    let files = [
        r#"{"units":{"STEAM TEMP":"degF"},"data":[{"time":"@","STEAM TEMP":212}]}"#,
        r#"{"data":[{"time":"@","STEAM TEMP":212}],"meta":{"units":{"STEAM TEMP":"degF"}}}"#,
        r#"[{"time":"@","STEAM TEMP":{"value":212,"unit":"degF"}}]"#,
        r#"[{"time":"@","tag":"STEAM TEMP","value":212,"unit":{"symbol":"degF"}}]"#,
    ];
    all_give(BOILING, &files.map(timed));
    refused(timed(r#"{"units":{"LOAD":"degF"},"data":[{"time":"@","LOAD":1}]}"#), "`LOAD` in");
    refused(timed(r#"[{"time":"@","LOAD":1,"uom":{"LOAD":"MW"}},{"uom":{"LOAD":"kW"}}]"#), "both `MW` and `kW`");
}

#[test]
fn a_uom_beside_or_over_the_values_is_converted() {
    let files = [
        "Time,LOAD,Unit,STEAM TEMP,Unit\n@,5000,kW,212,°F\n",
        "Time,Unit,LOAD,Unit,STEAM TEMP\n@,kW,5000,F,212\n",
        "Time,LOAD,STEAM TEMP,STEAM TEMP Unit,LOAD_uom\n@,5000,212,°F,kW\n",
        "Time,LOAD,,STEAM TEMP,\n@,5000,kW,212,°F\n",
        "Time,STEAM TEMP,LOAD,Unit\n@,212,5,°F\n",
        "Time,Power (kW),Temperature (°F)\n,LOAD,STEAM TEMP\n@,5000,212\n",
        "All temperatures in °F\nTime,LOAD,STEAM TEMP\n@,5,212\n",
        // Generating units.
        "Time,LOAD,STEAM TEMP,Unit\n@,5,100,F\n",
        "Time,Unit,LOAD,STEAM TEMP\n@,North,5,100\n",
    ];
    all_give(&format!("LOAD 2025-02-01T20:00=5; {BOILING}"), &files.map(timed));
    all_give("LOAD 2025-02-01T20:00=5 21:00=6", &[timed("Time,LOAD,Unit\n@,5000,kW\n2025-02-01 21:00,6,MW\n")]);
    all_give("LOAD 2025-02-01T20:00=5", &[timed("Time,LOAD,Unit\n@,5,A\n")]);
    refused(timed("Time,LOAD,LOAD Unit\n@,5,horses\n"), "row 2, column 3");
    refused(timed("Time,GAS FLOW,LOAD\n,x 1000,\n@,150,5\n"), "`x 1000`, which is no known uom");
}

#[test]
fn am_and_pm_may_have_a_column() {
    let rows = [("12", "AM"), ("11", "am"), ("12", "PM"), ("1", "p.m.")];
    let file = |(header, row): (&str, &str)| {
        let row = |(load, (hour, half)): (u32, (&str, &str))| {
            row.replace('#', &load.to_string()).replace('@', hour).replace('~', half) + "\n"
        };
        format!("{header}\n{}", (1..).zip(rows).map(row).collect::<String>())
    };
    let files = [
        ("Date,Time,AM/PM,LOAD", "2/13/2025,@:00,~,#"),
        ("Date,Hour,,LOAD", "2/13/2025,@,~,#"),
        ("Time,LOAD,AM/PM", "2025-02-13 @:00,#,~"),
        ("Tag,Date,Time,AM/PM,Value", "LOAD,2/13/2025,@:00,~,#"),
    ];
    all_give("LOAD 2025-02-13T00:00=1 11:00=2 12:00=3 13:00=4", &files.map(file));
    let others = ["Shift", "Operator"].map(|label| format!("Time,{label},LOAD\n2025-02-13 01:00,PM,1\n"));
    all_give("LOAD 2025-02-13T01:00=1", &others);
    let (readings, summary) = read("Time,AM/PM,LOAD\n2025-02-13 1:00,PM,1\n2025-02-13 2:00,,2\n");
    assert_eq!(readings, "LOAD 2025-02-13T13:00=1");
    one_problem(&summary, "row 3, column 2");
}

#[test]
fn a_twelve_hour_clock_without_am_and_pm_is_refused() {
    let file = |hours: &[u32]| {
        hours.iter().fold("Time,LOAD\n".to_owned(), |file, hour| file + &format!("2025-02-13 {hour}:00,{hour}\n"))
    };
    refused(file(&[10, 11, 12, 1]), "row 5, column 1");
    refused(file(&[8, 10, 12, 2]), "12-hour clock");
    all_give("LOAD 2025-02-13T01:00=1 11:00=11 12:00=12 13:00=13", &[file(&[11, 12, 1, 13])]);
    all_give("LOAD 2025-02-13T04:00=4 08:00=8 12:00=12", &[file(&[12, 8, 4]), file(&[8, 4, 12])]);
}

#[test]
fn a_column_or_an_abbreviation_may_state_the_zone() {
    let files = [
        "Time,Zone,LOAD\n2025-07-13 18:00,UTC,1\n",
        "Time,UTC offset,LOAD\n2025-07-13 13:00,-05:00,1\n",
        "Time,LOAD,UTC offset\n2025-07-13 23:30,1,5.5\n",
        "Time,Tag,Value,Time zone\n2025-07-13 19:00,LOAD,1,Europe/London\n",
        "Time,Zone,LOAD\n2025-07-13 20:00,3,1\n",
        "Time (CET),LOAD\n2025-07-13 20:00,1\n",
        "Time (EET),LOAD\n2025-07-13 20:00,1\n",
    ];
    all_give("LOAD 2025-07-13T20:00+2=1", &files);
    let (readings, summary) = read("Time (EET),LOAD\n2025-02-13 21:00,1\n");
    assert_eq!(readings, "LOAD 2025-02-13T20:00=1");
    assert!(summary.layout.notes[0].contains("+02:00"));
    for file in ["Time (MST),LOAD\n@,1\n", "Time,TZ,LOAD\n@,Plant,1\n"] {
        refused(timed(file), "timezone \"Europe/Berlin\"");
    }
}

#[test]
fn commas_between_thousands_cast_doubt_on_rows_that_seem_to_fit() {
    let rows = "@,150,000,300\n2025-02-01 21:00,151,200,300,70\n2025-02-01 22:00,,30,70\n";
    let (readings, summary) =
        read(timed(&format!("Time,GAS FLOW,LOAD,STEAM TEMP\n{rows}2025-02-01 23:00,152,100,300,70\n")));
    assert_eq!(
        (readings.as_str(), summary.unreadable),
        ("LOAD 2025-02-01T22:00=30; STEAM TEMP 2025-02-01T22:00=70", 3)
    );
}

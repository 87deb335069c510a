//! Cells that are no readings, and could change what the readings mean.

use crate::support::*;

/// `@` and `#` stand for the two usual times.
fn timed(file: &str) -> String {
    file.replace('@', "2025-02-01 20:00").replace('#', "2025-02-01 21:00")
}

const FAHRENHEIT: &str = "Time,LOAD,STEAM TEMP\n@,100.5,995\n#,150,1004.45\n";

#[test]
fn a_uom_counts_wherever_it_stands() {
    let files = [
        format!("Name,Unit\nLOAD,MW\nSTEAM TEMP,°F\n\n{FAHRENHEIT}"),
        format!("Kanal;Einheit\nSTEAM TEMP;degF\n{}", FAHRENHEIT.replace(',', ";")),
        format!("STEAM TEMP [°F]\n{FAHRENHEIT}"),
        format!("Señal,Xyz\nSTEAM TEMP,F\n{FAHRENHEIT}"),
        FAHRENHEIT.replace("STEAM TEMP", "STEAM TEMP (Grad F)"),
        "Tag,Time,Value,Xyz\nLOAD,@,100.5,\nLOAD,#,150,\nSTEAM TEMP,@,995,°F\nSTEAM TEMP,#,1004.45,°F\n".to_owned(),
        format!("STEAM TEMP = °F\n{FAHRENHEIT}"),
        format!("{FAHRENHEIT}Units,MW,°F\n"),
        format!("{FAHRENHEIT},MW,Fahrenheit\n"),
        format!("{FAHRENHEIT}\nTag,Description,Unit\nSTEAM TEMP,Main steam,°F\n"),
        FAHRENHEIT.replace("STEAM TEMP", "\"STEAM TEMP, °F (LGR S/N: 1, SEN S/N: 2)\""),
        FAHRENHEIT.replace("995", "995 °F").replace(".45", ".45 °F"),
        "Tag,Time,Value,Unit\nLOAD,@,100.5,MW\nLOAD,#,150,\nSTEAM TEMP,@,995,°F\nSTEAM TEMP,#,1004.45,\n".to_owned(),
    ];
    all_give(USUAL, &files.map(|file| timed(&file)));
    let (log, list) = (timed(FAHRENHEIT).replace(',', "|"), "Tag|Unit\nLOAD|MW\nSTEAM TEMP|°F");
    all_give(USUAL, &[workbook(&[("Log", &log), ("Tags", list)]), workbook(&[("Tags", list), ("Log", &log)])]);
}

#[test]
fn a_uom_that_names_no_tag_is_asked_about() {
    let files = [
        format!("Temperaturen in Grad Fahrenheit\n{FAHRENHEIT}"),
        format!("Temperature unit:,deg F\n{FAHRENHEIT}"),
        format!("{FAHRENHEIT}注：温度单位为℉\n"),
        FAHRENHEIT.replacen('\n', "\n,Leistung,Dampf in °F\n", 1),
        "Tag,Time,Value,Text\nLOAD,@,100.5,\nLOAD,#,150,\nSTEAM TEMP,@,995,Steam in °F\nSTEAM TEMP,#,1004.45,Steam in °F\n".to_owned(),
        "Tag,Maß,@,#\nLOAD,,100.5,150\nSTEAM TEMP,alle in Fahrenheit,995,1004.45\n".to_owned(),
    ];
    for file in files {
        asks_for("uom=STEAM TEMP=°F", "speaks of °F", USUAL, timed(&file));
    }
    all_give(
        USUAL,
        &["Rated 250000 kW", "Ambient,77,°F", "Temperatures of the boiler, in °C"]
            .map(|title| format!("{title}\n{PLAIN}")),
    );
}

#[test]
fn an_unknown_uom_is_asked_about_and_never_becomes_an_alias() {
    let flow = "GAS FLOW 2025-02-01T20:00=453.59237";
    asks_for("uom=GAS FLOW=klb/h", "more than one meaning", flow, timed("Time,GAS FLOW (Mlb/hr)\n@,1\n"));
    refused(timed("Time,LOAD,STEAM TEMP\nUnit,兆瓦,фаренгейт\n@,1,2\n"), "no known uom");
    refused(timed("Tag,Unit\nSTEAM TEMP,фаренгейт\nTime,STEAM TEMP\n@,2\n"), "no known uom");
    refused(timed("Time,LOAD,GAS FLOW,AIR FLOW\nXyz,兆瓦,吨每时,吨每时\n@,1,2,3\n"), "row 2, column 3, `吨每时`");

    let table = "Time,LOAD,GAS FLOW,AIR FLOW\n@,1,2,300000\n";
    let files = [
        format!("Xyz,,тонн,тонн\n{table}"),
        format!("{table}Xyz,,тонн,тонн\n"),
        format!("GAS FLOW,тонн\nAIR FLOW,тонн\n{table}"),
        "Time,Tag,Value,Xyz\n@,LOAD,1,\n@,GAS FLOW,2,тонн\n@,AIR FLOW,3,тонн\n".to_owned(),
    ];
    files.iter().for_each(|file| refused(timed(file), "`тонн`: this stands beside `GAS FLOW` as a uom would"));
    refused(timed("Time,LOAD,STEAM TEMP (фаренгейт)\n@,1,995\n"), "`фаренгейт` is not understood");

    let (_, summary) = read(timed("Time,Tag,Value\n@,LOAD,1\n@,STEAM TEMP (фаренгейт),995\n"));
    assert_eq!(summary.suggestions, []);
    assert!(summary.layout.notes[0].contains("`фаренгейт` is not understood"), "{:?}", summary.layout.notes);

    let plant =
        "site.timezone = 'UTC'\n[units.u.tags]\nF = { uom = 't/h', aliases = ['FLOW (kg/h)', 'FLOW (Mlb/hr)'] }";
    let plant = kalor_plant::Plant::parse(plant).unwrap();
    let under = |header: &str| {
        let file = timed(&format!("Time,{header}\n@,2000\n"));
        kalor_logsheet::read_all(file.as_bytes(), &plant.site, &plant.units[0], &options())
            .map(|(all, _)| all.tags[0].values[0])
    };
    assert!((under("FLOW (kg/h)").unwrap() - 2.0).abs() < 1e-12);
    assert!(under("FLOW (Mlb/hr)").unwrap_err().to_string().contains("more than one meaning"));
}

#[test]
fn a_number_beside_a_date_is_the_hour_or_is_asked_about() {
    let file =
        |header: &str| format!("Date,{header},LOAD,STEAM TEMP\n2025-02-01,20,100.5,535\n2025-02-01,21,150,540.25\n");
    all_give(USUAL, &["Stunde", "小时", "OP_HOUR"].map(file));
    all_give(
        USUAL,
        &[
            "ID,OP_DATE,OP_HOUR,OP_TIME,LOAD,STEAM TEMP\n3,2025-02-01,20,1.00,100.5,535\n3,2025-02-01,21,1.00,150,540.25\n",
        ],
    );
    all_give("LOAD 2025-02-01T20:00=1", &["Jahr,Monat,Tag,Stunde,LOAD\n2025,2,1,20,1\n"]);
    let days = "Date,Xyz,LOAD\n2025-02-01,20,1\n2025-02-02,7,2\n";
    asks_for("column=2=hour", "`Xyz` stands beside the date", "LOAD 2025-02-01T20:00=1 2025-02-02T07:00=2", days);
    refused(days.replace(",20,", ",20 ure,").replace(",7,", ",7 ure,"), "may give the hour");
    let minutes = "Date,Hour,Xyz,LOAD\n2025-02-01,20,15,1\n2025-02-01,21,45,2\n";
    asks_for("column=3=minute", "may give the minute", "LOAD 2025-02-01T20:15=1 21:45=2", minutes);
    refused("Time,Xyz,LOAD\n2025-02-01 08:00,foo,1\n2025-02-02 08:00,bar,2\n", "AM and PM");
    all_give(
        "LOAD 2025-02-01T00:00=1 2025-02-02T00:00=2",
        &[days.replace("Xyz", "Shift"), days.replace(",20,", ",6,")],
    );
}

#[test]
fn a_second_time_must_agree_or_be_explained() {
    let form = "Timestamp,Date of reading,Time of reading,LOAD,STEAM TEMP\n\
        2025-02-01 22:13:07,2025-02-01,20:00,100.5,535\n2025-02-01 22:15:40,2025-02-01,21:00,150,540.25\n";
    asks_for("column=1=ignore", "two columns", USUAL, form);
    refused(timed("Zeit,LOAD,Erfasst\n@,1,2025-02-01 23:10\n#,2,2025-02-01 23:12\n"), "`Erfasst`");
    let files = [
        "DateTimeUTC,DateTimeLocal,LOAD,STEAM TEMP\n2025-02-01 19:00,@,100.5,535\n2025-02-01 20:00,#,150,540.25\n",
        "Time,TimeUTC,LOAD,STEAM TEMP\n@,2025-02-01 19:00,100.5,535\n#,2025-02-01 20:00,150,540.25\n",
        "SourceTimestamp,ServerTimestamp,LOAD,STEAM TEMP\n@,@:00.120,100.5,535\n#,#:00.200,150,540.25\n",
    ];
    all_give(USUAL, &files.map(timed));
}

#[test]
fn a_column_of_unknown_states_is_asked_about() {
    let lost = "LOAD 2025-02-01T20:00=1";
    let files =
        ["Time,LOAD,Zustand\n@,1,dobrý\n#,2,špatný\n", "Time,Tag,Value,Jakost\n@,LOAD,1,dobrý\n#,LOAD,2,špatný\n"];
    for (file, column) in files.into_iter().zip([3, 4]) {
        asks_for(&format!("only={column}=dobrý"), "may tell good readings from bad", lost, timed(file));
        gives_when_told(
            &format!("{lost} 21:00=NaN"),
            &[&format!("column={column}=quality"), "good=dobrý"],
            timed(file),
        );
    }
    refused(timed("Time,Tag,Value,Güte\n@,LOAD,1,192\n#,LOAD,2,0\n"), "`Güte`");
    refused(timed("Time,LOAD,STEAM TEMP,Güte\n@,1,1,192\n#,2,2,0\n"), "`Güte`");
    refused(timed("Time,LOAD,Comment\n@,1,\n#,2,Bad\n"), "`Comment`");
    refused(timed("Time,LOAD,LOAD Güte\n@,1,192\n#,2,0\n"), "`LOAD Güte`");
    refused(timed("Time,LOAD,STEAM TEMP,Status\n@,1,2,OK\n#,2,3,gestört\n"), "`gestört`");
    all_give(
        &format!("{lost} 21:00=NaN"),
        &["Time,Tag,Value,Xyz\n@,LOAD,1,Good\n#,LOAD,2,Bad\n", "Time,LOAD,Xyz\n@,1,Good\n#,2,Bad\n"].map(timed),
    );
    let harmless = [
        "Time,LOAD,PUMP A\n@,1,RUN\n#,2,STOP\n",
        "Time,LOAD,Bemerkung\n@,1,\n#,2,Rußblasen\n",
        "Time,LOAD,Xyz\n@,1,\n#,2,the pump was changed over at noon\n",
        "Time,LOAD,OIL TEMP\n@,1,Bad\n#,2,55\n",
        "Time,Tag,Value,Key\n@,LOAD,1,300\n#,LOAD,2,300\n@,OTHER,2,301\n",
    ];
    all_give(&format!("{lost} 21:00=2"), &harmless.map(timed));
}

#[test]
fn quality_codes_are_known_or_asked_about() {
    let file = |codes: [&str; 4]| {
        let rows = (20..).zip(codes).map(|(hour, code)| format!("2025-02-01 {hour}:00,LOAD,1,{code}\n"));
        format!("Time,Tag,Value,Quality\n{}", rows.collect::<String>())
    };
    let expected = "LOAD 2025-02-01T20:00=1 21:00=1 22:00=1 23:00=NaN";
    // Raw, interpolated and calculated values of good quality, and one with no data.
    all_give(expected, &[file(["262336", "131264", "524480", "2097344"])]);
    asks_for("good=0", "not known to be good", expected, file(["0", "0", "0", "1"]));
    asks_for("good=正常", "not known to be good", expected, file(["正常", "正常", "正常", "故障"]));
    all_give("LOAD 2025-02-01T20:00=1 21:00=NaN 22:00=NaN 23:00=NaN", &[file(["192", "0", "0", "0"])]);
}

#[test]
fn one_tag_twice_is_asked_about() {
    let twice = timed("Time,LOAD,STEAM TEMP,LOAD,STEAM TEMP\n@,100.5,535,1,2\n#,150,540.25,3,4\n");
    asks_for("column=4-5=ignore", "`LOAD` has two columns", USUAL, twice);
    let units = timed("Time,Unit ID,LOAD,STEAM TEMP\n@,3,100.5,535\n#,3,150,540.25\n2025-02-01 22:00,4,1,2\n");
    asks_for("only=2=3", "several units", USUAL, units);
    let long = timed("Time,机器,Tag,Value\n@,u1,LOAD,1\n@,u2,LOAD,2\n");
    asks_for("only=2=u1", "several units", "LOAD 2025-02-01T20:00=1", long);
    asks_for(
        "repeats=later",
        "two values at most of its times",
        USUAL,
        timed("Tag,@,#\nLOAD,1,2\nLOAD,100.5,150\nSTEAM TEMP,535,540.25\n"),
    );
    let other = "Time|LOAD\n2025-02-01 20:00|1\n2025-02-01 21:00|2";
    asks_for("worksheet=U3", "worksheet `U3`", USUAL, workbook(&[("U3", &PLAIN.replace(',', "|")), ("U4", other)]));
    all_give(USUAL, &[timed("Time,LOAD,STEAM TEMP,LOAD (MWh),LOAD\n@,100.5,535,7000,100.5\n#,150,540.25,7150,150\n")]);
}

#[test]
fn summary_and_hidden_worksheets_are_left_out_with_a_note() {
    let (log, days) = (PLAIN.replace(',', "|"), "Date|LOAD\n2025-02-01|125");
    let summaries = [("Tagesmittel", days), ("Daily average", "Time|LOAD\n2025-02-01 20:30|125")];
    for summary in summaries {
        for file in [workbook(&[("Log", &log), summary]), workbook(&[summary, ("Log", &log)])] {
            let (readings, told) = read(&file);
            assert_eq!(readings, USUAL);
            assert!(told.layout.notes[0].contains(summary.0), "{:?}", told.layout.notes);
        }
    }
    gives_when_told("LOAD 2025-02-01T00:00=125", &["worksheet=tagesmittel"], workbook(&[("Log", &log), summaries[0]]));
    all_give("LOAD 2025-02-01T00:00=125", &[workbook(&[("Daily average", days)])]);
    all_give(
        &format!("{USUAL}; O2 2025-02-01T00:00=3"),
        &[workbook(&[("Log", &log), ("Lab", "Date|O2\n2025-02-01|3")])],
    );

    let hiding = |visible: &str| {
        let mut book = rust_xlsxwriter::Workbook::new();
        for (name, tag, value) in [("Log", visible, 1), ("Scratch", "LOAD", 2)] {
            let sheet = book.add_worksheet().set_name(name).unwrap().set_hidden(value == 2);
            sheet.write_row(0, 0, ["Time", tag]).unwrap().write(1, 0, timed("@")).unwrap().write(1, 1, value).unwrap();
        }
        book.save_to_buffer().unwrap()
    };
    let (readings, told) = read(hiding("LOAD"));
    assert_eq!(readings, "LOAD 2025-02-01T20:00=1");
    assert!(
        told.layout.notes[0].contains("`Scratch` is hidden") && told.much_left_out.unwrap().starts_with("1 of 2 rows")
    );
    asks_for("worksheet=Scratch", "only hidden worksheets", "LOAD 2025-02-01T20:00=2", hiding("OTHER"));
}

#[test]
fn a_value_under_remarks_shows_that_a_comma_has_shifted_the_row() {
    let (readings, summary) = read(timed("Time,GAS FLOW,LOAD,Operator,Remarks\n@,24,186.9,100.5\n#,950,99,B,\n"));
    assert_eq!(readings, "LOAD 2025-02-01T21:00=99; GAS FLOW 2025-02-01T21:00=950");
    assert!(summary.much_left_out.unwrap().contains("commas between thousands"));
}

#[test]
fn much_left_out_is_said() {
    assert_eq!(read(PLAIN).1.much_left_out, None);
    let told = read(format!("{PLAIN}soon,1,2\n")).1.much_left_out.unwrap();
    assert!(told.starts_with("1 of 3 rows are left out. The first: row 4, column 1, `soon`"), "{told}");
    let told = read(timed("Time,LOAD\n@,Bad\n#,Bad\n")).1.much_left_out.unwrap();
    assert!(told.starts_with("2 of 2 values are bad"), "{told}");
}

#[test]
fn a_refusal_says_what_is_wrong_with_the_time_that_is_there() {
    refused("Timestamp,LOAD\nthe first of May,1\n", "stands under `Timestamp`");
    refused("X_Value,LOAD\n0.000,1\n60.000,2\n", "elapsed");
    asks_for(
        "column=4=values",
        "which of its numbers",
        "LOAD 2025-02-01T20:00=2.5",
        timed("Kdy,Co,Aa,Bb\n@,LOAD,1.5,2.5\n"),
    );
}

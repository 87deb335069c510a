//! A sheet without a plant file.

use std::io::Cursor;

use kalor_logsheet::{Survey, apply_tag_list, survey};

use crate::support::*;

#[test]
fn any_layout_gives_its_tags_uoms_and_values() {
    let (a, b) = ("2025-02-01 20:00", "2025-02-01 21:00");
    let files = [
        format!("Time,FW IN [°C],FW OUT (degF),Remarks\n{a},100.5,535,fine\n{b},150,Bad,\n"),
        format!(
            "Unit 3 log\nPrinted,2025-03-01 08:00\nNo,Time,FW IN,FW OUT\n,,°C,°F\n1,{a},100.5,535\n2,{b},150,Bad\nAverage,,125,535\n"
        ),
        "t_stamp,FW IN [°C],FW OUT [°F]\n1738436400000,100.5,535\n1738440000000,150,Bad\n".to_owned(),
        format!("FW IN [°C],FW OUT [°F]\n{a},100.5,535\n{b},150,Bad\n"),
        format!("Time,FW IN [°C],FW OUT [°F],FW IN (MWh)\n{a},100.5,535,7\n{b},150,Bad,8\n"),
        format!(
            "Tag,FW IN,FW IN,FW OUT,FW OUT\nUnit,°C,°C,°F,°F\nType,Meas,Meas,Meas,Meas\nKind,Min,Max,Min,Max\n{a},100,101,530,540\n{b},149,151,Bad,Bad\n"
        ),
        format!("Time,FW IN,,Time,FW OUT\n,°C,,,°F\n{a},100.5,,{a},535\n{b},150,,{b},Bad\n"),
        format!("Date;: Februari 2025;;\nDescription;Units;{a};{b}\nFW IN;°C;100,5;150\nFW OUT;°F;535;Bad\n"),
        format!("Tag,Time,Value,Unit\nFW IN,{a},100.5,°C\nFW IN,{b},150,°C\nFW OUT,{a},535,°F\nFW OUT,{b},Bad,°F\n"),
        format!(
            r#"[{{"time":"{a}","FW IN [°C]":100.5,"FW OUT [°F]":535}},{{"time":"{b}","FW IN [°C]":150,"FW OUT [°F]":"Bad"}}]"#
        ),
    ];
    for file in files {
        let found =
            survey(Cursor::new(&file), &plant().site, &options()).unwrap_or_else(|error| panic!("{error}\n{file}"));
        let tags: Vec<_> =
            found.tags.iter().map(|tag| format!("{} {:?} {:?} {}", tag.name, tag.uom, tag.sample, tag.bad)).collect();
        assert_eq!(tags, ["FW IN Some(°C) [100.5, 150.0] 0", "FW OUT Some(°F) [535.0] 1"], "{file}");
        assert_eq!((found.span, found.step), (Some((1_738_436_400_000, 1_738_440_000_000)), Some(3_600_000)));
    }
}

#[test]
fn repeated_names_take_their_group_s() {
    let file = "Time,HEATER 5,,HEATER 6,\n,INLET,OUTLET,INLET,OUTLET\n2025-02-01 20:00,10,20,30,45\n";
    let found = survey(Cursor::new(file), &plant().site, &options()).unwrap();
    let tags: Vec<_> = found.tags.iter().map(|tag| (tag.name.as_str(), tag.max)).collect();
    assert_eq!(
        tags,
        [("HEATER 5 INLET", 10.0), ("HEATER 5 OUTLET", 20.0), ("HEATER 6 INLET", 30.0), ("HEATER 6 OUTLET", 45.0)]
    );
}

#[test]
fn the_sample_is_drawn_from_the_whole_file() {
    let rows: String = (0..20_000).map(|row| format!("{},{row}\n", 1_738_000_000 + 60 * row)).collect();
    let found = survey(Cursor::new(format!("Time,MW GROSS\n{rows}")), &plant().site, &options()).unwrap();
    let tag = &found.tags[0];
    assert_eq!((tag.count, tag.sample.len(), tag.min, tag.max), (20_000, 4096, 0.0, 19_999.0));
    assert!((tag.sample[2048] - 10_000.0).abs() < 500.0, "{}", tag.sample[2048]);
}

fn surveyed(file: &str) -> Survey {
    survey(Cursor::new(file), &plant().site, &options()).unwrap_or_else(|error| panic!("{error}\n{file}"))
}

fn names(survey: &Survey) -> Vec<&str> {
    survey.tags.iter().map(|tag| tag.name.as_str()).collect()
}

/// A line for each of a hundred minutes.
fn minutes(line: impl Fn(String, u32) -> String) -> String {
    (0..100).map(|at| line(format!("2025-02-01 {:02}:{:02}", at / 60, at % 60), at) + "\n").collect()
}

#[test]
fn a_long_table_is_found_whatever_its_headers_say() {
    let by_tag = ["P1", "P2"].map(|tag| minutes(|time, at| format!("{tag},{time},{at}.5"))).concat();
    let by_time = minutes(|time, at| format!("{time},{at}.5,P1\n{time},{at}.25,P2"));
    for file in [format!("Mittaus,Aika,Arvo\n{by_tag}"), format!("Czas,Odczyt,Punkt\n{by_time}")] {
        assert_eq!(names(&surveyed(&file)), ["P1", "P2"], "{file}");
    }
}

#[test]
fn a_column_of_crews_does_not_make_a_table_long() {
    let rows = minutes(|time, at| format!("{time},{},{at}.5,{at}.25", ["Red", "Blue"][at as usize / 50]));
    assert_eq!(names(&surveyed(&format!("Time,Crew,P1,P2\n{rows}"))), ["P1", "P2"]);
}

#[test]
fn a_uom_after_each_value_is_the_tag_s() {
    let found = surveyed(&format!("Time,T1,T2\n{}", minutes(|time, at| format!("{time},{at}.5 °C,{at} °F"))));
    assert_eq!(format!("{:?}", found.tags.iter().map(|tag| tag.uom).collect::<Vec<_>>()), "[Some(°C), Some(°F)]");
}

#[test]
fn a_tag_list_gives_uoms_and_descriptions_and_tells_what_does_not_fit() {
    let mut found = surveyed("Time,P1 [bar],P2 [bar],T1 [°C],F1,F2,L1\n2025-02-01 20:00,1,2,3,4,5,6\n");
    let list = "Daftar\nNo;Area;Satuan;Kode;Uraian\n1;Boiler;barg;P1;Drum pressure\n2;Boiler;bara;P2;Back pressure\n\
                3;Boiler;°F;T1;Steam temperature\n4;Boiler;t/h;F1;Steam flow\n5;Boiler;buckets;F2;Spray\n6;Boiler;MW;X9;Load\n";
    let remarks = apply_tag_list(&mut found, Cursor::new(list), &plant().site, &options()).unwrap();
    let tags: Vec<_> = found.tags.iter().map(|tag| (tag.uom.map(|uom| uom.symbol()), tag.gauge_uom)).collect();
    assert_eq!(tags, [Some("barg"), Some("bar"), Some("°C"), Some("t/h"), None, None].map(|uom| (uom, None)));
    assert_eq!(found.tags[3].description.as_deref(), Some("Steam flow"));
    let wanted = ["`T1` in °F, but the sheet in °C", "`buckets`", "of the list: X9", "lacks these tags: L1"];
    assert!(remarks.len() == 4 && remarks.iter().zip(wanted).all(|(one, words)| one.contains(words)), "{remarks:?}");
    assert!(apply_tag_list(&mut found, Cursor::new("a,b\nc,d\n"), &plant().site, &options()).is_err());
}

#[test]
fn a_recorder_s_minimum_and_maximum_are_one_tag() {
    let header = "Ch,0001,0001,0002,0002\nTag,T1,T1,T2,T2\nUnit,°C,°C,°C,°C\nKind,Min,Max,Min,Max\n";
    let rows = minutes(|time, at| format!("{time},{at}.1,{at}.2,{at}.3,{at}.4"));
    assert_eq!(names(&surveyed(&format!("{header}{rows}"))), ["T1", "T2"]);
}

#[test]
fn a_sheet_with_no_good_reading_gives_no_survey() {
    let file = "Tag,Time,Value,Quality\nT1,2025-02-01 20:00,5,Bad\n";
    let error = survey(Cursor::new(file), &plant().site, &options()).unwrap_err().to_string();
    assert!(error.contains("no tag of the file has a good reading; row 2"), "{error}");
}

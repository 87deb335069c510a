//! A sheet without a plant file.

use std::io::Cursor;

use kalor_logsheet::survey;

use crate::support::*;

#[test]
fn any_layout_gives_its_tags_uoms_and_values() {
    let (a, b) = ("2025-02-01 20:00", "2025-02-01 21:00");
    let files = [
        format!("Time,FW IN [°C],FW OUT (degF),Remarks\n{a},100.5,535,fine\n{b},150,Bad,\n"),
        format!(
            "Unit 3 log\nPrinted,2025-03-01 08:00\nNo,Time,FW IN,FW OUT\n,,°C,°F\n1,{a},100.5,535\n2,{b},150,Bad\nAverage,,125,535\n"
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

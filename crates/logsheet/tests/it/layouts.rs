//! The same readings, laid out as plants lay them out.

use crate::support::*;

#[test]
fn time_down_under_any_header() {
    let rows = "2025-02-01 20:00,100.5,535\n2025-02-01 21:00,150,540.25\n";
    let headers = [
        ",LOAD,STEAM TEMP",
        "Zeitpunkt,LOAD,STEAM TEMP",
        "LOG SHEET UNIT 3,,\nPrinted,2025-03-01 08:00\n\nTime,LOAD,STEAM TEMP",
        "Time,LOAD,STEAM TEMP\n,MW,°C",
        "Units,MW,°C\nTime,LOAD,STEAM TEMP",
        "Time,LOAD,STEAM TEMP\n1,2,3",
        "Time,LOAD,STEAM TEMP\n,Generator output,Main steam\n,MW,°C\nDesign,200,541",
        "Model,DX1000\nStart,2025-02-01 20:00\nCh,1,2\nTag,LOAD,STEAM TEMP\nUnit,MW,°C\nTime,,",
        "Tag 1,LOAD,MW\nTag 2,STEAM TEMP,°C\nStart,2025-02-01 20:00\nTime,LOAD,STEAM TEMP",
        "Time,LOAD,STEAM\n,,TEMP",
        ",Generator,Boiler\nTime,LOAD,STEAM TEMP",
        "Time,LOAD,STEAM TEMP\n,Value,Value",
        "[Data]\nTime,LOAD.PV,STEAM TEMP (avg)",
    ];
    all_give(USUAL, &headers.map(|header| format!("{header}\n{rows}")));
}

#[test]
fn time_down_among_other_columns() {
    all_give(
        USUAL,
        &[
            "No,Time,LOAD,STEAM TEMP,Remarks\n1,2025-02-01 20:00,100.5,535,\n2,2025-02-01 21:00,150,540.25,soot blowing\n",
            ",Time,LOAD,STEAM TEMP\n0,2025-02-01 20:00,100.5,535\n1,2025-02-01 21:00,150,540.25\n",
            "STEAM TEMP,LOAD,Time\n535,100.5,2025-02-01 20:00\n540.25,150,2025-02-01 21:00\n",
            "Date,Shift,Time,LOAD,STEAM TEMP\n2025-02-01,B,20:00,100.5,535\n,B,21:00,150,540.25\n",
            "Time,Date,LOAD,STEAM TEMP\n20:00,2025-02-01,100.5,535\n21:00,2025-02-01,150,540.25\n",
            "Date,LOAD,STEAM TEMP,Time\n2025-02-01,100.5,535,20:00\n2025-02-01,150,540.25,21:00\n",
            "Date,Time,LOAD,STEAM TEMP\n2025-02-01 00:00:00,1899-12-30 20:00:00,100.5,535\n2025-02-01 00:00:00,1899-12-30 21:00:00,150,540.25\n",
            "Hari,Tanggal,Jam,LOAD,STEAM TEMP\nSabtu,1 Feb 2025,20,100.5,535\nSabtu,1 Feb 2025,21,150,540.25\n",
            "Year,Month,Day,Hour,Minute,LOAD,STEAM TEMP\n2025,2,1,20,0,100.5,535\n2025,2,1,21,0,150,540.25\n",
            "Time,LOAD,Last overhaul,STEAM TEMP\n2025-02-01 20:00,100.5,2024-06-01,535\n2025-02-01 21:00,150,2024-06-01,540.25\n",
            "Time,LOAD,Running time,STEAM TEMP\n2025-02-01 20:00,100.5,42000,535\n2025-02-01 21:00,150,42001,540.25\n",
            "Time,LOAD,,,STEAM TEMP\n,Min,Avg,Max,\n2025-02-01 20:00,90,100.5,110,535\n2025-02-01 21:00,140,150,160,540.25\n",
        ],
    );
}

#[test]
fn what_recorders_and_historians_write() {
    all_give(
        USUAL,
        &[
            "Ch,,,CH001,CH002\nTag,,,LOAD,STEAM TEMP\nUnit,,,MW,^C\nDate,Time,sec,,\n\
 2025/02/01,20:00:00,0.000,100.5,535\n2025/02/01,21:00:00,0.000,150,540.25\n",
            "\"TOA5\",\"Unit 3\",\"CR1000\",\"1234\"\nTIMESTAMP,RECORD,LOAD,STEAM_TEMP\nTS,RN,MW,Deg C\n,,Smp,Avg\n\
 2025-02-01 20:00:00,0,100.5,535\n2025-02-01 21:00:00,1,150,540.25\n",
            "#group,false,true,false,false,true\n,table,_start,_time,_value,_field\n\
 ,0,2025-01-01T00:00:00Z,2025-02-01T19:00:00Z,100.5,LOAD\n,0,2025-01-01T00:00:00Z,2025-02-01T20:00:00Z,150,LOAD\n\
 ,1,2025-01-01T00:00:00Z,2025-02-01T19:00:00Z,535,STEAM TEMP\n\
 ,1,2025-01-01T00:00:00Z,2025-02-01T20:00:00Z,540.25,STEAM TEMP\n",
            "Start Time,End Time,LOAD,STEAM TEMP\n2025-02-01 20:00,2025-02-01 21:00,100.5,535\n\
 2025-02-01 21:00,2025-02-01 22:00,150,540.25\n",
            "Date,Time,LOAD,STEAM TEMP\n45689,0.833333333,100.5,535\n45689,0.875,150,540.25\n",
            "PT PEMBANGKIT;;;\nHari;: Sabtu;;\nTanggal;: 1 Februari 2025;;\nNo;Jam;Generator;Boiler\n;;LOAD;STEAM TEMP\n\
 ;;MW;oC\n1;20.00;100,5;535\n2;21.00;150;540,25\n;Rata-rata;125;537\n;;;Gresik, 2 Februari 2025\n",
            "Date  Time     LOAD    STEAM TEMP\n----------  -----  ------  ------\n2025-02-01  20:00  100.5   535\n\
 2025-02-01  21:00  150     540.25\n",
            "Tag,Description,Unit,2025-02-01 20:00,2025-02-01 21:00\n10MKA01CE001,Generator output,MW,100.5,150\n\
 10LBA10CT001,STEAM TEMP,°C,535,540.25\n",
            "Time,LOAD,STEAM TEMP\n2025-02-01 19:00,,\n2025-02-01 20:00,100.5,535\n2025-02-01 21:00,150,540.25\n",
        ],
    );
    all_give(
        USUAL,
        &[
            workbook(&[(
                "Log",
                "Date|@45689\nDescription|Units|@0.8333333333333334|@0.875\nLOAD|MW|100.5|150\nSTEAM TEMP|°C|535|540.25",
            )]),
            workbook(&[("Log", "||@45689\nParameter|Unit|20|21\nLOAD|MW|100.5|150\nSTEAM TEMP|°C|535|540.25")]),
        ],
    );
}

#[test]
fn a_worksheet_of_tags_and_numbers_without_times_is_reported() {
    let ranges = "Tag|Unit|Low|High\nLOAD|MW|0|210\nSTEAM TEMP|°C|0|600";
    let (readings, summary) = read(workbook(&[("Tags", ranges), ("Log", &PLAIN.replace(',', "|"))]));
    assert_eq!(readings, USUAL);
    one_problem(&summary, "worksheet `Tags`, row 2, column 1, `LOAD`: no time");
}

#[test]
fn merged_headers_join_their_rows() {
    let file = "Time,STEAM,,GAS,AIR\n,TEMP,PRESS,FLOW,FLOW\n,°F,barg,t/h,\n2025-02-01 20:00,212,170,40,400\n";
    let at = "2025-02-01T20:00";
    all_give(&format!("STEAM TEMP {at}=100; STEAM PRESS {at}=170; GAS FLOW {at}=40000; AIR FLOW {at}=400000"), &[file]);
}

#[test]
fn summaries_page_headers_and_empty_rows_are_passed_over() {
    let (head, a, b) = ("Time,LOAD,STEAM TEMP\n", "2025-02-01 20:00,100.5,535\n", "2025-02-01 21:00,150,540.25\n");
    all_give(
        USUAL,
        &[
            format!("{head}{a}{b}Average,125.25,537.6\nRata-rata,125.25,537.6\nMAX,150,540.25\nChecked by,Operator,\n"),
            format!("{head}{a}\n\u{c}Page 2\n{head}{b}"),
            format!("{head}{a}Time,STEAM TEMP,LOAD\n2025-02-01 21:00,540.25,150\n"),
            format!("{head},MW,°F\n2025-02-01 20:00,100.5,995\n{head}2025-02-01 21:00,150,1004.45\n"),
            format!("{head}{a},kW,°F\n2025-02-01 21:00,150000,1004.45\n"),
            format!("{head}{a}Pump B tripped on 3 Jan 2025,,\n{b}"),
            format!("{}{head}{a}{}{b}", ",,\n".repeat(5000), ",,\n".repeat(5000)),
            "Date,Time,LOAD,STEAM TEMP\n2025-02-01,20:00,100.5,535\n2025-02-01,21:00,150,540.25\n2025-02-01,Total,250.5,\n".to_owned(),
        ],
    );
}

#[test]
fn another_table_s_numbers_never_go_to_the_tags_above_it() {
    for header in ["Time,PUMP AMPS,OIL TEMP", ",PUMP AMPS,OIL TEMP"] {
        let (readings, summary) = read(format!("{PLAIN}\n{header}\n2025-02-01 22:00,55,60\n"));
        assert_eq!(readings, USUAL);
        one_problem(&summary, "row 6, column 1: the header above this row names no known tag");
        one_problem(&read(format!("{PLAIN}\n{header}\n2025-02-01 22:00,55,60\n{PLAIN}")).1, "row 6, column 1");
    }
    let (readings, _) = read("Tag,2025-02-01 20:00,2025-02-01 21:00\nLOAD,1,2\nOf the day,Min,Max\nLOAD,0,3\n");
    assert_eq!(readings, "LOAD 2025-02-01T20:00=1 21:00=2");
    let (_, summary) = read(workbook(&[("Boiler", "Time|LOAD\n@45689|1"), ("Pumps", "Time|AMPS\n@45689|1")]));
    assert_eq!(summary.layout.notes, ["worksheet `Pumps` is left out: it names no known tag"]);
}

#[test]
fn blocks_each_have_their_own_times() {
    let expected = "LOAD 2025-02-01T20:00=100.5 21:00=150; STEAM TEMP 2025-02-01T20:30=535";
    let rows = "2025-02-01 20:00,100.5,2025-02-01 20:30,535\n2025-02-01 21:00,150,,\n";
    let headers = [
        "Time,LOAD,Time,STEAM TEMP",
        ",LOAD,,STEAM TEMP",
        "LOAD,,STEAM TEMP,",
        "LOAD,,STEAM TEMP,\nTime,Value,Time,Value",
        "LOAD Time,LOAD ValueY,STEAM TEMP Time,STEAM TEMP ValueY",
        "Time,LOAD,Time.1,STEAM TEMP",
    ];
    all_give(expected, &headers.map(|header| format!("{header}\n{rows}")));
    all_give(
        expected,
        &[
            "LOAD,Time,STEAM TEMP,Time\n100.5,2025-02-01 20:00,535,2025-02-01 20:30\n150,2025-02-01 21:00,,\n",
            "Time,LOAD,Time,STEAM TEMP\n2025-02-01 20:00,100.5,,\n2025-02-01 21:00,150,2025-02-01 20:30,535\n",
            ",LOAD,,STEAM TEMP\n2025-02-01 20:00,100.5,,\n2025-02-01 21:00,150,2025-02-01 20:30,535\n",
            "Date,Time,LOAD,Time,STEAM TEMP\n2025-02-01,20:00,100.5,20:30,535\n2025-02-01,21:00,150,,\n",
            "Tag,Time,Value,Tag,Time,Value\nLOAD,2025-02-01 20:00,100.5,STEAM TEMP,2025-02-01 20:30,535\nLOAD,2025-02-01 21:00,150,,,\n",
            "Tag:,LOAD\nTime,Value\n2025-02-01 20:00,100.5\n2025-02-01 21:00,150\n\nTag:,STEAM TEMP\nTime,Value\n2025-02-01 20:30,535\n",
        ],
    );
}

#[test]
fn time_across() {
    let (a, b) = ("2025-02-01 20:00", "2025-02-01 21:00");
    let rows = "LOAD;MW;100,5;150\nSTEAM TEMP;°C;535;540,25\n";
    all_give(
        USUAL,
        &[
            format!("Date;: Februari 2025;;\nDescription;Units;{a};{b}\n{rows}"),
            format!(";;{a};{b}\n1;2;3;4\nBOILER;;;\nOTHER;bar;20,00;21,00\n{rows}"),
            format!("Tanggal;;1 Feb 2025;\nJam;;20.00;21.00\n{rows}"),
            format!("Tanggal : Sabtu, 1 Februari 2025\nParameter;Satuan;20.00;21.00\n{rows}"),
            format!("Date;2025-02-01\nParameter;Unit;20:00;21:00\n{rows}"),
            format!("Log of 2025-02-01\n;;Jam;\nUraian;Satuan;20;21\n{rows}"),
            format!("No;Tag;{a};{b};Average;Unit\n1;LOAD;100,5;150;125;MW\n2;STEAM TEMP;995;1004,45;999;°F\n"),
            format!("Tag;{a};{b}\nLOAD [kW];100500;150000\nSTEAM TEMP;535;540,25\nTotal;1;2\n"),
            format!("Tag;{a}\nLOAD;100,5\nSTEAM TEMP;535\n\nTag;{b}\nLOAD;150\nSTEAM TEMP;540,25\n"),
            format!("Tag;{a};{b};Tag;{a};{b}\nLOAD;100,5;150;STEAM TEMP;535;540,25\n"),
            format!("Group;Tag;{a};{b}\nGenerator;LOAD;100,5;150\nSTEAM;FLOW;1;2\n;TEMP;535;540,25\n"),
        ],
    );
}

#[test]
fn long_in_any_column_order() {
    let readings = [
        ("LOAD", "20:00", "100.5", "MW"),
        ("STEAM TEMP", "20:00", "535", "°C"),
        ("OTHER", "20:00", "1", "A"),
        ("LOAD", "21:00", "150", "MW"),
        ("STEAM TEMP", "21:00", "540.25", "degC"),
    ];
    let forms = [
        ("Tag,Time,Value,Quality\n", "{tag},2025-02-01 {time},{value},Good"),
        ("Value,Unit,Timestamp,Point Name\n", "{value},{uom},2025-02-01 {time},{tag}"),
        ("Id,Date,Time,Description,Name,Value,Status\n", "7,2025-02-01,{time},some text,{tag},{value},0"),
        ("Zeitpunkt,Messstelle,Messwert\n", "2025-02-01 {time},{tag},{value}"),
        ("Unit,Time,Tag,Value\n", "Unit 3,2025-02-01 {time},{tag},{value}"),
        ("Date: 2025-02-01\nTime,Tag,Value\n", "{time},{tag},{value}"),
        ("", "{tag},2025-02-01 {time},{value}"),
        ("", "2025-02-01 {time},{tag},{value},192"),
    ];
    let file = |(header, row): (&str, &str)| {
        let rows = readings.map(|(tag, time, value, uom)| {
            row.replace("{tag}", tag).replace("{time}", time).replace("{value}", value).replace("{uom}", uom)
        });
        format!("{header}{}\n", rows.join("\n"))
    };
    all_give(USUAL, &forms.map(file));
    assert_eq!(read(file(forms[0])).1.ignored_tags, ["OTHER"]);
}

#[test]
fn long_tables_as_historians_write_them() {
    let (a, b) = ("2025-02-01 20:00", "2025-02-01 21:00");
    let rows = |form: &str| {
        let readings = [
            ("LOAD", 1, a, "100.5"),
            ("LOAD", 1, b, "150"),
            ("STEAM TEMP", 2, a, "535"),
            ("STEAM TEMP", 2, b, "540.25"),
        ];
        let row = |(tag, id, time, value): (&str, u32, &str, &str)| {
            let typed = if value.contains('.') { format!(",{value}") } else { format!("{value},") };
            let first = if time == a { tag } else { "" };
            let fields =
                [("{tag}", tag), ("{first}", first), ("{time}", time), ("{value}", value), ("{typed}", &typed)];
            fields.iter().fold(form.replace("{id}", &format!("40{id}")), |row, (field, text)| row.replace(field, text))
                + "\n"
        };
        readings.map(row).concat()
    };
    let forms = [
        ("Kdy,Co,Číslo,Kolik", "{time},{tag},{id},{value}"),
        ("Kdy,Co,Kolik,Číslo", "{time},{tag},{value},{id}"),
        ("tagpath,intvalue,floatvalue,t_stamp", "{tag},{typed},{time}"),
        ("entity_id,state,last_changed", "{tag},{value},{time}"),
        ("NAME,IP_TREND_TIME,IP_TREND_VALUE", "{tag},{time},{value}"),
        ("Tag,Time,Value", "{first},{time},{value}"),
        ("DateTime,TagName,Value,vValue,Quality,QualityDetail,wwTagKey", "{time},{tag},{value},{value},0,192,{id}"),
    ];
    all_give(USUAL, &forms.map(|(header, form)| format!("{header}\n{}", rows(form))));
    refused(
        format!("Kdy,Co,Kolik,Číslo\n{a},LOAD,100,401\n{b},LOAD,150,401\n"),
        "whether the values are in this column",
    );
    let (readings, summary) = read(format!("Tag,Time,Value\nLOAD,{a},1\nLOAD,{b},2\n,2025-02-01 22:00,3\n"));
    assert_eq!(readings, "LOAD 2025-02-01T20:00=1 21:00=2");
    one_problem(&summary, "no tag");
}

#[test]
fn a_recorder_s_minimum_and_maximum_give_their_middle() {
    let rows = "2025-02-01 20:00,100,101,530,540\n2025-02-01 21:00,149,151,540,540.5\n";
    let headers = [
        "Tag,LOAD,LOAD,STEAM TEMP,STEAM TEMP\nUnit,MW,MW,°C,°C\nKind,Min,Max,Min,Max\nSampling Data",
        "Time,LOAD,,STEAM TEMP,\n,Minimum,Maximum,Minimum,Maximum",
        "Time,LOAD Min,LOAD Max,STEAM TEMP (min),STEAM TEMP (max)",
    ];
    all_give(USUAL, &headers.map(|header| format!("{header}\n{rows}")));
    all_give("LOAD 2025-02-01T20:00=NaN", &["Time,LOAD Min,LOAD Max\n2025-02-01 20:00,100,+OVER\n"]);
}

#[test]
fn tags_may_be_named_by_a_legend_or_over_unnamed_times() {
    let rows = "2025-02-01 20:00,100.5,535\n2025-02-01 21:00,150,540.25\n";
    let headers = ["Key,Name\nPoint_1:,LOAD\nPoint_2:,STEAM TEMP\n\nTime,Point_1,Point_2", "LOAD,STEAM TEMP"];
    all_give(USUAL, &headers.map(|header| format!("{header}\n{rows}")));
    all_give(
        USUAL,
        &["t_stamp", "Kdy"]
            .map(|time| format!("{time},LOAD,STEAM TEMP\n1738436400000,100.5,535\n1738440000000,150,540.25\n")),
    );
}

#[test]
fn a_worksheet_per_day() {
    let expected = "LOAD 2025-02-01T20:00=100 2025-02-02T20:30=150";
    let (a, b) = ("Jam|LOAD\n20.00|100", "Jam|LOAD\n20.30|150");
    let titled = |title: &str, table: &str| format!("{title}\n{table}");
    all_give(
        expected,
        &[
            workbook(&[("Notes", "checked"), ("2025-02-01", a), ("2 Feb 2025", b)]),
            workbook(&[("A", &titled("Date|@45689", a)), ("B", &titled("Tanggal: 2 Februari 2025", b))]),
            workbook(&[("1", &titled("Februari 2025", a)), ("2", &titled("Februari 2025", b))]),
            workbook(&[("1 Feb", &titled("Februari 2025", a)), ("2 Feb", &titled("Februari 2025", b))]),
        ],
    );
    refused(workbook(&[("2 Feb 2025", &titled("Date: 1 Feb 2025", a))]), "disagrees");
    refused(workbook(&[("Sheet1", a)]), "no date");
}

#[test]
fn rows_without_a_time_are_reported_and_the_others_kept() {
    for (time, told) in
        [("yesterday", "`yesterday`: is not a date"), ("2025-02-30 10:00", "is not a date"), ("", "values but no time")]
    {
        let row = format!("{time},1,2.5\n");
        for file in [format!("{PLAIN}{row}"), PLAIN.replacen('\n', &format!("\n{row}"), 1)] {
            let (readings, summary) = read(file);
            assert_eq!((readings.as_str(), summary.unreadable), (USUAL, 1));
            one_problem(&summary, told);
        }
    }
    refused("LOAD,STEAM TEMP\n100,535\n", "no time");
}

//! Formats, encodings and separators.

use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use crate::support::*;

#[test]
fn any_separator_and_line_end() {
    let quoted: String = PLAIN.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect();
    let mut files = vec![
        PLAIN.to_owned(),
        PLAIN.trim_end().to_owned(),
        PLAIN.replace('\n', "\r\n"),
        PLAIN.replace('\n', "\r"),
        PLAIN.replace('\n', ",\n"),
        PLAIN.replace(',', " , "),
        PLAIN.replace(',', "    "),
        PLAIN.replace("STEAM TEMP", "STEAM_TEMP").replace(',', " "),
        PLAIN.replace("STEAM TEMP", "\"STEAM\nTEMP\""),
        format!("sep=!\n{}", PLAIN.replace(',', "!")),
        format!("\"6 inch line, unit 3\n{PLAIN}"),
        format!("# exported by a recorder\n{PLAIN}\u{1a}"),
        quoted,
    ];
    files.extend([";", "\t", "|"].map(|separator| PLAIN.replace(',', separator)));
    all_give(USUAL, &files);
}

#[test]
fn any_encoding() {
    let degrees = PLAIN.replace("TEMP", "TEMP [°C]");
    all_give(
        USUAL,
        &[
            format!("\u{feff}{degrees}").into_bytes(),
            utf16(&format!("\u{feff}{degrees}"), u16::to_le_bytes),
            utf16(&format!("\u{feff}{degrees}"), u16::to_be_bytes),
            utf16(&degrees, u16::to_le_bytes),
            utf16(&degrees, u16::to_be_bytes),
            WINDOWS_1252.encode(&degrees).0.into_owned(),
            // Code page 850, and UTF-8 that was once read as Windows-1252.
            WINDOWS_1252.encode(&degrees.replace('°', "ø")).0.into_owned(),
            degrees.replace('°', "Â°").into_bytes(),
            WINDOWS_1251.encode(&degrees.replace("LOAD", "НАГРУЗКА")).0.into_owned(),
            SHIFT_JIS.encode(&degrees.replace("LOAD", "発電機出力").replace(',', "|")).0.into_owned(),
            gzip(degrees.as_bytes()),
        ],
    );
}

#[test]
fn a_code_page_may_show_itself_megabytes_in() {
    let filler = format!("2025-02-01 20:00,OTHER,1,{}\n", " ".repeat(1000)).repeat(2200);
    let text =
        format!("Time,Tag,Value,Unit\n{filler}2025-02-01 20:00,Нагрузка,7,MW\n2025-02-01 20:00,STEAM TEMP,212,°F\n");
    let (readings, summary) = read(WINDOWS_1251.encode(&text).0);
    assert_eq!(readings, "LOAD 2025-02-01T20:00=7; STEAM TEMP 2025-02-01T20:00=100");
    assert_eq!(summary.layout.encoding.as_deref(), Some("windows-1251"));
}

#[test]
fn json_in_its_usual_shapes() {
    let (a, b) = ("2025-02-01T19:00:00Z", "2025-02-01T21:00:00+01:00");
    let rows = [
        format!(r#"{{"time":"{a}","LOAD":100.5,"STEAM TEMP":535}}"#),
        format!(r#"{{"STEAM TEMP":"540.25","O2":null,"time":"{b}","LOAD":150}}"#),
    ];
    let long = [(a, "LOAD", 100.5), (a, "STEAM TEMP", 535.0), (b, "LOAD", 150.0), (b, "STEAM TEMP", 540.25)]
        .map(|(time, tag, value)| format!(r#"{{"value":{value},"tag":"{tag}","time":"{time}"}}"#));
    all_give(
        USUAL,
        &[
            format!("[{}]", rows.join(",")),
            rows.join("\n"),
            format!("[{}]", long.join(",\n")),
            long.join("\r\n"),
            format!(r#"{{"unit":"u1","exported":"2025-03-01T00:00:00Z","readings":[{}]}}"#, long.join(",")),
            format!(r#"{{"readings":[{}],"count":2}}"#, rows.join(",")),
            format!(r#"[{{"time":"{a}","values":{{"LOAD":100.5,"STEAM TEMP":535}}}},{{"time":"{b}","values":{{"LOAD":150,"STEAM TEMP":540.25}}}}]"#),
            format!(r#"{{"time":["{a}","{b}"],"LOAD":[100.5,150],"STEAM TEMP":[535,540.25]}}"#),
            format!(r#"{{"columns":["time","LOAD","STEAM TEMP"],"data":[["{a}",100.5,535],["{b}",150,540.25]]}}"#),
            format!(r#"{{"{a}":{{"LOAD":100.5,"STEAM TEMP":535}},"{b}":{{"LOAD":150,"STEAM TEMP":540.25}}}}"#),
            format!(r#"{{"LOAD":[{{"time":"{a}","value":100.5}},{{"time":"{b}","value":150}}],"STEAM TEMP":[{{"time":"{a}","value":535}},{{"time":"{b}","value":540.25}}]}}"#),
            r#"[{"time":1738436400000,"LOAD":100.5},{"time":1738436400,"STEAM TEMP":535},{"time":1738440000000000000,"LOAD":150,"STEAM TEMP":540.25}]"#.to_owned(),
        ],
    );
    all_give(
        "LOAD 2025-02-01T20:00=NaN; O2 2025-02-01T20:00=NaN",
        &[format!(r#"[{{"time":"{a}","LOAD":NaN,"O2":-Infinity}}]"#)],
    );
    all_give("LOAD 2025-02-01T20:00=NaN", &[format!(r#"{{"time":"{a}","LOAD":{{"value":5,"quality":"Bad"}}}}"#)]);
    refused(format!("[{}", rows[0]), "not valid JSON");
}

#[test]
fn workbooks_of_other_libraries_with_a_cell_in_the_far_corner() {
    let files: [(&str, &[u8]); 3] = [
        ("xls", include_bytes!("../files/log.xls")),
        ("xlsx", include_bytes!("../files/log.xlsx")),
        ("ods", include_bytes!("../files/log.ods")),
    ];
    for (format, file) in files {
        for file in [file.to_vec(), gzip(file)] {
            let (readings, summary) = read(&file);
            let expected = "LOAD 2025-02-01T20:00=100.5 21:00=150; STEAM TEMP 2025-02-01T20:00=535 21:00=540.123456; \
                            O2 2025-02-01T20:00=3.5 21:00=NaN";
            assert_eq!((readings.as_str(), summary.layout.format.as_str()), (expected, format));
            one_problem(&summary, "worksheet `Log`, row 5, column 5, `#DIV/0!`");
        }
        refused(&file[..file.len() / 2], "damaged");
    }
}

#[test]
fn what_is_no_sheet_is_refused_with_the_cause() {
    refused("", "empty");
    refused("Time,LOAD\n", "no rows");
    refused("<html><p>LOAD", "save it as");
    refused("<?xml version=\"1.0\"?><log/>", "save it as");
    refused((0..2000u32).map(|n| (n * n % 251) as u8).collect::<Vec<_>>(), "save it as");
    let packed = gzip(PLAIN.as_bytes());
    refused(&packed[..packed.len() - 9], "cut short");
}

#[test]
fn a_row_whose_cells_may_have_shifted_is_left_out() {
    let (readings, summary) = read(format!("{PLAIN}2025-02-01 22:00,150,5,540\n"));
    assert_eq!((readings.as_str(), summary.unreadable), (USUAL, 1));
    one_problem(&summary, "row 4, column 4");
    let (readings, summary) = read(format!("{PLAIN}2025-02-01 22:00,15"));
    assert_eq!(readings, USUAL);
    one_problem(&summary, "cut short");
}

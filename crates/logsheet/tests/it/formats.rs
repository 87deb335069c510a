//! Files as other programs write them: web pages, odd workbooks, padded text and pandas' JSON.

use std::io::{Cursor, Read, Write};

use kalor_logsheet::read_all;
use rust_xlsxwriter::{Format, Workbook};

use crate::support::*;

type Part = (String, String);

fn zipped(parts: impl IntoIterator<Item = Part>) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A workbook with one change to the names of its parts, and one to their text.
fn repacked(file: &[u8], rename: impl Fn(&str) -> String, (old, new): (&str, &str)) -> Vec<u8> {
    let mut zip = zip::ZipArchive::new(Cursor::new(file)).unwrap();
    zipped((0..zip.len()).map(|index| {
        let (mut part, mut text) = (zip.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut text).unwrap();
        (rename(&part.name().unwrap()), text.replace(old, new))
    }))
}

#[test]
fn web_pages_however_sloppy() {
    let rows: String =
        PLAIN.lines().map(|line| format!("<TR><TD>{}\n", line.replace(',', "<TD align=right>"))).collect();
    let second = "</table><p>Page 2<table><td>Time<td>LOAD<td>STEAM TEMP<TR><TD>2025-02-01 21";
    all_give(
        USUAL,
        &[
            include_str!("../../../../fuzz/seeds/sheet/page.html").to_owned(),
            format!("<TABLE>{rows}"),
            format!("<!DOCTYPE html><script>x = '<table><td>O2<td>5'</script><!-- <td> --><table>{rows}</table>"),
            format!("<table><tr><td>Report<table>{rows}</table></td></tr></table>"),
            format!("<table>{}</table>", rows.replace("<TR><TD>2025-02-01 21", second)),
            format!("<h2>2025-02-01</h2><table>{}</table>", rows.replace("2025-02-01 ", "")),
        ],
    );
    let russian = format!("<meta charset='koi8-r'><table>{}</table>", rows.replace("LOAD", "Нагрузка"));
    all_give(USUAL, &[encoding_rs::KOI8_R.encode(&russian).0.into_owned(), utf16(&russian, u16::to_le_bytes)]);
    let (readings, _) = read(format!("<table>{}</table>", rows.replace("150", "15<sup>1</sup>")));
    assert_eq!(readings, USUAL.replace("150", "NaN"));
    refused(format!("<table>{}", &rows[..rows.len() - 3]), "cut short");
    refused(format!("<table><td>{}", "x".repeat(5 << 20)), "over the limit");
    refused("<table><td>".repeat(20), "over the limit");
}

#[test]
fn spreadsheet_ml_and_ods_with_uoms_in_their_styles() {
    let xml = include_str!("../../../../fuzz/seeds/sheet/workbook-2003.xls");
    let content = include_str!("../../../../fuzz/seeds/sheet/styled-content.xml");
    let ods = zipped([("content.xml".to_owned(), content.to_owned())]);
    all_give(USUAL, &[xml.into(), utf16(xml, u16::to_le_bytes), ods]);
    refused(&xml[..xml.len() - 200], "cut short");
}

#[test]
fn parts_under_any_name() {
    let file = workbook(&[("Log", &PLAIN.replace(',', "|"))]);
    let same = ("<", "<");
    all_give(
        USUAL,
        &[
            repacked(&file, |name| name.replace('/', "\\"), same),
            repacked(&file, str::to_uppercase, same),
            repacked(&file, |name| format!("/{name}"), same),
            repacked(&file, |name| name.replace("xl/", ""), ("xl/", "")),
            repacked(&file, |name| name.replace("workbook.xml", "book2.xml"), ("workbook.xml", "book2.xml")),
            repacked(&file, str::to_owned, ("\"worksheets/", "\"../xl/./worksheets\\")),
        ],
    );
}

#[test]
fn a_wrong_count_of_shared_texts() {
    let file = include_bytes!("../files/log.xls");
    let is_record =
        |at: &usize| file[*at..].starts_with(&[0xfc, 0]) && file[at + 5..at + 8] == [0; 3] && file[at + 8] > 1;
    let record = (512..file.len() - 12).find(is_record).unwrap();
    for count in [1, 200] {
        let mut wrong = file.to_vec();
        wrong[record + 8] = count;
        assert_eq!(read(wrong).0, read(file).0);
    }
}

#[test]
fn plain_numbers_as_times_count_from_the_workbooks_day_zero() {
    let file = workbook(&[("Log", "Time|GAS FLOW\n44227.875|40000")]);
    let file = repacked(&file, str::to_owned, ("<workbookPr", "<workbookPr date1904=\"1\""));
    all_give("GAS FLOW 2025-02-01T21:00=40000", &[file]);
}

#[test]
fn a_uom_in_a_number_format() {
    let with = |code: &str| {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet().write_row(0, 0, ["Time", "STEAM TEMP"]).unwrap();
        sheet.write(1, 0, "2025-02-01 20:00").unwrap();
        sheet.write_with_format(1, 1, 212.018, &Format::new().set_num_format(code)).unwrap();
        book.save_to_buffer().unwrap()
    };
    let fahrenheit = ["0.0 \"°F\"", "0 °F", "0.0\\ \\°\\F;[Red]-0.0", "General\" degF\"", "\"°F \"0", "0 [$°F-409]"];
    all_give("STEAM TEMP 2025-02-01T20:00=100.01", &fahrenheit.map(with));
    all_give("STEAM TEMP 2025-02-01T20:00=212.018", &["0 \"°C\"", "0 \"pcs\"", "0,", "0.0,\"K\""].map(with));
    refused(with("0 \"t/h\""), "t/h");
}

#[test]
fn padded_and_wrapped_lines() {
    let wrapped = |text: &str, end: &str| -> String {
        text.lines().map(|line| format!("\"{}\"{end}", line.replace('"', "\"\""))).collect()
    };
    let padding = "\0".repeat(5 << 20);
    all_give(
        USUAL,
        &[
            format!("{PLAIN}{padding}"),
            format!("{padding}{}", PLAIN.replace(',', ";")),
            PLAIN.replace('\n', &format!("{}\n", &padding[..200])),
            PLAIN.replace('\n', "      \n").replace("540.25", "\"540.25\"\x1a"),
            wrapped(PLAIN, "\r\n"),
            wrapped(PLAIN, ";;; \n"),
            wrapped(&PLAIN.replace(',', "\t"), "\n"),
            wrapped(&PLAIN.replace(',', ";").replace('.', ",").replace("LOAD", "\"LOAD\""), "\n"),
            PLAIN.replace("Time,LOAD,STEAM TEMP", "\"Time,\"\"LOAD\"\",STEAM TEMP\""),
        ],
    );
    assert_eq!(read(PLAIN.replace("150", "1\0\0\x005")).0, USUAL.replace("150", "NaN"));
}

#[test]
fn a_stated_encoding_and_separator() {
    let (plant, mut options) = (plant(), options());
    options.settings.set("encoding", "x-mac-cyrillic").unwrap();
    options.settings.set("separator", "!").unwrap();
    let text = PLAIN.replace(',', "!").replace("LOAD", "Нагрузка");
    let file = encoding_rs::X_MAC_CYRILLIC.encode(&text).0;
    let (readings, summary) = read_all(&file, &plant.site, &plant.units[0], &options).unwrap();
    assert_eq!((spell(&readings).as_str(), summary.layout.encoding.as_deref()), (USUAL, Some("x-mac-cyrillic")));
}

#[test]
fn pandas_in_every_orient() {
    let iso = [r#""2025-02-01T19:00:00.000Z""#, r#""2025-02-01T20:00:00.000Z""#];
    for [a, b] in [["1738436400000", "1738440000000"], iso] {
        let files = [
            r#"{"LOAD":{"@a":100.5,"@b":150},"STEAM TEMP":{"@a":535,"@b":540.25},"O2":{"@a":null,"@b":null}}"#,
            r#"{"LOAD":{"0":100.5,"7":150},"time":{"0":@a,"7":@b},"STEAM TEMP":{"0":535,"7":540.25}}"#,
            r#"{"@a":{"LOAD":100.5,"STEAM TEMP":535},"@b":{"LOAD":150,"STEAM TEMP":540.25}}"#,
            r#"{"0":{"time":@a,"LOAD":100.5,"STEAM TEMP":535},"1":{"time":@b,"LOAD":150,"STEAM TEMP":540.25}}"#,
            r#"{"columns":["LOAD","STEAM TEMP"],"index":[@a,@b],"data":[[100.5,535],[150,540.25]]}"#,
            r#"{"index":[@a,@b],"columns":["LOAD","STEAM TEMP"],"data":[[100.5,535],[150,540.25]]}"#,
            r#"{"columns":["time","LOAD","STEAM TEMP"],"index":[0,1],"data":[[@a,100.5,535],[@b,150,540.25]]}"#,
            r#"{"name":"LOAD","index":[@a,@b],"data":[100.5,150]} {"name":"STEAM TEMP","index":[@a,@b],"data":[535,540.25]}"#,
            r#"[{"time":@a,"LOAD":100.5,"STEAM TEMP":535},{"time":@b,"LOAD":150,"STEAM TEMP":540.25}]"#,
            r#"{"schema":{"fields":[{"name":"index","type":"datetime"},{"name":"LOAD","type":"number"}],"primaryKey":["index"]},
                "data":[{"index":@a,"LOAD":100.5,"STEAM TEMP":535},{"index":@b,"LOAD":150,"STEAM TEMP":540.25}]}"#,
        ];
        all_give(USUAL, &files.map(|file| file.replace("@a", a).replace("@b", b).replace("\"\"", "\"")));
        refused(format!("[[{a},100.5,535],[{b},150,540.25]]"), "no names of tags");
    }
    let described =
        r#"{"schema":{"fields":[{"name":"LOAD","unit":"kW"}]},"data":[{"index":1738436400000,"LOAD":500}]}"#;
    all_give("LOAD 2025-02-01T20:00=0.5", &[described]);
}

//! Any file as a sheet. Checksums would stop the fuzzer at a workbook's door, so the parts of one are packed here.

#![no_main]

use std::io::{Cursor, Write};

use kalor_fuzz::{PLANT, check, options};
use zip::write::SimpleFileOptions;

/// A first byte of 0xff says that the next two choose among these, a bit for each.
const SETTINGS: [(&str, &str); 16] = [
    ("encoding", "gbk"),
    ("encoding", "utf-16le"),
    ("separator", ";"),
    ("separator", "space"),
    ("shape", "long"),
    ("shape", "time-across"),
    ("row", "1=names"),
    ("row", "2=uoms"),
    ("column", "1=date"),
    ("column", "2=tag:LOAD"),
    ("only", "2=LOAD"),
    ("time_format", "%d.%m.%y %H:%M"),
    ("timezone", "UTC"),
    ("decimal", "comma"),
    ("uom", "STEAM TEMP=°F"),
    ("worksheet", "Log"),
];

fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        zip.start_file(*name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored)).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn packed(data: &[u8]) -> Vec<u8> {
    match data {
        [b'<', b'w', ..] => zipped(&[
            ("xl/workbook.xml", br#"<sheet name="2 Feb 2025" id="a"/>"#),
            ("xl/_rels/workbook.xml.rels", br#"<Relationship Id="a" Type="worksheet" Target="a.xml"/>"#),
            ("xl/styles.xml", data),
            ("xl/sharedStrings.xml", data),
            ("xl/a.xml", data),
        ]),
        [b'<', b'o', ..] => zipped(&[("content.xml", data)]),
        [0x09, 0x08, ..] => {
            let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
            file.create_stream("Workbook").unwrap().write_all(data).unwrap();
            file.into_inner().into_inner()
        }
        _ => data.to_vec(),
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (chosen, data) = match data {
        [0xff, low, high, rest @ ..] if *low != 0xfe => (u16::from_le_bytes([*low, *high]), rest),
        _ => (0, data),
    };
    let mut options = options();
    options.describe = data.len().is_multiple_of(3);
    for (_, (key, value)) in SETTINGS.iter().enumerate().filter(|(bit, _)| chosen >> bit & 1 == 1) {
        options.settings.set(key, value).unwrap();
    }
    let file = packed(data);
    check(|sink| kalor_logsheet::read(Cursor::new(&file), &PLANT.site, &PLANT.units[0], &options, sink));
    if data.len().is_multiple_of(4) {
        let _ = kalor_logsheet::survey(Cursor::new(&file), &PLANT.site, &options);
    }
});

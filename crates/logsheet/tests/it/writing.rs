//! Tables and readings out again.

use kalor_logsheet::{Cell, Format, ReadingsWriter, Table, read_all};
use kalor_plant::{Readings, Zone};

use crate::support::*;

#[test]
fn exported_readings_import_bit_for_bit() {
    let plant = plant();
    let (site, unit) = (&plant.site, &plant.units[0]);
    let mut readings = Readings::new(unit.tags.len());
    // Across the repeated hour, with odd seconds and milliseconds, gaps and bad readings.
    for step in 0..400i32 {
        let time = 1_761_429_600_000 + i64::from(step) * 86_400 + i64::from(step % 3) * 200;
        readings.tags[0].push(time, if step % 50 == 0 { f64::NAN } else { f64::from(step) / 7.0 });
        if step % 4 == 0 {
            readings.tags[1].push(time, [-0.0, 1e-300, 535.125][step as usize % 3]);
            readings.tags[3].push(time, 389.125);
        }
    }
    let bits = |all: &Readings| -> Vec<Vec<_>> {
        all.tags.iter().map(|series| series.iter().map(|(time, value)| (time, value.to_bits())).collect()).collect()
    };
    for format in [Format::Csv, Format::Xlsx] {
        let mut file = Vec::new();
        let mut writer = ReadingsWriter::new(format, site, unit, &[3, 0, 1, 5], &mut file).unwrap();
        writer.write(&readings).unwrap();
        writer.finish().unwrap();
        let (again, summary) = read_all(&file, site, unit, &options()).unwrap();
        assert_eq!(bits(&again), bits(&readings), "{format:?}");
        assert_eq!((summary.problem_count, summary.bad), (8, 8));
    }
}

fn table(format: Format) -> Vec<u8> {
    let header = [("time".to_owned(), None), ("note".to_owned(), None), ("ttd".to_owned(), Some("K".to_owned()))];
    let mut file = Vec::new();
    let mut table = Table::new(format, &header, Zone::parse("+07:00").unwrap(), &mut file).unwrap();
    table.row(&[Cell::Time(1_738_436_400_000), Cell::Text("=SUM(A1,\"x\")"), Cell::Number(-1.5)]).unwrap();
    table.row(&[Cell::Empty, Cell::Text("fine"), Cell::Number(f64::NAN)]).unwrap();
    table.finish().unwrap();
    file
}

#[test]
fn text_stays_text_in_a_spreadsheet() {
    let csv = "time,note,ttd [K]\n2025-02-02T02:00:00+07:00,\"'=SUM(A1,\"\"x\"\")\",-1.5\n,fine,\n";
    assert_eq!(String::from_utf8(table(Format::Csv)).unwrap(), csv);
    let mut zip = zip::ZipArchive::new(std::io::Cursor::new(table(Format::Xlsx))).unwrap();
    let sheet = std::io::read_to_string(zip.by_name("xl/worksheets/sheet1.xml").unwrap()).unwrap();
    assert!(sheet.contains("<t>=SUM(A1,") && !sheet.contains("<f>"), "{sheet}");
}

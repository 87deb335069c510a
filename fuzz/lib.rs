//! What the fuzz targets share: a plant, and the promises that hold for any input.

use std::collections::HashSet;
use std::io;
use std::sync::LazyLock;

use kalor_logsheet::{Options, SheetError, Summary};
use kalor_plant::{Plant, Readings};

const NOW: i64 = 1_800_000_000_000;

pub static PLANT: LazyLock<Plant> =
    LazyLock::new(|| Plant::parse(include_str!("../crates/logsheet/tests/files/plant.toml")).unwrap());

/// Small limits, so that small inputs reach the refusals and the delivery in several passes.
pub fn options() -> Options {
    let mut options = Options::new(NOW);
    options.limits.text_bytes = 1 << 20;
    options.limits.workbook_bytes = 1 << 20;
    options.limits.lines_bytes = 1 << 20;
    options.limits.batch_readings = 16;
    options.limits.held_readings = 200;
    options
}

/// Runs a reader, and checks that each batch is sorted and plausible and that no reading comes twice.
pub fn check(read: impl FnOnce(&mut dyn FnMut(Readings) -> io::Result<()>) -> Result<Summary, SheetError>) {
    let (mut seen, mut good) = (HashSet::new(), 0);
    let outcome = read(&mut |batch| {
        for (tag, series) in batch.tags.iter().enumerate() {
            let (low, high) = PLANT.units[0].tags[tag].plausible();
            assert!(series.times.is_sorted());
            for (time, value) in series.iter() {
                assert!(seen.insert((tag, time)), "a reading came twice");
                assert!((0..=NOW + 86_400_000).contains(&time));
                assert!(value.is_nan() || (low..=high).contains(&value));
                good += u64::from(!value.is_nan());
            }
        }
        Ok(())
    });
    match outcome {
        Ok(summary) => assert_eq!(summary.readings, good),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

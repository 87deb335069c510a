//! Damaged files: the fuzzer's seeds with random edits, for those who do not run the fuzzer.

use std::io::Cursor;
use std::path::Path;

use kalor_logsheet::{Precision, read_all, read_lines, survey};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

const PIECES: &[&str] = &[
    "",
    ",",
    ";",
    "\n",
    "\r",
    "\"",
    " ",
    "\t",
    "[",
    "(",
    "{",
    "}",
    "\\",
    "=",
    "-",
    ".",
    ":",
    "0",
    "99999999999",
    "1e999",
    "é",
    "日",
    "LOAD",
    "Time",
    "Date",
    "Value",
    "Tag",
    "°F",
    "24:00",
    "2025-03-30",
    "31/12/69",
    "Feb",
];

fn seeds() -> Vec<Vec<u8>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fuzz/seeds");
    let mut paths: Vec<_> = ["sheet", "lines"]
        .iter()
        .flat_map(|target| folder.join(target).read_dir().unwrap())
        .map(|entry| entry.unwrap().path())
        .collect();
    // These are parts of workbooks, which only the fuzz target packs.
    paths.retain(|path| path.extension().is_some_and(|extension| extension != "xml" && extension != "biff"));
    paths.sort();
    paths
        .into_iter()
        .map(|path| std::fs::read(path).unwrap())
        .chain([include_bytes!("../files/log.xls").to_vec()])
        .collect()
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(8), failure_persistence: None, max_shrink_iters: 100, ..Config::default() })]

    #[test]
    fn any_damage_gives_sound_readings_or_a_refusal(
        mut file in select(seeds()),
        edits in proptest::collection::vec((any::<Index>(), 0..6usize, select(PIECES)), 1..8),
    ) {
        for (at, cut, piece) in edits {
            let at = at.index(file.len());
            // A compound file is addressed by offsets, so any other change of length only ever truncates it.
            let cut = if file[0] == 0xd0 { piece.len() } else { cut };
            file.splice(at..file.len().min(at + cut), piece.bytes());
        }
        let (plant, options) = (plant(), options());
        let (site, unit) = (&plant.site, &plant.units[0]);
        if let Ok((readings, summary)) = read_all(&file, site, unit, &options) {
            let good = readings.tags.iter().flat_map(|series| &series.values).filter(|value| value.is_finite());
            prop_assert_eq!(good.count() as u64, summary.readings);
            prop_assert!(readings.tags.iter().all(|series| series.times.is_sorted_by(|a, b| a < b)));
        }
        if let Ok(found) = survey(Cursor::new(&file), site, &options) {
            prop_assert_eq!(found.tags.iter().map(|tag| tag.count).sum::<u64>(), found.summary.readings);
        }
        let mut delivered = 0;
        let fed = read_lines(&file[..], site, unit, Precision::Seconds, &options, &mut |batch| {
            delivered += batch.len() as u64;
            Ok(())
        });
        prop_assert!(fed.is_err() || fed.is_ok_and(|summary| delivered <= summary.readings + summary.bad));
    }
}

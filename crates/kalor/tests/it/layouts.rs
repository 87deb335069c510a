//! A sheet's layout on the command line, and what `kalor init` drafts from it.

use std::fs;

use kalor_plant::{MINUTE, Plant};
use kalor_server::Layouts;
use tempfile::TempDir;

use crate::run::{file, json, kalor, refusal, root, text};

const SHEET: &str = "cases/double-pipe/log.csv";

fn plant(folder: &TempDir, more: &str) -> String {
    let plant = fs::read_to_string(root().join("cases/double-pipe/plant.toml")).unwrap();
    file(folder, "plant.toml", &format!("{plant}\n{more}"))
}

fn messages(args: &[&str]) -> String {
    String::from_utf8(kalor(args).stderr).unwrap()
}

#[test]
fn a_wrong_flag_or_layout_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let config = plant(&folder, "[layouts.dcs]\nshape = 'long'");
    for command in ["calc", "what-if", "import", "init"] {
        assert!(refusal(2, &[command, SHEET, "--column", "3=qualty"]).contains("did you mean `quality`"));
        assert!(text(&[command, "--help"]).split_once("Layout:").unwrap().1.contains("--time-format"));
    }
    assert!(refusal(1, &["calc", "-c", &config, SHEET, "--layout", "dsc"]).contains("--layout: unknown layout `dsc`"));
    let config = plant(&folder, "[layouts.dcs]\nshape = 'round'");
    assert!(refusal(1, &["check", "-c", &config]).contains("layouts.dcs.shape: unknown shape `round`"));
}

#[test]
fn flags_add_to_a_kept_layout_and_the_shown_layout_reads_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let config = plant(&folder, "[layouts.dcs]\ntimezone = '-03:00'");
    let flags = ["calc", "-c", &config, SHEET, "--layout", "dcs", "--uom", "WATER IN=°F"];
    let said = messages(&flags);
    assert!(said.contains("read as delimited") && said.contains("T03:00:00") && said.contains("1.6667"), "{said}");
    let (results, table) = (json(&flags), text(&[&flags[..], &["--show-layout"]].concat()));
    assert_eq!(json(&["calc", "-c", &plant(&folder, &table), SHEET, "--layout", "dcs"]), results, "{table}");
}

#[test]
fn calc_fails_on_a_sheet_with_no_good_reading() {
    let folder = tempfile::tempdir().unwrap();
    let sheet = file(&folder, "log.csv", "Time,WATER IN\n2024-01-01 00:00,9999\n");
    let said = refusal(1, &["calc", "-c", &plant(&folder, ""), &sheet]);
    assert!(said.contains("row 2, column 2") && said.ends_with("gave no good reading\n"), "{said}");
}

#[test]
fn a_draft_asks_of_gauges_and_keeps_the_spacing_the_tag_list_and_the_layout() {
    let folder = tempfile::tempdir().unwrap();
    let rows = "Design,170,1,5,6\n2025-01-31 10:00,160,0.1,5,6\n2025-01-31 10:15,161,0.1,5,7\n";
    let sheet = file(&folder, "log.csv", &format!("Time,P1 [kg/cm2],P2 [bara],F1,F2\n{rows}"));
    let list = file(&folder, "tags.csv", "F1,t/h,Main steam flow\nF2,,Spray flow\n");
    let args = ["init", &sheet, "--tags", &list, "--decimal", "point", "--timezone", "-07:00"];
    let (draft, said) = (text(&args), messages(&args));
    assert!(draft.matches("gauge?").count() == 1 && draft.contains("gauge? Then write \"kg/cm2g\""), "{draft}");
    for words in ["is `P1` a gauge pressure?", "`Design` (row 2, column 1)", "--layout sheet"] {
        assert!(said.contains(words), "{said}");
    }
    let plant = Plant::parse(&draft).unwrap();
    let unit = &plant.units[0];
    assert_eq!((unit.expect_every, unit.tags[0].uom.symbol()), (Some(15 * MINUTE), "kg/cm2"));
    assert_eq!((unit.tags[2].uom.symbol(), unit.tags[2].description.as_deref()), ("t/h", Some("Main steam flow")));
    assert_eq!(unit.undecided_tags, ["F2"]);
    let kept = Layouts::of(&plant).unwrap().named("sheet").unwrap();
    assert_eq!(kept.given(), [kalor_logsheet::Setting::new("decimal", "point")]);
}

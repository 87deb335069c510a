//! Names and uoms.

use kalor_logsheet::read_all;
use kalor_plant::Plant;

use crate::support::*;

fn headed(header: &str, cells: &str) -> String {
    format!("Time;{header}\n2025-02-01 20:00;{cells}\n")
}

#[test]
fn names_match_despite_case_spacing_and_aliases() {
    let names =
        [("load", " steam  temp "), ("10MKA01CE001", "Steam_Temp"), ("ＬＯＡＤ", "SteamTemp"), ("Load", "Steam–Temp")];
    all_give(USUAL, &names.map(|(load, temp)| PLAIN.replace("LOAD", load).replace("STEAM TEMP", temp)));
}

#[test]
fn a_uom_in_the_header_is_converted() {
    let headers = [
        "STEAM TEMP [°F]",
        "STEAM TEMP (deg F)",
        "STEAM TEMP, °F",
        "STEAM TEMP °F",
        "steam_temp_degF",
        "STEAM TEMP（℉）",
        "STEAM TEMP F",
        "\"STEAM TEMP\n(°F)\"",
        "STEAM TEMP\n;(°F)",
        "STEAM TEMP Value [°F]",
        "STEAM TEMP\n;Value [°F]",
    ];
    all_give("STEAM TEMP 2025-02-01T20:00=100", &headers.map(|header| headed(header, "212")));
    assert_eq!(read(headed(headers[0], "212")).1.layout.notes, ["`STEAM TEMP` is converted from °F to °C"]);
}

#[test]
fn gauge_and_absolute_are_an_atmosphere_apart() {
    all_give(
        "STEAM PRESS 2025-02-01T20:00=9",
        &[
            headed("STEAM PRESS [bara]", "10.01325"),
            headed("STEAM PRESS [MPa(g)]", "0.9"),
            headed("STEAM PRESS [bar]", "9"),
        ],
    );
    let with = |source: &str| {
        let plant = Plant::parse(&format!(
            "{}BARO = \"kPa\"\n[units.u1]\natmospheric_pressure = {source}\n",
            include_str!("../files/plant.toml")
        ))
        .unwrap();
        read_all(headed("STEAM PRESS [bara]", "9.8").as_bytes(), &plant.site, &plant.units[0], &options())
    };
    assert_eq!(spell(&with("{ value = \"80 kPa\" }").unwrap().0), "STEAM PRESS 2025-02-01T20:00=9");
    assert!(with("\"BARO\"").unwrap_err().to_string().contains("both must be gauge"));
}

#[test]
fn a_uom_that_does_not_fit_refuses_the_sheet() {
    refused(headed("GAS FLOW [bar]", "1"), "row 1, column 2: the sheet gives `GAS FLOW` in bar");
    refused(headed("LOAD;GAS FLOW\n;MW;m3/h", "1;1"), "row 2, column 3");
    refused(headed("LOAD;GAS FLOW\n;MW;x1000 kg/h", "1;1"), "no known uom");
    refused(headed("LOAD [mW]", "1"), "no known uom");
    refused("Tag;Unit;2025-02-01 20:00\nLOAD;°C;1\n", "`LOAD` in °C");
    refused("Tag;Time;Value;Unit\nLOAD;2025-02-01 20:00;1;°C\n", "`LOAD` in °C");
}

#[test]
fn a_sensor_s_letter_is_no_uom() {
    let (readings, summary) =
        read(headed("LOAD;STEAM TEMP A;STEAM TEMP (B);STEAM TEMP C;STEAM TEMP IN", "1;500;501;502;503"));
    assert_eq!(readings, "LOAD 2025-02-01T20:00=1");
    assert_eq!(summary.ignored_tags.len(), 4);
}

#[test]
fn unknown_tags_are_reported_with_the_nearest() {
    let (_, summary) = read(headed("No;LOAD;STEM TEMP;PUMP AMPS;Remarks", "1;1;2;3;fine"));
    assert_eq!(summary.ignored_tags, ["STEM TEMP", "PUMP AMPS"]);
    assert!(matches!(&summary.suggestions[..], [only] if only.tag == "STEM TEMP" && only.nearest == "STEAM TEMP"));
    assert_eq!(read(headed("STEAM TEMP;STEAM TEMP2", "1;2")).1.suggestions, []);
    refused(headed("TI-100;STEM TEMP", "1;2"), "`TI-100`, `STEM TEMP` (did you mean `STEAM TEMP`?)");
    refused("Tag;2025-02-01 20:00;2025-02-01 21:00\nTI-100;1;2\n", "`TI-100`");
    refused("Tag;Time;Value\nTI-100;2025-02-01 20:00;1\n", "`TI-100`");
}

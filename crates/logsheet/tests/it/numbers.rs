//! Decimal marks, bad values and rival values.

use crate::support::*;

const AT: &str = "2025-02-01T20:00";

fn row(header: &str, cells: &str) -> String {
    format!("Time;{header}\n2025-02-01 20:00;{cells}\n")
}

#[test]
fn three_decimals_are_settled_by_the_rest_of_the_file() {
    assert_eq!(read(row("GAS FLOW;LOAD", "389.000;100,5")).0, format!("LOAD {AT}=100.5; GAS FLOW {AT}=389000"));
    assert_eq!(read(row("GAS FLOW;LOAD", "389.000;100.5")).0, format!("LOAD {AT}=100.5; GAS FLOW {AT}=389"));
    assert_eq!(read(row("GAS FLOW;LOAD", "389,000;100.5")).0, format!("LOAD {AT}=100.5; GAS FLOW {AT}=389000"));
    assert_eq!(read(row("GAS FLOW;OTHER", "389.000;1.200.000")).0, format!("GAS FLOW {AT}=389000"));
    assert_eq!(read(row("GAS FLOW", "389.000").replace(';', ",")).0, format!("GAS FLOW {AT}=389"));
}

#[test]
fn or_by_what_is_plausible() {
    assert_eq!(read(row("AIR FLOW", "389.000")).0, format!("AIR FLOW {AT}=389000"));
    assert_eq!(read(row("AIR FLOW", "389.000").replace(';', ",")).0, format!("AIR FLOW {AT}=389000"));
    assert_eq!(
        read(row("GAS FLOW;STEAM TEMP", "389.000;535.125")).0,
        format!("STEAM TEMP {AT}=535.125; GAS FLOW {AT}=389")
    );
    // A stopped fan must not be promoted into its range.
    let (readings, summary) = read(row("AIR FLOW;LOAD", "389.000;0.5"));
    assert_eq!((readings, summary.bad), (format!("LOAD {AT}=0.5; AIR FLOW {AT}=389"), 1));
}

#[test]
fn or_else_refused() {
    refused(row("GAS FLOW", "389.000"), "row 2, column 2, `389.000`: is `GAS FLOW` 389 or 389000?");
    refused(row("GAS FLOW;LOAD;O2", "389.000;100,5;3.5"), "`range`");
}

#[test]
fn a_number_may_carry_its_uom() {
    all_give(
        &format!("STEAM TEMP {AT}=100; O2 {AT}=3.5"),
        &[row("STEAM TEMP;O2", "212 °F;3,5%"), row("STEAM TEMP;O2", "100C;3.5 %")],
    );
}

#[test]
fn a_bad_value_is_counted_and_is_never_zero() {
    let texts = [
        "Bad Input",
        "I/O Timeout",
        "#DIV/0!",
        "-",
        "NaN",
        "inf",
        "6e30",
        "−999999999",
        "-9999",
        "1e999",
        "ca. 12",
        ">100",
        "12 bar",
        "12 F",
        "1.2.3",
        "TRUE",
    ];
    for text in texts {
        let (readings, summary) = read(row("LOAD;GAS FLOW;O2", &format!("1;{text};")));
        assert_eq!(readings, format!("LOAD {AT}=1; GAS FLOW {AT}=NaN"), "{text}");
        assert_eq!((summary.readings, summary.bad), (1, 1));
        one_problem(&summary, &format!("row 2, column 3, `{text}`"));
    }
    all_give(&format!("LOAD {AT}=NaN"), &[row("LOAD", "Bad Input"), ",LOAD\n2025-02-01 20:00,Bad Input\n".to_owned()]);
}

#[test]
fn a_quality_column_condemns_its_values() {
    let cases = [
        ("Quality", "Good", "Bad"),
        ("Quality", "192", "0"),
        ("OPCQuality", "216", "64"),
        ("Validity", "1", "0"),
        ("Status", "0", "-11059"),
        ("Status", "192", "0"),
        ("Status", "OK", "Comm Lost"),
        ("Questionable", "False", "True"),
        ("Quality", "", "Uncertain"),
    ];
    let expected = format!("LOAD {AT}=1 21:00=NaN");
    all_give(
        &expected,
        &cases.map(|(header, good, bad)| {
            format!("Tag;Time;Value;{header}\nLOAD;2025-02-01 20:00;1;{good}\nLOAD;2025-02-01 21:00;0;{bad}\n")
        }),
    );
    all_give(
        &format!("LOAD {AT}=NaN; O2 {AT}=3"),
        &[
            row("LOAD;Quality;O2;Quality", "0;Bad;3;Good"),
            row("LOAD;O2;LOAD_status;O2_status", "0;3;Bad;Good"),
            row("LOAD;Quality;O2", "0;Bad;3"),
            row("LOAD;;O2;\n;Value;Status;Value;Status", "0;Bad;3;Good"),
        ],
    );
    all_give(&format!("LOAD {AT}=NaN; O2 {AT}=NaN"), &[row("LOAD;O2;Quality", "0;3;Bad")]);
    all_give(
        &format!("LOAD {AT}=1; O2 {AT}=3"),
        &[row("LOAD;O2;Status", "1;3;Running"), row("LOAD;O2;Status", "1;3;2")],
    );
}

#[test]
fn of_two_values_the_later_good_one_is_kept_and_the_other_reported() {
    let (readings, summary) = read(format!("{PLAIN}2025-02-01 20:00,99,Bad\n2025-02-01 21:00,150,540.25\n"));
    assert_eq!(readings, USUAL.replace("100.5", "99"));
    assert_eq!((summary.problem_count, summary.bad, summary.readings), (2, 1, 4));
    assert!(summary.problems[0].to_string().starts_with("row 2, column 2, `100.5`: `LOAD` has two different values"));
}

#[test]
fn bad_values_do_not_crowd_out_a_lost_row() {
    let (_, summary) = read(format!("{PLAIN}{}never,1,2\n", "2025-02-01 22:00,Bad,Bad\n".repeat(200)));
    assert_eq!((summary.bad, summary.problem_count, summary.problems.len()), (400, 401, 101));
    assert_eq!(summary.problems[100].text, "never");
}

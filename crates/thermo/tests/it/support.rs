//! Reading the tables that tools/reference writes, and comparing with them.

use std::collections::HashMap;

use kalor_thermo::{Analysis, Bank, Composition, Fuel, Layout, Species};

#[derive(Debug)]
pub(crate) struct Row(HashMap<String, String>);

impl Row {
    pub(crate) fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    pub(crate) fn get(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap()
    }
}

pub(crate) struct Table {
    name: &'static str,
    pub(crate) rows: Vec<Row>,
}

impl Table {
    pub(crate) fn read(name: &'static str) -> Table {
        let text =
            std::fs::read_to_string(format!("{}/tests/reference/{name}.csv", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let mut lines = text.lines().map(|line| line.split(',').map(str::to_owned));
        let header = lines.next().unwrap();
        Table { name, rows: lines.map(|cells| Row(header.clone().zip(cells).collect())).collect() }
    }

    pub(crate) fn only(mut self, keep: impl Fn(&Row) -> bool) -> Table {
        self.rows.retain(keep);
        self
    }

    /// Checks every row's `column` against Kalor's value, to a relative tolerance.
    #[track_caller]
    pub(crate) fn agrees(&self, column: &str, tolerance: f64, ours: impl Fn(&Row) -> f64) {
        let deviations = self.rows.iter().map(|row| ((ours(row) / row.get(column) - 1.0).abs(), row));
        let (worst, row) = deviations.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        println!("{} {column}: {} rows, at most {worst:.1e} apart", self.name, self.rows.len());
        assert!(worst <= tolerance, "{} {column}: {} is {worst:.1e} from {row:?}", self.name, ours(row));
    }
}

#[track_caller]
pub(crate) fn near(what: &str, ours: f64, theirs: f64, tolerance: f64) {
    println!("{what}: {ours:.6} against {theirs}");
    assert!((ours / theirs - 1.0).abs() <= tolerance, "{what}: {ours} is not within {tolerance} of {theirs}");
}

fn parts(text: &str) -> impl Iterator<Item = (&str, f64)> {
    text.split(' ').map(|part| part.split_once(':').unwrap()).map(|(name, percent)| (name, percent.parse().unwrap()))
}

/// From mole percent, as in `CH4:95 N2:5`.
pub(crate) fn composition(text: &str) -> Composition {
    let parts: Vec<_> = parts(text).map(|(name, percent)| (Species::parse(name).unwrap(), percent)).collect();
    Composition::from_moles(&parts).unwrap()
}

/// From mass percent, as in `C:85 H:15`.
pub(crate) fn analysis(text: &str) -> Analysis {
    let share = |name| parts(text).find(|part| part.0 == name).map_or(0.0, |part| part.1 / 100.0);
    let [carbon, hydrogen, oxygen, nitrogen, sulphur, moisture, ash] =
        ["C", "H", "O", "N", "S", "H2O", "ash"].map(share);
    Analysis { carbon, hydrogen, oxygen, nitrogen, sulphur, moisture, ash }
}

pub(crate) fn gresik_gas() -> Fuel {
    Fuel::gas(&composition("N2:1.164 CO2:0.858 CH4:92.669 C2H6:4.315 C3H8:0.917 iC4H10:0.042 nC4H10:0.006 C6H14:0.029"))
        .unwrap()
}

pub(crate) fn bank(layout: Layout, diameter: f64, transverse_pitch: f64, longitudinal_pitch: f64) -> Bank {
    Bank { layout, diameter, transverse_pitch, longitudinal_pitch, rows: None }
}

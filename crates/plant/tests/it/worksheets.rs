//! The worksheet and its uncertainty.

use crate::bench::{Bench, EXAMPLES, as_modelled, assert_close};

#[test]
fn the_worksheet_shows_every_kpi_exactly_as_it_is_served() {
    for (file, asset) in EXAMPLES {
        let bench = Bench::example(file, asset);
        let steps = bench.worksheet().steps;
        for (kpi, value) in bench.kpis(&as_modelled) {
            let shown: Vec<_> = steps
                .iter()
                .filter(|step| step.name == kpi.name())
                .map(|step| (step.value, step.uom.as_str()))
                .collect();
            assert_eq!(shown, [(value, kpi.uom())], "{asset} {kpi}");
        }
        assert!(steps.iter().all(|step| !step.formula.is_empty() && !step.group.is_empty()));
    }
}

#[test]
fn the_steps_can_be_followed_by_hand() {
    let bench = Bench::case("gresik-superheater", "u3-superheater", 2);
    let step = |name| bench.step(name);
    assert_eq!(step("MAIN STEAM FLOW"), 515.3304443);
    assert_close(
        step("Mass flux in the tubes G") * 0.0303 / step("Tube side viscosity μ") * 1e6,
        step("Reynolds number inside Re"),
        1e-9,
    );
    assert_close(
        step("Nusselt number outside Nu") * step("Outside conductivity k") / 0.0381,
        step("Outside film coefficient h_o"),
        1e-9,
    );
    assert_close(
        1.0 / (step("Inside film resistance") + step("Wall resistance") + step("Outside film resistance")),
        step("u_clean"),
        1e-9,
    );
    assert_close(
        step("u_clean") * step("Outside area A") * step("f_correction") * step("lmtd") / 1e3,
        step("duty_rated"),
        1e-9,
    );
}

#[test]
fn uncertainty_adds_the_tolerances_in_quadrature_and_names_the_largest() {
    let of_duty = |bench: &Bench| bench.worksheet().uncertainty.into_iter().find(|of| of.kpi == "duty").unwrap();
    let bench = Bench::case("double-pipe", "double-pipe", 0);
    // By default the flow is good to 1 %, and each thermometer to 0.3 K of a rise of 40 K.
    let usual = of_duty(&bench);
    assert_close(usual.plus_minus / usual.value, (0.01f64.powi(2) + 2.0 * (0.3f64 / 40.0).powi(2)).sqrt(), 0.005);
    assert_eq!((usual.largest.as_str(), usual.contributions.len()), ("WATER FLOW", 3));
    let poor = of_duty(&bench.edited("\"WATER OUT\" = \"°C\"", "\"WATER OUT\" = { uom = \"°C\", tolerance = 2 }"));
    assert_eq!(poor.largest, "WATER OUT");
    assert_close(poor.contributions[0].plus_minus / poor.value, 2.0 / 40.0, 0.005);
}

#[test]
fn the_quick_error_that_weighs_a_point_is_near_the_full_one() {
    for (file, asset) in EXAMPLES.into_iter().filter(|(file, _)| *file != "feedwater-heater") {
        let bench = Bench::example(file, asset);
        let full = bench.worksheet().uncertainty.into_iter().find(|of| of.kpi == "u").unwrap();
        let ratio = bench.outcome(&as_modelled).surface.unwrap().sigma / (full.plus_minus / full.value);
        assert!((0.5..1.5).contains(&ratio), "{asset}: {ratio}");
    }
}

//! Feedwater heaters: the zone split, the cascade, and fouling planted in a heater that is rated apart from Kalor.

use kalor_plant::Kpi;
use kalor_thermo::{Arrangement, Side, water};

use crate::bench::{Bench, as_modelled, assert_close, no_baseline};

const PLANT: &str = r#"
[site]
name = "Test"
timezone = "UTC"
[units.u.tags]
FLOW = "kg/s"
IN = "K"
OUT = "K"
STEAM = "K"
DRAIN = "K"
[assets.heater]
unit = "u"
kind = "feedwater-heater"
design_feedwater_flow = "150 kg/s"
zones.desuperheating = { area = "95 m2", design_u = "650 W/m2K" }
zones.condensing = { area = "400 m2", design_u = "3350 W/m2K" }
zones.subcooling = { area = "55 m2", design_u = "2000 W/m2K" }
hot = { pressure = { value = "5.8 MPa" }, inlet = "STEAM", outlet = "DRAIN" }
cold = { flow = "FLOW", pressure = { value = "18 MPa" }, inlet = "IN", outlet = "OUT" }
"#;

/// The heater at its design flow, rated zone by zone with `fouling` m2K/W on all its tubes.
fn rated(fouling: f64) -> Bench {
    let (flow, inlet, steam, pressure) = (150.0, 513.0, 660.0, 18e6);
    let shell = water::saturation(5.8e6).unwrap();
    let (t_sat, h_steam) = (shell.temperature, water::enthalpy(steam, shell.pressure).unwrap());
    let h = |temperature| water::enthalpy(temperature, pressure).unwrap();
    let heated = |from, duty: f64| water::temperature(h(from) + duty / flow, pressure).unwrap();
    let ua = |area: f64, clean: f64| area / (1.0 / clean + fouling);
    let counterflow = |ua: f64, steam_side: f64, water_side: f64| {
        Arrangement::Counterflow.effectiveness(ua / steam_side, steam_side / water_side, Side::Hot).unwrap()
    };
    let (mut entering, mut leaving, mut outlet, mut drain) = (inlet + 2.0, t_sat - 3.0, t_sat, inlet + 5.0);
    for _ in 0..40 {
        let capacity = |from: f64, to: f64| flow * (h(to) - h(from)) / (to - from);
        let h_drain = water::enthalpy(drain, shell.pressure).unwrap();
        let drawn = flow * (h(outlet) - h(inlet)) / (h_steam - h_drain);
        let of_drain = drawn * (shell.liquid_enthalpy - h_drain) / (t_sat - drain);
        drain = t_sat - counterflow(ua(55.0, 2000.0), of_drain, capacity(inlet, entering)) * (t_sat - inlet);
        entering = heated(inlet, of_drain * (t_sat - drain));
        leaving = t_sat - (t_sat - entering) * (-ua(400.0, 3350.0) / capacity(entering, leaving)).exp();
        let of_steam = drawn * (h_steam - shell.vapour_enthalpy) / (steam - t_sat);
        outlet = heated(
            leaving,
            counterflow(ua(95.0, 650.0), of_steam, capacity(leaving, outlet)) * of_steam * (steam - leaving),
        );
    }
    let readings = [("FLOW", flow), ("IN", inlet), ("OUT", outlet), ("STEAM", steam), ("DRAIN", drain)];
    Bench::new(PLANT, "heater", &readings.map(|(tag, value)| (tag.to_owned(), value)).into())
}

#[test]
fn planted_fouling_is_found_and_the_clean_heater_is_expected() {
    let clean = rated(0.0);
    assert_close(clean.get(Kpi::Cleanliness), 1.0, 0.003);
    assert!((clean.get(Kpi::DcaRated) - clean.get(Kpi::Dca)).abs() < 0.02);
    for fouling in [3e-5, 1e-4, 2e-4] {
        let fouled = rated(fouling);
        assert_close(fouled.get(Kpi::FoulingResistance), fouling, 0.03);
        assert!((fouled.get(Kpi::TtdExpected) - clean.get(Kpi::Ttd)).abs() < 0.1);
        assert_close(fouled.get(Kpi::LostDuty), clean.get(Kpi::Duty) - fouled.get(Kpi::Duty), 0.03);

        let cleaned = fouled.what_if(&as_modelled, r#"{"cleaning": true}"#).unwrap().after;
        assert!((cleaned["ttd"].unwrap() - clean.get(Kpi::Ttd)).abs() < 0.03);
        assert!((cleaned["dca"].unwrap() - clean.get(Kpi::Dca)).abs() < 0.05);
    }
}

#[test]
fn the_textbook_split_understates_fouling_and_the_worksheet_says_so() {
    let unrated = |fouling| rated(fouling).edited(", design_u = \"650 W/m2K\"", "");
    let textbook = unrated(1e-4).get(Kpi::USurface) / unrated(0.0).get(Kpi::USurface);
    assert!(textbook > rated(1e-4).get(Kpi::Cleanliness) + 0.02);
    assert!(
        unrated(0.0)
            .worksheet()
            .steps
            .iter()
            .filter_map(|step| step.note.as_ref())
            .any(|note| note.contains("understated"))
    );
}

#[test]
fn a_negative_ttd_and_a_drain_at_saturation_are_ordinary() {
    let better = rated(-1e-4);
    assert!(better.get(Kpi::Ttd) < 0.0 && better.flags().is_empty());
    let heater = rated(0.0);
    let blowing = heater.with("DRAIN", water::saturation_temperature(5.8e6).unwrap() + 0.3);
    assert!(blowing.flags().is_empty());
    assert_eq!(blowing.get(Kpi::DutySubcooling), 0.0);
    // Without the drain cooler's heat a little more steam is drawn; taken for vapour, the drain would call for ten times as much.
    assert_close(blowing.get(Kpi::HotFlow), 1.07 * heater.get(Kpi::HotFlow), 0.02);
    assert!((blowing.get(Kpi::DcaExpected) - heater.get(Kpi::Dca)).abs() < 1.5);
    assert_eq!(heater.with("DRAIN", 510.0).flags(), ["temperature_cross"]);
}

#[test]
fn drains_cascade_unless_the_heater_upstream_is_bypassed() {
    let lower = Bench::example("feedwater-heater", "hp5");
    // By hand, in kJ/kg: 17.642 kg/s of drains at 835.72 and steam at 3305.40 both leave at 719.47.
    assert_close(lower.get(Kpi::HotFlow), (19_840.3 - 17.642 * (835.72 - 719.47)) / (3305.40 - 719.47), 1e-4);
    let bypassed = lower.with("HP6 FW OUT TEMP", 373.5);
    assert_eq!(Bench { asset: 0, ..bypassed.clone() }.flags(), ["out_of_service"]);
    assert_close(bypassed.get(Kpi::HotFlow), 19_840.3 / (3305.40 - 719.47), 1e-4);

    let blind = lower.with("HP6 STEAM TEMP", f64::NAN);
    assert_eq!(blind.flags(), ["missing_input"]);
    assert!(blind.get(Kpi::HotFlow).is_nan() && blind.get(Kpi::Ttd).is_finite());
}

#[test]
fn a_cascade_with_no_flow_meter_is_still_split_and_judged() {
    let metered = Bench::example("feedwater-heater", "hp5");
    let unmetered = metered.edited("flow = \"FW FLOW\", ", "");
    assert_close(unmetered.get(Kpi::EffectivenessCondensing), metered.get(Kpi::EffectivenessCondensing), 1e-9);
    assert_eq!(unmetered.outcome(&no_baseline).surface.unwrap().measured, unmetered.get(Kpi::Ntu));
}

#[test]
fn the_profile_passes_through_the_three_zones() {
    let heater = rated(1e-4);
    let points = heater.calculator().profile(0, 0, &heater.row).unwrap().points;
    let ends = |zone: &str| {
        let mut within = points.iter().filter(|point| point.zone.as_deref() == Some(zone));
        (within.next().unwrap(), within.next_back().unwrap())
    };
    let (start, end) = ends("condensing");
    assert_close(end.duty.unwrap() - start.duty.unwrap(), heater.get(Kpi::DutyCondensing), 1e-9);
    assert_close((end.cold - start.cold) / (start.hot - start.cold), heater.get(Kpi::EffectivenessCondensing), 1e-6);
    assert_close(ends("subcooling").0.hot - ends("subcooling").0.cold, heater.get(Kpi::Dca), 1e-9);
    assert_close(ends("desuperheating").1.hot, 660.0 - 273.15, 1e-12);
    assert!(
        points.array_windows().all(|[a, b]| a.share <= b.share && a.cold <= b.cold && a.hot <= b.hot && a.hot > a.cold)
    );
}

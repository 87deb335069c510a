//! Which KPIs an asset can have, and what the plant file must add for the others.

use kalor_thermo::Side;

use super::geometry::{Baffled, CONDENSING, Outside, SUBCOOLING};
use super::heater::ZONE_KPIS;
use super::rating::pressure_drop;
use super::rig::{Measure, Rig};
use super::sections;
use crate::{Column, Kind, Kpi, Lack, Medium, Unit};

/// The first thing that is missing, if any.
type Need = Option<&'static str>;

/// Every KPI that an asset can have, in the order of its values.
pub fn columns(unit: &Unit, asset: usize) -> Vec<Column> {
    survey(unit, asset).into_iter().filter(|(_, need)| need.is_none()).map(|(kpi, _)| kpi.into()).collect()
}

/// The KPIs that an asset of this kind could have with more in the plant file.
pub fn lacking(unit: &Unit, asset: usize) -> Vec<Lack> {
    survey(unit, asset).into_iter().filter_map(|(kpi, need)| Some(Lack { kpi, needs: need?.to_owned() })).collect()
}

/// The expected value that cleanliness is judged against, if the asset has a cleanliness at all.
pub fn judged_on(unit: &Unit, asset: usize) -> Option<Kpi> {
    let expected = [Kpi::UExpected, Kpi::UaExpected, Kpi::NtuExpected];
    columns(unit, asset).into_iter().map(|column| column.kpi).find(|kpi| expected.contains(kpi))
}

fn unless(given: bool, what: &'static str) -> Need {
    (!given).then_some(what)
}

/// The KPIs that apply to an asset, each with what it lacks.
struct Survey<'a> {
    unit: &'a Unit,
    rig: Rig,
    entries: Vec<(Kpi, Need)>,
}

fn survey(unit: &Unit, asset: usize) -> Vec<(Kpi, Need)> {
    let Some(asset) = unit.assets.get(asset) else { return Vec::new() };
    let mut survey = Survey { unit, rig: Rig::new(unit, asset, asset.clone()), entries: Vec::new() };
    let difference = match asset.kind {
        Kind::FeedwaterHeater => survey.heater(),
        Kind::Condenser => survey.condenser(),
        _ => survey.exchanger(),
    };
    survey.common(difference);
    survey.pressure_drops();
    survey.entries.sort_by_key(|(kpi, _)| *kpi);
    survey.entries
}

impl Survey<'_> {
    fn add(&mut self, kpis: &[Kpi], need: Need) {
        self.entries.extend(kpis.iter().map(|&kpi| (kpi, need)));
    }

    fn input(&self, input: Kpi) -> Need {
        let key = match input {
            Kpi::HotFlow => "`hot.flow`",
            Kpi::HotInlet => "`hot.inlet`",
            Kpi::HotOutlet => "`hot.outlet`",
            Kpi::ColdFlow => "`cold.flow`",
            Kpi::ColdInlet => "`cold.inlet`",
            _ => "`cold.outlet`",
        };
        unless(self.rig.has(input), key)
    }

    fn rise(&self) -> Need {
        self.input(Kpi::ColdInlet).or(self.input(Kpi::ColdOutlet))
    }

    fn duty(&self) -> Need {
        if self.rig.has_duty() { None } else { self.rise().or(self.input(Kpi::ColdFlow)) }
    }

    fn area(&self) -> Need {
        unless(self.rig.area.is_finite(), "`area` or `tubes`")
    }

    /// `difference` is what the mean temperature difference lacks.
    fn common(&mut self, difference: Need) {
        let ua = difference.or(self.duty());
        let u = ua.or(self.area());
        self.add(&[Kpi::Duty], self.duty());
        self.add(&[Kpi::Lmtd, Kpi::Ntu, Kpi::Cleanliness], difference);
        self.add(&[Kpi::Ua], ua);
        self.add(&[Kpi::U, Kpi::UExpected, Kpi::FoulingResistance], u);
        self.add(&[Kpi::UInside], u.or(unless(!self.rig.sections.is_empty(), "`tubes`")));
        if self.rig.measure != Measure::U && difference.is_none() {
            self.add(&[self.rig.measure.expected()], None);
        }
        if let Some(kpi) = self.rig.derived {
            self.add(
                &[kpi],
                if self.rig.asset.kind == Kind::FeedwaterHeater { self.drains(&self.rig.asset) } else { None },
            );
        }
    }

    fn exchanger(&mut self) -> Need {
        let (asset, fuel) = (self.rig.asset.clone(), self.unit.fuel.as_ref());
        let difference = self.input(Kpi::HotInlet).or(self.input(Kpi::HotOutlet)).or(self.rise());
        let (ua, clean) = (difference.or(self.duty()), self.rig.rating_lacks());
        let u = ua.or(self.area());
        let measured = self.input(Kpi::HotFlow).or(self.input(Kpi::ColdFlow)).or(difference);
        if self.rig.derived.is_none() {
            self.add(&[Kpi::HeatBalanceError], measured);
        }
        if self.rig.flow_from_fuel {
            self.add(&[Kpi::HotFlow], None);
        }
        self.add(&[Kpi::FCorrection, Kpi::Effectiveness], difference);
        self.add(&[Kpi::LostDuty], ua);
        self.add(&[Kpi::UClean, Kpi::DutyRated], clean);
        let allowed = asset.fouling_allowance.is_some() && clean.is_none();
        let design =
            unless(asset.design.u.is_some() || allowed, "`design_u`, or `fouling_allowance` with the geometry");
        self.add(&[Kpi::UDesign, Kpi::CleanlinessFactor], u.or(design));
        if self.rig.tube_side == Side::Cold {
            self.add(&[Kpi::WallTemperature], self.rig.tube_film_lacks().or(u));
        }
        if asset.tubes.len() > 1 {
            sections::KPIS.iter().take(asset.tubes.len()).for_each(|kpis| self.add(kpis, clean));
        }
        if asset.kind.is_fired() {
            let heat = unless(fuel.is_some_and(|fuel| fuel.flow.is_some()), "the unit's `fuel.flow`");
            let analysed = fuel.is_some_and(|fuel| fuel.analyser.is_some());
            self.add(&[Kpi::FuelHeat], heat);
            self.add(&[Kpi::ExcessAir], unless(analysed, "the unit's `fuel.flue_o2` or `fuel.flue_co2`"));
            self.add(&[Kpi::DutyShare], heat.or(self.duty()));
            self.add(&[Kpi::DutyShareRated], heat.or(clean));
        }
        if self.rig.may_sweat || asset.kind == Kind::Economizer {
            let moist = unless(self.rig.may_sweat, "`flue-gas`, or H2O in the hot fluid's `composition`");
            self.add(&[Kpi::DewPoint], moist);
            self.add(&[Kpi::DewPointMargin], moist.or(self.input(Kpi::HotOutlet)));
        }
        difference
    }

    /// What heaters and condensers share.
    fn under_steam(&mut self, saturation: Need, drains: Need) {
        self.add(&[Kpi::Tr], self.rise());
        self.add(&[Kpi::Ttd], saturation.or(self.input(Kpi::ColdOutlet)));
        if self.rig.asset.hot.flow.is_some() && self.rig.derived.is_none() {
            self.add(&[Kpi::HeatBalanceError], saturation.or(self.rise()).or(self.input(Kpi::ColdFlow)).or(drains));
        }
    }

    fn condenser(&mut self) -> Need {
        let saturation = unless(self.rig.has_saturation(), "`hot.pressure` or `hot.inlet`");
        let difference = saturation.or(self.rise());
        let (u, clean) = (difference.or(self.duty()).or(self.area()), self.rig.rating_lacks());
        let has_sheet = self.rig.asset.design.u.is_some();
        let has_metal = self.rig.sections.first().is_some_and(|tubes| tubes.metal.is_some());
        self.under_steam(saturation, None);
        self.add(&[Kpi::BackPressure], saturation);
        self.add(&[Kpi::Subcooling], saturation.or(self.input(Kpi::HotOutlet)));
        self.add(&[Kpi::FCorrection, Kpi::Effectiveness, Kpi::TtdExpected, Kpi::BackPressureExpected], difference);
        self.add(&[Kpi::UClean, Kpi::DutyRated], clean);
        let design = unless(has_sheet || has_metal, "`design_u`, or `tubes` with a `material`");
        self.add(&[Kpi::UDesign, Kpi::CleanlinessFactor], u.or(design));
        self.add(
            &[Kpi::TtdRated, Kpi::BackPressureRated],
            u.or(unless(has_sheet || clean.is_none(), "`design_u` or `tubes`")),
        );
        difference
    }

    /// What the heaters upstream lack for their drains to be known.
    fn drains(&self, asset: &crate::Asset) -> Need {
        asset.drains_from.iter().filter_map(|&from| self.unit.assets.get(from)).find_map(|upstream| {
            let rig = Rig::new(self.unit, upstream, upstream.clone());
            let known = rig.has_saturation() && rig.has(Kpi::ColdInlet) && rig.has(Kpi::ColdOutlet);
            unless(known, "`hot.pressure` and both cold temperatures of each heater upstream").or(self.drains(upstream))
        })
    }

    fn heater(&mut self) -> Need {
        let asset = self.rig.asset.clone();
        let (saturation, drains) = (unless(self.rig.has_saturation(), "`hot.pressure`"), self.drains(&asset));
        let split = saturation.or(self.rise()).or(drains);
        let ua = split.or(self.duty());
        let u = ua.or(self.area());
        let listed = [asset.zones.desuperheating, asset.zones.condensing, asset.zones.subcooling];
        let has_zones = listed[CONDENSING].is_some();
        let ends = [self.input(Kpi::HotInlet), None, self.input(Kpi::HotOutlet)];
        self.under_steam(saturation, drains);
        self.add(&[Kpi::Dca], ends[SUBCOOLING].or(self.input(Kpi::ColdInlet)));
        self.add(&[Kpi::Effectiveness], saturation.or(self.input(Kpi::ColdInlet)).or(ends[SUBCOOLING]));
        for (at, [duty, lmtd, of_zone, effectiveness]) in ZONE_KPIS.into_iter().enumerate() {
            if listed[at].is_some() || !has_zones {
                self.add(&[lmtd, effectiveness], split.or(ends[at]));
                self.add(&[duty], ua.or(ends[at]));
                self.add(&[of_zone], ua.or(ends[at]).or(unless(has_zones, "`zones`")));
            }
        }
        const RATING: &str = "each zone's `design_u`, or `tubes` and a baffled `shell`";
        let rated = [0, 1, 2].map(|at| self.rig.zone_is_rated(at));
        let all_rated =
            self.rig.zones.iter().zip(rated).all(|(zone, rated)| rated || zone.is_none_or(|zone| zone.area.is_nan()));
        let has_sheet =
            asset.design.u.is_some() || self.rig.zones[CONDENSING].is_some_and(|zone| zone.design_u.is_some());
        self.add(&[Kpi::USurface], u);
        self.add(&[Kpi::UClean, Kpi::DutyRated], u.or(unless(all_rated, RATING)));
        self.add(&[Kpi::UDesign, Kpi::CleanlinessFactor], u.or(unless(has_sheet, "the condensing zone's `design_u`")));
        self.add(&[Kpi::TtdRated], u.or(unless(rated[CONDENSING], RATING)));
        self.add(&[Kpi::TtdExpected], split);
        self.add(&[Kpi::LostDuty], ua);
        if listed[SUBCOOLING].is_some() || !has_zones {
            self.add(&[Kpi::DcaRated], u.or(ends[SUBCOOLING]).or(unless(rated[SUBCOOLING], RATING)));
            self.add(&[Kpi::DcaExpected], split.or(ends[SUBCOOLING]));
        }
        split
    }

    /// Only a side whose drop is measured has these.
    fn pressure_drops(&mut self) {
        let asset = self.rig.asset.clone();
        let sides = [(Side::Hot, &asset.hot), (Side::Cold, &asset.cold)];
        for ((side, stream), [measured, clean, ratio]) in sides.into_iter().zip(pressure_drop::KPIS) {
            if stream.pressure_drop.is_none() {
                continue;
            }
            let weightless = matches!(stream.fluid, Medium::Constant(fluid) if fluid.density.is_none());
            let geometry = if side == self.rig.tube_side { self.rig.tube_film_lacks() } else { self.outside_drop() };
            self.add(&[measured], None);
            self.add(&[clean, ratio], geometry.or(unless(!weightless, "the fluid's `density`")));
        }
    }

    fn outside_drop(&self) -> Need {
        let asset = &self.rig.asset;
        self.rig.rating_lacks().or(match self.rig.outside {
            Outside::Bank(bank) => {
                unless(asset.tubes.iter().all(|tubes| tubes.rows.or(bank.rows).is_some()), "`bank.rows`")
            }
            Outside::Bundle { .. } if asset.kind == Kind::Condenser => {
                Some("a method: a condenser's steam side has none")
            }
            Outside::Bundle { .. } => {
                let mut zones = self.rig.zones.iter().flatten().filter(|zone| zone.area.is_finite());
                let baffled = zones.all(|zone| zone.shell.is_some()) || Baffled::of(asset, None).is_some();
                unless(baffled, "`shell` with `baffle_spacing`, `pitch` and `layout`").or(self.drains(asset))
            }
            _ => None,
        })
    }
}

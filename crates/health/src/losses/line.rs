//! One asset's lines of the loss table.

use kalor_plant::{Asset, Column, Control, DesignFigure, Kpi, LossRule, Unit, columns};

use super::{AssetDays, DayRate, LossLine, Reference};
use crate::Typical;
use crate::baseline::LoadCurve;
use crate::rollup::{by_day_and_load, load_curve};
use crate::stats::{number, weighted};

/// One asset in the period.
pub(super) struct AssetView<'a> {
    asset: &'a Asset,
    columns: Vec<Column>,
    days: &'a AssetDays,
    load_point: Option<u8>,
}

/// What a KPI should be.
enum Aim<'a> {
    Zero,
    Kpi(Kpi),
    Baseline(LoadCurve),
    Design(&'a DesignFigure),
}

/// The % of heat rate that one of a KPI's uom costs.
enum Price {
    Stated(f64),
    Kpi(Kpi),
}

impl<'a> AssetView<'a> {
    pub(super) fn new(unit: &'a Unit, asset: usize, days: &'a AssetDays, load_point: Option<u8>) -> Option<Self> {
        Some(AssetView { asset: unit.assets.get(asset)?, columns: columns(unit, asset), days, load_point })
    }

    fn has(&self, kpi: Kpi) -> bool {
        self.columns.iter().any(|column| column.kpi == kpi)
    }

    fn value(&self, day: &Typical, kpi: Kpi) -> f64 {
        f64::from(day.value(&self.columns, kpi))
    }

    fn weighted(&self, weight: impl Fn(&Typical) -> f64, of: impl Fn(&Typical) -> f64) -> f64 {
        let days = by_day_and_load(&self.days.rollups, self.load_point);
        weighted(days.map(|day| (of(day), f64::from(day.count) * weight(day)))).0
    }

    /// The mean by the energy made, over the days and load points at which it is known.
    fn mean(&self, of: impl Fn(&Typical) -> f64) -> f64 {
        self.weighted(|day| number(day.load).unwrap_or(1.0), of)
    }

    pub(super) fn mean_of(&self, kpi: Kpi) -> f64 {
        self.mean(|day| self.value(day, kpi))
    }

    /// The mean by time.
    pub(super) fn plain_mean_of(&self, kpi: Kpi) -> f64 {
        self.weighted(|_| 1.0, |day| self.value(day, kpi))
    }

    pub(super) fn mean_load(&self) -> f64 {
        self.weighted(|_| 1.0, |day| f64::from(day.load))
    }

    /// The points that are left out are taken to have been at the same loads as the others.
    pub(super) fn hours(&self) -> f64 {
        let count =
            |only: Option<u8>| by_day_and_load(&self.days.rollups, only).map(|day| f64::from(day.count)).sum::<f64>();
        let all: f64 = self.days.evidence.iter().map(|day| day.figures.running_hours()).sum();
        number(all * count(self.load_point) / count(None)).unwrap_or(0.0)
    }

    fn baseline(&self, kpi: Kpi) -> Option<LoadCurve> {
        load_curve(&self.days.baseline, &self.columns, kpi)
    }

    fn design(&self, kpi: Kpi) -> Option<Aim<'a>> {
        self.asset.design.iter().find(|figure| figure.kpi == kpi).map(Aim::Design)
    }

    fn aimed(&self, aim: &Aim, day: &Typical) -> f64 {
        let load = f64::from(day.load);
        match aim {
            Aim::Zero => 0.0,
            Aim::Kpi(kpi) => self.value(day, *kpi),
            Aim::Baseline(curve) if curve.reaches(load) => curve.at(load),
            Aim::Baseline(_) => f64::NAN,
            Aim::Design(figure) => figure.at(load),
        }
    }

    fn aim(&self, kpi: Kpi, against: Reference) -> Option<Aim<'a>> {
        if against == Reference::Design { self.design(kpi) } else { self.baseline(kpi).map(Aim::Baseline) }
    }

    /// A heat rate and its target on each day, weighted as `mean` is.
    pub(super) fn by_day(&self, kpi: Kpi, against: Reference) -> Vec<DayRate> {
        let aim = self.aim(kpi, against);
        let of_day = |entry: &(chrono::NaiveDate, crate::Rollup)| {
            let mean = |of: &dyn Fn(&Typical) -> f64| {
                let loads = by_day_and_load(std::slice::from_ref(entry), self.load_point);
                number(weighted(loads.map(|at| (of(at), f64::from(at.count) * number(at.load).unwrap_or(1.0)))).0)
            };
            let heat_rate = mean(&|at| self.value(at, kpi))?;
            let excess = aim.as_ref().and_then(|aim| mean(&|at| self.value(at, kpi) - self.aimed(aim, at)));
            Some(DayRate { day: entry.0, heat_rate, target: excess.map(|excess| heat_rate - excess) })
        };
        self.days.rollups.iter().filter_map(of_day).collect()
    }

    /// How far a KPI is above its target.
    pub(super) fn excess(&self, kpi: Kpi, against: Reference) -> Option<f64> {
        let aim = self.aim(kpi, against)?;
        number(self.mean(|day| self.value(day, kpi) - self.aimed(&aim, day)))
    }

    /// Its lines, each with whether it holds the gas path's fouling. `input` is the unit's heat input at `load`, in kW.
    pub(super) fn lines(&self, against: Reference, load: f64, input: f64) -> Vec<(LossLine, bool)> {
        let (rules, stated) = (self.asset.diagnostics().losses, &self.asset.economics);
        let by_heat_rate = stated.heat_rate_per_back_pressure.or(stated.heat_rate_per_ttd);
        // What the user prices a surface by replaces what its kind does.
        let restated = match (by_heat_rate, stated.fuel_per_lost_duty) {
            (Some(per_ttd), _) if stated.heat_rate_per_back_pressure.is_none() => {
                Some((LossRule::fouling((Kpi::Ttd, Kpi::PerTtd), Some(Kpi::TtdExpected), Some(Kpi::TtdRated)), per_ttd))
            }
            (None, Some(fuel)) => {
                Some((LossRule::fouling((Kpi::LostDuty, Kpi::LostDuty), None, None), 100.0 * fuel / input))
            }
            _ => None,
        };
        let declared = rules.iter().filter(|rule| restated.is_none() || rule.code != LossRule::FOULING);
        let priced = declared
            .map(|rule| (rule, stated.stated(rule.sensitivity).map_or(Price::Kpi(rule.sensitivity), Price::Stated)));
        let all = priced.chain(restated.as_ref().map(|(rule, price)| (rule, Price::Stated(*price))));
        let lines = all.filter_map(|(rule, price)| Some((self.line(rule, &price, against)?, rule.holds_gas_path)));
        lines.chain(self.out_of_service(load).map(|line| (line, false))).collect()
    }

    /// The KPI and its target against the design, if the design says anything of this rule.
    fn against_design(&self, rule: &LossRule) -> Option<Option<(Kpi, Aim<'a>)>> {
        let rated = |rule: &LossRule| rule.rated.filter(|&kpi| self.has(kpi));
        // A rule on another's expected value goes on from where that one's design target is.
        let Some(first) = self.asset.diagnostics().losses.iter().find(|other| other.expected == Some(rule.kpi)) else {
            return rated(rule).map(Aim::Kpi).or(self.design(rule.kpi)).map(|aim| Some((rule.kpi, aim)));
        };
        self.design(first.kpi).map(|figure| rated(first).map(|kpi| (kpi, figure)))
    }

    fn line(&self, rule: &LossRule, price: &Price, against: Reference) -> Option<LossLine> {
        let ((kpi, aim), against) = match self.against_design(rule).filter(|_| against == Reference::Design) {
            Some(by_design) => (by_design?, Reference::Design),
            None if rule.kpi.is_learnt() && rule.code == LossRule::FOULING => {
                ((rule.kpi, Aim::Zero), Reference::Baseline)
            }
            None => (
                (rule.kpi, rule.expected.map(Aim::Kpi).or_else(|| self.baseline(rule.kpi).map(Aim::Baseline))?),
                Reference::Baseline,
            ),
        };
        let extra = |day: &Typical| self.value(day, kpi) - self.aimed(&aim, day);
        let percent = number(self.mean(|day| match *price {
            Price::Stated(price) => price * extra(day),
            Price::Kpi(price) => self.value(day, price) * extra(day),
        }))?;
        let value = self.mean(|day| if extra(day).is_finite() { self.value(day, kpi) } else { f64::NAN });
        Some(LossLine {
            asset: Some(self.asset.id.clone()),
            control: Some(rule.control),
            kpi: Some(kpi),
            value: number(value),
            target: number(value - self.mean(extra)),
            uom: kpi.uom(),
            ..LossLine::new(rule.code, rule.title, against, percent * (1.0 - self.idle_share()))
        })
    }

    /// The part of the unit's running in which the asset passed no heat.
    fn idle_share(&self) -> f64 {
        let (idle, running) = self.days.evidence.iter().fold((0.0, 0.0), |(idle, running), day| {
            (idle + f64::from(day.figures.idle), running + f64::from(day.figures.running))
        });
        number(idle / (idle + running)).unwrap_or(0.0)
    }

    /// A heater that is out of service loses its whole rise. A stated cost of each K of TTD wins.
    fn out_of_service(&self, load: f64) -> Option<LossLine> {
        let share = Some(self.idle_share()).filter(|&share| share > 0.0 && !self.has(Kpi::BackPressure))?;
        let (price, kpi) =
            self.asset.economics.heat_rate_per_ttd.map_or((1.0, Kpi::PerBypass), |price| (price, Kpi::Tr));
        let percent = number(share * price * self.baseline(kpi)?.at(load))?;
        Some(LossLine {
            asset: Some(self.asset.id.clone()),
            control: Some(Control::Maintenance),
            value: Some(100.0 * share),
            target: Some(0.0),
            uom: "%",
            ..LossLine::new("out_of_service", "Out of service", Reference::Baseline, percent)
        })
    }
}

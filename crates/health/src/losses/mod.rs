//! Where a unit's heat rate is lost in a period: each loss in heat rate, fuel and money, and what is left unexplained.
//!
//! Each kind declares its lines. A line is worked for each day at each load point, and averaged by the energy made.

mod line;

use chrono::NaiveDate;
use kalor_plant::{Control, Kpi, LossRule, Unit};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use self::line::AssetView;
use crate::money::{heat_input, output};
use crate::stats::number;
use crate::{DayEvidence, Rollup};

/// What a result is measured against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Reference {
    #[default]
    Baseline,
    Design,
}

/// One asset's days in the period, and in its baseline period.
#[derive(Default)]
pub struct AssetDays {
    pub rollups: Vec<(NaiveDate, Rollup)>,
    pub evidence: Vec<DayEvidence>,
    pub baseline: Vec<(NaiveDate, Rollup)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct LossTable {
    /// The KPI that the heat rate is: `heat_rate`, or with no boiler `turbine_heat_rate`. `null` with neither.
    #[schema(value_type = Option<String>)]
    pub kpi: Option<Kpi>,
    /// In kJ/kWh.
    pub heat_rate: Option<f64>,
    /// In kJ/kWh, at the same loads; `null` if it is not known.
    pub target: Option<f64>,
    /// The mean load, in the load tag's uom.
    pub load: Option<f64>,
    /// The hours of running that the readings cover.
    pub hours: f64,
    pub currency: Option<String>,
    /// The largest first. A gain is a negative loss.
    pub losses: Vec<LossLine>,
    /// `heat_rate` less `target`, less all the losses. It holds the errors of the fuel's and the water's meters too.
    pub unexplained: Option<LossLine>,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct LossLine {
    pub asset: Option<String>,
    /// A stable name for the kind of loss.
    #[schema(value_type = String)]
    pub code: &'static str,
    #[schema(value_type = String)]
    pub title: &'static str,
    pub control: Option<Control>,
    /// `baseline` where the design has no figure for it.
    pub against: Reference,
    /// The KPI that `value` and `target` are of.
    #[schema(value_type = Option<String>)]
    pub kpi: Option<Kpi>,
    pub value: Option<f64>,
    pub target: Option<f64>,
    #[schema(value_type = String)]
    pub uom: &'static str,
    /// The rise of the heat rate, in %.
    pub percent: f64,
    /// The same in kJ/kWh.
    pub heat_rate: Option<f64>,
    /// In GJ, over the `hours`.
    pub fuel: Option<f64>,
    /// Money over the `hours`.
    pub cost: Option<f64>,
    /// Money for a day of running.
    pub cost_per_day: Option<f64>,
}

/// One day's heat rate, as the mean by the energy made.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct DayRate {
    pub day: NaiveDate,
    /// In kJ/kWh.
    pub heat_rate: f64,
    /// In kJ/kWh, at that day's loads; `null` if it is not known.
    pub target: Option<f64>,
}

impl LossLine {
    fn new(code: &'static str, title: &'static str, against: Reference, percent: f64) -> LossLine {
        let (asset, control, kpi, value, target, heat_rate, fuel, cost, cost_per_day) = Default::default();
        LossLine {
            asset,
            code,
            title,
            control,
            against,
            kpi,
            value,
            target,
            uom: "",
            percent,
            heat_rate,
            fuel,
            cost,
            cost_per_day,
        }
    }
}

fn views<'a>(unit: &'a Unit, days: &'a [AssetDays], load_point: Option<u8>) -> Vec<AssetView<'a>> {
    days.iter().enumerate().filter_map(|(at, days)| AssetView::new(unit, at, days, load_point)).collect()
}

/// The first asset that has a value of this KPI.
fn giving<'v, 'a>(views: &'v [AssetView<'a>], kpi: Kpi) -> Option<(&'v AssetView<'a>, Kpi)> {
    views.iter().find(|view| view.mean_of(kpi).is_finite()).map(|view| (view, kpi))
}

fn rated<'v, 'a>(views: &'v [AssetView<'a>]) -> Option<(&'v AssetView<'a>, Kpi)> {
    giving(views, Kpi::HeatRate).or_else(|| giving(views, Kpi::TurbineHeatRate))
}

/// The [`loss_table`]'s heat rate and target, for each day that has one.
pub fn heat_rates(unit: &Unit, days: &[AssetDays], load_point: Option<u8>, against: Reference) -> Vec<DayRate> {
    rated(&views(unit, days, load_point)).map_or_else(Vec::new, |(view, kpi)| view.by_day(kpi, against))
}

/// `days` has an entry for each of the unit's assets.
pub fn loss_table(unit: &Unit, days: &[AssetDays], load_point: Option<u8>, against: Reference) -> LossTable {
    let views = views(unit, days, load_point);
    let rated = rated(&views);
    // The asset that gives the heat rate also says how long and at what load the unit ran.
    let pace = rated.map(|(view, _)| view).or(views.iter().max_by(|a, b| a.hours().total_cmp(&b.hours())));
    let (hours, load) = pace.map_or((0.0, f64::NAN), |view| (view.hours(), view.mean_load()));
    let heat_rate = rated.map(|(view, kpi)| view.mean_of(kpi)).or(unit.economics.heat_rate);
    let measured_input = giving(&views, Kpi::HeatInput).map(|(view, kpi)| view.plain_mean_of(kpi));
    let input = heat_input(
        unit,
        load,
        measured_input.or(heat_rate.map(|rate| rate * output(unit, load) / 3600.0)).unwrap_or(f64::NAN),
    );

    let mut losses: Vec<(LossLine, bool)> = views.iter().flat_map(|view| view.lines(against, load, input)).collect();
    let of_gas_path =
        |(line, _): &&(LossLine, bool)| line.code == LossRule::FOULING && line.kpi == Some(Kpi::ExtraGasOutlet);
    let gas_path: f64 = losses.iter().filter(of_gas_path).map(|(line, _)| line.percent).sum();
    losses.iter_mut().filter(|(_, holds_gas_path)| *holds_gas_path).for_each(|(line, _)| line.percent -= gas_path);
    let mut losses: Vec<LossLine> = losses.into_iter().map(|(line, _)| line).collect();
    losses.sort_by(|a, b| b.percent.total_cmp(&a.percent));

    let excess = rated.and_then(|(view, kpi)| view.excess(kpi, against));
    let explained: f64 = losses.iter().map(|line| line.percent).sum();
    let share = excess.zip(heat_rate).map(|(excess, rate)| 100.0 * excess / rate);
    let mut unexplained = share.map(|share| LossLine::new("unexplained", "Unexplained", against, share - explained));
    for line in losses.iter_mut().chain(&mut unexplained) {
        let kilowatts = number(input * line.percent / 100.0);
        line.heat_rate = heat_rate.map(|rate| rate * line.percent / 100.0);
        line.fuel = kilowatts.map(|kilowatts| kilowatts * hours * 3600.0 / 1e6);
        line.cost_per_day = kilowatts.and_then(|kilowatts| unit.economics.cost_per_day(kilowatts));
        line.cost = line.cost_per_day.map(|per_day| per_day * hours / 24.0);
    }
    let heat_rate = heat_rate.filter(|_| rated.is_some());
    LossTable {
        kpi: rated.map(|(_, kpi)| kpi),
        heat_rate,
        target: heat_rate.zip(excess).map(|(rate, excess)| rate - excess),
        load: number(load),
        hours,
        currency: unit.economics.currency.clone(),
        losses,
        unexplained,
    }
}

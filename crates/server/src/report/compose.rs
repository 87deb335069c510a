//! Words a unit's report: first the heat rate, the largest losses and what is due, and then the detail.

use kalor_health::{Health, HealthState, LossLine, LossTable, Reference, Rollup, at_loads_of};
use kalor_logsheet::ReportCell;
use kalor_plant::{AlertKind, Control, Kpi, UomSystem, columns};
use kalor_store::{AlertFields, AlertState};

use super::document::{Block, Document, ReportTable, Section};
use super::gather::UnitReport;
use super::words::{figure, round_money};

/// The lines that the summary has at most, and the smallest loss that is one of them, in %.
const LARGEST: (usize, f64) = (5, 0.01);

/// Each asset's results that the report shows, with their values in the design's state.
const SHOWN: [(Kpi, Option<Kpi>); 10] = [
    (Kpi::Cleanliness, None),
    (Kpi::CleanlinessFactor, None),
    (Kpi::BackPressure, Some(Kpi::BackPressureRated)),
    (Kpi::Ttd, Some(Kpi::TtdRated)),
    (Kpi::Dca, Some(Kpi::DcaRated)),
    (Kpi::AirLeakage, None),
    (Kpi::BoilerEfficiency, None),
    (Kpi::TurbineHeatRate, None),
    (Kpi::HpEfficiency, None),
    (Kpi::IpEfficiency, None),
];

pub(super) fn text(words: impl Into<String>) -> ReportCell {
    ReportCell::Text(words.into())
}

pub(super) fn number(value: Option<f64>, decimals: usize) -> ReportCell {
    value.filter(|value| value.is_finite()).map_or(ReportCell::Empty, |value| ReportCell::Number(value, decimals))
}

/// With the decimals that give about four figures, and two at most.
fn reading(value: Option<f64>) -> ReportCell {
    number(value, value.map_or(0, |value| (3.0 - value.abs().log10().floor()).clamp(0.0, 2.0) as usize))
}

pub(super) fn table(header: &[&str], rows: Vec<Vec<ReportCell>>, bars: Option<usize>, if_empty: &str) -> Block {
    if rows.is_empty() {
        return Block::Sentence(if_empty.to_owned());
    }
    // A column with nothing in it is left out.
    let kept: Vec<usize> =
        (0..header.len()).filter(|&at| rows.iter().any(|row| row[at] != ReportCell::Empty)).collect();
    Block::Table(ReportTable {
        header: kept.iter().map(|&at| header[at].to_owned()).collect(),
        rows: rows.iter().map(|row| kept.iter().map(|&at| row[at].clone()).collect()).collect(),
        bars: bars.and_then(|bars| kept.iter().position(|&at| at == bars)),
    })
}

pub(super) struct Composer<'a> {
    pub(super) report: &'a UnitReport<'a>,
    pub(super) uoms: UomSystem,
}

impl UnitReport<'_> {
    pub(crate) fn document(&self, uoms: UomSystem) -> Document {
        let (of, zone) = (Composer { report: self, uoms }, self.site.zone);
        let section = |heading, is_summary, blocks| Section { heading, blocks, is_summary };
        let has_design = self.against_design.losses.iter().any(|line| line.against == Reference::Design);
        let sections = [
            Some(section("Heat rate", true, of.heat_rate())),
            Some(section("Largest losses", true, of.largest_losses())),
            Some(section("Actions due", true, of.actions())),
            self.outage.map(|_| section("The next outage", true, of.outage())),
            Some(section("Losses against the baseline", false, of.all_losses(&self.against_baseline))),
            has_design.then(|| section("Losses against the design", false, of.all_losses(&self.against_design))),
            Some(section("Assets", false, of.assets())),
            Some(section("Instruments to check", false, of.instruments())),
            Some(section("The data", false, of.data())),
        ];
        Document {
            title: format!("{}: thermal performance", self.unit.name),
            subtitle: format!(
                "{}, from {} to {}",
                self.site.name,
                zone.day(self.span.from),
                zone.day(self.span.to - 1)
            ),
            sections: sections.into_iter().flatten().collect(),
        }
    }
}

impl Composer<'_> {
    pub(super) fn name<'a>(&'a self, asset: Option<&'a str>) -> &'a str {
        let (unit, Some(id)) = (self.report.unit, asset) else { return &self.report.unit.name };
        unit.assets.iter().find(|asset| asset.id == id).map_or(id, |asset| &asset.name)
    }

    fn rate(&self, kilojoules: f64) -> String {
        format!("{} {}", figure(self.uoms.value("", "kJ/kWh", kilojoules), 0), self.uoms.uom("", "kJ/kWh"))
    }

    fn heat_rate(&self) -> Vec<Block> {
        let (report, losses) = (self.report, &self.report.against_baseline);
        let Some((kpi, rate)) = losses.kpi.zip(losses.heat_rate) else {
            let why = if report.has_data() {
                "`kalor check` says what the unit's boiler or turbine lacks for it"
            } else {
                "there are no readings in this period"
            };
            return vec![Block::Sentence(format!("The heat rate is not known: {why}."))];
        };
        let load_uom = report.unit.load.map_or("", |tag| report.unit.tags[tag].uom.symbol());
        let (label, load) = (kpi.label().to_lowercase(), figure(losses.load.unwrap_or(f64::NAN), 0));
        let mut said = format!(
            "The {label} was {} over {} hours, at a mean load of {load} {load_uom}.",
            self.rate(rate),
            figure(losses.hours, 0)
        );
        for (name, target) in [("baseline", losses.target), ("design", report.against_design.target)] {
            let Some(target) = target else { continue };
            let (share, way) =
                (figure(100.0 * (rate / target - 1.0).abs(), 1), if rate > target { "worse" } else { "better" });
            said += &format!(" That is {share} % {way} than the {name}'s {} at the same loads.", self.rate(target));
        }
        let of = |control: Control| {
            losses.losses.iter().filter(|line| line.control == Some(control)).map(|line| line.percent).sum::<f64>()
                + 0.0
        };
        let [operations, maintenance, weather] =
            [Control::Operations, Control::Maintenance, Control::Nobody].map(|control| figure(of(control), 2));
        let split = losses.unexplained.as_ref().map(|left| {
            format!(
                "Against the baseline, operations can win back {operations} % and maintenance {maintenance} %. \
                 The weather accounts for {weather} %, and {} % is unexplained. A negative loss is a gain.",
                figure(left.percent, 2)
            )
        });
        let waiting = || "There is no complete baseline to compare it with yet.".to_owned();
        vec![Block::Sentence(said), Block::Sentence(split.unwrap_or_else(waiting))]
    }

    fn loss_rows<'a>(&self, lines: impl Iterator<Item = &'a LossLine>, in_full: bool, if_empty: &str) -> Block {
        let row = |line: &LossLine| {
            let name = line.kpi.map_or("", Kpi::name);
            let shown = |value: Option<f64>| {
                reading(value.filter(|_| in_full).map(|value| self.uoms.value(name, line.uom, value)))
            };
            let control = line.control.map_or(ReportCell::Empty, |control| match control {
                Control::Operations => text("Operations"),
                Control::Maintenance => text("Maintenance"),
                Control::Nobody => text("Nobody"),
            });
            let asset = line.asset.as_deref().map(|id| format!("{}: ", self.name(Some(id)))).unwrap_or_default();
            let measure = line
                .value
                .filter(|_| in_full)
                .map(|_| format!("{}, {}", line.kpi.map_or("Time", Kpi::label), self.uoms.uom(name, line.uom)));
            vec![
                text(format!("{asset}{}", line.title)),
                control,
                measure.map_or(ReportCell::Empty, text),
                shown(line.value),
                shown(line.target),
                number(Some(line.percent), 2),
                number(line.heat_rate.map(|rate| self.uoms.value("", "kJ/kWh", rate)), 0),
                number(line.fuel.map(|fuel| self.uoms.value("", "GJ", fuel)), 0),
                number(line.cost.map(round_money), 0),
            ]
        };
        let currency = self.report.unit.economics.currency.as_deref().unwrap_or("Cost");
        let header = [
            "Loss",
            "Who can act",
            "Measured by",
            "Actual",
            "Target",
            "%",
            self.uoms.uom("", "kJ/kWh"),
            self.uoms.uom("", "GJ"),
            currency,
        ];
        table(&header, lines.map(row).collect(), Some(5).filter(|_| !in_full), if_empty)
    }

    fn largest_losses(&self) -> Vec<Block> {
        let lines = self.report.against_baseline.losses.iter().filter(|line| line.percent >= LARGEST.1).take(LARGEST.0);
        let mut blocks = vec![self.loss_rows(lines, false, "No loss against the baseline is found.")];
        if self.report.unit.economics.fuel_price.is_none() {
            blocks.push(Block::Note("Give the unit a `fuel_price` to see the losses in money.".to_owned()));
        }
        blocks
    }

    fn all_losses(&self, losses: &LossTable) -> Vec<Block> {
        let by_design = losses.losses.iter().any(|line| line.against == Reference::Design);
        let lines = losses.losses.iter().filter(|line| !by_design || line.against == Reference::Design);
        let note = if by_design {
            "Only what the plant file has a design figure or a rating for is listed. A rating from geometry can be off by 20 %."
        } else {
            "The exit gas's line leaves out what the fouled surfaces explain. What is unexplained includes the meters' own errors."
        };
        let lines = lines.chain(losses.unexplained.iter().filter(|_| !by_design));
        vec![self.loss_rows(lines, true, "No loss can be priced in this period."), Block::Note(note.to_owned())]
    }

    fn assets(&self) -> Vec<Block> {
        let (unit, mut rows) = (self.report.unit, Vec::new());
        for (index, (asset, days)) in unit.assets.iter().zip(&self.report.days).enumerate() {
            let columns = columns(unit, index);
            let period = Rollup::merge(&columns, &days.rollups.iter().map(|(_, day)| day).collect::<Vec<_>>());
            let of = |rollup: &Rollup, kpi: Kpi| {
                Some(f64::from(rollup.get(None)?.value(&columns, kpi))).filter(|value| value.is_finite())
            };
            let load = period.get(None).map_or(f64::NAN, |typical| f64::from(typical.load));
            let mut name = Some(text(&asset.name));
            for (kpi, rated) in SHOWN.into_iter().filter(|(kpi, _)| of(&period, *kpi).is_some()) {
                let stated = asset.design.iter().find(|figure| figure.kpi == kpi).map(|figure| figure.at(load));
                let design = rated.and_then(|rated| of(&period, rated)).or(stated);
                let values = [
                    of(&period, kpi),
                    kpi.expected()
                        .and_then(|expected| of(&period, expected))
                        .or_else(|| at_loads_of(&columns, kpi, [&days.baseline, &days.rollups])),
                    design,
                ];
                let values =
                    values.map(|value| reading(value.map(|value| self.uoms.value(kpi.name(), kpi.uom(), value))));
                let label = format!("{}, {}", kpi.label(), self.uoms.uom(kpi.name(), kpi.uom()));
                rows.push(
                    [name.take().unwrap_or(ReportCell::Empty), text(label.trim_end_matches(", "))]
                        .into_iter()
                        .chain(values)
                        .collect(),
                );
            }
        }
        let note = "Typical values. The baseline's and the design's are at the period's own loads, and for a TTD, a DCA or a back-pressure at its other conditions too.";
        vec![
            table(
                &["Asset", "Result", "This period", "Baseline", "Design"],
                rows,
                None,
                "No asset has a usable point.",
            ),
            Block::Note(note.to_owned()),
        ]
    }

    fn instruments(&self) -> Vec<Block> {
        let mut alerts: Vec<&AlertFields> =
            self.report.alerts.iter().filter(|alert| alert.kind == AlertKind::Sensor.name()).collect();
        alerts.sort_by_key(|alert| (alert.state != AlertState::Firing, &alert.subject, alert.fired_at));
        alerts.dedup_by_key(|alert| (alert.state, &alert.subject));
        let day = |time: i64| self.report.site.zone.day(time).to_string();
        let row = |alert: &AlertFields| {
            let when = alert.resolved_at.map_or_else(
                || format!("Since {}", day(alert.fired_at)),
                |end| format!("{} to {}", day(alert.fired_at), day(end)),
            );
            vec![
                text(&alert.subject),
                text(self.name(alert.asset.as_deref())),
                text(when),
                text(capitalised(&self.said(alert))),
            ]
        };
        vec![table(
            &["Tag", "Asset", "When", "What was seen"],
            alerts.into_iter().map(row).collect(),
            None,
            "No instrument is in doubt.",
        )]
    }

    fn data(&self) -> Vec<Block> {
        let report = self.report;
        let row = |(index, health): &(usize, Health)| {
            let days = &report.days[*index].evidence;
            let (running, usable) = days
                .iter()
                .map(|day| day.running_and_usable())
                .fold((0.0, 0.0), |sum, day| (sum.0 + f64::from(day.0), sum.1 + f64::from(day.1)));
            let baseline = health.baseline.as_ref().filter(|baseline| baseline.complete).and_then(|baseline| {
                let [from, to] = [baseline.from.timestamp_millis(), baseline.to?.timestamp_millis() - 1]
                    .map(|time| report.site.zone.day(time));
                Some(format!("{from} to {to}. {}", baseline.warning.as_deref().unwrap_or_default()))
            });
            let counts = [
                number(Some(days.len() as f64), 0),
                number(Some(running), 0),
                number(Some(100.0 * usable / running), 0),
            ];
            let baseline = text(baseline.as_deref().map_or("Not complete", str::trim_end));
            [text(&report.unit.assets[*index].name), text(state(health))]
                .into_iter()
                .chain(counts)
                .chain([baseline])
                .collect()
        };
        let mut assets: Vec<&(usize, Health)> = report.health.iter().collect();
        assets.sort_by_key(|(index, _)| *index);
        let header = [
            "Asset",
            if report.is_past { "State at the end" } else { "State now" },
            "Days",
            "Points while running",
            "% usable",
            "Baseline",
        ];
        vec![table(&header, assets.into_iter().map(row).collect(), None, "The unit has no assets.")]
    }
}

pub(super) fn state(health: &Health) -> &'static str {
    match health.standing.state {
        HealthState::Critical => "Critical",
        HealthState::Warning => "Warning",
        HealthState::Unknown => "Unknown",
        HealthState::Learning => "Learning",
        HealthState::Ok => "Normal",
    }
}

pub(super) fn capitalised(sentence: &str) -> String {
    let mut letters = sentence.chars();
    letters.next().map(|first| first.to_uppercase().chain(letters).collect()).unwrap_or_default()
}

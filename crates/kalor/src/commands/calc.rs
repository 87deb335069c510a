//! `kalor calc`.

use anyhow::{anyhow, bail};
use kalor_plant::{Kpi, UomSystem, columns, unknown};

use crate::output;
use crate::report::{self, Listing};
use crate::sheet::{ComputedSheet, SheetArgs};

#[derive(clap::Args)]
pub(crate) struct CalcArgs {
    #[command(flatten)]
    sheet: SheetArgs,
    /// A table sums up a long sheet by load point; csv and json give every point
    #[arg(long, value_enum, default_value = "table")]
    format: CalcFormat,
    /// Only these KPIs, as in duty,u,cleanliness
    #[arg(long, value_name = "NAMES", value_delimiter = ',', conflicts_with = "explain")]
    kpi: Vec<String>,
    /// The uoms of the results
    #[arg(long, default_value = "si", value_parser = UomSystem::NAMES)]
    uoms: String,
    /// Show every step from the readings to the KPIs, at one point
    #[arg(long)]
    explain: bool,
    /// Explain the last point up to this time, as in "2025-01-31 14:30" [default: the newest usable point]
    #[arg(long, requires = "explain")]
    time: Option<String>,
    /// Print the sheet's whole layout as a table for the plant file, in place of the results
    #[arg(long, conflicts_with = "explain", help_heading = "Layout")]
    show_layout: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum CalcFormat {
    Table,
    Csv,
    Json,
}

pub(crate) fn run(args: CalcArgs) -> anyhow::Result<()> {
    let known =
        |name: &String| Kpi::parse(name.trim()).ok_or_else(|| anyhow!(unknown("KPI", name, Kpi::all().map(Kpi::name))));
    let kpis = args.kpi.iter().map(known).collect::<Result<Vec<_>, _>>()?;
    let plant = args.sheet.plant.load()?;
    if args.show_layout {
        return output::print(&args.sheet.layout_table(&plant)?);
    }
    let (mut computed, uoms) = (args.sheet.compute(&plant, true)?, UomSystem::parse(&args.uoms).unwrap_or_default());
    if args.explain {
        return explain(&computed, &args, uoms);
    }
    for (asset, points) in &mut computed.assets {
        for (column, values) in columns(computed.unit, *asset).iter().zip(&mut points.values) {
            let Some(to) = uoms.conversion(&column.name, column.uom) else { continue };
            values.iter_mut().for_each(|value| *value = to.value(f64::from(*value)) as f32);
        }
    }
    let mut listings = listings(&computed, &kpis)?;
    for column in listings.iter_mut().flat_map(|listing| &mut listing.columns) {
        column.uom = uoms.uom(&column.name, column.uom);
    }
    match args.format {
        CalcFormat::Table => output::print(&listings.iter().map(report::table).collect::<Vec<_>>().join("\n")),
        CalcFormat::Csv => output::write(|out| report::csv(&listings, computed.zone, out)),
        CalcFormat::Json => output::write(|out| report::json(&listings, out)),
    }
}

fn listings<'a>(computed: &'a ComputedSheet, kpis: &[Kpi]) -> anyhow::Result<Vec<Listing<'a>>> {
    let ComputedSheet { unit, zone, .. } = *computed;
    let listings: Vec<_> = (computed.assets.iter())
        .map(|(asset, points)| Listing {
            unit,
            zone,
            asset: &unit.assets[*asset],
            columns: columns(unit, *asset),
            points,
            kpis: kpis.to_vec(),
        })
        .collect();
    let served = |kpi: &&Kpi| listings.iter().flat_map(|listing| &listing.columns).any(|column| column.kpi == **kpi);
    if let Some(kpi) = kpis.iter().find(|kpi| !served(kpi)) {
        bail!("no asset here gets `{kpi}`; `kalor check` says what each lacks");
    }
    Ok(listings)
}

fn explain(computed: &ComputedSheet, args: &CalcArgs, uoms: UomSystem) -> anyhow::Result<()> {
    let evaluator = computed.evaluator();
    let mut worksheets = Vec::new();
    for (asset, points) in computed.assets.iter().filter(|(_, points)| !points.is_empty()) {
        let time = computed.moment(points, args.time.as_deref())?;
        worksheets.extend(evaluator.worksheet(*asset, &computed.readings, time));
    }
    for worksheet in &mut worksheets {
        // The readings stay in their tags' own uoms.
        for step in worksheet.steps.iter_mut().filter(|step| step.group != "Readings") {
            step.value = uoms.value(&step.name, &step.uom, step.value);
            step.uom = uoms.uom(&step.name, &step.uom).to_owned();
        }
        for error in &mut worksheet.uncertainty {
            let sizes = error.contributions.iter_mut().map(|part| &mut part.plus_minus).chain([&mut error.plus_minus]);
            sizes.for_each(|size| *size = uoms.difference(&error.kpi, &error.uom, *size));
            error.value = uoms.value(&error.kpi, &error.uom, error.value);
            error.uom = uoms.uom(&error.kpi, &error.uom).to_owned();
        }
    }
    if worksheets.is_empty() {
        bail!("the sheet has no point to explain");
    }
    match args.format {
        CalcFormat::Table => {
            let texts: Vec<_> =
                worksheets.iter().map(|worksheet| report::worksheet(worksheet, computed.zone)).collect();
            output::print(&texts.join("\n"))
        }
        CalcFormat::Csv => output::write(|out| report::worksheet_csv(&worksheets, computed.zone, out)),
        CalcFormat::Json => output::print(&format!("{:#}\n", serde_json::json!({ "worksheets": worksheets }))),
    }
}

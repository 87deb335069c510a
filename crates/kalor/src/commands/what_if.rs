//! `kalor what-if`.

use anyhow::{anyhow, bail};
use kalor_plant::Changes;
use serde_json::{Map, Value};

use crate::sheet::SheetArgs;
use crate::{output, report};

const EXAMPLES: &str = "\
Changes are in the plant file's words:
  --set tubes.material=titanium --set tubes.bwg=22
  --set tubes.plugged=24
  --set cleaning=true
  --set 'fouling_resistance=0.0002 m2K/W'
  --set 'cold.inlet=32 °C' --set 'cold.flow=11 m3/s'
  --set 'area=20 m2'
  --set 'duty=250 kW'      finds the area for this duty";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct WhatIfArgs {
    #[command(flatten)]
    sheet: SheetArgs,
    /// A change to suppose; give it once for each
    #[arg(long = "set", value_name = "KEY=VALUE", required = true, value_parser = setting)]
    settings: Vec<(String, Value)>,
    /// Start from the last point up to this time, as in "2025-01-31 14:30" [default: the newest usable point]
    #[arg(long)]
    time: Option<String>,
    #[arg(long, value_enum, default_value = "table")]
    format: WhatIfFormat,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum WhatIfFormat {
    Table,
    Json,
}

pub(crate) fn run(args: WhatIfArgs) -> anyhow::Result<()> {
    let changes = changes(&args.settings)?;
    let plant = args.sheet.plant.load()?;
    let computed = args.sheet.compute(&plant, false)?;
    let [(asset, points)] = computed.assets.as_slice() else {
        let ids: Vec<_> = computed.unit.assets.iter().map(|asset| asset.id.as_str()).collect();
        bail!("choose an asset with --asset: {}", ids.join(", "));
    };
    let time = computed.moment(points, args.time.as_deref())?;
    let answer =
        computed.evaluator().what_if(*asset, &computed.readings, time, None, &changes).map_err(anyhow::Error::msg)?;
    output::print(&match args.format {
        WhatIfFormat::Table => report::what_if(&answer, computed.zone),
        WhatIfFormat::Json => format!("{}\n", serde_json::to_string_pretty(&answer)?),
    })
}

fn setting(text: &str) -> Result<(String, Value), String> {
    let (key, value) = text.split_once('=').ok_or("write it like tubes.plugged=24 or cleaning=true")?;
    let (key, value) = (key.trim(), value.trim());
    // A section may be named by a number.
    let typed = value.parse().ok().filter(|_| key != "tubes.section");
    Ok((key.to_owned(), typed.unwrap_or_else(|| value.into())))
}

/// The settings as the body that the API takes. It is read after each one, so that a mistake names its key.
fn changes(settings: &[(String, Value)]) -> anyhow::Result<Changes> {
    let mut body = Map::new();
    let mut changes = Changes::default();
    for (key, value) in settings {
        let earlier = match key.split_once('.') {
            Some((table, key)) => match body.entry(table).or_insert_with(|| Map::new().into()) {
                Value::Object(table) => table.insert(key.to_owned(), value.clone()),
                other => Some(other.take()),
            },
            None => body.insert(key.clone(), value.clone()),
        };
        if earlier.is_some() {
            bail!("--set {key}: it is set twice");
        }
        changes = serde_json::from_value(body.clone().into()).map_err(|cause| anyhow!("--set {key}: {cause}"))?;
    }
    changes.check().map_err(anyhow::Error::msg)?;
    Ok(changes)
}

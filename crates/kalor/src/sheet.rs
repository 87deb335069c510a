//! A log sheet computed in memory, for the commands that need no database.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};
use chrono::Utc;
use kalor_health::{Baselines, Evaluator, Points, UnitContext, replay};
use kalor_logsheet::{Options, Settings, Summary};
use kalor_plant::{Millis, Plant, Readings, Unit, Zone, unknown};
use kalor_server::Layouts;

use crate::layout::{self, LayoutFlags};
use crate::output::note;
use crate::plant_file::{PlantFile, choose_unit};

const PROBLEMS_SHOWN: usize = 10;
/// These commands hold the sheet and all of its results in memory.
const LARGEST: u64 = 512 << 20;

#[derive(clap::Args)]
pub(crate) struct SheetArgs {
    #[command(flatten)]
    pub plant: PlantFile,
    /// The unit that the sheet belongs to, if the plant has several
    #[arg(long, value_name = "ID")]
    unit: Option<String>,
    /// Only this asset
    #[arg(long, value_name = "ID")]
    asset: Option<String>,
    /// The log sheet, or - for standard input
    sheet: PathBuf,
    #[command(flatten)]
    layout: LayoutFlags,
}

pub(crate) struct ComputedSheet<'a> {
    pub unit: &'a Unit,
    pub zone: Zone,
    pub readings: Readings,
    baselines: Baselines,
    /// The assets asked for, by index in the unit, with their points.
    pub assets: Vec<(usize, Points)>,
}

impl SheetArgs {
    /// With `describe`, it also says how the sheet was understood.
    fn read(&self, plant: &Plant, unit: &Unit, describe: bool) -> anyhow::Result<(Readings, Summary)> {
        let kept = match &self.layout.name {
            Some(name) => Layouts::of(plant)?.named(name).map_err(|cause| anyhow!("--layout: {cause}"))?,
            None => Settings::default(),
        };
        let options = Options { settings: self.layout.added_to(kept)?, describe, ..options(&self.sheet) };
        let name = self.sheet.display().to_string();
        let (readings, mut summary) = kalor_logsheet::read_all(&bytes(&self.sheet)?, &plant.site, unit, &options)
            .map_err(|error| layout::refusal(error).context(name.clone()))?;
        // The plant file itself says that these are to be ignored.
        summary.ignored_tags.retain(|name| !unit.undecided_tags.contains(name));
        summary.suggestions.retain(|suggestion| !unit.undecided_tags.contains(&suggestion.tag));
        warn_of_much_left_out(&name, &summary);
        if describe {
            note(format_args!("{name}: read as {}", summary.layout));
        }
        report(&summary);
        Ok((readings, summary))
    }

    /// The sheet's whole layout, as a table of the plant file.
    pub(crate) fn layout_table(&self, plant: &Plant) -> anyhow::Result<String> {
        let unit = if self.asset.is_some() { self.chosen(plant)?.0 } else { choose_unit(plant, self.unit.as_deref())? };
        Ok(self.layout.table(&self.read(plant, unit, true)?.1.layout))
    }

    pub(crate) fn compute<'a>(&self, plant: &'a Plant, describe: bool) -> anyhow::Result<ComputedSheet<'a>> {
        let (unit, only) = self.chosen(plant)?;
        let (readings, summary) = self.read(plant, unit, describe)?;
        if summary.readings == 0 {
            bail!("{} gave no good reading", self.sheet.display());
        }
        let zone = plant.site.zone;
        let (baselines, points) = replay(UnitContext { zone, unit, events: &[] }, &readings);
        for alert in baselines.findings.alerts() {
            let until = alert.resolved_at.map(|time| format!(" to {}", zone.day(time))).unwrap_or_default();
            note(format_args!("warning: from {}{until}, {}", zone.day(alert.fired_at), alert.detail.message));
        }
        let assets = points.into_iter().enumerate().filter(|(asset, _)| only.is_none_or(|only| only == *asset));
        Ok(ComputedSheet { unit, zone, readings, baselines, assets: assets.collect() })
    }

    fn chosen<'a>(&self, plant: &'a Plant) -> anyhow::Result<(&'a Unit, Option<usize>)> {
        let Some(id) = &self.asset else {
            let unit = choose_unit(plant, self.unit.as_deref())?;
            if unit.assets.is_empty() {
                bail!("the unit `{}` has no assets yet; add one to {}", unit.id, self.plant.config.display());
            }
            return Ok((unit, None));
        };
        let ids = plant.units.iter().flat_map(|unit| &unit.assets).map(|asset| asset.id.as_str());
        let (unit, asset) = plant.asset(id).ok_or_else(|| anyhow!(unknown("asset", id, ids)))?;
        match &self.unit {
            Some(other) if *other != unit.id => bail!("`{id}` belongs to the unit `{}`, not to `{other}`", unit.id),
            _ => Ok((unit, Some(asset))),
        }
    }
}

impl ComputedSheet<'_> {
    pub(crate) fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::new(UnitContext { zone: self.zone, unit: self.unit, events: &[] }, &self.baselines)
    }

    /// The last point up to the time asked for. With none, the newest usable point, or else the newest.
    pub(crate) fn moment(&self, points: &Points, asked: Option<&str>) -> anyhow::Result<Millis> {
        let first = *points.times.first().context("the sheet has no readings of this asset")?;
        let Some(asked) = asked else {
            let usable = points.flags.iter().rposition(|flags| flags.usable());
            return Ok(points.times[usable.unwrap_or(points.len() - 1)]);
        };
        let time = self.zone.read_time(asked).map_err(|cause| anyhow!("--time: {cause}"))?;
        let found = points.times.iter().rfind(|&&point| point <= time).copied();
        found.with_context(|| format!("--time: the first point is later, at {}", self.zone.rfc3339(first)))
    }
}

pub(crate) fn options(sheet: &Path) -> Options {
    let mut options = Options::new(Utc::now().timestamp_millis());
    options.file_name = sheet.file_name().map(|name| name.to_string_lossy().into_owned());
    options
}

pub(crate) fn bytes(sheet: &Path) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let most = LARGEST + 1;
    let read = if sheet == Path::new("-") {
        io::stdin().take(most).read_to_end(&mut bytes)
    } else {
        File::open(sheet).and_then(|file| file.take(most).read_to_end(&mut bytes))
    };
    if read.with_context(|| format!("cannot read the sheet {}", sheet.display()))? as u64 > LARGEST {
        bail!(
            "{} is over {} MB; try a part of it here, and load it all with `kalor import`",
            sheet.display(),
            LARGEST >> 20
        );
    }
    Ok(bytes)
}

/// This comes before anything else is said of a sheet.
pub(crate) fn warn_of_much_left_out(name: &str, summary: &Summary) {
    if let Some(how_much) = &summary.much_left_out {
        note(format_args!("warning: {name}: {how_much}"));
    }
}

/// Shows the first rows if the summary has them, and says what the reading took for granted and what it left out.
pub(crate) fn report(summary: &Summary) {
    layout::first_rows(&summary.layout.first_rows).into_iter().for_each(note);
    summary.layout.notes.iter().for_each(note);
    if !summary.ignored_tags.is_empty() {
        let (shown, more) = summary.ignored_tags.split_at(summary.ignored_tags.len().min(PROBLEMS_SHOWN));
        let more = if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
        note(format_args!("ignored, as the plant file has no such tag: {}{more}", shown.join(", ")));
    }
    for suggestion in summary.suggestions.iter().take(PROBLEMS_SHOWN) {
        note(format_args!(
            "is `{}` the tag `{}`? Then add it to that tag's `aliases`",
            suggestion.tag, suggestion.nearest
        ));
    }
    // A wrong uom gives the same problem in every row, which would hide the others.
    let mut reasons = HashSet::new();
    let shown: Vec<_> =
        summary.problems.iter().filter(|problem| reasons.insert(&problem.reason)).take(PROBLEMS_SHOWN).collect();
    shown.iter().for_each(note);
    if summary.problem_count > shown.len() as u64 {
        note(format_args!("{} problems in all", summary.problem_count));
    }
}

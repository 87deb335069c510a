//! The `[watch]` section of the plant file.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use kalor_logsheet::Settings;
use kalor_plant::{Plant, PlantError, parse_duration, unknown};
use serde::Deserialize;
use toml::Spanned;

use crate::app::unit_ids;
use crate::layouts::Layouts;

/// A folder in which a unit's sheets appear.
#[derive(Clone, Debug)]
pub struct WatchedFolder {
    pub name: String,
    pub unit: String,
    pub folder: PathBuf,
    /// Patterns for the files' names.
    pub(super) files: Vec<String>,
    pub(super) subfolders: bool,
    pub(super) every: Duration,
    /// How long a file must stay as it is before it is read.
    pub(super) settle: Duration,
    pub(super) layout: Settings,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with a name, such as [watch.dcs], that has `unit` and `folder`")]
struct FolderEntry {
    unit: Spanned<String>,
    folder: Spanned<String>,
    files: Option<Patterns>,
    #[serde(default)]
    subfolders: bool,
    every: Option<Wait>,
    settle: Option<Wait>,
    layout: Option<Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(try_from = "Vec<String>")]
struct Patterns(Vec<String>);

impl TryFrom<Vec<String>> for Patterns {
    type Error = &'static str;

    fn try_from(patterns: Vec<String>) -> Result<Patterns, Self::Error> {
        if patterns.is_empty() || patterns.iter().any(|pattern| pattern.is_empty() || pattern.contains('/')) {
            return Err("`files` needs patterns for names, without folders, such as [\"*.csv\"]");
        }
        Ok(Patterns(patterns))
    }
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Wait(Duration);

impl TryFrom<String> for Wait {
    type Error = String;

    fn try_from(text: String) -> Result<Wait, String> {
        match parse_duration(&text)? {
            millis @ 100..=86_400_000 => Ok(Wait(Duration::from_millis(millis.unsigned_abs()))),
            _ => Err(format!("`{text}` is not between 0.1s and 1d")),
        }
    }
}

impl WatchedFolder {
    /// Those that a plant file names. They need not exist: a share may be mounted later.
    ///
    /// A mistake in any `[layouts.NAME]` is an error too, whether a folder uses that layout or not.
    pub fn all(plant: &Plant) -> Result<Vec<WatchedFolder>, PlantError> {
        let layouts = Layouts::of(plant)?;
        let entries: BTreeMap<String, FolderEntry> = plant.section("watch")?.unwrap_or_default();
        entries.into_iter().map(|(name, entry)| WatchedFolder::new(plant, &layouts, name, entry)).collect()
    }

    fn new(plant: &Plant, layouts: &Layouts, name: String, entry: FolderEntry) -> Result<WatchedFolder, PlantError> {
        let mistake = |value: &Spanned<String>, key, message| {
            plant.mistake(value.span().start, &format!("watch.{name}.{key}"), message)
        };
        if plant.unit(entry.unit.get_ref()).is_none() {
            return Err(mistake(&entry.unit, "unit", unknown("unit", entry.unit.get_ref(), unit_ids(plant))));
        }
        if entry.folder.get_ref().is_empty() {
            return Err(mistake(&entry.folder, "folder", "it is empty".to_owned()));
        }
        let kept =
            |layout: &Spanned<String>| layouts.named(layout.get_ref()).map_err(|why| mistake(layout, "layout", why));
        Ok(WatchedFolder {
            layout: entry.layout.as_ref().map(kept).transpose()?.unwrap_or_default(),
            name,
            unit: entry.unit.into_inner(),
            folder: plant.folder.join(entry.folder.into_inner()),
            files: entry.files.map_or_else(|| vec!["*".to_owned()], |patterns| patterns.0),
            subfolders: entry.subfolders,
            every: entry.every.map_or(Duration::from_secs(2), |wait| wait.0),
            settle: entry.settle.map_or(Duration::from_secs(5), |wait| wait.0),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mistake_is_named_with_its_line() {
        let plant = "[site]\nname = \"A\"\ntimezone = \"UTC\"\n[units.rig.tags]\nT = \"°C\"\n";
        for (section, words) in [
            ("[watch.a]\nfolder = \"in\"\nunit = \"rigg\"", "line 8: watch.a.unit: unknown unit `rigg`"),
            ("[watch.a]\nunit = \"rig\"\nfolder = \"\"", "line 8: watch.a.folder"),
            ("[watch.a]\nunit = \"rig\"\nfoldr = \"in\"", "did you mean `folder`"),
            ("[watch.a]\nunit = \"rig\"\nfolder = \"in\"\nsettle = \"2d\"", "line 9"),
            ("[watch.a]\nunit = \"rig\"\nfolder = \"in\"\nfiles = [\"old/*.csv\"]", "without folders"),
            ("[watch.a]\nunit = \"rig\"\nfolder = \"in\"\nlayout = \"b\"", "line 9: watch.a.layout: unknown layout"),
            ("[watch]\nunit = \"rig\"\nfolder = \"in\"", "such as [watch.dcs]"),
        ] {
            let error = WatchedFolder::all(&Plant::parse(&format!("{plant}{section}")).unwrap()).unwrap_err();
            assert!(error.to_string().contains(words), "{error}");
        }
    }
}

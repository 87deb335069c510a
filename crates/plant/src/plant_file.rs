//! A whole plant file: its site, its units and its schedule.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use crate::cycle::links::{self, UnlinkedUnit};
use crate::cycle::{self, fingerprint};
use crate::file::error::Log;
use crate::file::keys::{Key, KeyValue, key};
use crate::file::node::Node;
use crate::file::{aliases, layouts, limits, unit};
use crate::{Aliases, DateOrder, LayoutKey, MINUTE, Millis, Mistake, PlantError, SECOND, Site, Unit, Zone};

/// A whole plant file.
#[derive(Clone)]
pub struct Plant {
    pub site: Site,
    /// In the file's order.
    pub units: Vec<Unit>,
    pub aliases: Aliases,
    pub schedule: Schedule,
    /// What is doubtful in the file, in the order of its lines.
    pub warnings: Vec<Mistake>,
    /// Where the file lies, for the relative paths in it. Whoever loads the file sets it.
    pub folder: std::path::PathBuf,
    /// Kept for the sections that other crates read. It may hold secrets.
    text: String,
}

impl Plant {
    /// A plant with no units, for a daemon that has no plant file yet.
    pub fn empty() -> Plant {
        Plant {
            site: Site { name: "Kalor".to_owned(), zone: Zone::UTC, date_order: None },
            units: Vec::new(),
            aliases: Aliases::default(),
            schedule: DEFAULT_SCHEDULE,
            warnings: Vec::new(),
            folder: Default::default(),
            text: String::new(),
        }
    }

    /// The whole file, which may hold secrets.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The unit that has, or had, this id.
    pub fn unit(&self, id: &str) -> Option<&Unit> {
        let id = self.aliases.unit(id);
        self.units.iter().find(|unit| unit.id == id)
    }

    /// The unit of the asset that has, or had, this id, and the asset's index in it.
    pub fn asset(&self, id: &str) -> Option<(&Unit, usize)> {
        let id = self.aliases.asset(id);
        self.units.iter().find_map(|unit| Some((unit, unit.assets.iter().position(|asset| asset.id == id)?)))
    }
}

impl std::fmt::Debug for Plant {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Plant").field("site", &self.site).field("units", &self.units).finish_non_exhaustive()
    }
}

/// When the daemon looks for work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Schedule {
    pub every: Millis,
    /// Whether new readings wake the scheduler at once.
    pub on_arrival: bool,
}

/// The last four belong to other crates: see [`Plant::section`] and [`Plant::layouts`].
const SECTIONS: &[&str] = &["site", "units", "assets", "limits", "schedule", "notify", "watch", "retention", "layouts"];

impl Plant {
    /// Reads a plant file as an editor may have saved it: UTF-8, UTF-16 or the Windows code page.
    pub fn from_bytes(bytes: &[u8]) -> Result<Plant, PlantError> {
        let text = match (Encoding::for_bom(bytes), bytes) {
            (Some((encoding, _)), _) if encoding != UTF_8 => encoding.decode(bytes).0,
            (None, [_, 0, ..]) => UTF_16LE.decode(bytes).0,
            (None, [0, _, ..]) => UTF_16BE.decode(bytes).0,
            _ => return Plant::from_narrow_bytes(bytes),
        };
        Plant::parse(&text)
    }

    /// UTF-8 wherever it is that, since a file that two editors have saved may be so only in part.
    fn from_narrow_bytes(bytes: &[u8]) -> Result<Plant, PlantError> {
        let pieces = bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
        Plant::parse(&pieces.collect::<String>()).map_err(|mut error| {
            if let Err(first) = str::from_utf8(bytes) {
                let line = bytes.iter().take(first.valid_up_to()).filter(|&&byte| byte == b'\n').count() + 1;
                let message = "the file is not UTF-8, and was read as Western European; if its signs or letters look wrong here, save it as UTF-8";
                error.mistakes.push(Mistake { line, key: String::new(), message: message.to_owned() });
                error.mistakes.sort_by_key(|mistake| mistake.line);
            }
            error
        })
    }

    pub fn parse(text: &str) -> Result<Plant, PlantError> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let log = Log::new(&text);
        let parts = document(&text, &log).and_then(|table| {
            let value = DeValue::Table(table);
            let root = Node::root(&value, &log);
            root.flawless(|| read(&root)).map(|mut plant| {
                fingerprint::add(&mut plant.units, plant.site.zone, &value);
                plant
            })
        });
        match parts {
            Some(plant) => Ok(Plant { text, warnings: log.into_warnings(), ..plant }),
            None => Err(log.into_error()),
        }
    }

    /// A top-level table that another crate owns (`notify`, `watch` or `retention`), if the file has it.
    pub fn section<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, PlantError> {
        let log = Log::new(&self.text);
        let Some(value) = document(&self.text, &log).and_then(|mut table| table.remove(name)) else { return Ok(None) };
        let start = value.span().start;
        T::deserialize(ValueDeserializer::from(value)).map(Some).map_err(|error| {
            log.add_serde(name, start, &error);
            log.into_error()
        })
    }

    /// Each `[layouts.NAME]` with its name. `set` adds a key's value to a layout, or says what is wrong with the value.
    pub fn layouts<T: Default>(
        &self,
        keys: &[LayoutKey],
        set: impl Fn(&mut T, &str, &str) -> Result<(), String>,
    ) -> Result<Vec<(String, T)>, PlantError> {
        let log = Log::new(&self.text);
        let all = document(&self.text, &log).and_then(|table| {
            let value = DeValue::Table(table);
            let root = Node::root(&value, &log);
            root.flawless(|| {
                let nodes = root.table(SECTIONS)?.read("layouts", Node::entries).unwrap_or_default();
                Some(nodes.iter().filter_map(|node| layouts::read(node, keys, &set)).collect())
            })
        });
        all.ok_or_else(|| log.into_error())
    }

    /// A mistake that the owner of a section found, at the byte `offset` of the file.
    pub fn mistake(&self, offset: usize, key: &str, message: String) -> PlantError {
        let log = Log::new(&self.text);
        log.add(offset, key, message);
        log.into_error()
    }
}

/// Only the first fault of syntax is reported, since those after it are mostly its echoes.
fn document<'a>(text: &'a str, log: &Log) -> Option<DeTable<'a>> {
    DeTable::parse(text).map(toml::Spanned::into_inner).map_err(|error| log.add_syntax(text, &error)).ok()
}

fn read(root: &Node) -> Option<Plant> {
    let file = root.table(SECTIONS)?;
    let site = file.require("site", site);
    let zone = site.as_ref().map_or(Zone::UTC, |site| site.zone);
    let schedule = file.read("schedule", schedule).unwrap_or(DEFAULT_SCHEDULE);
    let limits = limits::read(file.get("limits"), &limits::defaults());

    let unit_nodes = file.require("units", Node::entries)?;
    if unit_nodes.is_empty() {
        file.report("units", "it needs at least one unit, such as [units.u1]");
    }
    let mut drafts: Vec<_> = unit_nodes.iter().map(|node| UnlinkedUnit::new(unit::read(node, zone))).collect();
    let asset_nodes = file.read("assets", Node::entries).unwrap_or_default();
    for node in &asset_nodes {
        cycle::read::asset(node, &mut drafts, &limits);
    }
    let units = drafts.into_iter().map(links::finish).collect();
    let aliases = aliases::read(file.get("site"), &unit_nodes, &asset_nodes);
    Some(Plant {
        site: site?,
        units,
        aliases,
        schedule,
        warnings: Vec::new(),
        folder: Default::default(),
        text: String::new(),
    })
}

/// The keys of `[site]`.
pub const SITE_KEYS: &[Key] = &[
    key("name", KeyValue::Text, "The plant's name.").by_default("`Plant`"),
    key("timezone", KeyValue::Timezone, "The zone of the plant's clocks, such as Asia/Jakarta or +07:00.").required(),
    key("date_order", KeyValue::Choice(&["day-first", "month-first"]), "How to read a date such as 01/02/2025."),
    key("retired", KeyValue::Texts, "The units, assets and tags that are gone for good."),
];

/// The keys of `[schedule]`.
pub const SCHEDULE_KEYS: &[Key] = &[
    key("every", KeyValue::Duration, "How often the daemon looks for work.").by_default("`1m`"),
    key("on_arrival", KeyValue::Boolean, "Whether new readings are computed at once.").by_default("`true`"),
];

fn site(node: &Node) -> Option<Site> {
    let table = node.table_of(SITE_KEYS)?;
    let orders = DateOrder::ALL.map(|order| (order.name(), order));
    Some(Site {
        name: table.read("name", Node::string).unwrap_or_else(|| "Plant".to_owned()),
        date_order: table.read("date_order", |node| node.choice("date order", &orders)),
        zone: table.require("timezone", |node| node.ok(Zone::parse(node.text()?)))?,
    })
}

const DEFAULT_SCHEDULE: Schedule = Schedule { every: MINUTE, on_arrival: true };

fn schedule(node: &Node) -> Option<Schedule> {
    let table = node.table_of(SCHEDULE_KEYS)?;
    let every = table.read("every", Node::duration).unwrap_or(DEFAULT_SCHEDULE.every);
    if every < SECOND / 10 {
        table.report("every", "it must be at least 100ms");
    }
    Some(Schedule { every, on_arrival: table.read("on_arrival", Node::boolean).unwrap_or(DEFAULT_SCHEDULE.on_arrival) })
}

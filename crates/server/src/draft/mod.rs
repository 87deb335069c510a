//! A first plant file, from what a sheet holds. It guesses nothing that would change a result unseen.

mod bands;

use kalor_logsheet::{Setting, Survey, SurveyedTag};
use kalor_plant::{DAY, DateOrder, HOUR, MINUTE, Millis, SECOND, Tag, Unit, Uom, UomKind, Zone, figure, unknown};

use crate::layouts::{layout_table, toml_string};

const TEMPLATES: &str = include_str!("templates.toml");

/// The text of a first plant file, and the steps that it leaves to the user.
pub struct PlantDraft<'a> {
    survey: &'a Survey,
    zone: Option<Zone>,
    date_order: Option<DateOrder>,
    load: Option<&'a SurveyedTag>,
    /// A layout to keep, and its name.
    layout: Option<(&'a str, &'a [Setting])>,
}

impl<'a> PlantDraft<'a> {
    /// The error says that `load` names no tag of the sheet.
    pub fn new(
        survey: &'a Survey,
        zone: Option<Zone>,
        date_order: Option<DateOrder>,
        load: Option<&str>,
    ) -> Result<Self, String> {
        let load = match load {
            Some(name) => Some(named(survey, name)?),
            None => likely_load(survey),
        };
        Ok(PlantDraft { survey, zone, date_order, load, layout: None })
    }

    /// Keeps the settings that the sheet was read with, if there are any.
    #[must_use]
    pub fn with_layout(self, name: &'a str, settings: &'a [Setting]) -> Self {
        PlantDraft { layout: (!settings.is_empty()).then_some((name, settings)), ..self }
    }

    pub fn text(&self) -> String {
        format!(
            "# A plant file drafted by `kalor init`. `kalor check --config FILE` says what it gives and lacks.\n\n\
             {}{TEMPLATES}",
            self.tables()
        )
    }

    /// The text without what only a text editor's user needs.
    pub(crate) fn tables(&self) -> String {
        let layout = self.layout.map(|(name, settings)| layout_table(name, settings) + "\n").unwrap_or_default();
        format!("{}\n{}\n{}\n{layout}", self.site(), self.unit(), self.tags())
    }

    /// The name of the tag that is taken for the load.
    pub(crate) fn load(&self) -> Option<&str> {
        self.load.map(|tag| tag.name.as_str())
    }

    /// What is left for the user to do.
    pub fn steps(&self) -> Vec<String> {
        let undecided = self.survey.tags.iter().filter(|tag| uom(tag).is_none()).count();
        let steps = [
            self.zone.is_none().then(|| "set `timezone`, which a sheet does not tell".to_owned()),
            (undecided > 0)
                .then(|| format!("replace the \"?\" of each tag that you use: the sheet gives no uom for {undecided}")),
            self.gauge_question(),
            Some(match self.load {
                Some(load) if uom(load).is_some() => format!("check the load points, drawn from `{}`", load.name),
                Some(load) => format!("give `{}` its uom, and take the # off `load` and `load_points`", load.name),
                None => "name the `load` tag, or run this again with --load TAG to have load points drawn".to_owned(),
            }),
            self.barometer()
                .map(|tag| format!("if `{}` is the barometer, take the # off `atmospheric_pressure`", tag.name)),
            self.spacing().map(|every| {
                format!("`expect_every` is {every}, as in the sheet; if readings will be sent less often, make it longer")
            }),
            self.survey.design.as_ref().map(|cell| {
                format!("the figures of {cell} look like design figures, not readings; they belong in an asset's `design_point`")
            }),
            Some("describe each exchanger, starting from the templates at the end".to_owned()),
        ];
        steps.into_iter().flatten().collect()
    }

    fn gauge_question(&self) -> Option<String> {
        let open: Vec<_> =
            self.survey.tags.iter().filter_map(|tag| Some((tag, tag.uom?, likely_gauge(tag)?))).collect();
        let (tag, uom, gauge) = open.first()?;
        let others = match open.len() - 1 {
            0 => String::new(),
            count => format!(". Do the same for the {count} more that are marked \"gauge?\""),
        };
        Some(format!(
            "is `{}` a gauge pressure? {uom} is taken as absolute; if it is gauge, write {gauge}{others}",
            tag.name
        ))
    }

    /// The usual time between readings, as the plant file writes a duration.
    fn spacing(&self) -> Option<String> {
        let step: Millis = (self.survey.step?.saturating_add(SECOND / 2) / SECOND).max(1) * SECOND;
        let (size, symbol) =
            [(DAY, "d"), (HOUR, "h"), (MINUTE, "m"), (SECOND, "s")].into_iter().find(|(size, _)| step % size == 0)?;
        Some(format!("{}{symbol}", step / size))
    }

    fn barometer(&self) -> Option<&SurveyedTag> {
        let pressure = |tag: &&SurveyedTag| uom(tag).is_none_or(|uom| uom.kind() == UomKind::Pressure);
        self.survey.tags.iter().filter(pressure).find(|tag| mentions(tag, &["baro", "atmos"]))
    }

    fn site(&self) -> String {
        let zone = self.zone.unwrap_or(Zone::UTC).name();
        let date_order = match self.date_order {
            Some(order) => format!("date_order = \"{}\"", order.name()),
            None => "# date_order = \"day-first\"   # or month-first: how to read a date such as 01/02/2025".to_owned(),
        };
        format!(
            "[site]\nname = \"My plant\"\n\
             # The zone of the sheet's clock, such as Asia/Jakarta. For a clock that ignores daylight saving, give its\n\
             # offset, such as -07:00. Set it before you import: it decides the instant that each reading is stored at.\n\
             timezone = \"{zone}\"\n{date_order}\n"
        )
    }

    fn unit(&self) -> String {
        let edges = self.load.map(|load| bands::edges(&load.sample)).unwrap_or_default();
        let names: &[&str] = match edges.len() {
            2 => &["normal"],
            3 => &["low", "high"],
            _ => &["low", "middle", "high"],
        };
        let bands =
            names.iter().zip(edges.array_windows()).map(|(name, [from, below])| format!("{name} = [{from}, {below}]"));
        // A tag cannot be used before it has a uom, and the draft must load as it is.
        let off = if self.load.and_then(uom).is_some() { "" } else { "# " };
        let load = format!("{off}load = {}", quoted(self.load.map_or("GENERATOR LOAD", |load| &load.name)));
        let load_points = match bands.collect::<Vec<_>>().join(", ").as_str() {
            "" => "# load_points = { low = [80, 125], middle = [125, 170], high = [170, 210] }".to_owned(),
            bands => format!("{off}load_points = {{ {bands} }}"),
        };
        let atmosphere = self.barometer().map_or("{ value = \"95 kPa\" }".to_owned(), |tag| quoted(&tag.name));
        let first = self.zone.unwrap_or(Zone::UTC).day(self.survey.span.map_or(0, |(first, _)| first));
        let end = first.checked_add_days(chrono::Days::new(30)).unwrap_or(first);
        let expect_every =
            self.spacing().map_or("# expect_every = \"1h\"".to_owned(), |every| format!("expect_every = \"{every}\""));
        format!(
            "[units.u1]\nname = \"Unit 1\"\n{load}\n\
             # Bands of load, [from, below]. Points outside them are flagged `off_load`.\n{load_points}\n\
             # How often readings should arrive. An alert says when they stop.\n{expect_every}\n\
             # A period when the exchangers were clean. The default is the first 30 days of running.\n\
             # baseline = [\"{first}\", \"{end}\"]\n\
             # Gauge and vacuum readings are over 101.325 kPa. Well above sea level, give a value or a barometer's tag.\n\
             # atmospheric_pressure = {atmosphere}\n"
        )
    }

    fn tags(&self) -> String {
        let entry = |tag: &SurveyedTag| {
            let (name, uom) = (quoted(&tag.name), quoted(uom(tag).map_or("?", Uom::symbol)));
            match &tag.description {
                Some(text) => format!("{name} = {{ uom = {uom}, description = {} }}", quoted(text)),
                None => format!("{name} = {uom}"),
            }
        };
        let question = |tag: &SurveyedTag| {
            likely_gauge(tag).map(|uom| format!("; gauge? Then write \"{uom}\"")).unwrap_or_default()
        };
        let width = self.survey.tags.iter().map(|tag| entry(tag).chars().count()).max().unwrap_or(0).min(70);
        let lines: String = self
            .survey
            .tags
            .iter()
            .map(|tag| format!("{:width$}  # {}{}\n", entry(tag), seen(tag), question(tag)))
            .collect();
        format!(
            "# Each tag and its uom, with what the sheet holds. A tag whose uom is \"?\" is ignored.\n\
             # A pressure is absolute unless its uom says gauge (barg, psig, kg/cm2g) or vacuum (mmHg vac).\n\
             [units.u1.tags]\n{lines}"
        )
    }
}

fn named<'a>(survey: &'a Survey, name: &str) -> Result<&'a SurveyedTag, String> {
    let tags = survey.tags.iter().filter_map(|tag| Some(Tag::new(&tag.name, Uom::parse("-")?))).collect();
    let found = Unit::new("", Zone::UTC, tags).find_tag(name).and_then(|at| survey.tags.get(at));
    found.ok_or_else(|| unknown("tag", name, survey.tags.iter().map(|tag| tag.name.as_str())))
}

/// The largest of the powers that are named like a load, else of all powers; else a tag so named that has no uom.
fn likely_load(survey: &Survey) -> Option<&SurveyedTag> {
    let rank = |tag: &SurveyedTag| {
        let median = *tag.sample.get(tag.sample.len() / 2)?;
        match uom(tag) {
            Some(uom) if uom.kind() == UomKind::Power => {
                Some((true, mentions(tag, &["load", "beban", "gen", "gross"]), uom.to_si(median, 0.0) as i64))
            }
            None if mentions(tag, &["load", "beban"]) => Some((false, mentions(tag, &["gen", "unit", "gross"]), 0)),
            _ => None,
        }
    };
    survey.tags.iter().filter(|tag| rank(tag).is_some()).max_by_key(|tag| rank(tag))
}

fn mentions(tag: &SurveyedTag, words: &[&str]) -> bool {
    words.iter().any(|word| tag.name.to_lowercase().contains(word))
}

/// The sheet's uom. Of those that a name may end in, only MW cannot be a label such as the `C` of `PUMP-C`.
fn uom(tag: &SurveyedTag) -> Option<Uom> {
    tag.uom.or_else(|| tag.name.rsplit(['-', '_', '.', ' ']).next().filter(|word| *word == "MW").and_then(Uom::parse))
}

/// The gauge form of its uom, if plants often write that without the `g`.
fn likely_gauge(tag: &SurveyedTag) -> Option<Uom> {
    tag.gauge_uom.filter(|uom| ["barg", "kPag", "MPag", "psig", "kg/cm2g"].contains(&uom.symbol()))
}

fn seen(tag: &SurveyedTag) -> String {
    let bad = if tag.bad > 0 { format!("; {} bad", tag.bad) } else { String::new() };
    match tag.sample.get(tag.sample.len() / 2) {
        None => format!("no numbers{bad}"),
        Some(&only) if tag.min == tag.max => format!("{}{bad}", figure(only)),
        Some(&median) => format!("{} to {}, typically {}{bad}", figure(tag.min), figure(tag.max), figure(median)),
    }
}

/// As a TOML string. Names match despite spacing, so a line break may become a space.
fn quoted(name: &str) -> String {
    toml_string(&name.replace(char::is_control, " "))
}

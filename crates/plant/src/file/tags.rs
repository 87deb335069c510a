//! `[units.ID.tags]`.

use std::collections::HashMap;

use super::keys::{Key, KeyValue, key};
use super::node::Node;
use super::scope::UnitScope;
use crate::spelling::fold;
use crate::uom::split_number;
use crate::{Formula, FormulaError, Tag, Tolerance, Uom, UomKind};

/// The keys of one tag.
pub const KEYS: &[Key] = &[
    key("uom", KeyValue::Uom, "The uom of its readings. With `?`, the tag is ignored.").required(),
    key("description", KeyValue::Text, "What it measures."),
    key("formula", KeyValue::Text, "How it is calculated from other tags."),
    key("aliases", KeyValue::Texts, "Other names that it has in sheets, or had before."),
    key("range", KeyValue::Range, "The lowest and the highest reading to believe."),
    key("tolerance", KeyValue::Figure("0.5 %"), "How far a sound instrument may be off."),
];

/// Stands for a uom that the user has yet to give, so that a drafted file loads.
const UNDECIDED: &str = "?";

/// Ordering them takes time that grows with the square of their number.
const MOST_FORMULAS: usize = 1000;

#[derive(Default)]
pub(super) struct TagList<'a> {
    pub sound: Vec<Tag>,
    /// The names of those that could not be read.
    pub broken: Vec<&'a str>,
    /// Those whose uom is [`UNDECIDED`].
    pub undecided: Vec<Node<'a>>,
    /// Each `formula`, with the index of its tag in `sound`. They are read once all the tags are known.
    pub formulas: Vec<(usize, Node<'a>)>,
}

pub(super) fn read<'a>(node: &Node<'a>) -> Option<TagList<'a>> {
    let entries = node.entries()?;
    if entries.is_empty() {
        return node.fail("it needs at least one tag, such as \"MAIN STEAM FLOW\" = \"t/h\"");
    }
    let is_undecided = |entry: &Node| {
        let uom = entry.value.get("uom").map_or(entry.value, |uom| uom.get_ref());
        uom.as_str() == Some(UNDECIDED)
    };
    let (undecided, entries): (Vec<_>, Vec<_>) = entries.into_iter().partition(is_undecided);
    let (mut sound, mut broken, mut formulas) = (Vec::new(), Vec::new(), Vec::new());
    let mut owners: HashMap<String, &str> = HashMap::new();
    for entry in entries {
        let Some((tag, formula)) = tag(&entry) else {
            broken.push(entry.key);
            continue;
        };
        for name in std::iter::once(&tag.name).chain(&tag.aliases) {
            let owner = *owners.entry(fold(name).collect()).or_insert(entry.key);
            if owner != entry.key {
                entry.report(format!("`{name}` already names the tag `{owner}`; names match despite case and spacing"));
            }
        }
        formulas.extend(formula.map(|formula| (sound.len(), formula)));
        sound.push(tag);
    }
    Some(TagList { sound, broken, undecided, formulas })
}

pub(super) fn read_formulas(nodes: &[(usize, Node)], scope: &mut UnitScope) {
    if let Some((_, node)) = nodes.get(MOST_FORMULAS) {
        return node.report(format!("a unit may have up to {MOST_FORMULAS} tags with a formula"));
    }
    let formula = |node: &Node| {
        // A long formula may be written over several lines.
        let text = node.value.as_str().filter(|text| !text.trim().is_empty()).or_else(|| node.text())?;
        match Formula::parse(text, &|name| scope.unit.find_tag(name)) {
            Ok(formula) => Some(formula),
            Err(FormulaError::UnknownTag(name)) => scope.no_such_tag(node, &name),
            Err(FormulaError::Mistake(message)) => node.fail(message),
        }
    };
    let formulas = nodes.iter().filter_map(|(tag, node)| Some((*tag, formula(node)?))).collect();
    if let Err(circle) = scope.unit.set_formulas(formulas)
        && let Some((_, node)) = nodes.iter().find(|(tag, _)| Some(tag) == circle.first())
    {
        let names = circle.iter().chain(circle.first()).map(|&tag| format!("`{}`", scope.unit.tags[tag].name));
        node.report(format!("the formulas run in a circle: {}", names.collect::<Vec<_>>().join(" needs ")));
    }
}

/// A tag, and its `formula` if it has one.
fn tag<'a>(node: &Node<'a>) -> Option<(Tag, Option<Node<'a>>)> {
    let name = node.name()?;
    if !node.value.is_table() {
        return Some((Tag::new(name, node.uom()?), None));
    }
    // TOML reads an unquoted `FW.TEMP = "°C"` as a table `FW`.
    if node.entries()?.first().is_some_and(|first| first.key.contains(|c: char| c.is_uppercase() || c.is_numeric())) {
        return node.fail("a tag's name needs quotes if it has a dot, as in \"FW.TEMP\" = \"°C\"");
    }
    let table = node.table_of(KEYS)?;
    let uom = table.require("uom", Node::uom)?;
    let tag = Tag {
        description: table.read("description", description),
        aliases: table.read("aliases", |node| node.each(Node::string)).unwrap_or_default(),
        range: table.read("range", range),
        tolerance: table.read("tolerance", |node| tolerance(node, uom)),
        ..Tag::new(name, uom)
    };
    Some((tag, table.get("formula").cloned()))
}

/// A list of tags that a program has written may leave it empty.
fn description(node: &Node) -> Option<String> {
    let Some(text) = node.value.as_str() else { return node.expected("text in quotes") };
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    Some(words.collect::<Vec<_>>().join(" ")).filter(|text| !text.is_empty())
}

fn range(node: &Node) -> Option<(f64, f64)> {
    let [low, high] = node.pair("[lowest, highest], in the tag's uom")?;
    let (low, high) = (low.number()?, high.number()?);
    if low < high {
        Some((low, high))
    } else {
        node.fail("the lowest value comes first, and must be below the highest")
    }
}

fn tolerance(node: &Node, uom: Uom) -> Option<Tolerance> {
    let (size, symbol) = if node.is_number() {
        (node.number()?, "")
    } else {
        node.ok(split_number(node.text()?.trim_start_matches('±')))?
    };
    if size <= 0.0 {
        return node.fail("it must be above zero");
    }
    if symbol.is_empty() {
        return Some(Tolerance::Absolute(size));
    }
    let given = node.ok(Uom::parse_as(symbol, &[uom.kind(), UomKind::Fraction]))?;
    let degrees = |uom: Uom| matches!(uom.kind(), UomKind::Temperature | UomKind::TemperatureDifference);
    if given.kind() == uom.kind() || (degrees(given) && degrees(uom)) {
        Some(Tolerance::Absolute(size * (given.scale() / uom.scale()).abs()))
    } else if given.kind() == UomKind::Fraction {
        Some(Tolerance::Relative(size * given.scale()))
    } else {
        node.fail(format!("give it in {uom}, or as a share of the reading such as \"0.5 %\""))
    }
}

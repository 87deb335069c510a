//! A source: a tag, a list of tags, a sum, a difference, a fixed value or a design table.

use toml::de::DeValue;

use super::node::Node;
use super::unit::Draft;
use crate::uom::{example, wrong_kind};
use crate::{Quantity, Source, Term, UomKind};

const FORMS: &[&str] = &["value", "sum", "difference", "by_load"];

/// Reads a source of one of `kinds`.
pub(super) fn read(node: &Node, draft: &Draft, kinds: &[UomKind]) -> Option<Source> {
    match node.value {
        DeValue::String(_) | DeValue::Array(_) => match terms(node, draft, kinds)?.as_slice() {
            [only] => Some(Source::Tag(*only)),
            several => Some(Source::Mean(several.to_vec())),
        },
        DeValue::Table(_) => {
            let table = node.flawless(|| node.table(FORMS))?;
            let given: Vec<&Node> = FORMS.iter().filter_map(|form| table.get(form)).collect();
            let [form] = given[..] else { return node.fail("give one of `value`, `sum`, `difference` and `by_load`") };
            match form.key {
                "value" => value(form, kinds).map(Source::Value),
                "by_load" => by_load(form, draft, kinds),
                _ if kinds == [UomKind::Temperature] => form.fail("for temperatures, a plain list gives their mean"),
                "sum" => terms(form, draft, kinds).map(Source::Sum),
                _ => {
                    let pair = terms(form, draft, kinds)?.try_into().ok();
                    pair.map(Source::Difference).or_else(|| form.fail("expected two tags: the first less the second"))
                }
            }
        }
        _ if node.is_number() => {
            node.fail(format!("a fixed value is written {{ value = \"{} {}\" }}", node.number()?, example(kinds)))
        }
        _ => node.expected("a tag, a list of tags, or a table such as { value = \"…\" }"),
    }
}

fn terms(node: &Node, draft: &Draft, kinds: &[UomKind]) -> Option<Vec<Term>> {
    let mut seen: Vec<Term> = Vec::new();
    let terms = node.each(|item| {
        let index = draft.tag(item)?;
        let tag = draft.unit.tags.get(index)?;
        let first_kind = seen.first().map(|first| [first.uom.kind()]);
        let kinds = first_kind.as_ref().map_or(kinds, |kind| kind);
        if !kinds.contains(&tag.uom.kind()) {
            return item.fail(format!("`{}` ({}) is {}", tag.name, tag.uom, wrong_kind(tag.uom, kinds)));
        }
        let term = Term { tag: index, uom: tag.uom };
        if seen.contains(&term) {
            return item.fail(format!("`{}` is listed twice", tag.name));
        }
        seen.push(term);
        Some(term)
    })?;
    if terms.is_empty() { node.fail("the list needs at least one tag") } else { Some(terms) }
}

fn value(node: &Node, kinds: &[UomKind]) -> Option<Quantity> {
    let quantity = node.quantity(kinds)?;
    if quantity.si() < 0.0 { node.fail(format!("`{quantity}` is below what is possible")) } else { Some(quantity) }
}

fn by_load(node: &Node, draft: &Draft, kinds: &[UomKind]) -> Option<Source> {
    if !draft.names_load {
        return node.fail(format!("it needs a `load` tag in [units.{}]", draft.unit.id));
    }
    let mut rows = node.each(|row| {
        let [load, quantity] = row.pair("[load, \"value with its uom\"]")?;
        load.number().zip(value(&quantity, kinds))
    })?;
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    if rows.len() < 2 {
        node.fail("it needs at least two rows; for one figure at every load, write { value = \"…\" }")
    } else if let Some([(load, _), _]) = rows.array_windows().find(|[a, b]| a.0 == b.0) {
        node.fail(format!("the load {load} has two rows"))
    } else if rows.array_windows().any(|[a, b]| a.1.uom.kind() != b.1.uom.kind()) {
        node.fail("its rows must all be by mass, or all by volume")
    } else {
        Some(Source::ByLoad { load: draft.unit.load?, rows })
    }
}

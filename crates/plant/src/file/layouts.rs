//! `[layouts.NAME]`. The reader of sheets owns the keys and their meanings; this knows only their forms in TOML.

use toml::de::DeValue;

use super::node::Node;

/// A key that a layout may have.
#[derive(Debug, Clone, Copy)]
pub struct LayoutKey {
    pub name: &'static str,
    /// Whether it takes a list.
    pub repeats: bool,
    /// Whether its values are like `4=ignore`, so that it also takes a table.
    pub pairs: bool,
}

pub(crate) fn read<T: Default>(
    node: &Node,
    keys: &[LayoutKey],
    set: &impl Fn(&mut T, &str, &str) -> Result<(), String>,
) -> Option<(String, T)> {
    let table = node.table(&keys.iter().map(|key| key.name).collect::<Vec<_>>())?;
    let mut layout = T::default();
    for (key, entry) in keys.iter().filter_map(|key| Some((key, table.get(key.name)?))) {
        let is_table = key.pairs && entry.value.is_table();
        let items = match key.repeats {
            _ if is_table => entry.entries()?,
            true => entry.items(),
            false => vec![entry.clone()],
        };
        for item in items {
            let Some(text) = text(&item) else { continue };
            let value = if is_table { format!("{}={text}", item.key) } else { text };
            item.ok(set(&mut layout, key.name, &value));
        }
    }
    Some((node.name()?.to_owned(), layout))
}

/// It is not trimmed, because a separator may be a tab.
fn text(node: &Node) -> Option<String> {
    match node.value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(_) => node.number().map(|number| number.to_string()),
        DeValue::Datetime(time) => Some(time.to_string()),
        _ => node.expected("text in quotes"),
    }
}

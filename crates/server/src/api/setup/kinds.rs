//! The keys of a plant file, for forms.

use axum::Json;
use kalor_plant::{
    Column, Key, KeyValue, Kpi, LIMIT_KEYS, SCHEDULE_KEYS, SITE_KEYS, TAG_KEYS, UNIT_KEYS, Uom, all_kinds,
};
use serde::Serialize;
use utoipa::ToSchema;

#[derive(Serialize, ToSchema)]
pub(crate) struct Kinds {
    kinds: Vec<KindReply>,
    site: Vec<PlantKey>,
    unit: Vec<PlantKey>,
    tag: Vec<PlantKey>,
    /// The keys of one KPI's limit.
    limit: Vec<PlantKey>,
    schedule: Vec<PlantKey>,
    /// Every KPI of every kind.
    kpis: Vec<Column>,
    uoms: Vec<UomReply>,
}

/// A kind of equipment.
#[derive(Serialize, ToSchema)]
#[schema(as = PlantKind)]
struct KindReply {
    name: &'static str,
    title: String,
    /// A key of type `asset` can name it if the key's `role` is among these.
    roles: Vec<&'static str>,
    /// All that an asset may have beside `unit` and `kind`.
    keys: Vec<PlantKey>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Uom)]
struct UomReply {
    symbol: &'static str,
    /// What it measures, such as `mass flow`.
    kind: &'static str,
    /// Whether it is a gauge or vacuum pressure.
    gauge: bool,
}

/// One key of a table in the plant file.
#[derive(Serialize, ToSchema)]
struct PlantKey {
    name: &'static str,
    r#type: KeyType,
    help: &'static str,
    required: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    uom_kinds: Vec<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    choices: Vec<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(no_recursion)]
    keys: Vec<PlantKey>,
    #[serde(skip_serializing_if = "Option::is_none")]
    role: Option<&'static str>,
    /// A value of type `figure`.
    #[serde(skip_serializing_if = "Option::is_none")]
    example: Option<&'static str>,
}

/// What a key holds. More may be added.
///
/// - `texts`: one text, or a list of them.
/// - `quantity`: `"15.8 m2"`, in one of `uom_kinds`.
/// - `source`: `"TAG"`, a list of tags, or `{"value": "170 barg"}`, in one of `uom_kinds`.
/// - `curve`: rows of two quantities, in the two `uom_kinds`.
/// - `fluid`: one of `choices`, or a table of `keys`.
/// - `tables`: one table of `keys`, or a list of them.
/// - `asset`: the id of an asset, or a list of them.
/// - `tags`: each tag's name, with its uom or a table of `keys`.
/// - `periods`: `["2025-01-01", "2025-01-31"]`, or a list of those.
/// - `bands`: `{"low": [80, 125]}`. An open end is `"inf"` or `"-inf"`.
/// - `range`: the lowest number and the highest.
/// - `percents`: some of `choices`, each with a number.
/// - `limits`: KPIs by name, each with a table of `keys`.
/// - `figures`: KPIs by name, each with a figure or with rows of load and figure.
/// - `figure`: text like its `example`.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum KeyType {
    Text,
    Texts,
    Boolean,
    Count,
    Number,
    Quantity,
    Source,
    Curve,
    Choice,
    Fluid,
    Table,
    Tables,
    Asset,
    Tag,
    Tags,
    Uom,
    Timezone,
    Duration,
    Date,
    Periods,
    Bands,
    Range,
    Percents,
    Limits,
    Figures,
    Figure,
}

fn key_type(value: KeyValue) -> KeyType {
    match value {
        KeyValue::Text => KeyType::Text,
        KeyValue::Texts => KeyType::Texts,
        KeyValue::Boolean => KeyType::Boolean,
        KeyValue::Count => KeyType::Count,
        KeyValue::Number => KeyType::Number,
        KeyValue::Quantity(_) => KeyType::Quantity,
        KeyValue::Source(_) => KeyType::Source,
        KeyValue::Curve(..) => KeyType::Curve,
        KeyValue::Choice(_) | KeyValue::Material => KeyType::Choice,
        KeyValue::Fluid => KeyType::Fluid,
        KeyValue::Table(_) => KeyType::Table,
        KeyValue::Tables(_) => KeyType::Tables,
        KeyValue::Assets(_) => KeyType::Asset,
        KeyValue::Tag => KeyType::Tag,
        KeyValue::Tags(_) => KeyType::Tags,
        KeyValue::Uom => KeyType::Uom,
        KeyValue::Timezone => KeyType::Timezone,
        KeyValue::Duration => KeyType::Duration,
        KeyValue::Date => KeyType::Date,
        KeyValue::Periods => KeyType::Periods,
        KeyValue::Bands => KeyType::Bands,
        KeyValue::Range => KeyType::Range,
        KeyValue::Percents(_) => KeyType::Percents,
        KeyValue::Limits(_) => KeyType::Limits,
        KeyValue::Figures => KeyType::Figures,
        KeyValue::Figure(_) => KeyType::Figure,
    }
}

fn describe(key: &Key, inside: &[Key]) -> PlantKey {
    PlantKey {
        name: key.name,
        r#type: key_type(key.value),
        help: key.help,
        required: key.required,
        uom_kinds: match key.value {
            KeyValue::Quantity(kinds) | KeyValue::Source(kinds) => kinds.iter().map(|kind| kind.name()).collect(),
            KeyValue::Curve(by, of) => vec![by.name(), of.name()],
            _ => Vec::new(),
        },
        choices: key.value.choices(),
        keys: describe_all(inside),
        role: if let KeyValue::Assets(role) = key.value { Some(role.name()) } else { None },
        example: if let KeyValue::Figure(example) = key.value { Some(example) } else { None },
    }
}

fn describe_all(keys: &[Key]) -> Vec<PlantKey> {
    keys.iter().map(|key| describe(key, key.value.keys())).collect()
}

fn title(name: &str) -> String {
    let mut letters = name.chars().map(|letter| if letter == '-' { ' ' } else { letter });
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}

/// The kinds of equipment, the keys of a plant file and the uoms.
#[utoipa::path(get, path = "/kinds", tag = "set-up", responses((status = OK, body = Kinds)))]
pub(crate) async fn list_kinds() -> Json<Kinds> {
    let kinds = all_kinds().map(|kind| KindReply {
        name: kind.name,
        title: title(kind.name),
        roles: kind.roles.iter().map(|role| role.name()).collect(),
        keys: kind.all_keys().iter().map(|(key, inside)| describe(key, inside)).collect(),
    });
    let uom = |uom: Uom| UomReply { symbol: uom.symbol(), kind: uom.kind().name(), gauge: uom.is_gauge() };
    Json(Kinds {
        kinds: kinds.collect(),
        site: describe_all(SITE_KEYS),
        unit: describe_all(UNIT_KEYS),
        tag: describe_all(TAG_KEYS),
        limit: describe_all(LIMIT_KEYS),
        schedule: describe_all(SCHEDULE_KEYS),
        kpis: Kpi::all().map(Column::from).collect(),
        uoms: Uom::all().map(uom).collect(),
    })
}

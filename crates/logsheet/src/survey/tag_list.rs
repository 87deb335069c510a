//! A list of tags with their descriptions and uoms. Its columns are found by what they hold.

use std::collections::HashSet;
use std::io::{Read, Seek};

use kalor_readings::{Site, Uom};

use super::{Survey, SurveyedTag, made_up};
use crate::error::{Result, SheetError};
use crate::options::Options;
use crate::row::{Cell, Grid, Row, Rows};
use crate::settings::Settings;
use crate::source::{Input, Source};
use crate::summary::excerpt;
use crate::tags::{Tags, uom_in};

const MOST_BYTES: usize = 64 << 20;
const MOST_COLUMNS: usize = 256;
const NAMES_SHOWN: usize = 10;

/// Gives the tags of a survey the descriptions and uoms of a tag list, and says what does not fit.
///
/// Where the list and the sheet disagree, the sheet's uom stays.
pub fn apply_tag_list(
    survey: &mut Survey,
    mut list: impl Read + Seek + Send,
    site: &Site,
    options: &Options,
) -> Result<Vec<String>> {
    apply(survey, &mut list, site, options)
}

fn apply(survey: &mut Survey, list: &mut dyn Input, site: &Site, options: &Options) -> Result<Vec<String>> {
    let unit = made_up(site, &survey.tags);
    let tags = Tags::new(&unit, true);
    let mut held = HeldSheets::default();
    // The layout is the sheet's, and says nothing of the list.
    Source::open(list, options.limits)?.rows(&tags, &Settings::default(), &mut held)?;
    let tag_in = |cell: Cell| tags.in_cell(cell).map(|named| named.tag);

    let named = held.sheets.iter().filter_map(|rows| {
        let count = |column| rows.iter().filter_map(|row| tag_in(row.cell(column))).collect::<HashSet<_>>().len();
        best_column(rows, &[], count).map(|column| (count(column), rows, column))
    });
    let Some((_, rows, names)) = named.rev().max_by_key(|(count, ..)| *count) else {
        return Err(SheetError::Refused("no column of the tag list names a tag of the sheet".to_owned()));
    };
    let is_listed = |row: &&Row| tag_in(row.cell(names)).is_some();
    let texts = |column| rows.iter().filter(is_listed).filter_map(move |row| row.cell(column).text());
    // A dash, which is a uom too, also fills the empty cells of other columns.
    let known_uoms = |column| texts(column).filter(|text| *text != "-" && uom_in(text).is_some()).count();
    let uoms = best_column(rows, &[Some(names)], |column| {
        Some(known_uoms(column)).filter(|known| known * 3 >= texts(column).count()).unwrap_or(0)
    });
    let descriptions = best_column(rows, &[Some(names), uoms], |column| {
        let different: HashSet<_> = texts(column).filter(|text| Cell::Text(text).name().is_some()).collect();
        (different.len(), different.iter().map(|text| text.split_whitespace().count()).sum::<usize>())
    });

    let (mut remarks, mut lacking, mut listed) = (Vec::new(), Vec::new(), HashSet::new());
    for row in rows {
        let text = |column: Option<usize>| row.cell(column?).text();
        match tag_in(row.cell(names)).and_then(|at| Some((at, survey.tags.get_mut(at)?))) {
            Some((at, tag)) if listed.insert(at) => {
                tag.description = text(descriptions).map(str::to_owned);
                remarks.extend(text(uoms).and_then(|uom| take_uom(tag, uom)));
            }
            Some((_, tag)) => {
                remarks.push(format!("`{}` is listed again in row {}, which is not used", tag.name, row.number))
            }
            // The title and the header.
            None if listed.is_empty() && text(uoms).and_then(uom_in).is_none() => {}
            None => lacking.extend(text(Some(names)).map(excerpt)),
        }
    }
    let unlisted = survey.tags.iter().enumerate().filter(|(at, _)| !listed.contains(at));
    remarks.extend(some_of("the sheet lacks these tags of the list", &lacking));
    remarks
        .extend(some_of("the list lacks these tags", &unlisted.map(|(_, tag)| tag.name.clone()).collect::<Vec<_>>()));
    remarks.extend(uoms.is_none().then(|| "no column of the list holds uoms".to_owned()));
    Ok(remarks)
}

/// The first column with the highest score, unless no column scores.
fn best_column<S: Ord + Default>(rows: &[Row], taken: &[Option<usize>], score: impl Fn(usize) -> S) -> Option<usize> {
    let width = rows.iter().map(Row::len).max()?.min(MOST_COLUMNS);
    let scored =
        (0..width).rev().filter(|column| !taken.contains(&Some(*column))).map(|column| (score(column), column));
    scored.filter(|(score, _)| *score > S::default()).max_by(|a, b| a.0.cmp(&b.0)).map(|(_, column)| column)
}

/// Gives a remark if the uom cannot be taken, or needs a look.
fn take_uom(tag: &mut SurveyedTag, text: &str) -> Option<String> {
    let Some(listed) = uom_in(text) else {
        return Some(format!("the list gives `{}` in `{}`, which is no known uom", tag.name, excerpt(text)));
    };
    match tag.uom {
        // One of the two may leave out the gauge, or the delta.
        Some(own) if own != listed && Uom::parse_for(text, own) == Some(own) => None,
        Some(own) if own == listed && tag.gauge_uom.is_none() => None,
        Some(own) if own != listed && !adds_detail(tag, own, listed) => {
            Some(format!("the list gives `{}` in {listed}, but the sheet in {own}, which is kept", tag.name))
        }
        _ => {
            tag.set_uom(text);
            Uom::warning(text).map(|doubt| format!("`{}`: {doubt}", tag.name))
        }
    }
}

/// Whether the sheet's uom is a short form of the list's, as `bar` is of `barg`.
fn adds_detail(tag: &SurveyedTag, own: Uom, listed: Uom) -> bool {
    match tag.gauge_uom {
        Some(gauge) => listed.is_gauge() && listed.scale().abs() == gauge.scale(),
        None => !listed.is_gauge() && Uom::parse_for(own.symbol(), listed) == Some(listed),
    }
}

fn some_of(what: &str, names: &[String]) -> Option<String> {
    let (shown, more) = names.split_at(names.len().min(NAMES_SHOWN));
    let more = if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
    (!shown.is_empty()).then(|| format!("{what}: {}{more}", shown.join(", ")))
}

#[derive(Default)]
struct HeldSheets {
    sheets: Vec<Vec<Row>>,
    bytes: usize,
}

impl Rows for HeldSheets {
    fn sheet(&mut self, _: Option<&str>, _: Grid) -> Result<()> {
        self.sheets.push(Vec::new());
        Ok(())
    }

    fn row(&mut self, row: &Row) -> Result<()> {
        if let Some(rows) = self.sheets.last_mut().filter(|_| !row.is_blank()) {
            self.bytes += row.bytes() + size_of::<Row>();
            rows.push(row.clone());
        }
        if self.bytes > MOST_BYTES { Err(SheetError::over("the tag list", MOST_BYTES as u64)) } else { Ok(()) }
    }
}

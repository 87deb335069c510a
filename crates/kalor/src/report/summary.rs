//! One asset's KPIs for people: a column for each point, or for each load point if there are many.

use std::collections::BTreeMap;
use std::ops::Range;

use kalor_health::Rollup;

use super::Listing;
use super::{aligned, figure, wrapped};

/// So many times fit across a terminal.
const MOST_POINTS: usize = 4;

/// One column of the table.
struct Stack {
    heading: [String; 2],
    load: f32,
    values: Vec<f32>,
}

pub(crate) fn table(listing: &Listing) -> String {
    let Listing { asset, points, .. } = listing;
    let name = if asset.name == asset.id { asset.kind.name() } else { &asset.name };
    let mut text = format!("{} ({name})\n", asset.id);
    let (Some(&first), Some(&last)) = (points.times.first(), points.times.last()) else {
        return text + "  The sheet has no readings of it.\n";
    };
    if points.len() <= MOST_POINTS {
        text += &grid(listing, &each_point(listing, 0..points.len()));
        for (&time, flags) in points.times.iter().zip(&points.flags).filter(|(_, flags)| flags.bits() != 0) {
            text += &wrapped(
                &format!("  Flags at {}:", clock(listing, time)),
                &flags.names().collect::<Vec<_>>().join(", "),
            );
        }
        return text;
    }
    let (span, stacks) = (format!("{} to {}", clock(listing, first), clock(listing, last)), each_load_point(listing));
    if stacks.is_empty() {
        text += &format!("  {} points, {span}. None is usable. One of them:\n", points.len());
        let middle = points.len() / 2;
        text += &grid(listing, &each_point(listing, middle..middle + 1));
    } else {
        text += &format!("  {} points, {span}. Typical values of the usable ones:\n", points.len());
        text += &grid(listing, &stacks);
    }
    let mut tally: BTreeMap<&str, usize> = BTreeMap::new();
    for name in points.flags.iter().flat_map(|flags| flags.names()) {
        *tally.entry(name).or_default() += 1;
    }
    if !tally.is_empty() {
        text += &wrapped(
            "  Flags:",
            &tally.iter().map(|(name, count)| format!("{count} {name}")).collect::<Vec<_>>().join(", "),
        );
    }
    text
}

fn clock(listing: &Listing, time: i64) -> String {
    let seconds = if listing.unit.resolution % 60_000 == 0 { "" } else { ":%S" };
    listing.zone.local(time).format(&format!("%Y-%m-%d %H:%M{seconds}")).to_string()
}

fn each_point(listing: &Listing, range: Range<usize>) -> Vec<Stack> {
    let points = listing.points;
    let stack = |point: usize| Stack {
        heading: [clock(listing, points.times[point]), listing.load_point(point).unwrap_or("-").to_owned()],
        load: points.load[point],
        values: points.values.iter().map(|column| column[point]).collect(),
    };
    range.map(stack).collect()
}

fn each_load_point(listing: &Listing) -> Vec<Stack> {
    let rollup = Rollup::of(&listing.columns, listing.points);
    let stacks = (0..).zip(&listing.unit.load_points).filter_map(|(band, load_point)| {
        let typical = rollup.get(Some(band))?;
        let heading = [load_point.name.clone(), format!("{} points", typical.count)];
        Some(Stack { heading, load: typical.load, values: typical.values.clone() })
    });
    stacks.collect()
}

fn grid(listing: &Listing, stacks: &[Stack]) -> String {
    let row = |name: &str, uom: &str, cell: &dyn Fn(&Stack) -> String| {
        [name.to_owned(), uom.to_owned()].into_iter().chain(stacks.iter().map(cell)).collect::<Vec<_>>()
    };
    let mut rows = vec![row("", "", &|stack| stack.heading[0].clone()), row("", "", &|stack| stack.heading[1].clone())];
    rows.extend(listing.load_uom().map(|uom| row("load", uom, &|stack| figure(stack.load.into()))));
    let (filled, empty): (Vec<_>, Vec<_>) =
        listing.shown().partition(|(at, _)| stacks.iter().any(|stack| stack.values[*at].is_finite()));
    rows.extend(
        filled.iter().map(|(at, column)| row(&column.name, column.uom, &|stack| figure(stack.values[*at].into()))),
    );

    let mut text = aligned(&rows, |column| column >= 2);
    for (learnt, lead) in [(false, "  No value from these readings:"), (true, "  No baseline that applies, so no:")] {
        let names: Vec<_> = empty
            .iter()
            .filter(|(_, column)| column.kpi.is_learnt() == learnt)
            .map(|(_, column)| column.name.as_str())
            .collect();
        if !names.is_empty() {
            text += &wrapped(lead, &names.join(", "));
        }
    }
    text
}

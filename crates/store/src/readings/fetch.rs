//! Fetches the layers of some stretch of time, and finds stretches of a size that can be held.

use futures_util::TryStreamExt;
use kalor_readings::Millis;
use sqlx::postgres::PgArguments;
use sqlx::query::Query;
use sqlx::{Postgres, Row};

use super::pack::{self, Member};
use super::{HOUR, Layer, damaged, hour_of, layer};
use crate::{Result, UnitTx};

/// The most rows that are looked at to size one stretch.
const STRETCH_ROWS: i64 = 3000;
/// A larger layer is cut down to the times that were asked for, as soon as it has come.
const LARGE_BYTES: usize = 32 << 10;
/// An hour with more readings than this is cut into slices of about this size.
const SLICE_BYTES: i64 = 1_500_000;

/// The rows in force of unit `$1` that may have readings in `[$2, $3)`, whose first hour is `$4`.
macro_rules! overlapping {
    () => {
        "readings where unit = $1 and hour >= $4 and hour < $3 and not undone
             and coalesce(last_time >= $2 and first_time < $3, true)"
    };
}

/// The first and last hour of those rows, taken in some order until they hold `$6` bytes.
macro_rules! sized {
    ($order:literal) => {
        concat!(
            "select min(hour), max(hour) from (
                 select hour, sum(size) over (order by hour ",
            $order,
            " rows unbounded preceding) - size as before from (
                     select hour, octet_length(data) as size from ",
            overlapping!(),
            " order by hour ",
            $order,
            " limit $5
                 ) layers
             ) sized where before < $6"
        )
    };
}

fn keep(layers: &mut Vec<Layer>, layer: Layer) -> Result<()> {
    layers.push(layer);
    Ok(())
}

/// Packs interleave once the histories of two ids have been joined.
fn in_order(mut layers: Vec<Layer>) -> Vec<Layer> {
    layers.sort_by_key(|layer| (layer.hour, layer.import));
    layers
}

impl UnitTx {
    /// The layers that have readings in `[from, to)`, in order. They may hold some at other times of the same hours.
    pub(super) async fn fetch_layers(&mut self, from: Millis, to: Millis) -> Result<Vec<Layer>> {
        let sql = concat!("select hour, import, part, data from ", overlapping!(), " order by hour, import, part");
        let mut layers = Vec::new();
        self.each_layer(self.overlapping(sql, from, to), (from, to), |layer| keep(&mut layers, layer)).await?;
        Ok(in_order(layers))
    }

    /// The same, of these hours only.
    pub(super) async fn fetch_layers_in(&mut self, hours: &[Millis], from: Millis, to: Millis) -> Result<Vec<Layer>> {
        let mut layers = Vec::new();
        self.each_layer_in(hours, (from, to), |layer| keep(&mut layers, layer)).await?;
        Ok(in_order(layers))
    }

    /// Hands over the same layers as they come, so that only one row is held at a time.
    pub(super) async fn each_layer_in(
        &mut self,
        hours: &[Millis],
        (from, to): (Millis, Millis),
        take: impl FnMut(Layer) -> Result<()>,
    ) -> Result<()> {
        // The bounds matter during a first long import. The planner then takes the table for empty, and would compare
        // every row stored so far with every hour.
        let Some((&first, &last)) = hours.iter().min().zip(hours.iter().max()) else { return Ok(()) };
        let (from, to) = (from.max(first), to.min(last + HOUR));
        let sql = concat!(
            "select hour, import, part, data from ",
            overlapping!(),
            " and hour = any($5) order by hour, import, part"
        );
        self.each_layer(self.overlapping(sql, from, to).bind(hours), (from, to), take).await
    }

    fn overlapping(&self, sql: &'static str, from: Millis, to: Millis) -> Query<'static, Postgres, PgArguments> {
        sqlx::query(sql).bind(&self.unit).bind(from).bind(to).bind(hour_of(from))
    }

    async fn each_layer(
        &mut self,
        query: Query<'_, Postgres, PgArguments>,
        (from, to): (Millis, Millis),
        mut take: impl FnMut(Layer) -> Result<()>,
    ) -> Result<()> {
        let mut rows = query.fetch(&mut *self.tx);
        while let Some(row) = rows.try_next().await? {
            let (hour, broken) = (row.try_get(0)?, |hour| damaged(&self.unit, hour));
            let stored = Member { import: row.try_get(1)?, part: row.try_get(2)?, data: row.try_get(3)? };
            for Member { import, data, .. } in pack::members(stored).ok_or_else(|| broken(hour))? {
                let is_cut = data.len() > LARGE_BYTES && (from > hour || to < hour + HOUR);
                let data =
                    if is_cut { layer::clip(hour, data, from, to).ok_or_else(|| broken(hour))? } else { data.to_vec() };
                take(Layer { hour, import, data })?;
            }
        }
        Ok(())
    }

    /// The next whole hours with readings in `[from, to)`, as many as hold about `bytes`.
    /// Gives the start of the first and the end of the last.
    pub async fn stretch(&mut self, from: Millis, to: Millis, bytes: usize) -> Result<Option<(Millis, Millis)>> {
        self.sized(sized!("asc"), from, to, bytes).await
    }

    /// The same, for the last such hours.
    pub async fn last_stretch(&mut self, from: Millis, to: Millis, bytes: usize) -> Result<Option<(Millis, Millis)>> {
        self.sized(sized!("desc"), from, to, bytes).await
    }

    async fn sized(
        &mut self,
        sql: &'static str,
        from: Millis,
        to: Millis,
        bytes: usize,
    ) -> Result<Option<(Millis, Millis)>> {
        let query = self.overlapping(sql, from, to).bind(STRETCH_ROWS).bind(bytes as i64);
        let row = query.fetch_one(&mut *self.tx).await?;
        let (first, last): (Option<Millis>, Option<Millis>) = (row.try_get(0)?, row.try_get(1)?);
        Ok(first.zip(last.map(|hour| hour + HOUR)))
    }

    /// The next part of `[from, to)` that has readings. It holds about `bytes`, and is less than an hour if need be.
    pub async fn slice(&mut self, from: Millis, to: Millis, bytes: usize) -> Result<Option<(Millis, Millis)>> {
        let Some((start, end)) = self.stretch(from, to, bytes).await? else { return Ok(None) };
        let last_hour = end - HOUR;
        let (size, first, last) = self.outline_hour(last_hour).await?;
        let (start, end) = match start.max(from) {
            start if size <= SLICE_BYTES => (start, end),
            start if start < last_hour => (start, last_hour),
            start => (start.max(first), end.min(start.max(first) + 1 + (last - first) * SLICE_BYTES / size)),
        };
        Ok(Some((start.min(to), end.min(to))))
    }

    /// An hour's bytes, and the times of its first and last reading.
    async fn outline_hour(&mut self, hour: Millis) -> Result<(i64, Millis, Millis)> {
        let query = sqlx::query_as(
            "select coalesce(sum(octet_length(data)), 0), coalesce(min(coalesce(first_time, hour)), $2),
                 coalesce(max(coalesce(last_time, hour + $3 - 1)), $2)
             from readings where unit = $1 and hour = $2 and not undone",
        );
        Ok(query.bind(&self.unit).bind(hour).bind(HOUR).fetch_one(&mut *self.tx).await?)
    }
}

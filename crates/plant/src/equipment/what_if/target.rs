//! The conductance that a surface would have: its clean value moved as its model moves, plus its fouling.

use crate::equipment::expect::Basis;
use crate::equipment::geometry::{CONDENSING, SUBCOOLING};
use crate::equipment::rig::{Measure, Rig};
use crate::equipment::work::known;
use crate::equipment::{Expected, Outcome, Surface};
use crate::{Changes, Kind};

/// With no model, the share of the resistance that each film is taken to have, hot then cold.
fn usual_shares(kind: Kind) -> (f64, f64) {
    match kind {
        Kind::Superheater | Kind::Economizer => (0.9, 0.05),
        Kind::FeedwaterHeater | Kind::Condenser => (0.0, 0.4),
        Kind::DoublePipe | Kind::ShellAndTube => (0.45, 0.45),
    }
}

/// One surface, in the terms of [`Surface::measured`].
#[derive(Clone, Copy)]
pub(super) struct Course {
    start: Surface,
    clean: f64,
    fouling: f64,
    /// The films' shares of the resistance, and the resistance that other tubes add; for want of a model.
    shares: (f64, f64),
    wall: f64,
    /// What the baseline expects, over `clean`.
    learnt: Option<f64>,
}

impl Course {
    fn clean_at(&self, now: &Surface) -> f64 {
        if let Some((from, to)) = self.start.model.zip(now.model) {
            return self.clean * to / from;
        }
        let film =
            |share: f64, from: f64, to: f64, power: f64| share * (known(from / to).unwrap_or(1.0).powf(power) - 1.0);
        let hot = film(self.shares.0, self.start.hot_flow, now.hot_flow, 0.6);
        let cold = film(self.shares.1, self.start.cold_flow, now.cold_flow, 0.8);
        1.0 / ((1.0 + hot + cold) / self.clean + self.wall)
    }

    /// What the surface can pass at these conditions.
    pub(super) fn at(&self, now: &Surface) -> f64 {
        1.0 / (1.0 / self.clean_at(now) + self.fouling)
    }
}

pub(super) struct Target {
    pub(super) surface: Course,
    pub(super) drain_cooler: Option<Course>,
}

impl Target {
    pub(super) fn new(
        (rig, changed): (&Rig, &Rig),
        outcome: &Outcome,
        expected: Expected,
        changes: &Changes,
        notes: &mut Vec<String>,
    ) -> Result<Target, String> {
        let start = outcome.surface.ok_or_else(|| match outcome.flags.names().next() {
            Some(_) => format!(
                "this point gives no conductance to start from: it is flagged {}; choose another `time`",
                super::names(outcome.flags)
            ),
            None => {
                "this point gives no conductance to start from; that takes the temperatures at both ends".to_owned()
            }
        })?;
        let wall = changed.wall_change - rig.wall_change;
        if rig.measure != Measure::U && (wall.abs() > 1e-12 || changes.fouling_resistance.is_some()) {
            return Err("a resistance can be changed only where U is known; that takes an `area` and a flow".to_owned());
        }
        if rig.sections.iter().zip(&changed.sections).any(|(old, new)| old.metal.is_none() && new.metal.is_some()) {
            return Err(
                "tubes: the plant file must state the present `material` before another can be compared".to_owned()
            );
        }
        let is_rated = if rig.asset.kind == Kind::FeedwaterHeater { rig.zone_is_rated(CONDENSING) } else { rig.rated };
        let rating = if let Basis::Condenser(state) = outcome.basis { known(state.u_clean) } else { start.model };
        let clean = clean_state(&start, expected.surface, rating.filter(|_| is_rated), changes, notes)?;
        let present = 1.0 / start.measured - 1.0 / clean;
        // A surface that beats its baseline keeps that lead as a ratio: a negative resistance could outgrow the others.
        let (clean, fouling, added) = match changes.fouling_resistance {
            Some(resistance) => (clean, resistance.si(), resistance.si() - present),
            None if present < 0.0 => (start.measured, 0.0, 0.0),
            None if changes.cleaning => (clean, 0.0, -present),
            None => (clean, present, 0.0),
        };
        let moves_films = changes.hot.flow.is_some() || changes.cold.flow.is_some() || changes.tubes.is_some();
        if start.model.is_none() && moves_films {
            notes
                .push("With no geometry, the hot film is taken to go as flow^0.6 and the cold as flow^0.8.".to_owned());
        }
        let shares = usual_shares(rig.asset.kind);
        let surface =
            Course { start, clean, fouling, shares, wall, learnt: expected.surface.map(|learnt| learnt / clean) };
        // A drain cooler's own shortfall comes from its level, which stays. It shares only the change in fouling.
        let drain_cooler = outcome.drain_cooler.map(|start| {
            let has_u = rig.measure == Measure::U && rig.zones[SUBCOOLING].is_some_and(|zone| zone.area.is_finite());
            let (added, wall) = if has_u { (added.max(-0.5 / start.measured), wall) } else { (0.0, 0.0) };
            let clean = expected.drain_cooler.map_or(start.measured, |learnt| learnt.max(start.measured));
            let fouling = 1.0 / start.measured - 1.0 / clean + added;
            Course {
                start,
                clean,
                fouling,
                shares: (0.0, 0.7),
                wall,
                learnt: expected.drain_cooler.map(|learnt| learnt / clean),
            }
        });
        Ok(Target { surface, drain_cooler })
    }

    /// What the baseline would say of the changed asset.
    pub(super) fn expected(&self, outcome: &Outcome) -> Expected {
        let of = |course: Option<Course>, now: Option<Surface>| Some(course?.learnt? * course?.clean_at(&now?));
        Expected {
            surface: of(Some(self.surface), outcome.surface),
            drain_cooler: of(self.drain_cooler, outcome.drain_cooler),
        }
    }
}

/// What the surface would measure now if it were clean.
fn clean_state(
    start: &Surface,
    learnt: Option<f64>,
    rating: Option<f64>,
    changes: &Changes,
    notes: &mut Vec<String>,
) -> Result<f64, String> {
    if let Some(clean) = learnt {
        return Ok(clean);
    }
    let (clean, note) = match rating {
        Some(model) if model > start.measured => {
            (model, "With no baseline, all that U falls short of its rating counts as fouling.")
        }
        Some(_) => (start.measured, "With no baseline, and U above its rating, the asset counts as clean now."),
        None if changes.cleaning => {
            return Err("what a cleaning gives is not known yet: that takes a baseline, or the geometry for a rating"
                .to_owned());
        }
        None => (start.measured, "With no baseline or rating, the asset counts as clean now."),
    };
    notes.push(note.to_owned());
    Ok(clean)
}

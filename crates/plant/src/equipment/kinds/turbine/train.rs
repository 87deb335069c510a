//! The flows through the feedwater heaters, from the top one down.
//!
//! A closed heater: steam × (h_steam − h_drain) = water × (h_out − h_in) − drains in × (h_drains in − h_drain)
//!
//! Where the drains go on with the water, as in a deaerator, the water that enters is less by them and the steam.

use crate::equipment::exchanger::under_steam::IDLE_RISE;
use crate::equipment::ports::Stage;

/// No cycle has more heaters, those side by side included.
pub(super) const MOST_HEATERS: usize = 20;

/// A feed pump adds up to this between two heaters, in J/kg. A wider gap is a heater that is not listed.
const WIDEST_GAP: f64 = 60e3;

/// What the plant file says of one heater.
#[derive(Clone, Debug)]
pub(super) struct Heater {
    /// Its index in the unit's assets.
    pub(super) asset: usize,
    /// Those side by side share one.
    pub(super) place: usize,
    pub(super) pumps_forward: bool,
    /// Its index among the heaters, if its drains go to one of them.
    pub(super) drains_to: Option<usize>,
}

/// The heaters from the top down, each with its states at one point.
#[derive(Clone, Copy)]
pub(super) struct Train<'a> {
    pub(super) heaters: &'a [Heater],
    pub(super) stages: [Stage; MOST_HEATERS],
}

/// One heater's flows in kg/s. NaN is not known.
#[derive(Clone, Copy, Default)]
pub(super) struct Flows {
    /// What enters its tubes, or a deaerator's condensate.
    pub(super) water: f64,
    pub(super) steam: f64,
    /// What leaves the shell, unless it goes on with the water.
    pub(super) drain: f64,
    /// The flow that its own meter should read.
    pub(super) at_meter: f64,
}

impl Train<'_> {
    /// The ranges of the heaters that stand side by side, from the top down.
    pub(super) fn levels(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.heaters.chunk_by(|a, b| a.place == b.place).scan(0, |start, level| {
            *start += level.len();
            Some(*start - level.len()..*start)
        })
    }

    /// A heater's part of the water at its level.
    fn share(&self, level: &std::ops::Range<usize>, at: usize) -> f64 {
        if level.len() == 1 {
            return 1.0;
        }
        let by_meters =
            self.stages[at].metered_flow / level.clone().map(|of| self.stages[of].metered_flow).sum::<f64>();
        if by_meters.is_finite() { by_meters } else { 1.0 / level.len() as f64 }
    }

    /// The mean by flow of something over one level.
    pub(super) fn mean(&self, level: &std::ops::Range<usize>, of: impl Fn(&Stage) -> f64) -> f64 {
        level.clone().map(|at| self.share(level, at) * of(&self.stages[at])).sum()
    }

    /// The levels above the feed pump: down to the deaerator, or to a heater that is not listed.
    pub(super) fn lowest_after_pump(&self) -> Option<std::ops::Range<usize>> {
        let mut inlet = f64::NAN;
        let follows = |level: &std::ops::Range<usize>| {
            let gap = std::mem::replace(&mut inlet, self.mean(level, |of| of.inlet)) - self.mean(level, |of| of.outlet);
            !self.stages[level.start].mixes && (gap.is_nan() || gap <= WIDEST_GAP)
        };
        self.levels().take_while(follows).last()
    }

    /// The flows with `feedwater` leaving the top heater, and `spray` leaving after the feed pump.
    pub(super) fn solve(&self, feedwater: f64, spray: f64) -> [Flows; MOST_HEATERS] {
        let mut flows = [Flows::default(); MOST_HEATERS];
        // The flow and the heat that drain into each heater.
        let mut drains = [(0.0, 0.0); MOST_HEATERS];
        let (mut water, mut spray, mut above) = (feedwater, spray, f64::NAN);
        for level in self.levels() {
            if above - self.mean(&level, |stage| stage.outlet) > WIDEST_GAP {
                water = f64::NAN;
            }
            if self.stages[level.start].mixes {
                water += std::mem::take(&mut spray);
            }
            for at in level.clone() {
                let (heater, stage, (drains_in, their_heat)) = (&self.heaters[at], &self.stages[at], drains[at]);
                let (leaving, joins) = (water * self.share(&level, at), stage.mixes || heater.pumps_forward);
                let (gain, idle) = (stage.outlet - stage.inlet, stage.rise.abs() < IDLE_RISE);
                let flashed = their_heat - drains_in * stage.drain;
                let steam = match (idle, joins) {
                    (true, _) => 0.0,
                    (false, true) => ((leaving - drains_in) * gain - flashed) / (stage.steam - stage.drain + gain),
                    (false, false) => (leaving * gain - flashed) / (stage.steam - stage.drain),
                };
                let drain = drains_in + steam;
                flows[at] = if joins {
                    let at_meter = if stage.mixes { leaving - drain } else { leaving };
                    Flows { water: leaving - drain, steam, drain: 0.0, at_meter }
                } else {
                    Flows { water: leaving, steam, drain, at_meter: leaving }
                };
                if let Some(to) = heater.drains_to {
                    drains[to].0 += drain;
                    drains[to].1 += if idle { their_heat } else { drain * stage.drain };
                }
            }
            water = level.clone().map(|at| flows[at].water).sum();
            above = self.mean(&level, |stage| stage.inlet);
        }
        flows
    }

    /// The flow that leaves the top heater, by the highest level that has meters.
    pub(super) fn feedwater_by_meters(&self, spray: f64, only_top: bool) -> f64 {
        let metered =
            |level: &std::ops::Range<usize>| level.clone().map(|at| self.stages[at].metered_flow).sum::<f64>();
        let reach = if only_top { self.lowest_after_pump().map_or(0, |level| level.end) } else { MOST_HEATERS };
        let Some(level) = self.levels().find(|level| level.end <= reach && metered(level).is_finite()) else {
            return f64::NAN;
        };
        // Every flow is linear in the feedwater's.
        let [none, one] = [0.0, 1.0].map(|feedwater| {
            let flows = self.solve(feedwater, spray);
            level.clone().map(|at| flows[at].at_meter).sum::<f64>()
        });
        (metered(&level) - none) / (one - none)
    }
}

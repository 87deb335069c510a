//! LMTD, its correction F, and effectiveness against NTU.

mod relations;

use relations::{counterflow, counterflow_ntu, saturate, unsaturate};

use crate::numeric::{positive, same_name};

/// One of an exchanger's two streams.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    /// The stream that gives heat.
    Hot,
    /// The stream that takes it.
    Cold,
}

/// The four temperatures at an exchanger's ends, in K or all in °C.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Terminals {
    /// The hot stream's inlet.
    pub hot_in: f64,
    /// The hot stream's outlet.
    pub hot_out: f64,
    /// The cold stream's inlet.
    pub cold_in: f64,
    /// The cold stream's outlet.
    pub cold_out: f64,
}

/// The logarithmic mean of two temperature differences. `None` unless both are above zero.
///
/// ```
/// assert_eq!(kalor_thermo::lmtd(20.0, 20.0), Some(20.0));
/// assert_eq!(kalor_thermo::lmtd(20.0, -1.0), None);
/// ```
#[inline]
pub fn lmtd(first: f64, second: f64) -> Option<f64> {
    let (small, gap) = (positive(first)?.min(positive(second)?), (first - second).abs());
    if gap == 0.0 { Some(small) } else { positive(gap / (gap / small).ln_1p()) }
}

/// How the two streams pass each other.
///
/// The capacity ratio is the smaller flow × cp over the larger, from 0 (one stream condenses) to 1.
/// `min_side` is the stream with the smaller one, whose temperature changes more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Arrangement {
    /// In opposite directions.
    Counterflow,
    /// In the same direction.
    Parallel,
    /// Shells in series, each with one shell pass and an even number of tube passes.
    ShellAndTube {
        /// At least one.
        shells: u32,
    },
    /// One crossflow pass with neither stream mixed.
    CrossflowUnmixed,
    /// One crossflow pass with the hot stream mixed, as gas is over a bank of tubes.
    CrossflowHotMixed,
    /// One crossflow pass with the cold stream mixed.
    CrossflowColdMixed,
}

impl Arrangement {
    /// Every name that [`Self::parse`] knows.
    pub const NAMES: &[&str] = &[
        "counterflow",
        "parallel",
        "shell-and-tube",
        "crossflow-unmixed",
        "crossflow-hot-mixed",
        "crossflow-cold-mixed",
    ];

    /// From one of [`Self::NAMES`]. Only `shell-and-tube` uses `shells`.
    pub fn parse(name: &str, shells: u32) -> Option<Self> {
        let all = [
            Self::Counterflow,
            Self::Parallel,
            Self::ShellAndTube { shells },
            Self::CrossflowUnmixed,
            Self::CrossflowHotMixed,
            Self::CrossflowColdMixed,
        ];
        all.into_iter().find(|one| same_name(one.name(), name))
    }

    /// Its entry in [`Self::NAMES`].
    pub fn name(self) -> &'static str {
        match self {
            Self::Counterflow => "counterflow",
            Self::Parallel => "parallel",
            Self::ShellAndTube { .. } => "shell-and-tube",
            Self::CrossflowUnmixed => "crossflow-unmixed",
            Self::CrossflowHotMixed => "crossflow-hot-mixed",
            Self::CrossflowColdMixed => "crossflow-cold-mixed",
        }
    }

    /// The LMTD that [`Self::f_correction`] corrects: that of counterflow for every arrangement but parallel flow.
    #[inline]
    pub fn lmtd(self, ends: Terminals) -> Option<f64> {
        if self == Self::Parallel {
            lmtd(ends.hot_in - ends.cold_in, ends.hot_out - ends.cold_out)
        } else {
            lmtd(ends.hot_in - ends.cold_out, ends.hot_out - ends.cold_in)
        }
    }

    /// F in `duty = UA · F · LMTD`. `None` if no area could give these temperatures in this arrangement.
    pub fn f_correction(self, ends: Terminals) -> Option<f64> {
        let (drop, rise) = (ends.hot_in - ends.hot_out, ends.cold_out - ends.cold_in);
        let span = positive(ends.hot_in - ends.cold_in).filter(|_| drop >= 0.0 && rise >= 0.0)?;
        let (larger, smaller, min_side) = if drop >= rise { (drop, rise, Side::Hot) } else { (rise, drop, Side::Cold) };
        if matches!(self, Self::Counterflow | Self::Parallel) || smaller == 0.0 {
            let needed = if self == Self::Parallel { drop + rise } else { larger };
            return (needed < span).then_some(1.0);
        }
        let (effectiveness, ratio) = (larger / span, smaller / larger);
        let ntu = self.ntu(effectiveness, ratio, min_side)?;
        positive(counterflow_ntu(effectiveness, ratio) / ntu).map(|correction| correction.min(1.0))
    }

    fn mixes(self, side: Side) -> bool {
        matches!((self, side), (Self::CrossflowHotMixed, Side::Hot) | (Self::CrossflowColdMixed, Side::Cold))
    }

    fn allows(self, capacity_ratio: f64) -> bool {
        (0.0..=1.0).contains(&capacity_ratio) && self != Self::ShellAndTube { shells: 0 }
    }

    /// The duty over the most that the inlet temperatures allow.
    pub fn effectiveness(self, ntu: f64, capacity_ratio: f64, min_side: Side) -> Option<f64> {
        let cr = capacity_ratio;
        (ntu >= 0.0 && self.allows(cr)).then(|| {
            let effectiveness = match self {
                Self::Counterflow => counterflow(ntu, cr),
                Self::Parallel => saturate(ntu, 1.0 + cr),
                Self::ShellAndTube { shells } => relations::shells(ntu, cr, f64::from(shells)),
                Self::CrossflowUnmixed => relations::unmixed(ntu, cr),
                _ if self.mixes(min_side) => saturate(saturate(ntu, cr), 1.0),
                _ => saturate(saturate(ntu, 1.0), cr),
            };
            effectiveness.min(1.0)
        })
    }

    /// The inverse of [`Self::effectiveness`]. `None` from [`Self::max_effectiveness`] up.
    pub fn ntu(self, effectiveness: f64, capacity_ratio: f64, min_side: Side) -> Option<f64> {
        let cr = capacity_ratio;
        if !((0.0..1.0).contains(&effectiveness) && self.allows(cr)) {
            return None;
        }
        let ntu = match self {
            Self::Counterflow => counterflow_ntu(effectiveness, cr),
            Self::Parallel => unsaturate(effectiveness, 1.0 + cr),
            Self::ShellAndTube { shells } => relations::shells_ntu(effectiveness, cr, f64::from(shells)),
            Self::CrossflowUnmixed => relations::unmixed_ntu(effectiveness, cr),
            _ if self.mixes(min_side) => unsaturate(unsaturate(effectiveness, 1.0), cr),
            _ => unsaturate(unsaturate(effectiveness, cr), 1.0),
        };
        ntu.is_finite().then_some(ntu)
    }

    /// The effectiveness that an endless area would give. For unmixed crossflow it is that at an NTU of 500.
    pub fn max_effectiveness(self, capacity_ratio: f64, min_side: Side) -> Option<f64> {
        self.effectiveness(f64::INFINITY, capacity_ratio, min_side)
    }
}

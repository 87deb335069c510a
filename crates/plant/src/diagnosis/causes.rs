//! The likely causes of alerts, each with the next thing to check, and the rules that choose among them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Kpi, Phrase};

/// A likely cause.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Cause {
    pub code: CauseCode,
    /// In English.
    pub cause: String,
    /// What to check next, in English.
    pub check: String,
    /// What `check` says of this plant, such as the tags whose drift would look the same.
    #[serde(default)]
    pub phrases: Vec<Phrase>,
    /// The rest of `check`, which follows from `code` alone.
    #[serde(default)]
    pub general_check: String,
}

impl Cause {
    pub fn set_phrases(&mut self, phrases: Vec<Phrase>) {
        self.check = format!("{} {}", Phrase::english(&phrases), self.general_check);
        self.phrases = phrases;
    }
}

macro_rules! causes {
    ($($code:ident: $cause:literal, $check:literal;)*) => {
        /// A stable name for a cause and its check, from which to word them in another language.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
        #[serde(rename_all = "snake_case")]
        pub enum CauseCode {
            $($code,)*
        }

        impl From<CauseCode> for Cause {
            fn from(code: CauseCode) -> Cause {
                let (cause, check) = match code {
                    $(CauseCode::$code => ($cause, $check),)*
                };
                let (cause, check) = (cause.to_owned(), check.to_owned());
                Cause { code, cause, general_check: check.clone(), check, phrases: Vec::new() }
            }
        }
    };
}

causes! {
    Fouling: "Fouling of the tubes", "Compare the pressure drop with its clean value, and plan a cleaning.";
    GasSideFouling: "Soot or ash on the tubes", "Blow soot and see whether cleanliness returns; compare the draught loss with its clean value.";
    InternalScale: "Scale or oxide inside the tubes", "Review the water chemistry and the tube metal temperatures; take a tube sample at the next outage.";
    HighLevel: "High level, flooding tubes", "Compare the gauge glass with the level transmitter, and see that the drain valve responds.";
    TubeLeak: "A tube leak", "See whether the drain valve is further open than usual at this load, and compare feedwater flows before and after the heater.";
    InternalBypass: "Flow bypassing the tubes", "Feel for a passing bypass valve; inspect the pass partition at the next outage.";
    BlockedVent: "Air blanketing the tubes", "See that the running vents are open and their orifices clear.";
    LowLevel: "Low level, letting steam into the drain cooler", "Compare the gauge glass with the level transmitter, then raise the level in steps until DCA stops falling.";
    DrainCoolerDamage: "A damaged or fouled drain cooler", "If a higher level does not bring DCA back, inspect the shroud and end plate at the next outage.";
    AirIngress: "Air leaking in", "Read the air extraction flow and the condensate's dissolved oxygen, then search glands, joints and valves under vacuum.";
    AirRemoval: "Weak air extraction", "Start the standby ejector or vacuum pump and see whether back-pressure falls; check its steam or seal water.";
    HighHotwellLevel: "Hotwell level over the lowest tubes", "Compare the hotwell's gauge glass with the level transmitter.";
    LowWaterFlow: "Low cooling water flow", "Check which pumps run, their current and discharge pressure, the valve positions and the water box level.";
    Debris: "Debris on the screens or tube sheet", "Read the pressure drop across the screens and water boxes, then backwash.";
    WarmWater: "No fault: warm cooling water or high load", "None. Cleanliness is normal, and back-pressure is what these conditions give.";
    OperatingConditions: "Operating conditions", "Compare load, flows and inlet temperatures with those that the limit was set for.";
    InstrumentDrift: "A drifting instrument", "Check the instruments against a reference, and record any recalibration.";
    DirtyBaseline: "A baseline taken when the asset was already fouled", "If the instruments are right, record a new baseline from the last cleaning.";
    FrozenSignal: "A frozen transmitter or data link", "Compare the tag with a local gauge, and see whether it is forced or in manual in the DCS.";
    BlockedTapping: "A blocked or isolated tapping", "See that the root valves are open, and blow down the impulse lines.";
    UnevenSides: "A real difference between the two sides", "If both instruments are right, compare spray flows, dampers and burners side by side.";
    FailedInstrument: "A failed instrument or its wiring", "Check the loop, and that the tag's uom and range in the plant file are right.";
    UnmeasuredFlow: "A flow that is not measured", "Look for an open bypass, drain or leak between the instruments.";
    Isolated: "It is bypassed or shut off", "See that its valves are open. If this is meant, shelve the alert until it returns.";
    PointsLeftOut: "Its points are left out", "Look at the flags of its newest points, and at the readings and keys behind them.";
    MisplacedInstrument: "An instrument that is out of place, or the wrong tag", "See that the thermometer is in its well and the gauge's line is open, and that each tag is where the plant file puts it.";
    ExtraHeat: "More heat at the same load and water flow", "Feel the drain, dump and bypass lines into the condenser for a passing valve.";
    OpenBypass: "A bypass or damper that is opened and shut", "Compare the days of the steps with the operating log. Record the spells with the bypass open as exclusions.";
    IneffectiveCleaning: "The last cleaning did not bring cleanliness back", "Find out what the cleaning left, and check the instruments, before cleaning in the same way again.";
    FeedStopped: "The collector, the export job or the network has stopped", "See that the program that sends readings is running and can reach Kalor.";
    FeedRefused: "Readings are sent but refused", "Look in the sender's log for Kalor's reply: a revoked token, renamed tags or a changed layout.";
}

/// Something that is true or false of an asset on a day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// Cleanliness fell in a step during this cycle, which deposits do not do.
    Sudden,
    /// Cleanliness is known, and noticeably low.
    Dirty,
    /// Cleanliness is known, and not noticeably low.
    Clean,
    /// The cold stream's flow comes from an instrument.
    FlowMeasured,
    /// The kind's indicator on this KPI has moved.
    Moved(Kpi),
}

/// Causes, the likeliest first, for when all of some signs are true and none of some others.
#[derive(Debug)]
pub struct CauseRule {
    pub when: &'static [Sign],
    pub unless: &'static [Sign],
    pub causes: &'static [CauseCode],
}

impl CauseRule {
    pub const fn when(signs: &'static [Sign], causes: &'static [CauseCode]) -> CauseRule {
        CauseRule { when: signs, unless: &[], causes }
    }

    pub const fn always(causes: &'static [CauseCode]) -> CauseRule {
        CauseRule::when(&[], causes)
    }

    pub const fn unless(self, signs: &'static [Sign]) -> CauseRule {
        CauseRule { unless: signs, ..self }
    }

    /// `signs` are those that are true.
    pub fn applies(&self, signs: &[Sign]) -> bool {
        self.when.iter().all(|sign| signs.contains(sign)) && !self.unless.iter().any(|sign| signs.contains(sign))
    }
}

/// Why one of some KPIs is past the user's limit on one side.
#[derive(Debug)]
pub struct LimitCauses {
    pub kpis: &'static [Kpi],
    pub above: bool,
    pub rule: CauseRule,
}

impl LimitCauses {
    pub const fn above(kpis: &'static [Kpi], rule: CauseRule) -> LimitCauses {
        LimitCauses { kpis, above: true, rule }
    }

    pub const fn below(kpis: &'static [Kpi], rule: CauseRule) -> LimitCauses {
        LimitCauses { kpis, above: false, rule }
    }
}

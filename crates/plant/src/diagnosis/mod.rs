//! The words of diagnosis, and the form in which a kind of equipment says how its faults show.
//!
//! Nothing here judges a day. `kalor-health` does that, from what each kind declares.

mod alert_kind;
mod causes;
mod check;
mod diagnostics;
mod indicator;
mod losses;
mod phrase;
mod streams;

pub use alert_kind::{AlertKind, Severity, Symptom};
pub use causes::{Cause, CauseCode, CauseRule, LimitCauses, Sign};
pub use check::{Check, EquipmentFault, Figure, FlowBalance, TemperatureOrder, UnitChecks};
pub use diagnostics::{Diagnostics, Drivers};
pub use indicator::{FaultRule, FaultTrigger, Indicator, Movement, Reference};
pub use losses::{Control, LossRule};
pub use phrase::{Phrase, PhraseCode, PhraseValue};
pub use streams::{LookAlike, Streams};

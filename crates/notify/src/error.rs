//! Why a destination cannot be set up or reached. Neither kind of error holds a secret.

/// A destination in the plant file cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum SetupError {
    #[error(transparent)]
    File(#[from] kalor_plant::PlantError),
    #[error("[notify.{destination}]: {reason}")]
    Destination { destination: String, reason: String },
}

/// One attempt at a delivery failed.
#[derive(Debug, thiserror::Error)]
#[error("{reason}")]
pub struct SendError {
    pub(crate) reason: String,
    /// How long the receiver asked to be left alone.
    pub retry_after: Option<std::time::Duration>,
}

impl SendError {
    pub(crate) fn new(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), retry_after: None }
    }

    /// The error with all that lies behind it: the outermost seldom says more than "error sending request".
    pub(crate) fn caused_by(error: &dyn std::error::Error) -> Self {
        let mut reason = error.to_string();
        for cause in std::iter::successors(error.source(), |cause| cause.source()).map(ToString::to_string) {
            if !reason.contains(&cause) {
                reason = format!("{reason}: {cause}");
            }
        }
        Self::new(reason)
    }
}

//! Takes in a sheet that is only looked at, within bounds of size and number.

use std::collections::HashMap;

use axum::body::{Body, Bytes};
use axum::http::{HeaderMap, StatusCode, header};
use chrono::Utc;
use kalor_logsheet::{Options, Settings, SheetError};
use kalor_plant::unknown;
use multer::{Constraints, Multipart, SizeLimit};
use tokio::sync::OwnedSemaphorePermit;

use crate::api::problem::Problem;
use crate::app::App;
use crate::ingest::IngestError;

/// It is held in memory.
const MAX_BYTES: u64 = 64 << 20;
const USE_A_PART: &str = "set up with a part of the sheet, and upload all of it afterwards";

/// The parts of a `multipart/form-data` body, and its place among the previews.
pub(super) struct Form {
    parts: HashMap<String, Part>,
    _place: OwnedSemaphorePermit,
}

pub(super) struct Part {
    pub(super) bytes: Bytes,
    pub(super) file_name: Option<String>,
}

impl Form {
    pub(super) async fn receive(app: &App, headers: &HeaderMap, body: Body, names: &[&str]) -> Result<Form, Problem> {
        let media = headers.get(header::CONTENT_TYPE).and_then(|media| media.to_str().ok());
        let boundary = multer::parse_boundary(media.unwrap_or_default())
            .map_err(|_| Problem::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, "the body must be multipart/form-data"))?;
        let place = app.previews.clone().acquire_owned().await.map_err(Problem::internal)?;
        let limit = Constraints::new().size_limit(SizeLimit::new().whole_stream(MAX_BYTES));
        let mut form = Multipart::with_constraints(body.into_data_stream(), boundary, limit);
        let mut parts = HashMap::new();
        while let Some(field) = form.next_field().await.map_err(refusal)? {
            let (name, file_name) = (field.name().unwrap_or_default().to_owned(), field.file_name().map(str::to_owned));
            if !names.contains(&name.as_str()) {
                return Err(Problem::bad_request(unknown("part", &name, names.iter().copied())));
            }
            if parts.insert(name.clone(), Part { bytes: field.bytes().await.map_err(refusal)?, file_name }).is_some() {
                return Err(Problem::bad_request(format!("the part `{name}` may be given only once")));
            }
        }
        Ok(Form { parts, _place: place })
    }

    pub(super) fn get(&self, name: &str) -> Option<&Part> {
        self.parts.get(name)
    }

    pub(super) fn require(&self, name: &str) -> Result<&Part, Problem> {
        self.get(name).ok_or_else(|| Problem::bad_request(format!("the part `{name}` is missing")))
    }

    /// Works on a thread of its own. The place is held until the work ends, even if the client has gone.
    pub(super) async fn work<T: Send + 'static>(
        self,
        work: impl FnOnce(&Form) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        tokio::task::spawn_blocking(move || work(&self)).await.map_err(Problem::internal)?
    }
}

impl Part {
    /// `name` stands for the file's own.
    pub(super) fn options(&self, name: Option<String>, settings: Settings) -> Options {
        let file_name = name.or_else(|| self.file_name.clone());
        let mut options = Options { file_name, settings, ..Options::new(Utc::now().timestamp_millis()) };
        options.limits.text_bytes = 4 * MAX_BYTES;
        options
    }
}

fn refusal(error: multer::Error) -> Problem {
    match error {
        multer::Error::StreamSizeExceeded { .. } => Problem::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!("the body is over {} MB; {USE_A_PART}", MAX_BYTES >> 20),
        ),
        _ => Problem::bad_request(format!("the form cannot be read: {error}")),
    }
}

/// The sheet is in memory, so any fault in reading it is the sheet's own.
pub(super) fn sheet_refusal(error: SheetError) -> Problem {
    match error {
        SheetError::Source(_) => Problem::unprocessable(error),
        SheetError::Sink(_) | SheetError::TooLarge(_) => {
            Problem::new(StatusCode::PAYLOAD_TOO_LARGE, format!("{error}; {USE_A_PART}"))
        }
        _ => IngestError::Sheet(error).into(),
    }
}

//! Errors as RFC 9457 problem JSON.

use std::fmt::Display;
use std::io;

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use kalor_logsheet::{Setting, SheetError};
use kalor_plant::{DateOrder, Mistake};
use kalor_store::StoreError;
use serde::Serialize;
use utoipa::ToSchema;

use crate::ingest::IngestError;
use crate::setup::{self, PlantMistake};

pub(crate) const MEDIA_TYPE: &str = "application/problem+json";

pub(crate) type Reply<T> = Result<Json<T>, Problem>;

/// Why a request failed.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Problem {
    /// Always `about:blank`: the status says what kind of problem it is.
    r#type: &'static str,
    title: &'static str,
    pub(crate) status: u16,
    /// The place and the cause, for people.
    pub(crate) detail: String,
    /// For an undo that is refused: the later imports that would lose readings by it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) repeated_by: Option<Vec<i64>>,
    /// For a sheet that can be read in more than one way: each of these query parameters settles it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<Setting>>)]
    choices: Option<Box<[Setting]>>,
    /// For a plant file that is refused.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<PlantMistake>>)]
    mistakes: Option<Box<[PlantMistake]>>,
}

impl Problem {
    pub(crate) fn new(status: StatusCode, detail: impl Display) -> Problem {
        let title = status.canonical_reason().unwrap_or_default();
        Problem {
            r#type: "about:blank",
            title,
            status: status.as_u16(),
            detail: detail.to_string(),
            repeated_by: None,
            choices: None,
            mistakes: None,
        }
    }

    /// The request's form is wrong.
    pub(crate) fn bad_request(detail: impl Display) -> Problem {
        Problem::new(StatusCode::BAD_REQUEST, detail)
    }

    pub(crate) fn not_found(detail: impl Display) -> Problem {
        Problem::new(StatusCode::NOT_FOUND, detail)
    }

    /// The request was understood, but what it says cannot be used.
    pub(crate) fn unprocessable(detail: impl Display) -> Problem {
        Problem::new(StatusCode::UNPROCESSABLE_ENTITY, detail)
    }

    /// Kalor's own fault. The cause goes to the log only.
    pub(crate) fn internal(cause: impl Display) -> Problem {
        tracing::error!("a request failed: {cause}");
        Problem::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            "the request failed inside Kalor; the daemon's log has the cause",
        )
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response = (status, [(header::CONTENT_TYPE, MEDIA_TYPE)], Json(self)).into_response();
        match status {
            StatusCode::SERVICE_UNAVAILABLE | StatusCode::INSUFFICIENT_STORAGE | StatusCode::TOO_MANY_REQUESTS => {
                response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from(5));
            }
            StatusCode::UNAUTHORIZED => {
                response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
            }
            _ => {}
        }
        response
    }
}

impl From<Vec<Mistake>> for Problem {
    fn from(mistakes: Vec<Mistake>) -> Problem {
        let detail = format!("the plant file cannot be used: {}", crate::problems::some_of(&mistakes));
        Problem { mistakes: Some(setup::listed(&mistakes).into()), ..Problem::unprocessable(detail) }
    }
}

impl From<StoreError> for Problem {
    fn from(error: StoreError) -> Problem {
        match error {
            StoreError::Unavailable(_) | StoreError::Busy => Problem::new(StatusCode::SERVICE_UNAVAILABLE, error),
            StoreError::DiskFull => Problem::new(StatusCode::INSUFFICIENT_STORAGE, error),
            _ => Problem::internal(error),
        }
    }
}

/// Of the daemon's own temporary files.
impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Problem {
        match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => Problem::new(
                StatusCode::INSUFFICIENT_STORAGE,
                "the daemon's disk is full, so nothing was stored; free some space and try again",
            ),
            _ => Problem::internal(error),
        }
    }
}

impl From<IngestError> for Problem {
    fn from(error: IngestError) -> Problem {
        match error {
            IngestError::Store(error) => error.into(),
            IngestError::Sheet(SheetError::TooLarge(why)) => Problem::new(StatusCode::PAYLOAD_TOO_LARGE, why),
            IngestError::Sheet(SheetError::Refused(why)) => Problem::unprocessable(why),
            IngestError::Sheet(SheetError::DateOrder(why)) => {
                let orders = DateOrder::ALL.map(|order| Setting::new("date_order", order.name()));
                Problem { choices: Some(orders.into()), ..Problem::unprocessable(why) }
            }
            IngestError::Sheet(SheetError::Unsettled { ref choices, .. }) => {
                Problem { choices: Some(choices.as_slice().into()), ..Problem::unprocessable(&error) }
            }
            other => Problem::internal(other),
        }
    }
}

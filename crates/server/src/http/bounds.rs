//! Bounds a request's time, the size and pace of its body, and the number of uploads under way.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Router;
use axum::body::{Body, BodyDataStream, Bytes, HttpBody};
use axum::extract::{MatchedPath, Request, State};
use axum::http::StatusCode;
use axum::middleware::{self, Next};
use axum::response::Response;
use futures_util::StreamExt;
use tokio::sync::{Mutex, OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout;

use super::RequestLimits;
use crate::access::policy::{RequiredAccess, UnitIn, need};
use crate::api::problem::Problem;

/// The largest body that is not an upload.
const FORM_BYTES: u64 = 256 << 10;
/// A table that a page shows: some thirty thousand rows.
const TABLE_BYTES: u64 = 2 << 20;
/// A larger upload takes one of a few places. A live feed's batches are smaller, and so never wait for a backfill.
const SMALL_BYTES: u64 = 1 << 20;
/// Uploads of any size. Each may hold `SMALL_BYTES` in memory.
const ALL_UPLOADS: usize = 128;
/// A body must keep up this many bytes a second.
const SLOWEST: f64 = 1000.0;

struct Bounds {
    limits: RequestLimits,
    uploads: Arc<Semaphore>,
    large_uploads: Arc<Semaphore>,
}

/// Puts the routes added so far under the limits.
pub(crate) fn bound<S: Clone + Send + Sync + 'static>(router: Router<S>, limits: RequestLimits) -> Router<S> {
    let [uploads, large_uploads] = [ALL_UPLOADS, limits.uploads.min(ALL_UPLOADS)].map(Semaphore::new).map(Arc::new);
    router.route_layer(middleware::from_fn_with_state(Arc::new(Bounds { limits, uploads, large_uploads }), enforce))
}

async fn enforce(
    State(bounds): State<Arc<Bounds>>,
    route: MatchedPath,
    request: Request,
    next: Next,
) -> Result<Response, Problem> {
    let limits = bounds.limits;
    let need = need(request.method(), route.as_str());
    let is_upload = matches!(need, RequiredAccess::Ingest(_))
        || route.as_str() == "/api/v1/sheets/cells"
        || route.as_str().starts_with("/api/v1/plant-file");
    let form_bytes = if route.as_str() == "/api/v1/tables" { TABLE_BYTES } else { FORM_BYTES };
    let (time, max_bytes) =
        if is_upload { (limits.upload_timeout, limits.upload_bytes) } else { (limits.request_timeout, form_bytes) };
    let (parts, body) = request.into_parts();
    let stated = body.size_hint().lower();
    let chunks = body.into_data_stream();
    let patience = limits.client_timeout;
    let intake = BoundedBody {
        bounds,
        is_upload,
        max_bytes,
        stated,
        chunks,
        taken: 0,
        patience,
        places: [None, None],
        refusal: None,
    };
    // Shared, so that the places are held until the reply, and a refusal is not lost inside the handler's own error.
    let intake = Arc::new(Mutex::new(intake));
    let body = Body::from_stream(futures_util::stream::try_unfold(intake.clone(), |intake| async move {
        let chunk = intake.lock().await.next().await;
        chunk.map(|chunk| chunk.map(|chunk| (chunk, intake)))
    }));
    let response = timeout(time, next.run(Request::from_parts(parts, body))).await.map_err(|_| {
        Problem::new(StatusCode::SERVICE_UNAVAILABLE, format!("the request was given up after {time:?}"))
    })?;
    let refusal = intake.lock().await.refusal.take();
    match refusal {
        None => Ok(response),
        // InfluxDB's clients may drop a batch on a 4xx, and these lines could well be sound.
        Some(slow) if slow.status == StatusCode::REQUEST_TIMEOUT && need == RequiredAccess::Ingest(UnitIn::Bucket) => {
            Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, slow.detail))
        }
        Some(refusal) => Err(refusal),
    }
}

/// A body on its way in. Nothing is taken until a handler reads it, so a stranger's request holds no place.
struct BoundedBody {
    bounds: Arc<Bounds>,
    is_upload: bool,
    max_bytes: u64,
    stated: u64,
    chunks: BodyDataStream,
    taken: u64,
    /// How much longer the client may keep the daemon waiting. Waiting uses it up, and bytes earn it back.
    patience: Duration,
    /// Among the large uploads, and then among all.
    places: [Option<OwnedSemaphorePermit>; 2],
    refusal: Option<Problem>,
}

impl BoundedBody {
    /// A broken connection is no refusal, and is left to the handler.
    async fn next(&mut self) -> Result<Option<Bytes>, axum::Error> {
        match self.take_chunk().await {
            Ok(chunk) => chunk.transpose(),
            Err(refusal) => Err(axum::Error::new(self.refusal.insert(refusal).detail.clone())),
        }
    }

    async fn take_chunk(&mut self) -> Result<Option<Result<Bytes, axum::Error>>, Problem> {
        self.make_room().await?;
        let start = Instant::now();
        let chunk = timeout(self.patience, self.chunks.next()).await.map_err(|_| {
            Problem::new(StatusCode::REQUEST_TIMEOUT, "the body stopped or came too slowly, and nothing was stored")
        })?;
        if let Some(Ok(bytes)) = &chunk {
            let left = self.patience.saturating_sub(start.elapsed());
            let earned = Duration::from_secs_f64(bytes.len() as f64 / SLOWEST);
            self.patience = (left + earned).min(self.bounds.limits.client_timeout);
            self.taken += bytes.len() as u64;
        }
        Ok(chunk)
    }

    /// Goes by the stated size at first, so that a refusal comes before the body is sent.
    async fn make_room(&mut self) -> Result<(), Problem> {
        let size = self.stated.max(self.taken);
        if size > self.max_bytes {
            let advice = if self.is_upload { "; send it in parts, or gzipped" } else { "" };
            let detail = format!("the body is over {} bytes{advice}", self.max_bytes);
            return Err(Problem::new(StatusCode::PAYLOAD_TOO_LARGE, detail));
        }
        let Bounds { limits, uploads, large_uploads } = &*self.bounds;
        let wanted = [(large_uploads, size > SMALL_BYTES), (uploads, self.is_upload)];
        for (place, (places, wanted)) in self.places.iter_mut().zip(wanted) {
            if wanted && place.is_none() {
                let free =
                    timeout(limits.client_timeout, places.clone().acquire_owned()).await.ok().and_then(Result::ok);
                let busy =
                    || Problem::new(StatusCode::SERVICE_UNAVAILABLE, "too many uploads are under way; try again");
                *place = Some(free.ok_or_else(busy)?);
            }
        }
        Ok(())
    }
}

//! A webhook that records every request, and answers as it is told.

use std::sync::{Arc, Mutex};

use axum::Router;
use axum::http::{HeaderMap, StatusCode};

#[derive(Clone)]
pub(crate) struct Request {
    pub(crate) headers: HeaderMap,
    pub(crate) body: String,
}

#[derive(Clone, Default)]
pub(crate) struct Hook {
    pub(crate) url: String,
    state: Arc<Mutex<(StatusCode, Vec<Request>)>>,
}

impl Hook {
    pub(crate) async fn start() -> Self {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let hook = Self { url: format!("http://{}/hidden-path", listener.local_addr().unwrap()), ..Self::default() };
        let state = hook.state.clone();
        let record = move |headers: HeaderMap, body: String| async move {
            let echo = format!("{headers:?}");
            let mut state = state.lock().unwrap();
            state.1.push(Request { headers, body });
            (state.0, [("location", "/elsewhere"), ("retry-after", "1")], echo)
        };
        tokio::spawn(axum::serve(listener, Router::new().fallback(record)).into_future());
        hook
    }

    pub(crate) fn answer(&self, status: u16) {
        self.state.lock().unwrap().0 = StatusCode::from_u16(status).unwrap();
    }

    pub(crate) fn requests(&self) -> Vec<Request> {
        self.state.lock().unwrap().1.clone()
    }
}

//! Reads, edits and saves the plant file.

use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use kalor_plant::{Mistake, Plant};
use kalor_store::Revision;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokio::task::block_in_place;
use utoipa::{IntoParams, ToSchema};

use crate::api::extract::{self, Body, Caller, Query, Shared};
use crate::api::page::Paging;
use crate::api::problem::{Problem, Reply};
use crate::setup::changes::{self, PlantChanges};
use crate::setup::edit::{self, Edit};
use crate::setup::revisions::{self, PlantSource};
use crate::setup::{self, PlantMistake, private};

/// How long a reply waits for its revision to be in force. Moving a renamed unit's history can take longer.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

/// A text, and what the reader makes of it.
#[derive(Serialize, ToSchema)]
struct PlantText {
    /// TOML, with its comments.
    text: String,
    /// The same as JSON, with dates and infinities as text. `null` if the text is not TOML.
    #[schema(value_type = Option<Object>)]
    document: Option<Value>,
    /// With any, it cannot be saved.
    mistakes: Vec<PlantMistake>,
    warnings: Vec<PlantMistake>,
}

impl PlantText {
    fn new(text: String, loaded: &Result<Plant, Vec<Mistake>>) -> PlantText {
        PlantText {
            document: edit::document(&text),
            mistakes: loaded.as_ref().err().map(|mistakes| setup::listed(mistakes)).unwrap_or_default(),
            warnings: loaded.as_ref().map(|plant| setup::listed(&plant.warnings)).unwrap_or_default(),
            text,
        }
    }

    fn of(text: String) -> PlantText {
        let loaded = block_in_place(|| if text.is_empty() { Ok(Plant::empty()) } else { setup::load(&text) });
        PlantText::new(text, &loaded)
    }
}

#[derive(Serialize, ToSchema)]
pub(crate) struct PlantFile {
    source: PlantSource,
    /// `null` unless the source is the database.
    revision: Option<i64>,
    #[serde(flatten)]
    content: PlantText,
    /// The sections of the server's file that `text` lacks. Add them back to a text that is to replace that file.
    left_out: Vec<&'static str>,
}

impl PlantFile {
    fn stored(revision: i64, text: String) -> PlantFile {
        let (source, revision) = (PlantSource::Database, Some(revision));
        PlantFile { source, revision, content: PlantText::of(text), left_out: Vec::new() }
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct WhichRevision {
    /// By default the newest, or the server's file if it was given one.
    #[param(minimum = 1)]
    revision: Option<i64>,
}

/// The plant file, without `[notify]`, `[watch]` and `[retention]`.
#[utoipa::path(get, path = "/plant-file", tag = "set-up", params(WhichRevision), responses((status = OK, body = PlantFile)))]
pub(crate) async fn get_plant_file(State(app): Shared, Query(which): Query<WhichRevision>) -> Reply<PlantFile> {
    let (source, _) = app.source();
    let revision = match which.revision {
        None if source != PlantSource::File => app.store.newest_revision().await?,
        asked => asked,
    };
    let Some(revision) = revision else {
        let (text, left_out) = block_in_place(|| private::strip(app.plant().text()));
        return Ok(Json(PlantFile { source, revision: None, content: PlantText::of(text), left_out }));
    };
    let text = app.store.revision_text(revision).await?;
    let text = text.ok_or_else(|| Problem::not_found(format!("the plant file has no revision {revision}")))?;
    Ok(Json(PlantFile::stored(revision, text)))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct PlantSave {
    text: String,
    /// The newest revision, which the text replaces. The first has none.
    base_revision: Option<i64>,
    /// What was changed, and why.
    #[schema(max_length = 10000)]
    note: Option<String>,
}

/// Saves a revision of the plant file. Every daemon takes it up, and the history is computed.
///
/// The answer is 409 if another was saved meanwhile, or if the daemon was given a file. It is 422 with `mistakes` if
/// the text does not load. To go back, save the text of an earlier revision.
#[utoipa::path(put, path = "/plant-file", tag = "set-up", request_body = PlantSave, responses((status = OK, body = PlantFile)))]
pub(crate) async fn save_plant_file(
    State(app): Shared,
    caller: Caller,
    Body(save): Body<PlantSave>,
) -> Reply<PlantFile> {
    if app.source().0 == PlantSource::File {
        let advice = "the daemon was started with --config, so that file rules and nothing is stored. Download the text, \
                      add back any [notify], [watch] and [retention], put it in place of the file, and reload";
        return Err(Problem::new(StatusCode::CONFLICT, advice));
    }
    let (text, note) = (setup::plain(&save.text), extract::note(save.note)?);
    block_in_place(|| setup::load(&text))?;
    let store = app.store.writer();
    let Some(revision) = store.add_revision(save.base_revision, &text, &caller.name, note.as_deref()).await? else {
        let detail = match store.revisions(i64::MAX, 1).await?.pop() {
            Some(Revision { revision, by, .. }) => {
                format!(
                    "nothing was saved, because `{by}` has saved revision {revision}; make your changes to that one"
                )
            }
            None => "nothing was saved, because there is no revision yet; leave out `base_revision`".to_owned(),
        };
        return Err(Problem::new(StatusCode::CONFLICT, detail));
    };
    // It is stored. If it cannot be put in force now, `/status` says so and the daemon goes on trying.
    tokio::time::timeout(LONGEST_WAIT, tokio::spawn(async move { revisions::follow(&app).await })).await.ok();
    Ok(Json(PlantFile::stored(revision, text)))
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Revisions {
    revisions: Vec<Revision>,
    next: Option<String>,
}

/// The saved revisions of the plant file, newest first.
#[utoipa::path(get, path = "/plant-file/revisions", tag = "set-up", params(Paging), responses((status = OK, body = Revisions)))]
pub(crate) async fn list_revisions(State(app): Shared, Query(paging): Query<Paging>) -> Reply<Revisions> {
    let page = paging.page()?;
    let mut revisions = app.store.revisions(page.start.map_or(i64::MAX, |[from]| from), page.wanted()).await?;
    let next = page.cut(&mut revisions, |row| [row.revision]);
    Ok(Json(Revisions { revisions, next }))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct PlantEdits {
    /// It may have mistakes.
    text: String,
    /// Made in their order. With none, the text is only checked.
    #[serde(default)]
    edits: Vec<Edit>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct PlantEdited {
    #[serde(flatten)]
    content: PlantText,
    /// Against the plant file in force. `null` while there are mistakes.
    changes: Option<PlantChanges>,
}

/// Edits a plant file's text and checks it. It keeps the comments, and stores nothing.
#[utoipa::path(post, path = "/plant-file/edit", tag = "set-up", request_body = PlantEdits, responses((status = OK, body = PlantEdited)))]
pub(crate) async fn edit_plant_file(State(app): Shared, Body(body): Body<PlantEdits>) -> Reply<PlantEdited> {
    let mut text = setup::plain(&body.text);
    if !body.edits.is_empty() {
        let file = text
            .parse()
            .map_err(|error| setup::load(&text).err().map_or(Problem::unprocessable(error), Problem::from))?;
        text = block_in_place(|| edit::apply(file, &body.edits)).map_err(Problem::unprocessable)?;
    }
    let loaded = block_in_place(|| setup::load(&text));
    let changes = match &loaded {
        Ok(plant) => Some(changes::between(&app.store, &app.plant(), plant).await?),
        Err(_) => None,
    };
    Ok(Json(PlantEdited { content: PlantText::new(text, &loaded), changes }))
}

//! `kalor import`: sends sheets to a running daemon.

use std::fmt;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail};
use indicatif::{ProgressBar, ProgressStyle};
use kalor_logsheet::Summary;
use reqwest::Method;
use reqwest::blocking::Body;
use serde::Deserialize;
use serde_json::Value;

use crate::client::{Client, Remote, status_of};
use crate::layout::LayoutFlags;
use crate::output::{self, note};
use crate::sheet;

#[derive(clap::Args)]
pub(crate) struct ImportArgs {
    /// The unit that the sheets belong to, if the plant has several
    #[arg(long, value_name = "ID")]
    unit: Option<String>,
    /// Say what would change, and store nothing
    #[arg(long)]
    dry_run: bool,
    /// Print each sheet's whole receipt as a line of JSON
    #[arg(long)]
    json: bool,
    /// The sheets, or - for standard input. Each is stored whole or not at all, and a later one corrects an earlier
    #[arg(required = true, value_name = "SHEET")]
    sheets: Vec<PathBuf>,
    #[command(flatten)]
    remote: Remote,
    #[command(flatten)]
    layout: LayoutFlags,
    /// Print each sheet's whole layout as a table for the plant file, and store nothing
    #[arg(long, conflicts_with = "json", help_heading = "Layout")]
    show_layout: bool,
}

/// No sheet was refused, but much of these gave no good reading. It has an exit status of its own.
#[derive(Debug)]
pub(crate) struct MuchLeftOut(Vec<String>);

impl fmt::Display for MuchLeftOut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "much was left out of {}", self.0.join(", "))
    }
}

impl std::error::Error for MuchLeftOut {}

#[derive(Deserialize)]
struct ImportReceipt {
    import: Option<i64>,
    accepted: u64,
    unchanged: u64,
    corrected: u64,
    first: Option<String>,
    last: Option<String>,
    #[serde(default)]
    time_warnings: Vec<String>,
    #[serde(flatten)]
    summary: Summary,
}

pub(crate) fn run(args: ImportArgs) -> anyhow::Result<()> {
    let client = args.remote.client()?;
    let unit = client.unit(args.unit.clone())?;
    let (count, mut refused, mut in_part) = (args.sheets.len(), Vec::new(), Vec::new());
    for (index, path) in args.sheets.iter().enumerate() {
        let (name, bar) = (path.display().to_string(), progress(format!("[{}/{count}] {}", index + 1, path.display())));
        let sent = open(path, &bar).map(|body| send(&client, &unit, path, &args, body));
        bar.finish_and_clear();
        let error = match sent {
            Ok(Ok(receipt)) => {
                if show(&name, receipt, &args)?.much_left_out.is_some() {
                    in_part.push(name);
                }
                continue;
            }
            Err(error) => error,
            Ok(Err(error)) if matches!(status_of(&error), Some(413 | 422)) => error,
            // The other sheets would fare no better.
            Ok(Err(error)) => return Err(error.context(format!("stopped at {name}, sheet {} of {count}", index + 1))),
        };
        if count == 1 {
            return Err(error.context(name));
        }
        note(format_args!("{name} is refused: {error:#}"));
        refused.push(name);
    }
    if !refused.is_empty() {
        bail!("nothing was stored of {} of the {count} sheets: {}", refused.len(), refused.join(", "));
    }
    if in_part.is_empty() { Ok(()) } else { Err(MuchLeftOut(in_part).into()) }
}

/// It shows only on a terminal.
fn progress(label: String) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {msg} {bar:20} {bytes} sent, {elapsed}");
    let bar = ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.enable_steady_tick(Duration::from_millis(150));
    bar.with_message(label)
}

fn open(path: &Path, bar: &ProgressBar) -> anyhow::Result<Body> {
    if path == Path::new("-") {
        return Ok(Body::new(bar.wrap_read(io::stdin())));
    }
    let file = File::open(path).context("cannot read it")?;
    let about = file.metadata()?;
    if about.is_dir() {
        bail!("it is a folder; name its sheets, as in {}", path.join("*.csv").display());
    }
    bar.set_length(about.len());
    let file = bar.wrap_read(file);
    Ok(if about.is_file() { Body::sized(file, about.len()) } else { Body::new(file) })
}

fn send(client: &Client, unit: &str, path: &Path, args: &ImportArgs, body: Body) -> anyhow::Result<Value> {
    let name = sheet::options(path).file_name.filter(|name| name != "-");
    let request = |dry_run: bool| {
        let mut query = vec![("name", name.as_deref()), ("dry_run", dry_run.then_some("true"))];
        query.push(("layout", args.layout.name.as_deref()));
        query.extend(args.layout.given.iter().map(|setting| (setting.key.as_str(), Some(setting.value.as_str()))));
        client.request(Method::POST, &["units", unit, "readings"], &query)
    };
    client.json(request(args.dry_run || args.show_layout).body(body)).map_err(|error| {
        if status_of(&error).is_some() {
            return error;
        }
        // A daemon that refuses early hangs up while a large sheet is still going out, and its answer is lost.
        match client.json(request(true)) {
            Err(refusal) if status_of(&refusal) == Some(422) => {
                error.context("no answer came; if the sheet is not over --max-upload-size, send it again")
            }
            asked => asked.err().unwrap_or(error),
        }
    })
}

fn show(name: &str, mut reply: Value, args: &ImportArgs) -> anyhow::Result<Summary> {
    let receipt = ImportReceipt::deserialize(&reply).context("the daemon's receipt cannot be read")?;
    let ImportReceipt { accepted, unchanged, corrected, summary: Summary { bad, unreadable, .. }, .. } = receipt;
    let mut line = match receipt.import {
        Some(import) => format!("{name}: import {import}"),
        None => format!("{name}: dry run ({})", receipt.summary.layout),
    };
    line += &format!(": {accepted} accepted, {unchanged} unchanged, {corrected} corrected, {bad} bad");
    if unreadable > 0 {
        line += &format!(", {unreadable} row(s) left out");
    }
    if let Some((first, last)) = receipt.first.zip(receipt.last) {
        line += &format!("; {first} to {last}");
    }
    reply["file"] = name.into();
    sheet::warn_of_much_left_out(name, &receipt.summary);
    let result = if args.show_layout {
        note(line);
        args.layout.table(&receipt.summary.layout)
    } else {
        format!("{}\n", if args.json { reply.to_string() } else { line })
    };
    match output::print(&result) {
        // The sheets after this one must still be stored.
        Err(error) if error.is::<output::ReaderLeft>() => {}
        printed => printed?,
    }
    sheet::report(&receipt.summary);
    receipt.time_warnings.iter().for_each(|warning| note(format_args!("warning: {name}: {warning}")));
    Ok(receipt.summary)
}

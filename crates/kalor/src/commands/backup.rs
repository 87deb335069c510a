//! `kalor backup`.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use kalor_store::{Contents, back_up};

use crate::database::DatabaseArgs;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct BackupArgs {
    /// The file to write, or - for standard output
    file: PathBuf,
    /// Replace the file if it exists, once the new backup is whole
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    database: DatabaseArgs,
}

pub(crate) fn run(BackupArgs { file, force, database }: BackupArgs) -> anyhow::Result<()> {
    let to_stdout = file == Path::new("-");
    match file.metadata() {
        _ if to_stdout && io::stdout().is_terminal() => bail!("a backup is not text; name a file, or pipe it"),
        _ if to_stdout => {}
        Ok(found) if !found.is_file() => bail!("{} is not a file; name one, or - for standard output", file.display()),
        Ok(_) if !force => bail!("{} exists; choose another name, or add --force to replace it", file.display()),
        _ => {}
    }
    let database = database.join_existing()?;
    let runtime = tokio::runtime::Runtime::new()?;
    let write = |out: &mut dyn Write| Ok(runtime.block_on(back_up(database.url(), out))?);
    let written = if to_stdout { write(&mut io::stdout().lock()) } else { write_whole(&file, force, write) };
    let contents = written.with_context(|| format!("no backup was written to {}", file.display()))?;
    output::note(format_args!("Backed up {}.", describe(&contents)));
    Ok(())
}

/// The file takes its name only when it is whole and on the disk. Only its owner may read it.
fn write_whole(
    path: &Path,
    force: bool,
    write: impl FnOnce(&mut dyn Write) -> anyhow::Result<Contents>,
) -> anyhow::Result<Contents> {
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut unfinished = tempfile::Builder::new().prefix("kalor-").suffix(".unfinished").tempfile_in(folder)?;
    let contents = write(unfinished.as_file_mut())?;
    unfinished.as_file().sync_all()?;
    if force { unfinished.persist(path) } else { unfinished.persist_noclobber(path) }.map_err(io::Error::from)?;
    // Some network file systems cannot sync a folder, and the backup is no worse for it.
    File::open(folder).and_then(|folder| folder.sync_all()).ok();
    Ok(contents)
}

pub(super) fn describe(contents: &Contents) -> String {
    let shown = ["units", "imports", "events", "alerts", "tokens", "plant_revisions"];
    let tables = contents.tables.iter().filter(|(name, _)| shown.contains(&name.as_str()));
    let counts: Vec<String> = tables.map(|(name, rows)| format!("{name} {rows}")).collect();
    format!("the facts as of {} ({})", contents.made_at.format("%Y-%m-%d %H:%M:%S UTC"), counts.join(", "))
}

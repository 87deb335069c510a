//! `kalor init`.

use std::fs::File;
use std::io::{Cursor, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};
use kalor_logsheet::{Options, Settings, SheetError, Survey};
use kalor_plant::{DateOrder, Site, Zone};
use kalor_server::PlantDraft;

use crate::layout::{self, LayoutFlags};
use crate::output::{note, print};
use crate::sheet;

#[derive(clap::Args)]
#[command(mut_arg("layout", |arg| arg.help("The name under which the draft keeps the flags below [default: sheet]")))]
pub(crate) struct InitArgs {
    /// The log sheet, or - for standard input
    sheet: PathBuf,
    /// Write the draft to this new file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The zone of the sheet's clock, as in Asia/Jakarta or +07:00
    #[arg(long, value_name = "ZONE", value_parser = Zone::parse, allow_hyphen_values = true)]
    timezone: Option<Zone>,
    /// day-first or month-first, for a sheet whose dates could be either
    #[arg(long, value_name = "ORDER", value_parser = date_order)]
    date_order: Option<DateOrder>,
    /// The tag that gives the unit's load [default: the one that looks like it]
    #[arg(long, value_name = "TAG")]
    load: Option<String>,
    /// A list of the tags with their descriptions and uoms, in any format that a sheet may have
    #[arg(long, value_name = "FILE")]
    tags: Option<PathBuf>,
    #[command(flatten)]
    layout: LayoutFlags,
}

fn date_order(name: &str) -> Result<DateOrder, &'static str> {
    DateOrder::ALL.into_iter().find(|order| order.name() == name).ok_or("expected day-first or month-first")
}

pub(crate) fn run(args: InitArgs) -> anyhow::Result<()> {
    let site = Site { name: String::new(), zone: args.timezone.unwrap_or(Zone::UTC), date_order: args.date_order };
    let mut options = Options { settings: args.layout.added_to(Settings::default())?, ..sheet::options(&args.sheet) };
    let name = args.sheet.display().to_string();
    let mut survey = survey(&args, &site, &mut options)?;
    sheet::warn_of_much_left_out(&name, &survey.summary);
    sheet::report(&survey.summary);
    if let Some(list) = &args.tags {
        let (bytes, name) = (Cursor::new(sheet::bytes(list)?), list.display());
        let remarks = kalor_logsheet::apply_tag_list(&mut survey, bytes, &site, &sheet::options(list));
        remarks.with_context(|| name.to_string())?.iter().for_each(|remark| note(format_args!("{name}: {remark}")));
    }
    let proven = survey.summary.layout.date_order.as_deref().and_then(|name| date_order(name).ok());
    let draft = PlantDraft::new(&survey, args.timezone, args.date_order.or(proven), args.load.as_deref())
        .map_err(|cause| anyhow!("--load: {cause}"))?
        .with_layout(args.layout.name_to_keep(), options.settings.given());
    match &args.output {
        Some(path) => write_new(path, &draft.text())?,
        None => print(&draft.text())?,
    }

    let file = args.output.as_deref().unwrap_or(Path::new("plant.toml")).display();
    note(format_args!("Drafted a plant file with {} tags. In {file}:", survey.tags.len()));
    for step in draft.steps() {
        note(format_args!("  - {step}"));
    }
    let layout = match options.settings.given() {
        [] => String::new(),
        _ => format!(" --layout {}", layout::shell_word(args.layout.name_to_keep())),
    };
    note(format_args!("Then:\n  kalor check --config {file}\n  kalor calc --config {file}{layout} {name}"));
    Ok(())
}

/// `--timezone` and `--date-order` are the site's. They join the layout only where a doubt asks for them.
fn survey(args: &InitArgs, site: &Site, options: &mut Options) -> anyhow::Result<Survey> {
    let (bytes, name) = (sheet::bytes(&args.sheet)?, args.sheet.display());
    let mut zone = args.timezone.map(|zone| zone.name().to_string());
    let mut order = args.date_order.map(|order| order.name().to_owned());
    loop {
        let error = match kalor_logsheet::survey(Cursor::new(&bytes), site, options) {
            Ok(survey) => return Ok(survey),
            Err(error) if error.is_date_order() => {
                bail!("{name}: its dates could be day-first or month-first; say which with --date-order")
            }
            Err(error) => error,
        };
        let is_asked = |key: &str| matches!(&error, SheetError::Unsettled { choices, .. } if choices.iter().any(|choice| choice.key == key));
        let mut own = [("timezone", &mut zone), ("date_order", &mut order)].into_iter();
        match own.find_map(|(key, value)| Some((key, value.take_if(|_| is_asked(key))?))) {
            Some((key, value)) => options.settings.set(key, &value).map_err(anyhow::Error::msg)?,
            None => return Err(layout::refusal(error).context(name.to_string())),
        }
    }
}

fn write_new(path: &Path, text: &str) -> anyhow::Result<()> {
    File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes())).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => anyhow!("{} exists, and is left as it is; give another --output", path.display()),
        _ => anyhow!("cannot write {}: {error}", path.display()),
    })
}

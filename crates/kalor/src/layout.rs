//! A sheet's layout on the command line: its flags, the flags that settle a doubt, and how it was understood.

use anyhow::anyhow;
use clap::{Arg, ArgAction, ArgMatches, Command};
use kalor_logsheet::{FirstRow, Layout, SETTING_KEYS, Setting, Settings, SheetError};
use kalor_server::layout_table;

use crate::report::{aligned, figure};

const HEADING: &str = "Layout";
const TIMES_SHOWN: usize = 3;
const TAGS_SHOWN: usize = 8;

/// `--layout`, and a flag for each setting. A flag that the command has already keeps its own meaning.
#[derive(Default)]
pub(crate) struct LayoutFlags {
    /// Of a `[layouts.NAME]`.
    pub name: Option<String>,
    pub given: Vec<Setting>,
}

fn flag(key: &str) -> String {
    key.replace('_', "-")
}

fn id(key: &str) -> String {
    format!("layout.{key}")
}

impl clap::Args for LayoutFlags {
    fn augment_args(command: Command) -> Command {
        let help = "The name of a [layouts.NAME] in the plant file. The flags below add to it";
        let named = command.arg(Arg::new("layout").long("layout").value_name("NAME").help(help).help_heading(HEADING));
        SETTING_KEYS.into_iter().fold(named, |command, key| {
            let (id, flag): (&str, &str) = (id(key.name).leak(), flag(key.name).leak());
            if command.get_arguments().any(|other| other.get_long() == Some(flag)) {
                return command;
            }
            let parse =
                move |text: &str| Settings::default().set(key.name, text).map(|()| Setting::new(key.name, text));
            let action = if key.repeats { ArgAction::Append } else { ArgAction::Set };
            let arg = Arg::new(id).long(flag).value_name(key.form).help(key.help).help_heading(HEADING);
            command.arg(arg.action(action).allow_hyphen_values(true).value_parser(parse))
        })
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for LayoutFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = SETTING_KEYS.iter().filter_map(|key| matches.try_get_many::<Setting>(&id(key.name)).ok()?);
        Ok(LayoutFlags { name: matches.get_one("layout").cloned(), given: given.flatten().cloned().collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl LayoutFlags {
    pub(crate) fn added_to(&self, mut settings: Settings) -> anyhow::Result<Settings> {
        for Setting { key, value } in &self.given {
            settings.set(key, value).map_err(|cause| anyhow!("--{}: {cause}", flag(key)))?;
        }
        Ok(settings)
    }

    /// The name under which a layout is printed.
    pub(crate) fn name_to_keep(&self) -> &str {
        self.name.as_deref().unwrap_or("sheet")
    }

    /// The whole layout, to paste into the plant file.
    pub(crate) fn table(&self, layout: &Layout) -> String {
        layout_table(self.name_to_keep(), &layout.settings)
    }
}

/// A word that a shell takes as it is.
pub(crate) fn shell_word(text: &str) -> String {
    shlex::try_quote(&text.replace('\0', " ")).map(String::from).unwrap_or_default()
}

/// A refusal's text, with its choices as flags in place of the settings that it ends with.
pub(crate) fn with_flags(refusal: &str, choices: &[Setting]) -> String {
    if choices.is_empty() {
        return refusal.to_owned();
    }
    let ending = SheetError::Unsettled { doubt: String::new(), choices: choices.to_vec() }.to_string();
    let flags: String =
        choices.iter().map(|one| format!("\n  --{} {}", flag(&one.key), shell_word(&one.value))).collect();
    format!("{}. One of these flags settles it:{flags}", refusal.strip_suffix(&ending).unwrap_or(refusal))
}

pub(crate) fn refusal(error: SheetError) -> anyhow::Error {
    match &error {
        SheetError::Unsettled { choices, .. } => anyhow!(with_flags(&error.to_string(), choices)),
        _ => error.into(),
    }
}

/// The first rows as they were understood. Each tag has a line, so that many tags do not make it wide.
pub(crate) fn first_rows(rows: &[FirstRow]) -> Option<String> {
    let rows = &rows[..rows.len().min(TIMES_SHOWN)];
    let mut tags: Vec<(&str, &str)> = Vec::new();
    for reading in rows.iter().flat_map(|row| &row.readings) {
        if !tags.iter().any(|(tag, _)| *tag == reading.tag) {
            tags.push((&reading.tag, &reading.uom));
        }
    }
    let mut lines = vec![[String::new()].into_iter().chain(rows.iter().map(|row| row.time.clone())).collect()];
    for (tag, uom) in tags.iter().take(TAGS_SHOWN) {
        let cell = |row: &FirstRow| {
            let reading = row.readings.iter().find(|reading| reading.tag == *tag);
            reading.map(|reading| reading.value.map_or("bad".to_owned(), figure)).unwrap_or_default()
        };
        lines.push([format!("{tag} [{uom}]")].into_iter().chain(rows.iter().map(cell)).collect());
    }
    if tags.len() > TAGS_SHOWN {
        lines.push(vec![format!("and {} more", tags.len() - TAGS_SHOWN)]);
    }
    (!tags.is_empty()).then(|| aligned(&lines, |column| column > 0).trim_end().to_owned())
}

#[cfg(test)]
mod tests {
    use kalor_logsheet::FirstReading;

    use super::*;

    #[test]
    fn a_choice_is_a_flag_that_a_shell_takes() {
        let choices = vec![Setting::new("column", "Op's $code=quality"), Setting::new("time_format", "%d.%m %H")];
        let text = refusal(SheetError::Unsettled { doubt: "row 2 is unclear".to_owned(), choices }).to_string();
        let (doubt, flags) = text.split_once('\n').unwrap();
        assert_eq!(doubt, "row 2 is unclear. One of these flags settles it:");
        assert_eq!(shlex::split(flags).unwrap(), ["--column", "Op's $code=quality", "--time-format", "%d.%m %H"]);
    }

    #[test]
    fn the_first_rows_of_many_tags_stay_narrow_and_short() {
        let reading =
            |at: u8| FirstReading { tag: format!("T{at}"), value: (at > 0).then_some(1.5), uom: "°C".to_owned() };
        let row = FirstRow { time: "2025-01-31T14:30:00+07:00".to_owned(), readings: (0..100).map(reading).collect() };
        let text = first_rows(&vec![row; 5]).unwrap();
        assert!(text.lines().count() == 10 && text.lines().all(|line| line.chars().count() <= 100), "{text}");
        assert!(text.contains("bad") && text.contains("1.5000") && text.ends_with("and 92 more"), "{text}");
    }
}

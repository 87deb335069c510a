//! The sections of a plant file that only the server's administrator may read or write.
//!
//! `[notify]` has secrets and other hosts, `[watch]` has the server's paths, and `[retention]` deletes facts, which
//! going back to an earlier revision would not bring back.

use kalor_plant::Mistake;
use toml::de::DeTable;

pub(crate) const SECTIONS: [&str; 3] = ["notify", "watch", "retention"];

pub(crate) fn refusal(section: &str) -> String {
    format!("[{section}] cannot be set from here; it belongs in a file on the server, for `kalor serve --config`")
}

/// A mistake for each private section of a text. Text that is not TOML has none, as nothing will load it.
pub(crate) fn refusals(text: &str) -> Vec<Mistake> {
    let Ok(root) = DeTable::parse(text) else { return Vec::new() };
    let private = root.get_ref().keys().filter(|key| SECTIONS.contains(&key.get_ref().as_ref()));
    let mistake = |key: &toml::Spanned<toml::de::DeString>| Mistake {
        line: text.bytes().take(key.span().start).filter(|&byte| byte == b'\n').count() + 1,
        key: key.get_ref().to_string(),
        message: refusal(key.get_ref()),
    };
    let mut mistakes: Vec<_> = private.map(mistake).collect();
    mistakes.sort_by_key(|mistake| mistake.line);
    mistakes
}

/// A sound plant file less its private sections, and the names of those that it had.
///
/// A comment may hold an old password. So the comments on both sides of a private line go too, and so does a private
/// section that is commented out.
pub(crate) fn strip(text: &str) -> (String, Vec<&'static str>) {
    let (mut kept, mut found) = (String::new(), Vec::new());
    let (mut comments, mut statement) = (Vec::new(), String::new());
    let (mut table, mut after_private) = (None, false);
    for line in text.split_inclusive('\n') {
        if statement.is_empty() && (line.trim().is_empty() || line.trim_start().starts_with('#')) {
            comments.push(line);
            continue;
        }
        // A header, or a key with all the lines of its value, is TOML on its own.
        statement += line;
        let Some(key) = first_key(&statement) else { continue };
        if statement.trim_start().starts_with('[') {
            table = Some(key.clone());
        }
        let section = SECTIONS.into_iter().find(|section| section == table.as_ref().unwrap_or(&key));
        match section {
            Some(section) if !found.contains(&section) => found.push(section),
            Some(_) => {}
            None if after_private => kept.extend([if kept.is_empty() { "" } else { "\n" }, &statement]),
            None => kept.extend(public_comments(&comments).chain([statement.as_str()])),
        }
        after_private = section.is_some();
        comments.clear();
        statement.clear();
    }
    if !after_private {
        kept.extend(public_comments(&comments));
    }
    (kept, found)
}

fn first_key(statement: &str) -> Option<String> {
    Some(DeTable::parse(statement).ok()?.get_ref().keys().next()?.get_ref().to_string())
}

/// Those before any that starts a private section, as `# [notify.mail]` and `# watch = …` do.
fn public_comments<'a>(lines: &[&'a str]) -> impl Iterator<Item = &'a str> {
    let starts_private = |line: &str| {
        let bare: String = line.chars().filter(|&c| !c.is_whitespace() && !"#[\"'".contains(c)).collect();
        SECTIONS.iter().filter_map(|section| bare.strip_prefix(section)).any(|rest| rest.starts_with([']', '.', '=']))
    };
    lines.iter().copied().take_while(move |line| !starts_private(line))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SITE: &str =
        "[site] # ours\n# the clock\ntimezone = \"UTC\"\nretired = [\n  # [watch] is a tag\n  \"a\",\n]\n";

    #[test]
    fn no_spelling_of_a_private_section_is_served_or_taken() {
        let before = [
            "# SECRET\nnotify.mail.password = \"SECRET\" # SECRET\n# SECRET\n",
            "notify = { mail = { password = \"SECRET\" } }\n",
            "\"\\u0077atch\" = [\n  { folder = \"/SECRET\" },\n]\n",
            "'notify' . a = \"\"\"\n[site]\nSECRET = 1\n\"\"\"\n",
        ];
        let after = [
            "\n# SECRET\n[notify.mail] # SECRET\npassword = \"SECRET\"\n\n# password = \"SECRET\"\n",
            "  [[ \"watch\" ]]\nfolder = '/SECRET'",
            "[retention]\nreadings = \"SECRET\"\n",
        ];
        let texts =
            before.map(|part| format!("{part}{SITE}")).into_iter().chain(after.map(|part| format!("{SITE}{part}")));
        for text in texts {
            let (kept, found) = strip(&text);
            assert_eq!((kept.as_str(), found.len(), refusals(&text).len()), (SITE, 1, 1), "{text}");
        }
    }

    #[test]
    fn a_private_section_that_is_commented_out_is_not_served() {
        let text = format!("{SITE}# kept\n## [notify.chat]\n# url = \"SECRET\"\n[units.a]\n# watch.a = \"SECRET\"\n");
        assert_eq!(strip(&text), (format!("{SITE}# kept\n[units.a]\n"), vec![]));
    }
}

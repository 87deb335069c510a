//! The layouts that a plant file keeps by name.

use kalor_logsheet::{SETTING_KEYS, Setting, Settings};
use kalor_plant::{LayoutKey, Plant, PlantError, unknown};

/// Every `[layouts.NAME]` of a plant file.
#[derive(Debug)]
pub struct Layouts(Vec<(String, Settings)>);

impl Layouts {
    pub fn of(plant: &Plant) -> Result<Layouts, PlantError> {
        let keys =
            SETTING_KEYS.map(|key| LayoutKey { name: key.name, repeats: key.repeats, pairs: key.form.contains('=') });
        plant.layouts(&keys, Settings::set).map(Layouts)
    }

    pub(crate) fn names(self) -> Vec<String> {
        self.0.into_iter().map(|(name, _)| name).collect()
    }

    pub fn named(&self, name: &str) -> Result<Settings, String> {
        match self.0.iter().find(|(own, _)| own == name) {
            Some((_, settings)) => Ok(settings.clone()),
            None if self.0.is_empty() => Err(format!("unknown layout `{name}`; the plant file has no [layouts.NAME]")),
            None => Err(unknown("layout", name, self.0.iter().map(|(own, _)| own.as_str()))),
        }
    }
}

/// Settings as a table of the plant file.
pub fn layout_table(name: &str, settings: &[Setting]) -> String {
    let is_bare = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    let mut table = format!("[layouts.{}]\n", if is_bare { name.to_owned() } else { toml_string(name) });
    for key in SETTING_KEYS {
        let values: Vec<_> =
            settings.iter().filter(|one| one.key == key.name).map(|one| toml_string(&one.value)).collect();
        let value = match values.last() {
            None => continue,
            Some(last) if !key.repeats => last.clone(),
            _ if values.iter().map(|value| value.len() + 2).sum::<usize>() < 100 => format!("[{}]", values.join(", ")),
            _ => format!("[\n  {},\n]", values.join(",\n  ")),
        };
        table += &format!("{} = {value}\n", key.name);
    }
    table
}

/// Text in double quotes and on one line, which suits a key as well as a value.
pub(crate) fn toml_string(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn layouts(section: &str) -> Result<Layouts, PlantError> {
        let plant = "[site]\nname = \"A\"\ntimezone = \"UTC\"\n[units.rig.tags]\nT = \"°C\"\n";
        Layouts::of(&Plant::parse(&format!("{plant}{section}")).unwrap())
    }

    #[test]
    fn every_form_of_a_value_is_read_and_is_written_back() {
        let section = r#"[layouts."DCS 1"]
            separator = "\t"
            row = "1-2=ignore"
            column = { QC = "quality", 'A "B"' = "ignore" }
            start = 2025-01-31
            good = [192, "OK"]"#;
        let given = layouts(section).unwrap().named("DCS 1").unwrap().given().to_vec();
        let values: Vec<_> = given.iter().map(|setting| setting.value.as_str()).collect();
        assert_eq!(values, ["\t", "1-2=ignore", "QC=quality", "A \"B\"=ignore", "2025-01-31", "192", "OK"]);
        assert_eq!(layouts(&layout_table("DCS 1", &given)).unwrap().named("DCS 1").unwrap().given(), given);
    }

    #[test]
    fn every_mistake_is_named_with_its_line() {
        let section =
            "[layouts.a]\ncolum = 1\nshape = [\"long\"]\nrow = [\n\"1=names\",\n\"0=names\",\n]\nuom.T = \"hot\"";
        let error = layouts(section).unwrap_err();
        assert_eq!(error.mistakes.iter().map(|mistake| mistake.line).collect::<Vec<_>>(), [7, 8, 11, 13], "{error}");
        assert!(error.to_string().contains("did you mean `column`"), "{error}");
    }
}

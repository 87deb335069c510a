//! A stated way of writing times.

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct TimeFormat(String);

impl TimeFormat {
    pub(crate) fn parse(text: &str) -> Result<TimeFormat, String> {
        Ok(TimeFormat(text.to_owned()))
    }
}

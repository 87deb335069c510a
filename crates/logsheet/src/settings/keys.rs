//! The names of a layout's parts. Flags, query parameters and the plant file's `[layouts]` are made from this list.

/// One part of a layout.
#[derive(Debug, Clone, Copy)]
pub struct SettingKey {
    pub name: &'static str,
    /// The form of its value, as a command's help shows it.
    pub form: &'static str,
    pub help: &'static str,
    /// Whether it may be given more than once.
    pub repeats: bool,
}

const fn once(name: &'static str, form: &'static str, help: &'static str) -> SettingKey {
    SettingKey { name, form, help, repeats: false }
}

const fn many(name: &'static str, form: &'static str, help: &'static str) -> SettingKey {
    SettingKey { name, form, help, repeats: true }
}

pub const SETTING_KEYS: [SettingKey; 16] = [
    many("worksheet", "NAME", "Read this worksheet, and no other that is not named"),
    once("encoding", "NAME", "The encoding of text, such as utf-8, windows-1252 or gbk"),
    once("separator", "CHARACTER", "What parts the cells of text: one character, tab or space"),
    once("shape", "SHAPE", "time-down (a column for each tag), time-across (a row for each tag) or long"),
    many("row", "ROWS=ROLE", "What a row or a range of rows holds, as in 3=names, 4=uoms or 1-2=ignore"),
    many(
        "column",
        "COLUMN=ROLE",
        "What a column holds, by its number or header, as in 1=date, QC=quality or 5=tag:LOAD",
    ),
    many("only", "COLUMN=TEXT", "Read only the rows that have this text in this column"),
    once(
        "time_format",
        "FORMAT",
        "How times are written: a pattern such as %d.%m.%y %H:%M, or a count such as unix-ms",
    ),
    once("date_order", "ORDER", "day-first or month-first"),
    once("start", "TIME", "The date of a sheet that has only hours, or the time that elapsed times count from"),
    once("clock", "CLOCK", "24-hour, for times that look like those of a 12-hour clock"),
    once("timezone", "ZONE", "The zone of the sheet's clock, as in Asia/Jakarta or +07:00"),
    once("decimal", "MARK", "The decimal mark: point or comma"),
    many("uom", "TAG=UOM", "The uom of a tag's numbers in this sheet"),
    many("good", "CODE", "A quality code that means good. Every code that is not given then means bad"),
    once("repeats", "CHOICE", "later: of two values for one tag and time the later counts, however many there are"),
];

//! The words that head columns and label rows: English, Indonesian, and a few of other languages.

use crate::number::narrow;
use crate::time::Part;

/// A header's letters in lower case, less what is in brackets and the number of a repeat, as in `Time.1`.
pub(crate) fn key(text: &str) -> String {
    let text: String = text.chars().take(80).map(narrow).collect();
    let stem = text.split(['(', '[']).find(|part| !part.trim().is_empty()).unwrap_or_default();
    let letters: String = stem.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    letters.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned()
}

/// The runs of letters, in lower case.
pub(crate) fn split(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_lowercase)
}

/// The position of a word in a list of them parted by spaces.
pub(crate) fn rank(list: &str, word: &str) -> Option<usize> {
    list.split_ascii_whitespace().position(|known| known == word)
}

fn among(list: &str, text: &str) -> bool {
    rank(list, &key(text)).is_some()
}

/// The part of a time that a header announces.
pub(crate) fn time_part(text: &str) -> Option<Part> {
    const PARTS: [(Part, &str); 9] = [
        (
            Part::Any,
            "timestamp datetime dateandtime datetimestamp timestring ts t stamp epoch unixtime unix epochms timems utc \
             timeutc utctime timestamputc datetimeutc localtime timelocal logtime sampletime eventtime tanggaljam \
             tanggalwaktu tgljam zeitstempel datumzeit horodatage fechahora datahora 日時",
        ),
        (Part::Time, "time waktu zeit temps tijd timeofday время 时间 時間 時刻 시간"),
        (Part::Hour, "hour hr jam pukul uhrzeit heure hora ora hhmm hourending"),
        (Part::Date, "date tanggal tgl haritanggal datum fecha logdate дата 日期 日付 날짜"),
        (Part::Year, "year tahun"),
        (Part::Month, "month bulan"),
        (Part::Day, "day hari"),
        (Part::Minute, "minute menit"),
        (Part::Second, "second sec detik"),
    ];
    let key = key(text);
    let (part, _) = PARTS.iter().find(|(_, list)| rank(list, &key).is_some())?;
    let lower = text.to_lowercase();
    let counted = ["s", "sec", "ms", "min"]
        .iter()
        .any(|uom| lower.contains(&format!("({uom})")) || lower.contains(&format!("[{uom}]")));
    // `Time (min)` counts from some start. It is never the hour of the day.
    Some(if counted && *part == Part::Time { Part::Any } else { *part })
}

/// Whether a longer header, such as `Sample date`, speaks of time.
pub(crate) fn mentions_time(text: &str) -> bool {
    split(text).any(|word| rank("time timestamp date datetime waktu tanggal jam", &word).is_some())
}

/// How sure it is that a header is over tag names: the lower, the surer.
pub(crate) fn tag_rank(text: &str) -> Option<usize> {
    const LIST: &str = "tag tagname namatag varname pointname tagid point pointid field signal signalname variable \
        variablename parameter sensor channel item itemid itemname metric attribute kks name nama key description \
        deskripsi uraian measurement id";
    rank(LIST, &key(text))
}

/// How sure it is that a header is over the measured value: the lower, the surer.
pub(crate) fn value_rank(text: &str) -> Option<usize> {
    const LIST: &str = "value varvalue val valuey tagvalue nilai reading pv wert valor valeur vvalue floatvalue \
        actual aktual avg average mean ratarata";
    rank(LIST, &key(text))
}

/// Whether a header is over a figure that is not the measured value itself.
pub(crate) fn is_statistic(text: &str) -> bool {
    among("min minimum max maximum maks maksimum std stdev stddev count total sum sp setpoint design limit", text)
}

/// Whether a label is that of a row or column which sums up or describes the others.
pub(crate) fn is_summary(text: &str) -> bool {
    const LIST: &str = "average avg ave mean rata rerata total totals subtotal sum jumlah min minimum max maximum maks \
        maksimum median std stdev stddev count tertinggi terendah mittelwert summe moyenne promedio design desain limit batas span range scale alarm normal standard standar ch channel";
    split(text).take(3).any(|word| rank(LIST, &word).is_some())
}

pub(crate) fn is_uom_label(text: &str) -> bool {
    among("unit units uom satuan eu engunit engunits engineeringunit engineeringunits unitofmeasure einheit", text)
}

/// Whether a header is over something that is plainly no tag, and so not worth reporting as unknown.
pub(crate) fn is_furniture(text: &str) -> bool {
    const LIST: &str = "no nr num nomor number index row id sn shift operator remark remarks note notes comment \
        comments keterangan ket catatan paraf msec millitm";
    // `key` drops the digits that tell the tag `T1` or `ID2` from the word.
    let plain = !text.contains(|c: char| c.is_ascii_digit());
    plain && (among(LIST, text) || is_uom_label(text) || time_part(text).is_some())
}

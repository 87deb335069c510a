//! The words that head columns and label rows: English, Indonesian, and a few of other languages.

use crate::number::narrow;
use crate::time::{self, Part};

/// A header's letters in lower case, less what is in brackets and the number of a repeat, as in `Time.1`.
pub(crate) fn key(text: &str) -> String {
    let text: String = text.chars().take(80).map(narrow).collect();
    let stem = text.split(['(', '[']).find(|part| !part.trim().is_empty()).unwrap_or_default();
    let letters: String = stem.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    letters.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned()
}

/// The words of a text, in lower case. `SourceTimestamp` is two.
pub(crate) fn split(text: &str) -> impl Iterator<Item = String> {
    let mut spaced = String::with_capacity(text.len());
    for c in text.chars().take(400) {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    let words = spaced.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect::<Vec<_>>().into_iter()
}

/// Whether any word of a text is in a list.
pub(crate) fn says(list: &str, text: &str) -> bool {
    split(text).any(|word| rank(list, &word).is_some())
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
    let foreign = || {
        let key = key(text);
        // `Min` is a minimum, `Hours` a counter, and `Jahr 2` no year.
        let is_other = is_statistic(text)
            || rank("hours days years months", &key).is_some()
            || text.contains(|c: char| c.is_ascii_digit());
        time::part_named(&key).filter(|_| !is_other)
    };
    let with_zone = || {
        let rest = text.contains([',', '+', '/', 'U', 'G', 'Z']).then(|| time::without_zone(text))?;
        own_time_part(&rest)
    };
    own_time_part(text).or_else(foreign).or_else(|| with_zone().filter(|_| text.len() < 80))
}

/// Whether a header is one of the few words that can only head a time.
pub(crate) fn is_own_time_word(text: &str) -> bool {
    own_time_part(text).is_some()
}

fn own_time_part(text: &str) -> Option<Part> {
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

/// The part of a time that a longer header speaks of, such as `Sample date` or `OP_HOUR`.
pub(crate) fn time_mentioned(text: &str) -> Option<Part> {
    if says("hour jam", text) && !says("date tanggal", text) {
        Some(Part::Hour)
    } else {
        says("time timestamp stamp date datetime waktu tanggal jam utc epoch", text).then_some(Part::Any)
    }
}

/// Whether a header is over the start or the end of a period.
pub(crate) fn bounds_period(text: &str) -> bool {
    says(
        "start begin from end stop to until till mulai selesai dari sampai von bis beginn ende debut début fin inicio",
        text,
    ) || ["开始", "结束", "開始", "終了"].iter().any(|word| text.contains(word))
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
        actual aktual avg average mean ratarata messwert valore waarde значение 数值 值 値 값";
    rank(LIST, &key(text))
}

/// Whether a header is over the values of one type, as in a historian's `intvalue` and `floatvalue`.
pub(crate) fn is_typed_value(text: &str) -> bool {
    const TYPES: &str = "float double dbl real num numeric number analog int integer long discrete";
    let key = key(text);
    let rest = ["value", "val"].iter().find_map(|word| key.strip_suffix(word).or_else(|| key.strip_prefix(word)));
    rest.is_some_and(|rest| rank(TYPES, rest).is_some())
}

/// Whether a header is over the highest value of a period, if it is over the lowest or the highest.
pub(crate) fn is_maximum(text: &str) -> Option<bool> {
    let maximum = among("max maximum maks maksimum máx máximo макс 最大 最大值 最大値", text);
    (maximum || among("min minimum mín mínimo мин 最小 最小值 最小値", text)).then_some(maximum)
}

/// Whether a header is over a figure that is not the measured value itself.
pub(crate) fn is_statistic(text: &str) -> bool {
    is_maximum(text).is_some() || among("std stdev stddev count total sum sp setpoint design limit", text)
}

/// Whether a label is that of a row or column which sums up or describes the others.
pub(crate) fn is_summary(text: &str) -> bool {
    const LIST: &str = "average avg ave mean rata rerata total totals subtotal sum jumlah min minimum max maximum maks \
        maksimum median std stdev stddev count tertinggi terendah mittelwert summe moyenne promedio design desain limit batas span range scale alarm normal standard standar ch channel";
    split(text).take(3).any(|word| rank(LIST, &word).is_some())
}

/// Whether a worksheet's name says that it sums up another.
pub(crate) fn names_summary(text: &str) -> bool {
    is_summary(text) || says("summary averages daily monthly weekly rekap harian bulanan", text)
}

/// Whether a header is over the ids of generating units.
pub(crate) fn is_unit_label(text: &str) -> bool {
    among("unit unitid unitno unitname plant plantid block blok boiler site station 机组", text)
}

/// Whether a word is a state of the plant, and so says nothing of a reading's quality.
pub(crate) fn is_plant_state(text: &str) -> bool {
    const LIST: &str = "on off run running stop stopped open close closed auto manual man standby start started \
        startup shutdown online offline trip tripped outage operasi jalan mati buka tutup";
    among(LIST, text)
}

/// Whether a word beside a tag says what it measures, or how it is sampled.
pub(crate) fn is_other_than_uom(text: &str) -> bool {
    const STEMS: &str = "temp pres flow level power load suhu tekanan aliran druck durchfluss débit caudal vazão темп давл \
        расход 温度 压力 圧力 流量";
    let text = text.to_lowercase();
    value_rank(&text).is_some() || is_statistic(&text) || STEMS.split(' ').any(|stem| text.contains(stem))
}

pub(crate) fn is_uom_label(text: &str) -> bool {
    among(
        "unit units uom satuan eu engunit engunits engineeringunit engineeringunits unitofmeasure einheit unité unidad unidade unità eenheid единица 单位 単位 단위",
        text,
    )
}

/// Whether a header is over what people write for each other: who was on shift, and their remarks.
pub(crate) fn is_remarks(text: &str) -> bool {
    const LIST: &str = "shift operator crew remark remarks note notes comment comments keterangan ket catatan paraf \
        regu petugas schicht bediener bemerkung bemerkungen kommentar remarque remarques commentaire observaciones \
        observações comentario comentarios turno operador uwagi примечание смена 备注 備考 班次 비고";
    among(LIST, text)
}

/// Whether a header is over something that is plainly no tag, and so not worth reporting as unknown.
pub(crate) fn is_furniture(text: &str) -> bool {
    const LIST: &str = "no nr num nomor number index row id sn msec millitm 序号";
    // `key` drops the digits that tell the tag `T1` or `ID2` from the word.
    let plain = !text.contains(|c: char| c.is_ascii_digit());
    plain && (among(LIST, text) || is_remarks(text) || is_uom_label(text) || time_part(text).is_some())
}

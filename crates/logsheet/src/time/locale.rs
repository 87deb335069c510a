//! The words of dates in the world's languages: from the GNU C Library's locales, and from the `timeago` crate.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use timeago::{Language, TimeUnit, languages};

use super::Part;

struct Locale {
    months: [&'static [&'static str]; 4],
    weekdays: [&'static [&'static str]; 2],
    halves: &'static [&'static str],
}

macro_rules! locales {
    ($($name:ident)*) => {
        &[$({
            use pure_rust_locales::$name::LC_TIME::*;
            Locale { months: [MON, ABMON, or_none(ALT_MON), or_none(AB_ALT_MON)], weekdays: [DAY, ABDAY], halves: AM_PM }
        }),*]
    };
}

const fn or_none(names: Option<&'static [&'static str]>) -> &'static [&'static str] {
    if let Some(names) = names { names } else { &[] }
}

/// The crate cannot list its locales. Those whose months are not the Gregorian ones are left out.
static LOCALES: &[Locale] = locales!(
    af_ZA ar_DZ ar_EG ar_MA ar_SY az_AZ be_BY bg_BG bn_BD bs_BA ca_ES cs_CZ cy_GB da_DK de_AT de_DE el_GR en_US es_ES
    es_MX es_PE et_EE eu_ES fa_IR fi_FI fil_PH fr_CA fr_FR ga_IE gl_ES gu_IN he_IL hi_IN hr_HR hu_HU hy_AM id_ID is_IS
    it_IT ja_JP ka_GE kk_KZ km_KH kn_IN ko_KR ky_KG lo_LA lt_LT lv_LV mk_MK ml_IN mn_MN mr_IN ms_MY mt_MT my_MM nb_NO
    ne_NP nl_NL nn_NO pa_IN pl_PL pt_BR pt_PT ro_RO ru_RU si_LK sk_SK sl_SI sq_AL sr_ME sr_RS sv_SE sw_KE ta_IN te_IN
    tg_TJ th_TH tk_TM tr_TR uk_UA ur_PK uz_UZ vi_VN zh_CN zh_HK zh_TW
);

/// Spellings that these locales lack: old Indonesian ones, and a German one of Windows.
const OTHER_MONTHS: [(&str, u32); 4] =
    [("pebruari peb", 2), ("mrz", 3), ("agu agt ags agst agus", 8), ("nopember nop", 11)];
const OTHER_WEEKDAYS: &str = "tues thur thurs ahad";
/// The C library has no AM and PM for languages that prefer 24 hours, but Windows and Java write these.
const OTHER_HALVES: [&str; 2] = ["dop vorm fm ap sa pg pagi ص 早上 凌晨", "odp nachm em ip ch ptg sore م 晚上"];

/// A word's letters in lower case, without dots and spaces.
pub(super) fn key(word: &str) -> String {
    word.chars()
        .filter(|c| c.is_ascii_alphabetic() || !c.is_ascii() && !c.is_whitespace())
        .flat_map(char::to_lowercase)
        .collect()
}

/// Each word's meaning. It is `None` where languages disagree.
type Meanings<T> = HashMap<String, Option<T>>;

fn meanings<T: Copy + PartialEq>(words: impl Iterator<Item = (String, T)>) -> Meanings<T> {
    let mut all = Meanings::new();
    for (word, meaning) in words.filter(|(word, _)| word.len() > 1) {
        let known = all.entry(word).or_insert(Some(meaning));
        *known = known.filter(|known| *known == meaning);
    }
    all
}

static MONTHS: LazyLock<Meanings<u32>> = LazyLock::new(|| {
    let names = |locale: &'static Locale| {
        let all = locale.months.iter().flat_map(|names| names.iter().zip(1..));
        all.filter(|(name, _)| !name.contains(char::is_numeric)).map(|(name, month)| (key(name), month))
    };
    // Programs cut a name at different lengths, as in `фев` and `февр`.
    let cuts = LOCALES
        .iter()
        .flat_map(names)
        .flat_map(|(name, month)| [3, 4].map(|length| (name.chars().take(length).collect::<String>(), month)));
    let mut all = meanings(cuts);
    all.retain(|_, month| month.is_some());
    all.extend(meanings(LOCALES.iter().flat_map(names)));
    let english = pure_rust_locales::en_US::LC_TIME::ABMON.iter().copied().zip(1..);
    for (names, month) in english.chain(OTHER_MONTHS) {
        all.extend(names.split(' ').map(|name| (key(name), Some(month))));
    }
    all
});

static WEEKDAYS: LazyLock<HashSet<String>> = LazyLock::new(|| {
    let names = LOCALES.iter().flat_map(|locale| locale.weekdays).flatten().copied();
    // Portuguese adds `-feira` to most.
    let names = names.chain(OTHER_WEEKDAYS.split(' ')).map(key).flat_map(|name| [format!("{name}feira"), name]);
    names.filter(|name| name.len() > 1).collect()
});

static HALVES: LazyLock<Meanings<bool>> = LazyLock::new(|| {
    let known = LOCALES.iter().flat_map(|locale| locale.halves.iter().copied().zip([false, true]));
    let others =
        OTHER_HALVES.iter().zip([false, true]).flat_map(|(list, pm)| list.split(' ').map(move |word| (word, pm)));
    let mut all = meanings(known.chain(others).map(|(word, afternoon)| (key(word), afternoon)));
    all.extend([("am".to_owned(), Some(false)), ("pm".to_owned(), Some(true))]);
    all
});

static PARTS: LazyLock<Meanings<Part>> = LazyLock::new(|| {
    use languages::*;
    let all: [&dyn Language; 19] = [
        &basque::Basque,
        &belarusian::Belarusian,
        &chinese::Chinese,
        &danish::Danish,
        &english::English,
        &french::French,
        &german::German,
        &italian::Italian,
        &japanese::Japanese,
        &korean::Korean,
        &polish::Polish,
        &portuguese::Portuguese,
        &romanian::Romanian,
        &russian::Russian,
        &spanish::Spanish,
        &swedish::Swedish,
        &thai::Thai,
        &turkish::Turkish,
        &ukrainian::Ukrainian,
    ];
    let units = [
        (TimeUnit::Years, Part::Year),
        (TimeUnit::Months, Part::Month),
        (TimeUnit::Days, Part::Day),
        (TimeUnit::Hours, Part::Hour),
        (TimeUnit::Minutes, Part::Minute),
        (TimeUnit::Seconds, Part::Second),
    ];
    let words = all.into_iter().flat_map(|language| units.map(|(unit, part)| (key(language.get_word(unit, 1)), part)));
    // Slavic words come as in "an hour ago". A header has their plain form.
    let plain = |word: &str| match word.char_indices().last() {
        Some((at, 'у')) => format!("{}а", &word[..at]),
        Some((at, 'ę')) => format!("{}a", &word[..at]),
        _ => word.to_owned(),
    };
    let marks = [("日 일", Part::Day), ("时 時 시", Part::Hour), ("分钟 分鐘", Part::Minute), ("月 월", Part::Month)];
    let marks = marks.into_iter().flat_map(|(list, part)| list.split(' ').map(move |word| (word.to_owned(), part)));
    meanings(words.map(|(word, part)| (plain(&word), part)).chain(marks))
});

/// The month that a key names. The inner `None` is a name such as `listopad`, on which languages disagree.
pub(super) fn month(key: &str) -> Option<Option<u32>> {
    MONTHS.get(key).copied()
}

pub(super) fn is_weekday(key: &str) -> bool {
    WEEKDAYS.contains(key)
}

/// Whether a key means PM, if it means AM or PM.
pub(super) fn half(key: &str) -> Option<bool> {
    HALVES.get(key).copied().flatten()
}

/// The part of a time that a word in lower case names, as `stunde` does.
pub(crate) fn part_named(word: &str) -> Option<Part> {
    // German `Tag` heads tag names far more often than days, and Danish `time` is also English.
    let misleads = word.is_ascii() && word.len() <= 2 || ["tag", "time"].contains(&word);
    PARTS.get(word).copied().flatten().filter(|_| !misleads)
}

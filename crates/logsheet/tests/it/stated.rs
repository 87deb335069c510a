//! A layout that the user states, and the one that detection proposes.

use kalor_logsheet::Settings;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

fn settings_of(summary: &kalor_logsheet::Summary) -> Vec<String> {
    summary.layout.settings.iter().map(|setting| format!("{}={}", setting.key, setting.value)).collect()
}

#[test]
fn the_layout_and_the_first_rows_are_described() {
    let file =
        "Unit 3\nDate;Jam;LOAD;STEAM TEMP;Status\n;;kW;°C;\n2025-02-01;20;100500;535;OK\n2025-02-01;21;150000;Bad;OK\n";
    let (_, summary) = read_stating(&[""; 0], file).unwrap();
    let wanted = [
        "separator=;",
        "shape=time-down",
        "row=2=names",
        "row=3=uoms",
        "column=Date=date",
        "column=Jam=hour",
        "column=LOAD=tag:LOAD",
        "column=STEAM TEMP=tag:STEAM TEMP",
        "column=Status=quality",
    ];
    assert_eq!(settings_of(&summary)[..wanted.len()], wanted);
    let rows = summary.layout.first_rows.iter();
    let rows: Vec<_> = rows
        .map(|row| (&*row.time, row.readings.iter().map(|it| (&*it.tag, it.value, &*it.uom)).collect::<Vec<_>>()))
        .collect();
    assert_eq!(
        rows,
        [
            ("2025-02-01T20:00:00+01:00", vec![("LOAD", Some(100.5), "MW"), ("STEAM TEMP", Some(535.0), "°C")]),
            ("2025-02-01T21:00:00+01:00", vec![("LOAD", Some(150.0), "MW"), ("STEAM TEMP", None, "°C")]),
        ]
    );
    assert_eq!(read(file).1.layout.settings, []);
}

#[test]
fn a_stated_part_comes_before_detection() {
    let rows = "2025-02-01 20:00,100.5,535\n2025-02-01 21:00,150,540.25\n";
    gives_when_told(USUAL, &["column=2=tag:LOAD", "column=3=tag:STEAM TEMP"], rows);
    gives_when_told(USUAL, &["column=2=tag:LOAD", "column=3=tag:STEAM TEMP"], format!("Time,STEAM TEMP,LOAD\n{rows}"));
    gives_when_told(
        USUAL,
        &["column=p [kW]=tag:LOAD"],
        PLAIN.replace("LOAD", "P [kW]").replace("100.5", "100500").replace("150", "150000"),
    );
    gives_when_told(USUAL, &["uom=LOAD=MW"], PLAIN.replace("LOAD", "LOAD [kW]"));
    gives_when_told(USUAL, &["row=4-=ignore"], format!("{PLAIN}2025-02-01 22:00,1,2\n"));
    gives_when_told("LOAD 2025-02-01T20:00=100.5 21:00=150", &["column=STEAM TEMP=ignore"], PLAIN);
    gives_when_told(
        USUAL,
        &["shape=time-across", "row=1=date", "row=2=hour"],
        "Aa,20250201,\nBb,20,21\nLOAD,100.5,150\nSTEAM TEMP,535,540.25\n",
    );
}

#[test]
fn a_setting_that_fits_nothing_is_told() {
    let error = |setting: &str, file: &[u8]| read_stating(&[setting], file).unwrap_err().to_string();
    assert!(error("uom=LAOD=MW", PLAIN.as_bytes()).contains("did you mean `LOAD`"));
    assert!(error("uom=LOAD=°C", PLAIN.as_bytes()).contains("temperature"));
    assert!(error("only=Unit=3", PLAIN.as_bytes()).contains("`Unit`, which the table lacks"));
    assert!(error("worksheet=Lgo", &workbook(&[("Log", &PLAIN.replace(',', "|"))])).contains("did you mean `Log`"));
    assert!(
        read_stating(&["column=QC=ignore"], PLAIN).unwrap().1.layout.notes[0].contains("`QC`, which the table lacks")
    );
    for (key, value, words) in [
        ("colum", "1=time", "did you mean `column`"),
        ("column", "1", "is not like 4=ignore"),
        ("column", "1=qualty", "did you mean `quality`"),
        ("row", "0=names", "from 1"),
        ("row", "4-2=ignore", "ends before"),
        ("row", "2=quality", "a row cannot be"),
        ("uom", "FLOW=Mlb/h", "more than one meaning"),
        ("separator", "ab", "one ASCII sign"),
        ("encoding", "klingon", "no known encoding"),
    ] {
        let error = Settings::default().set(key, value).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
}

/// A file in which no word is known and no form is usual.
#[derive(Debug, Clone)]
struct Foreign {
    is_long: bool,
    has_header: bool,
    /// The columns of date, hour, first value or name, second value, quality and an id, in the file's order.
    order: Vec<usize>,
    words: Vec<String>,
    separator: char,
    /// A pattern of a date.
    date: &'static str,
    /// Each row's hours since the one before, and its two values in tenths.
    rows: Vec<(u32, u32, u32, bool)>,
}

impl Foreign {
    /// The file, its layout, and the same readings in a plain file.
    fn write(&self) -> (String, Vec<String>, String) {
        let (good, bad) = (format!("{}a", self.words[6]), format!("{}b", self.words[6]));
        let mut lines = vec![vec![format!("{} {}", self.words[7], self.words[0])]];
        lines.extend(self.has_header.then(|| (0..6).map(|at| format!("{}{at}x", self.words[at])).collect()));
        let mut plain = "Time,LOAD,STEAM TEMP [°F]\n".to_owned();
        let mut time = chrono::NaiveDate::from_ymd_opt(2025, 1, 30).unwrap().and_hms_opt(0, 0, 0).unwrap();
        for (id, &(hours, load, temp, is_good)) in self.rows.iter().enumerate() {
            time += chrono::Duration::hours(hours.into());
            let [load, temp] = [load, temp].map(|tenths| format!("{}.{}", tenths / 10, tenths % 10));
            plain += &if is_good { format!("{time}Z,{load},{temp}\n") } else { format!("{time}Z,Bad,Bad\n") };
            let pairs = if self.is_long { vec![("LOAD", &load), ("STEAM TEMP", &temp)] } else { vec![(&*load, &temp)] };
            for (first, second) in pairs {
                let (date, hour) = (time.format(self.date).to_string(), time.format("%-H").to_string());
                let quality = if is_good { &good } else { &bad };
                let cells = [
                    date,
                    hour,
                    first.replace('.', ","),
                    second.replace('.', ","),
                    quality.clone(),
                    (id % 3).to_string(),
                ];
                lines.push(self.order.iter().map(|&at| cells[at].clone()).collect());
            }
        }
        let values = if self.is_long { ["names", "values"] } else { ["tag:LOAD", "tag:STEAM TEMP"] };
        let roles = ["date", "hour", values[0], values[1], "quality", "ignore"];
        let columns = (1..).zip(&self.order).map(|(number, &at)| format!("column={number}={}", roles[at]));
        let others = [
            format!("separator={}", self.separator),
            format!("time_format={}", self.date),
            format!("good={good}"),
            "row=1=ignore".to_owned(),
            "decimal=comma".to_owned(),
            "timezone=UTC".to_owned(),
            "uom=STEAM TEMP=°F".to_owned(),
        ];
        let file = lines.iter().map(|cells: &Vec<String>| cells.join(&self.separator.to_string()) + "\n").collect();
        (file, columns.chain(others).collect(), plain)
    }
}

fn foreign() -> impl Strategy<Value = Foreign> {
    use proptest::collection::vec;
    use proptest::sample::select;
    let order = Just((0..6).collect::<Vec<usize>>()).prop_shuffle();
    // A quality between two tags, and just after the first, belongs to that one alone.
    let order = order.prop_filter("a quality for the whole row", |order| {
        let after_first = order.iter().position(|at| [2, 3].contains(at)).unwrap() + 1;
        order[after_first] != 4
    });
    let dates = select(&["%y/%m/%d", "%d%m%Y", "%Y-%j", "%m.%d.%y", "day %d of %m in %Y"][..]);
    let rows = vec((1..40u32, 0..5000u32, 2000..11_000u32, proptest::bool::weighted(0.8)), 1..8);
    (any::<(bool, bool)>(), order, vec("[a-zα-ωа-я]{4,8}", 8), select(&[';', '!', '\t', '@'][..]), dates, rows)
        .prop_map(|((is_long, has_header), order, words, separator, date, rows)| Foreign {
            is_long,
            has_header,
            order,
            words,
            separator,
            date,
            rows,
        })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(15), failure_persistence: None, max_shrink_iters: 300, ..Config::default() })]

    #[test]
    fn any_file_is_read_rightly_from_its_stated_layout(foreign in foreign()) {
        let (file, settings, plain) = foreign.write();
        let outcome = read_stating(&settings, &file).map(|(readings, _)| readings).map_err(|error| error.to_string());
        prop_assert_eq!(outcome, Ok(read(plain).0), "{}\n{:?}", file, settings);
    }
}

//! A word that the reader cannot know changes what a file means. The file is then never read otherwise in silence.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

/// In each, `<A>` and `<B>` are the unknown words. `@` and `#` are the two usual times, and `~` their date.
///
/// Each file means `USUAL` to someone who knows the words, and something else to someone who passes over them.
const FILES: [&str; 22] = [
    // Beside times: the words for PM, for a zone, and for the hour.
    "Time,LOAD,STEAM TEMP\n~ 08:00 <A>,100.5,535\n~ 09:00 <A>,150,540.25\n",
    "Time,LOAD,STEAM TEMP\n~ <A> 08:00,100.5,535\n~ <A> 09:00,150,540.25\n",
    "Date,Time,LOAD,STEAM TEMP\n~,08:00 <A>,100.5,535\n~,09:00 <A>,150,540.25\n",
    "Date,<B>,LOAD,STEAM TEMP\n~,08:00 <A>,100.5,535\n~,09:00 <A>,150,540.25\n",
    "Time,<B>,LOAD,STEAM TEMP\n~ 08:00,<A>,100.5,535\n~ 09:00,<A>,150,540.25\n",
    "Time,,LOAD,STEAM TEMP\n~ 08:00,<A>,100.5,535\n~ 09:00,<A>,150,540.25\n",
    "Time (<A>),LOAD,STEAM TEMP\n~ 19:00,100.5,535\n~ 20:00,150,540.25\n",
    "Time zone: <A>\nTime,LOAD,STEAM TEMP\n~ 19:00,100.5,535\n~ 20:00,150,540.25\n",
    "Date,<A>,LOAD,STEAM TEMP\n~,20,100.5,535\n~,21,150,540.25\n",
    "Time,<A>,LOAD,STEAM TEMP\n~ 22:10,@,100.5,535\n~ 22:15,#,150,540.25\n",
    // Beside values: the words for a uom and for a bad quality.
    "Time,LOAD,STEAM TEMP\n@,100.5,995 <A>\n#,150,1004.45 <A>\n",
    "Time,LOAD,STEAM TEMP,<B>\n@,100.5,995,<A>\n#,150,1004.45,<A>\n",
    "Time,LOAD,STEAM TEMP,<B>\n@,100.5,535,\n#,150,540.25,\n~ 22:00,1,2,<A>\n",
    "Time,Tag,Value,<B>\n@,LOAD,100.5,<B>\n#,LOAD,150,<B>\n~ 22:00,LOAD,1,<A>\n@,STEAM TEMP,535,<B>\n#,STEAM TEMP,540.25,<B>\n",
    "Time,Tag,Value,<B>\n@,LOAD,100.5,\n#,LOAD,150,\n@,STEAM TEMP,995,<A>\n#,STEAM TEMP,1004.45,<A>\n",
    "Time,Tag,Value (<A>)\n@,STEAM TEMP,995\n#,STEAM TEMP,1004.45\n",
    // Beside tags: the words for a uom and for another unit.
    "Time,LOAD,STEAM TEMP (<A>)\n@,100.5,995\n#,150,1004.45\n",
    "Time,LOAD,STEAM TEMP <A>\n@,100.5,995\n#,150,1004.45\n",
    "Time,LOAD,STEAM TEMP\n<B>,,<A>\n@,100.5,995\n#,150,1004.45\n",
    "Time,LOAD,STEAM TEMP\n@,100.5,995\n#,150,1004.45\n<B>,,<A>\n",
    "Tag,<B>,@,#\nLOAD,,100.5,150\nSTEAM TEMP,<A>,995,1004.45\n",
    "<B>,Time,LOAD,STEAM TEMP\n<B>,@,100.5,535\n<B>,#,150,540.25\n<A>,~ 22:00,1,2\n",
];

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(15), cases: 40, failure_persistence: None, max_shrink_iters: 50, ..Config::default() })]

    #[test]
    fn an_unknown_word_never_gives_other_readings_in_silence(
        a in "q[a-z]{3,8}|[а-я]{5,9}|[一-丿]{3,4}",
        b in "z[a-z]{3,8}|[α-ω]{5,9}",
        separator in "[,;\t]",
    ) {
        for form in FILES {
            let file = form.replace('@', "~ 20:00").replace('#', "~ 21:00").replace('~', "2025-02-01");
            let file = file.replace("<A>", &a).replace("<B>", &b).replace(',', &separator);
            let told = match read_with(None, &file) {
                Ok((readings, _)) if readings == USUAL => continue,
                Ok((_, summary)) => format!("{:?}", (summary.layout.notes, summary.problems, summary.ignored_tags)),
                Err(refusal) => refusal.to_string(),
            };
            let names_cell = told.contains("row ") && told.contains("column ");
            prop_assert!(told.contains(&a) || names_cell, "{}\n{}", file, told);
        }
    }
}

//! Any bytes as line protocol.

#![no_main]

use kalor_fuzz::{PLANT, check, options};
use kalor_logsheet::Precision::{Microseconds, Milliseconds, Nanoseconds, Seconds};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let precision = [Nanoseconds, Microseconds, Milliseconds, Seconds][data.len() % 4];
    check(|sink| kalor_logsheet::read_lines(data, &PLANT.site, &PLANT.units[0], precision, &options(), sink));
});

//! The answers that a thread has lately worked out. One point of a plant asks for the same state many times.

use std::cell::Cell;
use std::thread::LocalKey;

const PLACES: usize = 64;

/// The bits of two arguments, and the answer.
type Entry = ([u64; 2], Option<f64>);

/// Answers of one function of two numbers. A newer answer takes the place of an older one.
pub(super) struct Recent([Cell<Option<Entry>>; PLACES]);

impl Recent {
    pub(super) const fn new() -> Self {
        Self([const { Cell::new(None) }; PLACES])
    }
}

/// What `compute` gives, which must depend on `arguments` alone.
#[inline(always)]
pub(super) fn remembered(
    recent: &'static LocalKey<Recent>,
    arguments: [f64; 2],
    compute: impl FnOnce() -> Option<f64>,
) -> Option<f64> {
    let key = arguments.map(f64::to_bits);
    let mixed = (key[0] ^ key[1].rotate_left(32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let place = (mixed >> (u64::BITS - PLACES.ilog2())) as usize;
    if let Some((known, answer)) = recent.with(|recent| recent.0[place].get())
        && known == key
    {
        return answer;
    }
    let answer = compute();
    recent.with(|recent| recent.0[place].set(Some((key, answer))));
    answer
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_is_given_again_only_for_its_own_arguments() {
        thread_local!(static RECENT: Recent = const { Recent::new() });
        for step in 0..2000 {
            let (arguments, answer) = ([step % 30, step / 30].map(f64::from), Some(f64::from(step)));
            assert_eq!(remembered(&RECENT, arguments, || answer), answer);
            assert_eq!(remembered(&RECENT, arguments, || None), answer);
        }
    }
}

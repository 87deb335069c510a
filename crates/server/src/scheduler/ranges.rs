//! The order in which one unit's dirty time is worked off.

use kalor_store::LIVE_SPAN;

use crate::results::calendar::Span;

/// Dirty spans. Live ones are kept apart from long ones, even where they overlap, so that they can go first.
#[derive(Debug, Default)]
pub(super) struct Ranges {
    /// The next to do is last.
    spans: Vec<Span>,
}

pub(super) fn is_live(span: Span) -> bool {
    span.length() <= LIVE_SPAN
}

impl Ranges {
    pub(super) fn add(&mut self, more: impl IntoIterator<Item = Span>) {
        self.spans.extend(more.into_iter().filter(|span| span.from < span.to));
        self.spans.sort_by_key(|&span| (!is_live(span), span));
        self.spans.dedup_by(|next, kept| {
            let joined = Span { from: kept.from, to: kept.to.max(next.to) };
            let join = next.from <= kept.to && is_live(*kept) == is_live(*next) && is_live(*kept) == is_live(joined);
            if join {
                *kept = joined;
            }
            join
        });
        self.spans.reverse();
    }

    /// The oldest live span, or else the oldest long one.
    pub(super) fn pop(&mut self) -> Option<Span> {
        self.spans.pop()
    }

    pub(super) fn has_live(&self) -> bool {
        self.spans.last().copied().is_some_and(is_live)
    }

    pub(super) fn remaining(&self) -> &[Span] {
        &self.spans
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::calendar::HOUR;

    #[test]
    fn live_spans_go_first_and_like_joins_like() {
        let hours = |(from, to)| Span { from: from * HOUR, to: to * HOUR };
        let mut ranges = Ranges::default();
        ranges.add([(500, 1000), (999, 1002), (0, 600), (998, 999), (1002, 1026), (2000, 3000), (7, 7)].map(hours));
        let order: Vec<Span> = std::iter::from_fn(|| ranges.pop()).collect();
        assert_eq!(order, [(998, 1002), (1002, 1026), (0, 1000), (2000, 3000)].map(hours));
    }
}

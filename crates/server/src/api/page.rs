//! Paging. A cursor is the sort key of the first item of its page, so pages stay whole while data arrives.

use super::problem::Problem;

const DEFAULT_LIMIT: usize = 1000;
const MAX_LIMIT: usize = 10_000;

/// A request for one page of a list that is sorted by a key of `N` numbers.
pub(crate) struct Page<const N: usize> {
    limit: usize,
    pub(crate) start: Option<[i64; N]>,
}

impl<const N: usize> Page<N> {
    fn new(limit: Option<usize>, cursor: Option<&str>) -> Result<Self, Problem> {
        let limit = limit.unwrap_or(DEFAULT_LIMIT);
        if !(1..=MAX_LIMIT).contains(&limit) {
            return Err(Problem::bad_request(format!("`limit` must be from 1 to {MAX_LIMIT}")));
        }
        let read = |cursor: &str| {
            let key: Option<Vec<i64>> = cursor.split('_').map(|part| part.parse().ok()).collect();
            key.and_then(|key| key.try_into().ok())
                .ok_or_else(|| Problem::bad_request("`cursor` is not a `next` that this list gave"))
        };
        Ok(Page { limit, start: cursor.filter(|cursor| !cursor.is_empty()).map(read).transpose()? })
    }

    /// How many items to fetch: one more than the page holds, to know whether another follows.
    pub(crate) fn wanted(&self) -> usize {
        self.limit + 1
    }

    /// Cuts the items down to the page, and gives the cursor of the next.
    pub(crate) fn cut<T>(&self, items: &mut Vec<T>, key: impl Fn(&T) -> [i64; N]) -> Option<String> {
        let next = items.get(self.limit).map(|item| key(item).map(|part| part.to_string()).join("_"));
        items.truncate(self.limit);
        next
    }
}

impl Page<1> {
    /// The page of a list that is all at hand, keyed by position.
    pub(crate) fn of<T>(&self, all: impl IntoIterator<Item = T>) -> (Vec<T>, Option<String>) {
        let skip = self.start.map_or(0, |[start]| usize::try_from(start).unwrap_or(0));
        let mut items: Vec<T> = all.into_iter().skip(skip).take(self.wanted()).collect();
        let next = self.cut(&mut items, |_| [(skip + self.limit) as i64]);
        (items, next)
    }
}

/// The parameters of every list.
#[derive(serde::Deserialize, utoipa::IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Paging {
    /// The most items in a page; 1,000 by default.
    #[param(minimum = 1, maximum = 10000)]
    limit: Option<usize>,
    /// The `next` of the page before.
    cursor: Option<String>,
}

impl Paging {
    pub(crate) fn page<const N: usize>(&self) -> Result<Page<N>, Problem> {
        Page::new(self.limit, self.cursor.as_deref())
    }
}

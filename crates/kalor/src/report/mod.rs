//! Results as text.

mod text;

pub(crate) use text::wrapped;

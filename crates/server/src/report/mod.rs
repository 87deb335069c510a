//! A unit's report for a period, and the sentences that messages share with it.
//!
//! `gather` reads what it rests on, `compose` words that as a `Document`, and the document is then written as a
//! page, a workbook or plain text.

mod actions;
mod compose;
mod document;
mod gather;
mod html;
pub(crate) mod words;

pub(crate) use gather::UnitReport;

pub(crate) const HTML: &str = "text/html; charset=utf-8";
pub(crate) const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

//! Real receivers on loopback.

pub(crate) mod alertmanager;
pub(crate) mod hook;
pub(crate) mod smtp;

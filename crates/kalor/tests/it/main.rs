//! The `kalor` binary, run as a user runs it.
#![cfg(test)]

mod examples;
mod layouts;
mod offline;
mod ordinary;
mod run;

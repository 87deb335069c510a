//! Sheets in, readings out.
#![cfg(test)]

mod beside;
mod damage;
mod files;
mod formats;
mod layouts;
mod limits;
mod lines;
mod numbers;
mod property;
mod support;
mod survey;
mod tags;
mod times;
mod writing;

//! Sheets in, readings out.
#![cfg(test)]

mod accounting;
mod beside;
mod damage;
mod files;
mod formats;
mod layouts;
mod limits;
mod lines;
mod locales;
mod numbers;
mod property;
mod stated;
mod support;
mod survey;
mod tags;
mod time_settings;
mod times;
mod unknown_words;
mod writing;
mod zones;

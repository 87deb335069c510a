//! A thermal performance monitor for steam plants.

fn main() {}

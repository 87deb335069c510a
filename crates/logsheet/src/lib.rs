//! Bytes to readings, with located problems.

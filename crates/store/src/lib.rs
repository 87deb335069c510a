//! All SQL: facts, results and the work queue.

//! The plant file, and one point's inputs to its KPIs.

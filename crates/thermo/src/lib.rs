//! Fluids, combustion, heat-transfer correlations and exchanger relations.

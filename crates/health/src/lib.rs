//! Readings and events to screened points, baselines, cleanliness, forecasts and alerts.

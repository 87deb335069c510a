//! Alert messages by webhook, e-mail and Alertmanager.

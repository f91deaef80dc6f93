//! Reports in every format, the metrics server, and the page.

#![cfg(feature = "cli")]

#[path = "../support/mod.rs"]
mod support;

mod browser;
mod cases;
mod csv;
mod figures;
mod fixtures;
mod groups;
mod guarantee;
mod history;
mod json;
mod metrics;
mod page;
mod prometheus;
mod server;
mod table;
mod time;

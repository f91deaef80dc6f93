//! A report as one HTML page, with no script and nothing to fetch.
//!
//! Each section is a function from the [`Page`] to its markup, and [`page`] lists them in order.
//! All markup comes from maud's `html!`, which escapes whatever is put into it.

mod alarms;
mod axis;
mod basis;
mod calendar_axis;
mod forest;
mod grid;
mod header;
mod markup;
mod measures;
mod notebook;
mod periods;
mod plot;
mod requirements;
mod timeline;

use std::sync::Arc;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use timeline::{Past, Pasts};

use super::{History, Report};
use crate::interpret::Counts;
use crate::lower::Program;
use crate::spec::Item;

/// What a page is drawn from.
#[derive(Clone, Copy, Debug)]
pub struct Page<'a> {
    pub report: &'a Report,
    pub events: &'a Stream,
    /// With follow-ups.
    pub closed_cases: Option<&'a Stream>,
    pub spec_text: &'a str,
    /// Usually the spec's file name.
    pub title: &'a str,
    /// Where the events came from.
    pub logs: &'a [String],
}

/// What one program has counted.
#[derive(Clone, Debug)]
pub struct Stream {
    pub program: Arc<Program>,
    /// The counts that the report was computed from.
    pub counts: Counts,
    pub history: History,
}

impl<'a> Page<'a> {
    /// The measures or the requirements of every program, in the spec's order.
    fn items<T>(&self, of: fn(&Program) -> &[Item<T>]) -> Vec<&'a Item<T>> {
        let mut items = Vec::from_iter(self.events.program.streams().flat_map(of));
        items.sort_by_key(|item| item.span.start);
        items
    }
}

const STYLE: PreEscaped<&str> = PreEscaped(include_str!("style.css"));
const TIME_STYLE: PreEscaped<&str> = PreEscaped(include_str!("time.css"));
const CASES_STYLE: PreEscaped<&str> = PreEscaped(include_str!("cases.css"));
const GRID_STYLE: PreEscaped<&str> = PreEscaped(include_str!("grid.css"));
const SECURITY_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/// The whole document. Its size depends on the spec and the periods, and not on the length of the log.
pub fn page(page: &Page) -> String {
    let pasts = Pasts::new(page);
    markup::finish(html! {
        (DOCTYPE)
        html lang="en" {
            (head(page))
            body {
                (header::section(page, &pasts))
                main {
                    (requirements::section(page, &pasts))
                    (measures::section(page, &pasts))
                    (periods::section(page.report))
                    (basis::section(page.report))
                    section {
                        h2 { "The spec" }
                        pre { (page.spec_text.trim_end()) }
                    }
                }
                footer { "Made by fairc " (env!("CARGO_PKG_VERSION")) }
            }
        }
        "\n"
    })
}

fn head(Page { title, report, .. }: &Page) -> Markup {
    html! {
        head {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            meta http-equiv="Content-Security-Policy" content=(SECURITY_POLICY);
            link rel="icon" href="data:,";
            title { "Fairness report: " (title) }
            style {
                (STYLE)
                @if report.has_lately() || report.periods.is_some() { (TIME_STYLE) }
                @if report.measures.iter().any(|it| it.name.index.len() == 2) { (GRID_STYLE) }
                @if report.has_follow_ups() { (CASES_STYLE) }
            }
        }
    }
}

//! A report as one HTML page, with no script and nothing to fetch.
//!
//! Each section is a function from the [`Page`] to its markup, and [`page`] lists them in order.
//! All markup comes from maud's `html!`, which escapes whatever is put into it.

mod alarms;
mod axis;
mod basis;
mod calendar_axis;
mod forest;
mod header;
mod markup;
mod measures;
mod notebook;
mod periods;
mod plot;
mod requirements;
mod timeline;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use timeline::Past;

use super::{History, Report};
use crate::interpret::Counts;
use crate::lower::Program;

/// What a page is drawn from.
#[derive(Clone, Copy, Debug)]
pub struct Page<'a> {
    pub report: &'a Report,
    pub program: &'a Program,
    /// The counts that `report` was computed from.
    pub counts: &'a Counts,
    pub history: &'a History,
    pub spec_text: &'a str,
    /// Usually the spec's file name.
    pub title: &'a str,
    /// Where the events came from.
    pub logs: &'a [String],
}

const STYLE: PreEscaped<&str> = PreEscaped(include_str!("style.css"));
const TIME_STYLE: PreEscaped<&str> = PreEscaped(include_str!("time.css"));
const SECURITY_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/// The whole document. Its size depends on the spec and the periods, and not on the length of the log.
pub fn page(page: &Page) -> String {
    let past = Past::new(page);
    markup::finish(html! {
        (DOCTYPE)
        html lang="en" {
            (head(page))
            body {
                (header::section(page, &past))
                main {
                    (requirements::section(page, &past))
                    (measures::section(page, &past))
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
            style { (STYLE) @if report.has_lately() || report.periods.is_some() { (TIME_STYLE) } }
        }
    }
}

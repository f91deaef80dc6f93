//! The top of the page: the verdict in a sentence, where the events came from, and the warnings.

use maud::{Markup, html};

use super::{Page, Pasts, markup, requirements};
use crate::report::{Report, covers_one_look, figures};
use crate::runtime::Verdict;
use crate::text;

/// How many logs are named before the rest are only counted.
const NAMED_LOGS: usize = 3;

const MANY_LOOKS: &str = "The guarantee is pointwise: it covers one look, at a time fixed in advance. \
    The plots over time are many looks, so draw no conclusion from their earlier intervals.";

pub fn section(page: &Page, pasts: &Pasts) -> Markup {
    let report = page.report;
    html! {
        header {
            p.kicker { "Fairness report " span { (page.title) } }
            h1 { (headline(report)) }
            p.source { (source(page)) }
            @if let Some(cases) = &report.cases { p.source { (cases.summary()) } }
            (requirements::overview(&report.requirements))
            @for warning in &report.notes.warnings { (markup::warning(warning)) }
            @if covers_one_look(&page.events.program) && pasts.is_any_drawable() {
                (markup::warning(MANY_LOOKS))
            }
        }
    }
}

fn headline(report: &Report) -> String {
    let (verdict, total) = (report.verdict(), report.requirements.len());
    let count_of = |verdict| {
        report
            .requirements
            .iter()
            .filter(|r| r.verdict == verdict)
            .count()
    };
    let count = count_of(verdict);
    let open = match count_of(Verdict::Undecided) {
        open @ 1.. if verdict == Verdict::Violated => format!(", and {open} undecided"),
        _ => String::new(),
    };
    let state = match (verdict, count) {
        (Verdict::Holds, 1) => "holds".to_owned(),
        (Verdict::Holds, _) => "hold".to_owned(),
        (_, 1) => format!("is {verdict}"),
        (_, _) => format!("are {verdict}"),
    };
    match total {
        0 => text::counted(report.measures.len() as u64, "measure") + ", with no requirement",
        1 => format!("The requirement {state}"),
        2 if count == total => format!("Both requirements {state}"),
        _ if count == total => format!("All {total} requirements {state}"),
        _ => format!("{count} of {total} requirements {state}{open}"),
    }
}

fn source(page: &Page) -> String {
    let events = text::counted(page.report.events, "event");
    let (named, rest) = page.logs.split_at(page.logs.len().min(NAMED_LOGS));
    let from = match (named.join(", "), rest.len()) {
        (names, _) if names.is_empty() => names,
        (names, 0) => format!(" from {names}"),
        (names, more) => format!(" from {names} and {more} more"),
    };
    let confidence = figures::percent(page.report.settings.confidence);
    let skipped = match page.report.skipped {
        0 => String::new(),
        rows => format!(" with {} skipped", text::counted(rows, "row")),
    };
    let as_of = page.report.as_of.as_ref();
    let as_of = as_of.map_or_else(String::new, |time| format!(", as of {time}"));
    format!("{events}{from}{skipped}{as_of}, at {confidence} confidence")
}

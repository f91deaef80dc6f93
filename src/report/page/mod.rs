//! A report as one HTML page, with no script and nothing to fetch.

mod axis;
mod forest;
mod html;
mod measures;
mod notebook;
mod requirements;
mod timeline;

use html::{Text, each};
use timeline::Past;

use super::{History, Report, figures};
use crate::interpret::Counts;
use crate::lower::Program;
use crate::runtime::Verdict;
use crate::spec::{Assumption, Guarantee};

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

/// How many logs the heading names before it counts the rest.
const NAMED_LOGS: usize = 3;

/// The whole document. Its size depends on the spec, and not on the length of the log.
pub fn page(page: &Page) -> String {
    let past = Past::new(page);
    format!(
        include_str!("page.html"),
        title = Text(page.title),
        style = include_str!("style.css"),
        headline = headline(page.report),
        source = Text(&source(page)),
        overview = requirements::overview(&page.report.requirements),
        warnings = warnings(page.report, &past),
        requirements = requirements::section(page, &past),
        measures = measures::section(page, &past),
        guarantee = Text(&page.report.guarantee()),
        assumption = assumption(page.report.settings.assumption),
        accounting = each(page.report.accounting(), |line| format!(
            "<li>{}</li>",
            Text(&line)
        )),
        settings = Text(&settings(page.report)),
        spec = Text(page.spec_text.trim_end()),
        version = env!("CARGO_PKG_VERSION"),
    )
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
        0 => figures::counted(report.measures.len() as u64, "measure") + ", with no requirement",
        1 => format!("The requirement {state}"),
        2 if count == total => format!("Both requirements {state}"),
        _ if count == total => format!("All {total} requirements {state}"),
        _ => format!("{count} of {total} requirements {state}{open}"),
    }
}

fn source(page: &Page) -> String {
    let events = figures::counted(page.report.events, "event");
    let (named, rest) = page.logs.split_at(page.logs.len().min(NAMED_LOGS));
    let from = match (named.join(", "), rest.len()) {
        (names, _) if names.is_empty() => names,
        (names, 0) => format!(" from {names}"),
        (names, more) => format!(" from {names} and {more} more"),
    };
    let confidence = figures::percent(page.report.settings.confidence);
    let skipped = match page.report.skipped {
        0 => String::new(),
        rows => format!(" with {} skipped", figures::counted(rows, "row")),
    };
    format!("{events}{from}{skipped}, at {confidence} confidence")
}

fn warnings(report: &Report, past: &Past) -> String {
    let many_looks = report.settings.guarantee == Guarantee::Pointwise && past.is_drawable();
    let many_looks = many_looks.then_some(
        "The guarantee is pointwise: it covers one look, at a time fixed in advance. \
         The plots over time are many looks, so draw no conclusion from their earlier intervals.",
    );
    let warnings = report.notes.warnings.iter().map(String::as_str);
    each(warnings.chain(many_looks), warning)
}

fn warning(text: &str) -> String {
    format!("<p class=\"warning\"><b>Warning.</b> {}</p>\n", Text(text))
}

fn assumption(assumption: Assumption) -> &'static str {
    match assumption {
        Assumption::Independent => {
            "Each event is taken to be a fresh draw from one unchanging population. \
             That is wrong if the same people recur, if the system or its users drift, \
             or if earlier decisions affect later ones."
        }
        Assumption::Markov => {
            "What happens next is taken to depend on the current event alone, by rules that never change. \
             That is wrong if something that the log does not show carries over from one event to the next."
        }
        Assumption::Mixing(_) => {
            "The events may depend on things that the log does not show, but the process is taken to follow \
             rules that never change, and to forget its past within the stated mixing time. \
             That is wrong if it drifts, has a longer memory, or if separate runs were joined into one log."
        }
        Assumption::Nothing => {
            "Nothing is assumed: the system may drift and feed on its own decisions. \
             In return the intervals speak only of the period and the people that were seen, and predict nothing about others."
        }
    }
}

fn settings(report: &Report) -> String {
    let settings = &report.settings;
    format!(
        "assume {}, confidence {} {}{}, method {}",
        settings.assumption,
        figures::percent(settings.confidence),
        settings.guarantee,
        if settings.jointly { " jointly" } else { "" },
        settings.method,
    )
}

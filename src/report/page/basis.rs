//! The section that says in plain words what the report rests on.

use maud::{Markup, html};

use crate::report::{Report, figures};
use crate::spec::Assumption;

pub fn section(report: &Report) -> Markup {
    html! {
        section.whole {
            h2 { "What this report rests on" }
            div.cards {
                article {
                    h3 { "The guarantee" }
                    p { (report.guarantee()) }
                    @if !report.has_only_stretches() { p { (assumption(report.settings.assumption)) } }
                    @if report.has_stretches() && report.settings.assumption != Assumption::Nothing {
                        p {
                            "Within " (report.stretch_functions()) " the system may drift and feed on its own decisions. "
                            "What is said there is about a stretch of the latest events alone."
                        }
                    }
                    p.formula { (settings(report)) }
                }
                article {
                    h3 { "The data" }
                    ul { @for line in report.accounting() { li { (line) } } }
                    p {
                        "An interval is the range of values that the data cannot rule out. "
                        "A requirement " b { "holds" } " if the data rule out that it is broken, "
                        "and is " b { "violated" } " if they rule out that it is met. "
                        "Otherwise it is " b { "undecided" } ", which is evidence of neither."
                    }
                }
            }
        }
    }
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

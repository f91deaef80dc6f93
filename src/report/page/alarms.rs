//! The alarms of a `lately`, along the stream.

use maud::{Markup, html};

use super::axis::linear_event_ticks;
use super::markup::path;
use super::plot::{rectangle, strip};
use crate::report::{Alarm, Lately};
use crate::text::counted;

/// A time line of the stream's `events`, and a list of the alarms on it.
pub fn time_line(name: &str, lately: &Lately, events: u64) -> Markup {
    let alarms = &lately.alarms;
    if alarms.is_empty() {
        return html! { p.quiet { (name) " has raised no alarm." } };
    }
    let position = |at: u64| 100.0 * at as f64 / events.max(1) as f64;
    let block = |alarm: &Alarm| {
        let end = alarm.to.as_ref().map_or(events, |to| to.events);
        rectangle((position(alarm.from.events), position(end)), (0.0, 100.0))
    };
    let blocks = path("was-violated", &String::from_iter(alarms.iter().map(block)));
    let summary = format!("{} of {name}", counted(alarms.len() as u64, "alarm"));
    html! {
        figure.alarms {
            figcaption { (summary) }
            (strip(&summary, &linear_event_ticks(events), blocks))
            small.axis { (lately.stretch.unit.noun()) "s seen" }
            table {
                tr { th { "raised" } th { "cleared" } }
                @for [from, to] in lately.listed_alarms() { tr { td { (from) } td { (to) } } }
            }
        }
    }
}

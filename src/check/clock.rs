//! The declaration of the `time` field.

use super::eval::Checker;
use crate::calendar::Zone;
use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::spec::{FieldType, Span};
use crate::syntax::{self, NodeId, NodeKind};
use crate::text::backticked;

impl Checker<'_> {
    /// The type of a field that is declared as `time`, with what follows its `in`.
    pub(super) fn time_type(
        &mut self,
        event: &syntax::Event,
        field: &syntax::Field,
        zone: Option<NodeId>,
    ) -> Option<FieldType> {
        let span = field.name.span.clone();
        let first = event
            .fields
            .iter()
            .find(|it| it.is("time"))?
            .name
            .span
            .clone();
        if first != span {
            return self.fail(
                Diagnostic::new(Code::Clock, "an event has at most one `time` field")
                    .label(span, "this is another")
                    .label(first, "the first is here")
                    .help("keep the one that says when the event happened"),
            );
        }
        if field.optional && event.name.is_none() {
            return self.fail(
                Diagnostic::new(Code::Clock, "a `time` field cannot be `optional`")
                    .label(span, "this is the clock, which places every event")
                    .help("remove `optional`"),
            );
        }
        let Some(zone) = zone.map(|zone| &self.names.tree[zone]) else {
            return Some(FieldType::Time(Zone::UTC));
        };
        let problem = match &zone.kind {
            NodeKind::Text(name) => match Zone::named(name) {
                Some(zone) => return Some(FieldType::Time(zone)),
                None => unknown_zone(name, zone.span.clone()),
            },
            _ => Diagnostic::new(Code::Clock, "a `time` has a zone, and no range")
                .label(zone.span.clone(), "")
                .help("write a zone, as in `time in \"America/Chicago\"`; `where` can bound the times"),
        };
        self.fail(problem)
    }
}

fn unknown_zone(name: &str, span: Span) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        Code::Clock,
        format!("unknown time zone {}", backticked(name)),
    )
    .label(span.clone(), "");
    match nearest_zone(name) {
        Some(zone) => diagnostic
            .help(format!("did you mean `{zone}`?"))
            .fix(span, format!("\"{zone}\"")),
        None => diagnostic.help(
            "name one from the IANA database, such as `America/Chicago`, `Europe/Berlin` or `UTC`",
        ),
    }
}

/// The zone of the same city, or else one that is spelled nearly alike. An abbreviation or an
/// offset gets none, since one that differs by a letter is hours away.
fn nearest_zone(name: &str) -> Option<String> {
    if !name.contains(char::is_lowercase) || name.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let city = |zone: &str| {
        zone.rsplit('/')
            .next()
            .unwrap_or(zone)
            .replace(' ', "_")
            .to_lowercase()
    };
    let mut zones = Zone::all_names();
    zones.retain(|zone| zone.contains('/'));
    zones.sort();
    let cities: Vec<_> = zones.iter().map(|zone| city(zone)).collect();
    let written = city(name);
    let meant = match cities.contains(&written) {
        true => &written,
        false => nearest(&written, cities.iter().map(String::as_str))?,
    };
    let position = cities.iter().position(|city| city == meant)?;
    Some(zones.swap_remove(position))
}

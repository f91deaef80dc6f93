//! The page's cards for requirements.

use maud::{Markup, html};

use super::forest::{self, Row};
use super::{Page, Past, Pasts, alarms, markup};
use crate::report::remarks::{Remarks, shared};
use crate::report::{Check, Requirement, Unit};
use crate::runtime::Verdict;
use crate::spec::Item;

/// How many comparisons of one requirement are drawn.
const MAX_CHECKS: usize = 8;
/// How many entries of one requirement have their alarms drawn.
const MAX_TIME_LINES: usize = 20;
/// How many requirements the heading lists.
const MAX_OVERVIEW: usize = 16;

const LEGEND: &[(&str, &str)] = &[
    ("bar", "interval"),
    ("limit", "threshold"),
    ("forbidden", "not allowed"),
];

pub fn section(page: &Page, pasts: &Pasts) -> Markup {
    let items = markup::by_item(page.items(|it| &it.requirements), &page.report.requirements);
    let (singles, families): (Vec<_>, Vec<_>) =
        items.partition(|(item, _)| item.indices.is_empty());
    let mut cards = Vec::new();
    for (item, entries) in singles {
        cards.extend(
            entries
                .iter()
                .map(|only| single(page, pasts.of(only.unit), item, only)),
        );
    }
    for (item, entries) in families {
        cards.push(indexed(page, item, entries));
    }
    markup::section("Requirements", LEGEND, &cards)
}

/// The verdicts in a line or two, worst first, if their cards do not fit on the first screen.
pub fn overview(requirements: &[Requirement]) -> Markup {
    if requirements.len() <= 2 {
        return Markup::default();
    }
    let order = [Verdict::Violated, Verdict::Undecided, Verdict::Holds];
    let sorted = order
        .into_iter()
        .flat_map(|verdict| requirements.iter().filter(move |r| r.verdict == verdict));
    let unlisted = requirements.len().saturating_sub(MAX_OVERVIEW);
    html! {
        ul.overview {
            @for requirement in sorted.take(MAX_OVERVIEW) {
                li { (requirement.name.full) " " (badge(requirement.verdict)) }
            }
            @if unlisted > 0 { li { "and " (unlisted) " more" } }
        }
    }
}

fn single<T>(page: &Page, past: &Past, item: &Item<T>, requirement: &Requirement) -> Markup {
    html! {
        article class=(requirement.verdict) {
            div.top { h3 { (item.name) } (badge(requirement.verdict)) }
            (markup::description(item, page.spec_text, ':'))
            @if let Some(stretch) = requirement.judged_over() { p { b { (requirement.verdict) } " " (stretch) } }
            @for check in drawn(requirement) {
                (forest::plot(&[row(html! { (check.subject) }, check, requirement)]))
                @if check.basis.has_past() && !has_measure_card(page, requirement.unit, check) && past.has_room(1) {
                    @let axis = past.axis(&[check.quantity], &[check.limit]);
                    (past.plot(&check.subject, check.quantity, &[check.limit], axis))
                }
            }
            @for remark in remarks(requirement, &[]) { (markup::note(&remark)) }
            (alarms_of(requirement, page))
        }
    }
}

fn alarms_of(requirement: &Requirement, page: &Page) -> Markup {
    let closed = page.closed_cases.filter(|_| !requirement.unit.is_event());
    let events = closed.unwrap_or(page.events).counts.events;
    let line = |lately| alarms::time_line(&requirement.name.full, lately, events);
    requirement.lately.as_ref().map(line).unwrap_or_default()
}

/// Whether a comparison is about a measure, whose own card already draws it over time.
fn has_measure_card(page: &Page, unit: Unit, check: &Check) -> bool {
    let compared = [check.size_of.unwrap_or(check.quantity), check.quantity];
    let mut measures = page.report.measures.iter();
    measures.any(|measure| measure.unit == unit && compared.contains(&measure.quantity))
}

fn indexed<T>(page: &Page, item: &Item<T>, entries: &[Requirement]) -> Markup {
    let shared = &shared(entries);
    let rows = entries.iter().flat_map(|entry| {
        let first_bearing = drawn(entry).position(|check| check.bears);
        drawn(entry).enumerate().map(move |(position, check)| {
            let mut row = row(Markup::default(), check, entry);
            if entry.checks.len() > 1 {
                row.remark = format!("{}, {}", check.subject, row.remark);
            }
            if position == 0 {
                row.label = html! { (entry.name.index_text()) " " (badge(entry.verdict)) };
                row.remark
                    .extend(entry.judged_over().map(|stretch| format!(", {stretch}")));
            }
            if Some(position) == first_bearing {
                row.remark
                    .extend(remarks(entry, shared).map(|remark| format!("; {remark}")));
            }
            row
        })
    });
    let alarmed = entries.iter().filter(|entry| !entry.alarms().is_empty());
    let undrawn = alarmed.clone().count().saturating_sub(MAX_TIME_LINES);
    html! {
        article.wide {
            h3 { (item.name) }
            (markup::description(item, page.spec_text, ':'))
            (forest::plot(&Vec::from_iter(rows)))
            @for remark in shared { p.remark { (remark) } }
            @for entry in alarmed.take(MAX_TIME_LINES) { (alarms_of(entry, page)) }
            @if undrawn > 0 { (markup::note(&format!("{undrawn} more have raised alarms, which JSON lists"))) }
        }
    }
}

/// A comparison's line in a plot. If the requirement has several, each says how it came out.
fn row(label: Markup, check: &Check, requirement: &Requirement) -> Row {
    let outcome = match check.verdict {
        _ if requirement.checks.len() == 1 => "",
        Verdict::Holds => ": met",
        Verdict::Violated => ": not met",
        Verdict::Undecided => ": open",
    };
    Row {
        label,
        remark: format!("required {}{outcome}", check.limit.typeset()),
        interval: check.interval,
        limits: vec![check.limit],
    }
}

/// The comparisons to draw, in written order. If they are many, those that bear on the verdict.
fn drawn(requirement: &Requirement) -> impl Iterator<Item = &Check> {
    let all_fit = requirement.checks.len() <= MAX_CHECKS;
    let checks = requirement.checks.iter();
    checks
        .filter(move |check| all_fit || check.bears)
        .take(MAX_CHECKS)
}

/// What a card should say beside its plots.
fn remarks(requirement: &Requirement, shared: &[String]) -> impl Iterator<Item = String> + use<> {
    let (shown, all) = (drawn(requirement).count(), requirement.checks.len());
    let partial = (shown < all).then(|| format!("{shown} of its {all} comparisons are drawn"));
    requirement
        .obstacle()
        .into_iter()
        .chain(requirement.remarks_beyond(shared))
        .chain(partial)
}

/// Each verdict has its own word and shape as well as its colour.
fn badge(verdict: Verdict) -> Markup {
    let shape = match verdict {
        Verdict::Holds => "M2 6.5l3 3 5-7",
        Verdict::Violated => "M2.5 2.5l7 7m0-7l-7 7",
        Verdict::Undecided => "M3.5 4a2.5 2.5 0 1 1 2.5 2.5v1m0 3v.1",
    };
    html! {
        span class={ "badge " (verdict) } {
            svg viewBox="0 0 12 12" aria-hidden="true" { path d=(shape) {} }
            (verdict)
        }
    }
}

//! The page's cards for measures.

use std::collections::HashMap;

use maud::{Markup, html};

use super::forest::{self, Row};
use super::{Page, Past, Pasts, grid, markup};
use crate::lower::QuantityId;
use crate::report::figures;
use crate::report::remarks::{self, Remarks};
use crate::report::{Limit, Measure, Report, Unit};
use crate::spec::Item;
use crate::text;

/// How many means a card lists: those with the least data.
const MAX_MEANS: usize = 12;

const LEGEND: &[(&str, &str)] = &[
    ("estimate", "estimate"),
    ("band", "interval"),
    ("limit", "threshold"),
];

pub fn section(page: &Page, pasts: &Pasts) -> Markup {
    let limits = Limits::new(page.report);
    let items = markup::by_item(page.items(|it| &it.measures), &page.report.measures);
    // Single measures come first, so that they fill the grid and are first to get a plot.
    let (singles, families): (Vec<_>, Vec<_>) =
        items.partition(|(item, _)| item.indices.is_empty());
    let mut cards = Vec::new();
    for (item, entries) in singles {
        cards.extend(
            entries
                .iter()
                .map(|only| single(page, pasts.of(only.unit), item, only, limits.of(only))),
        );
    }
    for (item, entries) in families {
        let past = pasts.of(entries.first().map_or(Unit::Event, |first| first.unit));
        cards.push(indexed(page, past, item, entries, &limits));
    }
    let legend = if pasts.is_any_drawable() { LEGEND } else { &[] };
    markup::section("Measures", legend, &cards)
}

fn single<T>(
    page: &Page,
    past: &Past,
    item: &Item<T>,
    measure: &Measure,
    limits: &[Limit],
) -> Markup {
    html! {
        article {
            div.top {
                h3 { (item.name) }
                div.figures.large { (markup::figures(&measure.interval)) }
            }
            (markup::description(item, page.spec_text, '='))
            @if !measure.basis.has_past() {
                @if measure.obstacle().is_none() {
                    (forest::plot(&[row(Markup::default(), measure, limits)]))
                }
            } @else if past.has_room(1) {
                @let axis = past.axis(&[measure.quantity], limits);
                (past.plot(&item.name, measure.quantity, limits, axis))
            }
            (means(measure))
            @if let Some(obstacle) = measure.obstacle() { (markup::note(&obstacle)) }
            @for remark in measure.remarks() { p.remark { (remark) } }
        }
    }
}

fn indexed<T>(
    page: &Page,
    past: &Past,
    item: &Item<T>,
    entries: &[Measure],
    limits: &Limits,
) -> Markup {
    let shared = remarks::shared(entries);
    let row = |measure: &Measure| {
        let label = html! {
            (measure.name.index_text())
            @if measure.is_left_out() { " " span.badge.undecided { "left out" } }
        };
        let mut row = row(label, measure, limits.of(measure));
        row.remark.extend(
            measure
                .remarks_beyond(&shared)
                .iter()
                .map(|remark| format!("; {remark}")),
        );
        row
    };
    let is_grid = grid::fits(&item.indices);
    let has_past = past.is_drawable() && entries.iter().all(|it| it.basis.has_past());
    html! {
        article.wide {
            h3 { (item.name) }
            (markup::description(item, page.spec_text, '='))
            @if is_grid {
                (grid::grid(&item.indices, entries, |it| limits.of(it), &shared))
            } @else {
                (forest::plot(&Vec::from_iter(entries.iter().map(row))))
            }
            @for remark in &shared { p.remark { (remark) } }
            @if has_past && past.has_room(entries.len()) && is_grid {
                details { summary { "Each over time" } (small_plots(past, entries, limits)) }
            } @else if has_past && past.has_room(entries.len()) {
                (small_plots(past, entries, limits))
            } @else if has_past {
                (markup::note("too many entries to draw each over time"))
            }
        }
    }
}

fn row(label: Markup, measure: &Measure, limits: &[Limit]) -> Row {
    Row {
        label,
        remark: measure
            .obstacle()
            .unwrap_or_else(|| format!("based on {}", measure.based_on())),
        interval: measure.interval,
        limits: limits.to_vec(),
    }
}

/// Each entry over time, all on one scale.
fn small_plots(past: &Past, entries: &[Measure], limits: &Limits) -> Markup {
    let quantities = Vec::from_iter(entries.iter().map(|measure| measure.quantity));
    let all_limits = Vec::from_iter(
        entries
            .iter()
            .flat_map(|measure| limits.of(measure))
            .copied(),
    );
    let axis = past.axis(&quantities, &all_limits);
    html! {
        div.multiples {
            @for measure in entries {
                figure {
                    figcaption { (measure.name.index_text()) }
                    (past.plot(&measure.name.full, measure.quantity, limits.of(measure), axis))
                }
            }
        }
    }
}

/// The groups behind a measure, side by side.
fn means(measure: &Measure) -> Markup {
    let mut means = measure.basis.means.clone();
    if means.is_empty() {
        return Markup::default();
    }
    let mut heading = "mean".to_owned();
    if means.len() > MAX_MEANS {
        heading = format!(
            "the {MAX_MEANS} of {} means with the least data",
            means.len()
        );
        means.sort_by_key(|mean| mean.count);
        means.truncate(MAX_MEANS);
    }
    html! {
        table {
            tr { th { (heading) } th { "observed" } th { @if measure.unit.is_event() { "count" } @else { "closed cases" } } }
            @for mean in means {
                tr {
                    td { (mean.name) (mean.when()) }
                    td { (figures::estimate(mean.estimate)) }
                    td { (text::grouped(mean.count)) }
                }
            }
        }
    }
}

/// What the requirements ask of each quantity.
pub struct Limits(HashMap<(Unit, QuantityId), Vec<Limit>>);

impl Limits {
    /// More would hide the plot.
    const MAX: usize = 4;

    pub fn new(report: &Report) -> Self {
        let mut limits = Self(HashMap::new());
        let requirements = report.requirements.iter();
        for (unit, check) in
            requirements.flat_map(|it| it.checks.iter().map(|check| (it.unit, check)))
        {
            limits.add((unit, check.quantity), check.limit);
            if let Some(signed) = check.size_of.filter(|_| check.limit.is_ceiling()) {
                limits.add((unit, signed), check.limit);
                limits.add((unit, signed), check.limit.mirrored());
            }
        }
        limits
    }

    fn add(&mut self, quantity: (Unit, QuantityId), limit: Limit) {
        let limits = self.0.entry(quantity).or_default();
        if limits.len() < Self::MAX && !limits.contains(&limit) {
            limits.push(limit);
        }
    }

    pub fn of(&self, measure: &Measure) -> &[Limit] {
        self.0
            .get(&(measure.unit, measure.quantity))
            .map_or(&[], Vec::as_slice)
    }
}

//! The page's cards for measures.

use std::collections::HashMap;

use super::forest::{self, Row};
use super::html::{self, Text, each};
use super::{Page, Past};
use crate::lower::QuantityId;
use crate::report::figures;
use crate::report::{Limit, Measure, Report};
use crate::spec::Item;

/// How many means a card lists: those with the least data.
const MAX_MEANS: usize = 12;

const LEGEND: &str = r#"<p class="legend"><span><i class="estimate"></i>estimate</span><span><i class="band"></i>interval</span><span><i class="limit"></i>threshold</span></p>"#;

pub fn section(page: &Page, past: &Past) -> String {
    let limits = Limits::new(page.report);
    let items = html::by_item(&page.program.measures, &page.report.measures);
    // Single measures come first, so that they fill the grid and are first to get a plot.
    let (singles, families): (Vec<_>, Vec<_>) =
        items.partition(|(item, _)| item.indices.is_empty());
    let singles = each(singles, |(item, entries)| {
        each(entries, |only| {
            single(page, past, item, only, limits.of(only))
        })
    });
    let families = each(families, |(item, entries)| {
        indexed(page, past, item, entries, &limits)
    });
    html::section(
        "Measures",
        if past.is_drawable() { LEGEND } else { "" },
        &(singles + &families),
    )
}

fn single<T>(
    page: &Page,
    past: &Past,
    item: &Item<T>,
    measure: &Measure,
    limits: &[Limit],
) -> String {
    let plot = if past.has_room(1) {
        past.plot(
            &item.name,
            measure.quantity,
            limits,
            past.axis(&[measure.quantity], limits),
        )
    } else {
        String::new()
    };
    format!(
        "<article><div class=\"top\"><h3>{}</h3><div class=\"figures large\">{}</div></div>{}{plot}{}{}</article>\n",
        Text(&item.name),
        html::figures(&measure.interval),
        html::description(item, page.spec_text, '='),
        means(measure),
        html::note(measure.obstacle()),
    )
}

fn indexed<T>(
    page: &Page,
    past: &Past,
    item: &Item<T>,
    entries: &[Measure],
    limits: &Limits,
) -> String {
    let row = |measure: &Measure| Row {
        label: Text(&measure.name.index_text()).to_string(),
        remark: measure
            .obstacle()
            .unwrap_or_else(|| format!("based on {}", measure.basis())),
        interval: measure.interval,
        limits: limits.of(measure).to_vec(),
    };
    format!(
        "<article class=\"wide\"><h3>{}</h3>{}{}{}</article>\n",
        Text(&item.name),
        html::description(item, page.spec_text, '='),
        forest::plot(&Vec::from_iter(entries.iter().map(row))),
        small_plots(past, entries, limits),
    )
}

/// Each entry over time, all on one scale.
fn small_plots(past: &Past, entries: &[Measure], limits: &Limits) -> String {
    if !past.has_room(entries.len()) {
        return html::note(
            past.is_drawable()
                .then(|| "too many entries to draw each over time".to_owned()),
        );
    }
    let quantities = Vec::from_iter(entries.iter().map(|measure| measure.quantity));
    let all_limits = Vec::from_iter(
        entries
            .iter()
            .flat_map(|measure| limits.of(measure))
            .copied(),
    );
    let axis = past.axis(&quantities, &all_limits);
    let plots = each(entries, |measure| {
        let plot = past.plot(
            &measure.name.full,
            measure.quantity,
            limits.of(measure),
            axis,
        );
        format!(
            "<figure><figcaption>{}</figcaption>{plot}</figure>\n",
            Text(&measure.name.index_text())
        )
    });
    format!("<div class=\"multiples\">{plots}</div>")
}

/// The groups behind a measure, side by side.
fn means(measure: &Measure) -> String {
    let mut means = measure.means.clone();
    if means.is_empty() {
        return String::new();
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
    let rows = each(means, |mean| {
        let (estimate, count) = (
            figures::estimate(mean.estimate),
            figures::grouped(mean.count),
        );
        format!(
            "<tr><td>{}</td><td>{estimate}</td><td>{count}</td></tr>",
            Text(&mean.name)
        )
    });
    format!("<table><tr><th>{heading}</th><th>observed</th><th>count</th></tr>{rows}</table>")
}

/// What the requirements ask of each quantity.
struct Limits(HashMap<QuantityId, Vec<Limit>>);

impl Limits {
    /// More would hide the plot.
    const MAX: usize = 4;

    fn new(report: &Report) -> Self {
        let mut limits = Self(HashMap::new());
        for check in report
            .requirements
            .iter()
            .flat_map(|requirement| &requirement.checks)
        {
            limits.add(check.quantity, check.limit);
            if let Some(signed) = check.size_of.filter(|_| check.limit.is_ceiling()) {
                limits.add(signed, check.limit);
                limits.add(signed, check.limit.mirrored());
            }
        }
        limits
    }

    fn add(&mut self, quantity: QuantityId, limit: Limit) {
        let limits = self.0.entry(quantity).or_default();
        if limits.len() < Self::MAX && !limits.contains(&limit) {
            limits.push(limit);
        }
    }

    fn of(&self, measure: &Measure) -> &[Limit] {
        self.0.get(&measure.quantity).map_or(&[], Vec::as_slice)
    }
}

//! The page's cards for requirements.

use super::forest::{self, Row};
use super::html::{self, Text, each};
use super::{Page, Past};
use crate::report::{Check, Requirement};
use crate::runtime::Verdict;
use crate::spec::Item;

/// How many comparisons of one requirement are drawn.
const MAX_CHECKS: usize = 8;
/// How many requirements the heading lists.
const MAX_OVERVIEW: usize = 16;

const LEGEND: &str = r#"<p class="legend"><span><i class="bar"></i>interval</span><span><i class="limit"></i>threshold</span><span><i class="forbidden"></i>not allowed</span></p>"#;

pub fn section(page: &Page, past: &Past) -> String {
    let items = html::by_item(&page.program.requirements, &page.report.requirements);
    let (singles, families): (Vec<_>, Vec<_>) =
        items.partition(|(item, _)| item.indices.is_empty());
    let singles = each(singles, |(item, entries)| {
        each(entries, |only| single(page, past, item, only))
    });
    let families = each(families, |(item, entries)| indexed(page, item, entries));
    html::section("Requirements", LEGEND, &(singles + &families))
}

/// The verdicts in a line or two, worst first, if their cards do not fit on the first screen.
pub fn overview(requirements: &[Requirement]) -> String {
    if requirements.len() <= 2 {
        return String::new();
    }
    let order = [Verdict::Violated, Verdict::Undecided, Verdict::Holds];
    let sorted = order
        .into_iter()
        .flat_map(|verdict| requirements.iter().filter(move |r| r.verdict == verdict));
    let items = each(sorted.take(MAX_OVERVIEW), |requirement| {
        format!(
            "<li>{} {}</li>",
            Text(&requirement.name.full),
            badge(requirement.verdict)
        )
    });
    let rest = requirements
        .len()
        .checked_sub(MAX_OVERVIEW)
        .filter(|&rest| rest > 0);
    let rest = each(rest, |rest| format!("<li>and {rest} more</li>"));
    format!("<ul class=\"overview\">{items}{rest}</ul>\n")
}

fn single<T>(page: &Page, past: &Past, item: &Item<T>, requirement: &Requirement) -> String {
    let plots = each(drawn(requirement), |check| {
        let gauge = forest::plot(&[row(Text(&check.subject).to_string(), check, requirement)]);
        // A measure is drawn over time on its own card.
        let measure = check.size_of.unwrap_or(check.quantity);
        let mut measures = page.report.measures.iter();
        if measures.any(|m| [measure, check.quantity].contains(&m.quantity)) || !past.has_room(1) {
            return gauge;
        }
        let axis = past.axis(&[check.quantity], &[check.limit]);
        gauge + &past.plot(&check.subject, check.quantity, &[check.limit], axis)
    });
    format!(
        "<article class=\"{}\"><div class=\"top\"><h3>{}</h3>{}</div>{}{plots}{}</article>\n",
        requirement.verdict,
        Text(&item.name),
        badge(requirement.verdict),
        html::description(item, page.spec_text, ':'),
        each(remarks(requirement), |remark| html::note(Some(remark))),
    )
}

fn indexed<T>(page: &Page, item: &Item<T>, entries: &[Requirement]) -> String {
    let rows = entries.iter().flat_map(|entry| {
        let first_bearing = drawn(entry).position(|check| check.bears);
        drawn(entry).enumerate().map(move |(position, check)| {
            let mut row = row(String::new(), check, entry);
            if entry.checks.len() > 1 {
                row.remark = format!("{}, {}", check.subject, row.remark);
            }
            if position == 0 {
                row.label = format!(
                    "{} {}",
                    Text(&entry.name.index_text()),
                    badge(entry.verdict)
                );
            }
            if Some(position) == first_bearing {
                row.remark
                    .extend(remarks(entry).map(|remark| format!("; {remark}")));
            }
            row
        })
    });
    format!(
        "<article class=\"wide\"><h3>{}</h3>{}{}</article>\n",
        Text(&item.name),
        html::description(item, page.spec_text, ':'),
        forest::plot(&Vec::from_iter(rows)),
    )
}

/// One of several comparisons says how it came out.
fn row(label: String, check: &Check, requirement: &Requirement) -> Row {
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
fn remarks(requirement: &Requirement) -> impl Iterator<Item = String> {
    let (shown, all) = (drawn(requirement).count(), requirement.checks.len());
    let partial = (shown < all).then(|| format!("{shown} of its {all} comparisons are drawn"));
    requirement.obstacle().into_iter().chain(partial)
}

/// Each verdict has its own word and shape as well as its colour.
fn badge(verdict: Verdict) -> String {
    let shape = match verdict {
        Verdict::Holds => "M2 6.5l3 3 5-7",
        Verdict::Violated => "M2.5 2.5l7 7m0-7l-7 7",
        Verdict::Undecided => "M3.5 4a2.5 2.5 0 1 1 2.5 2.5v1m0 3v.1",
    };
    format!(
        r#"<span class="badge {verdict}"><svg viewBox="0 0 12 12" aria-hidden="true"><path d="{shape}"/></svg>{verdict}</span>"#
    )
}

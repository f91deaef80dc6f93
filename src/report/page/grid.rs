//! A measure with two indices as a grid: a row for each value of the first, and a column for each of the second.

use maud::{Markup, html};

use super::axis::ValueAxis;
use super::forest::{self, Row};
use super::markup;
use crate::report::remarks::Remarks;
use crate::report::{Limit, Measure};
use crate::spec::Index;
use crate::text::grouped;

/// With more columns than this, a grid does not fit the page.
const MAX_COLUMNS: usize = 8;

/// Whether an item with these indices is shown as a grid.
pub fn fits(indices: &[Index]) -> bool {
    indices.len() == 2 && indices.iter().any(|it| it.values.len() <= MAX_COLUMNS)
}

/// The index with fewer values runs across. All the bars are on one scale. The
/// `shared` remarks are left to the caller.
pub fn grid<'a>(
    indices: &[Index],
    entries: &[Measure],
    limits: impl Fn(&Measure) -> &'a [Limit],
    shared: &[String],
) -> Markup {
    let (first, second) = (&indices[0], &indices[1]);
    let (down, across, strides) = match second.values.len() <= first.values.len() {
        true => (first, second, [second.values.len(), 1]),
        false => (second, first, [1, second.values.len()]),
    };
    let all_limits = Vec::from_iter(entries.iter().flat_map(&limits).copied());
    let axis = ValueAxis::around(entries.iter().map(|it| &it.interval), &all_limits);
    html! {
        div.matrix role="table" style={ "--columns:" (across.values.len()) } {
            div.heads role="row" {
                div role="columnheader" { small { (down.key) " by " (across.key) } }
                @for (_, name) in &across.values { div role="columnheader" { (name) } }
            }
            @for (y, (_, name)) in down.values.iter().enumerate() {
                div role="row" {
                    div role="rowheader" { (name) }
                    @for (x, (_, column)) in across.values.iter().enumerate() {
                        @let measure = &entries[y * strides[0] + x * strides[1]];
                        (cell(measure, column, limits(measure), &measure.remarks_beyond(shared), axis))
                    }
                }
            }
        }
    }
}

/// On a narrow screen the cells wrap, and each shows the name of its column.
fn cell(
    measure: &Measure,
    column: &str,
    limits: &[Limit],
    remarks: &[String],
    axis: ValueAxis,
) -> Markup {
    let row = Row {
        label: Markup::default(),
        remark: String::new(),
        interval: measure.interval,
        limits: limits.to_vec(),
    };
    html! {
        div.cell.left-out[measure.is_left_out()] role="cell" title=(measure.based_on()) {
            small.column { (column) }
            div { (markup::figures(&measure.interval)) }
            @if measure.interval.estimate.is_some() { (forest::track(&row, axis, "")) }
            @if measure.is_left_out() { small.mark { "left out" } }
            @if let Some(obstacle) = measure.obstacle() {
                small { (obstacle) }
            } @else if let Some(count) = measure.only_count() {
                small { "based on " (grouped(count)) }
            }
            @for remark in remarks { small { (remark) } }
        }
    }
}

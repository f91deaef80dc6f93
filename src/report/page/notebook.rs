//! A report as plain tables, which take their look from the notebook around them.

use maud::{Markup, html};

use super::markup;
use crate::report::remarks::Remarks;
use crate::report::{Figures, Periods, Report, figures};
use crate::text::grouped;

impl Report {
    /// HTML with no styles of its own, to go inside another page.
    pub fn to_html_fragment(&self) -> String {
        let interval = format!("{} interval", figures::percent(self.settings.confidence));
        let measures = self.measures.iter().map(|measure| {
            let figures = Figures::new(&measure.interval);
            let range = figures.range();
            [
                measure.name.full.clone(),
                figures.estimate,
                range,
                Vec::from_iter([measure.based_on()].into_iter().chain(measure.remarks()))
                    .join("; "),
            ]
        });
        let requirements = self.requirements.iter().map(|requirement| {
            [
                requirement.name.full.clone(),
                requirement.verdict.to_string(),
                [requirement.explanation(), requirement.remarks()]
                    .concat()
                    .join("; "),
            ]
        });
        markup::finish(html! {
            div {
                p { (self.accounting().join("; ")) }
                (table(["measure", "estimate", &interval, "based on"], measures.collect()))
                (table(["requirement", "verdict", "why"], requirements.collect()))
                (table(["alarm", "raised", "cleared"], self.alarm_rows()))
                @if let Some(periods) = &self.periods { (period_table(periods)) }
                p { (self.guarantee()) }
                @for warning in &self.notes.warnings { (markup::warning(warning)) }
            }
        })
    }
}

/// A row for each period, and a column for each measure and requirement.
fn period_table(periods: &Periods) -> Markup {
    html! {
        @if let Some(first) = periods.reports.first() {
            table {
                thead {
                    tr {
                        th { (periods.kind.name()) }
                        @for unit in periods.units() { th { (unit.noun()) "s" } }
                        @for measure in &first.measures { th { (measure.name) } }
                        @for requirement in &first.requirements { th { (requirement.name) } }
                    }
                }
                tbody {
                    @for period in &periods.reports {
                        tr {
                            td { (period.name) }
                            @for &unit in periods.units() { td { (grouped(period.count_of(unit))) } }
                            @for measure in &period.measures {
                                @let figures = Figures::new(&measure.interval);
                                td { (figures.estimate) " " (figures.range()) }
                            }
                            @for requirement in &period.requirements { td { (requirement.verdict) } }
                        }
                    }
                }
            }
        }
    }
}

fn table<const N: usize>(headings: [&str; N], rows: Vec<[String; N]>) -> Markup {
    html! {
        @if !rows.is_empty() {
            table {
                thead { tr { @for heading in headings { th { (heading) } } } }
                tbody { @for row in rows { tr { @for cell in row { td { (cell) } } } } }
            }
        }
    }
}

//! A report as plain tables, which take their look from the notebook around them.

use maud::{Markup, html};

use super::markup;
use crate::report::{Figures, Report, figures};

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
                measure.basis(),
            ]
        });
        let requirements = self.requirements.iter().map(|requirement| {
            [
                requirement.name.full.clone(),
                requirement.verdict.to_string(),
                requirement.explanation().join("; "),
            ]
        });
        markup::finish(html! {
            div {
                p { (self.accounting().join("; ")) }
                (table(["measure", "estimate", &interval, "based on"], measures.collect()))
                (table(["requirement", "verdict", "why"], requirements.collect()))
                p { (self.guarantee()) }
                @for warning in &self.notes.warnings { (markup::warning(warning)) }
            }
        })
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

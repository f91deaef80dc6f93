//! Small pieces of markup that several sections use.

use maud::{Markup, html};

use crate::report::Figures;
use crate::runtime::Interval;
use crate::spec::Item;

/// The finished text of a page. maud lets control characters through, so they are replaced here:
/// HTML forbids them, and a terminal that prints the file would obey them.
pub fn finish(markup: Markup) -> String {
    let is_forbidden = |c: char| c.is_control() && !c.is_ascii_whitespace();
    markup.into_string().replace(is_forbidden, "\u{fffd}")
}

/// A titled grid of cards, or nothing if there are none. Each key of the legend is the class
/// of a mark in the style sheet, and what that mark means.
pub fn section(title: &str, legend: &[(&str, &str)], cards: &[Markup]) -> Markup {
    html! {
        @if !cards.is_empty() {
            section {
                h2 { (title) }
                @if !legend.is_empty() {
                    p.legend {
                        @for (class, meaning) in legend { span { i class=(class) {} (meaning) } }
                    }
                }
                div.cards { @for card in cards { (card) } }
            }
        }
    }
}

/// Each item with its own entries, out of those of all items.
pub fn by_item<'a, T, E>(
    items: Vec<&'a Item<T>>,
    mut entries: &'a [E],
) -> impl Iterator<Item = (&'a Item<T>, &'a [E])> {
    items
        .into_iter()
        .filter_map(move |item| Some((item, entries.split_off(..item.entries.len())?)))
}

/// An item's doc comment, and its definition: what the spec has after `separator`.
pub fn description<T>(item: &Item<T>, spec_text: &str, separator: char) -> Markup {
    const LONGEST: usize = 300;
    let written = spec_text.get(item.text.clone()).unwrap_or_default();
    let code = written
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let code = Vec::from_iter(code.map(str::trim)).join("\n");
    let definition = code.split_once(separator).map(|(_, rest)| rest.trim());
    let definition = definition.filter(|text| text.len() <= LONGEST);
    html! {
        @if let Some(doc) = &item.doc { p { (doc) } }
        @if let Some(definition) = definition { p.formula { (definition) } }
    }
}

/// An estimate, with its interval in small print.
pub fn figures(interval: &Interval) -> Markup {
    let figures = Figures::new(interval);
    html! {
        @if interval.estimate.is_some() { b { (figures.estimate) } } @else { "no estimate" }
        small { (figures.range()) }
    }
}

/// Why a figure or a verdict is lacking.
pub fn note(text: &str) -> Markup {
    html! { p.note { (text) } }
}

pub fn warning(text: &str) -> Markup {
    html! { p.warning { b { "Warning." } " " (text) } }
}

/// An SVG path, styled by its class.
pub fn path(class: &str, data: &str) -> Markup {
    html! { path class=(class) d=(data) {} }
}

/// An SVG coordinate, in percent of the plot's width or height.
pub fn percent(position: f64) -> String {
    format!("{position:.1}%")
}

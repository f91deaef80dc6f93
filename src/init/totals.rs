//! Tells a row of totals from an ordinary row, before there is a spec.

use crate::log::{is_total, trim};

/// How far a total may be from the sum of the rows, which may have been rounded.
const TOLERANCE: f64 = 1e-4;

/// The sums of one column's numbers, which a total would repeat.
#[derive(Debug, Default)]
pub struct ColumnSums {
    all: Sum,
    /// Since the last row of totals, if there was one.
    section: Option<Sum>,
}

#[derive(Debug, Default)]
struct Sum {
    value: f64,
    /// How many of its terms are not 0.
    terms: u64,
}

impl ColumnSums {
    pub fn add(&mut self, number: f64) {
        for sum in std::iter::once(&mut self.all).chain(&mut self.section) {
            sum.value += number;
            sum.terms += u64::from(number != 0.0);
        }
    }

    pub fn start_section(&mut self) {
        self.section = Some(Sum::default());
    }

    /// Whether a number is the sum of the rows above it.
    pub fn has(&self, number: f64) -> bool {
        let is_near = |sum: &Sum| (sum.value - number).abs() <= TOLERANCE * number.abs();
        (self.all.terms > 1 && is_near(&self.all))
            || self
                .section
                .as_ref()
                .is_some_and(|sum| sum.terms > 0 && is_near(sum))
    }
}

/// Whether a cell can label totals. `All` is pandas' label.
pub fn is_label(cell: &[u8]) -> bool {
    let cell = cell.trim_ascii();
    is_total(cell) || cell == b"All"
}

/// Whether a label can only mean totals. `Total` alone can also be a value, such as a degree of
/// disability.
pub fn is_sure_label(label: &str) -> bool {
    let label = trim(label).to_ascii_lowercase().replace([' ', '-'], "");
    label.contains("grandtotal") || label.contains("subtotal")
}

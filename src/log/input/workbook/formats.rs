//! Cells as Excel shows them.

use calamine::{DataRef, ExcelDateTime};

use super::Cell;
use crate::log::value::Unit;

/// The formats from this one on are the workbook's own, and those before it are built in.
const FIRST_CUSTOM: u32 = 50;

/// What a number format does to a number's meaning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NumberFormat {
    unit: Unit,
    /// False for a `%` that is only text after the number.
    is_scaled: bool,
}

impl NumberFormat {
    pub const PLAIN: Self = Self {
        unit: Unit::Bare,
        is_scaled: false,
    };
    pub const PERCENT: Self = Self {
        unit: Unit::Percent,
        is_scaled: true,
    };

    /// A built-in format for money shows the reader's own currency, so it tells nothing.
    pub fn of(id: u32, code: &str) -> Self {
        match id {
            9 | 10 => Self::PERCENT,
            FIRST_CUSTOM.. => Self::of_code(code),
            _ => Self::PLAIN,
        }
    }

    /// Reads the part for positive numbers of a code such as `#,##0.00 [$€-407];-#,##0.00`.
    fn of_code(code: &str) -> Self {
        let (mut shown, mut chars) = (String::new(), code.chars());
        while let Some(char) = chars.next() {
            match char {
                ';' => break,
                '%' => return Self::PERCENT,
                '"' => shown.extend(chars.by_ref().take_while(|&char| char != '"')),
                '\\' => shown.extend(chars.next()),
                // These make room for the next character, or fill the cell with it.
                '_' | '*' => drop(chars.next()),
                '[' => {
                    let inside = String::from_iter(chars.by_ref().take_while(|&char| char != ']'));
                    shown.extend(inside.strip_prefix('$').and_then(|it| it.split('-').next()));
                }
                '0' | '#' | '?' | '.' | ',' => {}
                _ => shown.push(char),
            }
        }
        Self::with_sign(shown.trim())
    }

    pub fn with_sign(sign: &str) -> Self {
        Self {
            unit: Unit::of_sign(sign).unwrap_or(Unit::Bare),
            is_scaled: false,
        }
    }

    pub fn show(self, number: f64) -> Cell<'static> {
        if !number.is_finite() {
            return Cell::Error("#NUM!".into());
        }
        Cell::Number(
            if self.is_scaled {
                hundredfold(number)
            } else {
                number
            },
            self.unit,
        )
    }

    /// `None` for an empty cell.
    pub fn cell<'a>(self, value: &'a DataRef) -> Option<Cell<'a>> {
        Some(match value {
            DataRef::Empty => return None,
            DataRef::Int(number) => self.show(*number as f64),
            DataRef::Float(number) => self.show(*number),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                Cell::Text(text.into())
            }
            DataRef::SharedString(text) => Cell::Text((*text).into()),
            DataRef::Bool(truth) => Cell::Truth(*truth),
            DataRef::DateTime(time) => time_cell(time),
            DataRef::Error(error) => Cell::Error(error.to_string().into()),
        })
    }
}

/// Moves the decimal point, since 0.07 × 100 is not 7 in floating point.
fn hundredfold(number: f64) -> f64 {
    format!("{number}e2").parse().unwrap_or(number * 100.0)
}

fn time_cell(time: &ExcelDateTime) -> Cell<'static> {
    /// The day after 31 December 9999, which is the last that Excel shows.
    const END: f64 = 2_958_466.0;
    let days = time.as_f64();
    if !(0.0..END).contains(&days) {
        return Cell::Error("#NUM!".into());
    } else if time.is_duration() || days < 1.0 {
        let seconds = (days * 86_400.0).round() as u64;
        return Cell::Text(
            format!(
                "{:02}:{:02}:{:02}",
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60
            )
            .into(),
        );
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    Cell::Text(
        match (hour, minute, second, milli) {
            (0, 0, 0, 0) => date,
            (.., 0) => format!("{date} {hour:02}:{minute:02}:{second:02}"),
            _ => format!("{date} {hour:02}:{minute:02}:{second:02}.{milli:03}"),
        }
        .into(),
    )
}

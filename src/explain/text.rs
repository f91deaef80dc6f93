//! An explanation as text.

use std::fmt::{self, Display, Formatter};

use super::{Combination, Explanation, Measure, Subject};
use crate::text::grouped;

impl Display for Explanation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let jointly = if self.jointly { " jointly" } else { "" };
        let confidence = format!(
            "{}% {}{jointly}",
            rounded(100.0 * self.confidence, 14),
            self.guarantee
        );
        writeln!(
            f,
            "assume {}, confidence {confidence}, method {}",
            self.assumption, self.method
        )?;
        writeln!(f, "Every bound assumes: {}", self.assumes)?;
        self.measures
            .iter()
            .try_for_each(|measure| measure.fmt(f))?;
        for requirement in &self.requirements {
            writeln!(f, "\nrequire {}", requirement.name)?;
            (requirement.counted).map_or(Ok(()), |when| row(f, "counted", when))?;
            for subject in &requirement.compares {
                match subject {
                    Subject::Measure { measure } => {
                        row(f, "decided by", format!("the interval of {measure}"))?
                    }
                    Subject::Other(combination) => combination.fmt(f)?,
                }
            }
        }
        Ok(())
    }
}

impl Display for Measure {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nmeasure {}", self.name)?;
        (self.counted).map_or(Ok(()), |when| row(f, "counted", when))?;
        row(f, "fragment", self.forms.fragment)?;
        row(f, "arity", self.forms.arity)?;
        row(
            f,
            "range",
            format!(
                "[{}, {}]",
                rounded(self.range[0], 12),
                rounded(self.range[1], 12)
            ),
        )?;
        row(f, "of means", &self.forms.normal_form)?;
        if let Some(parts) = &self.forms.quotient {
            row(f, "a + b / c", format!("a = {}", parts.a))?;
            row(f, "", format!("b = {}", parts.b))?;
            row(f, "", format!("c = {}", parts.c))?;
        } else if self.forms.fragment.ends_with("PSE") {
            row(f, "a + b / c", "too large to multiply out")?;
        }
        row(f, "registers", self.combination.registers)?;
        for sums in &self.combination.sums {
            row(f, "", format!("{}: {}", sums.of, sums.holding))?;
        }
        for (position, histogram) in self.combination.histograms.iter().enumerate() {
            let label = if position == 0 { "histograms" } else { "" };
            let exact = grouped(histogram.exact_up_to as u64);
            row(
                f,
                label,
                format!("{}: exact up to {exact} distinct values", histogram.of),
            )?;
        }
        self.combination.fmt(f)
    }
}

impl Display for Combination {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        row(
            f,
            "combination",
            format!("{}, because {}", self.combination, self.reason),
        )?;
        for share in &self.bounds {
            let spent = if share.delta > 0.0 {
                format!(", at δ = {}", rounded(share.delta, 4))
            } else {
                String::new()
            };
            row(f, "bound", format!("{}{spent}", share.bound))?;
            share
                .on
                .iter()
                .try_for_each(|subject| row(f, "", format!("on {subject}")))?;
        }
        for stretches in &self.stretches {
            row(f, "stretches", &stretches.of)?;
            row(
                f,
                "",
                "each is uniform, and covers its own average as under `assume nothing`",
            )?;
            for share in &stretches.shares {
                row(
                    f,
                    "",
                    format!("δ × {} for {}", rounded(share.share, 3), share.start),
                )?;
            }
        }
        Ok(())
    }
}

fn row(f: &mut Formatter<'_>, label: &str, value: impl Display) -> fmt::Result {
    writeln!(f, "  {label:<13}{value}")
}

/// A number to so many significant digits, with no trailing zeros.
pub fn rounded(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{:.*e}", digits - 1, value)
        .parse()
        .unwrap_or(value);
    match rounded.abs() {
        f64::INFINITY => (if rounded < 0.0 { "-∞" } else { "∞" }).to_owned(),
        0.0 => "0".to_owned(),
        1e-6..1e15 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

//! An outcome as the command line gives it, such as `hired`, `grade=A,B` or `score>=0.8`.

use crate::log::find_column;

/// A column, and what counts as positive if the user has said so.
#[derive(Debug)]
pub struct OutcomeColumn {
    pub column: usize,
    pub sign: Sign,
    pub value: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sign {
    Is,
    IsNot,
    AtLeast,
    AtMost,
    Above,
    Below,
}

impl OutcomeColumn {
    /// A name or a value may itself hold a sign, as in `income=>50K`. So the whole text is tried
    /// as a column first, and then each place of each sign.
    pub fn parse(text: &str, columns: &[String]) -> Option<Self> {
        let splits = Sign::ALL.into_iter().flat_map(|sign| {
            let places = text.match_indices(sign.symbol());
            places.map(move |(at, symbol)| (&text[..at], sign, Some(&text[at + symbol.len()..])))
        });
        let mut readings = [(text, Sign::Is, None)].into_iter().chain(splits);
        readings.find_map(|(name, sign, value)| {
            Some(Self {
                column: *find_column(name, columns).first()?,
                sign,
                value: value.map(str::to_owned),
            })
        })
    }
}

impl Sign {
    /// In the order in which they are tried.
    const ALL: [Self; 6] = [
        Self::Is,
        Self::IsNot,
        Self::AtLeast,
        Self::AtMost,
        Self::Above,
        Self::Below,
    ];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Is => "=",
            Self::IsNot => "!=",
            Self::AtLeast => ">=",
            Self::AtMost => "<=",
            Self::Above => ">",
            Self::Below => "<",
        }
    }

    pub fn holds(self, left: f64, right: f64) -> bool {
        match self {
            Self::Is => left == right,
            Self::IsNot => left != right,
            Self::AtLeast => left >= right,
            Self::AtMost => left <= right,
            Self::Above => left > right,
            Self::Below => left < right,
        }
    }
}

//! Currency signs and `%`, of which a column can have only one.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A longer sign comes before any that it starts or ends with.
const CURRENCIES: [&str; 56] = [
    "US$", "CA$", "AU$", "NZ$", "HK$", "MX$", "R$", "A$", "C$", "S$", "$", "€", "£", "¥", "￥",
    "₹", "₩", "₽", "₺", "₪", "₦", "₱", "₫", "₴", "฿", "kr.", "kr", "zł", "Kč", "Ft", "Rs.", "Rs",
    "USD", "EUR", "GBP", "JPY", "CNY", "INR", "CAD", "AUD", "NZD", "CHF", "SEK", "NOK", "DKK",
    "PLN", "CZK", "HUF", "BRL", "MXN", "ZAR", "SGD", "HKD", "KRW", "TRY", "AED",
];
/// Where one of these stands before a number, commas mark thousands.
const WITH_POINTS: [&str; 7] = ["$", "US$", "USD", "£", "GBP", "¥", "₹"];

/// What a number is in, or what a column's numbers have been in so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    /// The column has had no number yet.
    #[default]
    Unknown,
    Bare,
    Percent,
    Money(&'static str),
}

/// The unit of each column that has had a number.
pub type Units = BTreeMap<String, Unit>;

/// A number with a sign for its unit, taken apart.
#[derive(Clone, Copy, Debug)]
pub struct Amount<'a> {
    pub digits: &'a str,
    pub is_negative: bool,
    pub unit: Unit,
    /// Whether the unit's sign shows that a comma marks thousands, as in `$40,000`.
    pub implies_point: bool,
}

impl Unit {
    /// The column's unit after one more number. `None` if they cannot share a column.
    ///
    /// Money may go without its sign, but 0.5 beside 12% may be a half or half a percent.
    pub fn with(self, next: Self) -> Option<Self> {
        match (self, next) {
            (known, Self::Unknown) | (known @ Self::Money(_), Self::Bare) => Some(known),
            (Self::Unknown, next) | (Self::Bare, next @ Self::Money(_)) => Some(next),
            _ => (self == next).then_some(self),
        }
    }

    /// The unit whose sign is this text.
    pub fn of_sign(sign: &str) -> Option<Self> {
        match sign {
            "" => Some(Self::Bare),
            "%" => Some(Self::Percent),
            _ => CURRENCIES
                .into_iter()
                .find(|known| *known == sign)
                .map(Self::Money),
        }
    }

    pub fn sign(self) -> &'static str {
        match self {
            Self::Unknown | Self::Bare => "",
            Self::Percent => "%",
            Self::Money(sign) => sign,
        }
    }

    pub fn has_sign(self) -> bool {
        !self.sign().is_empty()
    }
}

impl<'a> Amount<'a> {
    /// Takes apart trimmed text such as `-$5`, `$ (1,200)`, `5 €` or `12.5%`.
    pub fn of(text: &'a str) -> Option<Self> {
        let (outer, text) = without_minus(text);
        let signs = || CURRENCIES.into_iter().chain(["%"]);
        let leading = signs().find_map(|sign| Some((sign, text.strip_prefix(sign)?)));
        let trailing = || signs().find_map(|sign| Some((sign, text.strip_suffix(sign)?)));
        let (sign, rest) = leading.or_else(trailing)?;
        let unit = Unit::of_sign(sign)?;
        let (inner, digits) = match rest.trim() {
            // This is how accounts show zero.
            "-" if unit != Unit::Percent => (false, "0"),
            rest => without_minus(rest),
        };
        let starts_well =
            digits.starts_with(|char: char| char.is_ascii_digit() || ".,".contains(char));
        (starts_well && !(outer && inner)).then_some(Self {
            digits,
            is_negative: outer || inner,
            unit,
            implies_point: leading.is_some() && WITH_POINTS.contains(&sign),
        })
    }

    pub fn signed(self, size: f64) -> f64 {
        if self.is_negative { -size } else { size }
    }
}

/// Whether text has a minus or stands in brackets, and the rest of it.
fn without_minus(text: &str) -> (bool, &str) {
    let bracketed = || text.strip_prefix('(')?.strip_suffix(')');
    match text.strip_prefix(['-', '−']).or_else(bracketed) {
        Some(rest) => (true, rest.trim()),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

impl Serialize for Unit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.sign())
    }
}

impl<'de> Deserialize<'de> for Unit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::of_sign(&String::deserialize(deserializer)?).unwrap_or_default())
    }
}

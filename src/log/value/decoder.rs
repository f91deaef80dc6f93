//! A field's rules for its cells.

use std::sync::Arc;

use super::variants::Spellings;
use super::{
    Amount, Mark, MissingCodes, RawValue, TimeDecoder, Unit, is_missing, is_total, key_of, trim,
    truth,
};
use crate::events::Value;
use crate::log::Options;
use crate::log::fault::{Fault, Flaw};
use crate::spec::{Field, FieldType, Range};

/// Turns cells into the values of one field.
#[derive(Clone, Debug)]
pub struct Decoder {
    pub(in crate::log) field: Arc<Field>,
    range: Range,
    spellings: Arc<Spellings>,
    /// The words for a missing value that rows have had so far.
    pub(in crate::log) missing_words: Vec<String>,
    /// Whether `_` refuses a label such as `Grand Total`.
    pub(in crate::log) refuses_totals: bool,
    /// The rules of a `time` field.
    pub(in crate::log) times: Option<Box<TimeDecoder>>,
    /// What the numbers of the rows that were kept are in.
    pub(in crate::log) unit: Unit,
    /// What the latest cell is in.
    pub(in crate::log) cell_unit: Unit,
    missing_codes: MissingCodes,
    scratch: String,
}

impl Decoder {
    pub fn new(field: &Field) -> Self {
        Self::with_options(field, &Options::default())
    }

    pub fn with_options(field: &Field, options: &Options) -> Self {
        let (spellings, mut scratch) = (Spellings::new(field.variants()), String::new());
        let mut missing_codes = MissingCodes::for_column(&field.column, &options.missing);
        missing_codes.retain(|code| spellings.named(code, &mut scratch).is_none());
        let earlier_unit = options.earlier_units.get(&field.column);
        Self {
            unit: earlier_unit.copied().unwrap_or_default(),
            cell_unit: Unit::Unknown,
            missing_codes,
            times: match &field.ty {
                FieldType::Time(zone) => Some(Box::new(TimeDecoder::new(zone, options))),
                _ => None,
            },
            field: Arc::new(field.clone()),
            range: field.ty.range(),
            spellings: Arc::new(spellings),
            missing_words: Vec::new(),
            refuses_totals: false,
            scratch,
        }
    }

    /// The value of a cell that stands alone.
    pub fn value(&mut self, cell: RawValue) -> Result<Value, Fault> {
        self.decode(cell, &mut Mark::Unknown)
            .map_err(|flaw| self.fault(cell, flaw))
    }

    /// The value of a cell in a log, whose decimal mark it may settle.
    pub(in crate::log) fn decode(
        &mut self,
        cell: RawValue,
        mark: &mut Mark,
    ) -> Result<Value, Flaw> {
        self.cell_unit = Unit::Unknown;
        if self.missing_codes.has(cell) {
            return self.or_missing(None);
        }
        if let Some(times) = &mut self.times {
            return match times.decode(cell) {
                Err(Flaw::Missing) if self.field.optional => Ok(Value::Missing),
                time => time.map(Value::Number),
            };
        }
        let value = match (&self.field.ty, cell) {
            (FieldType::Key, _) => return key_of(cell).map(Value::Key),
            (_, RawValue::Time(_)) => return Err(Flaw::IsTime),
            (_, RawValue::Nested(_)) => return Err(Flaw::Nested),
            (FieldType::Variants(_), _) => self.variant(cell)?.map(Value::Variant),
            (FieldType::Bool, _) => truth_of(cell)?.map(Value::Truth),
            _ => self.number(cell, mark)?.map(Value::Number),
        };
        self.or_missing(value)
    }

    fn or_missing(&self, value: Option<Value>) -> Result<Value, Flaw> {
        value
            .or(self.field.optional.then_some(Value::Missing))
            .ok_or(Flaw::Missing)
    }

    /// Whether a fast path, which knows no codes for missing values, could take one for a value.
    pub(in crate::log) fn has_plausible_code(&self) -> bool {
        let is_plausible = |code: &str| {
            let mut plain = Self {
                missing_codes: MissingCodes::default(),
                ..self.clone()
            };
            let cell = RawValue::Text(code.as_bytes());
            matches!(
                plain.decode(cell, &mut Mark::Unknown),
                Ok(_) | Err(Flaw::AmbiguousDate)
            )
        };
        // The fast paths decode each spelling of a variant by the full rules.
        self.field.variants().is_empty() && self.missing_codes.codes().any(is_plausible)
    }

    /// The value of a cell, for the fast paths. `None` if the cell is bad, or if reading it would
    /// change the reader's state by settling the decimal mark or the unit, or adding a word for a
    /// missing value.
    pub(in crate::log) fn decode_plain(&mut self, cell: RawValue, mark: Mark) -> Option<Value> {
        if matches!(cell, RawValue::Text(text) if self.has_met(text)) {
            return Some(Value::Missing);
        }
        let mut after = mark;
        let value = self.decode(cell, &mut after).ok()?;
        let is_new = after != mark
            || (self.cell_unit.has_sign() && self.cell_unit != self.unit)
            || (value == Value::Missing && self.new_word(cell).is_some());
        (!is_new).then_some(value)
    }

    /// As [`Self::decode_plain`], for a `time` field. NaN stands for a missing time.
    #[inline]
    pub(in crate::log) fn plain_time(&mut self, cell: RawValue) -> Option<f64> {
        let is_missing = self.field.optional
            && match cell {
                RawValue::Null | RawValue::Text([]) => true,
                RawValue::Text(text) => self.has_met(text),
                _ => false,
            };
        if is_missing {
            return Some(f64::NAN);
        }
        self.times.as_mut()?.decode(cell).ok()
    }

    /// Records the word that a kept row has for a missing value, and returns it if it is new.
    pub(in crate::log) fn note_missing(&mut self, cell: RawValue) -> Option<String> {
        let word = self.new_word(cell)?;
        self.missing_words.push(word.clone());
        Some(word)
    }

    fn new_word(&self, cell: RawValue) -> Option<String> {
        if !matches!(cell, RawValue::Text([_, ..])) && !self.missing_codes.has(cell) {
            return None;
        }
        let text = cell.text();
        let word = trim(&text);
        (!word.is_empty() && !self.has_met(word.as_bytes())).then(|| word.to_owned())
    }

    #[inline]
    fn has_met(&self, word: &[u8]) -> bool {
        self.missing_words.iter().any(|met| met.as_bytes() == word)
    }

    pub(in crate::log) fn fault(&self, cell: RawValue, flaw: Flaw) -> Fault {
        Fault::Value {
            field: Arc::clone(&self.field),
            text: trim(&cell.text()).to_owned(),
            flaw,
        }
    }

    /// Whether text is a value of the field, other than by `_`, as a key or by being missing.
    pub(in crate::log) fn spells(&mut self, text: &str) -> bool {
        if let FieldType::Variants(_) = self.field.ty {
            return self.spellings.named(text, &mut self.scratch).is_some();
        }
        let value = self.value(RawValue::Text(text.as_bytes()));
        value.is_ok_and(|value| !matches!(value, Value::Missing | Value::Key(_)))
    }

    /// Whether the field takes this number.
    #[inline]
    pub(in crate::log) fn takes(&self, number: f64) -> bool {
        self.test()(number)
    }

    /// [`Self::takes`], with nothing left to look up inside a loop.
    #[inline]
    pub(in crate::log) fn test(&self) -> impl Fn(f64) -> bool + use<> {
        // Adding 2⁵² rounds a smaller number to a whole one, and is faster than `fract`.
        const WHOLE: f64 = (1_u64 << 52) as f64;
        let (low, high, is_real) = (self.range.low, self.range.high, !self.is_whole());
        move |number| {
            let size = number.abs();
            let is_whole = (size + WHOLE - WHOLE == size) | (size >= WHOLE);
            (number >= low) & (number <= high) & (is_whole | is_real)
        }
    }

    /// The whole numbers that the field takes, of those that fit 32 bits.
    pub(in crate::log) fn short_wholes(&self) -> std::ops::Range<u32> {
        self.range.low.ceil() as u32..(self.range.high.floor() + 1.0) as u32
    }

    #[inline]
    pub(in crate::log) fn is_whole(&self) -> bool {
        matches!(self.field.ty, FieldType::Int { .. })
    }

    pub(in crate::log) fn is_key(&self) -> bool {
        matches!(self.field.ty, FieldType::Key)
    }

    pub(in crate::log) fn is_numeric(&self) -> bool {
        matches!(
            self.field.ty,
            FieldType::Int { .. } | FieldType::Real { .. }
        )
    }

    fn variant(&mut self, cell: RawValue) -> Result<Option<u32>, Flaw> {
        match cell {
            RawValue::Null => Ok(self.spellings.of_null()),
            RawValue::Truth(truth) => self.spellings.of_truth(truth).map(Some),
            RawValue::Number(number) if number.is_infinite() => Err(Flaw::Infinite),
            RawValue::Error(_) => {
                let listed = self.spellings.named(&cell.text(), &mut self.scratch);
                listed.unwrap_or(Err(Flaw::ErrorCell)).map(Some)
            }
            _ => {
                let is_guess =
                    matches!(cell, RawValue::Text(bytes) if std::str::from_utf8(bytes).is_err());
                let text = cell.text();
                let found = self.spellings.find(&text, is_guess, &mut self.scratch);
                let is_unlisted = match found {
                    Ok(Some(at)) => {
                        self.refuses_totals && self.field.variants()[at as usize].catch_all
                    }
                    _ => found == Err(Flaw::UnknownVariant),
                };
                if is_unlisted && is_total(trim(&text).as_bytes()) {
                    return Err(Flaw::Total);
                }
                found
            }
        }
    }

    fn number(&mut self, cell: RawValue, mark: &mut Mark) -> Result<Option<f64>, Flaw> {
        let Some((number, unit)) = number_of(cell, mark, self.is_whole())? else {
            return Ok(None);
        };
        if self.missing_codes.has_number(number) {
            return Ok(None);
        }
        self.unit.with(unit).ok_or(Flaw::OtherUnit(self.unit))?;
        self.cell_unit = unit;
        if self.takes(number) {
            Ok(Some(number + 0.0))
        } else if number.is_infinite() {
            Err(Flaw::Infinite)
        } else if self.is_whole() && number.fract() != 0.0 {
            Err(Flaw::NotWhole)
        } else {
            Err(Flaw::OutOfRange(number))
        }
    }
}

fn truth_of(cell: RawValue) -> Result<Option<bool>, Flaw> {
    if let RawValue::Text(_) = cell
        && let Some(truth) = truth(trim(&cell.text()))
    {
        return Ok(Some(truth));
    }
    match number_of(cell, &mut Mark::Unknown, false) {
        Ok(None) => Ok(None),
        Ok(Some((number, Unit::Bare))) if number == 0.0 || number == 1.0 => Ok(Some(number == 1.0)),
        Err(Flaw::ErrorCell) => Err(Flaw::ErrorCell),
        _ => Err(Flaw::NotTruth),
    }
}

/// The number in a cell and its unit, or `None` if it is missing.
fn number_of(cell: RawValue, mark: &mut Mark, whole: bool) -> Result<Option<(f64, Unit)>, Flaw> {
    let (number, unit) = match cell {
        RawValue::Null => return Ok(None),
        RawValue::Nested(_) => return Err(Flaw::Nested),
        RawValue::Time(_) => return Err(Flaw::IsTime),
        RawValue::Error(_) => return Err(Flaw::ErrorCell),
        RawValue::Truth(truth) => (f64::from(truth), Unit::Bare),
        RawValue::Number(number) => (number, Unit::Bare),
        RawValue::Numeral(digits) => numeral(digits).ok_or(Flaw::NotNumber)?,
        RawValue::Text(_) => match trim(&cell.text()) {
            text if is_missing(text) => return Ok(None),
            text if text.eq_ignore_ascii_case("true") => (1.0, Unit::Bare),
            text if text.eq_ignore_ascii_case("false") => (0.0, Unit::Bare),
            text => mark.read_amount(text, whole)?,
        },
    };
    Ok((!number.is_nan()).then_some((number, unit)))
}

/// The value and the unit of a [`RawValue::Numeral`].
pub fn numeral(digits: &[u8]) -> Option<(f64, Unit)> {
    if let Ok(number) = fast_float2::parse(digits) {
        return Some((number, Unit::Bare));
    }
    let amount = Amount::of(std::str::from_utf8(digits).ok()?)?;
    Some((
        amount.signed(fast_float2::parse(amount.digits).ok()?),
        amount.unit,
    ))
}

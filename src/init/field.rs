//! Which columns become fields, and of what type.

use std::collections::BTreeMap;

use heck::ToSnakeCase;

use super::names::Names;
use super::roles::Roles;
use super::stats::{ColumnStats, MAX_OTHERS};
use super::{Error, literal};
use crate::log::{Written, folded, truth};
use crate::spec::MAX_WHOLE;
use crate::text::quoted;

/// A column with more values is passed over, unless the user names it.
const MAX_VARIANTS: usize = 50;
/// A group column with at most this many distinct numbers is taken to hold codes, not amounts.
const MAX_CODES: usize = 12;
/// Beyond this, sums of squares overflow.
const MAX_SIZE: f64 = 1e100;
/// Attributes that everybody has, so `None` in such a column means that it was not recorded.
const UNIVERSAL: [&str; 6] = ["sex", "gender", "race", "ethnicity", "age", "nationality"];
const IDENTIFIERS: [&str; 9] = [
    "id",
    "rownames",
    "index",
    "key",
    "uuid",
    "unnamed",
    "phone",
    "ssn",
    "timestamp",
];

pub struct Column<'a> {
    pub stats: &'a ColumnStats,
    /// Its field, or why it has none.
    pub field: Result<Field, String>,
}

pub struct Field {
    pub name: String,
    pub ty: Type,
}

#[derive(Clone)]
pub enum Type {
    Bool,
    Number { is_whole: bool, range: (f64, f64) },
    Variants(Vec<Variant>),
}

#[derive(Clone)]
pub struct Variant {
    pub name: String,
    /// The commonest first. None for `_`.
    pub spellings: Vec<String>,
    /// Of rows.
    pub count: u64,
    pub events: u64,
    /// Whether the user has said that it stands for no group.
    pub is_unknown: bool,
}

pub fn columns<'a>(
    log_stats: &'a [ColumnStats],
    roles: &Roles,
    names: &mut Names,
) -> Result<Vec<Column<'a>>, Error> {
    let mut columns = Vec::new();
    for (at, stats) in log_stats.iter().enumerate() {
        let is_named = roles.measured().any(|named| named == at);
        let is_unknown = |text: &str| {
            roles
                .unknowns
                .of(at)
                .any(|value| value_key(value) == value_key(text))
        };
        let mut words = value_words(stats, &roles.values_of(at));
        words.retain(|word| !is_unknown(word));
        let is_category = roles.categories().any(|category| category == at);
        let mut ty = match type_of(stats, &words, is_named, is_category) {
            _ if roles.count == Some(at) => Err("it counts the events of each row".to_owned()),
            _ if roles.key == Some(at) => Err("it is the key".to_owned()),
            Err(reason) if is_named => {
                return Err(Error::Unusable {
                    column: stats.column.clone(),
                    reason,
                });
            }
            ty => ty,
        };
        if let Ok(Type::Variants(variants)) = &mut ty {
            for variant in variants {
                variant.is_unknown = variant.spellings.iter().any(|text| is_unknown(text));
            }
        }
        let field = ty.map(|ty| Field {
            name: names.item(&stats.column),
            ty,
        });
        columns.push(Column { stats, field });
    }
    for field in columns.iter_mut().flat_map(|column| &mut column.field) {
        field.name_variants("", names);
    }
    for at in 0..columns.len() {
        if is_ambiguous(at, &columns)
            && let Ok(field) = &mut columns[at].field
        {
            field.name_variants(&format!("{} ", field.name), names);
        }
    }
    Ok(columns)
}

/// Whether a column needs a set of its known groups, which could be taken for another field's.
fn is_ambiguous(at: usize, columns: &[Column]) -> bool {
    let own = columns[at].variants();
    let has_all_known = |other: &Column| {
        let mut known = own.iter().filter(|variant| !variant.is_unknown);
        known.all(|variant| other.variants().iter().any(|its| its.name == variant.name))
    };
    let mut others = columns[..at].iter().chain(&columns[at + 1..]);
    own.iter().any(|variant| variant.is_unknown) && others.any(has_all_known)
}

/// A key that is equal for values which the log's reader treats as the same.
pub fn value_key(text: &str) -> String {
    let number = Written::of(text)
        .evident()
        .filter(|number| number.abs() < 1e15);
    number.map_or_else(|| folded(text), literal::number)
}

impl Column<'_> {
    /// Whether its field takes a word such as `None` for a value, and not for a missing one.
    pub fn takes_as_value(&self, word: &str) -> bool {
        let spells = |variant: &Variant| variant.spellings.iter().any(|text| text == word);
        self.variants().iter().any(spells)
    }

    /// Empty unless its field has variants.
    pub fn variants(&self) -> &[Variant] {
        match &self.field {
            Ok(Field {
                ty: Type::Variants(variants),
                ..
            }) => variants,
            _ => &[],
        }
    }

    pub fn is_optional(&self) -> bool {
        let words = self.stats.missing_words.iter();
        let values = words.filter(|(word, _)| self.takes_as_value(word));
        self.stats.missing > values.map(|(_, count)| count).sum()
    }

    pub fn is_number(&self) -> bool {
        matches!(
            self.field,
            Ok(Field {
                ty: Type::Number { .. },
                ..
            })
        )
    }

    /// Whether its field refuses some of its values.
    pub fn has_bad_values(&self) -> bool {
        self.is_number() && !self.stats.others.is_empty()
    }
}

impl Field {
    fn name_variants(&mut self, prefix: &str, items: &Names) {
        let Type::Variants(variants) = &mut self.ty else {
            return;
        };
        let mut names = Names::default();
        for variant in variants {
            let text = variant.spellings.first().map_or("Other", String::as_str);
            variant.name = names.variant(&format!("{prefix}{text}"), &self.name, items);
        }
    }
}

/// The words for a missing value that are likelier to be values of this column: `None` among other
/// words, as in a column of disabilities, and the values that the user has named.
fn value_words<'a>(stats: &'a ColumnStats, named: &[&str]) -> Vec<&'a String> {
    let name = stats.column.to_snake_case();
    let can_be_none =
        !stats.others.is_empty() && !name.split('_').any(|word| UNIVERSAL.contains(&word));
    // Beside both `True` and `False`, it is Python's word for a missing value.
    let has_both_truths = is_truth(stats) && stats.distinct() > 1;
    let is_value = |word: &&String| {
        named.iter().any(|named| folded(named) == folded(word))
            || (word.eq_ignore_ascii_case("none") && can_be_none && !has_both_truths)
    };
    stats.missing_words.keys().filter(is_value).collect()
}

fn type_of(
    stats: &ColumnStats,
    words: &[&String],
    is_named: bool,
    is_group: bool,
) -> Result<Type, String> {
    let distinct = stats.distinct();
    let is_numeric = stats.others.is_empty();
    match stats.flaw {
        Some(flaw) => Err(flaw.to_owned()),
        None if stats.present == 0 => Err("it is always missing".to_owned()),
        None if stats.times.are_typed || (stats.times.are_most() && !is_named) => {
            Err("it holds dates or times".to_owned())
        }
        None if is_truth(stats) && (words.is_empty() || !is_named) => Ok(Type::Bool),
        None if !is_named && is_identifier(stats) => Err("it looks like an identifier".to_owned()),
        None if is_numeric && !(is_group && distinct <= MAX_CODES) => number_type(stats),
        None if !is_numeric && is_mostly_numbers(stats) && is_named => number_type(stats),
        None if !is_numeric && is_mostly_numbers(stats) => Err(format!(
            "it holds numbers, but also {}",
            quoted(&stats.others[0])
        )),
        None if is_named && stats.values.is_some() => Ok(Type::Variants(variants(stats, words))),
        None if stats.others.first().is_some_and(|text| is_date(text)) => {
            Err("it holds dates or times".to_owned())
        }
        None if distinct > MAX_VARIANTS || is_sparse(stats) => {
            Err("it holds free text, or many different values".to_owned())
        }
        None => Ok(Type::Variants(variants(stats, words))),
    }
}

/// Whether the column is numeric despite some text: it has too many distinct numbers to be codes,
/// and its other values are a few marks such as `**`, or rare typos.
fn is_mostly_numbers(stats: &ColumnStats) -> bool {
    let (numbers, others) = (stats.numbers.count, stats.others.len());
    let has_few_marks = others < MAX_OTHERS && 2 * numbers > stats.present;
    stats.distinct() > MAX_CODES + others && (has_few_marks || 10 * numbers > 9 * stats.present)
}

/// A lone `F`, or `F` beside `N`, is likelier to be a code.
fn is_truth(stats: &ColumnStats) -> bool {
    let Some(values) = &stats.values else {
        return false;
    };
    let keys: Vec<_> = values.keys().map(|text| value_key(text)).collect();
    let has = |letters: [&str; 2]| keys.iter().any(|key| letters.contains(&key.as_str()));
    let is_code = (has(["t", "f"]) && has(["y", "n"])) || keys.iter().all(|key| key == "f");
    let is_thousand = stats.numbers.high > 1.0;
    keys.iter().all(|key| truth(key).is_some()) && !is_code && !is_thousand
}

pub fn is_named_as_identifier(stats: &ColumnStats) -> bool {
    let name = stats.column.to_snake_case();
    [name.split('_').next(), name.split('_').next_back()]
        .iter()
        .flatten()
        .any(|word| IDENTIFIERS.contains(word))
}

fn is_identifier(stats: &ColumnStats) -> bool {
    let is_varied = stats.distinct() > MAX_VARIANTS || 2 * stats.distinct() as u64 > stats.present;
    let counts_up = stats.others.is_empty() && stats.numbers.count_up && stats.present >= 8;
    counts_up || (is_named_as_identifier(stats) && is_varied && stats.numbers.are_whole)
}

/// Whether values hardly repeat.
fn is_sparse(stats: &ColumnStats) -> bool {
    stats.present >= 6 && 4 * stats.distinct() as u64 > 3 * stats.present
}

fn is_date(text: &str) -> bool {
    let start = text.split(['T', ' ']).next().unwrap_or_default();
    let parts: Vec<_> = start.split(['-', '/', '.', ':']).collect();
    parts.len() == 3 && parts.iter().all(|part| part.parse::<u16>().is_ok())
}

fn number_type(stats: &ColumnStats) -> Result<Type, String> {
    if let Some(text) = &stats.other_unit {
        return Err(format!(
            "{} is in another unit than the numbers before it",
            quoted(text)
        ));
    }
    let (low, high) = (stats.numbers.low, stats.numbers.high);
    let size = low.abs().max(high.abs());
    if size > MAX_SIZE || (size > 0.0 && size < 1.0 / MAX_SIZE) {
        return Err("its numbers are too large or too small".to_owned());
    }
    let range = literal::range(&stats.numbers);
    let is_whole = stats.numbers.are_whole && range.0.abs().max(range.1.abs()) <= MAX_WHOLE as f64;
    let unreadable = if is_whole {
        &stats.unsettled
    } else {
        &stats.ambiguous
    };
    match unreadable {
        Some(text) => Err(format!(
            "{} is ambiguous without --decimal-mark",
            quoted(text)
        )),
        None => Ok(Type::Number { is_whole, range }),
    }
}

fn variants(stats: &ColumnStats, words: &[&String]) -> Vec<Variant> {
    let words = words.iter().map(|&word| (word, &stats.missing_words[word]));
    let mut values: Vec<_> = stats.values.iter().flatten().chain(words).collect();
    values.sort_by_key(|&(text, count)| (std::cmp::Reverse(count), text));
    let unnamed = || Variant {
        name: String::new(),
        spellings: Vec::new(),
        count: 0,
        events: 0,
        is_unknown: false,
    };
    let mut by_key = BTreeMap::new();
    for (text, count) in values {
        let key = value_key(text);
        // Shorter numbers first, so that 9 comes before 10.
        let order = if key.parse::<u64>().is_ok() {
            key.len()
        } else {
            usize::MAX
        };
        let variant = by_key.entry((order, key)).or_insert_with(unnamed);
        variant.spellings.push(text.clone());
        variant.count += count;
        variant.events = variant.events.saturating_add(stats.events(text, *count));
    }
    let other = (by_key.len() == 1).then(unnamed);
    by_key.into_values().chain(other).collect()
}

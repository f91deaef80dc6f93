//! Which columns become fields, and of what type.

use std::collections::BTreeMap;

use heck::ToSnakeCase;

use super::names::Names;
use super::profile::{MAX_OTHERS, Profile};
use super::roles::Roles;
use super::{Error, literal};
use crate::log::{Written, folded, quoted, truth};
use crate::spec::MAX_WHOLE;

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
    pub profile: &'a Profile,
    /// Its field, or why it has none.
    pub field: Result<Field, String>,
}

pub struct Field {
    pub name: String,
    pub ty: Type,
}

pub enum Type {
    Bool,
    Number { is_whole: bool, range: (f64, f64) },
    Variants(Vec<Variant>),
}

pub struct Variant {
    pub name: String,
    /// The commonest first. None for `_`.
    pub spellings: Vec<String>,
    pub count: u64,
}

pub fn columns<'a>(
    profiles: &'a [Profile],
    roles: &Roles,
    names: &mut Names,
) -> Result<Vec<Column<'a>>, Error> {
    let mut columns = Vec::new();
    for (at, profile) in profiles.iter().enumerate() {
        let is_named = roles.measured().any(|named| named == at);
        let words = value_words(profile, roles.value_of(at));
        let ty = match type_of(profile, &words, is_named, roles.groups.contains(&at)) {
            _ if roles.count == Some(at) => Err("it counts the events of each row".to_owned()),
            Err(reason) if is_named => {
                return Err(Error::Unusable {
                    column: profile.column.clone(),
                    reason,
                });
            }
            ty => ty,
        };
        let field = ty.map(|ty| Field {
            name: names.item(&profile.column),
            ty,
        });
        columns.push(Column { profile, field });
    }
    for field in columns.iter_mut().flat_map(|column| &mut column.field) {
        field.name_variants(names);
    }
    Ok(columns)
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
        matches!(&self.field, Ok(Field { ty: Type::Variants(variants), .. }) if variants.iter().any(spells))
    }

    pub fn is_optional(&self) -> bool {
        let words = self.profile.missing_words.iter();
        let values = words.filter(|(word, _)| self.takes_as_value(word));
        self.profile.missing > values.map(|(_, count)| count).sum()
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
        self.is_number() && !self.profile.others.is_empty()
    }
}

impl Field {
    fn name_variants(&mut self, items: &Names) {
        let Type::Variants(variants) = &mut self.ty else {
            return;
        };
        let mut names = Names::default();
        for variant in variants {
            let text = variant.spellings.first().map_or("Other", String::as_str);
            variant.name = names.variant(text, &self.name, items);
        }
    }
}

/// The words for a missing value that are likelier to be values of this column: `None` among other
/// words, as in a column of disabilities, and the value that the user has named.
fn value_words<'a>(profile: &'a Profile, named: Option<&str>) -> Vec<&'a String> {
    let name = profile.column.to_snake_case();
    let can_be_none =
        !profile.others.is_empty() && !name.split('_').any(|word| UNIVERSAL.contains(&word));
    // Beside both `True` and `False`, it is Python's word for a missing value.
    let has_both_truths = is_truth(profile) && profile.distinct() > 1;
    let is_value = |word: &&String| {
        named.is_some_and(|named| folded(named) == folded(word))
            || (word.eq_ignore_ascii_case("none") && can_be_none && !has_both_truths)
    };
    profile.missing_words.keys().filter(is_value).collect()
}

fn type_of(
    profile: &Profile,
    words: &[&String],
    is_named: bool,
    is_group: bool,
) -> Result<Type, String> {
    let distinct = profile.distinct();
    let is_numeric = profile.others.is_empty();
    match profile.flaw {
        Some(flaw) => Err(flaw.to_owned()),
        None if profile.present == 0 => Err("it is always missing".to_owned()),
        None if is_truth(profile) && (words.is_empty() || !is_named) => Ok(Type::Bool),
        None if !is_named && is_identifier(profile) => {
            Err("it looks like an identifier".to_owned())
        }
        None if is_numeric && !(is_group && distinct <= MAX_CODES) => number_type(profile),
        None if !is_numeric && is_mostly_numbers(profile) && is_named => number_type(profile),
        None if !is_numeric && is_mostly_numbers(profile) => Err(format!(
            "it holds numbers, but also {}",
            quoted(&profile.others[0])
        )),
        None if is_named && profile.values.is_some() => {
            Ok(Type::Variants(variants(profile, words)))
        }
        None if profile.others.first().is_some_and(|text| is_date(text)) => {
            Err("it holds dates or times".to_owned())
        }
        None if distinct > MAX_VARIANTS || is_sparse(profile) => {
            Err("it holds free text, or many different values".to_owned())
        }
        None => Ok(Type::Variants(variants(profile, words))),
    }
}

/// Whether the column is numeric despite some text: it has too many distinct numbers to be codes,
/// and its other values are a few marks such as `**`, or rare typos.
fn is_mostly_numbers(profile: &Profile) -> bool {
    let (numbers, others) = (profile.numbers.count, profile.others.len());
    let has_few_marks = others < MAX_OTHERS && 2 * numbers > profile.present;
    profile.distinct() > MAX_CODES + others && (has_few_marks || 10 * numbers > 9 * profile.present)
}

/// A lone `F`, or `F` beside `N`, is likelier to be a code.
fn is_truth(profile: &Profile) -> bool {
    let Some(values) = &profile.values else {
        return false;
    };
    let keys: Vec<_> = values.keys().map(|text| value_key(text)).collect();
    let has = |letters: [&str; 2]| keys.iter().any(|key| letters.contains(&key.as_str()));
    let is_code = (has(["t", "f"]) && has(["y", "n"])) || keys.iter().all(|key| key == "f");
    let is_thousand = profile.numbers.high > 1.0;
    keys.iter().all(|key| truth(key).is_some()) && !is_code && !is_thousand
}

fn is_identifier(profile: &Profile) -> bool {
    let name = profile.column.to_snake_case();
    let is_so_named = [name.split('_').next(), name.split('_').next_back()]
        .iter()
        .flatten()
        .any(|word| IDENTIFIERS.contains(word));
    let is_varied =
        profile.distinct() > MAX_VARIANTS || 2 * profile.distinct() as u64 > profile.present;
    let counts_up = profile.others.is_empty() && profile.numbers.count_up && profile.present >= 8;
    counts_up || (is_so_named && is_varied && profile.numbers.are_whole)
}

/// Whether values hardly repeat.
fn is_sparse(profile: &Profile) -> bool {
    profile.present >= 6 && 4 * profile.distinct() as u64 > 3 * profile.present
}

fn is_date(text: &str) -> bool {
    let start = text.split(['T', ' ']).next().unwrap_or_default();
    let parts: Vec<_> = start.split(['-', '/', '.', ':']).collect();
    parts.len() == 3 && parts.iter().all(|part| part.parse::<u16>().is_ok())
}

fn number_type(profile: &Profile) -> Result<Type, String> {
    let (low, high) = (profile.numbers.low, profile.numbers.high);
    let size = low.abs().max(high.abs());
    if size > MAX_SIZE || (size > 0.0 && size < 1.0 / MAX_SIZE) {
        return Err("its numbers are too large or too small".to_owned());
    }
    let range = literal::range(&profile.numbers);
    let is_whole =
        profile.numbers.are_whole && range.0.abs().max(range.1.abs()) <= MAX_WHOLE as f64;
    let unreadable = if is_whole {
        &profile.unsettled
    } else {
        &profile.ambiguous
    };
    match unreadable {
        Some(text) => Err(format!(
            "{} is ambiguous without --decimal-mark",
            quoted(text)
        )),
        None => Ok(Type::Number { is_whole, range }),
    }
}

fn variants(profile: &Profile, words: &[&String]) -> Vec<Variant> {
    let words = words
        .iter()
        .map(|&word| (word, &profile.missing_words[word]));
    let mut values: Vec<_> = profile.values.iter().flatten().chain(words).collect();
    values.sort_by_key(|&(text, count)| (std::cmp::Reverse(count), text));
    let unnamed = || Variant {
        name: String::new(),
        spellings: Vec::new(),
        count: 0,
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
    }
    let other = (by_key.len() == 1).then(unnamed);
    by_key.into_values().chain(other).collect()
}

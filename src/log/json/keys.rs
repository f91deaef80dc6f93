//! Which values of an object the fields read.

use std::collections::HashMap;
use std::ops::Range;

use super::parse::{Parser, SyntaxError, unescape};
use crate::log::value::{decode, folded};

/// Keys are forgotten when this many are known, since a log can have new ones in every row.
const MAX_KEYS: usize = 4096;
const MAX_KEY_LEN: usize = 1024;
/// More copies than this of one key in one row cannot be an accident.
const MAX_COPIES: usize = 1024;

/// Finds the fields' values. A dotted column matches nested keys, and a key with dots in it.
#[derive(Clone, Debug)]
pub struct Keys {
    /// Each field's column, as written and folded.
    columns: Vec<(String, String)>,
    /// The objects that hold a column. The first is the row itself.
    objects: Vec<Object>,
    keys: Vec<KnownKey>,
    /// For each field, where the last row has its value.
    pub found: Vec<Found>,
}

#[derive(Clone, Debug, Default)]
pub struct Found {
    pub copies: Vec<Range<usize>>,
    is_exact: bool,
}

#[derive(Clone, Debug, Default)]
struct Object {
    /// The keys that lead here, each with a dot after it.
    path: String,
    keys: HashMap<Box<[u8]>, usize>,
}

#[derive(Clone, Debug)]
struct KnownKey {
    raw: Box<[u8]>,
    parent: usize,
    /// The fields that it holds, and whether it matches each exactly.
    fields: Vec<(usize, bool)>,
    /// Its place among the objects, if some field is inside it.
    object: Option<usize>,
}

impl Keys {
    pub fn new(columns: &[String]) -> Self {
        Self {
            columns: columns
                .iter()
                .map(|column| (column.clone(), folded(column)))
                .collect(),
            objects: vec![Object::default()],
            keys: Vec::new(),
            found: vec![Found::default(); columns.len()],
        }
    }

    /// Passes an object, and notes where the fields' values are.
    pub fn read(&mut self, parser: &mut Parser) -> Result<(), SyntaxError> {
        if self.keys.len() >= MAX_KEYS {
            self.keys.clear();
            self.objects = vec![Object::default()];
        }
        for found in &mut self.found {
            found.copies.clear();
            found.is_exact = false;
        }
        self.read_object(parser, 0, &mut 0)
    }

    /// Whether the last row has no key for a column.
    pub fn lacks(&self, column: &str) -> bool {
        self.columns
            .iter()
            .zip(&self.found)
            .any(|(known, found)| known.0 == column && found.copies.is_empty())
    }

    /// `next` guesses at the next key, since most rows have theirs in one order.
    fn read_object(
        &mut self,
        parser: &mut Parser,
        object: usize,
        next: &mut usize,
    ) -> Result<(), SyntaxError> {
        parser.object(|parser, raw| {
            let is_guessed = self
                .keys
                .get(*next)
                .is_some_and(|key| key.parent == object && *key.raw == *raw);
            let Some(key) = is_guessed
                .then_some(*next)
                .or_else(|| self.look_up(object, raw))
            else {
                return parser.value();
            };
            *next = key + 1;
            let is_object = parser.peek() == Some(b'{');
            let start = parser.at;
            match self.keys[key].object {
                Some(inner) if is_object => self.read_object(parser, inner, next)?,
                _ => parser.value()?,
            }
            let is_noted = |&(field, is_exact): &(usize, bool)| {
                self.found[field].note(start..parser.at, is_exact)
            };
            let all_noted = self.keys[key].fields.iter().all(is_noted);
            if all_noted {
                Ok(())
            } else {
                Err(SyntaxError {
                    expected: "fewer copies of one key",
                    at: start,
                })
            }
        })
    }

    fn look_up(&mut self, parent: usize, raw: &[u8]) -> Option<usize> {
        if let Some(&key) = self.objects[parent].keys.get(raw) {
            return Some(key);
        }
        let path = format!(
            "{}{}",
            self.objects[parent].path,
            decode(unescape(raw, &mut Vec::new()))
        );
        let loose = folded(&path);
        let matching = self
            .columns
            .iter()
            .enumerate()
            .filter(|(_, column)| column.1 == loose);
        let fields: Vec<_> = matching
            .map(|(field, column)| (field, column.0 == path))
            .collect();
        let is_inside = |column: &(String, String)| {
            column
                .1
                .strip_prefix(&loose)
                .is_some_and(|rest| rest.trim_start().starts_with('.'))
        };
        let object = self
            .columns
            .iter()
            .any(is_inside)
            .then_some(self.objects.len());
        let is_worth_keeping = self.keys.len() < MAX_KEYS && raw.len() <= MAX_KEY_LEN;
        if fields.is_empty() && object.is_none() && !is_worth_keeping {
            return None;
        }
        self.objects.extend(object.map(|_| Object {
            path: path + ".",
            keys: HashMap::new(),
        }));
        self.objects[parent]
            .keys
            .insert(raw.into(), self.keys.len());
        self.keys.push(KnownKey {
            raw: raw.into(),
            parent,
            fields,
            object,
        });
        Some(self.keys.len() - 1)
    }
}

impl Found {
    /// Records a field's value, unless a key that matches exactly has given one. Returns false if
    /// the row has too many copies of the key.
    fn note(&mut self, value: Range<usize>, is_exact: bool) -> bool {
        if is_exact && !self.is_exact {
            self.copies.clear();
            self.is_exact = true;
        }
        self.copies
            .extend((is_exact == self.is_exact).then_some(value));
        self.copies.len() <= MAX_COPIES
    }
}

/// Adds the dotted name of each value in an object that is not itself an object.
pub fn list_paths(
    parser: &mut Parser,
    prefix: &str,
    paths: &mut Vec<String>,
) -> Result<(), SyntaxError> {
    parser.object(|parser, raw| {
        let path = format!("{prefix}{}", decode(unescape(raw, &mut Vec::new())));
        if parser.peek() == Some(b'{') && path.len() <= MAX_KEY_LEN {
            return list_paths(parser, &(path + "."), paths);
        }
        if paths.len() < MAX_KEYS / 4 && path.len() <= MAX_KEY_LEN && !paths.contains(&path) {
            paths.push(path);
        }
        parser.value()
    })
}

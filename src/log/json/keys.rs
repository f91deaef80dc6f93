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

/// A longer list is an embedding or the like, whose items mean nothing alone.
const MAX_ITEMS: usize = 32;

/// Finds the fields' values. A dotted column matches nested keys, items of lists, and a key with dots in it.
#[derive(Clone, Debug)]
pub struct Keys {
    /// Each field's column, as written and folded.
    columns: Vec<(String, String)>,
    /// The objects that hold a column. The first is the row itself.
    objects: Vec<Object>,
    keys: Vec<KnownKey>,
    /// Whether some column may be an item of a list.
    pub reads_lists: bool,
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
            reads_lists: columns.iter().any(|column| {
                column
                    .split('.')
                    .skip(1)
                    .any(|part| part.trim().parse::<usize>().is_ok())
            }),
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
        parser.object(|parser, raw| self.read_member(parser, object, raw, next))
    }

    /// An item's key is its position, so `features.1` is the second.
    fn read_list(
        &mut self,
        parser: &mut Parser,
        object: usize,
        next: &mut usize,
    ) -> Result<(), SyntaxError> {
        parser.list(|parser, at| {
            self.read_member(parser, object, format!("\"{at}\"").as_bytes(), next)
        })
    }

    #[inline]
    fn read_member(
        &mut self,
        parser: &mut Parser,
        object: usize,
        raw: &[u8],
        next: &mut usize,
    ) -> Result<(), SyntaxError> {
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
        let first = parser.peek();
        let start = parser.at;
        match self.keys[key].object {
            Some(inner) if first == Some(b'{') => self.read_object(parser, inner, next)?,
            Some(inner) if first == Some(b'[') && self.reads_lists => {
                self.read_list(parser, inner, next)?
            }
            _ => parser.value()?,
        }
        let is_noted =
            |&(field, is_exact): &(usize, bool)| self.found[field].note(start..parser.at, is_exact);
        let all_noted = self.keys[key].fields.iter().all(is_noted);
        if all_noted {
            Ok(())
        } else {
            Err(SyntaxError {
                expected: "fewer copies of one key",
                at: start,
            })
        }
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

/// Adds the dotted name of each value in an object that is not itself an object, or of its items if
/// it is a short list of numbers.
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
        let found = match numbers_in_list(parser.clone()) {
            Some(items @ 1..=MAX_ITEMS) => (0..items).map(|at| format!("{path}.{at}")).collect(),
            _ => vec![path],
        };
        for path in found {
            if paths.len() < MAX_KEYS / 4 && path.len() <= MAX_KEY_LEN && !paths.contains(&path) {
                paths.push(path);
            }
        }
        parser.value()
    })
}

/// The length of the list that comes next, if it holds only numbers.
fn numbers_in_list(mut parser: Parser) -> Option<usize> {
    let mut len = 0;
    let listed = parser.list(|parser, _| match parser.peek() {
        Some(b'-' | b'0'..=b'9') => {
            len += 1;
            parser.value()
        }
        _ => Err(parser.stop("a number")),
    });
    listed.ok().map(|()| len)
}

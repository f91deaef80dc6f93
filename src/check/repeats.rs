//! The errors for a name or an item that stands twice.

use std::collections::{HashMap, hash_map::Entry};

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::syntax::{Item, Name};
use crate::text::backticked;

/// Reports each name that an earlier one of the list equals.
pub fn report_repeats<'a>(
    names: impl IntoIterator<Item = &'a Name>,
    diagnostics: &mut Diagnostics,
) {
    let mut seen: HashMap<_, &Name> = HashMap::new();
    for name in names {
        match seen.entry(&name.text) {
            Entry::Occupied(first) => diagnostics.push(defined_twice(first.get(), name)),
            Entry::Vacant(free) => drop(free.insert(name)),
        }
    }
}

pub(super) fn defined_twice(one: &Name, other: &Name) -> Diagnostic {
    let (first, second) = if one.span.start < other.span.start {
        (one, other)
    } else {
        (other, one)
    };
    Diagnostic::new(
        Code::DefinedTwice,
        format!("{} is defined twice", backticked(&first.text)),
    )
    .label(second.span.clone(), "defined again here")
    .label(first.span.clone(), "first defined here")
    .help("rename one of them")
}

pub(super) fn repeated_item(keyword: &str, first: &Item, second: &Item) -> Diagnostic {
    let unnamed = if keyword == "event" { "unnamed " } else { "" };
    Diagnostic::new(Code::ItemCount, format!("a spec has only one {unnamed}`{keyword}`"))
        .label(second.keyword.clone(), "this is another")
        .label(first.keyword.clone(), "the first is here")
        .help(match keyword {
            "where" => "join the conditions with `and`",
            "event" => "put all fields in one block, or name the event that follows, as in `event payment by loan { … }`",
            _ => "remove one of them",
        })
}

//! Copies in the parts of the runtime that a monitor uses, as they are written there.

mod mentions;

use std::collections::HashSet;

use super::Target;
use mentions::{Mention, mentions};

/// The part, the name and the items of each file, from the build script.
const FILES: &[(Part, &str, &[Item])] = include!(concat!(env!("OUT_DIR"), "/runtime_files.rs"));

/// Which module an item goes in. Only a monitor with keys parts the first two.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Runtime,
    /// What reads the tallies of one plain monitor.
    Inputs,
    Cases,
    Ranks,
}

struct Item {
    /// Whole lines, from its first comment or attribute on.
    text: &'static str,
    role: Role,
}

enum Role {
    /// A function, type or constant of this name.
    Defines(&'static str),
    /// A trait's implementation for the type of this name.
    ImplementsTrait(&'static str),
    /// An `impl` block of the type of this name, whose members can be left out one by one.
    Extends {
        name: &'static str,
        opening: &'static str,
        members: &'static [Item],
    },
    /// A `use` of these names.
    Imports(&'static [&'static str]),
}

impl Item {
    fn brings_into_scope(&self, name: &str) -> bool {
        match self.role {
            Role::Defines(own) => own == name,
            Role::Imports(names) => names.contains(&name),
            _ => false,
        }
    }
}

/// The items that `code` needs, directly or through others, in their own order.
pub fn needed_by(code: &str, target: Target) -> String {
    copied(
        code,
        target,
        |part| matches!(part, Part::Runtime | Part::Inputs),
        |_| true,
    )
}

/// The same for a monitor that allocates, of some parts.
pub fn parts_needed_by(code: &str, target: Target, wanted: &[Part]) -> String {
    copied(code, target, |_| true, |part| wanted.contains(&part))
}

fn copied(
    code: &str,
    target: Target,
    is_searched: fn(Part) -> bool,
    is_wanted: impl Fn(Part) -> bool,
) -> String {
    let left_out = match target {
        Target::Std => "libm",
        Target::NoStd => "float",
    };
    let files = FILES
        .iter()
        .filter(|file| is_searched(file.0) && file.1 != left_out);
    let searched = Vec::from_iter(files.clone().map(|file| file.2));
    let mut search = Search::default();
    search.follow(code, |_| true);
    while search.grow(&searched) {}
    let items = files
        .filter(|file| is_wanted(file.0))
        .flat_map(|file| file.2);
    let copied = items.filter_map(|item| search.copy(item));
    let copied = copied.collect::<Vec<_>>().join("\n");
    // The monitor's module takes the place of this crate. Doc links become plain code, since their
    // targets may have been left out.
    let edits = [("pub(crate)", "pub(super)"), ("[`", "`"), ("`]", "`")];
    let edit = |text: String, (from, to)| text.replace::<&str>(from, to);
    edits.into_iter().fold(copied, edit)
}

/// What is mentioned by the code taken so far. Methods go by name alone, which errs towards taking them.
#[derive(Default)]
struct Search<'a> {
    free: HashSet<&'a str>,
    members: HashSet<&'a str>,
    /// The texts whose mentions have been followed, by address.
    taken: HashSet<*const u8>,
}

impl<'a> Search<'a> {
    /// Follows every item that has come to be needed, and says whether there was one.
    fn grow(&mut self, files: &[&[Item]]) -> bool {
        let before = self.taken.len();
        for file in files {
            // Any other name is a local variable's, even if some file has a function of that name.
            let is_in_scope = |name: &str| file.iter().any(|item| item.brings_into_scope(name));
            for item in *file {
                for text in self.needed_texts(item) {
                    if self.taken.insert(text.as_ptr()) {
                        self.follow(text, is_in_scope);
                    }
                }
            }
        }
        self.taken.len() > before
    }

    fn follow(&mut self, text: &'a str, is_in_scope: impl Fn(&str) -> bool) {
        for mention in mentions(text) {
            match mention {
                Mention::Free(name) if !self.free.contains(name) && is_in_scope(name) => {
                    self.free.insert(name)
                }
                Mention::Free(_) => false,
                Mention::Member(name) => self.members.insert(name),
            };
        }
    }

    /// The whole item; or the opening of an `impl` and its needed members; or nothing.
    fn needed_texts(&self, item: &Item) -> Vec<&'a str> {
        match &item.role {
            Role::Defines(name) | Role::ImplementsTrait(name) if self.free.contains(name) => {
                vec![item.text]
            }
            Role::Extends {
                name,
                opening,
                members,
            } if self.free.contains(name) => {
                let is_needed = |member: &&Item| matches!(member.role, Role::Defines(name) if self.members.contains(name));
                let needed: Vec<_> = members
                    .iter()
                    .filter(is_needed)
                    .map(|member| member.text)
                    .collect();
                if needed.is_empty() {
                    needed
                } else {
                    [vec![*opening], needed].concat()
                }
            }
            _ => Vec::new(),
        }
    }

    fn copy(&self, item: &Item) -> Option<String> {
        match self.needed_texts(item)[..] {
            [] => None,
            [whole] => Some(whole.to_owned()),
            [opening, ref members @ ..] => Some(format!("{opening}{}}}\n", members.join("\n"))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_only_what_is_reached() {
        let copied = needed_by("hoeffding_pointwise(tally, scale, 0.05)", Target::Std);
        assert!(copied.contains("fn around_mean") && copied.contains("x.sqrt()"));
        assert!(
            !copied.contains("fn stitched")
                && !copied.contains("struct Curve")
                && !copied.contains("fn evenness")
        );
    }
}

//! What generated code calls the spec's names. Users' programs depend on these spellings, so they never change.

use std::collections::HashSet;

use heck::{ToSnakeCase, ToUpperCamelCase};

use crate::spec::{Field, FollowUp, IndexField, Item, Schema, Spec};

/// The keywords of editions 2021 and 2024, every enum's constant, and the methods that views have from Rust's traits.
const RESERVED: &[&str] = &[
    "ALL",
    "Self",
    "abstract",
    "as",
    "async",
    "await",
    "become",
    "box",
    "break",
    "const",
    "continue",
    "crate",
    "do",
    "dyn",
    "else",
    "enum",
    "extern",
    "false",
    "final",
    "fn",
    "for",
    "gen",
    "if",
    "impl",
    "in",
    "let",
    "loop",
    "macro",
    "match",
    "mod",
    "move",
    "mut",
    "override",
    "priv",
    "pub",
    "ref",
    "return",
    "self",
    "static",
    "struct",
    "super",
    "trait",
    "true",
    "try",
    "type",
    "typeof",
    "unsafe",
    "unsized",
    "use",
    "virtual",
    "where",
    "while",
    "yield",
    "clone",
    "clone_from",
    "clone_into",
    "into",
    "to_owned",
    "try_into",
];

/// ASCII identifiers for a spec's names, in the spec's order. Those that share a scope differ.
///
/// They may be called like anything in Rust's prelude: the enum of a field `result` is `Result`.
#[derive(Clone, Debug, PartialEq)]
pub struct RustNames {
    pub fields: Vec<String>,
    /// One for each field; `None` unless it has variants.
    pub enums: Vec<Option<EnumNames>>,
    pub derived: Vec<EnumNames>,
    pub measures: Vec<MethodNames>,
    pub requirements: Vec<MethodNames>,
}

/// An enum of the `fields` module.
#[derive(Clone, Debug, PartialEq)]
pub struct EnumNames {
    pub name: String,
    pub variants: Vec<String>,
}

/// The method of a measure or a requirement.
#[derive(Clone, Debug, PartialEq)]
pub struct MethodNames {
    pub name: String,
    /// One for each index.
    pub arguments: Vec<String>,
}

impl RustNames {
    pub fn new(spec: &Spec) -> Self {
        Self::of_items(spec.exprs.schema(), &spec.measures, &spec.requirements)
    }

    /// The names of some items, over a schema that may have added fields.
    pub fn of_items<M, R>(schema: &Schema, measures: &[Item<M>], requirements: &[Item<R>]) -> Self {
        let declared = &schema.fields[..schema.fields.len() - schema.added];
        let mut fields = Vec::from_iter(declared.iter().map(|field| snake_case(&field.name)));
        let taken = HashSet::<_>::from_iter(fields.clone());
        let unused = (0..)
            .map(|n| format!("added{n}"))
            .filter(|name| !taken.contains(name));
        fields.extend(unused.take(schema.added));
        let derived = schema.derived.iter();
        Self {
            fields,
            enums: Vec::from_iter(
                schema
                    .fields
                    .iter()
                    .map(|field| EnumNames::of(&field.name, field)),
            ),
            derived: Vec::from_iter(
                derived.map(|field| EnumNames::new(&field.name, field.variants.iter())),
            ),
            measures: measures.iter().map(MethodNames::new).collect(),
            requirements: requirements.iter().map(MethodNames::new).collect(),
        }
    }

    /// The enum of `label.grade` is `LabelGrade`.
    pub fn of_follow_up(kind: &FollowUp) -> Self {
        let fields = &kind.schema.fields;
        let enum_of =
            |field: &Field| EnumNames::of(&format!("{}.{}", kind.name, field.name), field);
        Self {
            fields: fields.iter().map(|field| snake_case(&field.name)).collect(),
            enums: fields.iter().map(enum_of).collect(),
            derived: Vec::new(),
            measures: Vec::new(),
            requirements: Vec::new(),
        }
    }

    /// The enum that an index runs over; `None` for a `bool` field.
    pub fn index_enum(&self, field: IndexField) -> Option<&EnumNames> {
        match field {
            IndexField::Declared(id) => self.enums[id.0].as_ref(),
            IndexField::Derived(position) => Some(&self.derived[position]),
        }
    }
}

impl EnumNames {
    fn of(name: &str, field: &Field) -> Option<Self> {
        let variants = field.variants().iter().map(|variant| &variant.name);
        (variants.len() > 0).then(|| Self::new(name, variants))
    }

    fn new<'a>(name: &str, variants: impl Iterator<Item = &'a String>) -> Self {
        Self {
            name: camel_case(name),
            variants: variants.map(|variant| camel_case(variant)).collect(),
        }
    }
}

impl MethodNames {
    fn new<T>(item: &Item<T>) -> Self {
        let arguments = item
            .indices
            .iter()
            .map(|index| snake_case(&index.binder))
            .collect();
        Self {
            name: snake_case(&item.name),
            arguments,
        }
    }
}

/// The identifier of a field, a method or an argument.
pub fn snake_case(name: &str) -> String {
    identifier(ascii(name).to_snake_case())
}

/// The identifier of an enum or a variant.
pub fn camel_case(name: &str) -> String {
    identifier(ascii(name).to_upper_camel_case())
}

/// A transliteration with a letter or a digit in it. Code points stand in where there is none.
fn ascii(name: &str) -> String {
    let transliterated = deunicode::deunicode_with_tofu(name, "_");
    if transliterated.contains(|c: char| c.is_ascii_alphanumeric()) {
        return transliterated;
    }
    name.chars()
        .map(|c| format!("u{:x}_", u32::from(c)))
        .collect()
}

fn identifier(cased: String) -> String {
    if cased.starts_with(|c: char| c.is_ascii_digit()) {
        format!("_{cased}")
    } else if RESERVED.contains(&cased.as_str()) {
        cased + "_"
    } else {
        cased
    }
}

//! What generated code calls the spec's names. Users' programs depend on these spellings, so they never change.

use heck::{ToSnakeCase, ToUpperCamelCase};

use crate::spec::{IndexField, Item, Spec};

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
        let (fields, derived) = (&spec.schema.fields, &spec.schema.derived);
        let enums = fields.iter().map(|field| {
            let variants = field.variants().iter().map(|variant| &variant.name);
            (variants.len() > 0).then(|| EnumNames::new(&field.name, variants))
        });
        Self {
            fields: fields.iter().map(|field| snake_case(&field.name)).collect(),
            enums: enums.collect(),
            derived: derived
                .iter()
                .map(|field| EnumNames::new(&field.name, field.variants.iter()))
                .collect(),
            measures: spec.measures.iter().map(MethodNames::new).collect(),
            requirements: spec.requirements.iter().map(MethodNames::new).collect(),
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

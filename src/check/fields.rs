//! The `event` blocks to a [`Schema`] each.

use std::collections::HashMap;

use num_traits::ToPrimitive;
use unicode_normalization::UnicodeNormalization;

use super::eval::Checker;
use crate::calendar::Zone;
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Derived, Field, FieldType, MAX_WHOLE, Number, Schema, Span, Variant, to_f64};
use crate::syntax::{self, Name, NodeId, NodeKind};
use crate::text::backticked;

/// The types that are one word.
pub const TYPES: [&str; 5] = ["bool", "int", "real", "time", "key"];

/// Stands for a numeric type while its range is unknown.
const PLACEHOLDER: FieldType = FieldType::Real {
    low: 1.0,
    high: 2.0,
};

impl Checker<'_> {
    /// Works out the schema, over which all later expressions are built.
    pub fn schema(&mut self) -> Schema {
        if self.names.single("event").is_none() && self.names.follow_ups.is_empty() {
            self.report_missing("event", || {
                Diagnostic::new(Code::ItemCount, "the spec does not say what an event looks like")
                    .help("add its fields, as in `event { group: { A, B }, granted: bool }`; `fairc init` drafts them from a log")
            });
        }
        let none = syntax::Event::default();
        let follow_ups = self.names.follow_ups.iter().map(|kind| kind.event);
        let events = Vec::from_iter(
            [self.names.event.unwrap_or(&none)]
                .into_iter()
                .chain(follow_ups),
        );
        let mut schemas = Vec::from_iter(events.iter().map(|event| Schema {
            fields: event.fields.iter().map(|field| self.field(field)).collect(),
            ..Schema::default()
        }));
        schemas[0].derived = self.derived_names();

        // A range may use a `let`, which is evaluated over a draft of the schema and then forgotten.
        self.start_over(&schemas, &vec![None; events.len()]);
        self.define(&self.dependencies.for_ranges);
        let mut broken = Vec::new();
        for (at, (event, schema)) in events.iter().zip(&mut schemas).enumerate() {
            for (own, (written, field)) in event.fields.iter().zip(&mut schema.fields).enumerate() {
                match self.named_type(event, written) {
                    Some(ty) => field.ty = ty,
                    None if !field.variants().is_empty() => {}
                    None if at == 0 => broken.push(own),
                    None => broken.extend(self.names.follow_ups[at - 1].positions[own]),
                }
            }
        }
        let groupings = self.groupings(&events);
        self.forget_definitions();
        broken
            .into_iter()
            .for_each(|position| self.is_field_broken[position] = true);
        self.start_over(&schemas, &groupings);
        schemas.swap_remove(0)
    }

    /// Reports that there is no item with this keyword, unless one may hide in what did not parse.
    pub fn report_missing(&mut self, keyword: &str, describe: impl FnOnce() -> Diagnostic) {
        let tree = self.names.tree;
        let is_stray = |item: &syntax::Item| matches!(item.kind, syntax::ItemKind::Broken(None));
        let is_misspelt =
            crate::diagnostic::nearest(keyword, tree.unread_names.iter().map(String::as_str))
                .is_some();
        if !is_misspelt && !tree.items.iter().any(is_stray) {
            let mut diagnostic = describe();
            if let Some(event) = self.names.single("event") {
                diagnostic = diagnostic.label(
                    event.keyword.clone(),
                    "nothing says how these events come about",
                );
            }
            self.report(diagnostic);
        }
    }

    fn field(&mut self, field: &syntax::Field) -> Field {
        Field {
            name: field.name.text.clone(),
            doc: self.names.tree.doc(&field.name.span),
            column: field
                .column
                .clone()
                .unwrap_or_else(|| field.name.text.clone()),
            optional: field.optional,
            ty: match &field.ty {
                syntax::FieldType::Variants(variants) => {
                    FieldType::Variants(self.variants(variants))
                }
                syntax::FieldType::Named(name, _) if name.text == "bool" => FieldType::Bool,
                syntax::FieldType::Named(name, _) if name.text == "key" => FieldType::Key,
                syntax::FieldType::Named(name, _) if name.text == "time" => {
                    FieldType::Time(Zone::UTC)
                }
                syntax::FieldType::Named(..) => PLACEHOLDER,
            },
        }
    }

    fn derived_names(&self) -> Vec<Derived> {
        let derived = self.names.fields.iter().filter_map(|field| {
            Some(Derived {
                name: field.name.text.clone(),
                doc: self
                    .names
                    .tree
                    .doc(&self.names.definitions[field.definition?].item.span),
                variants: field
                    .variants
                    .iter()
                    .map(|name| name.text.clone())
                    .collect(),
            })
        });
        derived.collect()
    }

    fn variants(&mut self, written: &[syntax::Variant]) -> Vec<Variant> {
        let mut owners: HashMap<Option<String>, (&Name, Span)> = HashMap::new();
        let mut variants = Vec::new();
        for syntax::Variant {
            name, spellings, ..
        } in written
        {
            let mut variant = Variant {
                name: name.text.clone(),
                doc: self.names.tree.doc(&name.span),
                spellings: Vec::new(),
                catch_all: false,
            };
            let own = spellings
                .is_empty()
                .then_some((Some(&name.text), &name.span));
            for (text, span) in spellings
                .iter()
                .map(|spelling| (spelling.text.as_ref(), &spelling.span))
                .chain(own)
            {
                let key = text.map(|text| text.nfc().collect());
                let (owner, first) = owners.entry(key).or_insert((name, span.clone()));
                match text {
                    _ if owner.text != name.text => {
                        self.report(shared_spelling(text, (owner, first), (name, span)))
                    }
                    _ if first != span => {}
                    Some(text) => variant.spellings.push(text.clone()),
                    None => variant.catch_all = true,
                }
            }
            variants.push(variant);
        }
        variants
    }

    /// `None` for variants, and for a type that has been reported.
    fn named_type(&mut self, event: &syntax::Event, field: &syntax::Field) -> Option<FieldType> {
        let syntax::FieldType::Named(name, range) = &field.ty else {
            return None;
        };
        let span = name.span.clone();
        let problem = match (name.text.as_str(), *range) {
            ("bool", None) => return Some(FieldType::Bool),
            ("time", zone) => return self.time_type(event, field, zone),
            ("key", range) => return self.key_type(field, name, range),
            ("int" | "real", Some(text))
                if matches!(self.names.tree[text].kind, NodeKind::Text(_)) =>
            {
                Diagnostic::new(Code::Syntax, "expected a range, found text")
                    .label(self.names.tree[text].span.clone(), "")
                    .help("a range is written like `[0, 100]`, and a column follows `from`")
            }
            ("int" | "real", Some(range)) => return self.numeric_type(name.text == "int", range),
            ("bool", Some(range)) => {
                let range = self.names.tree[range].span.clone();
                Diagnostic::new(Code::Syntax, "a `bool` has no range")
                    .label(range.clone(), "")
                    .help("remove it")
                    .fix(span.end..range.end, "")
            }
            (word @ ("int" | "real"), None) => Diagnostic::new(
                Code::Range,
                format!("the field {} has no range", backticked(&field.name.text)),
            )
            .label(span, "")
            .note("no number of events pins down the mean of an unbounded number")
            .help(format!(
                "add the lowest and the highest value, as in `{word} in [0, 100]`"
            )),
            (word, _) => unknown_type(word, span),
        };
        self.fail(problem)
    }

    fn numeric_type(&mut self, is_int: bool, range: NodeId) -> Option<FieldType> {
        let range = self.evaluate(range);
        let (low, high) = self.constant_range(&range, is_int)?;
        let fits = |end: &Number| {
            end.to_i64()
                .filter(|end| end.unsigned_abs() <= MAX_WHOLE.unsigned_abs())
        };
        let problem = match (fits(&low), fits(&high)) {
            _ if low > high => Checker::empty_range(&range.span),
            (Some(low), Some(high)) if is_int => return Some(FieldType::Int { low, high }),
            _ if is_int => Diagnostic::new(Code::Limit, "this range is too wide for an `int`")
                .label(range.span, "the limit is 2^53 - 1, either way from 0")
                .help("declare the field as `real`"),
            _ if (to_f64(&high) - to_f64(&low)).is_infinite() => Checker::unbounded(&range.span),
            _ => {
                return Some(FieldType::Real {
                    low: to_f64(&low),
                    high: to_f64(&high),
                });
            }
        };
        self.fail(problem)
    }
}

fn unknown_type(word: &str, span: Span) -> Diagnostic {
    let diagnostic = Diagnostic::new(Code::UnknownName, format!("unknown type {}", backticked(word)))
        .label(span.clone(), "")
        .note("the types are `bool`, `int in [low, high]`, `real in [low, high]`, `time`, `key` and variants such as `{ A, B }`");
    match word.to_lowercase().as_str() {
        "boolean" => diagnostic.write(span, "bool"),
        "integer" | "i32" | "i64" | "u8" | "u32" | "u64" | "usize" => diagnostic.write(span, "int"),
        "float" | "double" | "number" | "f32" | "f64" => diagnostic.write(span, "real"),
        "date" | "datetime" | "timestamp" | "instant" => diagnostic.write(span, "time"),
        "id" | "uuid" | "identifier" => {
            diagnostic.help("a field that joins events into cases is a `key`")
        }
        "string" | "str" | "text" | "enum" => diagnostic
            .help("list the values as variants: `{ Female = \"F\", Male = \"M\", Other = _ }`"),
        _ => diagnostic.suggest(span, word, TYPES),
    }
}

fn shared_spelling(
    text: Option<&String>,
    first: (&Name, &Span),
    second: (&Name, &Span),
) -> Diagnostic {
    let [one, other] = [first.0, second.0].map(|name| backticked(&name.text));
    let message = match text {
        Some(text) => format!(
            "{one} and {other} are both spelled {}",
            backticked(&format!("\"{text}\""))
        ),
        None => format!("{one} and {other} both take every other value"),
    };
    Diagnostic::new(Code::SharedSpelling, message)
        .label(second.1.clone(), "")
        .label(first.1.clone(), format!("{one} has it already"))
        .help("a value in the log can belong to only one variant")
}

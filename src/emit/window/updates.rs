//! Writes the statements that bring every signal up to date with one event.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::code::Code;
use super::demand::{Demand, demands, is_leaf};
use super::operations::apply;
use super::past::Past;
use super::terms::Term;
use super::{Op, Signals, Tap, ValueKind};
use crate::emit::member::Member;
use crate::emit::names::Names;
use crate::emit::tokens::{comment, index, integer};
use crate::lower::Program;

/// A deeper expression gets a name, for the reader's sake and for the stack of whatever parses it.
const MAX_DEPTH: usize = 4;
/// Each `let` opens a scope, and thousands of them overflow rustc's stack. Later values go into arrays.
const MAX_LOCALS: usize = 200;
/// How many characters of an expression a comment shows.
const MAX_TEXT: usize = 56;

/// The code for a set of signals. It reads `event`, and earlier events through `self.ago`.
pub struct Updates<'a> {
    pub signals: &'a Signals,
    program: &'a Program,
    names: &'a Names,
    pub members: Vec<Member>,
    /// Comes before any use of a [`Self::value`].
    pub(super) statements: TokenStream,
    /// Comes after the last use.
    pub afterwards: TokenStream,
    newest: Vec<Option<Code>>,
    pasts: Vec<Option<Past>>,
    locals: usize,
    /// For each kind, how many values are in its array.
    spilled: BTreeMap<ValueKind, usize>,
}

impl<'a> Updates<'a> {
    /// Prepares for one [`Self::value`] of each root.
    pub fn new(program: &'a Program, names: &'a Names, roots: &[Tap]) -> Self {
        let signals = &program.signals;
        let mut updates = Self {
            signals,
            program,
            names,
            members: Vec::new(),
            statements: TokenStream::new(),
            afterwards: TokenStream::new(),
            newest: vec![None; signals.count()],
            pasts: vec![None; signals.count()],
            locals: 0,
            spilled: BTreeMap::new(),
        };
        for (signal, demand) in demands(signals, roots).iter().enumerate() {
            if demand.is_made() {
                updates.define(Tap::now(signal), demand);
            }
        }
        updates
    }

    pub fn statements(&self) -> TokenStream {
        let arrays = self.spilled.iter().map(|(&kind, &length)| {
            let (array, zero, length) = (
                array_of(kind),
                Code::constant(0.0, kind).typed(),
                index(length),
            );
            quote!(let mut #array = [#zero; #length];)
        });
        let statements = &self.statements;
        quote!(#(#arrays)* #statements)
    }

    pub fn value(&self, tap: Tap) -> Code {
        match (&self.newest[tap.signal], &self.pasts[tap.signal]) {
            _ if is_leaf(self.signals, tap) => self.leaf(tap),
            (_, Some(past)) if tap.age > 0 => past.at(tap.age),
            (newest, _) => newest.clone().expect("operands are defined first"),
        }
    }

    /// The signal in the spec's words.
    pub fn text(&self, tap: Tap) -> String {
        match (&self.signals[tap].op, self.signals[tap].origin) {
            (Op::Field(field), _) => self.program.schema[*field].name.clone(),
            (_, None) => String::new(),
            (_, Some(id)) => {
                let text = self.program.exprs.text(id);
                match text.char_indices().nth(MAX_TEXT) {
                    Some((end, _)) => format!("{}…", &text[..end]),
                    None => text,
                }
            }
        }
    }

    /// A word for identifiers, if the signal is a field.
    pub fn field_name(&self, tap: Tap) -> Option<&str> {
        match self.signals[tap].op {
            Op::Field(field) => Some(self.names.0.fields[field.0].trim_matches('_')),
            _ => None,
        }
    }

    pub(super) fn member(
        &mut self,
        stem: &str,
        about: &str,
        ty: &TokenStream,
        initial: TokenStream,
    ) -> Ident {
        let name = format_ident!("{stem}_{}", self.members.len() + 1);
        self.members
            .push(Member::new(&name.to_string(), about, ty.clone(), initial));
        name
    }

    fn define(&mut self, tap: Tap, demand: &Demand) {
        let signal = &self.signals[tap];
        if !is_leaf(self.signals, tap) {
            let operands = demand
                .terms
                .iter()
                .map(|term| self.term(&signal.op, term))
                .collect();
            let code = apply(self.names, &signal.op, operands, signal.kind);
            let is_named = demand.reads > 1 || demand.oldest > 0 || code.depth >= MAX_DEPTH;
            self.newest[tap.signal] = Some(if is_named {
                self.name(tap, &code)
            } else {
                code
            });
        }
        if demand.oldest > 0 {
            self.pasts[tap.signal] = Some(self.remember(tap, &self.value(tap), demand.oldest));
        }
    }

    fn term(&mut self, op: &Op, term: &Term) -> Code {
        let past = |tap: Tap| {
            self.pasts[tap.signal]
                .as_ref()
                .expect("its past was demanded")
        };
        match term {
            Term::One(tap) => self.value(*tap),
            Term::Masked { signal, ages } => past(Tap::now(*signal)).over(op, ages),
            Term::Pairs(pairs) => self.any_pair(pairs),
            Term::Running { entering, leaving } => {
                let added = if entering.age == 0 {
                    self.value(*entering)
                } else {
                    past(*entering).at(entering.age)
                };
                let dropped = past(*leaving).at(leaving.age);
                let (text, length) = (self.text(*entering), leaving.age - entering.age);
                let about = format!("The total of `{text}` over {length} events.");
                let initial = integer(self.signals[*entering].filler() as i64 * length as i64);
                let total = self.member("total", &about, &quote!(i64), initial);
                self.statements
                    .extend(quote!(self.#total += #added - #dropped;));
                Code::atom(quote!(self.#total), ValueKind::Whole)
            }
        }
    }

    /// Reads straight from an event.
    fn leaf(&self, tap: Tap) -> Code {
        let signal = &self.signals[tap];
        let age = index(tap.age);
        let event = if tap.age == 0 {
            quote!(event)
        } else {
            quote!(self.ago(#age))
        };
        match signal.op {
            Op::Constant(_) => Code::constant(signal.range.low, signal.kind),
            Op::Field(field) => Code::atom(
                self.names.read(&self.program.schema, field, &event),
                signal.kind,
            ),
            Op::Missing(field) => {
                let field = self.names.field(field);
                Code::atom(quote!(#event.#field.is_none()), ValueKind::Truth)
            }
            _ => apply(
                self.names,
                &signal.op,
                self.signals
                    .operands(tap)
                    .map(|field| self.leaf(field))
                    .collect(),
                signal.kind,
            ),
        }
    }

    fn name(&mut self, tap: Tap, code: &Code) -> Code {
        if self.locals == MAX_LOCALS {
            let length = self.spilled.entry(code.kind).or_default();
            let (array, position) = (array_of(code.kind), index(*length));
            *length += 1;
            self.statements.extend(quote!(#array[#position] = #code;));
            return Code::atom(quote!(#array[#position]), code.kind);
        }
        self.locals += 1;
        let local = format_ident!(
            "{}_{}",
            if code.kind == ValueKind::Truth {
                "test"
            } else {
                "number"
            },
            self.locals
        );
        let note = comment(&self.text(tap));
        self.statements.extend(quote!(#note let #local = #code;));
        Code::atom(quote!(#local), code.kind)
    }
}

fn array_of(kind: ValueKind) -> Ident {
    format_ident!("{}s", kind.number_type().to_string())
}

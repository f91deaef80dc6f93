//! Members that hold a signal's past.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::code::{Binding, Code};
use super::updates::Updates;
use super::{Op, Tap, ValueKind};
use crate::emit::tokens::{hex, index};

/// Where earlier values of a signal are kept.
#[derive(Clone, Debug)]
pub enum Past {
    /// Truth values in a `u64`, whose bit k has the age k.
    Word(Ident),
    /// Truth values in this many words.
    Bits(Ident, usize),
    /// Numbers in a ring.
    Ring(Ident, ValueKind),
}

impl Updates<'_> {
    /// Adds a member that follows `value`, the signal's newest, back to the age `oldest`.
    pub(super) fn remember(&mut self, tap: Tap, value: &Code, oldest: usize) -> Past {
        let text = self.text(tap);
        if value.kind != ValueKind::Truth {
            let (ty, length) = (value.kind.number_type(), index(oldest.next_power_of_two()));
            let (about, filler) = (
                format!("The latest values of `{text}`."),
                Code::constant(self.signals[tap].filler(), value.kind),
            );
            let ring = self.member(
                "past",
                &about,
                &quote!(Ring<#ty, #length>),
                quote!(Ring::new(#filler)),
            );
            self.afterwards.extend(quote!(self.#ring.push(#value);));
            return Past::Ring(ring, value.kind);
        }
        let about = format!("Bit k says whether `{text}` held k events ago.");
        let words = oldest / 64 + 1;
        if words == 1 {
            let word = self.member("held", &about, &quote!(u64), quote!(0));
            self.statements
                .extend(quote!(self.#word = (self.#word << 1) | u64::from(#value);));
            return Past::Word(word);
        }
        let length = index(words);
        let bits = self.member("held", &about, &quote!(Bits<#length>), quote!(Bits::new()));
        self.statements.extend(quote!(self.#bits.shift_in(#value);));
        Past::Bits(bits, words)
    }
}

impl Past {
    /// The value `age` events ago, which is at least 1.
    pub fn at(&self, age: usize) -> Code {
        let position = index(age);
        match self {
            Self::Word(_) => self.over(&Op::Or, &[age]),
            Self::Bits(bits, _) => Code::atom(quote!(self.#bits.bit(#position)), ValueKind::Truth),
            Self::Ring(ring, kind) => Code::atom(quote!(self.#ring.ago(#position)), *kind),
        }
    }

    /// The `and`, the `or` or the sum of a truth value at these ages.
    pub fn over(&self, op: &Op, ages: &[usize]) -> Code {
        let test = |tokens: TokenStream| Code::new(tokens, Binding::Comparison, ValueKind::Truth);
        let count = match (self, op) {
            (Self::Word(word), _) => {
                let mask = hex(ages.iter().map(|age| 1 << age).sum());
                match op {
                    Op::And => return test(quote!(self.#word & #mask == #mask)),
                    Op::Or => return test(quote!(self.#word & #mask != 0)),
                    _ => quote!((self.#word & #mask).count_ones()),
                }
            }
            (Self::Bits(bits, words), _) => {
                let mut mask = vec![0; *words];
                ages.iter()
                    .for_each(|age| mask[age / 64] |= 1 << (age % 64));
                let mask = mask.into_iter().map(hex);
                quote!(self.#bits.count_among([#(#mask),*]))
            }
            (Self::Ring(..), _) => unreachable!("only truth values are masked"),
        };
        let all = index(ages.len());
        match op {
            Op::And => test(quote!(#count == #all)),
            Op::Or => test(quote!(#count != 0)),
            _ => Code::atom(quote!(i64::from(#count)), ValueKind::Whole),
        }
    }
}

//! Writes the tests of [`Pairs`] as arithmetic on the lanes of one word.

use std::collections::BTreeMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::code::{Binding, Code};
use super::pairs::{FarTest, Pairs};
use super::updates::Updates;
use super::{Tap, ValueKind};
use crate::emit::tokens::{comment, hex, index};
use crate::spec::Comparison;

/// A word with a lane for each age. The top bit of a lane holds a test's outcome.
struct Word<'a> {
    pairs: &'a Pairs,
    ty: TokenStream,
    /// For each signal, and whether it is compared: the member that holds its past.
    pasts: BTreeMap<(usize, bool), Ident>,
}

impl Updates<'_> {
    /// Whether some pair in the window matches.
    pub(super) fn any_pair(&mut self, pairs: &Pairs) -> Code {
        let is_narrow = pairs.stride * (pairs.span + 1) <= u64::BITS as usize;
        let mut word = Word {
            pairs,
            ty: if is_narrow { quote!(u64) } else { quote!(u128) },
            pasts: BTreeMap::new(),
        };
        let (ty, stride) = (word.ty.clone(), index(pairs.stride));
        let about = "A flag for each matching pair, in the lane for the age of its oldest event.";
        let matches = self.member("pairs", about, &ty, quote!(0));
        let mut updates = quote!(self.#matches <<= #stride;);
        for family in &pairs.families {
            let near: Vec<_> = family.near.iter().map(|&tap| self.value(tap)).collect();
            let (near, lanes) = (Code::all(&near), word.flags(family.lanes.iter().copied()));
            let far: Vec<_> = family
                .far
                .iter()
                .map(|test| self.test_lanes(&mut word, test))
                .collect();
            updates.extend(quote!(self.#matches |= (#ty::from(#near) * #lanes) #(& #far)*;));
        }
        let note = comment("Pairs the newest event with all earlier ones at once.");
        self.statements.extend(quote!(#note { #updates }));
        let window = word.flags(0..=pairs.span);
        Code::new(
            quote!(self.#matches & #window != 0),
            Binding::Comparison,
            ValueKind::Truth,
        )
    }

    /// A word whose flags say in which lanes the test holds. Its other bits are arbitrary.
    fn test_lanes(&mut self, word: &mut Word, test: &FarTest) -> TokenStream {
        let past = self.past_lanes(word, test);
        let lead = index(test.lead * word.pairs.stride);
        let far = if test.lead == 0 {
            quote!(self.#past)
        } else {
            quote!((self.#past << #lead))
        };
        let Some((comparison, near)) = test.against else {
            return far;
        };
        let every_lane = || 0..=word.pairs.span;
        let (ones, flags) = (word.pattern(every_lane(), 0), word.flags(every_lane()));
        let near = self
            .value(near)
            .above(self.signals[near].range.low, &word.ty);
        let near = quote!((#near * #ones));
        // A lane keeps its flag unless the subtraction borrows it.
        let at_least = |a: &TokenStream, b: &TokenStream| quote!((#a | #flags).wrapping_sub(#b));
        let (holds, is_negated) = match comparison {
            Comparison::NotEqual | Comparison::Equal => (
                at_least(&quote!((#far ^ #near)), &quote!(#ones)),
                comparison == Comparison::Equal,
            ),
            Comparison::AtLeast | Comparison::Less => (
                at_least(&far, &unbracketed(&near)),
                comparison == Comparison::Less,
            ),
            Comparison::AtMost | Comparison::Greater => (
                at_least(&near, &unbracketed(&far)),
                comparison == Comparison::Greater,
            ),
        };
        if is_negated { quote!(!#holds) } else { holds }
    }

    /// The member with a signal's value at each age: a number if it is compared, or else a flag.
    fn past_lanes(&mut self, word: &mut Word, test: &FarTest) -> Ident {
        let (tap, is_compared) = (Tap::now(test.signal), test.against.is_some());
        let entry = word
            .pasts
            .entry((test.signal, is_compared))
            .or_insert_with(|| {
                let about = format!(
                    "The past of `{}`, in lanes of {} bits.",
                    self.text(tap),
                    word.pairs.stride
                );
                let member = self.member("lanes", &about, &word.ty, quote!(0));
                let value = self.value(tap).above(self.signals[tap].range.low, &word.ty);
                let (stride, top) = (index(word.pairs.stride), index(word.pairs.stride - 1));
                let newest = if is_compared || word.pairs.stride == 1 {
                    value
                } else {
                    quote!((#value << #top))
                };
                self.statements
                    .extend(quote!(self.#member = (self.#member << #stride) | #newest;));
                member
            });
        entry.clone()
    }
}

impl Word<'_> {
    fn flags(&self, lanes: impl Iterator<Item = usize>) -> Literal {
        self.pattern(lanes, self.pairs.stride - 1)
    }

    fn pattern(&self, lanes: impl Iterator<Item = usize>, bit: usize) -> Literal {
        hex(lanes
            .map(|lane| 1 << (lane * self.pairs.stride + bit))
            .sum())
    }
}

/// An argument without the brackets that it needs as an operand.
fn unbracketed(operand: &TokenStream) -> TokenStream {
    match operand.clone().into_iter().next() {
        Some(proc_macro2::TokenTree::Group(group)) => group.stream(),
        _ => operand.clone(),
    }
}

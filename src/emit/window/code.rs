//! Typed Rust expressions, with brackets only where they are needed.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::ValueKind;
use crate::emit::tokens::{float, integer, literal};
use crate::spec::Comparison;

/// Longer lists are written as arrays, which do not nest in rustc's syntax tree.
pub const MAX_CHAIN: usize = 12;

/// An expression that gives a signal's value.
#[derive(Clone, Debug)]
pub struct Code {
    tokens: TokenStream,
    binding: Binding,
    constant: Option<f64>,
    /// Of a negation, what a sum would subtract.
    negated: Option<TokenStream>,
    pub kind: ValueKind,
    /// How deeply it nests.
    pub depth: usize,
}

/// Rust's precedences, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Block,
    /// Tighter in Rust, but a `<` after a bare cast would open a list of types.
    Cast,
    Comparison,
    Or,
    And,
    Sum,
    Product,
    Prefix,
    Atom,
}

impl Code {
    pub fn new(tokens: TokenStream, binding: Binding, kind: ValueKind) -> Self {
        Self {
            tokens,
            binding,
            constant: None,
            negated: None,
            kind,
            depth: 0,
        }
    }

    pub fn atom(tokens: TokenStream, kind: ValueKind) -> Self {
        Self::new(tokens, Binding::Atom, kind)
    }

    pub fn constant(value: f64, kind: ValueKind) -> Self {
        let tokens = match kind {
            ValueKind::Truth => (value != 0.0).to_token_stream(),
            ValueKind::Real => float(value),
            ValueKind::Whole | ValueKind::Variant(_) => integer(value as i64),
        };
        let binding = if value.is_sign_negative() {
            Binding::Prefix
        } else {
            Binding::Atom
        };
        Self {
            constant: Some(value),
            ..Self::new(tokens, binding, kind)
        }
    }

    pub fn negate(&self) -> Self {
        let operand = self.within(Binding::Atom);
        Self {
            negated: Some(self.within(Binding::Product)),
            ..Self::new(quote!(-#operand), Binding::Prefix, self.kind)
        }
    }

    /// The same value as another kind of number.
    pub fn cast(self, kind: ValueKind) -> Self {
        let ty = kind.number_type();
        let converted = match (self.constant, self.kind) {
            _ if self.kind == kind => return self,
            (Some(value), _) => Self::constant(value, kind),
            (None, ValueKind::Truth) => Self::atom(quote!(#ty::from(#self)), kind),
            (None, _) => {
                let value = self.within(Binding::Prefix);
                Self::new(quote!(#value as #ty), Binding::Cast, kind)
            }
        };
        Self {
            depth: self.depth,
            ..converted
        }
    }

    /// How far the value is above `low`, as the unsigned type `ty`.
    pub fn above(&self, low: f64, ty: &TokenStream) -> TokenStream {
        if self.kind == ValueKind::Truth {
            return quote!(#ty::from(#self));
        }
        if low == 0.0 {
            let value = self.typed().within(Binding::Prefix);
            return quote!(#value as #ty);
        }
        let (value, size) = (
            self.typed().within(Binding::Sum),
            Self::constant(low.abs(), self.kind),
        );
        if low < 0.0 {
            quote!((#value + #size) as #ty)
        } else {
            quote!((#value - #size) as #ty)
        }
    }

    /// The tokens, in brackets unless they bind at least as tightly as `binding`.
    pub fn within(&self, binding: Binding) -> TokenStream {
        if self.binding < binding {
            quote!((#self))
        } else {
            self.tokens.clone()
        }
    }

    /// Operands joined from left to right by an operator that binds as given.
    pub fn chain(
        operands: &[Self],
        operator: TokenStream,
        binding: Binding,
        kind: ValueKind,
    ) -> Self {
        if let [only] = operands {
            return only.clone();
        }
        let mut tokens = operands[0].within(binding);
        for operand in &operands[1..] {
            tokens.extend(match &operand.negated {
                Some(subtrahend) if operator.to_string() == "+" => quote!(- #subtrahend),
                _ if operand.binding <= binding => quote!(#operator (#operand)),
                _ => quote!(#operator #operand),
            });
        }
        Self::new(tokens, binding, kind)
    }

    /// Whether all operands hold, with no branch.
    pub fn all(operands: &[Self]) -> Self {
        match operands.len() {
            0 => Self::constant(1.0, ValueKind::Truth),
            1..=MAX_CHAIN => Self::chain(operands, quote!(&), Binding::And, ValueKind::Truth),
            _ => Self::new(
                quote!(![#(#operands),*].contains(&false)),
                Binding::Prefix,
                ValueKind::Truth,
            ),
        }
    }

    /// Whether some operand holds, with no branch.
    pub fn any(operands: &[Self]) -> Self {
        match operands.len() {
            1..=MAX_CHAIN => Self::chain(operands, quote!(|), Binding::Or, ValueKind::Truth),
            _ => Self::atom(quote!([#(#operands),*].contains(&true)), ValueKind::Truth),
        }
    }

    pub fn compare(left: Self, comparison: Comparison, right: Self) -> Self {
        let kind = left.kind.max(right.kind);
        let [left, right] = [left, right].map(|side| side.cast(kind).within(Binding::Sum));
        let symbol: TokenStream = comparison
            .symbol()
            .parse()
            .expect("Rust has the same comparisons");
        Self::new(
            quote!(#left #symbol #right),
            Binding::Comparison,
            ValueKind::Truth,
        )
    }

    /// With a suffix if it is a whole constant, which rustc would otherwise take for an `i32`.
    pub fn typed(&self) -> Self {
        let (Some(value), ValueKind::Whole) = (self.constant, self.kind) else {
            return self.clone();
        };
        let size = literal(&format!("{}_i64", value.abs()));
        Self {
            tokens: if value < 0.0 {
                quote!(-#size)
            } else {
                quote!(#size)
            },
            ..self.clone()
        }
    }
}

impl ValueKind {
    /// The Rust type of a truth value or a number.
    pub fn number_type(self) -> TokenStream {
        match self {
            Self::Truth => quote!(bool),
            Self::Real => quote!(f64),
            Self::Whole | Self::Variant(_) => quote!(i64),
        }
    }
}

impl ToTokens for Code {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

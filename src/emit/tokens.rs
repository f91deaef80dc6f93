//! Literals, identifiers and comments. Users' text reaches the output only through here.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::lower::Function;
use crate::text::comment_line;

/// Starts a doc comment that [`layout`](super::layout) prints as a plain one. No user's text can.
pub const PLAIN_COMMENT: &str = "~";

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// A function of the runtime.
pub fn path<Signature>(function: Function<Signature>) -> TokenStream {
    let segments = function
        .path
        .split("::")
        .map(|segment| ident(segment.trim()));
    quote!(#(#segments)::*)
}

/// A position or a length.
pub fn index(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// A whole number of whichever type its place needs.
pub fn integer(value: impl Into<i128>) -> TokenStream {
    let value = value.into();
    let size = Literal::u128_unsuffixed(value.unsigned_abs());
    if value < 0 {
        quote!(-#size)
    } else {
        quote!(#size)
    }
}

/// A bit pattern.
pub fn hex(value: u128) -> Literal {
    literal(&format!("{value:#x}"))
}

/// The shortest literal that gives exactly this number.
pub fn float(value: f64) -> TokenStream {
    match value {
        f64::INFINITY => quote!(f64::INFINITY),
        f64::NEG_INFINITY => quote!(f64::NEG_INFINITY),
        _ if value.is_nan() => quote!(f64::NAN),
        _ => {
            let size = literal(&format!("{:?}", value.abs()));
            if value.is_sign_negative() {
                quote!(-#size)
            } else {
                quote!(#size)
            }
        }
    }
}

/// A literal that this crate has spelled out itself.
pub fn literal(text: &str) -> Literal {
    text.parse().expect("the generator writes valid literals")
}

/// A doc comment that shows `text` as it is: nothing in it becomes a link, markup or a doctest.
pub fn doc(text: &str) -> TokenStream {
    let lines = text.trim().lines().map(|line| {
        let line = escape_markdown(&comment_line(line));
        if line.is_empty() {
            line
        } else {
            format!(" {line}")
        }
    });
    quote!(#(#[doc = #lines])*)
}

/// The spec's doc comment, or else one of ours.
pub fn doc_or(written: Option<&str>, otherwise: &str) -> TokenStream {
    doc(written
        .filter(|text| !text.trim().is_empty())
        .unwrap_or(otherwise))
}

/// A `//` comment on the statement, field or array element that follows.
pub fn comment(text: &str) -> TokenStream {
    let line = format!("{PLAIN_COMMENT} {}", comment_line(text));
    quote!(#[doc = #line])
}

/// Keeps simple `code spans`, and escapes whatever else could open a fence, a link or a tag.
fn escape_markdown(line: &str) -> String {
    let has_plain_spans = line.matches('`').count().is_multiple_of(2) && !line.contains("``");
    let mut escaped = String::with_capacity(line.len());
    let mut in_span = false;
    for character in line.chars() {
        match character {
            '`' if has_plain_spans => in_span = !in_span,
            '`' | '~' | '[' | ']' | '<' | '\\' if !in_span => escaped.push('\\'),
            _ => {}
        }
        escaped.push(character);
    }
    escaped
}

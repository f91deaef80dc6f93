//! Characters that are not part of the language, and what they were meant as.

use unicode_normalization::UnicodeNormalization;

use super::token::Token;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::spec::Span;

/// What is written, what it is called, and what the language has for it. Longer spellings come first.
const SIGNS: &[(&str, &str, &str)] = &[
    ("−", "Unicode minus sign", "-"),
    ("–", "en dash", "-"),
    ("—", "em dash", "-"),
    ("‐", "Unicode hyphen", "-"),
    ("‑", "non-breaking hyphen", "-"),
    ("×", "multiplication sign", "*"),
    ("·", "middle dot", "*"),
    ("⋅", "dot operator", "*"),
    ("∗", "asterisk operator", "*"),
    ("÷", "division sign", "/"),
    ("∕", "division slash", "/"),
    ("≤", "less-than-or-equal sign", "<="),
    ("≥", "greater-than-or-equal sign", ">="),
    ("≠", "not-equal sign", "!="),
    ("→", "Unicode arrow", "->"),
    ("∣", "divides sign", "|"),
    ("∧", "logical and sign", "and"),
    ("∨", "logical or sign", "or"),
    ("¬", "not sign", "not"),
    ("∈", "element sign", "in"),
    ("、", "ideographic comma", ","),
    ("&&", "operator", "and"),
    ("&", "operator", "and"),
    ("||", "operator", "or"),
    ("===", "operator", "=="),
    ("!==", "operator", "!="),
    ("!", "operator", "not"),
    ("<>", "operator", "!="),
    ("=<", "operator", "<="),
    ("=>", "operator", ">="),
    ("-->", "operator", "->"),
    ("**", "operator", "^"),
    (":=", "operator", "="),
];

const QUOTES: [char; 10] = ['“', '”', '„', '‘', '’', '‚', '«', '»', '\'', '"'];

/// How many characters are searched for the end of wrongly quoted text.
const MAX_QUOTED: usize = 1000;

/// Reports what stands at `start`. Gives its length, and the token to go on with, if any.
pub fn explain(text: &str, start: usize, diagnostics: &mut Diagnostics) -> (usize, Option<Token>) {
    let rest = &text[start..];
    let first = rest.chars().next().unwrap_or_default();
    let is_apart = text[..start].ends_with(|c: char| c.is_whitespace() || c == '(');
    let stray = Stray {
        rest,
        start,
        first,
        is_apart,
    };
    let (diagnostic, meant) = match first {
        _ if QUOTES.contains(&first) => stray.quote(),
        '#' | '/' => (stray.comment(), None),
        ';' => (stray.semicolon(), None),
        _ => stray.sign().unwrap_or_else(|| stray.unknown()),
    };
    let length = diagnostic
        .span()
        .map_or(first.len_utf8(), |span| span.len());
    diagnostics.push(diagnostic);
    (length, meant)
}

struct Stray<'a> {
    rest: &'a str,
    start: usize,
    first: char,
    /// Whether a word could start here with no space before it.
    is_apart: bool,
}

impl Stray<'_> {
    fn span(&self, length: usize) -> Span {
        self.start..self.start + length
    }

    fn line_length(&self) -> usize {
        self.rest.find(['\n', '\r']).unwrap_or(self.rest.len())
    }

    fn sign(&self) -> Option<(Diagnostic, Option<Token>)> {
        let known = SIGNS
            .iter()
            .find(|(written, ..)| self.rest.starts_with(written));
        let (written, name, meant) = match known {
            Some(&(written, name, meant)) => (written, name, meant.to_owned()),
            None if ('\u{ff01}'..='\u{ff5e}').contains(&self.first) => (
                &self.rest[..3],
                "full-width character",
                self.first.nfkc().collect(),
            ),
            None => return None,
        };
        let token = Token::spelled(&meant)?;
        let span = self.span(written.len());
        let label = if written.is_ascii() {
            String::new()
        } else {
            code_point(self.first)
        };
        let pad = |is_apart: bool| {
            if token.is_keyword() && !is_apart {
                " "
            } else {
                ""
            }
        };
        let is_spaced = self.rest[written.len()..].starts_with(char::is_whitespace);
        let padded = format!("{}{meant}{}", pad(self.is_apart), pad(is_spaced));
        let message = format!("the {name} `{written}` is not part of the language");
        let diagnostic = Diagnostic::new(Code::Character, message).label(span.clone(), label);
        Some((diagnostic.write(span, padded), Some(token)))
    }

    /// Text with a wrong quote at either end, or with no end.
    fn quote(&self) -> (Diagnostic, Option<Token>) {
        let opening = self.first.len_utf8();
        let mut inside = self.rest.char_indices().skip(1).take(MAX_QUOTED);
        let end = inside.find(|&(at, c)| {
            let is_apostrophe = self.rest[at + c.len_utf8()..].starts_with(char::is_alphanumeric);
            c == '\n' || c == '\r' || (QUOTES.contains(&c) && !is_apostrophe)
        });
        let closing = end.filter(|&(_, c)| QUOTES.contains(&c));
        let wrong = closing
            .map(|(_, c)| c)
            .filter(|_| self.first == '"')
            .unwrap_or(self.first);
        let message = match wrong {
            '"' => return (self.unclosed(), Some(Token::Invalid)),
            '\'' => "text stands in double quotes, not single ones".to_owned(),
            _ => format!(
                "the curly quote `{wrong}` ({}) is not part of the language",
                code_point(wrong)
            ),
        };
        let diagnostic = Diagnostic::new(Code::Character, message);
        let Some((at, closing)) = closing else {
            let diagnostic = diagnostic.label(self.span(opening), "");
            return (
                diagnostic.help("text stands in straight double quotes"),
                Some(Token::Invalid),
            );
        };
        let span = self.span(at + closing.len_utf8());
        let straight = format!("\"{}\"", &self.rest[opening..at]);
        (
            diagnostic.label(span.clone(), "").write(span, straight),
            Some(Token::Text),
        )
    }

    fn unclosed(&self) -> Diagnostic {
        Diagnostic::new(Code::Text, "this text has no closing quote").label(
            self.span(self.line_length()),
            "it must end on its line, with `\"`",
        )
    }

    fn comment(&self) -> Diagnostic {
        let diagnostic = Diagnostic::new(Code::Character, "comments start with `//`");
        if self.first == '#' {
            let diagnostic = diagnostic.label(self.span(self.line_length()), "");
            return diagnostic
                .help("write `//` for `#`")
                .fix(self.span(1), "//");
        }
        let length = self.rest[2..]
            .find("*/")
            .map_or(self.rest.len(), |at| at + 4);
        diagnostic
            .label(self.span(length), "")
            .help("put `//` before each line of the comment")
    }

    fn semicolon(&self) -> Diagnostic {
        Diagnostic::new(Code::Character, "the language has no semicolons")
            .label(self.span(1), "")
            .help("an item ends where the next keyword begins, and fields are separated by `,`")
            .fix(self.span(1), "")
    }

    fn unknown(&self) -> (Diagnostic, Option<Token>) {
        let (span, point) = (self.span(self.first.len_utf8()), code_point(self.first));
        let is_format = matches!(self.first, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}');
        if is_format || self.first.is_control() {
            let message = format!("the invisible character {point} is not part of the language");
            let diagnostic = Diagnostic::new(Code::Character, message).label(span.clone(), "here");
            return (
                diagnostic.help("remove it").fix(span, ""),
                Some(Token::Invalid),
            );
        }
        let message = format!("the character `{}` is not part of the language", self.first);
        (
            Diagnostic::new(Code::Character, message).label(span, point),
            Some(Token::Invalid),
        )
    }
}

fn code_point(c: char) -> String {
    format!("U+{:04X}", u32::from(c))
}

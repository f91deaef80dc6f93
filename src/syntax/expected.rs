//! The parser's errors, in the words of a spec.

use std::convert::Infallible;

use lalrpop_util::ParseError;

use super::literal::parse_number;
use super::token::{ITEM_KEYWORDS, Lexeme, Token, is_name};
use super::units;
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{number_text, whole};
use crate::text::{backticked, listed};

const OPERATORS: [&str; 19] = [
    "+", "-", "*", "/", "^", "@", "==", "!=", "<", "<=", ">", ">=", "in", "and", "or", "then", "|",
    "->", "by",
];

/// English for `|`. Some are one letter from an operator, which would give another measure.
const CONDITION_WORDS: [&str; 5] = ["given", "when", "if", "for", "among"];

/// Explains why `item` did not parse, unless the lexer has.
pub fn syntax_error(
    text: &str,
    item: &[Lexeme],
    error: ParseError<usize, Token, Infallible>,
) -> Option<Diagnostic> {
    let (start, expected) = match error {
        ParseError::UnrecognizedToken { token, expected } => (token.0, expected),
        ParseError::UnrecognizedEof { expected, .. } => (usize::MAX, expected),
        ParseError::ExtraToken { token } => (token.0, Vec::new()),
        ParseError::InvalidToken { location } => (location, Vec::new()),
    };
    let (read, rest) = item.split_at(item.partition_point(|lexeme| lexeme.span.start < start));
    if rest
        .first()
        .is_some_and(|found| found.token == Token::Invalid)
    {
        return None;
    }
    let expected = expected
        .iter()
        .map(|terminal| terminal.trim_matches('"'))
        .collect();
    Some(
        Stop {
            text,
            read,
            rest,
            expected,
        }
        .diagnostic(),
    )
}

/// Where the parser stopped.
struct Stop<'a> {
    text: &'a str,
    read: &'a [Lexeme],
    rest: &'a [Lexeme],
    expected: Vec<&'a str>,
}

impl Stop<'_> {
    fn diagnostic(&self) -> Diagnostic {
        let last = self.read.last();
        // The parser's stand-in for the end of a field has no width.
        let found = self.rest.first().filter(|found| !found.span.is_empty());
        let (end, after) = last.map_or((0, ""), |last| (last.span.end, self.written(last)));
        let open = self
            .closable()
            .filter(|_| found.is_none_or(|found| found.token.is_closing()));
        let wanted = open.map_or_else(|| self.wanted(), |(_, closing)| backticked(closing));
        let message = match found {
            Some(found) => format!(
                "expected {wanted}, found {}",
                backticked(self.written(found))
            ),
            None if open.is_some() => format!("a closing {wanted} is missing"),
            None => format!("expected {wanted} after {}", backticked(after)),
        };
        let place = found.map_or(end..end, |found| found.span.clone());
        let mut diagnostic = Diagnostic::new(Code::Syntax, message).label(place, "");
        if let Some((opening, _)) = open {
            let message = format!("this `{}` is still open", self.written(opening));
            diagnostic = diagnostic.label(opening.span.clone(), message);
        }
        match (last, found) {
            (Some(last), Some(found)) => self.with_help(diagnostic, last, found),
            (None, _) => diagnostic.help(format!(
                "an item starts with {}",
                listed(ITEM_KEYWORDS.map(backticked), "or")
            )),
            _ if let Some((opening, closing)) = open
                && self.can_only_close_at_end(opening) =>
            {
                diagnostic.fix(end..end, closing)
            }
            _ => diagnostic,
        }
    }

    /// Advice for the most common mistakes.
    fn with_help(&self, diagnostic: Diagnostic, last: &Lexeme, found: &Lexeme) -> Diagnostic {
        let (span, word, item) = (found.span.clone(), self.written(found), self.read[0].token);
        let next = self.rest.get(1).map(|next| next.token);
        match found.token {
            Token::Assign if self.expects("==") => diagnostic.help("to compare, write `==`").fix(span, "=="),
            Token::Assign if self.expects(":") => diagnostic.write(span, ":"),
            Token::Colon | Token::Equal if self.expects("=") => diagnostic.write(span, "="),
            Token::Assign if item == Token::Atom && self.read.len() == 2 => {
                diagnostic.help("an atom declares how many events it reads, as in `atom name[2] = …`")
            }
            Token::Not if next == Some(Token::In) => diagnostic.help("`not` goes first: `not x in { A, B }`"),
            Token::Not if self.expects("true") => diagnostic.help("`not` binds loosely, so here it needs brackets: `(not x)`"),
            Token::Percent if last.token == Token::Number => match parse_number(self.written(last)) {
                Some(percent) => diagnostic.write(last.span.start..span.end, number_text(&(percent / whole(100)))),
                None => diagnostic,
            },
            Token::Text if item == Token::Event && self.expects("name") => {
                let diagnostic = diagnostic.help("a name has no quotes; a spelling follows a variant's `=`, and a column follows `from`");
                match word.trim_matches('"') {
                    name if is_name(name) && last.token != Token::Colon => diagnostic.fix(span, name),
                    _ => diagnostic,
                }
            }
            Token::Text if item != Token::Event => {
                diagnostic.help("expressions use a variant's name, without quotes; its spellings go in `event`")
            }
            Token::Name if self.is_at_zone() => diagnostic.help("a zone stands in quotes, as in `time in \"America/Chicago\"`"),
            Token::Number | Token::Name if self.expects("text") && !self.expects("[") => diagnostic.write(span, format!("\"{word}\"")),
            Token::Number if item == Token::Event && self.expects("name") && last.token != Token::Colon => {
                diagnostic.help(format!("a name starts with a letter; a variant can be spelled so: `V{word} = \"{word}\"`"))
            }
            Token::OpenBracket if self.expects("in") => diagnostic.help("add `in`").fix(span.start..span.start, " in "),
            Token::Comma if last.token == Token::Number && next == Some(Token::Number) => {
                diagnostic.help("a number has a decimal point, and no commas: `0.8`, `25_000`")
            }
            Token::Dot if item == Token::Event => {
                diagnostic.help("a name has no dots; a column or a nested key follows the type, as in `age: bool from \"person.age\"`")
            }
            _ if last.token == Token::By && item != Token::Event => diagnostic.help("a weight follows `by`, as in `E(x | c by w)`"),
            _ if self.is_in_indices() && (self.expects("in") || last.token == Token::Comma) => diagnostic
                .help("each index is like `r in race`; a guard stands only among the binders of `min` or `max`"),
            _ if matches!(last.token, Token::By | Token::Within) || (self.expects("within") && next != Some(Token::Colon)) => diagnostic
                .help("an event starts like `event by applicant within 30 days {` or `event payment by loan {`, with one key"),
            Token::Optional => diagnostic.help("`optional` goes before the type"),
            Token::Name if found.starts_line && self.unclosed().is_none() => {
                diagnostic.help("a new item starts with a keyword, such as `let` or `measure`")
            }
            Token::Name if last.token == Token::Number && self.expects("unit") && matches!(next, None | Some(Token::CloseParen | Token::OpenBrace)) => {
                units::advise(diagnostic, word, span)
            }
            Token::Name if CONDITION_WORDS.contains(&word) && self.is_in_mean() => diagnostic.write(span, "|"),
            Token::Name if word == "is" && self.expects("==") && self.is_before_value() => diagnostic.write(span, "=="),
            Token::Name if CONDITION_WORDS.contains(&word) || matches!(word, "is" | "than") => diagnostic,
            _ if item == Token::Require && self.read.len() == 2 && self.is_in_unnamed_claim() => {
                diagnostic.help("a requirement has a name, as in `require fair: …`").fix(last.span.start..last.span.start, "fair: ")
            }
            Token::Name if self.expects("and") => diagnostic.suggest(span, word, ["and", "or", "then", "in"]),
            _ => diagnostic,
        }
    }

    fn wanted(&self) -> String {
        if self.read.is_empty() {
            return "an item".to_owned();
        }
        if self.expects("true") {
            return "an expression".to_owned();
        }
        match self.read[self.read.len() - 1].token {
            Token::Within => return "a span such as `30 days`".to_owned(),
            Token::By => return "the name of a `key` field".to_owned(),
            _ if self.expects("by") && !self.expects("|") && !self.has_ahead(Token::OpenBrace) => {
                return "`{`".to_owned();
            }
            _ => {}
        }
        let in_type = !self.expects("by")
            && self.read[0].token == Token::Event
            && self.expects("{")
            && self.expects("name");
        if in_type {
            return "a type".to_owned();
        }
        let in_expression = self.expects("+") || self.expects("->");
        let is_noise = |terminal: &str| match terminal {
            "optional" | "from" => self.expects("name"),
            "unit" | "." => true,
            "text" => self.expects("[") && !self.is_at_zone(),
            "[" if self.is_at_zone() => true,
            "(" | "[" => in_expression,
            ":" => self.expects(")"),
            _ => in_expression && OPERATORS.contains(&terminal),
        };
        let named = self
            .expected
            .iter()
            .filter(|terminal| !is_noise(terminal))
            .map(|&terminal| match terminal {
                "name" | "number" => format!("a {terminal}"),
                "text" => "text in quotes".to_owned(),
                _ => backticked(terminal),
            });
        let mut parts: Vec<_> = in_expression
            .then(|| "an operator".to_owned())
            .into_iter()
            .chain(named)
            .collect();
        if parts.len() == usize::from(in_expression) {
            parts.push("the next item".to_owned());
        }
        listed(parts, "or")
    }

    /// Whether the token comes before any field does.
    fn has_ahead(&self, token: Token) -> bool {
        let mut tokens = self.rest.iter().map(|lexeme| lexeme.token);
        tokens.find(|&next| next == token || next == Token::Colon) == Some(token)
    }

    /// Whether this is directly inside the brackets after an item's name.
    fn is_in_indices(&self) -> bool {
        matches!(self.read, [first, _, open, ..]
            if matches!(first.token, Token::Measure | Token::Require)
                && open.token == Token::OpenBracket
                && self.unclosed().is_some_and(|innermost| innermost.span == open.span))
    }

    fn is_at_zone(&self) -> bool {
        matches!(self.read, [first, .., ty, last]
            if first.token == Token::Event && self.written(ty) == "time" && last.token == Token::In)
    }

    /// The innermost open bracket and its partner, if that could come next.
    fn closable(&self) -> Option<(&Lexeme, &'static str)> {
        let opening = self.unclosed()?;
        let closing = match opening.token {
            Token::OpenParen => ")",
            Token::OpenBracket => "]",
            _ => "}",
        };
        self.expects(closing).then_some((opening, closing))
    }

    /// Whether the item's end is the one likely place to close this bracket.
    fn can_only_close_at_end(&self, opening: &Lexeme) -> bool {
        use Token::*;
        let (before, inside) = self.read.split_at(
            self.read
                .partition_point(|it| it.span.start <= opening.span.start),
        );
        let count =
            |is_counted: fn(Token) -> bool| before.iter().filter(|it| is_counted(it.token)).count();
        let is_rival = |lexeme: &Lexeme| match lexeme.token {
            Less | AtMost | Greater | AtLeast | In => self.read[0].token == Require,
            Plus | Minus | Star | Slash => true,
            token => token.is_opening(),
        };
        let after =
            self.text[self.read[self.read.len() - 1].span.end..].trim_start_matches([' ', '\t']);
        let ends_line = after.is_empty() || after.starts_with(['\r', '\n', '/']);
        ends_line
            && count(Token::is_opening) == count(Token::is_closing) + 1
            && !inside.iter().any(is_rival)
    }

    /// Whether this is directly inside a `P` or an `E`.
    fn is_in_mean(&self) -> bool {
        let opening = self.unclosed();
        let call = opening.and_then(|opening| {
            self.read
                .windows(2)
                .rfind(|pair| pair[1].span == opening.span)
        });
        call.is_some_and(|pair| matches!(self.written(&pair[0]), "P" | "E"))
    }

    /// Whether a plain value follows the word that stopped the parser.
    fn is_before_value(&self) -> bool {
        use Token::*;
        self.rest.get(1).is_some_and(|next| {
            matches!(next.token, Name | Number | Text | True | False)
                && self.written(next) != "missing"
        })
    }

    /// Whether the word after `require` starts a claim, and is not its name.
    fn is_in_unnamed_claim(&self) -> bool {
        use Token::*;
        let goes_on = matches!(
            self.rest[0].token,
            OpenParen | Less | AtMost | Greater | AtLeast | In | Minus | Slash
        );
        let ends_heading =
            |pair: &[Lexeme]| pair[0].token.is_closing() && matches!(pair[1].token, Colon | Assign);
        goes_on && !self.rest.windows(2).any(ends_heading)
    }

    fn unclosed(&self) -> Option<&Lexeme> {
        let mut depth = 0;
        self.read.iter().rev().find(|lexeme| {
            depth +=
                isize::from(lexeme.token.is_closing()) - isize::from(lexeme.token.is_opening());
            depth < 0
        })
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected.contains(&terminal)
    }

    fn written(&self, lexeme: &Lexeme) -> &str {
        &self.text[lexeme.span.clone()]
    }
}

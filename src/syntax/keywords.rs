//! Mends two slips that would move the borders between items: a keyword used as a name, and a
//! misspelt keyword.

use super::token::{ITEM_KEYWORDS, Lexeme, Token};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, nearest};

/// Reports each slip once, and gives its token the kind that was meant.
pub fn mend(text: &str, lexemes: &mut [Lexeme], diagnostics: &mut Diagnostics) {
    let mut used_as_names = Vec::new();
    let (mut item, mut is_in_heading) = (None, false);
    for at in 0..lexemes.len() {
        let place = Place {
            item,
            is_in_heading,
            before: at.checked_sub(1).map(|before| lexemes[before].token),
            after: lexemes.get(at + 1).map(|after| after.token),
        };
        let lexeme = &mut lexemes[at];
        let word = &text[lexeme.span.clone()];
        let is_known = used_as_names.contains(&word);
        if lexeme.token.is_keyword() && place.holds_name(lexeme, is_known) {
            if !is_known {
                used_as_names.push(word);
                diagnostics.push(place.not_a_name(word, lexeme));
            }
            lexeme.token = Token::Name;
        } else if let Some(keyword) = place.misspelt_keyword(word, lexeme) {
            let diagnostic = Diagnostic::new(Code::Syntax, format!("no item starts with `{word}`"));
            let span = lexeme.span.clone();
            diagnostics.push(
                diagnostic
                    .label(span.clone(), "")
                    .suggest(span, word, [keyword]),
            );
            lexeme.token = Token::spelled(keyword).unwrap_or(Token::Invalid);
        }
        if lexeme.token.starts_item() {
            item = Some(lexeme.token);
            is_in_heading = lexeme.token == Token::Event;
        }
        is_in_heading &= lexeme.token != Token::OpenBrace;
    }
}

/// What surrounds a token.
struct Place {
    /// The keyword of the item that it is in.
    item: Option<Token>,
    /// Whether it is between `event` and its `{`.
    is_in_heading: bool,
    before: Option<Token>,
    after: Option<Token>,
}

impl Place {
    /// Whether the keyword here can only be meant as a name. `is_known` says that it was used as
    /// one before.
    fn holds_name(&self, lexeme: &Lexeme, is_known: bool) -> bool {
        let is_operand = self.before.is_some_and(|before| !before.can_end_item());
        let cannot_start_item =
            !lexeme.starts_line && !self.after.is_some_and(Token::can_start_expression);
        match lexeme.token {
            Token::Reserved => true,
            _ if self.is_declaration() => true,
            Token::By => !self.is_in_heading && !self.is_after_operand(),
            Token::Not | Token::True | Token::False => false,
            token => is_operand && (is_known || (token.starts_item() && cannot_start_item)),
        }
    }

    /// Whether an operator could stand here.
    fn is_after_operand(&self) -> bool {
        self.item != Some(Token::Event)
            && self.before.is_some_and(Token::can_end_item)
            && self.after != Some(Token::Assign)
    }

    fn is_declaration(&self) -> bool {
        use Token::*;
        match (self.item, self.before, self.after) {
            (Some(Event), Some(OpenBrace | Comma), Some(Colon | Comma | CloseBrace | Assign)) => {
                true
            }
            (_, Some(Event), Some(By)) | (_, Some(By), Some(OpenBrace | Name)) => {
                self.is_in_heading
            }
            (Some(Derive), Some(OpenBrace | Comma), Some(Assign)) => true,
            (_, Some(before), Some(Assign | Colon | OpenParen | OpenBracket | OpenBrace)) => {
                before.starts_definition()
            }
            _ => false,
        }
    }

    fn not_a_name(&self, word: &str, lexeme: &Lexeme) -> Diagnostic {
        let span = lexeme.span.clone();
        let label = if lexeme.token == Token::Reserved {
            "reserved for later use"
        } else {
            ""
        };
        let diagnostic = Diagnostic::new(
            Code::Keyword,
            format!("`{word}` is a keyword, so it cannot be a name"),
        )
        .label(span, label);
        diagnostic.help(match (self.item, self.after) {
            (Some(Token::Event), Some(Token::Colon)) => {
                format!("rename the field, and name its column after the type: `{word}_: … from \"{word}\"`")
            }
            (Some(Token::Event), _) if !self.is_in_heading => format!("rename the variant, and give its spelling: `{word}_ = \"{word}\"`"),
            _ => format!("choose another name, such as `{word}_`"),
        })
    }

    fn misspelt_keyword(&self, word: &str, lexeme: &Lexeme) -> Option<&'static str> {
        let could_start_item = lexeme.token == Token::Name
            && lexeme.starts_line
            && self.before.is_none_or(Token::can_end_item)
            && matches!(
                self.after?,
                Token::Name | Token::Number | Token::OpenBrace | Token::By
            );
        could_start_item.then(|| nearest(word, ITEM_KEYWORDS))?
    }
}

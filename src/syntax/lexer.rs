//! Text to tokens.

use logos::{Lexer, Logos};
use unicode_ident::{is_xid_continue, is_xid_start};

use super::token::{Lexeme, Token};
use super::tokens::Tokens;
use super::{literal, lookalike};
use crate::diagnostic::Diagnostics;

pub fn lex(text: &str, diagnostics: &mut Diagnostics) -> Tokens {
    let (mut lexemes, mut comments, mut end) = (Vec::<Lexeme>::new(), Vec::new(), 0);
    let mut lexer = Token::lexer(text);
    while let Some(found) = lexer.next()
        && !diagnostics.is_full()
    {
        let start = lexer.span().start;
        let token = match found {
            Ok(Token::Comment) => {
                comments.push(lexer.span());
                continue;
            }
            _ if is_word_of_another_script(&mut lexer) => Token::Name,
            Ok(Token::Text) => literal::check_text(text, lexer.span(), diagnostics),
            Ok(Token::Dot) if is_between_names(lexemes.last(), lexer.remainder()) => Token::Dot,
            Ok(Token::Foreign | Token::Dot) | Err(()) => {
                let (length, meant) = lookalike::explain(text, start, diagnostics);
                lexer = Token::lexer(text);
                lexer.bump(start + length);
                let Some(token) = meant else { continue };
                token
            }
            Ok(token) => token,
        };
        let starts_line = lexemes.is_empty() || text[end..start].contains(['\n', '\r']);
        end = lexer.span().end;
        lexemes.push(Lexeme {
            token,
            span: start..end,
            starts_line,
        });
    }
    Tokens { lexemes, comments }
}

/// A keyword counts as a name here, so that it gets the one error for that.
fn is_between_names(before: Option<&Lexeme>, rest: &str) -> bool {
    before.is_some_and(|before| before.token.is_name() || before.token.is_keyword())
        && rest.starts_with(|c| c == '_' || is_xid_start(c))
}

/// Extends the current token to a whole word, if that has letters beyond ASCII.
fn is_word_of_another_script(lexer: &mut Lexer<Token>) -> bool {
    let rest = &lexer.source()[lexer.span().start..];
    if !rest.starts_with(|c| c == '_' || is_xid_start(c)) {
        return false;
    }
    let word = &rest[..rest.find(|c| !is_xid_continue(c)).unwrap_or(rest.len())];
    lexer.bump(word.len().saturating_sub(lexer.span().len()));
    !word.is_ascii()
}

//! Reads messages. `lsp_server`'s own reader gives up on text that is not valid Unicode, which an
//! editor's buffer can hold, so this one mends such text first.

use std::io::{self, BufRead, Read};

use lsp_server::Message;

use crate::text::quoted;

/// The next message, or why its body is none. `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Result<Message, String>>> {
    let (mut length, mut line) = (None, String::new());
    while length.is_none() || !line.trim().is_empty() {
        line.clear();
        if input.read_line(&mut line)? == 0 {
            return Ok(None);
        }
        match line.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("content-length") => {
                length = Some(value.trim().parse().map_err(|_| not_a_header(&line))?);
            }
            None if !line.trim().is_empty() => return Err(not_a_header(&line)),
            _ => {}
        }
    }
    let mut body = Vec::new();
    input
        .take(length.unwrap_or_default())
        .read_to_end(&mut body)?;
    let body = without_lone_surrogates(&String::from_utf8_lossy(&body));
    Ok(Some(
        serde_json::from_str(&body).map_err(|cause| cause.to_string()),
    ))
}

fn not_a_header(line: &str) -> io::Error {
    io::Error::other(format!(
        "expected a header of the Language Server Protocol, found {}; this command is for an editor to start",
        quoted(line.trim_end())
    ))
}

/// Replaces each escape of half a surrogate pair by that of U+FFFD, which is as long in UTF-16.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        let (plain, escape) = rest.split_at(at);
        let (length, replacement) = match unit(escape) {
            Some(0xd800..0xdc00) if matches!(unit(&escape[6..]), Some(0xdc00..0xe000)) => {
                (12, None)
            }
            Some(0xd800..0xe000) => (6, Some("\\ufffd")),
            _ => (escape.ceil_char_boundary(2), None),
        };
        mended.extend([plain, replacement.unwrap_or(&escape[..length])]);
        rest = &escape[length..];
    }
    mended + rest
}

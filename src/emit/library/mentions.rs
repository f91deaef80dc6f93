//! The names that a piece of Rust uses.

/// One use of a name.
pub enum Mention<'a> {
    /// On its own: a function, type, constant or local variable.
    Free(&'a str),
    /// A call after `.`, or anything after `::`.
    Member(&'a str),
}

pub fn mentions(source: &str) -> impl Iterator<Item = Mention<'_>> {
    source.lines().flat_map(code_of).flat_map(|code| {
        words(code).filter_map(move |word| {
            let start = word.as_ptr().addr() - code.as_ptr().addr();
            let (before, after) = (&code[..start], &code[start + word.len()..]);
            if before.ends_with('.') && !before.ends_with("..") {
                (after.starts_with('(') || after.starts_with("::")).then_some(Mention::Member(word))
            } else if before.ends_with("::")
                && !["runtime::", "cases::", "ranks::"]
                    .iter()
                    .any(|module| before.ends_with(module))
            {
                Some(Mention::Member(word))
            } else {
                let is_declared = before.ends_with("fn ") || after.starts_with(": ");
                (!is_declared).then_some(Mention::Free(word))
            }
        })
    })
}

/// The pieces of a line that are outside its strings and its comment.
fn code_of(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line;
    std::iter::from_fn(move || {
        let bytes = rest.as_bytes();
        let end = (0..bytes.len()).find(|&at| {
            bytes[at] == b'"' || (bytes[at] == b'/' && bytes.get(at + 1) == Some(&b'/'))
        });
        let (code, tail) = rest.split_at(end.unwrap_or(rest.len()));
        rest = tail.strip_prefix('"').map_or("", after_string);
        (!bytes.is_empty()).then_some(code)
    })
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|character: char| !character.is_ascii_alphanumeric() && character != '_')
        .filter(|word| !word.is_empty())
}

/// What follows the closing quote of a string that has been opened.
fn after_string(text: &str) -> &str {
    let mut is_escaped = false;
    let closes = |character| {
        let closes = character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        closes
    };
    text.split_once(closes).map_or("", |(_, rest)| rest)
}

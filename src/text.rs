//! Small pieces of messages: counts, lists, and text that is safe to show.

use std::fmt::Write;

/// The most characters that [`backticked`] shows.
pub const MAX_BACKTICKED: usize = 80;
/// The most characters that [`quoted`] shows.
const MAX_QUOTED: usize = 60;
/// The most items that [`listed`] shows.
const MAX_LISTED: usize = 12;
/// The most items that [`quoted_list`] shows.
const MAX_QUOTED_ITEMS: usize = 40;

/// A count with its thousands marked.
pub fn grouped(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// Such as `1 row` and `1,200 rows`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {}", grouped(count), inflected(noun, count == 1))
}

/// Such as `1200 events`, for diagnostics, which write numbers as a spec does.
pub fn counted_ungrouped(count: usize, noun: &str) -> String {
    format!("{count} {}", inflected(noun, count == 1))
}

fn inflected(noun: &str, is_singular: bool) -> String {
    match noun {
        _ if is_singular => noun.to_owned(),
        "index" => "indices".to_owned(),
        _ => format!("{noun}s"),
    }
}

/// "a, b or c", with `conjunction` before the last. A long list ends in "others".
pub fn listed(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<_> = items.by_ref().take(MAX_LISTED).collect();
    if items.next().is_some() {
        shown.push("others".to_owned());
    }
    match shown.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => shown.concat(),
    }
}

/// "a, b and 3 more": at most `limit` items as `show` writes them, and a count of the rest.
pub fn first_few<T>(
    items: impl IntoIterator<Item = T>,
    limit: usize,
    show: impl FnMut(T) -> String,
) -> String {
    let mut items = items.into_iter();
    let shown: Vec<_> = items.by_ref().take(limit).map(show).collect();
    match items.count() {
        0 => shown.join(", "),
        rest => format!("{} {}", shown.join(", "), and_more(rest)),
    }
}

/// The end of a list that leaves out this many items.
pub fn and_more(rest: usize) -> String {
    format!("and {rest} more")
}

/// Words of a spec in backticks, on one line, and cut short if they are long.
pub fn backticked(text: &str) -> String {
    let words = text
        .split_whitespace()
        .flat_map(|word| " ".chars().chain(word.chars()))
        .skip(1);
    format!("`{}`", cut_short(words, MAX_BACKTICKED))
}

/// A log's text in double quotes, [`printable`], and cut short if it is long.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", printable(&cut_short(text.chars(), MAX_QUOTED)))
}

/// The first few of a log's texts, each [`quoted`].
pub fn quoted_list(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    first_few(texts, MAX_QUOTED_ITEMS, |text| quoted(text.as_ref()))
}

fn cut_short(mut chars: impl Iterator<Item = char>, limit: usize) -> String {
    let mut shown: String = chars.by_ref().take(limit).collect();
    shown.extend(chars.next().map(|_| '…'));
    shown
}

/// Text for a terminal. Control characters, and those that reorder a line, become escapes.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for char in text.chars() {
        if char.is_control() || matches!(char, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            let _ = write!(shown, "{}", char.escape_default());
        } else {
            shown.push(char);
        }
    }
    shown
}

/// Replaces what a terminal would obey by a mark of as many bytes, so that spans stay valid.
pub fn masked(text: &str) -> String {
    let marked = text.char_indices().map(|(at, c)| match c {
        '\r' if !text[at + 1..].starts_with('\n') => '\n',
        '\n' | '\r' | '\t' => c,
        '\0'..='\x1f' | '\x7f' => '?',
        '\u{80}'..='\u{9f}' => '¿',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => c,
    });
    marked.collect()
}

/// Text for a comment in generated Rust: one line with single spaces, and with control and
/// text-direction characters spelled out.
pub fn comment_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for word in text.split_whitespace() {
        if !line.is_empty() {
            line.push(' ');
        }
        for character in word.chars() {
            let turns_text = matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if character.is_control() || turns_text {
                line.extend(character.escape_unicode());
            } else {
                line.push(character);
            }
        }
    }
    line
}

/// Text as one word of a shell's command line.
pub fn shell_word(text: &str) -> String {
    let is_plain = |char: char| char.is_alphanumeric() || "_-.,/:".contains(char);
    if !text.is_empty() && text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

//! The signs in a value such as `<25` or `55<=`, as words for a name.

use unicode_normalization::UnicodeNormalization;

/// Each comparison, with its words before a number and after one. Longer ones come first.
const COMPARISONS: [(&[&str], &str, &str); 6] = [
    (&["<>", "!=", "≠"], "not", "not"),
    (&["<=", "=<", "≤", "≦", "⩽"], "at most", "at least"),
    (&[">=", "=>", "≥", "≧", "⩾"], "at least", "at most"),
    (&["=="], "is", "is"),
    (&["<"], "under", "over"),
    (&[">"], "over", "under"),
];

/// The text with words for every sign that changes its meaning.
pub fn in_words(text: &str) -> String {
    let text = with_minus(&text.nfkc().collect::<String>());
    let (mut words, mut rest) = (String::new(), text.as_str());
    while let Some((before, [usual, mirrored], after)) = split_at_comparison(rest) {
        let operand = split_at_comparison(after).map_or(after, |(operand, ..)| operand);
        // In `55<=` and `55<=age` the number is on the left, so the value is the larger.
        let is_mirrored = words.is_empty() && has_digit(before) && !has_digit(operand);
        words += &if is_mirrored {
            format!("{mirrored} {before} ")
        } else {
            format!("{before} {usual} ")
        };
        rest = after;
    }
    words += rest;
    if let Some(negated) = words.strip_prefix(['!', '¬']) {
        words = format!("not {negated}");
    }
    words.replace('+', " plus ").replace('%', " percent ")
}

/// The text before the first comparison, the words for that, and the text after it.
fn split_at_comparison(text: &str) -> Option<(&str, [&'static str; 2], &str)> {
    text.char_indices().find_map(|(at, _)| {
        COMPARISONS.iter().find_map(|&(signs, usual, mirrored)| {
            let after = signs
                .iter()
                .find_map(|sign| text[at..].strip_prefix(sign))?;
            Some((&text[..at], [usual, mirrored], after))
        })
    })
}

/// A dash before a number is a minus, unless it joins that to what comes before, as in `18 -25`.
fn with_minus(text: &str) -> String {
    let mut words = String::new();
    for (at, char) in text.char_indices() {
        let (before, after) = (text[..at].trim_end(), &text[at + char.len_utf8()..]);
        let joins = before.ends_with(|char: char| char.is_alphanumeric() || "%)]".contains(char));
        let is_dash = matches!(char, '-' | '−');
        if is_dash && !joins && after.starts_with(|char: char| char.is_ascii_digit()) {
            words += " minus ";
        } else {
            words.push(char);
        }
    }
    words
}

fn has_digit(text: &str) -> bool {
    text.contains(|char: char| char.is_ascii_digit())
}

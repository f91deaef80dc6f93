//! The suggestion for a misspelt word.

use crate::text::MAX_BACKTICKED;

/// The known word that `word` is most likely a slip for.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    if length > MAX_BACKTICKED {
        return None;
    }
    let (lower, allowed) = (word.to_lowercase(), (length + 1) / 3);
    known
        .into_iter()
        .filter(|&other| other != word && other.chars().count().abs_diff(length) <= allowed)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, other)| other)
}

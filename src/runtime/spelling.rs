//! Variants from text.

/// The ways to write that a value is missing, in any case.
pub const MISSING_WORDS: [&str; 10] = [
    "", "NA", "N/A", "NaN", "null", "None", "?", "#N/A", "<NA>", "\\N",
];

/// The variant that a text spells: exactly, or else whatever its case, if that leaves one.
/// `other` takes the remaining texts, except those that stand for a missing value.
pub fn spelled<T: Copy + Eq>(text: &str, spellings: &[(&str, T)], other: Option<T>) -> Option<T> {
    fn folded(text: &str) -> impl Iterator<Item = char> + '_ {
        text.trim().chars().flat_map(char::to_lowercase)
    }
    let is_alike = |spelling: &str| folded(spelling).eq(folded(text));
    let exactly = |text: &str| spellings.iter().find(|(spelling, _)| *spelling == text);
    if let Some(&(_, variant)) = exactly(text).or_else(|| exactly(text.trim())) {
        return Some(variant);
    }
    let mut alike = spellings.iter().filter(|(spelling, _)| is_alike(spelling));
    match alike.next() {
        Some(&(_, first)) => alike.all(|pair| pair.1 == first).then_some(first),
        None => other.filter(|_| !MISSING_WORDS.into_iter().any(is_alike)),
    }
}

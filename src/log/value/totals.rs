//! The labels that spreadsheets and people give a row of totals.

const LABELS: [&str; 19] = [
    "total",
    "totals",
    "subtotal",
    "sub-total",
    "sum",
    "summe",
    "gesamt",
    "insgesamt",
    "gesamtergebnis",
    "total général",
    "total general",
    "totale",
    "totale complessivo",
    "totaal",
    "eindtotaal",
    "Итого",
    "合计",
    "总计",
    "合計",
];
/// Words that end a label, as in `Grand Total` or `Sales Total`. Each is also a label on its own.
const ENDINGS: [&str; 3] = [" total", " totals", " subtotal"];

/// For the last byte of a text and the one before it, a bit for each label that has that byte there.
const TAILS: [[u32; 256]; 2] = {
    let (mut tails, mut label) = ([[0; 256]; 2], 0);
    while label < LABELS.len() {
        let (bytes, mut back) = (LABELS[label].as_bytes(), 0);
        while back < 2 {
            let byte = bytes[bytes.len() - 1 - back];
            tails[back][byte as usize] |= 1 << label;
            tails[back][byte.to_ascii_uppercase() as usize] |= 1 << label;
            back += 1;
        }
        label += 1;
    }
    tails
};

/// Whether trimmed text can label a row of totals.
pub fn is_total(text: &[u8]) -> bool {
    let text = text.strip_suffix(b":").unwrap_or(text);
    let is = |bytes: &[u8], label: &str| bytes.eq_ignore_ascii_case(label.as_bytes());
    let ends_in = |ending: &&str| is(&text[text.len().saturating_sub(ending.len())..], ending);
    may_be_total(text)
        && (LABELS.iter().any(|label| is(text, label)) || ENDINGS.iter().any(ends_in))
}

/// A quick test of a raw cell, which every label passes and few other cells do.
#[inline(always)]
pub fn may_be_total(mut cell: &[u8]) -> bool {
    while let [rest @ .., b'"' | b':' | ..=b' '] = cell {
        cell = rest;
    }
    matches!(*cell, [.., before, last] if TAILS[0][last as usize] & TAILS[1][before as usize] != 0)
}

//! What a table's first rows suggest when no column names are known.

use std::collections::HashSet;

use super::sample::{Sample, SampleRow, usual_width};
use crate::log::Delimiter;
use crate::log::value::{Amount, Mark, Unit, Written, is_missing, trim, truth};

/// The sample whose rows most often have one width. Of equals the first is taken.
pub fn likeliest<'a>(samples: &'a [Sample<'a>]) -> &'a Sample<'a> {
    let score = |sample: &Sample| match usual_width(&sample.rows) {
        // Text has spaces for other reasons too.
        Some((2.., 0.9..)) if sample.delimiter == Delimiter::Spaces => 0.4,
        _ if sample.delimiter == Delimiter::Spaces => 0.0,
        Some((2.., share)) => share,
        _ if sample.delimiter == Delimiter::COMMA => 0.1,
        _ => 0.0,
    };
    samples.iter().fold(&samples[0], |best, next| {
        if score(next) > score(best) {
            next
        } else {
            best
        }
    })
}

/// The first row of the table proper, which is the header if there is one.
pub fn first_row(rows: &[SampleRow]) -> usize {
    let Some((width, _)) = usual_width(rows) else {
        return 0;
    };
    let filled = |row: &SampleRow| (0..row.width()).filter(|&at| !row.is_empty(at)).count();
    let most = rows
        .iter()
        .take(50)
        .filter(|row| row.width() == width)
        .map(filled)
        .max()
        .unwrap_or(0);
    let fits = |row: &SampleRow| {
        row.width().abs_diff(width) <= usize::from(width > 2) && 3 * filled(row) >= 2 * most
    };
    rows.iter().position(fits).unwrap_or(0)
}

/// Whether the first of these rows holds names, and not values like those under it.
pub fn is_header(rows: &[SampleRow]) -> bool {
    let Some((first, rest)) = rows.split_first() else {
        return false;
    };
    let is_typed = |text: &str| truth(text).is_some() || Written::of(text).is_number();
    let mut is_like_the_rest = false;
    for (at, name) in first
        .texts()
        .iter()
        .map(|name| trim(name))
        .enumerate()
        .filter(|(_, name)| !is_missing(name))
    {
        let below: Vec<_> = rest
            .iter()
            .take(200)
            .map(|row| trim(&row.text(at)).to_owned())
            .collect();
        let typed = below.iter().filter(|text| is_typed(text)).count();
        let is_typed_column =
            10 * typed > 9 * below.iter().filter(|text| !is_missing(text)).count();
        let repeats = below.iter().filter(|text| *text == name).count();
        // `y` and `t` are common names.
        if is_typed_column && !Written::of(name).is_number() && repeats == 0 {
            return truth(name).is_none() || name.len() == 1;
        }
        is_like_the_rest |= is_typed_column || repeats > 1;
    }
    let is_numbered =
        first.width() > 2 && (0..first.width()).all(|at| first.text(at) == at.to_string());
    is_numbered || !is_like_the_rest
}

/// Whether rows start with names that a header of `names` cells leaves out, as R writes them: all
/// different, and either numbers that rise or, like the header's cells, in quotes.
pub fn has_row_names(header: &SampleRow, rows: &[SampleRow], names: usize) -> bool {
    if header.width() != names
        || rows.iter().any(|row| row.width() != names + 1)
        || rows.iter().all(|row| row.is_empty(names))
    {
        return false;
    }
    let firsts = Vec::from_iter(rows.iter().map(|row| row.text(0)));
    let numbers: Option<Vec<u64>> = firsts.iter().map(|text| text.parse().ok()).collect();
    // A title above a table of two columns is no header.
    let rise = rows.len() > 1 && numbers.is_some_and(|it| it.is_sorted_by(|a, b| a < b));
    let are_quoted =
        (0..names).all(|at| header.is_quoted(at)) && rows.iter().all(|row| row.is_quoted(0));
    let are_distinct = firsts.iter().collect::<HashSet<_>>().len() == rows.len();
    (rise && (names > 1 || are_quoted)) || (are_quoted && are_distinct && names > 1)
}

/// For each name, whether it is a number, is empty, or keeps coming up in its own column.
pub fn own_values(rows: &[SampleRow], names: &[String]) -> Vec<bool> {
    let names: Vec<_> = names.iter().map(|name| trim(name)).collect();
    let all: HashSet<_> = names.iter().map(|name| name.to_ascii_lowercase()).collect();
    let is_value = |text: &str| !text.is_empty() && !all.contains(&text.to_ascii_lowercase());
    let mut counts = vec![0; names.len()];
    // A row of names alone, in whatever order, is likely to be a header.
    for texts in rows.iter().map(SampleRow::texts) {
        if texts.iter().any(|text| is_value(trim(text))) {
            for ((count, name), text) in counts.iter_mut().zip(&names).zip(&texts) {
                *count += usize::from(name.eq_ignore_ascii_case(trim(text)));
            }
        }
    }
    let is_own = |(name, count): (&str, usize)| {
        count > 1 || name.is_empty() || Written::of(name).is_number()
    };
    names.into_iter().zip(counts).map(is_own).collect()
}

/// The columns that hold nothing but numbers and missing values.
pub fn numeric_columns(rows: &[SampleRow], width: usize) -> impl Iterator<Item = usize> {
    let is_numeric = |text: &str| is_missing(text) || Written::of_amount(text).is_number();
    (0..width).filter(move |&at| rows.iter().all(|row| is_numeric(trim(&row.text(at)))))
}

/// What the rows say about the decimal mark. `numeric` has the column of each numeric field, and
/// whether that is whole, if that is known yet.
pub fn decimal_mark(
    rows: &[SampleRow],
    delimiter: Delimiter,
    numeric: &[(usize, Option<bool>)],
) -> Mark {
    let written = |row: &SampleRow, at| Written::of(trim(&row.text(at)));
    let numbers = || {
        rows.iter().flat_map(|row| {
            numeric
                .iter()
                .map(move |&(at, whole)| (trim(&row.text(at)).to_owned(), whole))
        })
    };
    if numeric.is_empty() {
        return Mark::Unknown;
    }
    // $40,000 is hardly forty dollars, whatever other numbers suggest.
    let has_dollars = numbers().any(|(text, _)| {
        Amount::of(&text).is_some_and(|it| {
            it.implies_point && it.digits.contains(',') && Written::of(it.digits).is_ambiguous()
        })
    });
    let checked = |mark| {
        if mark == Mark::Comma && has_dollars {
            Mark::Mixed
        } else {
            mark
        }
    };
    if let Some(mark) = Mark::shown_by(numbers().map(|(text, _)| Written::of_amount(&text))) {
        return checked(mark);
    }
    // Other columns may hold dates, versions or lists, so they count for less.
    let others = rows
        .iter()
        .take(100)
        .flat_map(|row| (0..row.width()).map(move |at| written(row, at)));
    let mut mark = match (delimiter, Mark::shown_by(others)) {
        (Delimiter::SEMICOLON, Some(Mark::Comma)) => Mark::Comma,
        (Delimiter::SEMICOLON, _) | (_, Some(Mark::Comma)) => Mark::Doubtful,
        (_, Some(Mark::Point))
            if numbers().any(|(text, _)| Written::of(&text).may_be_thousands()) =>
        {
            Mark::Point
        }
        // A bare 40.000 must not settle what 50.000 € means.
        _ if numbers().any(|(text, _)| {
            Amount::of(&text).is_some_and(|it| {
                it.unit != Unit::Percent && Written::of(it.digits).may_be_thousands()
            })
        }) =>
        {
            Mark::Doubtful
        }
        _ => Mark::Unknown,
    };
    for (text, whole) in numbers() {
        if let Some(whole) = whole {
            let _ = mark.read_amount(&text, whole);
        }
    }
    checked(mark)
}

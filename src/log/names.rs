//! Which columns a field reads.

use super::error::Problem;
use super::value::{folded, folds_to};

/// The positions of `wanted` among `names`: the exact matches, or if there are none, those that
/// match ignoring case, outer spaces and Unicode normal form.
pub fn find_column(wanted: &str, names: &[impl AsRef<str>]) -> Vec<usize> {
    let matching = |matches: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..names.len())
            .filter(|&at| matches(names[at].as_ref()))
            .collect()
    };
    let exact = matching(&|name| name == wanted);
    if !exact.is_empty() {
        return exact;
    }
    let wanted = folded(wanted);
    matching(&|name| folds_to(name, &wanted))
}

/// Whether `names` has every wanted column.
pub fn has_columns(wanted: &[String], names: &[String]) -> bool {
    wanted
        .iter()
        .all(|column| !find_column(column, names).is_empty())
}

/// The copies of each wanted column, of which there is at least one.
pub fn find_columns(wanted: &[String], names: &[String]) -> Result<Vec<Vec<usize>>, Problem> {
    let found: Vec<_> = wanted
        .iter()
        .map(|column| find_column(column, names))
        .collect();
    let mut missing = Vec::new();
    for (column, copies) in wanted.iter().zip(&found) {
        if copies.is_empty() && !missing.contains(column) {
            missing.push(column.clone());
        }
    }
    if missing.is_empty() {
        Ok(found)
    } else {
        Err(Problem::MissingColumns {
            missing,
            present: names.to_vec(),
        })
    }
}

/// The name of a column in a table with no header: `column1` for the first.
pub fn numbered_column(position: usize) -> String {
    format!("column{}", position + 1)
}

pub fn is_numbered_column(name: &str) -> bool {
    name.strip_prefix("column")
        .is_some_and(|number| number.parse::<u32>().is_ok())
}

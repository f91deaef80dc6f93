//! The columns of an Arrow schema, with those inside structs and lists.

use arrow_schema::{DataType, Fields};

use crate::log::error::Problem;
use crate::log::names::{find_column, find_columns};

/// One step from a frame towards a column's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// To a column of the frame or of a struct.
    Field(usize),
    /// To one item of each list.
    Item(usize),
    /// Into a column that has no values at all, and so may stand for any struct.
    Nothing,
}

/// A column that a field reads.
#[derive(Clone, Debug)]
pub struct Found {
    pub name: String,
    pub steps: Vec<Step>,
    pub ty: DataType,
}

/// The dotted name of each column that is not a struct.
pub fn names(fields: &Fields) -> Vec<String> {
    let mut names = Vec::new();
    walk(fields, "", &[], &mut |name, _, _| names.push(name));
    names
}

/// The copies of each wanted column, of which there is at least one.
pub fn find(fields: &Fields, wanted: &[String]) -> Result<Vec<Vec<Found>>, Problem> {
    let mut all = Vec::new();
    walk(fields, "", &[], &mut |name, path, ty| {
        let steps = path.into_iter().map(Step::Field).collect();
        all.push(Found {
            name,
            steps,
            ty: ty.clone(),
        });
    });
    let names = Vec::from_iter(all.iter().map(|found| found.name.clone()));
    let copies_of = |column: &String| {
        let mut copies = Vec::from_iter(
            find_column(column, &names)
                .into_iter()
                .map(|at| all[at].clone()),
        );
        if copies.is_empty() {
            let mut steps = Vec::new();
            let ty = reach(&DataType::Struct(fields.clone()), column, &mut steps);
            copies.extend(ty.map(|ty| Found {
                name: column.clone(),
                steps,
                ty,
            }));
        }
        copies
    };
    let found = Vec::from_iter(wanted.iter().map(copies_of));
    let lacking = wanted
        .iter()
        .zip(&found)
        .filter(|(_, copies)| copies.is_empty());
    find_columns(
        &Vec::from_iter(lacking.map(|(column, _)| column.clone())),
        &names,
    )?;
    Ok(found)
}

/// Follows a dotted name through structs and lists, and gives the type at its end.
fn reach(ty: &DataType, name: &str, steps: &mut Vec<Step>) -> Option<DataType> {
    let (step, inner, rest) = match ty {
        DataType::Struct(fields) if !fields.is_empty() => {
            let names = Vec::from_iter(fields.iter().map(|field| field.name()));
            let mut splits = name
                .match_indices('.')
                .map(|(dot, _)| (&name[..dot], Some(&name[dot + 1..])))
                .chain([(name, None)]);
            let (at, rest) = splits
                .find_map(|(first, rest)| Some((*find_column(first, &names).first()?, rest)))?;
            (Step::Field(at), fields[at].data_type(), rest)
        }
        DataType::Null | DataType::Struct(_) if !steps.is_empty() => {
            (Step::Nothing, &DataType::Null, None)
        }
        DataType::List(item) | DataType::LargeList(item) | DataType::FixedSizeList(item, _) => {
            let (first, rest) = name
                .split_once('.')
                .map_or((name, None), |(first, rest)| (first, Some(rest)));
            (Step::Item(first.parse().ok()?), item.data_type(), rest)
        }
        _ => return None,
    };
    steps.push(step);
    match rest {
        Some(rest) => reach(inner, rest, steps),
        None => Some(inner.clone()),
    }
}

/// Visits every column that is not a struct.
pub fn walk(
    fields: &Fields,
    prefix: &str,
    path: &[usize],
    visit: &mut dyn FnMut(String, Vec<usize>, &DataType),
) {
    for (position, field) in fields.iter().enumerate() {
        let (name, path) = (
            format!("{prefix}{}", field.name()),
            [path, &[position]].concat(),
        );
        match field.data_type() {
            DataType::Struct(inner) => walk(inner, &(name + "."), &path, visit),
            ty => visit(name, path, ty),
        }
    }
}

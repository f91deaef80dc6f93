//! Columns that a log's path gives, as in `loans/year=2026/part-0.parquet`.

use std::path::Path;

use super::names::find_column;
use super::rows::Row;
use super::value::{RawValue, decode_whole};

/// How Hive and Spark name the folder for a missing value.
const NULL: &str = "__HIVE_DEFAULT_PARTITION__";

/// Columns and their values, from the outermost folder inwards.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Partition(pub Vec<(String, String)>);

/// Where each field's cells come from.
#[derive(Clone, Debug)]
pub struct Sources {
    fields: Vec<Source>,
    /// Whether the log is asked for every field, and a folder gives only what a row lacks.
    pub are_defaults: bool,
}

#[derive(Clone, Debug)]
enum Source {
    /// The field at this position in the log's own rows.
    Log(usize),
    Folder {
        column: String,
        value: String,
    },
    Nowhere,
}

/// A log's row, with the cells that its path adds.
struct FullRow<'a> {
    own: &'a mut dyn Row,
    sources: &'a Sources,
}

impl Partition {
    pub fn of(log: &Path) -> Self {
        let mut pairs: Vec<(String, String)> = Vec::new();
        for folder in log.parent().into_iter().flatten() {
            if let Some((column, value)) = folder.to_string_lossy().split_once('=')
                && !column.is_empty()
            {
                let column = unescaped(column);
                pairs.retain(|(outer, _)| *outer != column);
                pairs.push((column, unescaped(value)));
            }
        }
        Self(pairs)
    }

    pub fn columns(&self) -> Vec<&str> {
        self.0.iter().map(|(column, _)| column.as_str()).collect()
    }

    /// The sources for a reader, whose log is asked for just the columns that the path does not give.
    /// A column that the log has comes first. `None` if the path gives none.
    pub fn sources(&self, wanted: &[String], present: &[String]) -> Option<Sources> {
        let mut own = 0..;
        let source = |column: &String| {
            let folder = self
                .folder(column)
                .filter(|_| find_column(column, present).is_empty());
            folder.or_else(|| own.next().map(Source::Log))
        };
        let sources = Sources {
            fields: wanted.iter().filter_map(source).collect(),
            are_defaults: false,
        };
        let has_constants = sources.constants().next().is_some();
        has_constants.then_some(sources)
    }

    /// The sources for a survey, whose log gives all the columns that are `present`.
    pub fn sources_among(&self, wanted: &[String], present: &[String]) -> Sources {
        let source = |(at, column): (usize, &String)| match present.get(at) {
            Some(same) if same == column => Source::Log(at),
            _ => match find_column(column, present).first() {
                Some(&at) => Source::Log(at),
                None => self.folder(column).unwrap_or(Source::Nowhere),
            },
        };
        Sources {
            fields: wanted.iter().enumerate().map(source).collect(),
            are_defaults: false,
        }
    }

    fn folder(&self, wanted: &str) -> Option<Source> {
        let (column, value) = self.0[*find_column(wanted, &self.columns()).first()?].clone();
        Some(Source::Folder { column, value })
    }
}

impl Sources {
    pub fn is_in_log(&self, field: usize) -> bool {
        self.are_defaults || matches!(self.fields[field], Source::Log(_))
    }

    pub fn is_nowhere(&self, field: usize) -> bool {
        matches!(self.fields[field], Source::Nowhere)
    }

    /// The fields that the path gives, in order, each with its cell.
    pub fn constants(&self) -> impl Iterator<Item = (usize, RawValue<'_>)> + use<'_> {
        let sources = self.fields.iter().enumerate();
        sources.filter_map(|(field, source)| Some((field, source.constant()?)))
    }

    /// The columns and values that some field reads, sorted.
    pub fn used(&self) -> Vec<(String, String)> {
        let pairs = self.fields.iter().filter_map(|source| match source {
            Source::Folder { column, value } => Some((column.clone(), value.clone())),
            _ => None,
        });
        Vec::from_iter(pairs.collect::<std::collections::BTreeSet<_>>())
    }

    pub fn complete<'a>(&'a self, own: &'a mut dyn Row) -> impl Row + use<'a> {
        FullRow { own, sources: self }
    }
}

impl Source {
    fn constant(&self) -> Option<RawValue<'_>> {
        match self {
            Self::Folder { value, .. } if value == NULL => Some(RawValue::Null),
            Self::Folder { value, .. } => Some(RawValue::Text(value.as_bytes())),
            _ => None,
        }
    }
}

impl FullRow<'_> {
    /// The position in the log's own row that gives a field, unless its folder does.
    fn place(&self, field: usize) -> Option<usize> {
        match self.sources.fields[field] {
            Source::Folder { .. } if self.sources.are_defaults => {
                (self.own.copies(field) > 0).then_some(field)
            }
            Source::Log(_) if self.sources.are_defaults => Some(field),
            Source::Log(at) => Some(at),
            _ => None,
        }
    }
}

impl Row for FullRow<'_> {
    fn copies(&self, field: usize) -> usize {
        match self.place(field) {
            Some(at) => self.own.copies(at),
            None => usize::from(!self.sources.is_nowhere(field)),
        }
    }

    fn cell(&mut self, field: usize, copy: usize) -> RawValue<'_> {
        match self.place(field) {
            Some(at) => self.own.cell(at, copy),
            None => self.sources.fields[field]
                .constant()
                .unwrap_or(RawValue::Null),
        }
    }

    fn key_cell(&mut self, field: usize, copy: usize) -> RawValue<'_> {
        match self.place(field) {
            Some(at) => self.own.key_cell(at, copy),
            None => self.cell(field, copy),
        }
    }

    fn is_intact(&self, field: usize) -> bool {
        self.place(field).is_none_or(|at| self.own.is_intact(at))
    }
}

/// Undoes escapes such as `%20`.
fn unescaped(text: &str) -> String {
    let bytes = Vec::from_iter(percent_encoding::percent_decode_str(text));
    decode_whole(&bytes).into_owned()
}

//! The rows of each key, in the order in which a run would count them.

use std::collections::{BTreeMap, HashMap};

use super::Error;
use super::field::{Column, Variant};
use super::span::likely_span;
use super::table::Table;
use crate::cases::Key;

pub struct Sequences {
    /// For each key with several rows, their positions in the log.
    cases: Vec<Vec<usize>>,
    /// A span that most of them fit in, if the log has times.
    pub span: Option<String>,
}

impl Sequences {
    pub fn new(table: &Table, key: usize) -> Result<Self, Error> {
        let stats = table.columns[key].stats;
        let mut by_key: BTreeMap<Key, Vec<usize>> = BTreeMap::new();
        for (row, key) in stats.trace.keys.iter().enumerate() {
            key.inspect(|&key| by_key.entry(key).or_default().push(row));
        }
        let mut cases = Vec::from_iter(by_key.into_values().filter(|rows| rows.len() > 1));
        if cases.is_empty() {
            return Err(Error::NoSequences {
                column: stats.column.clone(),
            });
        }
        let span = table.times().map(|times| {
            for rows in &mut cases {
                rows.sort_by_key(|&row| times.time(row));
            }
            let length =
                |rows: &Vec<usize>| Some(times.time(*rows.last()?)? - times.time(rows[0])?);
            let all = || cases.iter().flatten().filter_map(|&row| times.time(row));
            let covered = all().max().unwrap_or(0) - all().min().unwrap_or(0);
            likely_span(cases.iter().filter_map(length).collect(), covered)
        });
        Ok(Self { cases, span })
    }

    /// In how many steps a column's value changes.
    pub fn changes(&self, column: &Column) -> usize {
        let cells = &column.stats.trace.keys;
        let is_change = |[from, to]: &[usize; 2]| {
            cells[*from].is_some() && cells[*to].is_some() && cells[*from] != cells[*to]
        };
        self.steps().filter(is_change).count()
    }

    /// For each variant of a column, how often each variant comes next.
    pub fn successors(&self, column: &Column, variants: &[Variant]) -> Vec<Vec<u64>> {
        let spellings = variants.iter().enumerate().flat_map(|(at, variant)| {
            variant
                .spellings
                .iter()
                .map(move |text| (Key::from(text.as_str()), at))
        });
        let positions: HashMap<_, _> = spellings.collect();
        let variant = |row: usize| positions.get(&column.stats.trace.keys[row]?).copied();
        let mut counts = vec![vec![0; variants.len()]; variants.len()];
        for step in self.steps() {
            if let [Some(from), Some(to)] = step.map(variant) {
                counts[from][to] += 1;
            }
        }
        counts
    }

    fn steps(&self) -> impl Iterator<Item = [usize; 2]> {
        let pairs = self.cases.iter().flat_map(|rows| rows.windows(2));
        pairs.map(|pair| [pair[0], pair[1]])
    }
}

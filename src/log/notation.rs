//! What a log's rows have settled about its numbers, on which the reading of later rows depends.

use super::rows::Rows;
use super::value::{Mark, Unit, Units};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notation {
    mark: Mark,
    /// One for each decoder.
    units: Vec<Unit>,
}

impl Notation {
    /// This notation after a piece that was read from `start` and left `end`. `None` if starting
    /// from this one might have read the piece differently.
    pub fn after(&self, [start, end]: &[Self; 2], has_faults: bool) -> Option<Self> {
        if start == self {
            return Some(end.clone());
        }
        // Most pieces have only bare numbers, and need not wait to learn that earlier ones had too.
        let unit = |((&known, &start), &end): ((&Unit, &Unit), &Unit)| match start {
            _ if start == known => Some(end),
            Unit::Unknown if !end.has_sign() => known.with(end),
            _ => None,
        };
        let units = self
            .units
            .iter()
            .zip(&start.units)
            .zip(&end.units)
            .map(unit);
        let units = units.collect::<Option<_>>()?;
        (start.mark == self.mark && !has_faults).then_some(Self {
            mark: end.mark,
            units,
        })
    }
}

impl Rows {
    pub fn notation(&self) -> Notation {
        Notation {
            mark: self.mark,
            units: self.decoders.iter().map(|decoder| decoder.unit).collect(),
        }
    }

    pub fn set_notation(&mut self, notation: &Notation) {
        self.mark = notation.mark;
        for (decoder, &unit) in self.decoders.iter_mut().zip(&notation.units) {
            decoder.unit = unit;
        }
    }

    pub fn units(&self) -> Units {
        let known = self
            .decoders
            .iter()
            .filter(|decoder| decoder.unit != Unit::Unknown);
        known
            .map(|decoder| (decoder.field.column.clone(), decoder.unit))
            .collect()
    }

    /// Takes on the units that an earlier run found.
    pub fn add_units(&mut self, units: &Units) {
        for decoder in &mut self.decoders {
            let earlier = units
                .get(&decoder.field.column)
                .copied()
                .unwrap_or_default();
            decoder.unit = decoder.unit.with(earlier).unwrap_or(earlier);
        }
    }
}

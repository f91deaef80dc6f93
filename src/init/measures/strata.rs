//! Gaps within strata, such as departments.

use super::Writer;
use super::groups::Grouping;
use crate::init::Error;

/// An index over the strata.
pub struct Strata {
    index: String,
    field: String,
}

impl Writer<'_> {
    pub(super) fn strata(&mut self, at: usize) -> Result<Strata, Error> {
        let column = &self.columns[at];
        let seen = column.variants().iter().filter(|variant| variant.count > 0);
        if seen.count().max(column.stats.distinct()) < 2 {
            return Err(Error::unusable(
                column,
                "it has one value, so it makes no strata",
            ));
        }
        Ok(Strata {
            index: self.names.item("s"),
            field: self.group(at),
        })
    }

    /// Writes each group's gap in each stratum, and its average. `gap` takes the conditions for a
    /// group and for the reference.
    pub(super) fn gaps_within(
        &mut self,
        Strata { index: s, field }: &Strata,
        groups: &Grouping,
        prefix: &str,
        meaning: &str,
        gap: impl Fn(&str, &str) -> String,
    ) {
        let reference = groups.reference().expect("strata always have a reference");
        let [own, other] = [&groups.indices(), &reference]
            .map(|group| format!("{} == {group} and {field} == {s}", groups.axes[0].field));
        let within = self.define(
            &format!("Each group's {meaning}, within each stratum. The reference is {reference}."),
            "measure",
            &format!("{prefix}gap_within{}", groups.suffix),
            &format!(
                "[{}, {s} in {field}] = {}",
                groups.binders(),
                gap(&own, &other)
            ),
        );
        self.for_each(
            groups,
            "Their average, weighted by the strata's sizes. It needs both groups in every stratum.",
            &format!("adjusted_{prefix}gap"),
            &format!(
                "sum({s} in {field}: P({field} == {s}) * {within}[{}, {s}])",
                groups.indices()
            ),
        );
    }
}

//! Pay gaps and pay quarters.

use super::Writer;
use super::groups::Comparison;
use crate::init::Error;

impl Writer<'_> {
    pub(super) fn pay_gaps(&mut self, column: usize, comparison: &Comparison) -> Result<(), Error> {
        let pay = self.amount(column, "--pay")?;
        let q = self.names.item("q");
        for groups in &comparison.columns {
            let (test, g) = (groups.test(), groups.indices());
            let reference = groups.reference().expect("pay always has a reference");
            for (average, function) in [("mean", "E"), ("median", "median")] {
                let level = self.for_each(
                    groups,
                    &format!("Each group's {average} pay."),
                    &format!("{average}_pay"),
                    &format!("{function}({pay} | {test})"),
                );
                self.for_each(
                    groups,
                    &format!("How far it is below that of the reference, {reference}, as a share of that."),
                    &format!("{average}_gap"),
                    &format!("1 - {level}[{g}] / {level}[{reference}]"),
                );
            }
            let mut conditions = vec![format!("in_quantiles({pay}, ({q} - 1) / 4, {q} / 4)")];
            conditions.extend(groups.known());
            self.define(
                "Each group's share of each quarter of the rows, from the lowest paid to the highest.",
                "measure",
                &format!("quarter{}", groups.suffix),
                &format!("[{q} in [1, 4], {}] = P({test} | {})", groups.binders(), conditions.join(" and ")),
            );
            if let Some(strata) = &comparison.strata {
                self.gaps_within(
                    strata,
                    groups,
                    "mean_",
                    "gap in mean pay",
                    |own, reference| format!("1 - E({pay} | {own}) / E({pay} | {reference})"),
                );
            }
        }
        Ok(())
    }
}

//! Lines about groups for people. What all the entries of an item would say is said once.

use super::{Basis, Measure, Requirement};
use crate::text::first_few;

/// How many groups a line names before it counts the rest.
const LISTED_GROUPS: usize = 8;

const LEFT_OUT: &str = "left out by a guard";
const ROUNDED: &str = "the estimate is rounded, as there are over 100,000 distinct values";

/// An entry of a measure or a requirement.
pub(super) trait Remarks {
    fn remarks(&self) -> Vec<String>;

    /// Whether it lacks a remark only because it has no estimate.
    fn is_silent(&self) -> bool {
        false
    }

    fn remarks_beyond(&self, shared: &[String]) -> Vec<String> {
        let mut own = self.remarks();
        own.retain(|remark| !shared.contains(remark));
        own
    }
}

impl Remarks for Measure {
    fn remarks(&self) -> Vec<String> {
        let Basis {
            lowest,
            highest,
            left_out,
            ..
        } = &self.basis;
        let ends = [line("lowest", lowest), line("highest", highest)];
        let ends = Vec::from_iter(ends.into_iter().flatten()).join("; ");
        let lines = [
            (!ends.is_empty()).then_some(ends),
            line(LEFT_OUT, left_out.as_deref().unwrap_or_default()),
            self.basis.is_rounded().then(|| ROUNDED.to_owned()),
        ];
        lines.into_iter().flatten().collect()
    }

    fn is_silent(&self) -> bool {
        self.interval.estimate.is_none()
    }
}

impl Remarks for Requirement {
    /// Witnesses go without saying where there was no choice of groups.
    fn remarks(&self) -> Vec<String> {
        let chooses = (self.checks.iter()).any(|check| check.bears && check.basis.has_extreme);
        let witnesses = self.witnesses.as_ref().filter(|_| chooses);
        let lines = [
            witnesses.and_then(|groups| line("proved by", groups)),
            self.left_out().and_then(|groups| line(LEFT_OUT, &groups)),
        ];
        lines.into_iter().flatten().collect()
    }
}

/// The remarks that several entries all have. One entry shares none.
pub(super) fn shared<'a, T: Remarks + 'a>(entries: impl IntoIterator<Item = &'a T>) -> Vec<String> {
    let mut entries = entries.into_iter().filter(|entry| !entry.is_silent());
    let (Some(first), Some(second)) = (entries.next(), entries.next()) else {
        return Vec::new();
    };
    let mut shared = first.remarks();
    for entry in std::iter::once(second).chain(entries) {
        let own = entry.remarks();
        shared.retain(|remark| own.contains(remark));
    }
    shared
}

/// Such as `lowest: (Black, Female), (Asian, Male)`, unless there is no group.
fn line(heading: &str, groups: &[String]) -> Option<String> {
    let show = |name: &String| match name.contains(", ") {
        true => format!("({name})"),
        false => name.clone(),
    };
    (!groups.is_empty()).then(|| format!("{heading}: {}", first_few(groups, LISTED_GROUPS, show)))
}

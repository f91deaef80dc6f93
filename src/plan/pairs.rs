//! Finds a highest mean compared with a lowest, or one group with either, which are bounded by pairs.

use std::collections::HashMap;

use super::extremes::MIN_MEMBERS;
use super::{Bound, Listing, Planner, Rivals};
use crate::normal::{Extreme, Form, FormId};
use crate::runtime::{Anchor, Pairing};
use crate::spec::{Assumption, whole};

/// A generated monitor keeps about 300 bytes for each group on its stack.
const MAX_GROUPS: usize = 1024;

/// A candidate of a `min` or `max`: its guard, if it has one, and its value.
type Member = (Option<FormId>, FormId);

impl Planner {
    pub(super) fn by_pairs(
        &mut self,
        id: FormId,
        bounds: &mut HashMap<FormId, Bound>,
    ) -> Option<FormId> {
        if let Some((extreme @ (Extreme::Spread | Extreme::Evenness), members)) = self.members(id) {
            let bound = self.pairs(None, &members, extreme == Extreme::Evenness)?;
            return Some(self.part(id, bound, bounds));
        }
        self.with_contrast_replaced(id, |planner, a, b, is_ratio| {
            let (high, low) = if is_ratio { (b, a) } else { (a, b) };
            let (anchor, members) = match (planner.members(high), planner.members(low)) {
                (Some((Extreme::Max, highs)), None) => (Some((Anchor::AsLowest, low)), highs),
                (None, Some((Extreme::Min, lows))) => (Some((Anchor::AsHighest, high)), lows),
                (Some((Extreme::Max, highs)), Some((Extreme::Min, lows))) if highs == lows => {
                    (None, highs)
                }
                _ => return None,
            };
            let bound = planner.pairs(anchor, &members, is_ratio)?;
            let contrast = planner.contrast(a, b, is_ratio);
            Some(planner.part(contrast, bound, bounds))
        })
    }

    /// Where pairs do not apply: a candidate over the highest is still at most 1, if it passes its guard.
    pub(super) fn capped(&mut self, id: FormId) -> Option<FormId> {
        self.with_contrast_replaced(id, |planner, own, highest, is_ratio| {
            let (Extreme::Max, members) = planner.members(highest).filter(|_| is_ratio)? else {
                return None;
            };
            let &(guard, _) = members.iter().find(|member| member.1 == own)?;
            let forms = &mut planner.normal.forms;
            if members
                .iter()
                .any(|member| forms.extent(member.1).low < 0.0)
            {
                return None;
            }
            let one = forms.add(Form::constant(whole(1)));
            let Some(guard) = guard else {
                let others = Vec::from_iter(members.iter().map(|it| it.1).filter(|&it| it != own));
                let others = match others[..] {
                    [] => return None,
                    [only] => only,
                    _ => forms.add(Form::Max(others)),
                };
                if forms.extent(others).high == 0.0 {
                    return None;
                }
                let ratio = forms.add(Form::Product(vec![(own, 1), (others, -1)]));
                return Some(forms.add(Form::Min(vec![ratio, one])));
            };
            // A constant 1 is a guard that always passes.
            let ratio = forms.add(Form::Product(vec![(own, 1), (highest, -1)]));
            Some(forms.add(Form::Among(Extreme::Min, vec![[guard, one], [one, ratio]])))
        })
    }

    fn members(&self, id: FormId) -> Option<(Extreme, Vec<Member>)> {
        let (extreme, values) = match &self.normal.forms[id] {
            Form::Min(values) => (Extreme::Min, values),
            Form::Max(values) => (Extreme::Max, values),
            Form::Spread(values) => (Extreme::Spread, values),
            Form::Evenness(values) => (Extreme::Evenness, values),
            Form::Among(extreme, pairs) => {
                return Some((
                    *extreme,
                    pairs.iter().map(|it| (Some(it[0]), it[1])).collect(),
                ));
            }
            _ => return None,
        };
        Some((extreme, values.iter().map(|&value| (None, value)).collect()))
    }

    fn pairs(
        &mut self,
        anchor: Option<(Anchor, FormId)>,
        members: &[Member],
        is_ratio: bool,
    ) -> Option<Bound> {
        let listing = |&(guard, value): &Member| match guard {
            None => Some((value, Listing::Listed)),
            Some(guard) => {
                let guard = self.leaf_quantities.get(&(guard, self.scope))?;
                Some((value, Listing::Guarded(*guard)))
            }
        };
        let mut groups = members.iter().map(listing).collect::<Option<Vec<_>>>()?;
        if let Some((_, first)) = anchor {
            let listed = groups.iter().position(|group| group.0 == first);
            let first = listed.map_or((first, Listing::Unlisted), |it| groups.remove(it));
            groups.insert(0, first);
        }
        let (leaves, listings): (Vec<_>, Vec<_>) = groups.into_iter().unzip();
        let is_guarded = members.iter().any(|member| member.0.is_some());
        // Each group's entry tries every group, so anchored lists must be short.
        let most = if anchor.is_some() {
            MIN_MEMBERS - 1
        } else {
            MAX_GROUPS
        };
        let is_negative = |&leaf: &FormId| self.normal.forms.extent(leaf).low < 0.0;
        if !(if is_guarded { 2 } else { 3 }..=most).contains(&leaves.len())
            || (is_ratio && leaves.iter().any(is_negative))
        {
            return None;
        }
        let with_evidence: Option<_> = leaves.iter().map(|&leaf| self.evidence_of(leaf)).collect();
        let rivals = with_evidence.map(Rivals::WithEvidence).or_else(|| {
            let sums: Option<_> = leaves
                .iter()
                .map(|&leaf| self.independent_sums(leaf))
                .collect();
            sums.map(Rivals::Independent)
        })?;
        self.are_disjoint(&leaves).then_some(Bound::Pairs {
            rivals,
            listings,
            pairing: Pairing {
                is_ratio,
                anchor: anchor.map_or(Anchor::Neither, |anchor| anchor.0),
                is_fixed: !is_guarded && self.settings.assumption != Assumption::Nothing,
            },
        })
    }
}

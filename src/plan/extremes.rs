//! A `min` or `max` over many groups that many quantities use, as in `rate[x] / max(z in g: rate[z])`.
//!
//! Each group's interval is planned once. A quantity then has a part for each group that it also
//! reads outside the extreme, and one for all the others, with δ split as if each group had a part.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::quantity::Draft;
use super::tight::BOX_FOR_EXTREMES;
use super::{Bound, Planner, ProblemKind, QuantityId};
use crate::normal::{Form, FormId};
use crate::spec::{Method, Term, TermId};

/// A shorter list, or one with fewer users, is planned again for each of them.
pub(super) const MIN_MEMBERS: usize = 32;
const MIN_USERS: usize = 3;

/// The extremes that are shared.
#[derive(Default)]
pub(super) struct Extremes {
    shared: HashMap<TermId, Extreme>,
    /// By term and the bits of each member's δ: the whole, and its members.
    planned: HashMap<(TermId, u64), (QuantityId, Vec<QuantityId>)>,
}

/// One whose members each read one mean, and no two the same.
struct Extreme {
    /// Stands for it in other forms.
    leaf: FormId,
    members: Vec<FormId>,
    /// The position of the member that reads each mean.
    positions: HashMap<FormId, usize>,
}

/// What one quantity takes from an extreme.
pub(super) struct Use {
    term: TermId,
    pub leaf: FormId,
    /// The positions of the members that the quantity reads outside the extreme too.
    repeated: BTreeSet<usize>,
    /// How many members the leaf stands for.
    pub others: usize,
}

impl Planner {
    /// Decides which extremes these quantities share.
    pub(super) fn find_shared_extremes(&mut self, roots: &[TermId]) {
        if self.settings.method != Method::Tight {
            return;
        }
        let mut users: HashMap<TermId, usize> = HashMap::new();
        for &root in roots {
            let Some(term) = self.only_long_extreme(root) else {
                continue;
            };
            let count = users.entry(term).or_default();
            *count += 1;
            if *count == MIN_USERS
                && let Some(extreme) = self.extreme(term)
            {
                self.extremes.shared.insert(term, extreme);
            }
        }
    }

    /// The shared extreme in a quantity, if it has one.
    pub(super) fn shared_extreme(&self, root: TermId) -> Option<TermId> {
        let shared = &self.extremes.shared;
        if shared.is_empty() || self.scope.is_some() {
            return None;
        }
        self.only_long_extreme(root)
            .filter(|term| shared.contains_key(term))
    }

    /// A quantity's form as written, with one leaf for most of a shared extreme.
    pub(super) fn written(&mut self, root: TermId) -> Result<(FormId, Option<Use>), ProblemKind> {
        let Some(term) = self.shared_extreme(root) else {
            return Ok((self.normal.literal(&self.terms, root, None)?, None));
        };
        let Extreme {
            leaf,
            members,
            positions,
        } = &self.extremes.shared[&term];
        let outside = self
            .normal
            .literal(&self.terms, root, Some((term, *leaf)))?;
        let means = self.normal.forms.leaves(outside);
        let repeated =
            BTreeSet::from_iter(means.iter().filter_map(|mean| positions.get(mean)).copied());
        if repeated.len() == members.len() {
            return Ok((self.normal.literal(&self.terms, root, None)?, None));
        }
        let operands = repeated
            .iter()
            .map(|&position| members[position])
            .chain([*leaf]);
        let whole = self.normal.forms.add(self.like(term, operands.collect()));
        let written = self
            .normal
            .literal(&self.terms, root, Some((term, whole)))?;
        let others = members.len() - repeated.len();
        Ok((
            written,
            Some(Use {
                term,
                leaf: *leaf,
                repeated,
                others,
            }),
        ))
    }

    /// The bound of a use's leaf, if each member has this δ.
    pub(super) fn others(&mut self, used: &Use, delta: f64) -> Result<Bound, ProblemKind> {
        let key = (used.term, delta.to_bits());
        if !self.extremes.planned.contains_key(&key) {
            let planned = self.plan_extreme(used.term, delta)?;
            self.leaf_quantities.insert((used.leaf, None), planned.0);
            self.extremes.planned.insert(key, planned);
        }
        let (extreme, members) = &self.extremes.planned[&key];
        Ok(Bound::Others {
            extreme: *extreme,
            is_max: matches!(self.terms[used.term], Term::Max(_)),
            without: used
                .repeated
                .iter()
                .map(|&position| members[position])
                .collect(),
        })
    }

    fn plan_extreme(
        &mut self,
        term: TermId,
        delta: f64,
    ) -> Result<(QuantityId, Vec<QuantityId>), ProblemKind> {
        let (mut members, mut leaves, mut bounds) = (Vec::new(), Vec::new(), HashMap::new());
        for (position, operand) in self.terms[term].operands().into_iter().enumerate() {
            let member = self.quantity(operand, delta)?;
            let form = self.extremes.shared[&term].members[position];
            let leaf = self.normal.forms.add(Form::Part(form));
            self.leaf_quantities.insert((leaf, None), member);
            bounds.insert(leaf, Bound::Measure(member));
            members.push(member);
            leaves.push(leaf);
        }
        let form = self.normal.forms.add(self.like(term, leaves));
        let draft = Draft {
            estimate: form,
            outer: form,
            bounds,
            tracks_repeats: false,
            reason: BOX_FOR_EXTREMES,
        };
        Ok((self.assemble(draft, form, |_| 0.0)?, members))
    }

    fn extreme(&mut self, term: TermId) -> Option<Extreme> {
        let (mut members, mut positions) = (Vec::new(), HashMap::new());
        for operand in self.terms[term].operands() {
            let member = self.normal.literal(&self.terms, operand, None).ok()?;
            let &[mean] = self.normal.forms.leaf_uses(member)? else {
                return None;
            };
            if self.mean_of(mean).is_none() || positions.insert(mean, members.len()).is_some() {
                return None;
            }
            members.push(member);
        }
        let whole = self.normal.forms.add(self.like(term, members.clone()));
        let leaf = self.normal.forms.add(Form::Part(whole));
        Some(Extreme {
            leaf,
            members,
            positions,
        })
    }

    /// With two of them, a quantity could have a highest less a lowest, which needs both lists whole.
    fn only_long_extreme(&self, root: TermId) -> Option<TermId> {
        let is_long = |id| matches!(&self.terms[id], Term::Min(xs) | Term::Max(xs) if xs.len() >= MIN_MEMBERS);
        let mut outside = self.terms.outside_recents(root, is_long);
        outside.retain(|&id| !matches!(self.terms[id], Term::Recent(..) | Term::Guard(..)));
        let operands = outside.into_iter().flat_map(|id| self.terms[id].operands());
        let found: HashSet<_> = operands.filter(|&id| is_long(id)).collect();
        found.iter().next().copied().filter(|_| found.len() == 1)
    }

    /// The `max` of these operands if `term` is one, and else their `min`.
    fn like(&self, term: TermId, operands: Vec<FormId>) -> Form {
        match self.terms[term] {
            Term::Max(_) => Form::Max(operands),
            _ => Form::Min(operands),
        }
    }
}

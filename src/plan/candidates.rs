//! Whose data each mean is, among the candidates of a `min` or `max`. Reports name groups by it.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::{Planner, QuantityId, RankedId, TallyId};
use crate::spec::{Term, TermId};

/// Past this many names, further extremes go without.
const MAX_NAMES: usize = 1_000_000;

/// What an estimate is computed from in the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Leaf<Mean = TallyId> {
    Mean(Mean),
    Ranked(RankedId),
}

/// The names of candidates, such as `Black, Female`.
#[derive(Clone, Debug, Default)]
pub struct Candidates {
    /// For each extreme over binders, the leaves that only one of its candidates reads.
    extremes: Vec<HashMap<Leaf, Arc<str>>>,
    /// The outermost of those in each measure and each subject of a requirement.
    used: HashMap<QuantityId, Vec<usize>>,
}

impl Candidates {
    pub fn name_of(&self, quantity: QuantityId, leaf: Leaf) -> Option<&str> {
        let mut extremes = self.used.get(&quantity)?.iter();
        extremes.find_map(|&extreme| self.extremes[extreme].get(&leaf).map(AsRef::as_ref))
    }
}

/// What a term reads, down to the extremes over binders.
#[derive(Default)]
struct Reads {
    leaves: BTreeSet<Leaf>,
    extremes: BTreeSet<usize>,
}

impl Planner {
    /// Comes last, and adds no tally.
    pub(super) fn candidates(&mut self, roots: &[(QuantityId, TermId)]) -> Candidates {
        let (mut all, mut positions) = (Candidates::default(), HashMap::new());
        let mut extremes = Vec::from_iter(self.terms.candidates.keys().copied());
        if extremes.is_empty() {
            return all;
        }
        extremes.sort();
        let mut room = MAX_NAMES;
        for extreme in extremes {
            let values = match &self.terms[extreme] {
                Term::Min(values) | Term::Max(values) => values.clone(),
                Term::MinAmong(pairs) | Term::MaxAmong(pairs) => {
                    pairs.iter().map(|pair| pair[1]).collect()
                }
                _ => continue,
            };
            let reads = Vec::from_iter(values.iter().map(|&it| self.reads(it, &positions)));
            let names = &self.terms.candidates[&extreme];
            let named = match room > 0 && names.len() == reads.len() {
                true => name_leaves(names, &reads, &all.extremes),
                false => HashMap::new(),
            };
            room = room.saturating_sub(named.len());
            positions.insert(extreme, all.extremes.len());
            all.extremes.push(named);
        }
        for &(quantity, term) in roots {
            let extremes = self.reads(term, &positions).extremes;
            if !extremes.is_empty() {
                all.used.insert(quantity, Vec::from_iter(extremes));
            }
        }
        all
    }

    fn reads(&mut self, root: TermId, extremes: &HashMap<TermId, usize>) -> Reads {
        let (mut reads, mut pending) = (Reads::default(), BTreeSet::from([root]));
        while let Some(id) = pending.pop_last() {
            match (&self.terms[id], extremes.get(&id)) {
                (_, Some(&extreme)) => drop(reads.extremes.insert(extreme)),
                (Term::Mean(_) | Term::Ranked(_), _) => reads.leaves.extend(self.leaves_of(id)),
                (term, _) => pending.extend(term.operands()),
            }
        }
        reads
    }

    /// None, for a mean that was merged with another.
    fn leaves_of(&mut self, term: TermId) -> Vec<Leaf> {
        let form = self.normal.literal(&self.terms, term, None).ok();
        let leaf = |form| match self.mean_of(form) {
            Some(mean) => self.tally_ids.get(&mean).copied().map(Leaf::Mean),
            None => self.ranked_ids.get(&form).copied().map(Leaf::Ranked),
        };
        let leaves = form.into_iter().flat_map(|it| self.normal.forms.leaves(it));
        leaves.filter_map(leaf).collect()
    }
}

/// An inner extreme that only one candidate has puts its names after that one's.
fn name_leaves(
    names: &[String],
    reads: &[Reads],
    inner: &[HashMap<Leaf, Arc<str>>],
) -> HashMap<Leaf, Arc<str>> {
    let (mut leaves, mut extremes) = (HashMap::new(), std::collections::BTreeMap::new());
    for (name, reads) in names.iter().zip(reads) {
        let shared = |owner: &mut Option<_>| *owner = None;
        for &leaf in &reads.leaves {
            leaves.entry(leaf).and_modify(shared).or_insert(Some(name));
        }
        for &extreme in &reads.extremes {
            let owner = extremes.entry(extreme);
            owner.and_modify(shared).or_insert(Some(name));
        }
    }
    let own = |(leaf, owner): (Leaf, Option<&String>)| Some((leaf, owner?.as_str().into()));
    let mut named = HashMap::from_iter(leaves.into_iter().filter_map(own));
    for (extreme, owner) in extremes {
        for (&leaf, name) in &inner[extreme] {
            named.entry(leaf).or_insert_with(|| match owner {
                Some(owner) => format!("{owner}, {name}").into(),
                None => Arc::clone(name),
            });
        }
    }
    named
}

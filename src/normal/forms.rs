//! The shared graph of forms, and what is known about each.

use std::collections::{HashMap, HashSet};

use super::{Form, FormId, extent::extent_of};
use crate::runtime::Bounds;

/// Forms, each stored once: equal ids mean equal forms.
#[derive(Clone, Debug, Default)]
pub struct Forms {
    nodes: Vec<Node>,
    ids: HashMap<Form, FormId>,
}

#[derive(Clone, Debug)]
struct Node {
    form: Form,
    extent: Bounds,
    size: usize,
    leaves: Option<Vec<FormId>>,
}

impl Forms {
    /// [`Self::leaf_uses`] lists up to this many.
    pub const MAX_LISTED: usize = 32;

    /// Adds any form but a new mean or ranked statistic, whose extent does not follow from operands.
    pub fn add(&mut self, form: Form) -> FormId {
        if let Some(&id) = self.ids.get(&form) {
            return id;
        }
        let extent = extent_of(&form, |operand| self.extent(operand));
        self.store(form, extent)
    }

    pub fn add_leaf(&mut self, leaf: Form, extent: Bounds) -> FormId {
        self.find(&leaf).unwrap_or_else(|| self.store(leaf, extent))
    }

    pub fn find(&self, form: &Form) -> Option<FormId> {
        self.ids.get(form).copied()
    }

    /// Holds every value that the form can have.
    pub fn extent(&self, id: FormId) -> Bounds {
        self.node(id).extent
    }

    /// The nodes of the form written out as a tree.
    pub fn size(&self, id: FormId) -> usize {
        self.node(id).size
    }

    /// A leaf for each use of one, sorted; `None` if there are more than [`Self::MAX_LISTED`].
    pub fn leaf_uses(&self, id: FormId) -> Option<&[FormId]> {
        self.node(id).leaves.as_deref()
    }

    /// Whether the form is known to use some leaf twice.
    pub fn repeats(&self, id: FormId) -> bool {
        self.leaf_uses(id)
            .is_some_and(|uses| uses.windows(2).any(|pair| pair[0] == pair[1]))
    }

    /// The root and all that it is computed from, operands first.
    pub fn reachable(&self, root: FormId) -> Vec<FormId> {
        self.reachable_through(root, |_| true)
    }

    /// As [`Self::reachable`], but looks only inside the nodes that `enter` accepts.
    pub fn reachable_through(&self, root: FormId, enter: impl Fn(FormId) -> bool) -> Vec<FormId> {
        let mut seen = HashSet::new();
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            if seen.insert(id) && enter(id) {
                pending.extend(self[id].operands());
            }
        }
        let mut ids: Vec<_> = seen.into_iter().collect();
        ids.sort();
        ids
    }

    /// The distinct leaves, sorted.
    pub fn leaves(&self, root: FormId) -> Vec<FormId> {
        self.reachable(root)
            .into_iter()
            .filter(|&id| self[id].is_leaf())
            .collect()
    }

    /// The form with some nodes replaced. Operands of a replacement are replaced in their turn,
    /// provided that they are older than the node that it stands for.
    pub fn replaced(&mut self, root: FormId, replacements: &HashMap<FormId, Form>) -> FormId {
        let mut rebuilt: HashMap<FormId, FormId> = HashMap::new();
        let is_kept = |id| !replacements.get(&id).is_some_and(Form::is_leaf);
        for id in self.reachable_through(root, is_kept) {
            let form = replacements.get(&id).unwrap_or(&self[id]);
            let form =
                form.map_operands(|operand| rebuilt.get(&operand).copied().unwrap_or(operand));
            rebuilt.insert(id, self.add(form));
        }
        rebuilt[&root]
    }

    fn node(&self, id: FormId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    fn store(&mut self, form: Form, extent: Bounds) -> FormId {
        let id = FormId(self.nodes.len() as u32);
        let operands = form.operands();
        let size = operands.iter().fold(1_usize, |size, &operand| {
            size.saturating_add(self.size(operand))
        });
        let own = if form.is_leaf() { vec![id] } else { Vec::new() };
        let mut leaves = operands.iter().try_fold(own, |mut leaves, &operand| {
            leaves.extend(self.leaf_uses(operand)?);
            (leaves.len() <= Self::MAX_LISTED).then_some(leaves)
        });
        leaves.iter_mut().for_each(|leaves| leaves.sort());
        self.nodes.push(Node {
            form: form.clone(),
            extent,
            size,
            leaves,
        });
        self.ids.insert(form, id);
        id
    }
}

impl std::ops::Index<FormId> for Forms {
    type Output = Form;

    fn index(&self, id: FormId) -> &Form {
        &self.node(id).form
    }
}

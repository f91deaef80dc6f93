//! The shared graph of a spec's event expressions.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{
    Expr, ExprId, Field, FieldId, FieldType, Fingerprint, Range, Read, Schema, Type,
    simplify::Simplified, to_f64,
};

/// Event expressions in a canonical form, each stored once: equal ids mean equal expressions.
#[derive(Clone, Debug)]
pub struct Exprs {
    schema: Schema,
    nodes: Vec<Node>,
    ids: HashMap<Expr, ExprId>,
    shifted: HashMap<(ExprId, isize), ExprId>,
    /// The results of [`Self::with_sorted_sums`].
    pub(super) sorted: HashMap<ExprId, ExprId>,
    /// For each field, what every test of a variant needs to know.
    pub(super) variants: Vec<Vec<VariantFacts>>,
    listed_variants: usize,
}

#[derive(Clone, Debug)]
pub(super) struct VariantFacts {
    pub fingerprint: Fingerprint,
    /// Whether no other declared field has a variant of that name.
    pub is_unique: bool,
}

#[derive(Clone, Debug)]
struct Node {
    expr: Expr,
    ty: Type,
    offsets: Option<(usize, usize)>,
    fingerprint: Fingerprint,
    has_ordered_sum: bool,
}

impl Exprs {
    pub const FALSE: ExprId = ExprId(0);
    pub const TRUE: ExprId = ExprId(1);

    pub fn new(schema: Schema) -> Self {
        let mut exprs = Self {
            variants: VariantFacts::of(&schema),
            listed_variants: 0,
            schema,
            nodes: Vec::new(),
            ids: HashMap::new(),
            shifted: HashMap::new(),
            sorted: HashMap::new(),
        };
        exprs.add(Expr::Truth(false));
        exprs.add(Expr::Truth(true));
        exprs
    }

    /// Appends an [added](Schema::added) field to the schema.
    pub fn add_field(&mut self, field: Field) -> FieldId {
        let has_variants = !field.variants().is_empty();
        self.schema.fields.push(field);
        self.schema.added += 1;
        match has_variants {
            true => self.variants = VariantFacts::of(&self.schema),
            false => self.variants.push(Vec::new()),
        }
        FieldId(self.schema.fields.len() - 1)
    }

    /// Adds a well-typed node, or a simpler one with the same value in every window.
    ///
    /// The result may read fewer fields and events than were written, so `check` tracks arities
    /// and optional fields itself.
    pub fn add(&mut self, expr: Expr) -> ExprId {
        match self.simplify(expr) {
            Simplified::Known(id) => id,
            Simplified::New(expr) => self.store(expr),
        }
    }

    /// The expression read `by` events later, or earlier if `by` is negative.
    pub fn shift(&mut self, root: ExprId, by: isize) -> ExprId {
        if by == 0 {
            return root;
        }
        let moved = |exprs: &Self, id| match exprs.offsets(id) {
            None => Some(id),
            Some(_) => exprs.shifted.get(&(id, by)).copied(),
        };
        for id in self.reachable_until(&[root], |id| moved(self, id).is_some()) {
            let mut expr = self[id].map_operands(|operand| moved(self, operand).unwrap_or(operand));
            if let Expr::Field(read) | Expr::Missing(read) | Expr::Is(read, _) = &mut expr {
                read.offset = read.offset.saturating_add_signed(by);
            }
            let added = self.add(expr);
            self.shifted.insert((id, by), added);
        }
        moved(self, root).unwrap_or(root)
    }

    /// The expression with one node replaced by another.
    pub fn substitute(&mut self, root: ExprId, old: ExprId, new: ExprId) -> ExprId {
        let mut replaced = HashMap::from([(old, new)]);
        for id in self.reachable_until(&[root], |id| id <= old) {
            let expr = self[id].map_operands(|operand| *replaced.get(&operand).unwrap_or(&operand));
            if expr != self[id] {
                replaced.insert(id, self.add(expr));
            }
        }
        *replaced.get(&root).unwrap_or(&root)
    }

    /// The roots and all that they are computed from, operands first.
    pub fn reachable(&self, roots: &[ExprId]) -> Vec<ExprId> {
        self.reachable_until(roots, |_| false)
    }

    /// What the roots read from a window, sorted.
    pub fn reads(&self, roots: &[ExprId]) -> Vec<Read> {
        let mut reads: Vec<_> = self
            .reachable(roots)
            .into_iter()
            .filter_map(|id| self[id].read())
            .collect();
        reads.sort();
        reads.dedup();
        reads
    }

    /// The conditions that a condition joins by `and`.
    pub fn conjuncts(&self, id: ExprId) -> Vec<ExprId> {
        match &self[id] {
            Expr::And(operands) => operands.clone(),
            _ => vec![id],
        }
    }

    /// A mean's value, less whatever its condition already states.
    pub fn value_given(&mut self, value: ExprId, condition: ExprId) -> ExprId {
        if self.ty(value) != Type::Truth {
            return value;
        }
        let given = HashSet::<_>::from_iter(self.conjuncts(condition));
        let mut rest = self.conjuncts(value);
        rest.retain(|part| !given.contains(part));
        self.add(Expr::And(rest))
    }

    /// Whether the node reads an event before the last of a window of `arity`.
    pub fn reads_before_last(&self, id: ExprId, arity: usize) -> bool {
        self.offsets(id).is_some_and(|(first, _)| first + 1 < arity)
    }

    /// The fields whose declared ranges bound a number: those that it reads outside any comparison.
    pub fn bounding_fields(&self, root: ExprId) -> Vec<FieldId> {
        let numbers = self.reachable_until(&[root], |id| !matches!(self.ty(id), Type::Number(_)));
        let reads = numbers.into_iter().filter_map(|id| self[id].read());
        BTreeSet::from_iter(reads.map(|read| read.field))
            .into_iter()
            .collect()
    }

    /// Whether a spec writes the node as one field, or as one variant without its field.
    pub fn is_one_name(&self, id: ExprId) -> bool {
        match &self[id] {
            Expr::Is(read, variants) => {
                matches!(variants[..], [only] if self.variants[read.field.0][only].is_unique)
            }
            other => other.read().is_some(),
        }
    }

    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// One more than the largest [`ExprId::index`].
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// What the graph costs, in nodes: a test counts more if it lists many variants.
    pub fn weight(&self) -> usize {
        self.nodes.len() + self.listed_variants / 4
    }

    pub fn ty(&self, id: ExprId) -> Type {
        self.nodes[id.index()].ty
    }

    /// The node's range, with truth values as 0 and 1 and variants as their positions.
    pub fn range(&self, id: ExprId) -> Range {
        match self.ty(id) {
            Type::Number(range) => range,
            Type::Variant(field) => self.schema[field].ty.range(),
            Type::Truth => match self[id] {
                Expr::Truth(value) => Range::point(f64::from(u8::from(value))),
                _ => Range::new(0.0, 1.0, true),
            },
        }
    }

    /// The range that a number would have, if some fields had other ranges.
    pub fn range_with(&self, root: ExprId, of_field: impl Fn(FieldId) -> Option<Range>) -> Range {
        let mut ranges = HashMap::new();
        let known = |ranges: &HashMap<_, _>, id| *ranges.get(&id).unwrap_or(&self.range(id));
        for id in self.reachable_until(&[root], |id| !matches!(self.ty(id), Type::Number(_))) {
            let range = (self[id].read().and_then(|read| of_field(read.field)))
                .unwrap_or_else(|| self.number_range(&self[id], |id| known(&ranges, id)));
            ranges.insert(id, range);
        }
        known(&ranges, root)
    }

    /// The first and last offsets that the node reads; `None` for a constant.
    pub fn offsets(&self, id: ExprId) -> Option<(usize, usize)> {
        self.nodes[id.index()].offsets
    }

    /// Identifies what the node computes from a log, whatever the spec calls things.
    pub fn fingerprint(&self, id: ExprId) -> Fingerprint {
        self.nodes[id.index()].fingerprint
    }

    /// Whether the node is, or is computed from, a sum whose order matters.
    pub(super) fn has_ordered_sum(&self, id: ExprId) -> bool {
        self.nodes[id.index()].has_ordered_sum
    }

    pub(super) fn reachable_until(
        &self,
        roots: &[ExprId],
        is_done: impl Fn(ExprId) -> bool,
    ) -> Vec<ExprId> {
        super::graph::reachable(roots, |id| self[id].operands(), is_done)
    }

    fn store(&mut self, expr: Expr) -> ExprId {
        if let Some(&id) = self.ids.get(&expr) {
            return id;
        }
        if let Expr::Is(_, variants) = &expr {
            self.listed_variants += variants.len();
        }
        let own = expr.read().map(|read| (read.offset, read.offset));
        let spans = expr
            .operands()
            .into_iter()
            .filter_map(|operand| self.offsets(operand));
        let offsets = spans.chain(own).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let id = ExprId(self.nodes.len() as u32);
        let (ty, fingerprint) = (self.infer(&expr), self.fingerprint_of(&expr));
        let has_ordered_sum = matches!(&expr, Expr::Sum(xs) if self.order_matters(xs))
            || expr.operands().iter().any(|&x| self.has_ordered_sum(x));
        self.nodes.push(Node {
            expr: expr.clone(),
            ty,
            offsets,
            fingerprint,
            has_ordered_sum,
        });
        self.ids.insert(expr, id);
        id
    }

    fn infer(&self, expr: &Expr) -> Type {
        let is_truth = match expr {
            Expr::Field(read) => match self.schema[read.field].ty {
                FieldType::Variants(_) => return Type::Variant(read.field),
                FieldType::Bool => true,
                FieldType::Int { .. }
                | FieldType::Real { .. }
                | FieldType::Time(_)
                | FieldType::Key => false,
            },
            Expr::If(_, branch, _) => self.ty(*branch) == Type::Truth,
            Expr::Truth(_)
            | Expr::Missing(_)
            | Expr::Is(..)
            | Expr::Cut(..)
            | Expr::Not(_)
            | Expr::And(_)
            | Expr::Or(_)
            | Expr::Compare(..) => true,
            _ => false,
        };
        if is_truth {
            Type::Truth
        } else {
            Type::Number(self.number_range(expr, |id| self.range(id)))
        }
    }

    /// The range of a number, given its operands' ranges.
    pub(super) fn number_range(&self, expr: &Expr, range: impl Fn(ExprId) -> Range) -> Range {
        let fold = |ids: &[ExprId], join: fn(Range, Range) -> Range| {
            ids.iter()
                .map(|&id| range(id))
                .reduce(join)
                .unwrap_or(Range::point(0.0))
        };
        match expr {
            Expr::Number(number) => Range::point(to_f64(number)),
            Expr::Field(read) => self.schema[read.field].ty.range(),
            Expr::If(condition, a, b) => match range(*condition) {
                Range { low: 1.0, .. } => range(*a),
                Range { high: 0.0, .. } => range(*b),
                _ => range(*a).hull(range(*b)),
            },
            Expr::Indicator(x) => range(*x),
            Expr::Sum(xs) => fold(xs, Range::plus),
            Expr::Negate(x) => range(*x).negated(),
            Expr::Multiply(a, b) if a == b => range(*a).abs().times(range(*a).abs()),
            Expr::Multiply(a, b) => range(*a).times(range(*b)),
            Expr::Divide(a, b) => range(*a).over(range(*b)),
            Expr::Abs(x) => range(*x).abs(),
            Expr::Min(xs) => fold(xs, Range::min),
            Expr::Max(xs) => fold(xs, Range::max),
            _ => Range::new(0.0, 1.0, true),
        }
    }
}

impl VariantFacts {
    fn of(schema: &Schema) -> Vec<Vec<Self>> {
        let mut owners: HashMap<&str, usize> = HashMap::new();
        for variant in schema.fields.iter().flat_map(Field::variants) {
            *owners.entry(&variant.name).or_default() += 1;
        }
        let of_field = |field: &Field| {
            let variants = field.variants().iter().enumerate();
            let facts = variants.map(|(position, variant)| Self {
                fingerprint: field.variant_fingerprint(position),
                is_unique: owners[variant.name.as_str()] == 1,
            });
            facts.collect()
        };
        schema.fields.iter().map(of_field).collect()
    }
}

impl std::ops::Index<ExprId> for Exprs {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.nodes[id.index()].expr
    }
}

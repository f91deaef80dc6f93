//! Evaluates one mean on a window, reading its events from left to right.
//!
//! Each node is computed as early as it can be, and a list takes in its operands as they come.
//! So between two events a few locals hold all that matters about the window so far.

use crate::model::Alphabet;
use crate::spec::{Expr, ExprId, Exprs, Mean, to_f64};

/// A schedule for computing a mean, with one local variable for each of its nodes.
pub struct WindowEvaluator<'a> {
    alphabet: &'a Alphabet,
    exprs: &'a Exprs,
    /// The node of each local, sorted.
    nodes: Vec<ExprId>,
    /// What is done at each event of the window.
    assignments: Vec<Vec<Assignment>>,
    /// For each local, the events at which it is first written and last used.
    lives: Vec<(usize, usize)>,
    condition: usize,
    value: usize,
}

struct Assignment {
    local: usize,
    action: Action,
}

enum Action {
    Set(f64),
    /// Computes the local's node from these operands.
    Compute(Vec<usize>),
    /// Starts a list with this operand.
    Copy(usize),
    /// Takes this operand into a list.
    Join(usize),
}

impl<'a> WindowEvaluator<'a> {
    pub fn new(exprs: &'a Exprs, mean: Mean, alphabet: &'a Alphabet) -> Self {
        let nodes = exprs.reachable(&[mean.condition, mean.value]);
        let local = |id| nodes.partition_point(|&node| node < id);
        let mut window = Self {
            alphabet,
            exprs,
            assignments: (0..mean.arity).map(|_| Vec::new()).collect(),
            lives: vec![(usize::MAX, 0); nodes.len()],
            condition: local(mean.condition),
            value: local(mean.value),
            nodes,
        };
        (0..window.nodes.len()).for_each(|local| window.schedule(local));
        window.lives[window.condition].1 = mean.arity;
        window.lives[window.value].1 = mean.arity;
        window
    }

    pub fn arity(&self) -> usize {
        self.assignments.len()
    }

    pub fn locals(&self) -> Vec<f64> {
        vec![0.0; self.nodes.len()]
    }

    /// How many operations the event at `offset` takes.
    pub fn cost(&self, offset: usize) -> usize {
        self.assignments[offset].len()
    }

    /// The locals that later events need, once the event at `offset` has been read.
    pub fn live_after(&self, offset: usize) -> Vec<usize> {
        let is_live = |&(first, last): &(usize, usize)| first <= offset && offset < last;
        (0..self.lives.len())
            .filter(|&local| is_live(&self.lives[local]))
            .collect()
    }

    /// Reads the event at `offset`. Returns `false` if the condition can no longer hold.
    pub fn read(&self, offset: usize, symbol: usize, locals: &mut [f64]) -> bool {
        for &Assignment { local, ref action } in &self.assignments[offset] {
            let expr = &self.exprs[self.nodes[local]];
            locals[local] = match *action {
                Action::Set(value) => value,
                Action::Compute(ref operands) => {
                    self.compute(expr, symbol, |i| locals[operands[i]])
                }
                Action::Copy(operand) => locals[operand],
                Action::Join(operand) => join(expr, locals[local], locals[operand]),
            };
        }
        let condition = self.nodes[self.condition];
        let known_from = match self.exprs[condition] {
            Expr::And(_) => self.lives[self.condition].0,
            _ => self.ready_at(condition),
        };
        offset < known_from || locals[self.condition] != 0.0
    }

    /// The mean's value, once the whole window has been read.
    pub fn value(&self, locals: &[f64]) -> f64 {
        locals[self.value]
    }

    /// The value of a whole window of symbols, if the condition holds there.
    pub fn evaluate(
        &self,
        symbols: impl Iterator<Item = usize>,
        locals: &mut [f64],
    ) -> Option<f64> {
        let counts = (0..)
            .zip(symbols)
            .all(|(offset, symbol)| self.read(offset, symbol, locals));
        counts.then(|| self.value(locals))
    }

    fn schedule(&mut self, local: usize) {
        let id = self.nodes[local];
        let expr = &self.exprs[id];
        let local_of = |id| self.nodes.partition_point(|&node| node < id);
        let mut operands: Vec<_> = expr.operands().into_iter().map(local_of).collect();
        match expr {
            Expr::Number(number) => self.add(0, local, Action::Set(to_f64(number))),
            Expr::And(_) | Expr::Or(_) | Expr::Min(_) | Expr::Max(_) | Expr::Sum(_) => {
                if !matches!(expr, Expr::Sum(summands) if self.exprs.order_matters(summands)) {
                    operands.sort_by_key(|&operand| self.ready_at(self.nodes[operand]));
                }
                let mut offset = 0;
                for (position, operand) in operands.into_iter().enumerate() {
                    offset = offset.max(self.ready_at(self.nodes[operand]));
                    let action = if position == 0 {
                        Action::Copy
                    } else {
                        Action::Join
                    };
                    self.add(offset, local, action(operand));
                }
            }
            _ => self.add(self.ready_at(id), local, Action::Compute(operands)),
        }
    }

    fn add(&mut self, offset: usize, local: usize, action: Action) {
        let operands = match &action {
            Action::Set(_) => &[],
            Action::Compute(operands) => &operands[..],
            Action::Copy(operand) | Action::Join(operand) => std::slice::from_ref(operand),
        };
        for &used in operands.iter().chain([&local]) {
            let (first, last) = self.lives[used];
            self.lives[used] = (first.min(offset), last.max(offset));
        }
        self.assignments[offset].push(Assignment { local, action });
    }

    fn ready_at(&self, id: ExprId) -> usize {
        self.exprs.offsets(id).map_or(0, |(_, last)| last)
    }

    fn compute(&self, expr: &Expr, symbol: usize, operand: impl Fn(usize) -> f64) -> f64 {
        let number = |truth: bool| f64::from(u8::from(truth));
        match expr {
            Expr::Cut(..) => unreachable!("`check` replaces every cut"),
            Expr::Truth(truth) => number(*truth),
            Expr::Field(read) => self.alphabet.number(symbol, read.field),
            Expr::Missing(read) => number(self.alphabet.is_missing(symbol, read.field)),
            Expr::Is(read, variants) => {
                number(variants.contains(&(self.alphabet.number(symbol, read.field) as usize)))
            }
            Expr::Not(_) => 1.0 - operand(0),
            Expr::Compare(_, comparison, _) => number(comparison.holds(operand(0), operand(1))),
            Expr::If(..) => operand(if operand(0) != 0.0 { 1 } else { 2 }),
            Expr::Indicator(_) => operand(0),
            Expr::Negate(_) => -operand(0),
            Expr::Abs(_) => operand(0).abs(),
            Expr::Multiply(..) => operand(0) * operand(1),
            Expr::Divide(..) => operand(0) / operand(1),
            Expr::Number(_)
            | Expr::And(_)
            | Expr::Or(_)
            | Expr::Sum(_)
            | Expr::Min(_)
            | Expr::Max(_) => {
                unreachable!("constants and lists have their own actions")
            }
        }
    }
}

fn join(list: &Expr, so_far: f64, operand: f64) -> f64 {
    match list {
        Expr::Sum(_) => so_far + operand,
        Expr::And(_) | Expr::Min(_) => so_far.min(operand),
        _ => so_far.max(operand),
    }
}

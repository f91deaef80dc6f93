//! Estimates against an evaluator of the spec's syntax tree, which shares no later pass with the compiler.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use fairc::__private::diagnostic::Diagnostics;
use fairc::__private::events::Value;
use fairc::__private::interpret::{Monitor, evaluate};
use fairc::__private::spec::{Schema, to_f64};
use fairc::__private::syntax::{self, Binder, Definition, ItemKind, NodeId, NodeKind, Tree};

use crate::streams::{Row, observed, program, specs, stream};

/// Truth values are 0 and 1.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Datum<'a> {
    Number(f64),
    Variant(&'a str),
}

#[derive(Clone)]
enum Bound<'a> {
    Datum(Datum<'a>),
    /// An argument, which is read wherever its parameter is.
    Argument(NodeId, Scope<'a>),
}

type Scope<'a> = Rc<Vec<(&'a str, Bound<'a>)>>;

struct Evaluator<'a> {
    tree: &'a Tree<'a>,
    definitions: HashMap<&'a str, &'a Definition>,
    schema: &'a Schema,
    rows: &'a [Row],
    /// The row after the last that the current window has read.
    end: Cell<usize>,
    has_read_missing: Cell<bool>,
}

fn truth<'a>(holds: bool) -> Datum<'a> {
    Datum::Number(holds.into())
}

fn with<'a>(scope: &Scope<'a>, name: &'a str, bound: Bound<'a>) -> Scope<'a> {
    Rc::new([&scope[..], &[(name, bound)]].concat())
}

impl<'a> Evaluator<'a> {
    /// Looks through brackets, parameters and plain `let`s.
    fn resolved(&self, id: NodeId, scope: &Scope<'a>) -> (&'a NodeKind, NodeId, Scope<'a>) {
        let kind = &self.tree[id].kind;
        match kind {
            NodeKind::Parenthesised(inner) => self.resolved(*inner, scope),
            NodeKind::Name(name) => match (
                scope.iter().rfind(|bound| bound.0 == name),
                self.definitions.get(&**name),
            ) {
                (Some((_, Bound::Argument(id, scope))), _) => self.resolved(*id, scope),
                (None, Some(Definition::Let { body, .. })) => {
                    self.resolved(*body, &Scope::default())
                }
                _ => (kind, id, scope.clone()),
            },
            _ => (kind, id, scope.clone()),
        }
    }

    /// A declared or derived field's value; `None` if there is no such field.
    fn field(&self, name: &str, row: usize) -> Option<Datum<'a>> {
        if let Some(Definition::Derive(cases)) = self.definitions.get(name) {
            let holds = |condition: Option<NodeId>| {
                condition.is_none_or(|id| self.number(id, &Scope::default(), row) == 1.0)
            };
            let outcomes = Vec::from_iter(cases.iter().map(|case| holds(case.condition)));
            return Some(Datum::Variant(
                &cases[outcomes.iter().position(|&holds| holds)?].name.text,
            ));
        }
        let position = self
            .schema
            .fields
            .iter()
            .position(|field| field.name == name)?;
        self.end.update(|end| end.max(row + 1));
        let event = self.rows.get(row).and_then(Option::as_ref);
        Some(
            match event.map_or(Value::Missing, |event| event[position]) {
                Value::Truth(holds) => truth(holds),
                Value::Number(number) => Datum::Number(number),
                Value::Key(_) => unreachable!("no expression reads a key"),
                Value::Variant(at) => {
                    Datum::Variant(&self.schema.fields[position].variants()[at as usize].name)
                }
                Value::Missing => {
                    self.has_read_missing.set(true);
                    Datum::Number(f64::NAN)
                }
            },
        )
    }

    fn variants(&self, field: &str) -> Vec<&'a str> {
        match self.definitions.get(field) {
            Some(Definition::Derive(cases)) => cases.iter().map(|case| &*case.name.text).collect(),
            _ => {
                let fields = self.schema.fields.iter().filter(|it| it.name == field);
                fields
                    .flat_map(|it| it.variants())
                    .map(|variant| &*variant.name)
                    .collect()
            }
        }
    }

    /// A variant stands for a test of its field.
    fn number(&self, id: NodeId, scope: &Scope<'a>, row: usize) -> f64 {
        if let (NodeKind::At(x, offset), _, scope) = self.resolved(id, scope) {
            return self.number(*x, &scope, row + self.number(*offset, &scope, row) as usize);
        }
        match self.value(id, scope, row) {
            Datum::Number(number) => number,
            Datum::Variant(variant) => {
                let declared = self.schema.fields.iter().map(|field| &*field.name);
                let mut fields = declared.chain(self.definitions.keys().copied());
                let field = fields.find(|field| self.variants(field).contains(&variant));
                (self.field(field.unwrap(), row) == Some(Datum::Variant(variant))).into()
            }
        }
    }

    /// Every operand is evaluated, since a missing value counts even where it would not matter.
    fn value(&self, id: NodeId, scope: &Scope<'a>, row: usize) -> Datum<'a> {
        let (kind, id, scope) = self.resolved(id, scope);
        let of = |id: &NodeId| self.number(*id, &scope, row);
        let value = |id: &NodeId| self.value(*id, &scope, row);
        Datum::Number(match kind {
            NodeKind::Name(name) => return self.name(name, &scope, row),
            NodeKind::Truth(holds) => (*holds).into(),
            NodeKind::Number(number) => to_f64(number),
            NodeKind::Not(x) => 1.0 - of(x),
            NodeKind::And(xs) => xs.iter().map(of).fold(1.0, f64::min),
            NodeKind::Or(xs) => xs.iter().map(of).fold(0.0, f64::max),
            NodeKind::Then(_) => self.matches(id, &scope, row).iter().any(|end| end.1).into(),
            NodeKind::Compare(a, comparison, b) => comparison.holds(value(a), value(b)).into(),
            NodeKind::In(x, set) => self.domain(*set, &scope).contains(&value(x)).into(),
            NodeKind::Sum(steps) => steps.iter().fold(0.0, |sum, step| match step.is_inverse {
                true => sum - of(&step.node),
                false => sum + of(&step.node),
            }),
            NodeKind::Product(steps) => {
                steps
                    .iter()
                    .fold(1.0, |product, step| match step.is_inverse {
                        true => product / of(&step.node),
                        false => product * of(&step.node),
                    })
            }
            NodeKind::Negate(x) => -of(x),
            NodeKind::Power(x, exponent) => of(x).powf(of(exponent)),
            NodeKind::At(x, offset) => return self.value(*x, &scope, row + of(offset) as usize),
            NodeKind::Call(name, arguments) => {
                return self.call(&name.text, arguments, &scope, row);
            }
            NodeKind::Unrolled(call) => {
                let scopes = self.unrolled(&call.binders, &scope);
                joined(
                    &call.name.text,
                    scopes
                        .iter()
                        .map(|scope| self.number(call.body, scope, row)),
                )
            }
            other => panic!("no test spec has {other:?}"),
        })
    }

    fn name(&self, name: &'a str, scope: &Scope<'a>, row: usize) -> Datum<'a> {
        let top = Scope::default();
        match (
            scope.iter().rfind(|bound| bound.0 == name),
            self.definitions.get(name),
        ) {
            (Some((_, Bound::Datum(datum))), _) => *datum,
            (_, Some(Definition::Measure { body, .. })) => self.value(*body, &top, 0),
            (_, Some(Definition::Atom { arity, body })) => {
                let arity = self.number(*arity, &top, 0) as usize;
                self.end.update(|end| end.max(row + arity));
                self.value(*body, &top, row)
            }
            _ => self.field(name, row).unwrap_or(Datum::Variant(name)),
        }
    }

    fn call(&self, name: &str, arguments: &[NodeId], scope: &Scope<'a>, row: usize) -> Datum<'a> {
        let of = |at: usize| self.number(arguments[at], scope, row);
        if let Some(Definition::Let { parameters, body }) = self.definitions.get(name) {
            let bound = |&id| Bound::Argument(id, scope.clone());
            let names = parameters.iter().map(|name| &*name.text);
            let scope = Rc::new(names.zip(arguments.iter().map(bound)).collect());
            return self.value(*body, &scope, row);
        }
        let if_present = || {
            let before = self.has_read_missing.replace(false);
            Some(of(0)).filter(|_| !self.has_read_missing.replace(before))
        };
        Datum::Number(match name {
            "P" | "E" => self.mean(arguments[0], scope),
            "if" => [of(2), of(1)][usize::from(of(0) == 1.0)],
            "abs" => of(0).abs(),
            "clamp" => of(0).clamp(of(1), of(2)),
            "missing" => if_present().is_none().into(),
            "or_else" => if_present().unwrap_or(of(1)),
            _ => joined(name, (0..arguments.len()).map(of)),
        })
    }

    /// Each row after which a match that starts at `row` can end, and whether it matches.
    fn matches(&self, id: NodeId, scope: &Scope<'a>, row: usize) -> Vec<(usize, bool)> {
        let (kind, id, scope) = self.resolved(id, scope);
        match kind {
            NodeKind::Or(xs) => xs
                .iter()
                .flat_map(|&x| self.matches(x, &scope, row))
                .collect(),
            NodeKind::Then(xs) => xs.iter().fold(vec![(row, true)], |ends, &x| {
                let go_on = |(end, so_far): (usize, bool)| {
                    let next = self.matches(x, &scope, end).into_iter();
                    next.map(move |(end, holds)| (end, so_far && holds))
                };
                ends.into_iter().flat_map(go_on).collect()
            }),
            _ => {
                let before = self.end.replace(row + 1);
                let holds = self.number(id, &scope, row) == 1.0;
                vec![(self.end.replace(self.end.get().max(before)), holds)]
            }
        }
    }

    /// NaN if no window counts.
    fn mean(&self, id: NodeId, scope: &Scope<'a>) -> f64 {
        let filter = self.tree.items.iter().find_map(|item| match item.kind {
            ItemKind::Where(condition) => Some(condition),
            _ => None,
        });
        let (mut sum, mut count) = (0.0, 0.0);
        for row in 0..self.rows.len() {
            self.end.set(row + 1);
            self.has_read_missing.set(false);
            let of = |id, row| self.number(id, scope, row);
            let (value, counts) = match self.tree[id].kind {
                NodeKind::Given(value, condition) => (of(value, row), of(condition, row) == 1.0),
                NodeKind::Next(condition, value) => {
                    let ends = self.matches(condition, scope, row).into_iter();
                    let values = ends.map(|(end, holds)| (of(value, end), holds));
                    let best = values
                        .filter(|pair| pair.1)
                        .map(|pair| pair.0)
                        .reduce(f64::max);
                    (best.unwrap_or(0.0), best.is_some())
                }
                _ => (of(id, row), true),
            };
            let is_kept = filter.is_none_or(|id| self.number(id, &Scope::default(), row) == 1.0);
            let window = self.rows.get(row..self.end.get());
            let is_whole = window.is_some_and(|window| window.iter().all(Option::is_some));
            if counts && is_kept && is_whole && !self.has_read_missing.get() {
                (sum, count) = (sum + value, count + 1.0);
            }
        }
        sum / count
    }

    fn domain(&self, id: NodeId, scope: &Scope<'a>) -> Vec<Datum<'a>> {
        let (kind, _, scope) = self.resolved(id, scope);
        match kind {
            NodeKind::Set(members) => members
                .iter()
                .map(|&id| self.value(id, &scope, 0))
                .collect(),
            NodeKind::Range(low, high) => {
                let [low, high] = [*low, *high].map(|id| self.number(id, &scope, 0) as i32);
                (low..=high).map(|i| Datum::Number(i.into())).collect()
            }
            NodeKind::Name(field) => self
                .variants(field)
                .into_iter()
                .map(Datum::Variant)
                .collect(),
            other => panic!("no test spec runs over {other:?}"),
        }
    }

    fn unrolled(&self, binders: &'a [Binder], scope: &Scope<'a>) -> Vec<Scope<'a>> {
        binders.iter().fold(vec![scope.clone()], |scopes, binder| {
            let bind = |scope: Scope<'a>| {
                let values = self.domain(binder.domain, &scope).into_iter();
                values.map(move |value| with(&scope, &binder.name.text, Bound::Datum(value)))
            };
            scopes.into_iter().flat_map(bind).collect()
        })
    }
}

/// A `min` or `max` of anything with no value has none.
fn joined(function: &str, values: impl Iterator<Item = f64>) -> f64 {
    let join = |a: f64, b: f64| match function {
        "sum" | "count" => a + b,
        _ if a.is_nan() || b.is_nan() => f64::NAN,
        "min" | "all" => a.min(b),
        "max" | "any" => a.max(b),
        _ => panic!("no test spec calls {function}"),
    };
    values.reduce(join).unwrap()
}

/// Each entry of each measure.
fn estimates(text: &str, schema: &Schema, rows: &[Row]) -> Vec<f64> {
    let text = format!("{}\n{text}", include_str!("../../src/check/library.fair"));
    let tree = syntax::parse(&text, &mut Diagnostics::default());
    let defined = tree.items.iter().filter_map(|item| match &item.kind {
        ItemKind::Define(_, Definition::Require { .. }) => None,
        ItemKind::Define(name, definition) => Some((&*name.text, definition)),
        _ => None,
    });
    let evaluator = Evaluator {
        tree: &tree,
        definitions: defined.clone().collect(),
        schema,
        rows,
        end: Cell::default(),
        has_read_missing: Cell::default(),
    };
    let mut estimates = Vec::new();
    for (_, definition) in defined {
        if let Definition::Measure { indices, body } = definition {
            let scopes = evaluator.unrolled(indices, &Scope::default());
            estimates.extend(scopes.iter().map(|scope| evaluator.number(*body, scope, 0)));
        }
    }
    estimates
}

#[test]
fn estimates_are_those_of_the_spec_as_written() {
    let mut with_data = 0;
    for (seed, text) in specs().iter().enumerate() {
        let program = program(text);
        if !program.is_mergeable() {
            continue;
        }
        let rows = stream(&program, 500, 400, seed as u64);
        let counts = observed(&Monitor::new(program.clone()), &rows).counts();
        let intervals = evaluate(&program, &counts).intervals;
        let ids = Vec::from_iter(program.measures.iter().flat_map(|item| &item.entries));
        let expected = estimates(text, &program.schema, &rows);
        assert_eq!(ids.len(), expected.len());
        for (position, (id, expected)) in ids.into_iter().zip(expected).enumerate() {
            let found = intervals[id.0].estimate;
            let agrees = found.map_or(!expected.is_finite(), |found| {
                (found - expected).abs() <= 1e-11 * expected.abs().max(1.0)
            });
            assert!(
                agrees,
                "entry {position}: {found:?}, not {expected}\n{text}"
            );
            with_data += usize::from(found.is_some());
        }
    }
    assert!(with_data > 250, "{with_data}");
}

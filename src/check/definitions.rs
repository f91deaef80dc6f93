//! Evaluates `let`, `atom`, `derive` and `where`.

use super::MAX_ARITY;
use super::eval::{Checker, Known};
use super::library::Function;
use super::names::Defined;
use super::value::{EventExpr, Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Expr, ExprId, Exprs, Solver, Span};
use crate::syntax::{Case, Definition, Name, NodeId};
use crate::text::{backticked, counted_ungrouped};

impl<'a> Checker<'a> {
    pub fn define_all(&mut self) {
        self.define(&self.dependencies.order);
    }

    /// Evaluates definitions, each of which comes after those that it uses.
    pub fn define(&mut self, order: &[usize]) {
        for &position in order {
            let known = self.definition(self.names.definitions[position]);
            if !self.dependencies.is_recursive[position] {
                self.known[position] = known;
            }
        }
    }

    /// Evaluates `where`, which every later mean includes.
    pub fn filter(&mut self) -> Option<ExprId> {
        let condition = self.names.filter()?;
        self.define(&self.dependencies.for_filter);
        let condition = self.evaluate_for_events(condition);
        // A mean in a definition that `where` uses would be built before the filter exists, and so
        // lack it.
        self.forget_definitions();
        let mut filter = self.condition(&condition)?;
        self.check_uncut(&filter, "`where`", &condition.span)?;
        if filter.known != Exprs::TRUE {
            return self.fail(
                Diagnostic::new(Code::FollowUp, "`where` reads only the unnamed event")
                    .label(condition.span, "this reads a follow-up")
                    .note("an event is kept or dropped at once, before its follow-ups come")
                    .help("move the condition into the means, after `|`"),
            );
        }
        if filter.arity > 1 {
            let message = format!(
                "`where` is about one event, but this reads {} events",
                filter.arity
            );
            return self
                .fail(Diagnostic::new(Code::FilteredWindow, message).label(condition.span, ""));
        }
        self.watch_condition(&mut filter, &condition.span, "so no event is counted");
        self.check_missing_beside_read(&filter, &condition.span)?;
        filter.id = self.exprs.add(Expr::And(vec![filter.id, filter.present]));
        // A mean may read a field plainly after `where not missing(field)`.
        filter.tested = Exprs::TRUE;
        Some(self.filter.insert(filter).id)
    }

    fn definition(&mut self, defined: Defined<'a>) -> Option<Known<'a>> {
        if let Some(function) = Function::of(defined.name, defined.definition) {
            self.check_on_its_own(function);
            return Some(Known::Function);
        }
        Some(match defined.definition {
            Definition::Let { body, .. } => Known::Value(self.evaluate(*body)),
            Definition::Atom { arity, body } => Known::Value(self.atom(*arity, *body)?),
            Definition::Derive(cases) => Known::Derived(self.derive(defined.name, cases)?),
            Definition::Measure { indices, body } => {
                Known::Measure(self.measure(defined, indices, *body)?)
            }
            Definition::Require { indices, body } => {
                Known::Requirement(self.requirement(defined, indices, *body)?)
            }
        })
    }

    fn atom(&mut self, arity: NodeId, body: NodeId) -> Option<Operand<'a>> {
        let declared = self.evaluate(arity);
        let arity = self.atom_arity(&declared);
        self.atom = arity.map(|arity| (arity, declared.span));
        let body = self.evaluate_for_events(body);
        let window = self
            .truth_or_number(&body)
            .filter(|window| self.fits_window(window.arity, &body.span));
        self.atom = None;
        Some(Operand {
            value: Value::Event(EventExpr {
                arity: arity?,
                uneven: None,
                ..window?
            }),
            ..body
        })
    }

    fn atom_arity(&mut self, declared: &Operand<'a>) -> Option<usize> {
        let problem = match usize::try_from(self.whole_constant(declared, "an atom's arity")?) {
            Ok(arity @ 1..=MAX_ARITY) => return Some(arity),
            Ok(0) | Err(_) => Diagnostic::new(Code::Offset, "an atom reads at least 1 event")
                .label(declared.span.clone(), ""),
            Ok(_) => Checker::too_long(&declared.span),
        };
        self.fail(problem)
    }

    /// For each variant, that its condition holds and no earlier one does.
    fn derive(&mut self, name: &Name, cases: &[Case]) -> Option<Vec<EventExpr>> {
        let conditions: Vec<_> = cases.iter().map(|case| self.case_condition(case)).collect();
        let conditions: Vec<_> = conditions.into_iter().collect::<Option<_>>()?;
        let whole = self.joined(&conditions, Exprs::TRUE);
        self.check_missing_beside_read(&whole, &name.span)?;
        let (mut variants, mut none_yet) = (Vec::new(), Exprs::TRUE);
        for (case, condition) in cases.iter().zip(conditions) {
            let id = self.exprs.add(Expr::And(vec![none_yet, condition.id]));
            let mut variant = EventExpr {
                id,
                suspect: condition.suspect,
                ..whole.clone()
            };
            self.watch_condition(
                &mut variant,
                &case.name.span,
                "no event is left for this variant",
            );
            variants.push(variant);
            let fails = self.exprs.add(Expr::Not(condition.id));
            none_yet = self.exprs.add(Expr::And(vec![none_yet, fails]));
        }
        if Solver::new(&self.exprs).can_hold(&[none_yet, whole.present]) {
            self.report(incomplete(
                name,
                self.names.tree[cases.last()?.condition?].span.clone(),
            ));
        }
        Some(variants)
    }

    fn case_condition(&mut self, case: &Case) -> Option<EventExpr> {
        let Some(condition) = case.condition else {
            return Some(EventExpr::of(Exprs::TRUE));
        };
        let condition = self.evaluate_for_events(condition);
        let window = self.condition(&condition)?;
        self.check_uncut(&window, "`derive`", &condition.span)?;
        if window.arity == 1 {
            return Some(window);
        }
        self.fail(
            Diagnostic::new(Code::Derive, "a derived field is computed from one event")
                .label(
                    condition.span,
                    format!("this reads {}", counted_ungrouped(window.arity, "event")),
                )
                .help("name a condition on several events with `let` or `atom`"),
        )
    }
}

fn incomplete(name: &Name, last_condition: Span) -> Diagnostic {
    Diagnostic::new(
        Code::Derive,
        format!("an event may fit no variant of {}", backticked(&name.text)),
    )
    .label(name.span.clone(), "")
    .help("end with a variant for all other events: `Other = _`")
    .fix(last_condition.end..last_condition.end, ", Other = _")
}

//! A measure's fragment and normal forms.

use serde::Serialize;

use crate::normal::{Form, FormId, Normaliser, Quotient};
use crate::spec::{Mean, Solver, Term, TermId, Terms, Type};

/// How much of a form is written out.
const MAX_NODES: usize = 400;

#[derive(Debug, Serialize)]
pub struct Forms {
    /// The smallest of the paper's classes of expressions that holds the measure.
    pub fragment: &'static str,
    pub arity: usize,
    /// As a function of conditional means.
    pub normal_form: String,
    /// For a PSE, unless it is too large.
    pub quotient: Option<Parts>,
}

/// The polynomials of a + b / c.
#[derive(Debug, Serialize)]
pub struct Parts {
    pub a: String,
    pub b: String,
    pub c: String,
}

impl Forms {
    pub fn new(normal: &mut Normaliser, terms: &Terms, term: TermId) -> Self {
        let means: Vec<_> = terms
            .means_in(&[term])
            .into_iter()
            .map(|mean| terms[mean])
            .collect();
        let has = |is_it: fn(&Term) -> bool| {
            terms
                .reachable(&[term])
                .into_iter()
                .any(|id| is_it(&terms[id]))
        };
        let is_ranked = has(|term| matches!(term, Term::Ranked(_)));
        let written = normal.literal(terms, term, None).ok();
        let simplified = written.and_then(|written| normal.simplified(written).ok());
        let rational = written.filter(|&written| normal.forms.is_rational(written));
        let pse = rational
            .filter(|_| !is_ranked && means.iter().all(|&mean| is_transition(normal, mean)));
        let fragment = match (pse, rational) {
            _ if is_ranked => "beyond BSE, with ranks",
            _ if has(|term| matches!(term, Term::Guard(..))) => "beyond BSE, with guards",
            _ if means.is_empty() => "constant",
            _ if has(|term| matches!(term, Term::Sqrt(_))) => "beyond BSE, with sqrt",
            (Some(pse), _) if divides(normal, pse) => "PSE",
            (Some(_), _) => "division-free PSE",
            (None, Some(_))
                if means
                    .iter()
                    .all(|mean| normal.exprs.ty(mean.value) == Type::Truth) =>
            {
                "BSE of probabilities"
            }
            (None, Some(_)) => "BSE",
            (None, None) => "BSE with abs, min or max",
        };
        Self {
            fragment,
            arity: means
                .iter()
                .map(|mean| mean.arity)
                .fold(usize::from(is_ranked), usize::max),
            normal_form: simplified.map_or("…".to_owned(), |simplified| {
                normal.text(simplified.form, MAX_NODES)
            }),
            quotient: pse
                .filter(|_| !means.is_empty())
                .and_then(|pse| Parts::new(normal, pse)),
        }
    }
}

impl Parts {
    fn new(normal: &mut Normaliser, pse: FormId) -> Option<Self> {
        let Quotient { a, b, c } = Quotient::of(&normal.forms, pse).ok()?;
        let [a, b, c] = [a, b, c].map(|polynomial| {
            let form = normal.forms.add_polynomial(&polynomial);
            normal.text(form, MAX_NODES)
        });
        Some(Self { a, b, c })
    }
}

/// Whether a mean is about one step out of one state.
fn is_transition(normal: &Normaliser, mean: Mean) -> bool {
    mean.arity == 2 && Solver::new(&normal.exprs).fixes_first_event(mean.condition)
}

fn divides(normal: &Normaliser, root: FormId) -> bool {
    let has_divisor = |id| matches!(&normal.forms[id], Form::Product(factors) if factors.iter().any(|factor| factor.1 < 0));
    normal.forms.reachable(root).into_iter().any(has_divisor)
}

//! The runtime's call for each bound.

use std::collections::HashMap;

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::formula::{MAX_LISTED, Number, formula};
use super::routines::Slots;
use crate::emit::tokens::{float, index, integer};
use crate::plan::{Bound, Evidence, Formula, Part, Plan, TallyId, Trend, WindowAverage};
use crate::spec::Guarantee;

/// Writes bounds for one quantity, whose function has a parameter `inputs`.
pub struct Parts<'a> {
    pub plan: &'a Plan,
    pub slots: Slots,
}

/// An expression for any slot, and the slot that it is wanted for.
struct Element {
    write: Box<dyn Fn(TokenStream) -> TokenStream>,
    slot: Literal,
}

impl Parts<'_> {
    /// The bounds of one part.
    pub fn single(&mut self, part: &Part) -> TokenStream {
        self.element(part).written()
    }

    /// An array with the bounds of each part.
    pub fn array(&mut self, parts: &[Part]) -> TokenStream {
        array(parts.iter().map(|part| self.element(part)).collect())
    }

    fn element(&mut self, part: &Part) -> Element {
        let (plan, delta) = (self.plan, float(part.delta));
        let by_guarantee = |uniform, pointwise| match plan.settings.guarantee {
            Guarantee::Uniform => uniform,
            Guarantee::Pointwise => pointwise,
        };
        let (function, mean) = match part.bound {
            Bound::Evidence(id, Evidence::Bernoulli) => (quote!(bernoulli_evidence), id.0),
            Bound::Evidence(id, Evidence::Variance) => (quote!(variance_evidence), id.0),
            Bound::ClopperPearson(id) => (quote!(clopper_pearson), id.0),
            Bound::EmpiricalBernstein(id) => (quote!(empirical_bernstein), id.0),
            Bound::Hoeffding(id) => (
                by_guarantee(quote!(hoeffding_uniform), quote!(hoeffding_pointwise)),
                id.0,
            ),
            Bound::Samples(id) => (
                by_guarantee(quote!(stitched), quote!(hoeffding_pointwise)),
                plan.tallies.len() + id.0,
            ),
            Bound::Blocks { tally, block } => {
                let function = by_guarantee(quote!(blocks_uniform), quote!(blocks_pointwise));
                let (arity, block) = (index(plan[tally].arity), integer(block));
                let rest = quote!(inputs.positions(#arity), #block, #delta);
                let call = move |k| quote!(#function(inputs.tally(#k), inputs.scale(#k), #rest));
                return self.of(tally.0, call);
            }
            Bound::Interleaved(id, evidence) => {
                let (curve, arity) = (curve(evidence), index(plan[id].arity));
                let call = move |k| quote!(interleaved(inputs.#curve(#k), #arity, #delta));
                return self.of(id.0, call);
            }
            Bound::Measure(id) => return self.of(id.0, |k| quote!(inputs.finished(#k).bounds())),
            Bound::Others {
                extreme,
                is_max,
                ref without,
            } => {
                let extreme = self.slots.of(extreme.0);
                let without = without.iter().map(|id| self.slots.of(id.0));
                return Element::fixed(
                    quote!(inputs.other_members(#extreme, #is_max, &[#(#without),*])),
                );
            }
            Bound::WindowAverage(average) => {
                let method = by_guarantee(quote!(uniform), quote!(pointwise));
                return self.window_average(average, method, delta);
            }
            Bound::Joint {
                ref means,
                ref formula,
                ref trends,
            } => return Element::fixed(self.joint(means, formula, trends, &delta)),
            Bound::Linear(ref terms) => return Element::fixed(self.linear(terms, &delta)),
            Bound::Ratio(top, bottom) => {
                let [top, bottom] = [top, bottom].map(|id| self.term(1.0, id));
                return Element::fixed(quote!(ratio(#top, #bottom, #delta)));
            }
        };
        let call = move |k| quote!(#function(inputs.tally(#k), inputs.scale(#k), #delta));
        self.of(mean, call)
    }

    fn of(&mut self, id: usize, write: impl Fn(TokenStream) -> TokenStream + 'static) -> Element {
        Element {
            write: Box::new(write),
            slot: self.slots.of(id),
        }
    }

    fn term(&mut self, weight: f64, id: TallyId) -> TokenStream {
        let (weight, slot) = (float(weight), self.slots.of(id.0));
        quote!(inputs.weighted_term(#slot, #weight))
    }

    fn linear(&mut self, terms: &[(f64, TallyId)], delta: &TokenStream) -> TokenStream {
        if terms.len() <= MAX_LISTED {
            let terms = terms.iter().map(|&(weight, id)| self.term(weight, id));
            return quote!(linear(&mut [#(#terms),*], #delta));
        }
        let weights = terms.iter().map(|&(weight, _)| float(weight));
        let slots = terms.iter().map(|(_, id)| self.slots.of(id.0));
        let term = quote!(|(k, weight)| inputs.weighted_term(k, weight));
        quote!(linear(&mut [#((#slots, #weights)),*].map(#term), #delta))
    }

    fn window_average(
        &mut self,
        average: WindowAverage,
        method: TokenStream,
        delta: TokenStream,
    ) -> Element {
        let complete = self.slots.of(average.windows.0);
        let [arity, read] = [self.plan[average.tally].arity, average.arity].map(index);
        let (dependence, limits) = (float(average.dependence), bounds(average.limits));
        let windows = quote!(inputs.complete_windows(#complete, #arity, #read, #dependence));
        self.of(average.tally.0, move |k| match average.share {
            true => {
                quote!(#windows.#method(inputs.tally(#k).ones(), Scale::TRUTH, #limits, #delta))
            }
            false => quote!(#windows.#method(inputs.tally(#k), inputs.scale(#k), #limits, #delta)),
        })
    }

    fn joint(
        &mut self,
        means: &[(TallyId, Evidence)],
        of_means: &Formula,
        trends: &[Trend],
        delta: &TokenStream,
    ) -> TokenStream {
        let curves = means.iter().map(|&(id, evidence)| {
            let curve = curve(evidence);
            self.of(id.0, move |k| quote!(inputs.#curve(#k)))
        });
        let curves = array(curves.collect());
        if trends.iter().all(|&trend| trend == Trend::Once) {
            let body = formula(of_means, Number::Profile);
            return quote!(joint(&mut #curves, #delta, |x| #body));
        }
        let (trends, body) = (self::trends(trends), formula(of_means, Number::Sloped));
        quote!(joint_repeated(#curves, #trends, #delta, |x| #body))
    }
}

impl Element {
    /// An expression that names its own slots.
    fn fixed(code: TokenStream) -> Self {
        Self {
            write: Box::new(move |_| code.clone()),
            slot: index(0),
        }
    }

    fn written(&self) -> TokenStream {
        (self.write)(self.slot.to_token_stream())
    }
}

pub fn bounds((low, high): (f64, f64)) -> TokenStream {
    let [low, high] = [low, high].map(float);
    quote!(Bounds::new(#low, #high))
}

pub fn trends(trends: &[Trend]) -> TokenStream {
    let trends = trends.iter().map(|trend| match trend {
        Trend::Once => quote!(Trend::Once),
        Trend::Rising => quote!(Trend::Rising),
        Trend::Falling => quote!(Trend::Falling),
        Trend::Unknown => quote!(Trend::Unknown),
    });
    quote!([#(#trends),*])
}

fn curve(evidence: Evidence) -> TokenStream {
    match evidence {
        Evidence::Bernoulli => quote!(bernoulli_curve),
        Evidence::Variance => quote!(variance_curve),
    }
}

/// A long list has each distinct expression once, however many slots it is applied to.
fn array(elements: Vec<Element>) -> TokenStream {
    let (mut forms, mut known, mut chosen) = (Vec::new(), HashMap::new(), Vec::new());
    for code in elements.iter().map(|element| (element.write)(quote!(k))) {
        chosen.push(index(*known.entry(code.to_string()).or_insert_with(|| {
            forms.push(code);
            forms.len() - 1
        })));
    }
    if elements.len() <= MAX_LISTED || forms.len() == elements.len() {
        let elements = elements.iter().map(Element::written);
        return quote!([#(#elements),*]);
    }
    let slots = elements.iter().map(|element| &element.slot);
    if let [form] = &forms[..] {
        return quote!([#(#slots),*].map(|k| #form));
    }
    let numbered = (0..forms.len() - 1).map(|form| index(form).into_token_stream());
    let patterns = numbered.chain([quote!(_)]);
    quote!([#((#chosen, #slots)),*].map(|(form, k)| match form { #(#patterns => #forms),* }))
}

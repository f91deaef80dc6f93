//! Prints the calls that give bounds.

use std::collections::HashMap;

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::formula::{MAX_LISTED, Number, formula};
use super::routines::Slots;
use crate::emit::tokens::{float, index, integer, path};
use crate::lower::{AverageCall, Call, CurveOf, Formula, Program, RegisterId, ScopeId, Trend};
use crate::runtime::Bounds;

/// Writes the calls of one quantity, whose function has a parameter `inputs`.
pub struct Calls<'a> {
    pub program: &'a Program,
    pub slots: Slots,
    /// With one, `inputs` is a `Scoped`.
    pub scope: Option<ScopeId>,
}

/// An expression for any slot, and the slot that it is wanted for.
struct Element {
    write: Box<dyn Fn(TokenStream) -> TokenStream>,
    slot: Literal,
}

impl Calls<'_> {
    /// The bounds of one call.
    pub fn single(&mut self, call: &Call) -> TokenStream {
        self.element(call).written()
    }

    /// An array with the bounds of each call.
    pub fn array(&mut self, calls: &[Call]) -> TokenStream {
        array(calls.iter().map(|call| self.element(call)).collect())
    }

    /// The number by which `inputs` finds a register.
    pub fn id_of(&self, register: RegisterId) -> usize {
        self.scope.map_or(register.0, |scope| {
            self.program[scope].position_of(register)
        })
    }

    fn share_of(&self, delta: f64) -> TokenStream {
        let (delta, share) = (float(delta), self.scope.map(|_| quote!(*inputs.share)));
        quote!(#delta #share)
    }

    fn element(&mut self, call: &Call) -> Element {
        match *call {
            Call::OfRegister {
                function,
                register,
                delta,
            } => {
                let (function, delta) = (path(function), self.share_of(delta));
                self.of(
                    self.id_of(register),
                    move |k| quote!(#function(inputs.tally(#k), inputs.scale(#k), #delta)),
                )
            }
            Call::Blocks {
                function,
                register,
                block,
                delta,
            } => {
                let (function, arity) = (path(function), index(self.program[register].arity));
                let (block, delta) = (integer(block), float(delta));
                let rest = quote!(inputs.positions(#arity), #block, #delta);
                self.of(
                    register.0,
                    move |k| quote!(#function(inputs.tally(#k), inputs.scale(#k), #rest)),
                )
            }
            Call::Interleaved { curve, delta } => {
                let (arity, delta) = (index(self.program[curve.register].arity), float(delta));
                self.of(curve.register.0, move |k| {
                    let curve = curve_at(curve, k);
                    quote!(interleaved(#curve, #arity, #delta))
                })
            }
            Call::WindowAverage(average) => self.window_average(average),
            Call::Joint {
                ref curves,
                ref formula,
                ref trends,
                delta,
            } => Element::fixed(self.joint(curves, formula, trends.as_deref(), delta)),
            Call::Linear { ref terms, delta } => Element::fixed(self.linear(terms, delta)),
            Call::Ratio { terms, delta } => {
                let ([dividend, divisor], delta) =
                    (terms.map(|id| self.term(1.0, id)), float(delta));
                Element::fixed(quote!(ratio(#dividend, #divisor, #delta)))
            }
            Call::Ranked {
                statistic,
                rate,
                is_uniform,
                delta,
            } => {
                let (rate, delta) = (path(rate), float(delta));
                let confidence = quote!(ranks::Confidence { rate: #rate, is_uniform: #is_uniform, delta: #delta });
                self.of(
                    statistic.0,
                    move |k| quote!(inputs.monitor.ranked_bounds(inputs.ids[#k], #confidence)),
                )
            }
            Call::Finished(id) => self.of(id.0, |k| quote!(inputs.finished(#k).bounds())),
            Call::Others {
                extreme,
                is_max,
                ref without,
            } => {
                let extreme = self.slots.of(extreme.0);
                let without = without.iter().map(|id| self.slots.of(id.0));
                Element::fixed(quote!(inputs.other_members(#extreme, #is_max, &[#(#without),*])))
            }
        }
    }

    fn of(&mut self, id: usize, write: impl Fn(TokenStream) -> TokenStream + 'static) -> Element {
        Element {
            write: Box::new(write),
            slot: self.slots.of(id),
        }
    }

    fn term(&mut self, weight: f64, id: RegisterId) -> TokenStream {
        let (weight, slot) = (float(weight), self.slots.of(id.0));
        quote!(inputs.weighted_term(#slot, #weight))
    }

    fn linear(&mut self, terms: &[(f64, RegisterId)], delta: f64) -> TokenStream {
        let delta = float(delta);
        if terms.len() <= MAX_LISTED {
            let terms = terms.iter().map(|&(weight, id)| self.term(weight, id));
            return quote!(linear(&mut [#(#terms),*], #delta));
        }
        let weights = terms.iter().map(|&(weight, _)| float(weight));
        let slots = terms.iter().map(|(_, id)| self.slots.of(id.0));
        let term = quote!(|(k, weight)| inputs.weighted_term(k, weight));
        quote!(linear(&mut [#((#slots, #weights)),*].map(#term), #delta))
    }

    fn window_average(&mut self, average: AverageCall) -> Element {
        let (function, complete) = (path(average.function), self.slots.of(average.windows.0));
        let [arity, read] = [self.program[average.register].arity, average.read].map(index);
        let [dependence, delta] = [average.dependence, average.delta].map(float);
        let windows = quote!(inputs.complete_windows(#complete, #arity, #read, #dependence));
        let limits = bounds(average.limits);
        self.of(average.register.0, move |k| match average.is_share {
            true => {
                quote!(#function(#windows, inputs.tally(#k).ones(), Scale::TRUTH, #limits, #delta))
            }
            false => {
                quote!(#function(#windows, inputs.tally(#k), inputs.scale(#k), #limits, #delta))
            }
        })
    }

    fn joint(
        &mut self,
        curves: &[CurveOf],
        of_means: &Formula,
        trends: Option<&[Trend]>,
        delta: f64,
    ) -> TokenStream {
        let curves = curves
            .iter()
            .map(|&curve| self.of(self.id_of(curve.register), move |k| curve_at(curve, k)));
        let (curves, delta) = (array(curves.collect()), self.share_of(delta));
        let Some(trends) = trends.map(self::trends) else {
            let body = formula(of_means, Number::Profile);
            return quote!(joint(&mut #curves, #delta, |x| #body));
        };
        let body = formula(of_means, Number::Sloped);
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

pub fn bounds(Bounds { low, high }: Bounds) -> TokenStream {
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

fn curve_at(curve: CurveOf, slot: TokenStream) -> TokenStream {
    let function = path(curve.function);
    quote!(#function(inputs.tally(#slot), inputs.scale(#slot)))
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

//! Prints the calls that give bounds.

use proc_macro2::TokenStream;
use quote::quote;

use super::element::{Element, array};
use super::formula::{Number, formula};
use super::routines::Slots;
use crate::emit::tokens::{float, index, integer, path};
use crate::lower::{
    AverageCall, Call, CurveOf, Formula, Listing, PairsCall, Program, RegisterId, Rivals, ScopeId,
    Trend,
};
use crate::runtime::{Anchor, Bounds, Pairing};

/// Writes the calls of one quantity, whose function has a parameter `inputs`.
pub struct Calls<'a> {
    pub program: &'a Program,
    pub slots: Slots,
    /// With one, `inputs` is a `Scoped`.
    pub scope: Option<ScopeId>,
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
            Call::OfMean {
                function,
                sums,
                delta,
            } => {
                let (function, delta) = (path(function), self.share_of(delta));
                self.read(sums)
                    .map(move |sums| quote!(#function(#sums, #delta)))
            }
            Call::OfCurve { curve, delta } => {
                let delta = self.share_of(delta);
                self.curve(curve)
                    .map(move |curve| quote!(#curve.interval(#delta)))
            }
            Call::Mixing {
                function,
                sums,
                memory,
                delta,
            } => {
                let (function, arity) = (
                    path(function),
                    index(self.program[sums.registers()[0]].arity),
                );
                let (memory, delta) = (integer(memory), float(delta));
                let rest = quote!(inputs.positions(#arity), #memory, #delta);
                self.read(sums)
                    .map(move |sums| quote!(#function(#sums, #rest)))
            }
            Call::Interleaved { curve, delta } => {
                let (arity, delta) = (
                    index(self.program[curve.registers()[0]].arity),
                    float(delta),
                );
                self.curve(curve)
                    .map(move |curve| quote!(interleaved(#curve, #arity, #delta)))
            }
            Call::WindowAverage(average) => self.window_average(average),
            Call::Joint {
                ref curves,
                ref formula,
                ref trends,
                delta,
            } => Element::fixed(self.joint(curves, formula, trends.as_deref(), delta)),
            Call::Linear { ref terms, delta } => {
                let (terms, delta) = (self.terms(terms), float(delta));
                Element::fixed(quote!(linear(&mut #terms, #delta)))
            }
            Call::Pairs(ref pairs) => Element::fixed(self.pairs(pairs)),
            Call::Strata {
                function,
                ref shares,
                ref terms,
                delta,
            } => {
                let shares = shares
                    .iter()
                    .map(|id| self.of(id.0, |k| quote!(inputs.tally(#k))));
                let (shares, terms) = (array(shares.collect()), self.terms(terms));
                let (function, delta) = (path(function), float(delta));
                Element::fixed(quote!(#function(&#shares, &mut #terms, #delta)))
            }
            Call::Ratio { terms, delta } => {
                let ([dividend, divisor], delta) = (
                    terms.map(|sums| self.term(1.0, sums).written()),
                    float(delta),
                );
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

    pub fn of(
        &mut self,
        id: usize,
        write: impl Fn(TokenStream) -> TokenStream + 'static,
    ) -> Element {
        Element {
            write: Box::new(write),
            slot: self.slots.of(id),
        }
    }

    fn pairs(&mut self, call: &PairsCall) -> TokenStream {
        let (function, means) = match &call.rivals {
            Rivals::Curves(all) => (
                quote!(pairs_uniform),
                all.iter().map(|&it| self.curve(it)).collect(),
            ),
            Rivals::Terms(all) => (
                quote!(pairs_pointwise),
                all.iter().map(|&it| self.term(1.0, it)).collect(),
            ),
        };
        let listed = call.listings.iter().map(|listing| match listing {
            Listing::Guarded(id) => {
                self.of(id.0, |k| quote!(inputs.finished(#k).bounds().is_passed()))
            }
            Listing::Listed => Element::fixed(quote!(true)),
            Listing::Unlisted => Element::fixed(quote!(false)),
        });
        let count = index(call.listings.len());
        let listed = match call.listings.iter().all(|&it| it == Listing::Listed) {
            true => quote!([true; #count]),
            false => array(listed.collect()),
        };
        let Pairing {
            is_ratio,
            anchor,
            is_fixed,
        } = call.pairing;
        let anchor = match anchor {
            Anchor::Neither => quote!(Neither),
            Anchor::AsHighest => quote!(AsHighest),
            Anchor::AsLowest => quote!(AsLowest),
        };
        let (means, delta) = (array(means), self.share_of(call.delta));
        quote!({
            let (means, listed) = (#means, #listed);
            let mut rivals: [_; #count] = core::array::from_fn(|k| Rival::new(means[k], listed[k]));
            let pairing = Pairing { is_ratio: #is_ratio, anchor: Anchor::#anchor, is_fixed: #is_fixed };
            #function(&mut rivals, pairing, #delta)
        })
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
        let curves = curves.iter().map(|&curve| self.curve(curve));
        let (curves, delta) = (array(curves.collect()), self.share_of(delta));
        let Some(trends) = trends.map(self::trends) else {
            let body = formula(of_means, Number::Profile);
            return quote!(joint(&mut #curves, #delta, |x| #body));
        };
        let body = formula(of_means, Number::Sloped);
        quote!(joint_repeated(#curves, #trends, #delta, |x| #body))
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

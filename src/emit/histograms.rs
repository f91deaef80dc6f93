//! The histograms of a monitor, and the table of what is read from them.

use proc_macro2::TokenStream;
use quote::quote;

use super::member::Member;
use super::reading::bounds;
use super::tokens::{doc, float, hex, index};
use super::window::Updates;
use crate::lower::{Histogram, Program, Tap, ValueKind};
use crate::ranks::{Cut, Level, Ranked};

pub fn member(program: &Program) -> Option<Member> {
    let count = index(program.histograms.len());
    program.has_histograms().then(|| {
        Member::new(
            "histograms",
            "One for each of `HISTOGRAMS`.",
            quote!([ranks::Histogram; #count]),
            quote!([ranks::Histogram::EMPTY; #count]),
        )
    })
}

/// The signals that [`update`] reads.
pub fn taps(program: &Program) -> impl Iterator<Item = Tap> {
    (program.histograms.iter()).flat_map(|histogram| taps_of(program, histogram))
}

pub fn update(program: &Program, updates: &Updates) -> TokenStream {
    let additions = program
        .histograms
        .iter()
        .enumerate()
        .map(|(position, histogram)| {
            let ([condition, value], position) = (taps_of(program, histogram), index(position));
            let value = updates.value(value).cast(ValueKind::Real);
            let addition = quote!(self.histograms[#position].add_value(#value, 1););
            let test = updates.value(condition);
            match program.signals.constant(condition) {
                Some(1.0) => addition,
                _ => quote!(if #test { #addition }),
            }
        });
    additions.collect()
}

/// `HISTOGRAMS`, `RANKED` and the length of the rest of a state.
pub fn items(program: &Program) -> TokenStream {
    if !program.has_histograms() {
        return TokenStream::new();
    }
    let keys = program.histograms.iter().map(|histogram| {
        let (name, label) = (hex(histogram.name), &histogram.label);
        let (counter, limits) = (index(histogram.counter.0), bounds(histogram.limits));
        quote!(HistogramKey { name: #name, label: #label, counter: #counter, limits: #limits })
    });
    let statistics = program.ranked.iter().map(|it| statistic(it.statistic));
    let [histograms, ranked, length] = [
        program.histograms.len(),
        program.ranked.len(),
        program.state_len(),
    ]
    .map(index);
    let about = doc("Each quantile, rate cut at one, and `auc`, with positions in `HISTOGRAMS`.");
    quote! {
        const FIXED_STATE_LEN: usize = #length;
        static HISTOGRAMS: [HistogramKey; #histograms] = [#(#keys),*];
        #about
        static RANKED: [ranks::Ranked; #ranked] = [#(#statistics),*];
    }
}

fn taps_of(program: &Program, histogram: &Histogram) -> [Tap; 2] {
    [histogram.condition, histogram.value].map(|id| program.signals.tap(id, 1))
}

fn statistic(statistic: Ranked) -> TokenStream {
    match statistic {
        Ranked::Quantile {
            of,
            level: at,
            limits,
        } => {
            let (of, at, limits) = (index(of), level(at), bounds(limits));
            quote!(ranks::Ranked::Quantile { of: #of, level: #at, limits: #limits })
        }
        Ranked::Auc {
            positives,
            negatives,
        } => {
            let [positives, negatives] = [positives, negatives].map(index);
            quote!(ranks::Ranked::Auc { positives: #positives, negatives: #negatives })
        }
        Ranked::Rate(rate) => {
            let (pool, limits) = (index(rate.pool), bounds(rate.limits));
            let (name, levels) = match rate.cut {
                Cut::Above(at) => (quote!(Above), vec![level(at)]),
                Cut::AtLeast(at) => (quote!(AtLeast), vec![level(at)]),
                Cut::Band(low, high) => (quote!(Band), vec![level(low), level(high)]),
            };
            let [hits, misses] = [rate.hits, rate.misses].map(|sides| {
                let sides =
                    sides.map(|side| side.map(index).map_or(quote!(None), |id| quote!(Some(#id))));
                quote!([#(#sides),*])
            });
            quote!(ranks::Ranked::Rate(ranks::CutRate {
                pool: #pool, limits: #limits, cut: ranks::Cut::#name(#(#levels),*), hits: #hits, misses: #misses,
            }))
        }
    }
}

fn level(Level { nearest, low, high }: Level) -> TokenStream {
    let [nearest, low, high] = [nearest, low, high].map(float);
    quote!(ranks::Level { nearest: #nearest, low: #low, high: #high })
}

//! Two functions for each `lately`: its verdict on a stretch, and the screen that comes before that.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::formula::{MAX_LISTED, Number, formula};
use super::routines::{Routines, Slots};
use super::verdicts::verdict;
use crate::emit::registers::scale;
use crate::emit::tokens::{float, index};
use crate::lower::{LateClaim, Program, QuantityId};

/// `SCREENS`, `VERDICTS_IN_SCOPE` and their functions.
pub fn items(program: &Program) -> TokenStream {
    if !program.has_lately() {
        return TokenStream::new();
    }
    let (mut screens, mut verdicts) = (Routines::new("screen"), Routines::new("verdict_on"));
    screens.attributes = quote!(#[inline(always)]);
    for claim in &program.late_claims {
        add(&mut screens, claim, |id, slots| {
            if claim.has_screen {
                return screened(program, claim, id, slots);
            }
            let slot = slots.of(id.0);
            quote!(inputs.at_its_share().finished(#slot))
        });
        add(&mut verdicts, claim, |id, slots| {
            let slot = slots.of(id.0);
            quote!(inputs.finished(#slot))
        });
    }
    let about = "For each of `CLAIMS`, its verdict on a part of each interval.";
    let screens = screens.finish(about, &quote!(SCREENS), &quote!(TryClaim));
    let about = "For each of `CLAIMS`, its verdict on the true intervals.";
    let verdicts = verdicts.finish(about, &quote!(VERDICTS_IN_SCOPE), &quote!(TryClaim));
    quote!(#screens #verdicts)
}

fn add(
    routines: &mut Routines,
    claim: &LateClaim,
    interval: impl Fn(QuantityId, &mut Slots) -> TokenStream,
) {
    let (mut slots, quantities) = (Slots::default(), claim.test.quantities());
    let local = |id| {
        format_ident!(
            "interval_{}",
            quantities.partition_point(|&other| other < id)
        )
    };
    let locals = quantities.iter().map(|&id| local(id));
    let intervals = Vec::from_iter(quantities.iter().map(|&id| interval(id, &mut slots)));
    let verdict = verdict(&claim.test, &mut |id| {
        let local = local(id);
        quote!(#local)
    });
    let inputs = if slots.is_empty() {
        quote!(_)
    } else {
        quote!(inputs)
    };
    let body = quote!(#(let #locals = #intervals;)* #verdict);
    routines.add(
        "stretch",
        &claim.label,
        &quote!((#inputs: Scoped<'_>) -> Verdict),
        &body,
        slots,
    );
}

fn screened(
    program: &Program,
    claim: &LateClaim,
    id: QuantityId,
    slots: &mut Slots,
) -> TokenStream {
    let range = formula(&program[id].estimate, Number::Bounds);
    let means = Vec::from_iter(
        program[id]
            .own_registers()
            .map(|register| slots.of(program[claim.scope].position_of(register))),
    );
    if means.is_empty() {
        return quote!(inner_interval(&[], #range));
    }
    let [least, weight] = [claim.least_level, program.screen_weight(id)].map(float);
    let count = index(means.len());
    // Written out, with constant scales, the screen takes a fifth less time.
    let written_out = program[id]
        .own_registers()
        .zip(&means)
        .map(|(register, slot)| {
            let scale = scale(program[register].key.scale);
            quote!(inner_bounds(inputs.tally(#slot), #scale, level))
        });
    let inner = match means.len() {
        ..=MAX_LISTED => quote!([#(#written_out),*]),
        _ => quote!([#(#means),*].map(|k| inner_bounds(inputs.tally(k), inputs.scale(k), level))),
    };
    quote!({
        let level = (#least + inputs.since.least_cost()) * #weight;
        let means: [Bounds; #count] = #inner;
        let x = |k: usize| means[k];
        inner_interval(&means, #range)
    })
}

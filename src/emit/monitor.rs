//! The `Monitor` struct and its constructors.

use proc_macro2::TokenStream;
use quote::quote;

use super::member::Member;
use super::tokens::{comment, doc, hex, index, integer};
use crate::lower::{Program, setting_words};
use crate::spec::{Guarantee, Method, Settings};

/// `counters` come last in the struct.
pub fn items(program: &Program, counters: Vec<Member>) -> TokenStream {
    let members = [common_members(program), counters].concat();
    let settings = &program.settings;
    let about = description(settings);
    let declarations = members.iter().map(Member::declaration);
    let initialisers = members.iter().map(Member::initialiser);
    let empty = quote!(Self { #(#initialisers),* });
    let (about_new, seed) = (
        doc("A monitor that has seen no event."),
        integer(program.seed),
    );
    let about_seed = doc("The same, with another seed for the random draws.");
    let unused = program
        .samplers()
        .next()
        .is_none()
        .then(|| quote!(let _ = seed;));
    let constructors = match settings.method {
        Method::Classic => quote! {
            #about_new pub const fn new() -> Self { Self::with_seed(#seed) }
            #about_seed pub const fn with_seed(seed: u64) -> Self { #unused #empty }
        },
        _ => quote!(#about_new pub const fn new() -> Self { #empty }),
    };
    let order = comment("With the tables last, rustc sees that counting changes no other field.");
    quote! {
        #about
        #[derive(Clone)]
        #order
        #[repr(C)]
        pub struct Monitor { #(#declarations),* }
        impl Monitor { #constructors }
    }
}

/// The doc comment of `Monitor`.
pub fn description(settings: &Settings) -> TokenStream {
    let when = match settings.guarantee {
        Guarantee::Uniform => "at all times at once, however often it is read",
        Guarantee::Pointwise => "at one time fixed in advance.\nLooking more than once voids that",
    };
    let subject = if settings.jointly {
        "all intervals and verdicts are right"
    } else {
        "each interval or verdict is right"
    };
    doc(&format!(
        "Counts events, and reports on the spec's measures and requirements.\n\n\
         It assumes `{}`, and uses the method `{}`. With probability {},\n{subject} {when}.",
        settings.assumption, settings.method, settings.confidence
    ))
}

/// The members that the code in `support` relies on.
fn common_members(program: &Program) -> Vec<Member> {
    let words = setting_words(&program.settings).map(|word| hex(word.into()));
    let note = comment(
        "The assumption, confidence, guarantee, `jointly` and method, as states record them.",
    );
    let settings = quote!(#note settings: StateSettings::new([#(#words),*]));
    let mut members = vec![
        Member::new(
            "run",
            "The events counted since the last gap.",
            quote!(u64),
            quote!(0),
        ),
        Member::new(
            "before",
            "The events before `run`, the gaps, and the settings.",
            quote!(StateHeader),
            quote!(StateHeader { events: 0, gaps: 0, #settings }),
        ),
        Member::new(
            "carried",
            "What each register has beyond the tables, as from a restored state.",
            quote!([Tally; REGISTER_COUNT]),
            quote!([Tally::EMPTY; REGISTER_COUNT]),
        ),
        Member::new(
            "latest",
            "The report that `step` gave last.",
            quote!(Report),
            quote!(Report::BLANK),
        ),
        Member::new(
            "due",
            "The length of `run` at which that report is out of date.",
            quote!(u64),
            quote!(0),
        ),
    ];
    if program.room() > 0 {
        let length = index(program.room().next_power_of_two());
        members.extend([
            Member::new(
                "first_len",
                "How many events are in `first`.",
                quote!(usize),
                quote!(0),
            ),
            Member::new(
                "first",
                "The events before the first gap, for windows across a seam.",
                quote!([Event; ROOM]),
                quote!([Event::LOWEST; ROOM]),
            ),
        ]);
        // Each event stores to `run` and to this, which is faster within one cache line.
        let recent = Member::new(
            "recent",
            "The latest events, in a ring that `run` indexes.",
            quote!([Kept; #length]),
            quote!([Kept::new(&Event::LOWEST); #length]),
        );
        members.insert(1, recent);
    }
    members
}

//! The outer `Monitor`: it takes events, and closes cases.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::inputs::struct_name;
use super::{Module, Stream};
use crate::emit::Target;
use crate::emit::monitor::description;
use crate::emit::tokens::{doc, ident, index};
use crate::emit::watching::Features;
use crate::spec::rust_names::snake_case;
use crate::spec::{FieldId, Method};

pub fn items(module: &Module<'_>) -> TokenStream {
    let (about, streams) = (
        description(&module.streams[0].program.settings),
        module.modules(),
    );
    let (stage, own) = match module.has_follow_ups() {
        true => (quote!(cases::FollowUps), follow_ups(module)),
        false => (quote!(cases::Sequences), sequences(module)),
    };
    let secret = match module.target {
        Target::Std => quote!(core::hash::BuildHasher::hash_one(
            &std::hash::RandomState::new(),
            0
        )),
        Target::NoStd => quote!(rules.keys.as_ptr().addr() as u64),
    };
    let with_seed = (module.streams[0].program.settings.method == Method::Classic).then(|| {
        quote! {
            /// The same, with another seed for the random draws.
            pub fn with_seed(seed: u64) -> Self {
                Self { #(#streams: #streams::Monitor::with_seed(seed),)* ..Self::new() }
            }
        }
    });
    let (observe, advance, counts) = (observe(module), advance(module), counts(module));
    quote! {
        #about
        #[derive(Clone)]
        pub struct Monitor {
            stage: #stage,
            #(#streams: #streams::Monitor,)*
            /// The report that `step` gave last.
            latest: Report,
        }

        impl Monitor {
            /// A monitor that has seen no event.
            pub fn new() -> Self {
                let rules = cases::spec_rules();
                let secret = #secret;
                #(let #streams = #streams::Monitor::new();)*
                Self {
                    stage: #stage::new(rules, secret),
                    latest: Report { gaps: 0, #(#streams: #streams.report(),)* },
                    #(#streams,)*
                }
            }

            #with_seed
            #observe
            #own
            #advance

            /// Closes every open case. Call it only if the events have ended for good, and nothing
            /// more could have come in any case.
            ///
            /// # Errors
            ///
            /// If the latest follow-ups of a case tie and disagree.
            pub fn close_all(&mut self) -> Result<(), CaseError> {
                self.close_before(i64::MAX)
            }

            /// Sets how many cases can be open at once, in place of 50 million. States do not keep it.
            pub fn set_max_open_cases(&mut self, cases: u64) {
                self.stage.max_open = cases;
            }

            /// How many unnamed events have been counted.
            pub fn events(&self) -> u64 {
                self.events.events()
            }
        }

        #counts

        impl Default for Monitor {
            fn default() -> Self {
                Self::new()
            }
        }

        impl core::fmt::Debug for Monitor {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct("Monitor")
                    .field("events", &self.events())
                    .field("gaps", &self.gaps())
                    .finish_non_exhaustive()
            }
        }
    }
}

fn observe(module: &Module<'_>) -> TokenStream {
    let names = &module.streams[0].names;
    let keys = &module.stage.rules.keys;
    let [first, others @ ..] =
        &Vec::from_iter(keys.iter().map(|&key| names.field(FieldId(key))))[..]
    else {
        unreachable!("cases have a key");
    };
    let positions = keys[1..].iter().copied().map(index);
    let key = match others {
        [] => quote!(|_| event.#first),
        _ => quote!(|field| match field { #(#positions => event.#others,)* _ => event.#first }),
    };
    let (about, count) = match module.has_follow_ups() {
        true => (
            "Opens a case, and counts the event for the items that read no follow-up.",
            quote!(self.stage.join_if_cheap(); self.events.observe_numbers(&numbers);),
        ),
        false => (
            "Adds one event to its case. It is counted when that closes.",
            quote!(),
        ),
    };
    let about = doc(about);
    let closed = module.has_follow_ups().then(|| {
        quote!(if let Some(report) = self.closed.fresh_report() {
            self.latest.closed.clone_from(report);
        })
    });
    quote! {
        #about
        ///
        /// # Errors
        ///
        /// If a number is outside its field's range, or too many cases are open. The monitor is then unchanged.
        pub fn observe(&mut self, event: &Event) -> Result<(), CaseError> {
            event.check()?;
            let numbers = event.numbers();
            let added = self.stage.add_event(#key, |field| numbers[field]);
            added.map_err(|_| CaseError::TooManyOpen)?;
            #count
            Ok(())
        }

        /// Takes several events.
        ///
        /// # Errors
        ///
        /// If a number is out of range, none of them is taken. If too many cases are open, those
        /// before the limit are.
        pub fn observe_all(&mut self, events: &[Event]) -> Result<(), CaseError> {
            for (index, event) in events.iter().enumerate() {
                event.check().map_err(|error| OutOfRange { index, ..error })?;
            }
            events.iter().try_for_each(|event| self.observe(event))
        }

        /// Takes one event, and gives the latest report, which is computed anew only now and then.
        /// [`Report::events`] says which event it is from.
        ///
        /// # Errors
        ///
        /// As for [`Self::observe`].
        pub fn step(&mut self, event: &Event) -> Result<&Report, CaseError> {
            self.observe(event)?;
            let gaps = self.gaps();
            if let Some(report) = self.events.fresh_report() {
                self.latest.events.clone_from(report);
                self.latest.gaps = gaps;
            }
            #closed
            Ok(&self.latest)
        }

        /// Records that an unnamed event was dropped here.
        pub fn gap(&mut self) {
            self.events.gap();
        }
    }
}

/// The parameter for the time of a dropped event, and its value for the stage.
fn dropped_time(has_clock: bool) -> (TokenStream, TokenStream) {
    match has_clock {
        true => (
            quote!(time: Option<Time>),
            quote!(time.map(|time| time.0).filter(|time| TIMES.contains(time))),
        ),
        false => (quote!(), quote!(None)),
    }
}

fn sequences(module: &Module<'_>) -> TokenStream {
    let (parameter, time) = dropped_time(module.features.clock);
    quote! {
        /// Records that an event of this key was dropped, so that no window in its case spans it.
        pub fn gap_in(&mut self, key: Key, #parameter) {
            if !self.stage.add_gap(key, #time) {
                self.gap();
            }
        }

        /// How many events have been dropped, apart from those in open cases.
        pub fn gaps(&self) -> u64 {
            self.events.gaps().saturating_sub(self.stage.progress.closed)
        }

        fn close_before(&mut self, horizon: i64) -> Result<(), CaseError> {
            self.stage.make_due(horizon);
            let count = |monitor: &mut events::Monitor, event: Option<&[f64]>| match event {
                Some(numbers) => monitor.observe_numbers(numbers),
                None => monitor.gap(),
            };
            while self.stage.close_next(|event| count(&mut self.events, event)) {
                self.events.gap();
            }
            Ok(())
        }
    }
}

fn follow_ups(module: &Module<'_>) -> TokenStream {
    let kinds = module.stage.declared.follow_ups();
    let methods = kinds.iter().zip(&module.kinds).enumerate().map(|(position, (kind, names))| {
        let word = match snake_case(&kind.name).trim_matches('_') {
            "all" => "all_".to_owned(),
            word => word.to_owned(),
        };
        let (observe, gap) = (format_ident!("observe_{word}"), format_ident!("gap_{word}"));
        let (ty, key, position) = (struct_name(kind), names.field(kind.key), index(position));
        let (parameter, time) = dropped_time(kind.schema.clock().is_some());
        let about = doc(&format!("Adds one `{}` to the cases that it follows.", kind.name));
        let about_gap = doc(&format!(
            "Records that one `{}` was dropped. That kind is then missing for the cases that it may follow.",
            kind.name
        ));
        quote! {
            #about
            ///
            /// # Errors
            ///
            /// As for [`Self::observe`].
            pub fn #observe(&mut self, event: &follow_ups::#ty) -> Result<(), CaseError> {
                event.check()?;
                let numbers = event.numbers();
                let added = self.stage.add_follow_up(#position, event.#key, |field| numbers[field]);
                self.stage.join_if_cheap();
                added.map_err(|_| CaseError::TooManyOpen)
            }

            #about_gap
            pub fn #gap(&mut self, key: Key, #parameter) {
                self.stage.skip_follow_up(#position, Some(key), #time);
            }
        }
    });
    let names = kinds.iter().map(|kind| &kind.name);
    quote! {
        #(#methods)*

        /// How many unnamed events have been dropped.
        pub fn gaps(&self) -> u64 {
            self.events.gaps()
        }

        fn close_before(&mut self, horizon: i64) -> Result<(), CaseError> {
            self.stage.make_due(horizon);
            while let Some(numbers) = self.stage.close_next() {
                self.closed.observe_numbers(numbers);
            }
            match self.stage.tie.take() {
                Some(tie) => Err(CaseError::Tie { follow_up: [#(#names),*][tie.kind], number: tie.row }),
                None => Ok(()),
            }
        }
    }
}

/// `advance`, if there is a clock.
fn advance(module: &Module<'_>) -> Option<TokenStream> {
    let (clock, _) = module.stage.opening.clock()?;
    let name = &module.stage.opening[clock].name;
    let has_windows = |stream: &&Stream<'_>| Features::of(stream.program).windows_of_time;
    let events =
        (module.streams.first().filter(has_windows)).map(|_| quote!(self.events.advance(time)?;));
    let closed = module.streams.get(1).filter(has_windows).map(|_| {
        quote!(if horizon > TIMES.start {
            self.closed.advance(Time(horizon - 1))?;
        })
    });
    let horizon = match module.has_follow_ups() {
        true => {
            quote!(self.stage.pass_openings(time.0); let horizon = self.stage.horizon_at(|_| time.0);)
        }
        false => quote!(let horizon = self.stage.horizon_at(time.0);),
    };
    Some(quote! {
        /// Says that every event from before this time has been given. It closes the cases whose
        /// deadlines are before it, and moves windows of time on. If events can come late, give a time
        /// that is so much earlier.
        ///
        /// # Errors
        ///
        /// Unless the time is from 1900 to 2200; and as for [`Self::close_all`].
        pub fn advance(&mut self, time: Time) -> Result<(), CaseError> {
            if !TIMES.contains(&time.0) {
                return Err(OutOfRange { field: #name, index: 0, _private: () }.into());
            }
            #horizon
            #events
            #closed
            self.close_before(horizon)
        }
    })
}

/// `cases` and `follow_ups`, with their results.
fn counts(module: &Module<'_>) -> TokenStream {
    let kinds = module.stage.declared.follow_ups();
    let fields = Vec::from_iter(kinds.iter().map(|kind| ident(&snake_case(&kind.name))));
    let docs = kinds
        .iter()
        .map(|kind| doc(&format!("Of `{}`.", kind.name)));
    let positions = (0..kinds.len()).map(index);
    let slow = (!module.has_follow_ups()).then(|| doc("This sorts the events of the open cases."));
    let follow_ups = module.has_follow_ups().then(|| quote! {
        impl Monitor {
            /// What has become of the follow-ups.
            pub fn follow_ups(&self) -> FollowUps {
                let of = |kind: usize| {
                    let cases::Matches { matched, unmatched, late, .. } = self.stage.kinds[kind].matches;
                    Matches { matched, unmatched, late, _private: () }
                };
                FollowUps { #(#fields: of(#positions),)* _private: () }
            }
        }

        /// What has become of the follow-ups, by kind.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct FollowUps { #(#docs pub #fields: Matches,)* _private: () }

        /// What has become of the follow-ups of one kind.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct Matches {
            /// They followed a case.
            pub matched: u64,
            /// They have followed none so far.
            pub unmatched: u64,
            /// They may belong to a case that had closed, which was then counted without them.
            pub late: u64,
            _private: (),
        }
    });
    quote! {
        impl Monitor {
            /// How many cases have closed, and how many are open.
            #slow
            pub fn cases(&self) -> Cases {
                let cases::Progress { closed, late, .. } = self.stage.progress;
                Cases { closed, open: self.stage.open_cases(), late, _private: () }
            }
        }

        #follow_ups

        /// How far the cases have come.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct Cases {
            /// They have been counted.
            pub closed: u64,
            /// They wait for their deadlines.
            pub open: u64,
            /// The unnamed events that came after [`Monitor`] had let go of rows which may belong with them.
            pub late: u64,
            _private: (),
        }
    }
}

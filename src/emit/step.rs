//! `Monitor::step`, and when it computes a new report.

use proc_macro2::TokenStream;
use quote::quote;

use super::tokens::{doc, index};
use crate::lower::{EstimateFrom, Program};
use crate::spec::Method;

/// A report is out of date once the count has grown by one part in this many.
const GROWTH: usize = 32;

pub fn methods(program: &Program) -> TokenStream {
    let mut inputs = program
        .quantities
        .iter()
        .flat_map(|quantity| &quantity.estimate_inputs);
    let follows_samples = inputs.all(
        |input| matches!(*input, EstimateFrom::Register(id) if program[id].sampler().is_some()),
    );
    let growth = index(GROWTH);
    let (when, next_due, relabel) = match program.settings.method {
        // Such a report changes only with a sample, which makes it due.
        Method::Classic if follows_samples => {
            let relabel =
                quote!((self.latest.events, self.latest.gaps) = (self.events(), self.gaps()););
            (
                "It is the report as of this event.".to_owned(),
                quote!(u64::MAX),
                Some(relabel),
            )
        }
        Method::Classic => (
            "It is the report as of this event.".to_owned(),
            quote!(0),
            None,
        ),
        Method::Tight | Method::PerVariable => {
            let when = format!("A new one is computed whenever the count has grown by 1/{GROWTH}.");
            (when, quote!(self.run + self.events() / #growth + 1), None)
        }
    };
    let when = doc(&when);
    quote! {
        impl Monitor {
            /// Counts one event, and gives the latest report.
            ///
            #when
            /// [`Report::events`] says which event it is from.
            ///
            /// # Errors
            ///
            /// As for [`Self::observe`].
            #[inline]
            pub fn step(&mut self, event: &Event) -> Result<&Report, OutOfRange> {
                self.observe(event)?;
                if self.run >= self.due {
                    self.refresh();
                }
                #relabel
                Ok(&self.latest)
            }

            #[inline(never)]
            fn refresh(&mut self) {
                self.latest = self.report();
                self.due = #next_due;
            }
        }
    }
}

//! `CaseError`.

use proc_macro2::TokenStream;
use quote::quote;

use super::Module;

pub fn items(module: &Module<'_>) -> TokenStream {
    let (tie, shown) = match module.has_follow_ups() {
        true => (
            quote! {
                /// The latest follow-ups of a case tie and disagree. The case has closed with that
                /// kind missing, and so have all others that were due.
                Tie {
                    /// The kind's name in the spec.
                    follow_up: &'static str,
                    /// One of the two, counted from 1 among all that the monitor was given of that kind.
                    number: u64,
                },
            },
            quote! {
                Self::Tie { follow_up, number } => {
                    write!(f, "`{follow_up}` number {number} ties with another for the latest of a case, and disagrees")
                }
            },
        ),
        false => Default::default(),
    };
    quote! {
        /// Why an event was refused, or what was wrong with a case that closed.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum CaseError {
            /// A number was outside its field's range.
            OutOfRange(OutOfRange),
            /// There would be more open cases than [`Monitor::set_max_open_cases`] allows.
            TooManyOpen,
            #tie
        }

        impl From<OutOfRange> for CaseError {
            fn from(cause: OutOfRange) -> Self {
                Self::OutOfRange(cause)
            }
        }

        impl core::fmt::Display for CaseError {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                match self {
                    Self::OutOfRange(cause) => core::fmt::Display::fmt(cause, f),
                    Self::TooManyOpen => f.write_str("the open cases pass the limit, which `set_max_open_cases` raises"),
                    #shown
                }
            }
        }

        impl core::error::Error for CaseError {}
    }
}

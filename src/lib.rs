//! A compiler for fairness specifications. It turns a few lines such as
//! `P(approved | A) - P(approved | B)` into a Rust module that watches a stream of decisions, and
//! gives an interval that provably holds the true value.
//!
//! Call [`build`] from a `build.rs`, or [`Builder`] for options. That needs none of the features:
//!
//! | Feature | What it adds |
//! |---|---|
//! | `cli`, on by default | The `fairc` command |
//! | `parquet`, on by default | Parquet logs for that command |
//!
//! The manual is in the package's `docs` folder.

mod builder;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod diagnostic;
mod driver;
mod emit;
#[cfg(feature = "cli")]
mod events;
#[cfg(feature = "cli")]
mod explain;
#[cfg(feature = "cli")]
mod init;
#[cfg(feature = "cli")]
mod interpret;
#[cfg(feature = "cli")]
mod log;
mod lower;
#[cfg(feature = "cli")]
mod model;
mod normal;
mod plan;
#[cfg(feature = "cli")]
mod replace;
#[cfg(feature = "cli")]
mod report;
mod runtime;
#[cfg(feature = "cli")]
mod session;
mod spec;
mod syntax;
mod text;

pub use builder::{Builder, Error, Guarantee, Method, build};

/// What the `fairc` command, the Python package, and this crate's tests and benchmarks share.
/// None of it is public API: it can change in any release.
#[doc(hidden)]
pub mod __private {
    macro_rules! expose {
        ($($module:ident),*) => { $(pub mod $module { pub use crate::$module::*; })* };
    }

    expose!(check);
    expose!(diagnostic);
    expose!(driver);
    expose!(emit);
    expose!(normal);
    expose!(plan);
    expose!(runtime);
    expose!(spec);
    expose!(lower);
    expose!(syntax);

    #[cfg(feature = "cli")]
    expose!(cli);
    #[cfg(feature = "cli")]
    expose!(events);
    #[cfg(feature = "cli")]
    expose!(explain);
    #[cfg(feature = "cli")]
    expose!(init);
    #[cfg(feature = "cli")]
    expose!(interpret);
    #[cfg(feature = "cli")]
    expose!(log);
    #[cfg(feature = "cli")]
    expose!(model);
    #[cfg(feature = "cli")]
    expose!(report);
    #[cfg(feature = "cli")]
    expose!(session);
}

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

#![cfg_attr(
    not(feature = "cli"),
    allow(
        dead_code,
        unused_imports,
        reason = "the compiler's modules also serve the command"
    )
)]

extern crate alloc;

mod builder;
mod calendar;
mod cases;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod diagnostic;
mod driver;
#[cfg(feature = "cli")]
mod editor;
mod emit;
#[cfg(feature = "cli")]
mod events;
#[cfg(feature = "cli")]
mod explain;
#[cfg(feature = "cli")]
mod format;
#[cfg(feature = "cli")]
mod init;
#[cfg(feature = "cli")]
mod interpret;
#[cfg(feature = "cli")]
mod log;
mod lower;
#[cfg(feature = "cli")]
mod lsp;
#[cfg(feature = "cli")]
mod model;
mod normal;
mod plan;
mod ranks;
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
    pub mod calendar {
        pub use crate::calendar::{Period, TIMES, now};
    }

    pub mod cases {
        pub use crate::cases::{Key, Matches, Tie, split_state, state_with_cases};
    }

    #[cfg(feature = "cli")]
    pub mod cli {
        pub use crate::cli::main;
    }

    pub mod diagnostic {
        #[cfg(feature = "cli")]
        pub use crate::diagnostic::to_json;
        pub use crate::diagnostic::{Code, Diagnostic, Diagnostics, render};
    }

    pub mod driver {
        pub use crate::driver::{Analysis, Compiled, Depth, analyse, analyse_bytes};
    }

    #[cfg(feature = "cli")]
    pub mod editor {
        pub use crate::editor::{Document, Edit};
    }

    pub mod emit {
        pub use crate::emit::{Target, emit};
    }

    #[cfg(feature = "cli")]
    pub mod events {
        pub use crate::events::{Batch, KeyedGap, Value};
    }

    #[cfg(feature = "cli")]
    pub mod explain {
        pub use crate::explain::Explanation;
    }

    #[cfg(feature = "cli")]
    pub mod format {
        pub use crate::format::format;
    }

    #[cfg(feature = "cli")]
    pub mod init {
        pub use crate::init::{LogStats, Request, TracedStats, draft};
    }

    #[cfg(feature = "cli")]
    pub mod interpret {
        pub use crate::interpret::{
            CaseCounts, Cases, Clocks, Counts, Monitor, MonitorError, Readings, decide, evaluate,
        };
    }

    #[cfg(feature = "cli")]
    pub mod log {
        #[cfg(feature = "parquet")]
        pub use crate::log::Frames;
        pub use crate::log::{
            DateOrder, DecimalMark, Decoder, Delimiter, Error, Format, OnBadRow, Options, Quote,
            RawValue, ReadStatus, Reader, Skipped, TimeUnit, find_column, survey_bytes,
        };
    }

    pub mod lower {
        pub use crate::lower::{Program, Register};
    }

    #[cfg(feature = "cli")]
    pub mod model {
        pub use crate::model::{
            Chain, Faults, MixingTime, Model, Scenario, Simulator, Trial, breaches, simulate,
            write_csv,
        };

        pub mod calibrate {
            pub use crate::model::calibrate::{Calibration, Design, Estimand, Schedule, Share};
        }

        pub mod exact {
            pub use crate::model::exact::{Running, long_run};
        }

        pub mod forecast {
            pub use crate::model::forecast::{Rates, sample_sizes};
        }
    }

    pub mod normal {
        pub use crate::normal::{
            Direction, Form, FormId, Normaliser, Quotient, Refusal, Simplified,
        };
    }

    pub mod plan {
        pub use crate::plan::{Bound, Plan, Quantity, QuantityId, SamplerPlan, Step, Test, Trend};
    }

    pub mod ranks {
        pub use crate::ranks::{Confidence, Histogram, Ranked, Ranks};
    }

    #[cfg(feature = "cli")]
    pub mod report {
        pub use crate::report::{
            Figures, Format, History, MetricsServer, Notes, Printer, Report, covers_one_look,
            listen_address,
        };
    }

    pub mod runtime {
        pub use crate::runtime::{
            Anchor, Bounds, Clock, Curve, Estimate, Generator, Input, Interval, Judge, Lately,
            Lookback, NO_TIME, Pairing, Profile, Rival, START_SLOTS, Scale, Since, Sloped, Starts,
            StateEdges, StateError, StateReader, StateWriter, Tally, Term, Trend, Urn, Verdict,
            Windows, bernoulli_evidence, centred_evidence, clopper_pearson, empirical_bernstein,
            hoeffding_pointwise, hoeffding_uniform, inner_bounds, interleaved, joint,
            joint_repeated, linear, mixing_pointwise, mixing_uniform, normal_lag, normal_quantile,
            pairs_pointwise, pairs_uniform, range, ratio, start_share, state_checksum, stitched,
            strata_pointwise, strata_uniform, variance_evidence, weighted_curve,
        };
    }

    #[cfg(feature = "cli")]
    pub mod session {
        pub use crate::session::{
            AsOf, Audit, ClosingError, Complete, Error, Snapshot, StateFile, has_deadlines,
            has_windows_of_time, read_state,
        };
    }

    pub mod spec {
        pub use crate::spec::{
            Assumption, Cases, Claim, Comparison, Expr, ExprId, Exprs, Field, FieldId, FieldType,
            Guarantee, Item, Mean, Method, Number, OutcomeSource, Overrides, Read, Schema,
            Settings, Solver, Spec, Term, TermId, Terms, to_f64, whole,
        };

        pub mod rust_names {
            pub use crate::spec::rust_names::{MethodNames, RustNames, camel_case, snake_case};
        }
    }

    pub mod syntax {
        pub use crate::syntax::{
            Binder, Definition, ItemKind, NodeId, NodeKind, Tree, decode, parse,
        };
    }
}

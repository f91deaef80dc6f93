//! What a monitor needs while it runs. The interpreter calls it, and `emit` copies in the items
//! that a spec needs, so each formula is written once.
//!
//! It uses `core` alone, apart from the floating-point functions, and never allocates or panics.

#![allow(
    dead_code,
    reason = "some items are only ever copied into generated monitors"
)]

mod bernoulli;
mod bernstein;
mod bets;
mod binomial;
mod bounds;
mod buckets;
mod centres;
mod classic;
mod clock;
mod curve;
mod derived;
mod estimate;
mod float;
mod guarded;
mod instructions;
mod interval;
mod joint;
mod lately;
mod linear;
mod lookback;
mod mixing;
mod normal;
mod pairs;
mod pairs_pointwise;
mod pairs_uniform;
mod past;
mod profile;
mod range;
mod round;
mod shown;
mod sloped;
mod spelling;
mod starts;
mod state;
mod state_bytes;
mod state_copies;
mod state_reader;
mod state_writer;
mod strata;
mod stretch;
mod sum_test;
mod summary;
mod tally;
mod term;
mod units;
mod urn;
mod variance;
mod verdict;
mod weighted;

pub use bernstein::empirical_bernstein;
pub use binomial::clopper_pearson;
pub use bounds::Bounds;
pub use buckets::{Buckets, RecentWindow, buckets_len};
pub use classic::{Windows, hoeffding_pointwise, hoeffding_uniform, stitched};
pub use clock::{CLOCK_LEN, Clock, NO_TIME, known_time};
pub use curve::{Curve, bernoulli_evidence, centred_evidence, interleaved, variance_evidence};
pub use derived::{overlap_of, rest_of, share_of_rest};
pub use estimate::Estimate;
pub use float::{ln, ln_1p};
pub use guarded::among_passing;
pub use interval::{Interval, extreme_of};
pub use joint::{joint, joint_repeated};
pub use lately::{Judge, Lately, lately_len};
pub use linear::{linear, ratio};
pub use lookback::{BUCKETS, Lookback, TIMES};
pub use mixing::{mixing_pointwise, mixing_uniform, window_positions};
pub use normal::{normal_lag, normal_quantile};
pub use pairs::{Anchor, Pairing, Rival};
pub use pairs_pointwise::pairs_pointwise;
pub use pairs_uniform::pairs_uniform;
pub use profile::Profile;
pub use range::{Input, Trend, range};
pub use round::ROUNDING;
pub use shown::{decimals_above, decimals_below};
pub use sloped::Sloped;
pub use spelling::MISSING_WORDS;
pub use starts::{BLOCK, START_SLOTS, Starts, starts_len};
pub use state::{
    STATE_MAGIC, STATE_MISSING, STATE_RECORD_LEN, STATE_VERSION, StateEdges, StateError,
    StateField, StateHeader, StateKey, StateSettings, state_checksum, state_len,
};
pub use state_bytes::StateBytes;
pub use state_copies::{Columns, copies_len};
pub use state_reader::{StateReader, sealed_sections};
pub use state_writer::StateWriter;
pub use strata::{strata_pointwise, strata_uniform};
pub use stretch::{Since, inner_bounds, inner_interval, start_share};
pub use tally::{CellRun, Scale, Tally};
pub use term::Term;
pub use urn::{Generator, Urn};
pub use verdict::Verdict;
pub use weighted::weighted_curve;

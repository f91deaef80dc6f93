//! The stretches of a `recent` or a `lately`, and their shares of δ.

use serde::Serialize;

use crate::calendar::lookback_text;
use crate::lower::Scope;
use crate::runtime::{BLOCK, Lookback, start_share};
use crate::text::grouped;

/// The starts whose shares are shown.
const EXAMPLES: [u64; 4] = [0, 1, 1 << 6, 1 << 12];

#[derive(Debug, Serialize)]
pub struct Stretches {
    pub of: String,
    pub shares: Vec<StartShare>,
}

/// What each δ of a stretch is multiplied by.
#[derive(Debug, Serialize)]
pub struct StartShare {
    pub start: String,
    pub share: f64,
}

impl Stretches {
    pub fn new(scope: &Scope) -> Self {
        let by_start = |events_before: &dyn Fn(u64) -> u64| {
            let share = |start| StartShare {
                start: format!(
                    "the one that starts after {} events",
                    grouped(events_before(start))
                ),
                share: start_share(start),
            };
            EXAMPLES.map(share).into()
        };
        match *scope {
            Scope::Lately { .. } => Self {
                of: format!(
                    "from event 0, and for each k from the latest four multiples of {BLOCK} × 2^k events"
                ),
                shares: by_start(&|start| start * BLOCK),
            },
            Scope::Recent(lookback) => Self {
                of: format!(
                    "the current bucket and the 16 before it, which make {}",
                    lookback_text(lookback)
                ),
                shares: match lookback {
                    Lookback::Events(_) => {
                        by_start(&|start| lookback.start_of(start as i64) as u64)
                    }
                    Lookback::Microseconds(_) => vec![StartShare {
                        start: "each start from 1900 to 2200".to_owned(),
                        share: lookback.share(0),
                    }],
                },
            },
        }
    }
}

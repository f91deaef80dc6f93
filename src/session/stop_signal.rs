//! SIGINT and SIGTERM, as a request to stop between two batches.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

/// The signal that has arrived, if any. The default catches none.
#[derive(Clone, Debug, Default)]
pub struct StopSignal(Arc<AtomicUsize>);

impl StopSignal {
    /// Catches the first signal. A second ends the process at once.
    pub fn catch() -> io::Result<Self> {
        let (stop_signal, is_stopping) = (Self::default(), Arc::new(AtomicBool::new(false)));
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, Arc::clone(&is_stopping))?;
            flag::register(signal, Arc::clone(&is_stopping))?;
            flag::register_usize(signal, Arc::clone(&stop_signal.0), signal as usize)?;
        }
        Ok(stop_signal)
    }

    pub fn has_arrived(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }

    /// Ends the process as the signal would have, so that a shell sees that it was interrupted.
    pub fn pass_on(&self) {
        if self.has_arrived() {
            let _ = low_level::emulate_default_handler(self.0.load(Ordering::Relaxed) as i32);
        }
    }
}

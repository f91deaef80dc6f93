//! One version of an open document, and its analysis, which runs on a thread of its own.

use std::cell::OnceCell;
use std::panic::catch_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::positions::{Encoding, Positions};
use crate::driver::Depth;
use crate::editor::Document;

/// How long after an edit a request waits for the analysis. After that the names alone answer it.
pub const PATIENCE: Duration = Duration::from_millis(500);

pub struct Revision {
    /// Never repeats, unlike the client's `version`.
    pub serial: u64,
    pub version: i32,
    pub text: String,
    pub positions: Positions,
    pub edited: Instant,
    pub is_started: bool,
    /// Set when the revision is dropped, to stop its analysis.
    pub is_outdated: Arc<AtomicBool>,
    pub analysed: Option<Analysed>,
    names: OnceCell<Document>,
}

pub struct Analysed {
    /// `None` after a panic.
    pub document: Option<Document>,
    took: Duration,
}

impl Revision {
    pub fn new(serial: u64, version: i32, text: String, encoding: Encoding) -> Self {
        Self {
            serial,
            version,
            positions: Positions::new(&text, encoding),
            text,
            edited: Instant::now(),
            is_started: false,
            is_outdated: Arc::default(),
            analysed: None,
            names: OnceCell::new(),
        }
    }

    /// The most that is known by now. With `will_recheck`, the most that is quick to work out again.
    pub fn document(&self, will_recheck: bool) -> &Document {
        match &self.analysed {
            Some(Analysed {
                document: Some(document),
                took,
            }) if !will_recheck || *took < PATIENCE => document,
            _ => (self.names).get_or_init(|| Document::new(self.text.clone(), Depth::Names)),
        }
    }
}

impl Drop for Revision {
    fn drop(&mut self) {
        self.is_outdated.store(true, Ordering::Relaxed);
    }
}

impl Analysed {
    pub fn new(text: String, is_outdated: &AtomicBool) -> Self {
        let start = Instant::now();
        Self {
            document: catch_unwind(|| Document::cancellable(text, Depth::Compiled, is_outdated))
                .ok(),
            took: start.elapsed(),
        }
    }
}

//! How often to do a chore, such as saving, while events come in.

use std::time::{Duration, Instant};

/// A chore waits at least this many times as long as it took, so it never crowds out the counting.
const REST: u32 = 10;

/// The timing of one chore, which is due once something has changed and enough time has passed.
#[derive(Debug)]
pub struct Pace {
    interval: Duration,
    next: Instant,
    has_news: bool,
    has_run: bool,
}

impl Pace {
    pub fn every(interval: Duration) -> Self {
        Self {
            interval,
            next: Instant::now() + interval,
            has_news: false,
            has_run: false,
        }
    }

    pub fn note_news(&mut self) {
        self.has_news = true;
    }

    pub fn has_news(&self) -> bool {
        self.has_news
    }

    /// The time to pass to [`Self::done`], if the chore is due. The first is due as soon as the input is idle.
    pub fn start(&self, is_idle: bool) -> Option<Instant> {
        let now = Instant::now();
        let is_first = is_idle && !self.has_run;
        (is_first || (self.has_news && now >= self.next)).then_some(now)
    }

    pub fn done(&mut self, started: Instant) {
        self.next = Instant::now() + self.interval.max(started.elapsed() * REST);
        (self.has_news, self.has_run) = (false, true);
    }
}

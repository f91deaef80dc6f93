//! Follows the last log of each feed in turn, and closes cases after each round.

use std::thread;
use std::time::Duration;

use crate::interpret::Clocks;

use super::closing::clock_of;
use super::feed::Feed;
use super::follow::{Follower, Polled};
use super::{AsOf, Complete, Error, Session};

/// How long to sleep when there is nothing to read.
const POLL: Duration = Duration::from_millis(50);

impl Session<'_> {
    /// Reads until a signal arrives, or no log can grow any more.
    pub(super) fn follow(&mut self) -> Result<(), Error> {
        let feeds = Feed::all(self.audit.monitor.program());
        let job = self.job;
        let last_logs = feeds
            .iter()
            .filter_map(|&feed| Some((feed, feed.logs(job).last()?)));
        let mut followers = Vec::from_iter(last_logs.map(|(feed, log)| (feed, Follower::new(log))));
        loop {
            let (complete, mut round) = (self.completeness(), Vec::new());
            for (feed, follower) in &mut followers {
                self.feed = *feed;
                round.push((*feed, self.poll(follower)?));
                if self.is_stopping() {
                    return Ok(());
                }
                if *feed == Feed::Events {
                    self.pass_events(self.clocks_after(&round, complete));
                }
            }
            self.close_cases(self.clocks_after(&round, complete), complete)?;
            if round.iter().all(|&(_, polled)| polled == Polled::Ended) {
                return Ok(());
            }
            let is_idle = round.iter().all(|&(_, polled)| polled != Polled::Flowing);
            self.do_chores(is_idle)?;
            if is_idle {
                thread::sleep(POLL);
            }
        }
    }

    /// Waits until a signal arrives. Meanwhile windows that end now keep moving.
    pub fn wait_for_signal(&mut self) -> Result<(), Error> {
        while !self.is_stopping() {
            if self.outputs.as_of == AsOf::Now {
                self.outputs.refresh(&mut self.audit, true)?;
            }
            thread::sleep(POLL);
        }
        Ok(())
    }

    /// `None` if the clock must stay. A pipe that is still flowing may have older rows to come than
    /// the machine's clock, so it is complete only up to its own latest time.
    fn clocks_after(&self, round: &[(Feed, Polled)], complete: Complete) -> Option<Clocks> {
        let (mut clocks, mut latest) = (self.clocks(complete)?, self.clocks(Complete::Latest)?);
        for &(feed, polled) in round {
            let clock = clock_of(&mut clocks, feed);
            match polled {
                Polled::Unavailable => return None,
                Polled::Flowing => *clock = (*clock).min(*clock_of(&mut latest, feed)),
                Polled::AtEnd | Polled::Ended => {}
            }
        }
        Some(clocks)
    }
}

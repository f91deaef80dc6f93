// The private methods and the traits that every monitor has.

impl Monitor {
    #[inline]
    fn interval(&self, id: usize, finished: &[Interval]) -> Interval {
        let (compute, ids) = QUANTITIES[id];
        compute(Inputs {
            monitor: self,
            ids,
            finished,
        })
    }

    #[inline]
    fn tally(&self, id: usize) -> Tally {
        self.carried[id].plus(self.counted(id))
    }

    /// Makes `tally` the register's total, whatever the tables hold.
    fn set_tally(&mut self, id: usize, tally: Tally) {
        self.carried[id] = tally.minus(self.counted(id));
    }

    fn header(&self) -> StateHeader {
        StateHeader {
            events: self.events(),
            ..self.before
        }
    }

    /// Takes a header whose events include the current run.
    fn set_header(&mut self, header: StateHeader) {
        self.before = StateHeader {
            events: header.events.saturating_sub(self.run),
            ..header
        };
        self.due = 0;
    }
}

impl Default for Monitor {
    fn default() -> Self {
        Self::new()
    }
}

impl core::fmt::Debug for Monitor {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Monitor")
            .field("events", &self.events())
            .field("gaps", &self.gaps())
            .finish_non_exhaustive()
    }
}

/// One thing that is counted, and where.
struct Register {
    /// In the spec's words.
    label: &'static str,
    /// Whether its value is always at one end of its scale.
    two_valued: bool,
    /// Which of the monitor's tables counts it, and in which cells.
    table: usize,
    runs: &'static [CellRun],
}

// The public methods that every monitor has.

impl Monitor {
    /// Counts one event.
    ///
    /// # Errors
    ///
    /// If a number is outside its field's range, or is NaN. The monitor is then unchanged.
    #[inline]
    pub fn observe(&mut self, event: &Event) -> Result<(), OutOfRange> {
        event.check()?;
        self.count(event); // without watch
        self.watch(event); // with watch
        Ok(())
    }

    /// Counts consecutive events.
    ///
    /// # Errors
    ///
    /// For the first event that [`Self::observe`] would refuse. None of them is then counted.
    pub fn observe_all(&mut self, events: &[Event]) -> Result<(), OutOfRange> {
        for (index, event) in events.iter().enumerate() {
            event
                .check()
                .map_err(|error| OutOfRange { index, ..error })?;
        }
        self.count_all(events); // without watch
        self.watch_all(events); // with watch
        Ok(())
    }

    /// Records that an event was dropped here. No window spans it.
    ///
    /// Under `assume mixing` the same stream must go on afterwards: a gap cannot start another.
    pub fn gap(&mut self) {
        self.before.events = self.events();
        self.before.gaps = self.before.gaps.saturating_add(1);
        self.due = self.due.saturating_sub(self.run);
        self.run = 0;
    }

    /// How many events have been counted.
    #[inline]
    pub fn events(&self) -> u64 {
        self.before.events.saturating_add(self.run)
    }

    /// How many events have been dropped.
    #[inline]
    pub fn gaps(&self) -> u64 {
        self.before.gaps
    }

    /// The measures as of now. Each is computed when it is asked for.
    pub fn measures(&self) -> Measures<'_> {
        Measures(Origin::Monitor(self))
    }

    /// The requirements as of now. Each is decided when it is asked for.
    pub fn requirements(&self) -> Requirements<'_> {
        Requirements(Origin::Monitor(self))
    }

    /// Every measure and requirement as of now.
    pub fn report(&self) -> Report {
        let mut intervals = [Interval::UNKNOWN; QUANTITY_COUNT];
        for id in 0..QUANTITY_COUNT {
            let (finished, rest) = intervals.split_at_mut(id);
            rest[0] = self.interval(id, finished);
        }
        Report {
            events: self.events(),
            gaps: self.gaps(),
            settings_changed: self.before.settings.earlier != self.before.settings.current,
            intervals,
            stretches: core::array::from_fn(|scope| self.stretch(scope)), // with scopes
        }
    }
}

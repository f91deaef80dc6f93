// For windows of two or more events: a stream's first and last events, which a merge needs.

impl Monitor {
    /// Keeps an event that is being counted.
    #[inline]
    fn keep(&mut self, event: &Event) {
        if self.run < ROOM as u64 && self.gaps() == 0 && self.first_len < ROOM {
            self.first[self.first_len] = *event;
            self.first_len += 1;
        }
        self.recent[self.run as usize % self.recent.len()] = Kept::new(event);
    }

    /// `ago(1)` is the event that was counted last.
    #[inline]
    fn ago(&self, age: usize) -> Event {
        self.recent[(self.run as usize).wrapping_sub(age) % self.recent.len()].event()
    }

    fn edges(&self) -> StateEdges {
        StateEdges {
            room: ROOM,
            first: self.first_len,
            last: self.run.min(ROOM as u64) as usize,
        }
    }

    fn save_edges(&self, writer: &mut StateWriter<'_>) {
        for (position, field) in EDGE_FIELDS.iter().enumerate() {
            let first = |event: usize| self.first[event].saved(position);
            let last = |event: usize| self.ago(event + 1).saved(position);
            writer.field(field, first, last);
        }
    }

    /// Replays the last events, which rebuilds every register that follows the window.
    fn restore_edges(&mut self, reader: &StateReader<'_>) -> Result<(), StateError> {
        let edges = reader.edges(ROOM)?;
        for event in (0..edges.last).rev() {
            let value = |field: usize| reader.last(&EDGE_FIELDS[field], event);
            self.count(&Event::restored(value)?);
        }
        for event in 0..edges.first {
            let value = |field: usize| reader.first(&EDGE_FIELDS[field], event);
            self.first[event] = Event::restored(value)?;
        }
        self.first_len = edges.first;
        Ok(())
    }

    /// Adds the later stream's tallies, and the windows that start here and end there.
    fn join(&mut self, later: &Self) {
        // Windows among the later stream's first events are in its tallies already.
        let mut doubled = Self::new();
        for event in &later.first[..later.first_len] {
            self.count(event);
            doubled.count(event);
        }
        let totals: [Tally; REGISTER_COUNT] = core::array::from_fn(|id| {
            self.tally(id)
                .plus(later.tally(id))
                .minus(doubled.tally(id))
        });
        if later.gaps() > 0 || later.events() > ROOM as u64 {
            // The gap keeps the replay out of `first`. The caller sets the header afterwards.
            self.gap();
            for age in (1..=later.edges().last).rev() {
                self.count(&later.ago(age));
            }
        }
        for (id, total) in totals.into_iter().enumerate() {
            self.set_tally(id, total);
        }
    }
}

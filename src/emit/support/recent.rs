// For a spec with `recent`. Events gather in the tables, and move into a bucket when the next one opens.

/// One span of `recent`.
struct Recent {
    lookback: Lookback,
    /// Positions in `REGISTERS`.
    registers: &'static [usize],
    /// Its place in `Monitor::moved`, and by the bucket in `Monitor::bucket_sums`.
    place: core::ops::Range<usize>,
}

impl Recent {
    fn columns(&self) -> Columns<'static> {
        Columns {
            keys: &KEYS,
            ids: self.registers,
        }
    }

    fn sums(&self) -> core::ops::Range<usize> {
        BUCKETS * self.place.start..BUCKETS * self.place.end
    }
}

impl Monitor {
    /// Opens the buckets that an event with this time falls in.
    #[cold]
    fn open_buckets(&mut self, time: i64) {
        self.fill_buckets();
        self.open_times = TIMES;
        for recent in RECENTS.iter().filter(|recent| recent.lookback.is_of_time()) {
            let times = recent.lookback.bucket_around(time);
            self.open_times.start = self.open_times.start.max(times.start);
            self.open_times.end = self.open_times.end.min(times.end);
        }
        if self.clock.latest < self.open_times.start {
            self.due = 0;
        }
    }

    fn fill_buckets(&mut self) {
        let mut tallies = [Tally::EMPTY; WIDEST_RECENT];
        for (position, recent) in RECENTS.iter().enumerate() {
            let (bucket, pending) = self.pending(recent, &mut tallies);
            let sums = &mut self.bucket_sums[recent.sums()];
            self.buckets[position]
                .add_to_bucket(sums, bucket, pending.events, |k| pending.register(k));
        }
        self.note_all_moved();
    }

    fn note_all_moved(&mut self) {
        for recent in RECENTS {
            for (place, &id) in recent.place.clone().zip(recent.registers) {
                self.moved[place] = self.tally(id);
            }
        }
        self.moved_events = self.events();
    }

    /// The events that are in no bucket yet, and the bucket that they belong in.
    fn pending<'a>(&self, recent: &Recent, tallies: &'a mut [Tally]) -> (i64, Since<'a>) {
        for (k, &id) in recent.registers.iter().enumerate() {
            tallies[k] = self.tally(id).minus(self.moved[recent.place.start + k]);
        }
        let position = recent
            .lookback
            .end_after(self.events(), self.open_times.start);
        let pending = Since::of_tallies(self.events() - self.moved_events, NO_TIME, tallies);
        (recent.lookback.bucket_of(position), pending)
    }

    fn window<'a>(&'a self, position: usize, tallies: &'a mut [Tally]) -> RecentWindow<'a> {
        let recent = &RECENTS[position];
        RecentWindow {
            lookback: recent.lookback,
            end: recent.lookback.end_after(self.events(), self.clock.latest),
            buckets: &self.buckets[position],
            sums: &self.bucket_sums[recent.sums()],
            pending: self.pending(recent, tallies),
        }
    }

    fn find_window(&self, position: usize, read: &mut dyn FnMut(Scoped<'_>)) {
        let registers = RECENTS[position].registers;
        let [mut pending, mut totals] = [[Tally::EMPTY; WIDEST_RECENT]; 2];
        let window = self.window(position, &mut pending);
        let since = window.total(&mut totals[..registers.len()]);
        read(Scoped::new(&since, registers, window.window_share()));
    }

    /// The number of events at which the next bucket of events ends.
    fn next_bucket_end(&self) -> u64 {
        let of_events = RECENTS
            .iter()
            .filter(|recent| !recent.lookback.is_of_time());
        let ends = of_events.map(|recent| recent.lookback.bucket_around(self.events() as i64).end);
        ends.map(|end| end as u64).min().unwrap_or(u64::MAX)
    }

    fn save_windows(&self, writer: &mut StateWriter<'_>) {
        let mut pending = [Tally::EMPTY; WIDEST_RECENT];
        for (position, recent) in RECENTS.iter().enumerate() {
            self.window(position, &mut pending)
                .write(writer, recent.columns());
        }
    }

    fn restore_windows(&mut self, reader: &StateReader<'_>) -> Result<(), StateError> {
        for (position, recent) in RECENTS.iter().enumerate() {
            let sums = &mut self.bucket_sums[recent.sums()];
            let buckets = Buckets::read(reader, recent.lookback, recent.columns(), sums)?;
            let absent =
                runtime::StateError::NeverCounted("the means of a `recent` over that span");
            self.buckets[position] = buckets.ok_or(absent)?;
        }
        Ok(())
    }

    /// The caller then adds the later stream's totals, and notes them all as moved.
    fn merge_windows(&mut self, later: &Self) {
        self.fill_buckets();
        let mut pending = [Tally::EMPTY; WIDEST_RECENT];
        for (position, recent) in RECENTS.iter().enumerate() {
            let sums = &mut self.bucket_sums[recent.sums()];
            self.buckets[position].add_window(sums, &later.window(position, &mut pending));
        }
    }
}

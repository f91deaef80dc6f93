// For a spec with `lately`.

/// One entry of a requirement that says `lately`.
struct Claim {
    /// In a saved state.
    name: u128,
    /// Its registers' positions in `REGISTERS`, and in `COPIED`.
    registers: &'static [usize],
    columns: &'static [usize],
    /// Its place in `Monitor::held`.
    place: core::ops::Range<usize>,
}

type TryClaim = fn(Scoped<'_>) -> Verdict;

impl Claim {
    fn state_columns(&self) -> Columns<'static> {
        Columns {
            keys: &KEYS,
            ids: self.registers,
        }
    }
}

#[inline(always)]
fn judge(position: usize) -> Judge<impl Fn(&Since<'_>) -> Verdict, impl Fn(&Since<'_>) -> Verdict> {
    let registers = CLAIMS[position].registers;
    Judge {
        screen: move |since: &Since<'_>| {
            let (screen, ids) = SCREENS[position];
            screen(Scoped::new(since, registers, 0.0).reading(ids))
        },
        decide: move |since: &Since<'_>| {
            let (decide, ids) = VERDICTS_IN_SCOPE[position];
            decide(Scoped::new(since, registers, start_share(since.start)).reading(ids))
        },
    }
}

impl Monitor {
    /// Copies the registers, and checks each claim.
    fn end_block(&mut self) {
        let block = self.events() / BLOCK;
        let mut totals = [Tally::EMPTY; COPIED.len()];
        for (total, id) in totals.iter_mut().zip(COPIED) {
            *total = self.tally(id);
        }
        self.starts
            .add_start(block, self.clock, |column| totals[column]);
        self.check_claims();
    }

    #[inline]
    fn check_claims(&mut self) {
        let block = self.events() / BLOCK;
        for (position, claim) in CLAIMS.iter().enumerate() {
            let (lately, held) = (
                &mut self.claims[position],
                &mut self.held[claim.place.clone()],
            );
            let was_alarmed = lately.is_alarmed();
            lately.check_block(
                held,
                block,
                self.starts.ending(block, claim.columns),
                &judge(position),
            );
            if lately.is_alarmed() != was_alarmed {
                self.due = 0;
            }
        }
    }

    fn find_deciding(&self, position: usize, read: &mut dyn FnMut(Scoped<'_>)) {
        let claim = &CLAIMS[position];
        let stretches = self.starts.ending(self.events() / BLOCK, claim.columns);
        let held = &self.held[claim.place.clone()];
        let since = self.claims[position].deciding(held, stretches, &judge(position));
        read(Scoped::new(
            &since,
            claim.registers,
            start_share(since.start),
        ));
    }

    fn next_block_end(&self) -> u64 {
        (self.events() | (BLOCK - 1)).wrapping_add(1)
    }

    fn save_claims(&self, writer: &mut StateWriter<'_>) {
        self.starts.write(
            writer,
            Columns {
                keys: &KEYS,
                ids: &COPIED,
            },
        );
        for (claim, lately) in CLAIMS.iter().zip(&self.claims) {
            lately.write(
                writer,
                claim.name,
                claim.state_columns(),
                &self.held[claim.place.clone()],
            );
        }
    }

    fn restore_claims(&mut self, reader: &StateReader<'_>) -> Result<(), StateError> {
        self.starts.read(
            reader,
            Columns {
                keys: &KEYS,
                ids: &COPIED,
            },
        )?;
        for (position, claim) in CLAIMS.iter().enumerate() {
            let (held, decide) = (&mut self.held[claim.place.clone()], judge(position).decide);
            self.claims[position] =
                Lately::read(reader, claim.name, claim.state_columns(), held, decide)?;
        }
        // This changes nothing, unless a claim has been edited.
        self.check_claims();
        Ok(())
    }

    /// One of the two streams has no events.
    fn merge_claims(&mut self, later: &Self) {
        if self.events() == 0 {
            self.starts.clone_from(&later.starts);
            (self.claims, self.held) = (later.claims, later.held);
        }
    }
}

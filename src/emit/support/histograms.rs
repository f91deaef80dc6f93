// For a spec with a quantile or `auc`.

/// One of `Monitor::histograms`.
struct HistogramKey {
    /// In a saved state.
    name: u128,
    label: &'static str,
    /// The position in `REGISTERS` of its count.
    counter: usize,
    limits: Bounds,
}

impl Monitor {
    /// Whether some quantile or `auc` has met over 100,000 distinct values, so that its estimate is
    /// rounded. Intervals allow for that.
    pub fn is_rounded(&self) -> bool {
        self.histograms.iter().any(|it| it.ranks().is_rounded())
    }

    /// The state that [`Self::save`] writes. It grows with the distinct values.
    pub fn to_state(&self) -> ranks::Vec<u8> {
        let bins = self.histograms.iter().map(|it| it.ranks().saved_bins(0, &[]).len());
        let mut state = [0].repeat(FIXED_STATE_LEN + bins.map(|len| 12 + len).sum::<usize>());
        let _ = self.save(&mut state);
        state
    }

    fn ranked_estimate(&self, id: usize) -> Estimate {
        let ranks = self.ranks_for(id);
        RANKED[id].estimate_from(&|histogram| ranks_in(&ranks, histogram))
    }

    fn ranked_bounds(&self, id: usize, confidence: ranks::Confidence) -> Bounds {
        let ranks = self.ranks_for(id);
        RANKED[id].bounds_from(&|histogram| ranks_in(&ranks, histogram), confidence)
    }

    fn ranks_for(&self, id: usize) -> ranks::Vec<(usize, ranks::Ranks)> {
        let read = RANKED[id].histograms_read();
        read.map(|it| (it, self.histograms[it].ranks())).collect()
    }

    fn save_histograms(&self, writer: &mut StateWriter<'_>) {
        for (histogram, key) in self.histograms.iter().zip(&HISTOGRAMS) {
            writer.extra(b"BINS", &histogram.ranks().saved_bins(key.name, &[]));
        }
    }

    /// The totals must be in place.
    fn restore_histograms(&mut self, reader: &StateReader<'_>) -> Result<(), StateError> {
        for (position, key) in HISTOGRAMS.iter().enumerate() {
            // Replaying the last events may have filled it.
            self.histograms[position] = ranks::Histogram::EMPTY;
            let count = self.tally(key.counter).count;
            let saved = match reader.named_section(*b"BINS", key.name) {
                Some(bytes) => ranks::Ranks::restore_bins(bytes, count, key.limits)?,
                None if count == 0 => continue,
                None => return Err(runtime::StateError::NeverCounted(key.label).into()),
            };
            self.histograms[position].add_ranks(&saved);
        }
        Ok(())
    }

    fn merge_histograms(&mut self, later: &Self) {
        for (own, other) in self.histograms.iter_mut().zip(&later.histograms) {
            own.add_ranks(&other.ranks());
        }
    }
}

fn ranks_in(all: &[(usize, ranks::Ranks)], histogram: usize) -> &ranks::Ranks {
    let found = all.iter().position(|it| it.0 == histogram);
    &all[found.unwrap_or(0)].1
}

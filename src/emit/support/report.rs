// A report, and the two views.

/// The measures, by name.
#[derive(Clone, Copy, Debug)]
pub struct Measures<'a>(Origin<'a>);

/// The requirements, by name.
#[derive(Clone, Copy, Debug)]
pub struct Requirements<'a>(Origin<'a>);

/// Every measure and requirement at one moment.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    events: u64,
    gaps: u64,
    settings_changed: bool,
    intervals: [Interval; QUANTITY_COUNT],
    stretches: [Stretch; SCOPES.len()], // with scopes
}

impl Report {
    const BLANK: Self = Self {
        events: 0,
        gaps: 0,
        settings_changed: false,
        intervals: [Interval::UNKNOWN; QUANTITY_COUNT],
        stretches: [Stretch::NONE; SCOPES.len()], // with scopes
    };

    /// How many events had been counted.
    pub fn events(&self) -> u64 {
        self.events
    }

    /// How many events had been dropped.
    pub fn gaps(&self) -> u64 {
        self.gaps
    }

    /// Whether some events were counted under another assumption, confidence, guarantee or method.
    /// A setting that was chosen after seeing results voids the guarantee.
    pub fn settings_changed(&self) -> bool {
        self.settings_changed
    }

    /// The measures, by name.
    pub fn measures(&self) -> Measures<'_> {
        Measures(Origin::Report(self))
    }

    /// The requirements, by name.
    pub fn requirements(&self) -> Requirements<'_> {
        Requirements(Origin::Report(self))
    }

    /// The measures and then the requirements, in the spec's order.
    pub fn iter(&self) -> Entries<'_> {
        Entries {
            report: self,
            next: 0,
        }
    }
}

/// Iterates over a [`Report`].
#[derive(Clone, Debug)]
pub struct Entries<'a> {
    report: &'a Report,
    next: usize,
}

impl Iterator for Entries<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        let Line { name, index, .. } = *LINES.get(self.next)?;
        let origin = Origin::Report(self.report);
        let reading = if self.next < MEASURE_LINES {
            Reading::Measure(origin.measure(self.next))
        } else {
            Reading::Requirement(origin.requirement(self.next))
        };
        self.next += 1;
        Some(Entry {
            name,
            index,
            reading,
            _private: (),
        })
    }
}

struct Line {
    name: &'static str,
    index: &'static [(&'static str, &'static str)],
    /// A position in `QUANTITIES` for a measure, and in `TESTS` for a requirement.
    id: usize,
}

type Compute = fn(Inputs<'_>) -> Interval;
type Decide = fn(Origin<'_>, &[usize]) -> Verdict;

/// Where a view gets its intervals.
#[derive(Clone, Copy, Debug)]
enum Origin<'a> {
    Monitor(&'a Monitor),
    Report(&'a Report),
}

impl Origin<'_> {
    #[inline]
    fn measure(self, line: usize) -> Interval {
        self.interval(LINES[line].id)
    }

    #[inline]
    fn requirement(self, line: usize) -> Verdict {
        let (decide, ids) = TESTS[LINES[line].id];
        decide(self, ids)
    }

    #[inline]
    fn interval(self, id: usize) -> Interval {
        match self {
            Self::Monitor(monitor) => monitor.interval(id, &[]),
            Self::Report(report) => report.intervals[id],
        }
    }
}

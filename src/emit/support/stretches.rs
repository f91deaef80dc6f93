// For a spec with `recent` or `lately`: how to find the events that each is about.

/// The stretches, by the names of the requirements that say `lately` and the measures that use one span of `recent`.
#[derive(Clone, Copy, Debug)]
pub struct Stretches<'a>(Origin<'a>);

impl Monitor {
    /// The stretches as of now.
    pub fn stretches(&self) -> Stretches<'_> {
        Stretches(Origin::Monitor(self))
    }

    fn stretch(&self, scope: usize) -> Stretch {
        let mut stretch = Stretch::NONE;
        self.in_scope(scope, &mut |scoped| stretch = Stretch::of(scoped.since));
        stretch
    }

    fn in_scope(&self, scope: usize, read: &mut dyn FnMut(Scoped<'_>)) {
        let (find, position) = SCOPES[scope];
        find(self, position, read);
    }
}

impl Report {
    /// The stretches, by name.
    pub fn stretches(&self) -> Stretches<'_> {
        Stretches(Origin::Report(self))
    }
}

impl Origin<'_> {
    fn stretch(self, line: usize) -> Stretch {
        match (self, LINE_SCOPES[line]) {
            (_, None) => Stretch::NONE,
            (Self::Monitor(monitor), Some(scope)) => monitor.stretch(scope),
            (Self::Report(report), Some(scope)) => report.stretches[scope],
        }
    }
}

/// Hands over the stretch of one window or claim.
type FindStretch = fn(&Monitor, usize, &mut dyn FnMut(Scoped<'_>));
type ComputeInScope = fn(Scoped<'_>) -> Interval;

/// The function in `QUANTITIES` of whatever is in a scope. Its ids are positions in `SCOPES` and `IN_SCOPE`.
fn interval_in_scope(inputs: Inputs<'_>) -> Interval {
    let mut interval = Interval::UNKNOWN;
    let mut read = |scoped: Scoped<'_>| interval = scoped.in_table(inputs.ids[1]);
    inputs.monitor.in_scope(inputs.ids[0], &mut read);
    interval
}

//! The claims that say `lately`: their starts, their checks and their alarms.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::evaluate::decide_by;
use super::prepared::Prepared;
use super::{Alarm, Counts, Intervals, Moment, Stretch, compute};
use crate::lower::{LateClaim, Program, QuantityId};
use crate::runtime::{
    BLOCK, Clock, Judge, Lately, NO_TIME, START_SLOTS, Since, Starts, StateBytes, StateError,
    StateReader, StateWriter, Tally, Verdict, inner_bounds, inner_interval, known_time,
    start_share,
};

/// How many alarms of each claim are kept.
const MOST_ALARMS: usize = 100;
const ALARMS: [u8; 4] = *b"alrm";

#[derive(Clone, Debug)]
pub(super) struct Claims {
    starts: Starts<Vec<Tally>>,
    /// One for each of the program's `late_claims`.
    watched: Vec<Watched>,
}

#[derive(Clone, Debug)]
struct Watched {
    lately: Lately,
    held: Vec<Tally>,
    alarms: VecDeque<Alarm>,
}

impl Claims {
    pub fn new(program: &Program) -> Self {
        let watched = |claim: &LateClaim| Watched {
            lately: Lately::QUIET,
            held: vec![Tally::EMPTY; claim.columns.len()],
            alarms: VecDeque::new(),
        };
        Self {
            starts: Starts::new(vec![Tally::EMPTY; START_SLOTS * program.copied.len()]),
            watched: program.late_claims.iter().map(watched).collect(),
        }
    }

    /// Copies the registers and checks each claim. `tally` gives the total of each of `Program::copied`.
    pub fn end_block(
        &mut self,
        prepared: &Prepared,
        events: u64,
        clock: Clock,
        tally: impl Fn(usize) -> Tally,
    ) {
        self.starts.add_start(events / BLOCK, clock, tally);
        self.check(prepared, events, clock);
    }

    fn check(&mut self, prepared: &Prepared, events: u64, clock: Clock) {
        let block = events / BLOCK;
        for (claim, watched) in prepared.program.late_claims.iter().zip(&mut self.watched) {
            let stretches = self.starts.ending(block, &claim.columns);
            watched.lately.check_block(
                &mut watched.held,
                block,
                stretches,
                &judge(prepared, claim),
            );
            watched.list_alarm(events, clock);
        }
    }

    /// Puts the stretch of each claim in its place.
    pub fn fill(&self, prepared: &Prepared, events: u64, stretches: &mut [Stretch]) {
        for (claim, watched) in prepared.program.late_claims.iter().zip(&self.watched) {
            let all = self.starts.ending(events / BLOCK, &claim.columns);
            let deciding = watched
                .lately
                .deciding(&watched.held, all, &judge(prepared, claim));
            stretches[claim.scope.0] = Stretch {
                alarms: watched.alarms.clone().into(),
                ..stretch(claim, &deciding)
            };
        }
    }

    /// The bytes of the lists of alarms, which generated monitors do not keep.
    pub fn alarms_len(&self) -> usize {
        let listed = self
            .watched
            .iter()
            .filter(|watched| !watched.alarms.is_empty());
        listed
            .map(|watched| 12 + 16 + 32 * watched.alarms.len())
            .sum()
    }

    pub fn write(&self, writer: &mut StateWriter<'_>, prepared: &Prepared) {
        self.starts.write(writer, prepared.copied_columns());
        for (claim, watched) in prepared.program.late_claims.iter().zip(&self.watched) {
            watched.lately.write(
                writer,
                claim.name,
                prepared.columns_of(claim.scope),
                &watched.held,
            );
        }
    }

    pub fn write_alarms(&self, writer: &mut StateWriter<'_>, program: &Program) {
        let words = |moment: Option<Moment>| {
            moment.map_or([0, 0], |moment| {
                [moment.events, moment.time.unwrap_or(NO_TIME) as u64]
            })
        };
        for (claim, Watched { alarms, .. }) in program.late_claims.iter().zip(&self.watched) {
            if !alarms.is_empty() {
                writer.section(&ALARMS, 16 + 32 * alarms.len());
                writer.bytes(&claim.name.to_le_bytes());
                for alarm in alarms {
                    writer.words([words(Some(alarm.from)), words(alarm.to)].as_flattened());
                }
            }
        }
    }

    pub fn read(
        &mut self,
        reader: &StateReader<'_>,
        prepared: &Prepared,
        clock: Clock,
    ) -> Result<(), StateError> {
        self.starts.read(reader, prepared.copied_columns())?;
        for (claim, watched) in prepared.program.late_claims.iter().zip(&mut self.watched) {
            let (columns, decide) = (
                prepared.columns_of(claim.scope),
                judge(prepared, claim).decide,
            );
            watched.lately = Lately::read(reader, claim.name, columns, &mut watched.held, decide)?;
            let mut list = reader
                .named_section(ALARMS, claim.name)
                .unwrap_or(StateBytes(&[]));
            while !list.0.is_empty() {
                let from = read_moment(&mut list)?.ok_or(StateError::Damaged)?;
                watched.alarms.push_back(Alarm {
                    from,
                    to: read_moment(&mut list)?,
                });
            }
        }
        // This changes nothing, unless a claim has been edited or the state is a generated monitor's.
        self.check(prepared, reader.header.events, clock);
        Ok(())
    }
}

impl Watched {
    /// Begins or ends an alarm in the list, if the list is behind.
    fn list_alarm(&mut self, events: u64, clock: Clock) {
        let now = Moment {
            events,
            time: known_time(clock.latest),
        };
        let ongoing = self.alarms.back_mut().filter(|alarm| alarm.to.is_none());
        match (ongoing, self.lately.is_alarmed()) {
            (Some(alarm), false) => alarm.to = Some(now),
            (None, true) => self.alarms.push_back(Alarm {
                from: now,
                to: None,
            }),
            _ => {}
        }
        if self.alarms.len() > MOST_ALARMS {
            self.alarms.pop_front();
        }
    }
}

fn judge<'a>(
    prepared: &'a Prepared,
    claim: &'a LateClaim,
) -> Judge<impl Fn(&Since<'_>) -> Verdict, impl Fn(&Since<'_>) -> Verdict> {
    let program = &*prepared.program;
    let inner = move |since: &Since<'_>, id: QuantityId| {
        let level = (claim.least_level + since.least_cost()) * prepared.screen_weights[id.0];
        let inputs = Vec::from_iter(program[id].own_registers().map(|register| {
            let tally = since.register(program[claim.scope].position_of(register));
            inner_bounds(tally, program[register].key.scale, level)
        }));
        inner_interval(&inputs, compute(&program[id].estimate, |k| inputs[k]))
    };
    let decide = move |since: &Since<'_>| {
        let mut stretches = vec![Stretch::default(); claim.scope.0];
        stretches.push(stretch(claim, since));
        let counts = Counts {
            stretches,
            ..Counts::default()
        };
        let intervals = Intervals::new(program, Cow::Owned(counts));
        decide_by(&claim.test, &|id| intervals.of(id))
    };
    Judge {
        screen: move |since: &Since<'_>| match claim.has_screen {
            true => decide_by(&claim.test, &|id| inner(since, id)),
            false => decide(since),
        },
        decide,
    }
}

fn stretch(claim: &LateClaim, since: &Since<'_>) -> Stretch {
    Stretch {
        events: since.events,
        since: known_time(since.time),
        share: start_share(since.start),
        tallies: (0..claim.columns.len())
            .map(|k| since.register(k))
            .collect(),
        alarms: Vec::new(),
    }
}

/// No alarm begins or ends at event 0, so that stands for none.
fn read_moment(bytes: &mut StateBytes<'_>) -> Result<Option<Moment>, StateError> {
    let [events, time] = bytes.words()?;
    Ok((events > 0).then(|| Moment {
        events,
        time: known_time(time as i64),
    }))
}

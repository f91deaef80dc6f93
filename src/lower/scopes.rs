//! The registers that each scope needs over its own stretch, and how `lately` screens its stretches.

use super::{Call, Computation, Program, QuantityId, RegisterId, Step, Test};
use crate::plan::{Scope, ScopeId};
use crate::runtime::{CLOCK_LEN, Lookback, buckets_len, lately_len, starts_len};
use crate::spec::Fingerprint;

/// A [`Scope`], and the registers that its quantities read.
#[derive(Debug)]
pub struct Watch {
    pub scope: Scope,
    /// Sorted.
    pub registers: Vec<RegisterId>,
}

/// One entry of a requirement that says `lately`.
#[derive(Debug)]
pub struct LateClaim {
    pub scope: ScopeId,
    pub label: String,
    /// Names its alarm in a saved state.
    pub name: u128,
    pub test: Test,
    /// A claim with a guard has none, and every stretch gets its true intervals.
    pub has_screen: bool,
    /// At most ln(1/δ).
    pub least_level: f64,
    /// The position of each of its scope's registers in [`Program::copied`].
    pub columns: Vec<usize>,
}

impl Program {
    /// The scopes that a quantity's means are over, sorted. `None` is the whole stream.
    pub fn scopes_of(&self, id: QuantityId) -> Vec<Option<ScopeId>> {
        let mut scopes = Vec::from_iter(self.means_of(id).into_iter().map(|(scope, _)| scope));
        if !self.ranked_in(id).is_empty() {
            scopes.insert(0, None);
        }
        scopes.dedup();
        scopes
    }

    pub fn has_lately(&self) -> bool {
        !self.late_claims.is_empty()
    }

    /// The scopes that are windows of `recent`.
    pub fn recents(&self) -> impl Iterator<Item = (ScopeId, Lookback)> {
        self.watches
            .iter()
            .enumerate()
            .filter_map(|(id, watch)| match watch.scope {
                Scope::Recent(lookback) => Some((ScopeId(id), lookback)),
                Scope::Lately { .. } => None,
            })
    }

    /// Whether some scope depends on the order of the events.
    pub fn follows_order(&self) -> bool {
        self.has_lately()
            || self
                .recents()
                .any(|(_, lookback)| !lookback.is_of_time() || self.window > 1)
    }

    /// The bytes that the clock and the scopes add to a state.
    pub(super) fn watched_len(&self) -> usize {
        let clock = self.schema.clock().map(|_| CLOCK_LEN);
        let starts = self.has_lately().then(|| starts_len(self.copied.len()));
        let scopes = self.watches.iter().map(|watch| match watch.scope {
            Scope::Recent(_) => buckets_len(watch.registers.len()),
            Scope::Lately { .. } => lately_len(watch.registers.len()),
        });
        scopes.chain(clock).chain(starts).sum()
    }

    /// Fills in `watches`, `copied` and `late_claims`.
    pub(super) fn add_scopes(&mut self, scopes: &[Scope]) {
        let mut registers = vec![Vec::new(); scopes.len()];
        for quantity in &self.quantities {
            if let Some(scope) = quantity.scope {
                registers[scope.0].extend(quantity.own_registers());
            }
        }
        let watch = |(scope, registers): (&Scope, _)| Watch {
            scope: scope.clone(),
            registers: distinct(registers),
        };
        self.watches = scopes.iter().zip(registers).map(watch).collect();
        let late = self
            .watches
            .iter()
            .filter(|watch| matches!(watch.scope, Scope::Lately { .. }));
        self.copied = distinct(late.flat_map(|watch| watch.registers.clone()).collect());
        let entries = self.requirements.iter().flat_map(|item| {
            item.entries
                .iter()
                .enumerate()
                .map(move |(entry, test)| (item, entry, test))
        });
        let claims = entries.filter_map(|(item, entry, test)| match test {
            Test::Lately(scope, _) => self.late_claim(*scope, item.entry_name(entry)),
            _ => None,
        });
        self.late_claims = claims.collect();
    }

    fn late_claim(&self, scope: ScopeId, label: String) -> Option<LateClaim> {
        let Scope::Lately { claim, delta } = &self[scope].scope else {
            return None;
        };
        let column = |id: &RegisterId| self.copied.partition_point(|other| other < id);
        Some(LateClaim {
            scope,
            name: Fingerprint::of("lately").text(&label).0,
            label,
            test: claim.clone(),
            has_screen: (claim.quantities().into_iter())
                .all(|id| self.members(id).next().is_none()),
            least_level: (-delta.ln()).floor(),
            columns: self[scope].registers.iter().map(column).collect(),
        })
    }

    /// The part of a stretch's level that the screen gives each mean of a quantity.
    ///
    /// Means that share a bound share the level. Interval arithmetic overstates the effect of a mean that
    /// a formula uses several times, so such means get narrower bounds.
    pub fn screen_weight(&self, id: QuantityId) -> f64 {
        let uses = most_uses(&self[id]);
        1.0 / (self.largest_family(id) as f64 * uses * uses)
    }

    fn largest_family(&self, id: QuantityId) -> usize {
        let sizes = self[id].calls.iter().map(|call| match call {
            Call::Finished(source) => self.largest_family(*source),
            Call::Pairs(_) => 2,
            call => call.registers().len(),
        });
        sizes.fold(1, usize::max)
    }
}

impl Watch {
    /// Where a register is among the scope's.
    pub fn position_of(&self, id: RegisterId) -> usize {
        self.registers.partition_point(|&other| other < id)
    }
}

impl std::ops::Index<ScopeId> for Program {
    type Output = Watch;

    fn index(&self, id: ScopeId) -> &Watch {
        &self.watches[id.0]
    }
}

/// The most paths from an estimate to one of its inputs.
fn most_uses(quantity: &Computation) -> f64 {
    let steps = &quantity.estimate.steps;
    let (mut paths, mut inputs) = (
        vec![0.0; steps.len()],
        vec![0.0; quantity.estimate_inputs.len()],
    );
    paths[steps.len() - 1] = 1.0;
    for (position, step) in steps.iter().enumerate().rev() {
        let own = paths[position];
        match step {
            Step::Input(input) => inputs[*input] += own,
            _ => step
                .operands()
                .into_iter()
                .for_each(|operand| paths[operand] += own),
        }
    }
    inputs.into_iter().fold(1.0, f64::max).min(1e6)
}

fn distinct(mut registers: Vec<RegisterId>) -> Vec<RegisterId> {
    registers.sort();
    registers.dedup();
    registers
}

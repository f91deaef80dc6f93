//! From a plan to the [`Program`] that `emit` prints and `interpret` runs.
//!
//! Whatever both back ends need is worked out here, once: the table of registers, the graph of window
//! expressions, the tables of cells, and the runtime's call for each bound.

mod calls;
mod cases;
mod edges;
mod quantities;
mod registers;
mod scopes;
mod settings;
mod signals;
mod sums;
mod tables;

use std::collections::HashMap;
use std::sync::Arc;

pub use crate::plan::{
    Extreme, Formula, GroupKind, Listing, QuantityId, RankedId, RankedPlan, Scope, ScopeId, Source,
    Step, Test, Trend,
};
pub use calls::{AverageCall, Call, Function, PairsCall, Rivals, comparing};
pub use cases::CaseStage;
pub use edges::EdgeField;
pub use quantities::{Computation, EstimateFrom, Leaf};
pub use registers::{Histogram, Register, RegisterId, RegisterKind, Sampler};
pub use scopes::{LateClaim, Watch};
pub use settings::changed_settings;
pub use settings::setting_words;
pub use signals::{Op, Signals, Tap, ValueKind};
pub use sums::{CurveOf, Sums};
pub use tables::{Axis, Table, TableLimits, Tables, tabulate};

use crate::plan::{Candidates, Plan};
use crate::runtime::{StateError, state_len};
use crate::spec::{Exprs, FieldId, Item, Schema, Settings, TermId};

/// What to count for each event, and which calls turn the counts into a report.
#[derive(Debug)]
pub struct Program {
    /// Of the events that are counted. For those that logs hold, see [`Self::event_schema`].
    pub schema: Schema,
    pub settings: Settings,
    /// The default seed of the samplers.
    pub seed: u64,
    /// The most events that one register reads at once; at least 1.
    pub window: usize,
    /// Everything that is counted. States, histories and reports all go by this table.
    pub registers: Vec<Register>,
    pub histograms: Vec<Histogram>,
    /// What is read from those.
    pub ranked: Vec<RankedPlan>,
    /// For each optional field, the register that counts the events without it.
    pub missing: Vec<(FieldId, RegisterId)>,
    /// The register that counts the events that `where` leaves out.
    pub filtered_out: Option<RegisterId>,
    /// The registers' expressions in the spec's terms, for their words and their exact values.
    pub exprs: Arc<Exprs>,
    /// The same expressions, as the back ends compute them.
    pub signals: Signals,
    /// The fields that a state keeps of the events at each end of a stream.
    pub edge_fields: Vec<EdgeField>,
    /// One for each of the plan's quantities.
    pub quantities: Vec<Computation>,
    /// The quantity of each of the spec's guards that is about the whole stream.
    pub guards: HashMap<TermId, QuantityId>,
    /// One for each of the plan's scopes.
    pub watches: Vec<Watch>,
    pub late_claims: Vec<LateClaim>,
    /// The registers of those claims, which are copied at the end of each block. Sorted.
    pub copied: Vec<RegisterId>,
    pub measures: Vec<Item<QuantityId>>,
    pub requirements: Vec<Item<Test>>,
    /// What requirements compare, in the spec's words, where those are few.
    pub subjects: HashMap<QuantityId, String>,
    candidates: Candidates,
    /// The stage in front, if the spec has keys.
    pub cases: Option<CaseStage>,
}

/// Makes no statistical choice.
pub fn lower(plan: &Plan) -> Program {
    let registers = registers::table(plan);
    let histograms = Vec::from_iter(plan.histograms.iter().map(|it| Histogram::new(plan, it)));
    let roots = registers::expressions(&registers, &histograms);
    let counter = |&(field, tally): &(FieldId, _)| (field, RegisterId::from(tally));
    let mut program = Program {
        watches: Vec::new(),
        late_claims: Vec::new(),
        copied: Vec::new(),
        schema: plan.schema.clone(),
        settings: plan.settings,
        seed: plan.seed,
        window: plan.window,
        missing: plan.missing.iter().map(counter).collect(),
        filtered_out: plan.filtered_out.map(RegisterId::from),
        exprs: Arc::clone(&plan.exprs),
        signals: Signals::new(&plan.exprs, &roots),
        edge_fields: edges::fields(&plan.exprs, &registers),
        quantities: plan
            .quantities
            .iter()
            .map(|quantity| Computation::new(plan, quantity))
            .collect(),
        guards: plan.guards.clone(),
        measures: plan.measures.clone(),
        requirements: plan.requirements.clone(),
        subjects: plan.subjects.clone(),
        candidates: plan.candidates.clone(),
        cases: cases::stage(plan),
        registers,
        histograms,
        ranked: plan.ranked.clone(),
    };
    program.add_scopes(&plan.scopes);
    program
}

impl Program {
    /// How many events a state keeps at each end of a stream.
    pub fn room(&self) -> usize {
        self.window - 1
    }

    /// The bytes of a state with no extra sections and no histograms.
    pub fn state_len(&self) -> usize {
        let fields = Vec::from_iter(self.edge_fields.iter().map(EdgeField::describe));
        let counters = Vec::from_iter(self.samplers().map(|(_, sampler)| sampler.counters()));
        state_len(self.registers.len(), self.room(), &fields, &counters) + self.watched_len()
    }

    /// Whether the states of two pieces of a stream add up to that of the whole.
    pub fn is_mergeable(&self) -> bool {
        self.obstacle_to_merging().is_none()
    }

    /// Whether merging a piece takes less than counting it. A merge passes over a whole histogram.
    pub fn merges_quickly(&self) -> bool {
        self.is_mergeable() && !self.has_histograms()
    }

    pub fn obstacle_to_merging(&self) -> Option<StateError> {
        self.streams().find_map(|stream| {
            let draws = stream.samplers().next().map(|_| StateError::NotMergeable);
            draws.or(stream.follows_order().then_some(StateError::OneStream))
        })
    }

    /// Why a row cannot stand for several events, if it cannot: such rows have no order.
    pub fn obstacle_to_counted_rows(&self) -> Option<String> {
        use crate::spec::Assumption::Independent;
        if self.cases.is_some() {
            return Some(
                "does not work with keys, since a case is made of single events".to_owned(),
            );
        }
        if !self.watches.is_empty() {
            return Some(
                "does not work with `lately` or `recent`, which follow single events".to_owned(),
            );
        }
        let obstacle = match (self.settings.assumption, self.window) {
            (Independent, 1) => return None,
            (Independent, window) => format!("has windows of {window} events"),
            (assumption, _) => format!("assumes `{assumption}`"),
        };
        Some(format!(
            "needs `assume independent` and windows of one event, as counted rows have no order; this spec {obstacle}"
        ))
    }
}

//! Markov chains with known answers: model files, simulation, exact values and calibration.

mod alias;
mod alphabet;
mod assumption;
pub mod calibrate;
mod chain;
mod eliminate;
pub mod exact;
pub mod forecast;
mod graph;
mod memory;
mod mixing;
mod parse;
mod scenario;
mod simulator;
mod stepper;
mod trial;
mod unsupported;
mod write;

pub use alphabet::Alphabet;
pub use assumption::breaches;
pub use chain::{Chain, Class, MAX_STATES};
pub use mixing::MixingTime;
pub use scenario::Scenario;
pub use simulator::{Simulator, Walk};
pub use trial::Trial;
pub use unsupported::{refuse_keys, refuse_lookbacks, refuse_ranked, refuse_times};
pub use write::write_csv;

use crate::diagnostic::Diagnostic;
use crate::events::Batch;
use crate::spec::{Schema, Span};

/// What is wrong with a model file, in the file's order.
pub type Faults = Vec<Diagnostic>;

/// States with their probabilities, which are positive and add up to 1.
pub type Distribution = Vec<(usize, f64)>;

/// A model file with no faults. Every state leads to one that is seen, that is, one that emits an
/// event.
#[derive(Clone, Debug)]
pub struct Model {
    /// In the file's order.
    pub states: Vec<State>,
    /// For each state, where it goes.
    pub rows: Vec<Distribution>,
    /// `None` for the stationary distribution, which is then unique.
    pub start: Option<Distribution>,
    /// The keys that states emit, in order of first appearance.
    pub columns: Vec<String>,
}

/// One `[states.NAME]` table.
#[derive(Clone, Debug)]
pub struct State {
    pub name: String,
    pub span: Span,
    /// `None` if the state is hidden. A column with no cell has a missing value.
    pub emit: Option<Vec<EmittedValue>>,
}

/// One emitted value, as a log would hold it.
#[derive(Clone, Debug)]
pub struct EmittedValue {
    /// A position in [`Model::columns`].
    pub column: usize,
    pub text: String,
    /// Whether the file wrote a number, whose point is then a decimal point.
    pub is_number: bool,
    pub span: Span,
}

/// The first `rows` events of a model file's run: those that `fairc simulate` writes for this seed.
pub fn simulate(text: &str, schema: &Schema, seed: u64, rows: usize) -> Result<Batch, Faults> {
    let model = Model::parse(text)?;
    let simulator = Simulator::new(&model)?;
    let states: Vec<_> = simulator.walk(seed).take(rows).collect();
    let mut batch = Batch::new(schema);
    Alphabet::new(&model, schema)?.fill(&mut batch, &states);
    Ok(batch)
}

impl Model {
    pub fn is_hidden(&self, state: usize) -> bool {
        self.states[state].emit.is_none()
    }
}

impl State {
    /// What the state emits in a column.
    pub fn cell(&self, column: usize) -> Option<&EmittedValue> {
        let mut cells = self.emit.iter().flatten();
        cells.find(|cell| cell.column == column)
    }
}

/// An error with its place in the model file.
fn fault(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(message).label(span, "")
}

//! The passes from a spec's text to its program.

use std::sync::Arc;
use std::thread;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lower::{Program, lower};
use crate::plan::{self, Plan};
use crate::spec::{Overrides, Spec};
use crate::{check, syntax};

/// Several times what the deepest nesting needs in an unoptimised build. Untouched stack costs no memory.
const STACK_BYTES: usize = 64 << 20;

/// All that is known about a spec.
#[derive(Debug)]
pub struct Analysis {
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// `None` exactly if there is an error among the diagnostics.
    pub compiled: Option<Compiled>,
}

impl Analysis {
    /// The errors and warnings, for a caller that can show a note only as a warning.
    pub fn problems(&self) -> Vec<Diagnostic> {
        let is_problem = |it: &&Diagnostic| it.is_error() || it.is_warning();
        self.diagnostics
            .iter()
            .filter(is_problem)
            .cloned()
            .collect()
    }
}

/// A spec that a back end can take.
#[derive(Clone, Debug)]
pub struct Compiled {
    pub spec: Spec,
    /// Says why the program is as it is.
    pub plan: Plan,
    pub program: Arc<Program>,
}

/// Decodes and analyses a spec file. Gives the text that the diagnostics point into, too.
pub fn analyse_bytes(bytes: &[u8], overrides: &Overrides) -> (String, Analysis) {
    match syntax::decode(bytes) {
        Ok(text) => {
            let analysis = analyse(&text, overrides);
            (text, analysis)
        }
        Err(error) => (
            error.text,
            Analysis {
                diagnostics: vec![*error.diagnostic],
                compiled: None,
            },
        ),
    }
}

/// Runs every pass, on a stack of its own so that the caller's size does not matter.
pub fn analyse(text: &str, overrides: &Overrides) -> Analysis {
    let run = || {
        let mut diagnostics = Diagnostics::default();
        let compiled = passes(text, overrides, &mut diagnostics);
        Analysis {
            diagnostics: diagnostics.into_sorted(),
            compiled,
        }
    };
    thread::scope(|scope| {
        match thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, run)
        {
            Ok(worker) => worker
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => run(),
        }
    })
}

fn passes(text: &str, overrides: &Overrides, diagnostics: &mut Diagnostics) -> Option<Compiled> {
    if let Some(problem) = syntax::size_problem(text.len()) {
        diagnostics.push(problem);
        return None;
    }
    // Every item that parses, nested no deeper than the limit.
    let tree = syntax::parse(text, diagnostics);
    if diagnostics.is_full() {
        return None;
    }
    // Well typed and bounded, with names and binders gone, and within what the assumption covers.
    let spec = check::check(&tree, overrides, diagnostics)?;
    // The means to count, and a bound for each share of δ.
    let (plan, problems) = plan::plan(&spec, overrides.seed.unwrap_or_default());
    problems
        .into_iter()
        .for_each(|problem| diagnostics.push(problem.into()));
    let plan = plan?;
    // One table of registers, one graph of window expressions, and a call for each bound.
    let program = Arc::new(lower(&plan));
    Some(Compiled {
        spec,
        plan,
        program,
    })
}

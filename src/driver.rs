//! The passes from a spec's text to its program.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use crate::check::{self, Symbols};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lower::{Program, lower};
use crate::plan::{self, Plan};
use crate::spec::{Overrides, Spec};
use crate::syntax::{self, Tokens, Tree};

/// Several times what the deepest nesting needs in an unoptimised build. Untouched stack costs no memory.
const STACK_BYTES: usize = 64 << 20;

/// All that is known about a spec.
#[derive(Debug)]
pub struct Analysis {
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// After every pass, `None` exactly if there is an error among the diagnostics.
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

/// Runs every pass.
pub fn analyse(text: &str, overrides: &Overrides) -> Analysis {
    on_large_stack(|| {
        let mut diagnostics = Diagnostics::default();
        let compiled = parse(text, &mut diagnostics)
            // Well typed and bounded, with names and binders gone, and within what the assumption covers.
            .and_then(|tree| check::check(&tree, overrides, &mut diagnostics))
            .and_then(|spec| compile(spec, overrides, &mut diagnostics));
        Analysis {
            diagnostics: diagnostics.into_sorted(),
            compiled,
        }
    })
}

/// How many of the passes to run for an editor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    /// Quick for any text, since nothing is evaluated.
    Names,
    Checked,
    Compiled,
}

/// Runs the passes up to `depth`, and keeps what an editor needs. Call it [`on_large_stack`].
/// Once `is_cancelled` is set it ends early, with a result that is of no use.
pub fn analyse_for_editor(
    text: &str,
    depth: Depth,
    is_cancelled: &AtomicBool,
) -> (Analysis, Tokens, Symbols) {
    let mut diagnostics = Diagnostics::default();
    let tree = parse(text, &mut diagnostics);
    let (spec, symbols) = match &tree {
        Some(tree) if depth == Depth::Names => (None, check::symbols_alone(tree, &mut diagnostics)),
        Some(tree) => check::check_with_symbols(tree, is_cancelled, &mut diagnostics),
        None => (None, Symbols::default()),
    };
    let compiled = spec
        .filter(|_| depth == Depth::Compiled && !is_cancelled.load(Ordering::Relaxed))
        .and_then(|spec| compile(spec, &Overrides::default(), &mut diagnostics));
    let analysis = Analysis {
        diagnostics: diagnostics.into_sorted(),
        compiled,
    };
    (
        analysis,
        tree.map(|tree| tree.tokens).unwrap_or_default(),
        symbols,
    )
}

/// A thread with room for any recursion over a tree.
pub fn large_stack() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

/// Runs `work` on a stack of its own, so that the caller's size does not matter.
pub fn on_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| match large_stack().spawn_scoped(scope, &work) {
        Ok(worker) => worker
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => work(),
    })
}

/// Every item that parses, nested no deeper than the limit. `None` if the text is hardly a spec.
pub fn parse<'a>(text: &'a str, diagnostics: &mut Diagnostics) -> Option<Tree<'a>> {
    if let Some(problem) = syntax::size_problem(text.len()) {
        diagnostics.push(problem);
        return None;
    }
    Some(syntax::parse(text, diagnostics)).filter(|_| !diagnostics.is_full())
}

fn compile(spec: Spec, overrides: &Overrides, diagnostics: &mut Diagnostics) -> Option<Compiled> {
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

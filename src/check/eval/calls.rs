//! Calls of the spec's functions, the library's and the built-in ones.

use super::builtins::Builtin;
use super::folds::FOLDS;
use super::{Checker, Frame};
use crate::check::library::{Function, LIBRARY};
use crate::check::names::Global;
use crate::check::resolution::Referent;
use crate::check::value::{Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::Span;
use crate::syntax::{Name, NodeId};
use crate::text::{backticked, counted_ungrouped};

/// The functions that lead from events to a measure, and evaluate their own arguments.
pub const STATISTICS: [&str; 5] = ["P", "E", "median", "quantile", "auc"];

enum Callee<'a> {
    /// With its position among the definitions.
    Own(usize, Function<'a>),
    Library(Function<'a>),
    Builtin(&'static Builtin),
}

impl<'a> Checker<'a> {
    /// Reports the mistakes that a function has whatever its arguments, even if nothing calls it.
    pub fn check_on_its_own(&mut self, function: Function<'a>) {
        let unknown = |name: &Name| Operand {
            value: Value::Unknown,
            span: name.span.clone(),
            size: 1,
        };
        if self.has_room_to_bind(function.parameters.len(), &function.name.span) {
            self.apply(
                function,
                function.parameters.iter().map(unknown).collect(),
                None,
                None,
            );
        }
    }

    pub(super) fn call(
        &mut self,
        name: &'a Name,
        referent: Referent,
        arguments: &[NodeId],
        span: &Span,
    ) -> Option<Value<'a>> {
        let callee = self.callee(referent);
        if let Some(Callee::Builtin(builtin)) = callee
            && STATISTICS.contains(&builtin.name)
            && builtin.takes(arguments.len())
        {
            let mean = match builtin.name {
                "P" | "E" => self.mean(builtin.name == "P", arguments[0], span),
                "auc" => self.auc(arguments[0], arguments[1], span),
                _ => self.quantile(arguments, span),
            };
            // A mean with a mistake in it is still a measure, so what stands beside it can be checked.
            return mean.or_else(|| {
                self.diagnostics
                    .has_errors()
                    .then(|| Value::Term(self.terms.stand_in()))
            });
        }
        // A misspelt `P` should not make the `|` inside it a second mistake.
        let (tree, is_suspect) = (
            self.frame.tree,
            !matches!(callee, Some(Callee::Own(..) | Callee::Library(_))),
        );
        let is_checked = |id: &NodeId| {
            let is_miscounted = arguments.len() > 1 || STATISTICS.contains(&name.text.as_str());
            !(is_suspect && tree[*id].kind.is_qualified() && (callee.is_none() || is_miscounted))
        };
        let operands = self.evaluate_all(arguments.iter().copied().filter(is_checked));
        let (function, library_call) = match callee {
            None => return self.unknown_function(name),
            Some(Callee::Builtin(builtin))
                if operands.len() == arguments.len() && builtin.takes(operands.len()) =>
            {
                return self.builtin(builtin.name, &operands, span);
            }
            Some(Callee::Builtin(builtin))
                if let [only] = &operands[..]
                    && matches!(only.value, Value::FollowUps(_) | Value::Unknown)
                    && FOLDS.contains(&builtin.name) =>
            {
                return self.fold_without_body(builtin.name, only, span);
            }
            Some(Callee::Builtin(builtin)) => {
                return self.fail(match (builtin.name, &operands[..], arguments.len()) {
                    ("P" | "E", [value, condition], 2)
                        if self.is_truth(&condition.value)
                            && self.source(&(value.span.end..condition.span.start)).trim()
                                == "," =>
                    {
                        builtin
                            .misuse(span)
                            .fix(value.span.end..condition.span.start, " | ")
                    }
                    _ => builtin.misuse(span),
                });
            }
            Some(Callee::Own(position, function)) => {
                (self.known[position].as_ref().map(|_| function)?, None)
            }
            Some(Callee::Library(function)) => (function, Some(span.clone())),
        };
        if operands.len() != function.parameters.len() {
            return self.fail(wrong_count(
                function,
                operands.len(),
                library_call.is_none(),
                span,
            ));
        }
        if operands.iter().any(Operand::is_unknown) {
            return None;
        }
        self.budget
            .shrink(operands.iter().map(|operand| operand.size).sum());
        let call = self.frame.call.clone().unwrap_or(span.clone());
        let is_own = library_call.is_none();
        let result = self.apply(function, operands, Some(call), library_call);
        if is_own {
            self.observe_result(function.name, &result);
        }
        Some(result)
    }

    /// How to call it, if it is a function.
    pub(super) fn signature(&self, referent: Referent) -> Option<String> {
        Some(match self.callee(referent)? {
            Callee::Own(_, function) | Callee::Library(function) => function.signature(),
            Callee::Builtin(builtin) => builtin.usage[0].to_owned(),
        })
    }

    fn callee(&self, referent: Referent) -> Option<Callee<'a>> {
        Some(match referent {
            Referent::Global(Global::Definition(position)) => {
                let defined = self.names.definitions[position];
                Callee::Own(position, Function::of(defined.name, defined.definition)?)
            }
            Referent::Builtin(builtin) => Callee::Builtin(builtin),
            Referent::Library(function) => Callee::Library(function),
            _ => return None,
        })
    }

    fn apply(
        &mut self,
        function: Function<'a>,
        arguments: Vec<Operand<'a>>,
        call: Option<Span>,
        library_call: Option<Span>,
    ) -> Value<'a> {
        let frame = Frame {
            tree: if library_call.is_some() {
                &LIBRARY
            } else {
                self.names.tree
            },
            bindings: function
                .parameters
                .iter()
                .map(|name| name.text.as_str())
                .zip(arguments)
                .collect(),
            call,
            library_call,
            is_about_events: self.frame.is_about_events,
        };
        let caller = std::mem::replace(&mut self.frame, frame);
        let result = self.evaluate(function.body);
        self.frame = caller;
        result.value
    }
}

fn wrong_count(function: Function, given: usize, is_own: bool, span: &Span) -> Diagnostic {
    let wanted = counted_ungrouped(function.parameters.len(), "argument");
    let message = format!(
        "{} takes {wanted}, but has {given} here",
        backticked(&function.name.text)
    );
    let diagnostic = Diagnostic::new(Code::ArgumentCount, message)
        .label(span.clone(), "")
        .help(format!("call it as {}", backticked(&function.signature())));
    if is_own {
        diagnostic.label(function.name.span.clone(), "defined here")
    } else {
        diagnostic
    }
}

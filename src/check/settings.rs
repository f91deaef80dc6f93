//! `assume`, `confidence` and `method`, with the overrides applied.

use num_traits::{One, Signed};

use super::eval::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{
    Assumption, Guarantee, Method, Number, Overrides, Settings, Span, number_text, to_f64, whole,
};
use crate::syntax::{ItemKind, Name, NodeId, parse_number};
use crate::text::{backticked, listed};

const ASSUMPTION_WORDS: [&str; 4] = ["independent", "markov", "mixing", "nothing"];

const ASSUMPTIONS: &str = "the choices are:
  `assume independent`: independent events from one distribution, such as a sample of people
  `assume markov`: a fully seen Markov chain whose state is the event
  `assume mixing 8`: a partly seen Markov chain that forgets its past within that many events
  `assume nothing`: any stream, drift and feedback included; intervals cover the value so far";

impl Checker<'_> {
    pub fn settings(&mut self, overrides: &Overrides) -> Option<Settings> {
        let (assumption, confidence, method) =
            (self.assumption(), self.confidence(), self.method());
        let (level, guarantee, jointly) = confidence?;
        let level = match overrides.confidence {
            Some(level) => self.overriding_level(level)?,
            None => level,
        };
        let settings = Settings {
            assumption: assumption?,
            confidence: to_f64(&level),
            delta: to_f64(&(Number::one() - level)),
            guarantee: overrides.guarantee.unwrap_or(guarantee),
            jointly,
            method: overrides.method.or(method)?,
        };
        self.check_method(&settings, overrides.method.is_some());
        if settings.method != Method::Tight {
            self.check_needs_of_tight(overrides.method.is_some());
        }
        Some(settings)
    }

    fn assumption(&mut self) -> Option<Assumption> {
        let Some(item) = self.names.single("assume") else {
            let unread = &self.names.tree.unread_names;
            if ASSUMPTION_WORDS.iter().any(|&word| unread.contains(word)) {
                return None;
            }
            self.report_missing("assume", || {
                Diagnostic::new(
                    Code::ItemCount,
                    "the spec does not say what its guarantee rests on",
                )
                .note(ASSUMPTIONS)
                .help("add one of those lines")
            });
            return None;
        };
        let ItemKind::Assume { choice, argument } = &item.kind else {
            return None;
        };
        let Some(Name { text, span }) = choice else {
            let diagnostic = Diagnostic::new(Code::Setting, "`assume` names no assumption");
            return self.fail(diagnostic.label(item.span.clone(), "").note(ASSUMPTIONS));
        };
        let problem = match (text.as_str(), *argument) {
            ("independent", None) => return Some(Assumption::Independent),
            ("markov", None) => return Some(Assumption::Markov),
            ("nothing", None) => return Some(Assumption::Nothing),
            ("mixing", Some(time)) => return self.mixing_time(time).map(Assumption::Mixing),
            ("mixing", None) => {
                Diagnostic::new(Code::Setting, "`mixing` needs a bound on the mixing time")
                    .label(span.clone(), "")
                    .help("add it, counted in events, as in `assume mixing 8`")
            }
            ("independent" | "markov" | "nothing", Some(extra)) => {
                Diagnostic::new(Code::Setting, format!("nothing follows `assume {text}`"))
                    .label(self.names.tree[extra].span.clone(), "")
            }
            _ => Diagnostic::new(
                Code::Setting,
                format!("unknown assumption {}", backticked(text)),
            )
            .label(span.clone(), "")
            .note(ASSUMPTIONS)
            .suggest(span.clone(), text, ASSUMPTION_WORDS),
        };
        self.fail(problem)
    }

    fn mixing_time(&mut self, time: NodeId) -> Option<f64> {
        let operand = self.evaluate(time);
        let time = self.constant(&operand, "a mixing time")?;
        let problem = match to_f64(&time) {
            _ if time < Number::one() => {
                Diagnostic::new(Code::Setting, "a mixing time is at least 1")
            }
            time @ ..=1e15 => return Some(time),
            _ => Diagnostic::new(
                Code::Limit,
                "this mixing time passes the limit of 1e15 events",
            ),
        };
        self.fail(problem.label(operand.span, ""))
    }

    /// The level, the guarantee, and whether it is joint.
    fn confidence(&mut self) -> Option<(Number, Guarantee, bool)> {
        let Some(item) = self.names.single("confidence") else {
            return Some((whole(95) / whole(100), Guarantee::Uniform, false));
        };
        let ItemKind::Confidence {
            level,
            is_percent,
            words,
        } = &item.kind
        else {
            return None;
        };
        let level = self.level(*level, *is_percent);
        let (mut guarantee, mut jointly) = (Guarantee::Uniform, false);
        for (position, Name { text, span }) in words.iter().enumerate() {
            match text.as_str() {
                "uniform" if position == 0 => {}
                "pointwise" if position == 0 => guarantee = Guarantee::Pointwise,
                "jointly" if !jointly => jointly = true,
                _ => {
                    return self.fail(
                        Diagnostic::new(
                            Code::Setting,
                            format!("unexpected {} after the confidence", backticked(text)),
                        )
                        .label(span.clone(), "")
                        .note("`uniform` or `pointwise` may follow, and then `jointly`")
                        .suggest(
                            span.clone(),
                            text,
                            ["uniform", "pointwise", "jointly"],
                        ),
                    );
                }
            }
        }
        Some((level?, guarantee, jointly))
    }

    fn level(&mut self, written: NodeId, is_percent: bool) -> Option<Number> {
        let operand = self.evaluate(written);
        let (number, span) = (self.constant(&operand, "a confidence")?, operand.span);
        let level = &number / whole(100);
        let problem = if !level.is_positive() || level >= Number::one() {
            out_of_range().label(span, "")
        } else if !is_percent {
            let percent = if number < Number::one() {
                number * whole(100)
            } else {
                number
            };
            Diagnostic::new(Code::Confidence, "a confidence is written as a percentage")
                .label(span.clone(), "")
                .write(span, format!("{}%", number_text(&percent)))
        } else if to_f64(&level) == 1.0 {
            Diagnostic::new(
                Code::Confidence,
                "this confidence is too close to 100% to compute with",
            )
            .label(span, "")
        } else {
            return Some(level);
        };
        self.fail(problem)
    }

    /// The decimal that was meant, so that an override of 0.95 gives the δ of `confidence 95%`.
    fn overriding_level(&mut self, level: f64) -> Option<Number> {
        if 0.0 < level && level < 1.0 {
            return parse_number(&level.to_string());
        }
        self.fail(out_of_range().note(format!(
            "the spec's confidence is overridden by {level}, where 0.95 is 95%"
        )))
    }

    fn method(&mut self) -> Option<Method> {
        let Some(item) = self.names.single("method") else {
            return Some(Method::Tight);
        };
        let ItemKind::Method(Name { text, span }) = &item.kind else {
            return None;
        };
        match text.as_str() {
            "tight" => Some(Method::Tight),
            "classic" => Some(Method::Classic),
            "per_variable" => Some(Method::PerVariable),
            _ => self.fail(
                Diagnostic::new(
                    Code::Setting,
                    format!("unknown method {}", backticked(text)),
                )
                .label(span.clone(), "")
                .note("the methods are `tight`, `classic` and `per_variable`")
                .suggest(span.clone(), text, ["tight", "classic", "per_variable"]),
            ),
        }
    }

    /// Reports the first `recent` or `lately`, and the first guard.
    fn check_needs_of_tight(&mut self, is_overridden: bool) {
        if let Some((word, call)) = self.first_lookback.clone() {
            self.report(self.needs_tight(&backticked(word), call, is_overridden));
        }
        if let Some(guard) = self.first_guard.clone() {
            let why =
                "only `tight` has one bound for all groups, whichever of them the data choose";
            self.report(self.needs_tight("a guard", guard, is_overridden).note(why));
        }
    }

    pub fn needs_tight(&self, subject: &str, span: Span, is_overridden: bool) -> Diagnostic {
        let diagnostic =
            Diagnostic::new(Code::Method, format!("{subject} needs the method `tight`"))
                .label(span, "");
        match self.names.single("method").filter(|_| !is_overridden) {
            Some(item) => diagnostic
                .label(item.span.clone(), "the method")
                .write(item.span.clone(), "method tight"),
            None => diagnostic.help("override the method with `tight`, or not at all"),
        }
    }

    fn check_method(&mut self, settings: &Settings, is_overridden: bool) {
        let (name, allowed): (_, &[_]) = match (settings.method, settings.assumption) {
            (Method::Classic, Assumption::Nothing) => {
                ("classic", &["independent", "markov", "mixing"])
            }
            (Method::PerVariable, assumption) if assumption != Assumption::Markov => {
                ("per_variable", &["markov"])
            }
            _ => return,
        };
        let span = |keyword| {
            self.names
                .single(keyword)
                .map_or(Span::default(), |item| item.span.clone())
        };
        let message = format!(
            "there is no method `{name}` under `assume {}`",
            settings.assumption
        );
        let diagnostic = Diagnostic::new(Code::Method, message).note(format!(
            "`{name}` needs {}",
            listed(allowed.iter().map(|word| backticked(word)), "or")
        ));
        self.report(if is_overridden {
            diagnostic
                .label(span("assume"), "")
                .help("override the method with `tight`, or not at all")
        } else {
            diagnostic
                .label(span("method"), "")
                .label(span("assume"), "the assumption")
                .write(span("method"), "method tight")
        });
    }
}

fn out_of_range() -> Diagnostic {
    Diagnostic::new(
        Code::Confidence,
        "a confidence lies above 0% and below 100%",
    )
}

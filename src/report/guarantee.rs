//! What a report promises, in plain words.

use std::collections::HashSet;

use super::{Report, figures};
use crate::lower::Program;
use crate::spec::{Assumption, Guarantee, Method, Settings};
use crate::text::{first_few, grouped, listed};

/// From this many verdicts on, a report points to `jointly`.
const MANY_VERDICTS: usize = 3;
/// How many ranges or means a caveat names before it counts the rest.
const NAMED: usize = 3;

/// What `lately` and `recent` estimate.
const STRETCH_TARGET: &str =
    "the value over its stretch (what was to be expected, on average, of the events in it)";
const ANY_LOOKS: &str = "however often you look";

/// Whether some guarantee of a spec is void after a second look. Those of `lately` and `recent` never are.
pub fn covers_one_look(program: &Program) -> bool {
    program.settings.guarantee == Guarantee::Pointwise
        && (program.streams().all(|stream| stream.watches.is_empty())
            || program.streams().any(reads_whole_stream))
}

fn reads_whole_stream(program: &Program) -> bool {
    let measured = program
        .measures
        .iter()
        .flat_map(|item| item.entries.clone());
    let tests = program.requirements.iter().flat_map(|item| &item.entries);
    let mut quantities = measured.chain(tests.flat_map(|test| test.quantities()));
    quantities.any(|quantity| program.scopes_of(quantity).contains(&None))
}

impl Report {
    /// The guarantee in a sentence or two, followed by its caveats.
    pub fn guarantee(&self) -> String {
        let promise = [self.promise()].into_iter().chain(self.subject_of_cases());
        Vec::from_iter(promise.chain(self.caveats())).join(" ")
    }

    /// What a reader could wrongly take the guarantee to cover, a sentence or two for each.
    pub fn caveats(&self) -> Vec<String> {
        let is_free = self.settings.assumption == Assumption::Nothing;
        let free = self.means.iter().filter(|mean| is_free || mean.is_scoped);
        let groups = HashSet::<_>::from_iter(free.clone().map(|mean| &mean.group));
        let early = free.filter(|mean| mean.reads_earlier_events);
        let verdicts = self.requirements.len();
        let is_pointwise =
            self.settings.guarantee == Guarantee::Pointwise && !self.has_only_stretches();
        let caveats = [
            some_of(self.means.iter().flat_map(|mean| &mean.ranges)).map(|ranges| {
                format!("A mean of numbers also rests on the declared range, which must hold every value that could occur, seen or not: {ranges}.")
            }),
            (groups.len() > 1).then(|| {
                "Each group is averaged over its own events, so a gap can also come from when the groups arrived, \
                 or from a few people who come back often."
                    .to_owned()
            }),
            some_of(early.map(|mean| &mean.name)).map(|means| {
                format!("Only luck in a window's last event is allowed for, though earlier ones decide {means}.")
            }),
            (verdicts >= MANY_VERDICTS && !self.settings.jointly).then(|| {
                format!(
                    "The chances of the {} verdicts add up, and one wrong verdict can set the exit status; \
                     with `jointly` at the end of the spec's `confidence` line, one chance covers them all.",
                    grouped(verdicts as u64)
                )
            }),
            self.periods.as_ref().map(|periods| {
                let period = periods.kind.name();
                format!("Each {period} is judged as a log of its own, so the chances of error add up over the {period}s.")
            }),
            self.has_guards().then(|| {
                "What has a guard is about the groups that passed it in this log; whether a group truly passes is not tested."
                    .to_owned()
            }),
            self.cases.as_ref().filter(|cases| cases.is_at_latest && is_pointwise).map(|_| {
                "As of the latest time in the logs, the number of closed cases depends on their outcomes, \
                 so this look was not fixed in advance; choose a time beforehand, or a `uniform` guarantee."
                    .to_owned()
            }),
        ];
        caveats.into_iter().flatten().collect()
    }

    fn has_guards(&self) -> bool {
        self.measures
            .iter()
            .any(|measure| measure.basis.left_out.is_some())
            || self.requirements.iter().any(|it| it.left_out().is_some())
    }

    /// Whether all that is measured is in a `lately` or a `recent`, so that no assumption is used.
    pub(super) fn has_only_stretches(&self) -> bool {
        self.has_stretches() && self.means.iter().all(|mean| mean.is_scoped)
    }

    /// Those of `lately` and `recent` that the spec uses, such as "`lately` and `recent`".
    pub(super) fn stretch_functions(&self) -> String {
        let lately = self.has_lately().then_some("`lately`");
        let recent = (!self.stretches.is_empty()).then_some("`recent`");
        listed(lately.into_iter().chain(recent).map(str::to_owned), "and")
    }

    fn promise(&self) -> String {
        if !self.has_stretches() {
            self.promise_over_all_events()
        } else if self.has_only_stretches() {
            let claim = self.claim(STRETCH_TARGET);
            format!("Whatever produces the events, {claim}, {ANY_LOOKS}.")
        } else {
            format!(
                "{} Within {} the chances are the same, whatever produces the events and {ANY_LOOKS}, \
                 but an interval is for {STRETCH_TARGET}.",
                self.promise_over_all_events(),
                self.stretch_functions()
            )
        }
    }

    /// What a deadline leaves out of the promise.
    fn subject_of_cases(&self) -> Option<String> {
        let cases = self.cases.as_ref()?;
        let sentence = match (cases.is_of_sequences(), cases.has_deadlines) {
            (true, true) => "This is about the steps that came in time, before their case closed.",
            (true, false) => "This is about the steps that came in time, before the logs ended.",
            (false, true) => {
                "What reads a follow-up is about closed cases, and the outcomes that came within their deadlines."
            }
            (false, false) => {
                "What reads a follow-up is about the outcomes that came before the logs ended."
            }
        };
        Some(sentence.to_owned())
    }

    fn promise_over_all_events(&self) -> String {
        let settings = &self.settings;
        let target = match settings.assumption {
            Assumption::Independent | Assumption::Markov => "the true value",
            Assumption::Mixing(_) => "the long-run value",
            Assumption::Nothing => {
                "the value so far (what was to be expected, on average, of the events up to then)"
            }
        };
        let claim = self.claim(target);
        let looks = match settings.guarantee {
            Guarantee::Uniform => ANY_LOOKS,
            Guarantee::Pointwise => "provided that you look once, at a time fixed in advance",
        };
        let caveat = if !is_proved(settings) {
            "; for this method that is checked by simulation, not proved"
        } else if settings.method == Method::Classic && self.skipped > 0 && self.window > 1 {
            "; for this method that is proved only if skipping had nothing to do with the events"
        } else {
            ""
        };
        let is_by_key = self.cases.as_ref().is_some_and(|it| it.is_of_sequences());
        format!("{} {claim}, {looks}{caveat}.", premise(settings, is_by_key))
    }

    fn claim(&self, target: &str) -> String {
        let settings = &self.settings;
        let kept = if self.leaves_events_out() {
            " among the events kept"
        } else {
            ""
        };
        let chance = chance(settings.delta);
        match (settings.jointly, self.requirements.is_empty()) {
            (false, true) => format!("each interval has {chance} of missing {target}{kept}"),
            (false, false) => format!(
                "each interval has {chance} of missing {target}{kept}, and each verdict {chance} of being wrong"
            ),
            (true, true) => format!("there is {chance} that any interval misses {target}{kept}"),
            (true, false) => format!(
                "there is {chance} that any interval misses {target}{kept} or any verdict is wrong"
            ),
        }
    }

    fn leaves_events_out(&self) -> bool {
        self.skipped > 0 || self.missing.iter().any(|(_, count)| *count > 0)
    }
}

/// The first few distinct texts, if there are any.
fn some_of<'a>(texts: impl Iterator<Item = &'a String>) -> Option<String> {
    let mut seen = HashSet::new();
    let mut texts = texts.filter(|text| seen.insert(*text)).peekable();
    texts.peek()?;
    Some(first_few(texts, NAMED, String::clone))
}

fn chance(delta: f64) -> String {
    let percent = figures::constant(100.0 * delta);
    let whole = percent.split('.').next().unwrap_or_default();
    let is_vowel = whole.starts_with('8') || matches!(whole, "11" | "18");
    format!(
        "at most {} {percent}% chance",
        if is_vowel { "an" } else { "a" }
    )
}

fn premise(settings: &Settings, is_by_key: bool) -> String {
    match settings.assumption {
        Assumption::Independent => {
            "If the events are independent draws from one distribution, then".to_owned()
        }
        Assumption::Markov if is_by_key => {
            "If every case is a run of the same Markov chain, and the time that a step takes says nothing \
             about where it leads, then".to_owned()
        }
        Assumption::Markov => {
            "If the events are the states of an irreducible Markov chain, then".to_owned()
        }
        Assumption::Mixing(time) => {
            let start = match settings.method {
                Method::Classic => " and that starts in its stationary distribution",
                Method::Tight | Method::PerVariable => "",
            };
            format!(
                "If the events are one unbroken run of a Markov chain whose mixing time is at most {time}{start}, then"
            )
        }
        Assumption::Nothing => "Whatever produces the events,".to_owned(),
    }
}

/// The two exceptions apply Hoeffding's inequality at a random count.
fn is_proved(settings: &Settings) -> bool {
    !matches!(
        (settings.method, settings.assumption, settings.guarantee),
        (Method::Classic, Assumption::Markov, _) | (Method::PerVariable, _, Guarantee::Pointwise)
    )
}

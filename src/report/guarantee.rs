//! What a report promises, in plain words.

use std::collections::HashSet;

use super::{Report, figures};
use crate::spec::{Assumption, Guarantee, Method, Settings};
use crate::text::{first_few, grouped};

/// From this many verdicts on, a report points to `jointly`.
const MANY_VERDICTS: usize = 3;
/// How many ranges or means a caveat names before it counts the rest.
const NAMED: usize = 3;

impl Report {
    /// The guarantee in one sentence, followed by its caveats.
    pub fn guarantee(&self) -> String {
        [vec![self.promise()], self.caveats()].concat().join(" ")
    }

    /// What a reader could wrongly take the guarantee to cover, a sentence or two for each.
    pub fn caveats(&self) -> Vec<String> {
        let is_free = self.settings.assumption == Assumption::Nothing;
        let groups = HashSet::<_>::from_iter(self.means.iter().map(|mean| &mean.group));
        let early = self.means.iter().filter(|mean| mean.reads_earlier_events);
        let verdicts = self.requirements.len();
        let caveats = [
            some_of(self.means.iter().flat_map(|mean| &mean.ranges)).map(|ranges| {
                format!("A mean of numbers also rests on the declared range, which must hold every value that could occur, seen or not: {ranges}.")
            }),
            (is_free && groups.len() > 1).then(|| {
                "Each group is averaged over its own events, so a gap can also come from when the groups arrived, \
                 or from a few people who come back often."
                    .to_owned()
            }),
            some_of(early.map(|mean| &mean.name)).filter(|_| is_free).map(|means| {
                format!("Only luck in a window's last event is allowed for, though earlier ones decide {means}.")
            }),
            (verdicts >= MANY_VERDICTS && !self.settings.jointly).then(|| {
                format!(
                    "The chances of the {} verdicts add up, and one wrong verdict can set the exit status; \
                     with `jointly` at the end of the spec's `confidence` line, one chance covers them all.",
                    grouped(verdicts as u64)
                )
            }),
        ];
        caveats.into_iter().flatten().collect()
    }

    fn promise(&self) -> String {
        let settings = &self.settings;
        let target = match settings.assumption {
            Assumption::Independent | Assumption::Markov => "the true value",
            Assumption::Mixing(_) => "the long-run value",
            Assumption::Nothing => {
                "the value so far (what was to be expected, on average, of the events up to then)"
            }
        };
        let kept = if self.leaves_events_out() {
            " among the events kept"
        } else {
            ""
        };
        let chance = chance(settings.delta);
        let claim = match (settings.jointly, self.requirements.is_empty()) {
            (false, true) => format!("each interval has {chance} of missing {target}{kept}"),
            (false, false) => format!(
                "each interval has {chance} of missing {target}{kept}, and each verdict {chance} of being wrong"
            ),
            (true, true) => format!("there is {chance} that any interval misses {target}{kept}"),
            (true, false) => format!(
                "there is {chance} that any interval misses {target}{kept} or any verdict is wrong"
            ),
        };
        let looks = match settings.guarantee {
            Guarantee::Uniform => "however often you look",
            Guarantee::Pointwise => "provided that you look once, at a time fixed in advance",
        };
        let caveat = if !is_proved(settings) {
            "; for this method that is checked by simulation, not proved"
        } else if settings.method == Method::Classic && self.skipped > 0 && self.window > 1 {
            "; for this method that is proved only if skipping had nothing to do with the events"
        } else {
            ""
        };
        format!("{} {claim}, {looks}{caveat}.", premise(settings))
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

fn premise(settings: &Settings) -> String {
    match settings.assumption {
        Assumption::Independent => {
            "If the events are independent draws from one distribution, then".to_owned()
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

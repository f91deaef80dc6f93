//! Calibrates every assumption, method, guarantee and bound, on easy chains and hard ones.
//!
//! `CALIBRATION_RUNS=2000 cargo test --release --test models coverage -- --nocapture` makes more
//! runs, for the table in `docs/calibration.md`.

use std::collections::{BTreeMap, HashSet};

use fairc::__private::driver::Compiled;
use fairc::__private::interpret::{Counts, Readings, decide, evaluate};
use fairc::__private::lower::Program;
use fairc::__private::model::calibrate::{Calibration, Design, Estimand, Schedule, Share};
use fairc::__private::model::{Scenario, Simulator, breaches};
use fairc::__private::spec::{Assumption, Guarantee, Item, Settings};

use crate::compile;
use crate::hard_cases::{Case, EVEN, applicants, loans, moods};
use crate::trials::{independent, markov, mixing, nothing};

/// A share is significantly above δ if chance explains it less often than this.
const SIGNIFICANCE: f64 = 1e-4;

/// How often one measure or requirement was wrong.
struct Misses {
    name: String,
    share: Share,
}

#[test]
fn independent_events() {
    assert_calibrated(independent());
}

#[test]
fn markov_chains() {
    assert_calibrated(markov());
}

#[test]
fn mixing_chains() {
    assert_calibrated(mixing());
}

#[test]
fn no_assumption() {
    assert_calibrated(nothing());
}

#[test]
fn the_cases_use_every_bound() {
    let mut used = HashSet::new();
    for (case, settings) in [independent(), markov(), mixing(), nothing()]
        .into_iter()
        .flatten()
    {
        let plan = compiled(&case, &settings).plan;
        for part in plan.quantities.iter().flat_map(|quantity| &quantity.parts) {
            let text = format!("{:?}", part.bound);
            used.extend(text.split(|c: char| !c.is_alphabetic()).map(str::to_owned));
        }
    }
    let bounds = "Evidence Bernoulli Variance ClopperPearson EmpiricalBernstein Mixing Joint Unknown \
                  Interleaved Measure Linear Ratio WindowAverage Samples Hoeffding \
                  Pairs Guarded Strata Rest ShareOfRest Overlap Weighted Centred";
    let unused = Vec::from_iter(bounds.split(' ').filter(|&bound| !used.contains(bound)));
    assert!(unused.is_empty(), "{unused:?}");
}

#[test]
fn halved_intervals_fail() {
    let (people, chain) = (applicants("even", EVEN, 500), loans("even", EVEN, 1000));
    for (case, assumption, rest, names) in [
        (
            &people,
            "independent",
            "pointwise",
            "rate gap ratio contrast both either",
        ),
        (&people, "independent", "uniform", "rate gap ratio"),
        (&people, "nothing", "uniform", "rate"),
        (&chain, "markov", "uniform", "rate gap ratio"),
        (&chain, "markov", "pointwise method classic", "rate"),
        (&chain, "markov", "pointwise method per_variable", "rate"),
    ] {
        let settings = format!("assume {assumption} confidence 95% {rest}");
        assert_caught(case, &settings, 0.5, names);
    }
}

/// The bounds for `mixing` must hold for worse chains than this, so half of one would do.
#[test]
fn a_quarter_of_a_mixing_interval_fails() {
    for rest in ["pointwise", "pointwise method classic"] {
        let settings = format!("assume mixing 17 confidence 95% {rest}");
        assert_caught(&moods("sticky", 20_000), &settings, 0.25, "share");
    }
}

#[track_caller]
fn assert_caught(case: &Case, settings: &str, kept: f64, names: &str) {
    let case = case.with_only(&Vec::from_iter(names.split(' ')));
    for misses in misses(&case, settings, |program, counts| {
        shrunk(program, counts, kept)
    }) {
        let name = &misses.name;
        let share = misses.share.share;
        println!(
            "{settings}, {kept:.2} of the width: {name} {:.1}%",
            100.0 * share
        );
        assert!(misses.are_too_many(), "{settings}: {name} misses {share}");
    }
}

/// The readings if only that share of each interval were kept, on both sides of its estimate.
fn shrunk(program: &Program, counts: &Counts, kept: f64) -> Readings {
    let mut intervals = evaluate(program, counts).intervals;
    for interval in &mut intervals {
        if let Some(estimate) = interval.estimate {
            interval.low = estimate + kept * (interval.low - estimate);
            interval.high = estimate + kept * (interval.high - estimate);
        }
    }
    let tests = program.requirements.iter().flat_map(|item| &item.entries);
    Readings {
        verdicts: tests.map(|test| decide(test, &intervals)).collect(),
        intervals,
    }
}

/// Prints the highest share of wrong runs for each setting, as a row of a table.
fn assert_calibrated(cases: Vec<(Case, String)>) {
    let mut by_setting = BTreeMap::<_, Vec<_>>::new();
    for (case, settings) in &cases {
        let words = settings.split(' ');
        let is_named = |word: &&str| {
            word.starts_with(char::is_alphabetic)
                && !["assume", "confidence", "method"].contains(word)
        };
        let row = by_setting
            .entry(Vec::from_iter(words.filter(is_named)))
            .or_default();
        for misses in misses(case, settings, evaluate) {
            let Misses { name, share } = &misses;
            assert!(
                !misses.are_too_many(),
                "{}, {settings}: {name} {share:?}",
                case.name
            );
            row.push((case.name, misses));
        }
    }
    for (setting, row) in by_setting {
        let worst = row
            .iter()
            .max_by(|a, b| a.1.share.share.total_cmp(&b.1.share.share));
        let (chain, Misses { name, share }) = worst.unwrap();
        let (setting, percent) = (setting.join(" | "), 100.0 * share.share);
        println!(
            "| {setting} | {} | {percent:.2}% | `{name}`, {chain} |",
            row.len()
        );
    }
}

impl Misses {
    fn are_too_many(&self) -> bool {
        self.share.low > 0.05
    }
}

fn compiled(case: &Case, settings: &str) -> Compiled {
    compile(&format!("{}\n{settings}", case.spec), Default::default())
}

/// How often each measure and requirement was wrong, and under `jointly` any of them.
fn misses(
    case: &Case,
    settings: &str,
    read: impl Fn(&Program, &Counts) -> Readings + Sync,
) -> Vec<Misses> {
    let Compiled { spec, program, .. } = &compiled(case, settings);
    let scenario = &Scenario::parse(&case.model, &spec.schema).unwrap();
    assert_eq!(
        breaches(spec, scenario, || scenario.chain.mixing_time()),
        [""; 0],
        "{}",
        case.name
    );
    let calibration = Calibration {
        spec,
        program,
        scenario,
        simulator: &Simulator::with_chain(&scenario.model, &scenario.chain).unwrap(),
        estimand: Estimand::new(spec, scenario).unwrap(),
        design: design(case, spec.settings),
    };
    let score = calibration.score(read, |_| ()).unwrap();
    let mut misses =
        Vec::from_iter(names(&spec.measures).zip(score.measures.iter().map(|it| it.misses)));
    misses.extend(names(&spec.requirements).zip(score.requirements.iter().map(|it| it.misses)));
    misses.extend(spec.settings.jointly.then(|| ("any".to_owned(), score.any)));
    let undefined = score
        .measures
        .iter()
        .filter(|it| it.undefined == score.runs);
    assert!(undefined.count() == 0, "{} has no true value", case.name);
    let shared = |(name, count)| Misses {
        name,
        share: score.share(count, 2.0 * SIGNIFICANCE),
    };
    misses.into_iter().map(shared).collect()
}

fn design(case: &Case, settings: Settings) -> Design {
    let asked = std::env::var("CALIBRATION_RUNS")
        .ok()
        .map(|runs| runs.parse().unwrap());
    // These have one report a run, and come nearest to δ.
    let is_sharp = settings.guarantee == Guarantee::Pointwise
        && matches!(
            settings.assumption,
            Assumption::Independent | Assumption::Markov
        );
    Design {
        runs: asked.unwrap_or(if is_sharp { 300 } else { 100 }),
        events: case.events,
        seed: 1,
        schedule: Schedule::Growth(1),
        threads: 2,
    }
}

fn names<T>(items: &[Item<T>]) -> impl Iterator<Item = String> {
    items.iter().map(|item| item.name.clone())
}

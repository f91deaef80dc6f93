//! A user's program. It runs in a copy of `files`, beside the modules of its specs.
//! It saves a state of `windows.fair` to the path that it is given.

mod chain;
mod loans;
mod names;
mod windows;
mod windows_v1;

use std::error::Error;
use std::fmt::{Debug, Display};
use std::sync::Mutex;

use loans::fields::{Band, Race, Sex};
use loans::{
    Entries, Entry, Event, Interval, Measures, Monitor, OutOfRange, Reading, Report, Requirements,
    StateError, UnknownVariant, Verdict,
};

type Row = Vec<String>;

static SHARED: Mutex<Monitor> = Mutex::new(Monitor::new());

fn rows(log: &str) -> Vec<Row> {
    let text = std::fs::read_to_string(log).unwrap();
    let cells = |line: &str| line.split(',').map(str::to_owned).collect();
    text.lines().skip(1).map(cells).collect()
}

fn loan(row: &Row) -> Event {
    Event {
        race: row[0].parse().unwrap(),
        sex: row[1].parse().unwrap(),
        score: row[3].parse::<i64>().unwrap(),
        income: row[4].parse::<f64>().ok(),
        approved: row[5] == "True",
        repaid: row[6] == "True",
    }
}

macro_rules! window_event {
    ($module:ident, $row:expr) => {
        $module::Event {
            sex: $row[1].parse().unwrap(),
            approved: $row[5] == "True",
            a: $row[7].parse().unwrap(),
            b: $row[8].parse().unwrap(),
            c: $row[9].parse().unwrap(),
        }
    };
}

fn share<T>(items: &[T], counts: impl Fn(&T) -> bool, holds: impl Fn(&T) -> bool) -> f64 {
    let counted: Vec<_> = items.iter().filter(|item| counts(item)).collect();
    counted.iter().filter(|item| holds(item)).count() as f64 / counted.len() as f64
}

#[track_caller]
fn assert_near(estimate: Option<f64>, expected: f64) {
    assert!((estimate.unwrap() - expected).abs() < 1e-12);
}

fn types_keep_their_traits() {
    fn value<T: Copy + Debug + PartialEq + Send + Sync>() {}
    fn variant<T: Copy + Debug + Eq + std::hash::Hash + std::str::FromStr<Err = UnknownVariant>>() {}
    fn error<T: Error + Copy + Eq + Send + Sync + 'static>() {}
    fn shown<T: Display + Clone + Debug + PartialEq>() {}
    fn monitor<T: Clone + Debug + Default + Send + Sync>() {}
    fn view<T: Copy + Debug>() {}
    fn entries<T: Iterator<Item = Entry> + Clone + Debug>() {}
    let _ = (value::<Event>, value::<Interval>, value::<Entry>);
    let _ = (value::<Reading>, value::<Verdict>, variant::<Race>);
    let _ = (error::<OutOfRange>, error::<StateError>);
    let _ = (error::<UnknownVariant>, shown::<Report>, shown::<Entry>);
    let _ = (shown::<Interval>, shown::<Verdict>, monitor::<Monitor>);
    let _ = (view::<Measures>, view::<Requirements>, entries::<Entries>);
    assert_eq!(Band::ALL, [Band::Low, Band::Middle, Band::High]);
    assert_eq!("x".parse::<Sex>().unwrap_err().field, "sex");
}

fn counts_and_reads(events: &[Event]) -> Result<(), Box<dyn Error>> {
    let mut monitor = SHARED.lock().unwrap();
    monitor.observe(&events[0])?;
    let stepped: &Report = monitor.step(&events[1])?;
    assert_eq!(stepped.gaps(), 0);
    monitor.observe_all(&events[2..])?;
    let bad = Event { score: 11, ..events[0] };
    let OutOfRange { field, index, .. } = monitor.observe_all(&[events[0], bad]).unwrap_err();
    assert_eq!((field, index), ("score", 1));
    monitor.gap();
    assert_eq!((monitor.events(), monitor.gaps()), (1200_u64, 1_u64));

    let rate = |sex| share(events, |e| e.score >= 2 && e.sex == sex, |e| e.approved);
    let Interval { estimate, low, high, .. } = monitor.measures().parity();
    assert_near(estimate, rate(Sex::Male) - rate(Sex::Female));
    assert!(0.2 < low && high < 0.6);
    let report = monitor.report();
    let in_group = |e: &Event| e.score >= 2 && e.race == Race::Black && e.sex == Sex::Male;
    let by_index = report.measures().rate(Race::Black, Sex::Male);
    assert_near(by_index.estimate, share(events, in_group, |e| e.approved));
    let repaid = share(events, |e| e.score >= 8, |e| e.repaid);
    assert_near(report.measures().by_band(Band::High).estimate, repaid);
    let flagged = share(events, |e| e.score >= 2 && !e.repaid, |e| e.score >= 5);
    assert_near(report.measures().by_outcome(false).estimate, flagged);
    assert_eq!(monitor.requirements().small_gap(), Verdict::Violated);
    assert_eq!(report.requirements().some(Sex::Male), Verdict::Holds);
    assert!(report.events() == 1200 && !report.settings_changed());

    // These matches have no `_`, so neither enum can gain a variant.
    let word = |entry: Entry| match entry.reading {
        Reading::Measure(_) => "measure",
        Reading::Requirement(Verdict::Holds) => "holds",
        Reading::Requirement(Verdict::Violated) => "violated",
        Reading::Requirement(Verdict::Undecided) => "undecided",
    };
    let words: Vec<_> = (&report).into_iter().map(word).collect();
    assert_eq!(words[29..], ["measure", "violated", "holds", "holds"]);
    let Entry { name, index, .. } = report.iter().nth(2).unwrap();
    let expected: &'static [(&str, &str)] = &[("race", "Black"), ("sex", "Female")];
    assert_eq!((name, index), ("rate", expected));
    Ok(())
}

fn resumes_and_merges(events: &[Event]) -> Result<(), Box<dyn Error>> {
    let mut whole = Monitor::new();
    whole.observe_all(events)?;
    let mut resumed = Monitor::restore(&std::fs::read("loans-v1.state")?)?;
    let mut later = Monitor::default();
    later.observe_all(&events[700..])?;
    resumed.merge(&later)?;
    let mut bytes = [0; Monitor::STATE_LEN];
    assert_eq!(resumed.save(&mut bytes)?, Monitor::STATE_LEN);
    assert_eq!(Monitor::restore(&bytes)?.report(), whole.report());
    assert!(Monitor::restore(&bytes[1..]).is_err());
    Ok(())
}

fn own_names_stay(rows: &[Row]) -> Result<(), Box<dyn Error>> {
    let mut monitor = names::Monitor::restore(&std::fs::read("names-v1.state")?)?;
    for event in rows[700..].iter().map(loan) {
        monitor.observe(&names::Event {
            time: event.score,
            key: names::fields::Key::ALL[event.sex as usize],
            within: event.approved,
            hours: event.repaid,
            weeks: event.income,
        })?;
    }
    let women = share(rows, |row| row[1] == "Female", |row| row[5] == "True");
    assert_near(monitor.measures().day().estimate, 2.0 * women);
    assert_eq!(monitor.requirements().second(), names::Verdict::Holds);
    Ok(())
}

fn draws_by_its_seed() -> Result<(), Box<dyn Error>> {
    let event = |row: &Row| row[0].parse().map(|state| chain::Event { state });
    let events: Vec<_> = rows("chain.csv").iter().map(event).collect::<Result<_, _>>()?;
    let mut whole = const { chain::Monitor::with_seed(7) };
    whole.observe_all(&events)?;
    let mut resumed = chain::Monitor::restore(&std::fs::read("chain-v1.state")?)?;
    resumed.observe_all(&events[1500..])?;
    assert_eq!(resumed.report(), whole.report());
    assert!(resumed.merge(&whole).is_err());
    Ok(())
}

/// Gives the state of the last 500 rows.
fn the_released_monitor_reads_new_states(rows: &[Row]) -> Result<Vec<u8>, Box<dyn Error>> {
    let (mut new, mut whole) = (windows::Monitor::new(), windows_v1::Monitor::new());
    for row in &rows[700..] {
        new.observe(&window_event!(windows, row))?;
    }
    for row in rows {
        whole.observe(&window_event!(windows_v1, row))?;
    }
    let mut bytes = vec![0; windows::Monitor::STATE_LEN];
    new.save(&mut bytes)?;
    let mut joined = windows_v1::Monitor::restore(&std::fs::read("windows-v1.state")?)?;
    joined.merge(&windows_v1::Monitor::restore(&bytes)?)?;
    assert_eq!(joined.events(), 1200);
    for (joined, whole) in joined.report().iter().zip(&whole.report()) {
        use windows_v1::Reading::Measure;
        let (Measure(joined), Measure(whole)) = (joined.reading, whole.reading) else {
            panic!("the spec has only measures");
        };
        assert_near(joined.estimate, whole.estimate.unwrap());
    }
    Ok(bytes)
}

fn main() -> Result<(), Box<dyn Error>> {
    let rows = rows("loans.csv");
    let events: Vec<_> = rows.iter().map(loan).collect();
    types_keep_their_traits();
    counts_and_reads(&events)?;
    resumes_and_merges(&events)?;
    own_names_stay(&rows)?;
    draws_by_its_seed()?;
    let state = the_released_monitor_reads_new_states(&rows)?;
    std::fs::write(std::env::args().nth(1).unwrap(), state)?;
    Ok(())
}

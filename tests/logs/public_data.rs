//! Public decision logs, unedited, against counts that are published or that other tools made.

use crate::assert_estimate;
use crate::support::{Output, Sandbox, public_data};

const ADULT: &str = "--columns age,work,weight,education,years,marital,job,relation,race,sex,gain,loss,hours,country,income";
const GERMAN: &str =
    "--columns a1,a2,a3,a4,a5,a6,a7,a8,a9,a10,a11,a12,age,a14,a15,a16,a17,a18,a19,a20,credit";

/// Checks each mean's total and count.
#[track_caller]
fn assert_means(log: &str, flags: &str, start: &str, means: &[(&str, u64, u64)]) {
    let measures = means
        .iter()
        .enumerate()
        .map(|(at, mean)| format!("measure m{at} = {}\n", mean.0));
    let spec = format!(
        "{start}\nassume independent\n{}",
        String::from_iter(measures)
    );
    let sandbox = Sandbox::new().file("s.fair", spec).copy(public_data(log));
    let output = sandbox
        .run(&format!("run s.fair {log} --format json {flags}"))
        .exits(0);
    for (at, &(mean, total, count)) in means.iter().enumerate() {
        let name = format!("m{at}");
        assert_eq!(output.measure(&name)["means"][0]["count"], count, "{mean}");
        assert_estimate(&output, &name, total as f64 / count as f64);
    }
}

/// Drafts a spec, checks that it has no warning, and runs it.
#[track_caller]
fn run_draft(log: &str, roles: &str, flags: &str) -> Output {
    let sandbox = Sandbox::new().copy(public_data(log));
    sandbox
        .run(&format!("init {log} -o s.fair {roles} {flags}"))
        .exits(0);
    sandbox.run("check s.fair --deny-warnings").exits(0);
    let output = sandbox.run(&format!("run s.fair {log} --format json {flags}"));
    assert!(
        matches!(output.status, Some(0 | 3 | 4)),
        "{}",
        output.stderr
    );
    output
}

#[test]
#[ignore = "needs the public decision logs"]
fn compas() {
    let event = r#"event {
        race: { Black = "African-American", White = "Caucasian", Other = _ },
        decile_score: int in [1, 10],
        two_year_recid: bool,
        days: optional int in [-2000, 2000] from "days_b_screening_arrest",
    }
    let flagged = decile_score >= 5"#;
    let alarms =
        ["Black", "White"].map(|race| format!("P(flagged | {race} and not two_year_recid)"));
    let means = [
        ("P(flagged | Black)", 2174, 3696),
        ("P(flagged | White)", 854, 2454),
        (&alarms[0], 805, 1795),
        (&alarms[1], 349, 1488),
        ("E(decile_score | Black)", 19843, 3696),
        ("E(decile_score | White)", 9166, 2454),
    ];
    let log = "compas-scores-two-years.csv";
    assert_means(log, "", event, &means);
    let filtered = format!("{event}\nwhere days >= -30 and days <= 30");
    assert_means(
        log,
        "",
        &filtered,
        &[
            (&alarms[0], 641, 1514),
            (&alarms[1], 282, 1281),
            ("P(true)", 6172, 6172),
        ],
    );
}

#[test]
#[ignore = "needs the public decision logs"]
fn adult() {
    let event =
        r#"event { sex: { Female, Male }, income: { Rich = ">50K" | ">50K.", Other = _ } }"#;
    let (women, men) = ("P(Rich | Female)", "P(Rich | Male)");
    assert_means(
        "adult.data",
        ADULT,
        event,
        &[(women, 1179, 10771), (men, 6662, 21790)],
    );
    let flags = format!("{ADULT} --skip-lines 1");
    assert_means(
        "adult.test",
        &flags,
        event,
        &[(women, 590, 5421), (men, 3256, 10860)],
    );
}

#[test]
#[ignore = "needs the public decision logs"]
fn german_credit() {
    let event = r#"event { age: int in [18, 99], credit: { Good = "1", Bad = "2" } }"#;
    assert_means(
        "german.data",
        GERMAN,
        event,
        &[
            ("P(Good | age <= 25)", 110, 190),
            ("P(Good | age > 25)", 590, 810),
        ],
    );
}

#[test]
#[ignore = "needs the public decision logs"]
fn police_stops() {
    let event = r#"event { race: optional { Black, White, Other = _ }, searched: optional bool from "personSearch" }"#;
    let means = [
        ("P(searched | Black)", 3099, 15220),
        ("P(searched | White)", 954, 11703),
    ];
    assert_means("MplsStops.parquet", "", event, &means);
}

#[test]
#[ignore = "needs the public decision logs"]
fn salaries() {
    let event = "event { sex: { Female, Male }, salary: int in [0, 250000] }";
    let means = [
        ("E(salary | Female)", 3_939_094, 39),
        ("E(salary | Male)", 41_202_370, 358),
    ];
    assert_means("Salaries.csv", "", event, &means);
}

#[test]
#[ignore = "needs the public decision logs"]
fn admissions() {
    let event =
        "event { admit: { Admitted, Rejected }, gender: { Female, Male }, dept: { A, Other = _ } }";
    let means = [
        ("P(Admitted | Female)", 557, 1835),
        ("P(Admitted | Male)", 1198, 2691),
        ("P(Admitted | Female and A)", 89, 108),
        ("P(Admitted | Male and A)", 512, 825),
    ];
    assert_means("UCBAdmissions.csv", "--count Freq", event, &means);
}

#[test]
#[ignore = "needs the public decision logs"]
fn a_draft_with_no_options_reads_every_row() {
    let logs = [
        ("compas-scores-two-years.csv", 7214),
        ("adult.data", 32561),
        ("adult.test", 16281),
        ("german.data", 1000),
        ("MplsStops.parquet", 51920),
        ("Salaries.csv", 397),
        ("UCBAdmissions.csv", 24),
    ];
    for (log, rows) in logs {
        assert_eq!(run_draft(log, "", "").json()["events"], rows, "{log}");
    }
}

#[test]
#[ignore = "needs the public decision logs"]
fn a_draft_with_roles_gives_the_rates() {
    let roles = "--decision score_text=Low --group race --truth two_year_recid=0";
    let compas = run_draft("compas-scores-two-years.csv", roles, "");
    assert_estimate(&compas, "rate[Caucasian]", 1.0 - 854.0 / 2454.0);
    let adult = run_draft("adult.data", "--decision income=>50K --group sex", ADULT);
    assert_estimate(&adult, "rate[Female]", 1179.0 / 10771.0);
    assert_eq!(adult.verdict("four_fifths"), "violated");
    let adult = run_draft("adult.test", "--decision column15 --group column10", "");
    assert_estimate(&adult, "rate[Male]", 3256.0 / 10860.0);
    let stops = run_draft(
        "MplsStops.parquet",
        "--decision personSearch=yes --group race",
        "",
    );
    assert_estimate(&stops, "rate[Black]", 3099.0 / 15220.0);
    let admissions = run_draft(
        "UCBAdmissions.csv",
        "--decision Admit --group Gender",
        "--count Freq",
    );
    assert_estimate(&admissions, "rate[Female]", 557.0 / 1835.0);
    assert_eq!(
        run_draft("german.data", "--decision credit=1 --group age", GERMAN).json()["events"],
        1000
    );
    assert_eq!(
        run_draft("Salaries.csv", "--decision salary --group sex", "").json()["events"],
        397
    );
}

#[test]
#[ignore = "needs the public decision logs"]
fn minneapolis_stops_in_january_of_two_zones() {
    for (zone, black, white) in [
        ("America/Chicago", (205, 1051), (75, 942)),
        ("UTC", (204, 1040), (72, 926)),
    ] {
        assert_means(
            "MplsStops.parquet",
            "",
            &format!(
                r#"event {{ date: time in "{zone}", race: optional {{ Black, White, Other = _ }}, personSearch: optional bool }}
                let january = date <= "2017-01-31""#
            ),
            &[
                (
                    "P(personSearch | january and race == Black)",
                    black.0,
                    black.1,
                ),
                (
                    "P(personSearch | january and race == White)",
                    white.0,
                    white.1,
                ),
            ],
        );
    }
}

/// Checks estimates against figures that are given to six places or more.
#[track_caller]
fn assert_figures(output: &Output, figures: &[(&str, f64)]) {
    for (measure, figure) in figures {
        let estimate = output.measure(measure)["estimate"].as_f64().unwrap();
        assert!((estimate - figure).abs() < 1e-6, "{measure}: {estimate}");
    }
}

#[test]
#[ignore = "needs the public decision logs"]
fn a_draft_gives_the_pay_gap_of_the_population_survey() {
    let roles = "--pay earnings --group gender";
    let figures = [
        ("mean_pay[Female]", 16.338_100),
        ("mean_pay[Male]", 20.086_390),
        ("mean_gap[Female]", 1.0 - 16.338_100 / 20.086_390),
        ("median_pay[Female]", 14.423_076_63),
        ("median_pay[Male]", 17.857_143_4),
        ("median_gap[Female]", 1.0 - 14.423_076_63 / 17.857_143_4),
        ("quarter[1, Female]", 0.553_113),
    ];
    assert_figures(&run_draft("CPSSW8.csv.gz", roles, ""), &figures);
    let scores = run_draft("CPSSW8.csv.gz", "--score earnings --group gender", "");
    assert_estimate(&scores, "scoring_rate[Female]", 11051.0 / 27047.0);
    assert_estimate(&scores, "scoring_rate[Male]", 19643.0 / 34348.0);
}

#[test]
#[ignore = "needs the public decision logs"]
fn a_draft_gives_the_auc_of_compas() {
    let roles = "--score decile_score --truth two_year_recid --group race";
    let figures = [
        ("score_auc[AfricanAmerican]", 0.691_834),
        ("score_auc[Caucasian]", 0.693_146),
    ];
    assert_figures(
        &run_draft("compas-scores-two-years.csv", roles, ""),
        &figures,
    );
}

#[test]
#[ignore = "needs the public decision logs"]
fn a_draft_gives_the_gap_within_the_departments_of_berkeley() {
    let roles = "--decision Admit=Admitted --group Gender --stratum Dept";
    let figures = [
        ("gap[Female]", 557.0 / 1835.0 - 1198.0 / 2691.0),
        ("gap_within[Female, A]", 89.0 / 108.0 - 512.0 / 825.0),
        ("adjusted_gap[Female]", 0.042_637),
    ];
    assert_figures(
        &run_draft("UCBAdmissions.csv", roles, "--count Freq"),
        &figures,
    );
}

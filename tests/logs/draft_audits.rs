//! Drafts of hiring audits and pay gaps, run with no edit.

use crate::drafts::draft;
use crate::support::{Output, Sandbox};
use crate::{assert_estimate, assert_says};

/// New York City's worked example: selected, applicants, and the published impact ratio.
const CITY: [(&str, usize, usize, f64); 7] = [
    ("White", 412, 797, 1.0),
    ("Hispanic", 204, 408, 0.9672),
    ("Asian", 302, 616, 0.9484),
    ("TwoOrMore", 96, 213, 0.8719),
    ("NativeAmerican", 18, 41, 0.8493),
    ("PacificIslander", 52, 119, 0.8453),
    ("Black", 170, 390, 0.8432),
];

/// No Native woman applied, and the ten Native men, who are under 2%, were all hired.
const CROSSED: &str = "race,sex,hired,fit,n
White,F,1,1,90\nWhite,F,0,1,60\nWhite,F,0,0,150
White,M,1,1,120\nWhite,M,1,0,30\nWhite,M,0,0,150
Black,F,1,1,40\nBlack,F,0,1,40\nBlack,F,0,0,120
Black,M,1,1,80\nBlack,M,0,0,120
Native,M,1,1,10
";

const PAY: &str = "sex,grade,pay
F,a,10\nF,a,12\nF,a,14\nF,b,24\nF,b,30\nM,a,16\nM,b,28\nM,b,40
";

fn city(unknown: &str) -> String {
    let known = CITY.map(|(race, selected, all, _)| (race, selected, all));
    let rows = known.into_iter().chain([(unknown, 200, 250)]);
    let rows = rows.map(|(race, selected, all)| {
        format!("{race},yes\n").repeat(selected) + &format!("{race},no\n").repeat(all - selected)
    });
    format!("race,hired\n{}", String::from_iter(rows))
}

fn init(log: &str, flags: &str) -> Output {
    Sandbox::new()
        .file("log", log)
        .run(&format!("init log {flags}"))
}

#[test]
fn the_table_of_the_city() {
    for (unknown, flag) in [
        ("", ""),
        ("Withheld", "--unknown withheld"),
        ("NA", "--unknown NA"),
    ] {
        let (_, output) = draft(
            city(unknown),
            &format!("--decision hired=yes --group race {flag}"),
        );
        for (race, selected, all, published) in CITY {
            assert_estimate(
                &output,
                &format!("rate[{race}]"),
                selected as f64 / all as f64,
            );
            assert_estimate(&output, &format!("share[{race}]"), all as f64 / 2584.0);
            let ratio = &output.measure(&format!("impact_ratio[{race}]"))["estimate"];
            assert!(
                (ratio.as_f64().unwrap() - published).abs() < 5e-5,
                "{race}: {ratio}"
            );
        }
        assert_estimate(&output, "impact", (170.0 / 390.0) / (412.0 / 797.0));
        assert_estimate(&output, "unknown_race", 250.0 / 2834.0);
        assert_eq!(
            output.measure("rate_of_unknown_race")["means"][0]["count"],
            250
        );
    }
}

#[test]
fn small_and_empty_groups_are_shown_and_not_compared() {
    let flags = "--decision hired=1 --truth fit=1 --group race --group sex --count n";
    let (spec, output) = draft(CROSSED, flags);
    insta::assert_snapshot!(spec);
    init(CROSSED, flags).says("left out of the comparison and its requirement: `Native`");
    assert_estimate(&output, "impact_by_race", 0.3 / 0.4);
    assert_estimate(&output, "impact_ratio_by_race[Native]", 1.0 / 0.4);
    assert_estimate(
        &output,
        "opportunity_by_race",
        210.0 / 270.0 - 120.0 / 160.0,
    );
    assert_estimate(&output, "odds_by_race", 30.0 / 330.0);
    let ratio = |groups: &str| format!("impact_ratio_by_race_and_sex[{groups}]");
    assert_estimate(&output, &ratio("Black, F"), 0.4);
    assert_estimate(&output, &ratio("White, F"), 0.6);
    assert!(output.measure(&ratio("Native, F"))["estimate"].is_null());
    assert_estimate(&output, "impact_by_race_and_sex", 0.4);
}

#[test]
fn a_group_is_not_left_to_be_compared_with_itself() {
    for small in ["b,0,100\n", "b,0,100\nc,0,100\n"] {
        let log = format!("kind,ok,n\na,1,9000\na,0,1000\n{small}");
        let (_, output) = draft(log, "--decision ok=1 --group kind --count n");
        assert_eq!(output.verdict("four_fifths"), "violated");
    }
}

#[test]
fn a_reference_for_each_column() {
    let flags =
        "--decision hired=1 --group race --group sex --count n --reference black --reference sex=F";
    let (_, output) = draft(CROSSED, flags);
    assert_estimate(&output, "ratio_to_reference_by_race[White]", 0.4 / 0.3);
    assert_estimate(&output, "gap_by_race[White]", 0.1);
    assert_estimate(&output, "ratio_to_reference_by_race_and_sex[White, M]", 2.5);
}

#[test]
fn unknown_values_of_columns_that_are_spelled_alike() {
    let log = "veteran,disabled,ok\nYes,No,1\nYes,Yes,0\nNo,Skip,1\nSkip,No,0\n,Yes,0\nNo,No,1\n";
    let (_, output) = draft(
        log,
        "--decision ok=1 --group veteran --group disabled --unknown Skip",
    );
    assert_estimate(&output, "impact_by_veteran", 0.5);
    assert_estimate(&output, "unknown_veteran", 2.0 / 6.0);
    assert_estimate(&output, "unknown_disabled", 1.0 / 6.0);
}

#[test]
fn a_follow_up_is_not_measured_for_an_unknown_group() {
    let sandbox = Sandbox::new()
        .file("log", "id,sex,ok\n1,F,1\n2,M,0\n3,X,1\n4,F,0\n5,M,1\n")
        .file("later", "id\n1\n3\n");
    sandbox.run("init log --key id --with repaid=later --decision ok=1 --group sex --unknown X -o s.fair").exits(0);
    let output = sandbox.run("run s.fair log --with repaid=later --format json");
    assert_estimate(&output, "repaid_by_sex[F]", 0.5);
    assert!(!output.stdout.contains("[X]"));
}

#[test]
fn conditions() {
    let log = "sex,grade,score,band,score>0.5\nF,A,0.8,>5,0\nF,B,0.9,\"a,b\",0\nF,C,0.2,a,0\nF,None,0.5,b,1\nM,A,0.1,a,1\n";
    for (decision, women) in [
        ("grade=A,B", 0.5),
        ("grade=a,None,C,A", 0.75),
        ("grade!=A", 0.75),
        ("score>=0.8", 0.5),
        ("score>0.8", 0.25),
        ("score<=0.8", 0.75),
        ("score<0.5", 0.25),
        ("score=0.2,0.9", 0.5),
        ("band=a,b", 0.25),
        ("band=b,a", 0.5),
        ("band=>5", 0.25),
        ("score>0.5", 0.25),
    ] {
        let (_, output) = draft(log, &format!("--decision {decision} --group sex"));
        assert_eq!(output.measure("rate[F]")["estimate"], women, "{decision}");
    }
}

#[test]
fn scores() {
    // The pooled median is 4.5. Among the women, one of four pairs is in the wrong order and one is tied.
    let log =
        "sex,median,good\nF,1,0\nF,2,1\nF,6,0\nF,6,1\nM,4,0\nM,5,0\nM,7,1\nM,3,0\nM,8,1\nM,2,0\n";
    let (_, output) = draft(log, "--score median --truth good=1 --group sex");
    assert_estimate(&output, "scoring_rate[F]", 0.5);
    assert_estimate(&output, "scoring_impact_ratio[M]", 1.0);
    assert_estimate(&output, "score_auc[F]", 2.5 / 4.0);
    assert_estimate(&output, "score_auc[M]", 1.0);
    let (_, output) = draft(
        log,
        "--decision median>6 --score median --group sex --stratum good",
    );
    assert_estimate(&output, "rate[M]", 2.0 / 6.0);
    assert_estimate(&output, "adjusted_scoring_gap[F]", 0.6 * 0.25 - 0.4 * 0.5);
    init(&log.replace("median", "risk"), "--score risk --group sex").says("sounds adverse");
}

#[test]
fn pay() {
    let flags = "--pay pay --group sex --stratum grade";
    let (spec, output) = draft(PAY, flags);
    insta::assert_snapshot!(spec);
    init(PAY, flags).says("gaps are measured from `M`");
    assert_estimate(&output, "mean_gap[F]", 1.0 - 18.0 / 28.0);
    assert_estimate(&output, "median_gap[F]", 0.5);
    for (quarter, women) in [(1, 1.0), (2, 0.5), (3, 0.5), (4, 0.5)] {
        assert_estimate(&output, &format!("quarter[{quarter}, F]"), women);
    }
    assert_estimate(&output, "mean_gap_within[F, A]", 0.25);
    assert_estimate(&output, "adjusted_mean_gap[F]", (0.25 + 7.0 / 34.0) / 2.0);
    let flags = "--pay pay --group sex --reference f";
    assert_estimate(&draft(PAY, flags).1, "median_gap[M]", -1.0);
    assert_eq!(init(PAY, flags).stderr, "");
}

#[test]
fn without_men_the_reference_is_the_group_with_most_events() {
    let log = "status,female,pay,n\nM,1,10,1\nM,1,12,1\nS,0,20,5\nX,1,30,50\n";
    let flags = "--pay pay --group status --group female --count n --unknown X";
    init(log, flags).says("from `S`").says("from `false`");
    assert_estimate(&draft(log, flags).1, "mean_gap_by_status[M]", 0.45);
}

#[test]
fn flags_that_cannot_be_followed() {
    for (flags, status, cause) in [
        ("--decision grade=a,z", 1, "has no value \"z\""),
        ("--decision grade=a,b", 1, "lists all of its values"),
        ("--decision grade>=2", 1, "`>=` needs amounts"),
        (
            "--decision pay>=high",
            1,
            "needs a number, and not \"high\"",
        ),
        (
            "--decision pay>=90",
            1,
            "from 10 to 40, so `pay >= 90` holds in no row",
        ),
        ("--decision wage>=9", 1, "no column \"wage>=9\""),
        ("--score grade", 1, "--score needs amounts"),
        ("--pay grade", 1, "--pay needs amounts"),
        ("--pay pay --stratum sex", 1, "two roles"),
        (
            "--pay pay --reference X",
            1,
            "--reference \"X\" is no value of a --group column",
        ),
        ("--pay pay --unknown X", 1, "they have \"F\", \"M\""),
        ("--pay pay --unknown F", 1, "no two groups"),
        (
            "--pay pay --reference F --reference M",
            1,
            "one --reference",
        ),
        ("--pay pay --truth grade", 2, "--score"),
        ("--pay pay --key grade", 2, "cannot be used with"),
        (
            "--key grade --reference M",
            1,
            "sequences have no --reference",
        ),
    ] {
        init(PAY, &format!("--group sex {flags}"))
            .exits(status)
            .says(cause);
    }
    let flags = "--decision hired=1 --group race --unknown Black --reference Black";
    assert_says(init(CROSSED, flags).exits(1).stderr, "stands for no group");
    init(
        "sex,site,pay\nF,a,2\nM,a,3\n",
        "--pay pay --group sex --stratum site",
    )
    .exits(1)
    .says("no strata");
}

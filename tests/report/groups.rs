//! Who gives an estimate, who proves a violation, and who was left out.

use serde_json::{Value, json};

use crate::page::page_of;
use crate::support::{Output, Sandbox, public_data};

/// Each group with its hires and applicants. `Tiny` has the lowest rate and `Few` the highest, on next to no data.
const HIRES: [(&str, usize, usize); 5] = [
    ("Tiny", 0, 4),
    ("Low", 600, 2000),
    ("Middle", 1000, 2000),
    ("High", 1400, 2000),
    ("Few", 5, 5),
];

fn hiring(items: &str) -> Sandbox {
    let rows = HIRES.map(|(group, hired, all)| {
        format!("{group},1\n").repeat(hired) + &format!("{group},0\n").repeat(all - hired)
    });
    let start =
        "event { g: { Tiny, Low, Middle, High, Few, Nobody }, hired: bool } assume independent
        let seen = {Tiny, Low, Middle, High, Few}
        let rate(x) = P(hired | g == x)";
    Sandbox::new()
        .file("s.fair", format!("{start}\n{items}"))
        .file("l.csv", format!("g,hired\n{}", rows.concat()))
}

fn run(sandbox: &Sandbox) -> Output {
    let output = sandbox.run("run s.fair l.csv --format json");
    assert!(!output.stdout.is_empty(), "{}", output.stderr);
    output
}

fn witnesses(output: &Output) -> Vec<Value> {
    let report = output.json();
    let requirements = report["requirements"].as_array().unwrap().iter();
    requirements.map(|it| it["witnesses"].clone()).collect()
}

#[test]
fn the_groups_that_prove_a_violation_need_not_give_the_estimate() {
    let sandbox = hiring(
        "measure impact = min(x in seen: rate(x)) / max(x in seen: rate(x))
        require four_fifths: impact >= 0.8
        require close: not max(x in seen: rate(x)) - min(x in seen: rate(x)) > 0.1
        require floor: min(rate(Tiny), rate(Low), rate(High)) >= 0.4
        require somebody: max(x in {Low, Middle, High}: rate(x)) >= 0.9
        require pair: rate(Low) / rate(High) >= 0.8
        require easy: impact <= 0.9",
    );
    let output = run(&sandbox);
    let impact = output.measure("impact");
    assert_eq!(
        [&impact["lowest"], &impact["highest"]],
        [&json!(["Tiny"]), &json!(["Few"])]
    );
    let pair = json!(["Low", "High"]);
    let all = json!(["Low", "Middle", "High"]);
    assert_eq!(
        witnesses(&output),
        [
            pair.clone(),
            pair.clone(),
            json!(["Low"]),
            all,
            pair,
            json!(null)
        ]
    );
    let table = sandbox.run("run s.fair l.csv").stdout;
    assert!(table.contains("lowest: Tiny; highest: Few\n"), "{table}");
    assert_eq!(
        table.matches("proved by: Low, High\n").count(),
        2,
        "{table}"
    );
    let metrics = sandbox.run("run s.fair l.csv --format prometheus").stdout;
    assert!(metrics.contains("fairc_requirement_witness{requirement=\"floor\",group=\"Low\"} 1\n"));
}

/// Each level's rate is its number in twenties. A list this long is planned once for all its users.
#[test]
fn a_shared_extreme_has_witnesses() {
    let rows = (0..20)
        .map(|k| format!("{k},1\n").repeat(500 * k) + &format!("{k},0\n").repeat(500 * (20 - k)));
    let sandbox = Sandbox::new()
        .file("l.csv", format!("level,hired\n{}", String::from_iter(rows)))
        .file(
            "s.fair",
            "event { level: int in [0, 19], hired: bool } assume independent
            measure impact[k in [0, 19]] = P(hired | level == k) / max(z in [0, 19]: P(hired | level == z))
            require fair[k in [0, 19]]: impact[k] >= 0.8",
        );
    let output = run(&sandbox);
    assert_eq!(output.measure("impact[3]")["highest"], json!(["19"]));
    assert_eq!(witnesses(&output)[3], json!(["3", "19"]));
}

const GUARDED: &str = "measure best = max(x in g, P(g == x) >= 0.02: rate(x))
    measure impact[y in g] = rate(y) / best
    measure none = max(x in g, P(g == x) >= 0.5: rate(x))
    require fair: min(x in g, P(g == x) >= 0.02: rate(x)) / best >= 0.8
    require skipped: none >= 0.1";

#[test]
fn groups_that_are_left_out_are_listed_and_are_no_obstacle() {
    let sandbox = hiring(GUARDED);
    let output = run(&sandbox);
    let (best, small) = (output.measure("best"), json!(["Tiny", "Few", "Nobody"]));
    assert_eq!(
        (&best["estimate"], &best["highest"]),
        (&json!(0.7), &json!(["High"]))
    );
    assert_eq!(best["left_out"], small);
    let groups = best["means"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| &it["group"]);
    assert_eq!(Vec::from_iter(groups), ["Low", "Middle", "High"]);
    let note = |name| output.measure(name)["note"].clone();
    assert_eq!(
        note("impact[Nobody]"),
        "Nobody has no data for P(hired | Nobody)"
    );
    assert_eq!(note("none"), "no group passes the guard");
    let requirements = &output.json()["requirements"];
    assert_eq!(requirements[0]["witnesses"], json!(["Low", "High"]));
    assert_eq!(requirements[0]["left_out"], small);
    assert_eq!(requirements[1]["verdict"], "undecided");
    assert_eq!(
        requirements[1]["note"],
        "skipped: no group passes the guard"
    );

    let table = sandbox.run("run s.fair l.csv").stdout;
    assert!(
        table.contains("3 groups, the smallest 2,000 Low\n"),
        "{table}"
    );
    assert!(
        table.contains("left out by a guard: Tiny, Few, Nobody\n"),
        "{table}"
    );
    assert_eq!(
        table.matches("in each, highest: High\n").count(),
        1,
        "{table}"
    );
    assert!(
        table.contains("left out; 4 groups, the smallest 5 Few\n"),
        "{table}"
    );
    let csv = sandbox.run("run s.fair l.csv --format csv").stdout;
    assert!(
        csv.contains(",note,lowest,highest,left_out,witnesses\n"),
        "{csv}"
    );
    assert!(
        csv.contains(",2000,,,,High,\"Tiny; Few; Nobody\",\n"),
        "{csv}"
    );
    assert!(
        csv.contains(",violated,,,,\"Tiny; Few; Nobody\",\"Low; High\"\n"),
        "{csv}"
    );
    let metrics = sandbox.run("run s.fair l.csv --format prometheus").stdout;
    assert!(metrics.contains("fairc_measure_left_out_groups{measure=\"best\"} 3\n"));
}

/// Intersections, of which `B, Y` is small and `C, Y` is empty.
pub fn intersections() -> Sandbox {
    let cells = [
        ("A,X", 60, 100),
        ("A,Y", 30, 100),
        ("B,X", 50, 100),
        ("B,Y", 2, 2),
        ("C,X", 10, 100),
    ];
    let rows = cells.map(|(cell, hired, all)| {
        format!("{cell},1\n").repeat(hired) + &format!("{cell},0\n").repeat(all - hired)
    });
    Sandbox::new()
        .file("l.csv", format!("race,sex,hired\n{}", rows.concat()))
        .file(
            "s.fair",
            "event { race: { A, B, C }, sex: { X, Y }, hired: bool } assume independent
            measure rate[r in race, s in sex] = P(hired | r and s)
            measure impact[r in race, s in sex] = rate[r, s] / max(q in race, t in sex, P(q and t) >= 0.02: rate[q, t])
            measure worst = min(s in sex: min(r in {A, B}: rate[r, s]))",
        )
}

#[test]
fn intersections_are_named_by_both_values_and_drawn_as_a_grid() {
    let sandbox = intersections();
    let output = run(&sandbox);
    let impact = output.measure("impact[A, Y]");
    assert_eq!(impact["left_out"], json!(["B, Y", "C, Y"]));
    assert_eq!(impact["highest"], json!(["A, X"]));
    assert_eq!(output.measure("worst")["lowest"], json!(["Y, A"]));
    let page = page_of(&sandbox, "s.fair l.csv");
    assert_eq!(page.matches("role=\"cell\"").count(), 12);
    assert_eq!(page.matches("class=\"cell left-out\"").count(), 2);
    assert_eq!(
        page.matches("left out by a guard: (B, Y), (C, Y)").count(),
        1
    );
}

#[test]
fn ranked_measures_have_counts_and_obstacles_and_no_past() {
    let rows = (1..=100).map(|pay| {
        format!(
            "{},{pay},{}\n",
            if pay % 4 == 0 { "A" } else { "B" },
            u8::from(pay > 90)
        )
    });
    let sandbox = Sandbox::new()
        .file("l.csv", format!("g,pay,ok\n{}", String::from_iter(rows)))
        .file(
            "s.fair",
            "event { g: { A, B, C }, pay: optional int in [0, 100], ok: bool }
            assume independent confidence 95% pointwise
            measure middle[x in g] = median(pay | g == x)
            measure above[x in g] = P(pay > median(pay) | g == x)
            measure lowest_fifth = P(A | in_quantiles(pay, 0, 0.2))
            measure ranking = auc(pay, ok)
            measure top = max(x in {A, B}: middle[x])
            require low: middle[A] <= 10",
        );
    let output = run(&sandbox);
    let counts = |name| {
        let measure = output.measure(name);
        Vec::from_iter(
            measure["means"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| it["count"].clone()),
        )
    };
    assert_eq!(counts("middle[A]"), [25]);
    assert_eq!(counts("above[B]"), [75]);
    assert_eq!(counts("lowest_fifth"), [20]);
    assert_eq!(counts("ranking"), [10, 90]);
    assert_eq!(output.measure("top")["highest"], json!(["A"]));
    for name in ["middle[C]", "above[C]"] {
        let note = &output.measure(name)["note"];
        assert!(
            note.as_str().unwrap().starts_with("C has no data for "),
            "{note}"
        );
    }
    assert!(!output.stdout.contains("rounded"));
    assert!(!page_of(&sandbox, "s.fair l.csv").contains("class=\"timeline"));
}

/// Guards are decided anew in each period and each stretch, in some of which no group passes.
#[test]
fn periods_and_stretches_have_their_own_guards_and_witnesses() {
    let january = "2026-01-05,A,1\n2026-01-05,B,0\n".repeat(512);
    let sandbox = Sandbox::new()
        .file("l.csv", format!("at,g,hired\n{january}2026-02-05,C,1\n"))
        .file(
            "s.fair",
            "event { at: time, g: { A, B, C }, hired: bool } assume independent
            let least = min(x in {A, B}, P(g == x) > 0.1: P(hired | g == x))
            measure whole = least
            measure last = recent(least, 256 events)
            require fine: lately(least >= 0.5)",
        );
    let output = sandbox.run("run s.fair l.csv --per month --report page.html --format json");
    assert_eq!(output.measure("last")["lowest"], json!(["B"]));
    assert_eq!(witnesses(&output), [json!(["B"])]);
    let left_out = [0, 1].map(|it| output.json()["periods"][it]["measures"][0]["left_out"].clone());
    assert_eq!(left_out, [json!([]), json!(["A", "B"])]);
    let table = sandbox.run("run s.fair l.csv --per month").stdout;
    assert!(table.contains("no group passes the guard"), "{table}");
}

/// By plain counts, the rates of a score under 5 are 298/377 for `Other` and 1522/3696 for
/// `AfricanAmerican`, and the lowest is 6/18.
#[test]
#[ignore = "needs the public decision logs"]
fn compas_names_the_two_groups_that_prove_it_and_not_the_group_of_18() {
    let log = "compas-scores-two-years.csv";
    let sandbox = Sandbox::new().copy(public_data(log)).file(
        "s.fair",
        r#"event {
            race: {
                AfricanAmerican = "African-American", Asian, Caucasian, Hispanic,
                NativeAmerican = "Native American", Other,
            },
            score_text: { Low, Medium, High },
        }
        assume independent
        measure impact = demographic_parity_ratio(Low, race)
        require four_fifths: impact >= 0.8"#,
    );
    let output = sandbox
        .run(&format!("run s.fair {log} --format json"))
        .exits(3);
    assert_eq!(
        output.measure("impact")["lowest"],
        json!(["NativeAmerican"])
    );
    assert_eq!(witnesses(&output), [json!(["AfricanAmerican", "Other"])]);
}

//! The metric library, against rates worked out from three confusion matrices.

use crate::{NONE, assert_values};

const EVENT: &str = "event { g: { A, B, C }, d: bool, t: bool }";

/// For each group: true positives, false negatives, false positives, true negatives.
fn log(groups: &[(&str, [usize; 4])]) -> String {
    let mut log = "g,d,t\n".to_owned();
    for (group, counts) in groups {
        for (cells, &count) in ["1,1", "0,1", "1,0", "0,0"].iter().zip(counts) {
            log += &format!("{group},{cells}\n").repeat(count);
        }
    }
    log
}

// Selection rates 1/2, 3/10, 7/10. True positive rates 3/4, 1/2, 4/5. False positive rates 1/3, 1/6, 3/5.
const GROUPS: [(&str, [usize; 4]); 3] = [
    ("A", [3, 1, 2, 4]),
    ("B", [2, 2, 1, 5]),
    ("C", [4, 1, 3, 2]),
];

#[test]
fn rates() {
    assert_values(
        EVENT,
        &log(&GROUPS),
        &[
            ("selection_rate(d, B)", 0.3),
            ("selection_rate(d, A or C)", 0.6),
            ("true_positive_rate(d, t, A)", 3. / 4.),
            ("false_negative_rate(d, t, A)", 1. / 4.),
            ("false_positive_rate(d, t, A)", 1. / 3.),
            ("true_negative_rate(d, t, A)", 2. / 3.),
            ("false_positive_rate(d, t or B, A or B)", 1. / 3.),
            ("true_positive_rate(d, t, true)", 9. / 13.),
            ("precision(d, t, A)", 3. / 5.),
            ("accuracy(d, t, C)", 6. / 10.),
            ("accuracy(A, B, true)", 1. / 3.),
            ("f1_score(d, t, A)", 6. / 9.),
            ("f1_score(d, t, B)", 4. / 7.),
        ],
    );
}

#[test]
fn differences_and_ratios() {
    assert_values(
        EVENT,
        &log(&GROUPS),
        &[
            ("demographic_parity_difference(d, g)", 0.4),
            ("demographic_parity_ratio(d, g)", 3. / 7.),
            ("equal_opportunity_difference(d, t, g)", 0.3),
            ("equal_opportunity_ratio(d, t, g)", 5. / 8.),
            ("equalized_odds_difference(d, t, g)", 3. / 5. - 1. / 6.),
            ("equalized_odds_ratio(d, t, g)", 5. / 18.),
            // With the truth turned round, the other of the two rates is the worse one.
            ("equalized_odds_difference(d, not t, g)", 3. / 5. - 1. / 6.),
            ("equalized_odds_ratio(d, not t, g)", 5. / 18.),
        ],
    );
}

#[test]
fn groups_may_be_a_truth_value_or_a_derived_field() {
    let items = format!("{EVENT} derive side {{ Left = A or B, Right = _ }}");
    assert_values(
        &items,
        &log(&GROUPS),
        &[
            ("demographic_parity_difference(d, t)", 9. / 13. - 6. / 17.),
            ("demographic_parity_difference(d, side)", 0.3),
            ("demographic_parity_ratio(d, g == C)", 4. / 7.),
        ],
    );
}

#[test]
fn a_group_with_no_data_does_not_read_as_fair() {
    assert_values(
        EVENT,
        &log(&GROUPS[..2]),
        &[
            ("demographic_parity_difference(d, g)", NONE),
            ("equalized_odds_ratio(d, t, g)", NONE),
        ],
    );
}

#[test]
fn a_name_of_the_spec_hides_the_librarys_but_not_from_the_library() {
    let items = format!(
        "{EVENT}
        let selection_rate(decision, group) = P(decision and group)
        let max(a, b) = 7
        let _highest(a, b, c) = 7
        let among = false"
    );
    assert_values(
        &items,
        &log(&GROUPS),
        &[
            ("selection_rate(d, B)", 0.1),
            ("max(1, 2)", 7.),
            ("equalized_odds_difference(d, t, g)", 3. / 5. - 1. / 6.),
        ],
    );
}

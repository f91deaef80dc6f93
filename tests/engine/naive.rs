//! Estimates against a plain count that knows nothing of the compiler.

use fairc::__private::events::Value;
use fairc::__private::interpret::Monitor;
use fairc::__private::report::{Notes, Report};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::random_spec::{EVENT, Expr, Generator};
use crate::streams::{Row, observed, program, stream};

struct Mean {
    text: String,
    value: Expr,
    condition: Expr,
}

impl Mean {
    fn random(generator: &mut Generator) -> Self {
        let form = generator
            .random
            .random_range(0..if generator.has_windows { 5 } else { 2 });
        let (letter, value) = match form {
            0 | 2 => ("P", generator.truth(3)),
            4 => ("P", generator.sequence()),
            _ => ("E", generator.number(2)),
        };
        if matches!(form, 2 | 3) {
            let condition = generator.word();
            let text = format!("{letter}(({}) -> ({}))", condition.text, value.text);
            return Self {
                text,
                value: value.shifted(condition.arity),
                condition,
            };
        }
        let condition = generator.truth(2);
        Self {
            text: format!("{letter}(({}) | ({}))", value.text, condition.text),
            value,
            condition,
        }
    }

    fn over(&self, rows: &[Row], filter: Option<&Expr>) -> Option<f64> {
        let counted = |window: &[Row]| {
            let window: Vec<&[Value]> =
                window.iter().map(Option::as_deref).collect::<Option<_>>()?;
            let holds = |condition: &Expr| condition.value(&window) == Some(1.0);
            self.value
                .value(&window)
                .filter(|_| holds(&self.condition) && filter.is_none_or(holds))
        };
        let values: Vec<_> = rows
            .windows(self.value.arity.max(self.condition.arity))
            .filter_map(counted)
            .collect();
        (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
    }
}

#[test]
fn random_specs_give_the_estimates_of_a_plain_count() {
    let mut with_data = 0;
    for seed in 0..150 {
        let (assumption, has_windows) = [
            ("independent", false),
            ("mixing 2", true),
            ("nothing", true),
        ][seed as usize % 3];
        let mut generator = Generator {
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            has_windows,
        };
        let filter = (seed % 6 == 0).then(|| generator.truth(1));
        let means = [(); 3].map(|()| Mean::random(&mut generator));
        let mut text = format!("{EVENT} assume {assumption}\n");
        text.extend(
            filter
                .iter()
                .map(|filter| format!("where {}\n", filter.text)),
        );
        text.extend((0..3).map(|i| format!("measure m{i} = {}\n", means[i].text)));
        text += "measure all = m0 - 2 * m1 + m2";

        let program = program(&text);
        let rows = stream(&program, 400, 25, seed);
        let counts = observed(&Monitor::new(program.clone()), &rows).counts();
        let report =
            serde_json::to_value(Report::new(&program, &counts, Notes::default())).unwrap();
        let [a, b, c] = means.map(|mean| mean.over(&rows, filter.as_ref()));
        let all = a.zip(b).zip(c).map(|((a, b), c)| a - 2.0 * b + c);
        for (i, expected) in [a, b, c, all].into_iter().enumerate() {
            let found = report["measures"][i]["estimate"].as_f64();
            let agrees = match found.zip(expected) {
                Some((found, expected)) => {
                    (found - expected).abs() <= 1e-9 * expected.abs().max(1.0)
                }
                None => found == expected,
            };
            assert!(
                agrees,
                "seed {seed}, measure {i}: {found:?}, not {expected:?}\n{text}"
            );
            with_data += usize::from(found.is_some());
        }
    }
    assert!(with_data > 400, "{with_data}");
}

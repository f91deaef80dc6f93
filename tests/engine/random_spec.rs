//! Random expressions as text, each with its meaning as the language reference gives it.

use std::rc::Rc;

use fairc::__private::events::Value;
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

pub const EVENT: &str =
    "event { group: { A, B, C }, ok: bool, score: int in [-3, 6], age: real in [18, 90],
    late: optional bool, debt: optional real in [0, 100], bonus: optional int in [0, 500] }";

type Meaning = Rc<dyn Fn(&[&[Value]]) -> Option<f64>>;

/// An expression. Truth values are 0 and 1, and `None` means that it reads a missing value.
#[derive(Clone)]
pub struct Expr {
    pub text: String,
    pub arity: usize,
    meaning: Meaning,
}

pub struct Generator {
    pub random: Xoshiro256PlusPlus,
    /// Whether windows can be longer than one event.
    pub has_windows: bool,
}

impl Expr {
    pub fn value(&self, window: &[&[Value]]) -> Option<f64> {
        (self.meaning)(window)
    }

    /// The same, read some events later.
    pub fn shifted(self, by: usize) -> Self {
        Self {
            text: format!("({})@{by}", self.text),
            arity: self.arity + by,
            meaning: Rc::new(move |window| self.value(&window[by..])),
        }
    }

    fn leaf(
        text: &str,
        field: usize,
        meaning: impl Fn(Option<f64>) -> Option<f64> + 'static,
    ) -> Self {
        let number = move |window: &[&[Value]]| match window[0][field] {
            Value::Missing | Value::Key(_) => None,
            Value::Truth(truth) => Some(truth.into()),
            Value::Number(number) => Some(number),
            Value::Variant(position) => Some(position.into()),
        };
        Self {
            text: text.to_owned(),
            arity: 1,
            meaning: Rc::new(move |window| meaning(number(window))),
        }
    }

    /// `pattern` has `$0`, `$1`, … for the operands.
    fn of<const N: usize>(
        pattern: &str,
        operands: [Self; N],
        meaning: impl Fn([f64; N]) -> f64 + 'static,
    ) -> Self {
        let fill = |text: String, i: usize| {
            text.replace(&format!("${i}"), &format!("({})", operands[i].text))
        };
        Self {
            text: (0..N).fold(pattern.to_owned(), fill),
            arity: operands.iter().map(|operand| operand.arity).max().unwrap(),
            meaning: Rc::new(move |window| {
                let values: Option<Vec<_>> = operands
                    .iter()
                    .map(|operand| operand.value(window))
                    .collect();
                Some(meaning(values?.try_into().unwrap()))
            }),
        }
    }

    /// `u then v`, where `u` is one of two alternatives that each go on from their own end.
    fn sequence([one, other, next]: [Self; 3]) -> Self {
        let text = format!("(({}) or ({})) then ({})", one.text, other.text, next.text);
        let (after_one, after_other) = (next.clone().shifted(one.arity), next.shifted(other.arity));
        Self {
            text,
            ..Self::of("", [one, after_one, other, after_other], |[a, b, c, d]| {
                (a * b).max(c * d)
            })
        }
    }
}

impl Generator {
    /// A truth value that can be followed by another: it has no alternatives of its own.
    pub fn word(&mut self) -> Expr {
        Expr::of("$0 and $1", [self.truth(0), self.truth(1)], |[a, b]| a * b)
    }

    pub fn sequence(&mut self) -> Expr {
        Expr::sequence([self.word(), self.word(), self.truth(1)])
    }

    pub fn truth(&mut self, depth: usize) -> Expr {
        let Some(depth) = depth.checked_sub(1) else {
            let leaf = match self.random.random_range(0..6) {
                0 => Expr::leaf("A", 0, |x| Some((x? == 0.0).into())),
                1 => Expr::leaf("group != B", 0, |x| Some((x? != 1.0).into())),
                2 => Expr::leaf("group in { A, C }", 0, |x| Some((x? != 1.0).into())),
                3 => Expr::leaf("ok", 1, |x| x),
                4 => Expr::leaf("late", 4, |x| x),
                _ => Expr::leaf("missing(bonus)", 6, |x| Some(x.is_none().into())),
            };
            return self.placed(leaf);
        };
        let k = f64::from(self.random.random_range(0..40));
        match self.random.random_range(0..9) {
            0 => Expr::of("not $0", [self.truth(depth)], |[a]| 1.0 - a),
            1 => Expr::of(
                "$0 and $1",
                [self.truth(depth), self.truth(depth)],
                |[a, b]| a * b,
            ),
            2 => Expr::of(
                "$0 or $1",
                [self.truth(depth), self.truth(depth)],
                |[a, b]| a.max(b),
            ),
            3 => Expr::of(
                "$0 != $1",
                [self.truth(depth), self.truth(depth)],
                |[a, b]| (a != b).into(),
            ),
            4 => Expr::of(
                "$0 < $1",
                [self.number(depth), self.number(depth)],
                |[a, b]| (a < b).into(),
            ),
            5 => Expr::of("$0 == $1", [self.number(0), self.number(0)], |[a, b]| {
                (a == b).into()
            }),
            6 => Expr::of(&format!("$0 >= {k}"), [self.number(depth)], move |[a]| {
                (a >= k).into()
            }),
            7 => Expr::of(&format!("{k} >= $0"), [self.number(depth)], move |[a]| {
                (k >= a).into()
            }),
            _ => self.truth(0),
        }
    }

    pub fn number(&mut self, depth: usize) -> Expr {
        let Some(depth) = depth.checked_sub(1) else {
            let leaf = match self.random.random_range(0..5) {
                0 | 1 => Expr::leaf("score", 2, |x| x),
                2 => Expr::leaf("age", 3, |x| x),
                3 => Expr::leaf("debt", 5, |x| x),
                _ => Expr::leaf("or_else(bonus, 7)", 6, |x| x.or(Some(7.0))),
            };
            return self.placed(leaf);
        };
        let (a, b) = (self.number(depth), self.number(depth));
        match self.random.random_range(0..9) {
            0 => Expr::of("$0 + $1", [a, b], |[a, b]| a + b),
            1 => Expr::of("$0 - $1", [a, b], |[a, b]| a - b),
            2 => Expr::of("$0 * $1", [a, b], |[a, b]| a * b),
            3 => Expr::of("$0 / max(abs($1), 2)", [a, b], |[a, b]| {
                a / b.abs().max(2.0)
            }),
            4 => Expr::of("min($0, $1)", [a, b], |[a, b]| a.min(b)),
            5 => Expr::of("clamp(-$0, -30, 1)", [a], |[a]| (-a).clamp(-30.0, 1.0)),
            6 | 7 => Expr::of("if($0, $1, $2)", [self.truth(depth), a, b], |[c, a, b]| {
                if c == 1.0 { a } else { b }
            }),
            _ => a,
        }
    }

    fn placed(&mut self, leaf: Expr) -> Expr {
        match self.random.random_range(0..8) {
            by @ 1..=3 if self.has_windows => leaf.shifted(by),
            _ => leaf,
        }
    }
}

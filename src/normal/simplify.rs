//! The function of conditional means that `tight` bounds.

use std::collections::{BTreeMap, HashMap};

use num_traits::{One, Signed, Zero};

use super::budget::{bounded, bounded_exponent, bounded_power};
use super::{Extreme, Form, FormId, Normaliser, Refusal, sum::Sum};
use crate::spec::{Number, whole};

/// A form that equals a measure wherever the measure has a value.
#[derive(Clone, Copy, Debug)]
pub struct Simplified {
    pub form: FormId,
    /// Whether it can have a value where the measure has none, as 0 does for `p - p` with no data.
    pub cancelled: bool,
}

impl Normaliser {
    /// Simplifies a [literal](Self::literal) form.
    pub fn simplified(&mut self, root: FormId) -> Result<Simplified, Refusal> {
        let mut sums: HashMap<FormId, Sum> = HashMap::new();
        let nodes = self.forms.reachable(root);
        let mut uses: HashMap<FormId, usize> = HashMap::new();
        for operand in nodes.iter().flat_map(|&id| self.forms[id].operands()) {
            *uses.entry(operand).or_default() += 1;
        }
        for id in nodes {
            let mut form = self.forms[id].clone();
            let mut sum = take_longest(&mut form, &mut sums, &uses).unwrap_or_default();
            self.budget.spend(
                form.operands()
                    .iter()
                    .map(|operand| sums[operand].terms.len())
                    .sum(),
            )?;
            let sum = match form {
                Form::Linear(constant, terms) => {
                    sum.add(&whole(1), &Sum::constant(constant))?;
                    terms
                        .iter()
                        .try_for_each(|(weight, term)| sum.add(weight, &sums[term]))?;
                    sum
                }
                Form::Product(factors) => self.product(
                    factors
                        .iter()
                        .map(|(factor, exponent)| (&sums[factor], *exponent)),
                )?,
                Form::Abs(_) | Form::Min(_) | Form::Max(_) => {
                    self.function(&form, form.operands().iter().map(|operand| &sums[operand]))?
                }
                Form::Sqrt(_) | Form::Among(..) => self.with_simplified_operands(&form, &sums)?,
                _ => Sum::of(&self.forms, id),
            };
            sums.insert(id, sum);
        }
        let sum = self.finished(&sums[&root])?;
        Ok(Simplified {
            form: sum.stored(&mut self.forms),
            cancelled: sum.cancelled,
        })
    }

    /// A sum to which nothing more will be added.
    fn finished(&mut self, sum: &Sum) -> Result<Sum, Refusal> {
        let sum = self.with_spreads(sum.clone())?;
        let sum = self.with_merged_means(sum)?;
        Ok(self.separated(&sum).unwrap_or(sum))
    }

    fn product<'a>(
        &mut self,
        factors: impl Iterator<Item = (&'a Sum, i32)>,
    ) -> Result<Sum, Refusal> {
        let (constants, others): (Vec<_>, Vec<_>) =
            factors.partition(|(sum, _)| sum.terms.is_empty());
        let mut product = Monomial::default();
        for (sum, exponent) in constants {
            product.cancelled |= sum.cancelled;
            product.scale(&sum.constant, exponent)?;
        }
        // A constant times a sum stays a sum, whose means can still be merged with others.
        let mut sum = if let [(sum, 1)] = others[..] {
            sum.clone()
        } else {
            for (sum, exponent) in others {
                let sum = self.finished(sum)?;
                self.multiply(&mut product, &sum, exponent)?;
            }
            self.with_evenness(&mut product.exponents);
            self.monomial(product.exponents.into_iter().collect())
        };
        sum.cancelled |= product.cancelled;
        sum.scaled(&product.weight)
    }

    fn multiply(
        &mut self,
        product: &mut Monomial,
        factor: &Sum,
        exponent: i32,
    ) -> Result<(), Refusal> {
        product.cancelled |= factor.cancelled;
        if let Some(constant) = factor.as_constant() {
            return product.scale(constant, exponent);
        }
        let id = match factor.as_term() {
            Some((id, weight)) => product.scale(weight, exponent).map(|()| id)?,
            None => factor.stored(&mut self.forms),
        };
        let inner = match &self.forms[id] {
            Form::Product(inner) => inner.clone(),
            _ => vec![(id, 1)],
        };
        self.budget.spend(inner.len())?;
        for (base, own) in inner {
            let (earlier, added) = (
                product.exponents.remove(&base).unwrap_or(0),
                i64::from(own) * i64::from(exponent),
            );
            product.cancelled |=
                (own < 0 && exponent < 0) || i64::from(earlier.signum()) * added < 0;
            let total = bounded_exponent(i64::from(earlier) + added)?;
            product
                .exponents
                .extend((total != 0).then_some((base, total)));
        }
        Ok(())
    }

    pub(super) fn monomial(&mut self, factors: Vec<(FormId, i32)>) -> Sum {
        let id = match factors[..] {
            [] => return Sum::constant(whole(1)),
            [(only, 1)] => only,
            _ => self.forms.add(Form::Product(factors)),
        };
        Sum::of(&self.forms, id)
    }

    /// `abs`, `min` or `max` of sums.
    fn function<'a>(
        &mut self,
        form: &Form,
        operands: impl Iterator<Item = &'a Sum>,
    ) -> Result<Sum, Refusal> {
        let sums = operands
            .map(|sum| self.finished(sum))
            .collect::<Result<Vec<_>, _>>()?;
        let mut ids: Vec<_> = sums.iter().map(|sum| sum.stored(&mut self.forms)).collect();
        ids.sort();
        ids.dedup();
        let constants: Option<Vec<_>> = sums.iter().map(|sum| sum.as_constant().cloned()).collect();
        let simplest = match (form, constants) {
            (Form::Abs(_), Some(constants)) => Form::constant(constants[0].abs()),
            (Form::Min(_), Some(constants)) => {
                Form::constant(constants.into_iter().min().unwrap_or_default())
            }
            (_, Some(constants)) => Form::constant(constants.into_iter().max().unwrap_or_default()),
            (Form::Abs(_), None) => Form::Abs(ids[0]),
            _ if ids.len() == 1 => self.forms[ids[0]].clone(),
            (Form::Min(_), None) => Form::Min(ids),
            _ => Form::Max(ids),
        };
        let id = self.forms.add(simplest);
        Ok(Sum {
            cancelled: sums.iter().any(|sum| sum.cancelled),
            ..Sum::of(&self.forms, id)
        })
    }

    /// A function that has no simpler form of its own.
    fn with_simplified_operands(
        &mut self,
        form: &Form,
        sums: &HashMap<FormId, Sum>,
    ) -> Result<Sum, Refusal> {
        let (mut stored, mut cancelled) = (HashMap::new(), false);
        for operand in form.operands() {
            let sum = self.finished(&sums[&operand])?;
            cancelled |= sum.cancelled;
            stored.insert(operand, sum.stored(&mut self.forms));
        }
        let id = self
            .forms
            .add(form.map_operands(|operand| stored[&operand]));
        Ok(Sum {
            cancelled,
            ..Sum::of(&self.forms, id)
        })
    }

    /// For a `max`: the `min` of the same operands if the spec has it, and their spread and evenness.
    fn matching_min(&self, id: FormId) -> Option<(FormId, Form, Form)> {
        let [min, spread, evenness] = match &self.forms[id] {
            Form::Max(operands) => {
                [Form::Min, Form::Spread, Form::Evenness].map(|form| form(operands.clone()))
            }
            Form::Among(Extreme::Max, pairs) => [Extreme::Min, Extreme::Spread, Extreme::Evenness]
                .map(|it| Form::Among(it, pairs.clone())),
            _ => return None,
        };
        Some((self.forms.find(&min)?, spread, evenness))
    }

    /// Rewrites `max(…) - min(…)`, which would count every operand twice.
    fn with_spreads(&mut self, mut sum: Sum) -> Result<Sum, Refusal> {
        for max in sum.terms.keys().copied().collect::<Vec<_>>() {
            let Some((min, spread, _)) = self.matching_min(max) else {
                continue;
            };
            let weight = sum.terms[&max].clone();
            if sum.terms.get(&min) != Some(&-&weight) {
                continue;
            }
            sum.terms.remove(&max);
            sum.terms.remove(&min);
            let spread = if let Form::Spread(operands) = &spread
                && let [a, b] = operands[..]
            {
                let mut gap = Sum::of(&self.forms, a);
                gap.add(&whole(-1), &Sum::of(&self.forms, b))?;
                sum.cancelled |= gap.cancelled;
                Form::Abs(self.with_merged_means(gap)?.stored(&mut self.forms))
            } else {
                spread
            };
            sum.add_term(weight, self.forms.add(spread))?;
        }
        Ok(sum)
    }

    /// Rewrites `min(…) / max(…)` likewise.
    fn with_evenness(&mut self, exponents: &mut BTreeMap<FormId, i32>) {
        for (max, exponent) in exponents.clone() {
            let Some((min, _, evenness)) = self.matching_min(max) else {
                continue;
            };
            if exponent < 0
                && exponents.get(&min) == Some(&-exponent)
                && self.forms.extent(min).low >= 0.0
            {
                let evenness = self.forms.add(evenness);
                if !exponents.contains_key(&evenness) {
                    exponents.retain(|&id, _| id != min && id != max);
                    exponents.insert(evenness, -exponent);
                }
            }
        }
    }
}

/// Removes and returns a sum's longest summand that nothing else uses. Adding the rest to it in
/// place keeps the time linear for a chain of sums, each built on the last.
fn take_longest(
    form: &mut Form,
    sums: &mut HashMap<FormId, Sum>,
    uses: &HashMap<FormId, usize>,
) -> Option<Sum> {
    let Form::Linear(_, terms) = form else {
        return None;
    };
    let longest = (0..terms.len())
        .filter(|&at| terms[at].0.is_one() && uses[&terms[at].1] == 1)
        .max_by_key(|&at| sums[&terms[at].1].terms.len())?;
    sums.remove(&terms.swap_remove(longest).1)
}

/// A product with like factors collected.
struct Monomial {
    weight: Number,
    exponents: BTreeMap<FormId, i32>,
    cancelled: bool,
}

impl Default for Monomial {
    fn default() -> Self {
        Self {
            weight: Number::one(),
            exponents: BTreeMap::new(),
            cancelled: false,
        }
    }
}

impl Monomial {
    fn scale(&mut self, factor: &Number, exponent: i32) -> Result<(), Refusal> {
        if factor.is_zero() && exponent < 0 {
            return Err(Refusal::DivisorAlwaysZero);
        }
        self.weight = bounded(&self.weight * bounded_power(factor, exponent)?)?;
        Ok(())
    }
}

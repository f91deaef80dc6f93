//! Limits that turn a spec too large to compile into a quick refusal.

use crate::spec::{MAX_NODES, Number};

/// The most monomials in a normal form.
pub const MAX_MONOMIALS: usize = 100_000;
/// The longest numerator or denominator of a coefficient, in bits.
const MAX_BITS: u64 = 4096;

/// Why a measure has no normal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    TooManyNodes,
    TooManyMonomials,
    NumberTooLarge,
    DivisorAlwaysZero,
}

/// Steps of work that are left.
#[derive(Clone, Debug)]
pub struct Budget {
    left: usize,
    refusal: Refusal,
}

impl Budget {
    /// For a whole spec. Every node is visited by a few passes.
    pub fn for_nodes() -> Self {
        Self {
            left: 3 * MAX_NODES,
            refusal: Refusal::TooManyNodes,
        }
    }

    /// For polynomial arithmetic that may handle this many monomials.
    pub fn for_monomials(left: usize) -> Self {
        Self {
            left,
            refusal: Refusal::TooManyMonomials,
        }
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Refusal> {
        self.left = self.left.checked_sub(steps).ok_or(self.refusal)?;
        Ok(())
    }
}

/// A coefficient, unless it has grown too long to compute with.
pub fn bounded(number: Number) -> Result<Number, Refusal> {
    if bits(&number) <= MAX_BITS {
        Ok(number)
    } else {
        Err(Refusal::NumberTooLarge)
    }
}

/// A whole power of a coefficient, which is not 0 if the exponent is negative.
pub fn bounded_power(base: &Number, exponent: i32) -> Result<Number, Refusal> {
    if bits(base).saturating_sub(1) * u64::from(exponent.unsigned_abs()) > MAX_BITS {
        return Err(Refusal::NumberTooLarge);
    }
    Ok(base.pow(exponent))
}

/// An exponent computed in a wider type.
pub fn bounded_exponent(exponent: i64) -> Result<i32, Refusal> {
    i32::try_from(exponent)
        .ok()
        .filter(|&exponent| exponent != i32::MIN)
        .ok_or(Refusal::NumberTooLarge)
}

fn bits(number: &Number) -> u64 {
    number.numer().bits().max(number.denom().bits())
}

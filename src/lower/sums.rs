//! How a call gets one mean's sums, and its evidence, from the registers.

use super::calls::function;
use super::{Function, RegisterId};
use crate::plan::{self, Derivation, Evidence, Plan};
use crate::runtime::{Curve, Scale, Tally, overlap_of, rest_of, share_of_rest};

/// The sums of one mean.
#[derive(Clone, Copy, Debug)]
pub enum Sums {
    Counted(RegisterId),
    /// `function(tally, tally)`
    Derived {
        function: Function<fn(Tally, Tally) -> Tally>,
        registers: [RegisterId; 2],
        scale: Scale,
        two_valued: bool,
    },
}

/// The evidence of one mean.
#[derive(Clone, Copy, Debug)]
pub enum CurveOf {
    /// `function(tally, scale)`, and perhaps `.hedged()`.
    Mean {
        function: Function<fn(Tally, Scale) -> Curve>,
        sums: Sums,
        is_hedged: bool,
    },
    /// `weighted_curve(total, weights, cross, scale)`
    Weighted {
        total: Sums,
        weights: RegisterId,
        cross: Option<RegisterId>,
        scale: Scale,
    },
}

impl Sums {
    pub(super) fn new(plan: &Plan, sums: plan::Sums) -> Self {
        let (derivation, tallies) = match sums {
            plan::Sums::Counted(id) => return Self::Counted(id.into()),
            plan::Sums::Derived(derivation, tallies) => (derivation, tallies),
        };
        let whole = &plan[tallies[0]];
        let (function, scale, two_valued) = match derivation {
            Derivation::Rest => (function!(rest_of), whole.scale, whole.two_valued),
            Derivation::ShareOfRest => (function!(share_of_rest), Scale::TRUTH, true),
            Derivation::Overlap => (function!(overlap_of), Scale::TRUTH, true),
        };
        Self::Derived {
            function,
            registers: tallies.map(RegisterId::from),
            scale,
            two_valued,
        }
    }

    /// There is at least one, and all have the same arity.
    pub fn registers(self) -> Vec<RegisterId> {
        match self {
            Self::Counted(id) => vec![id],
            Self::Derived { registers, .. } => registers.to_vec(),
        }
    }
}

impl CurveOf {
    pub(super) fn new(plan: &Plan, (sums, evidence): (plan::Sums, Evidence)) -> Self {
        let function = match evidence {
            Evidence::Bernoulli => function!(Curve::bernoulli),
            Evidence::Variance => function!(Curve::variance),
            Evidence::Centred => function!(Curve::centred),
            Evidence::Weighted {
                weights,
                cross,
                scale,
            } => {
                return Self::Weighted {
                    total: Sums::new(plan, sums),
                    weights: weights.into(),
                    cross: cross.map(RegisterId::from),
                    scale,
                };
            }
        };
        Self::Mean {
            function,
            sums: Sums::new(plan, sums),
            is_hedged: false,
        }
    }

    /// The same in a family, where the rest of a whole is hedged.
    pub(super) fn in_family(plan: &Plan, mean: (plan::Sums, Evidence)) -> Self {
        let mut curve = Self::new(plan, mean);
        if let Self::Mean { is_hedged, .. } = &mut curve {
            *is_hedged = matches!(mean.0, plan::Sums::Derived(Derivation::Rest, _));
        }
        curve
    }

    pub fn registers(self) -> Vec<RegisterId> {
        match self {
            Self::Mean { sums, .. } => sums.registers(),
            Self::Weighted {
                total,
                weights,
                cross,
                ..
            } => Vec::from_iter(total.registers().into_iter().chain([weights]).chain(cross)),
        }
    }
}

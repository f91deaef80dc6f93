//! Runs the paper's Algorithm 3.

use std::ops::Range;

use super::columns::{ColumnAt, Workspace, small_whole};
use crate::lower::{Program, Register, RegisterId, Sampler, Step};
use crate::runtime::{Generator, Tally, Urn};

/// The transitions that one sampler has not drawn yet.
#[derive(Clone, Debug)]
pub(super) struct Urns {
    pub register: RegisterId,
    pub generator: Generator,
    pub urns: Vec<Urn<Vec<u64>>>,
    /// Room for the classes drawn from each source, and for the formula's steps.
    drawn: Vec<Vec<usize>>,
    steps: Vec<f64>,
}

impl Urns {
    /// For each of a program's samplers.
    pub fn all(program: &Program, seed: u64) -> Vec<Self> {
        let new = |(register, sampler): (RegisterId, &Sampler)| {
            let sources = sampler.sources.iter();
            Self {
                register,
                generator: Generator::new(seed, program[register].key.fingerprint),
                urns: sources
                    .clone()
                    .map(|source| Urn {
                        counters: vec![0; source.classes],
                        held: 0,
                    })
                    .collect(),
                drawn: sources.map(|source| vec![0; source.draws]).collect(),
                steps: vec![0.0; sampler.sample.steps.len()],
            }
        };
        program.samplers().map(new).collect()
    }

    /// Takes the transitions that end at some rows. `columns` are each source's condition and class.
    pub fn observe(
        &mut self,
        register: &Register,
        columns: &[[ColumnAt; 2]],
        workspace: &Workspace,
        rows: Range<usize>,
        samples: &mut Tally,
    ) {
        let Some(sampler) = register.sampler() else {
            return;
        };
        for row in rows {
            let mut are_full = true;
            for ((urn, &[condition, class]), source) in
                self.urns.iter_mut().zip(columns).zip(&sampler.sources)
            {
                let is_source = workspace.truths(condition, row + 1)[row] != 0;
                urn.put_if(
                    is_source,
                    small_whole(workspace.numbers(class, row + 1)[row]),
                );
                are_full &= urn.held >= source.draws as u64;
            }
            if are_full {
                samples.record(
                    self.sample(sampler),
                    1,
                    register.key.scale,
                    register.two_valued,
                );
            }
        }
    }

    fn sample(&mut self, sampler: &Sampler) -> f64 {
        for (urn, drawn) in self.urns.iter_mut().zip(&mut self.drawn) {
            drawn.fill_with(|| urn.draw(&mut self.generator));
        }
        let mut value = 0.0;
        for (i, step) in sampler.sample.steps.iter().enumerate() {
            value = match *step {
                Step::Input(input) => {
                    let variable = &sampler.variables[input];
                    variable.values[self.drawn[variable.source][variable.draw]]
                }
                Step::Constant { nearest, .. } => nearest,
                Step::Add(a, b) => self.steps[a] + self.steps[b],
                Step::Subtract(a, b) => self.steps[a] - self.steps[b],
                Step::Multiply(a, b) => self.steps[a] * self.steps[b],
                Step::Negate(a) => -self.steps[a],
                _ => unreachable!("a sample has only sums, differences and products"),
            };
            self.steps[i] = value;
        }
        value
    }
}

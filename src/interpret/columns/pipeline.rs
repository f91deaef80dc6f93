//! A straight list of operations on columns, and the memory that it runs in.

use crate::spec::{Comparison, FieldId};

use super::kernels;

/// Adding this to a whole number below 2³² leaves that number in the low bits, which is much
/// faster than a cast.
const WHOLE_SHIFT: f64 = (1_u64 << 52) as f64;

/// Operations in order, each with a stretch of a [`Workspace`] after those of its operands.
#[derive(Clone, Debug, Default)]
pub struct Pipeline {
    /// The most rows that one run takes.
    pub chunk: usize,
    /// Run once, when a workspace is made.
    pub(super) constants: Vec<Instruction>,
    pub(super) instructions: Vec<Instruction>,
    pub(super) truths: usize,
    pub(super) numbers: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Instruction {
    pub operation: Kernel,
    pub operands: Vec<ColumnAt>,
    pub result: ColumnAt,
    /// How many rows before the first it starts.
    pub lead: usize,
    /// How many more values it computes than there are rows.
    pub extra: usize,
}

/// What one instruction computes. Numbers are held as bits, so that operations can be hashed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kernel {
    Constant(u64),
    Load(Loaded),
    Not,
    And,
    Or,
    Compare(Comparison),
    If,
    Indicator,
    Sum,
    Negate,
    Multiply,
    Divide,
    Abs,
    Min,
    Max,
    /// The entry for the operand's value, in a list that starts at the given one.
    Lookup(i64, Vec<u32>),
    /// How many of these sorted numbers are at most the operand.
    Rank(Vec<u64>),
    /// The number whose digits are the operands, each with its lowest value and its weight.
    Digits(Vec<(i64, u32)>),
}

/// A column that the caller supplies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Loaded {
    Value(FieldId),
    Missing(FieldId),
}

/// Where a column starts in a [`Workspace`].
#[derive(Clone, Copy, Debug)]
pub struct ColumnAt {
    pub(super) is_truth: bool,
    pub(super) start: usize,
}

/// A column to fill. Truth values are 0 and 1, and variants are their positions.
pub enum Destination<'a> {
    Truths(&'a mut [u8]),
    Numbers(&'a mut [f64]),
}

/// The columns of one [`Pipeline`].
#[derive(Clone, Debug)]
pub struct Workspace {
    truths: Vec<u8>,
    numbers: Vec<f64>,
}

/// A whole number from 0 to 2³² − 1 as a position.
#[inline]
pub fn small_whole(number: f64) -> usize {
    (number + WHOLE_SHIFT).to_bits() as u32 as usize
}

impl Pipeline {
    pub fn workspace(&self) -> Workspace {
        let mut workspace = Workspace {
            truths: vec![0; self.truths],
            numbers: vec![0.0; self.numbers],
        };
        for constant in &self.constants {
            workspace.execute(constant, self.chunk, &mut |_, _, _| {});
        }
        workspace
    }

    /// Computes every column for at most [`Self::chunk`] rows. `load` fills a target with an
    /// input's values, starting the given number of rows before the first.
    pub fn run(
        &self,
        workspace: &mut Workspace,
        rows: usize,
        mut load: impl FnMut(Loaded, usize, Destination<'_>),
    ) {
        for instruction in &self.instructions {
            workspace.execute(instruction, rows, &mut load);
        }
    }
}

impl Workspace {
    pub fn truths(&self, slot: ColumnAt, rows: usize) -> &[u8] {
        &self.truths[slot.start..][..rows]
    }

    pub fn numbers(&self, slot: ColumnAt, rows: usize) -> &[f64] {
        &self.numbers[slot.start..][..rows]
    }

    pub fn footprint(&self) -> usize {
        self.truths.len() + size_of_val(&self.numbers[..])
    }

    fn execute(
        &mut self,
        instruction: &Instruction,
        rows: usize,
        load: &mut impl FnMut(Loaded, usize, Destination<'_>),
    ) {
        let Instruction {
            operation,
            operands: slots,
            result,
            lead,
            extra,
        } = instruction;
        let len = rows + extra;
        if result.is_truth {
            let (truths, rest) = self.truths.split_at_mut(result.start);
            let operands = kernels::Operands {
                slots,
                truths,
                numbers: &self.numbers,
            };
            match *operation {
                Kernel::Load(input) => load(input, *lead, Destination::Truths(&mut rest[..len])),
                _ => operands.compute_truths(operation, &mut rest[..len]),
            }
        } else {
            let (numbers, rest) = self.numbers.split_at_mut(result.start);
            let operands = kernels::Operands {
                slots,
                truths: &self.truths,
                numbers,
            };
            match *operation {
                Kernel::Load(input) => load(input, *lead, Destination::Numbers(&mut rest[..len])),
                _ => operands.compute_numbers(operation, &mut rest[..len]),
            }
        }
    }
}

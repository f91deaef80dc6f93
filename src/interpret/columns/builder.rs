//! Turns signals into a [`Pipeline`].
//!
//! A column holds a signal's value at each event, and an older value is the same column read from
//! another start.

use std::collections::HashMap;

use super::pipeline::Instruction;
use super::{ColumnAt, Kernel, Loaded, Pipeline};
use crate::lower::{Axis, Op, Program, Table, Tap, ValueKind};
use crate::spec::Comparison;

/// Shifts share a column within blocks of this many events, which bounds a column's length.
const SHARED_LAGS: usize = 64;
/// A workspace this large stays in the processor's cache.
const CACHE_BYTES: usize = 256 << 10;
/// Very large pipelines get shorter chunks, to stay near this.
const MOST_BYTES: usize = 4 << 20;

/// A column, read `lag` events before the window's last. A constant has no lag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Placed {
    column: usize,
    lag: Option<usize>,
}

/// A pipeline under construction.
pub struct PipelineBuilder<'a> {
    program: &'a Program,
    columns: Vec<Column>,
    known: HashMap<(Recipe, Option<usize>), usize>,
    placed: HashMap<Tap, Placed>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Recipe {
    operation: Kernel,
    is_truth: bool,
    /// Their lags count from the result's.
    operands: Vec<Placed>,
}

struct Column {
    recipe: Recipe,
    /// The least and the greatest lag at which it is read.
    lags: Option<(usize, usize)>,
}

impl<'a> PipelineBuilder<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            columns: Vec::new(),
            known: HashMap::new(),
            placed: HashMap::new(),
        }
    }

    pub fn signal(&mut self, root: Tap) -> Placed {
        let mut pending = vec![(root, false)];
        while let Some((tap, has_operands)) = pending.pop() {
            if self.placed.contains_key(&tap) {
                continue;
            }
            if has_operands {
                let placed = self.node(tap);
                self.placed.insert(tap, placed);
            } else {
                pending.push((tap, true));
                pending.extend(
                    self.program
                        .signals
                        .operands(tap)
                        .map(|operand| (operand, false)),
                );
            }
        }
        self.placed[&root]
    }

    /// A signal, with a truth value as 0 or 1.
    pub fn number(&mut self, tap: Tap) -> Placed {
        let placed = self.signal(tap);
        self.as_number(placed)
    }

    /// The position of a window's cell in a flattened table.
    pub fn cell(&mut self, table: &Table) -> Placed {
        let digits = table
            .axes
            .iter()
            .zip(table.strides())
            .map(|(axis, stride)| {
                let (band, lowest) = self.band(axis);
                (band, (lowest, stride as u32))
            });
        let (bands, digits) = digits.unzip();
        self.apply(Kernel::Digits(digits), false, bands)
    }

    /// The pipeline, and where it leaves each column.
    pub fn finish(self) -> (Pipeline, impl Fn(Placed) -> ColumnAt + use<>) {
        let mut pipeline = Pipeline {
            chunk: self.chunk(),
            ..Pipeline::default()
        };
        let mut starts: Vec<(ColumnAt, usize)> = Vec::new();
        let locate = |starts: &[(ColumnAt, usize)], Placed { column, lag }| {
            let (slot, lead) = starts[column];
            ColumnAt {
                start: slot.start + lag.map_or(0, |lag| lead - lag),
                ..slot
            }
        };
        for Column { recipe, lags } in self.columns {
            let Recipe {
                operation,
                is_truth,
                operands,
            } = recipe;
            let (least, lead) = lags.unwrap_or((0, SHARED_LAGS));
            let used = if is_truth {
                &mut pipeline.truths
            } else {
                &mut pipeline.numbers
            };
            let (result, extra) = (
                ColumnAt {
                    is_truth,
                    start: *used,
                },
                lead - least,
            );
            *used += pipeline.chunk + extra;
            let operands = operands
                .into_iter()
                .map(|operand| {
                    locate(
                        &starts,
                        Placed {
                            lag: operand.lag.map(|lag| lag + lead),
                            ..operand
                        },
                    )
                })
                .collect();
            let list = if lags.is_some() {
                &mut pipeline.instructions
            } else {
                &mut pipeline.constants
            };
            list.push(Instruction {
                operation,
                operands,
                result,
                lead,
                extra,
            });
            starts.push((result, lead));
        }
        (pipeline, move |placed| locate(&starts, placed))
    }

    fn chunk(&self) -> usize {
        let width = |column: &Column| if column.recipe.is_truth { 1 } else { 8 };
        let row_bytes = self.columns.iter().map(width).sum::<usize>().max(1);
        let rows = (CACHE_BYTES / row_bytes).clamp(128, 1024);
        1 << rows.min(MOST_BYTES / row_bytes).max(1).ilog2()
    }

    /// A column whose values tell an axis's bands apart, and its value in the first band.
    fn band(&mut self, axis: &Axis) -> (Placed, i64) {
        let signals = &self.program.signals;
        let lowest = signals[axis.tap].range.low as i64;
        if axis.is_direct {
            return (self.signal(axis.tap), lowest);
        }
        let kernel = match axis.listed_bands(signals).filter(|_| !axis.has_few_cuts()) {
            Some(bands) => {
                Kernel::Lookup(lowest, bands.into_iter().map(|band| band as u32).collect())
            }
            None => Kernel::Rank(axis.cuts.iter().map(|cut| cut.to_bits()).collect()),
        };
        let value = self.number(axis.tap);
        (self.apply(kernel, false, vec![value]), 0)
    }

    /// One signal whose operands are placed.
    fn node(&mut self, tap: Tap) -> Placed {
        let signals = &self.program.signals;
        let is_truth = signals[tap].kind == ValueKind::Truth;
        let mut operands =
            Vec::from_iter(signals.operands(tap).map(|operand| self.placed[&operand]));
        let kernel = match signals[tap].op {
            Op::Field(field) => return self.load(Loaded::Value(field), tap.age, is_truth),
            Op::Missing(field) => return self.load(Loaded::Missing(field), tap.age, true),
            Op::Is(ref positions) => {
                let variants = signals[signals[tap].operands[0]].range.high as usize + 1;
                return self.is_one_of(operands[0], variants, positions);
            }
            Op::Constant(bits) => Kernel::Constant(bits),
            Op::Not => Kernel::Not,
            Op::And => Kernel::And,
            Op::Or => Kernel::Or,
            Op::Compare(comparison) => Kernel::Compare(comparison),
            Op::If => Kernel::If,
            Op::Sum => Kernel::Sum,
            Op::Negate => Kernel::Negate,
            Op::Multiply => Kernel::Multiply,
            Op::Divide => Kernel::Divide,
            Op::Abs => Kernel::Abs,
            Op::Min => Kernel::Min,
            Op::Max => Kernel::Max,
        };
        let values = &mut operands[usize::from(kernel == Kernel::If)..];
        if !is_truth || !values.iter().all(|&value| self.is_truth(value)) {
            values
                .iter_mut()
                .for_each(|value| *value = self.as_number(*value));
        }
        self.apply(kernel, is_truth, operands)
    }

    fn load(&mut self, input: Loaded, lag: usize, is_truth: bool) -> Placed {
        let (operation, operands) = (Kernel::Load(input), Vec::new());
        self.place(
            Recipe {
                operation,
                is_truth,
                operands,
            },
            Some(lag),
        )
    }

    fn is_truth(&self, placed: Placed) -> bool {
        self.columns[placed.column].recipe.is_truth
    }

    fn as_number(&mut self, placed: Placed) -> Placed {
        match self.is_truth(placed) {
            true => self.apply(Kernel::Indicator, false, vec![placed]),
            false => placed,
        }
    }

    /// Whether a variant, of a field that has so many, is at one of these positions.
    fn is_one_of(&mut self, variant: Placed, variants: usize, positions: &[usize]) -> Placed {
        let (found, wanted) = match *positions {
            [only] => (variant, only as f64),
            _ => {
                let mut passes = vec![0; variants];
                positions.iter().for_each(|&position| passes[position] = 1);
                (
                    self.apply(Kernel::Lookup(0, passes), false, vec![variant]),
                    1.0,
                )
            }
        };
        let wanted = self.apply(Kernel::Constant(wanted.to_bits()), false, Vec::new());
        self.apply(
            Kernel::Compare(Comparison::Equal),
            true,
            vec![found, wanted],
        )
    }

    fn apply(&mut self, operation: Kernel, is_truth: bool, mut operands: Vec<Placed>) -> Placed {
        let lag = operands.iter().filter_map(|operand| operand.lag).min();
        for operand in &mut operands {
            operand.lag = operand.lag.zip(lag).map(|(own, least)| own - least);
        }
        self.place(
            Recipe {
                operation,
                is_truth,
                operands,
            },
            lag,
        )
    }

    fn place(&mut self, recipe: Recipe, lag: Option<usize>) -> Placed {
        let key = (recipe, lag.map(|lag| lag / SHARED_LAGS));
        let column = *self.known.entry(key).or_insert_with_key(|(recipe, _)| {
            self.columns.push(Column {
                recipe: recipe.clone(),
                lags: lag.zip(lag),
            });
            self.columns.len() - 1
        });
        if let (Some((least, greatest)), Some(lag)) = (&mut self.columns[column].lags, lag) {
            (*least, *greatest) = (lag.min(*least), lag.max(*greatest));
        }
        Placed { column, lag }
    }
}

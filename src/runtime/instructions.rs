//! A large formula as data.

/// What one instruction of a large formula does.
#[derive(Clone, Copy)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Abs,
    Power(u32),
    Min,
    Max,
    Spread,
    Evenness,
    Root,
    /// The outcomes if the operand is below, at and above 0.
    Holds([bool; 3]),
    MinAmong,
    MaxAmong,
    SpreadAmong,
    EvennessAmong,
}

/// What an instruction reads.
#[derive(Clone, Copy)]
pub enum Operand {
    Input(usize),
    /// An earlier instruction's result.
    Held(usize),
    /// The nearest float, and those below and above.
    Constant(f64, f64, f64),
}

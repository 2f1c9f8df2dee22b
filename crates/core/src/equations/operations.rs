//! What the language can compute. Each operation passes NaN on, so that no comparison or bound hides one.

use crate::Weights;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unary {
    Negate,
    Not,
    Abs,
    Sign,
    Floor,
    Sqrt,
    Exp,
    Log,
    Tanh,
    Sin,
    Cos,
    Logistic,
    Relu,
    Softplus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
}

/// What needs all of a layer's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pooling {
    Total,
    Mean,
    Least,
    Most,
    Softmax,
    Rank,
    Cumulative,
}

impl Unary {
    #[inline(always)]
    pub(super) fn of(self, x: f32) -> f32 {
        match self {
            Self::Negate => -x,
            Self::Not => Binary::Equal.of(x, 0.0),
            Self::Abs => x.abs(),
            Self::Sign => Binary::Greater.of(x, 0.0) - Binary::Less.of(x, 0.0),
            Self::Floor => x.floor(),
            Self::Sqrt => x.sqrt(),
            Self::Exp => libm::expf(x),
            Self::Log => libm::logf(x),
            Self::Tanh => libm::tanhf(x),
            Self::Sin => libm::sinf(x),
            Self::Cos => libm::cosf(x),
            Self::Logistic => 1.0 / (1.0 + libm::expf(-x)),
            Self::Relu => Binary::Max.of(x, 0.0),
            Self::Softplus => Binary::Max.of(x, 0.0) + libm::log1pf(libm::expf(-x.abs())),
        }
    }
}

impl Binary {
    /// Whether it is cheap and gives finite values for the padding of vectors, so that it can work on whole blocks.
    #[inline(always)]
    pub(super) fn suits_padding(self) -> bool {
        !matches!(self, Self::Divide | Self::Power)
    }

    #[inline(always)]
    pub(super) fn of(self, a: f32, b: f32) -> f32 {
        let defined = |value: f32| if a.is_nan() | b.is_nan() { f32::NAN } else { value };
        let truth = |holds: bool| defined(if holds { 1.0 } else { 0.0 });
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power if b == 2.0 => a * a,
            Self::Power => defined(libm::powf(a, b)),
            Self::Min => defined(if a < b { a } else { b }),
            Self::Max => defined(if a > b { a } else { b }),
            Self::Less => truth(a < b),
            Self::AtMost => truth(a <= b),
            Self::Greater => truth(a > b),
            Self::AtLeast => truth(a >= b),
            Self::Equal => truth(a == b),
            Self::Unequal => truth(a != b),
            Self::And => truth((a != 0.0) & (b != 0.0)),
            Self::Or => truth((a != 0.0) | (b != 0.0)),
        }
    }
}

impl Pooling {
    /// Whether it gives one number, and not one for each value.
    pub(super) fn is_number(self) -> bool {
        matches!(self, Self::Total | Self::Mean | Self::Least | Self::Most)
    }
}

/// `if`. The branch that is not taken may be anything.
#[inline(always)]
pub(super) fn choose(condition: f32, then: f32, otherwise: f32) -> f32 {
    let taken = if condition == 0.0 { otherwise } else { then };
    if condition.is_nan() { condition } else { taken }
}

/// Replaces `values` by the rates for which each unit would receive them through the lateral `weights`. They are not
/// finite if there are no such rates. `rows` is scratch space.
///
/// This is Gaussian elimination with partial pivoting, in double precision.
pub(super) fn solve(weights: &Weights, values: &mut [f32], rows: &mut Vec<f64>) {
    let units = values.len();
    let width = units + 1;
    rows.resize(units * width, 0.0);
    for (receiver, row) in rows.chunks_exact_mut(width).enumerate() {
        for (sender, weight) in row[..units].iter_mut().enumerate() {
            *weight = weights.row(sender)[receiver].into();
        }
        row[units] = values[receiver].into();
    }
    for column in 0..units {
        let size = |row: &usize| rows[row * width + column].abs();
        let pivot = (column..units).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(column);
        if pivot != column {
            (column..width).for_each(|at| rows.swap(column * width + at, pivot * width + at));
        }
        let (done, below) = rows.split_at_mut((column + 1) * width);
        let own = &mut done[column * width + column..];
        let scale = own[0].recip();
        own.iter_mut().for_each(|value| *value *= scale);
        for row in below.chunks_exact_mut(width) {
            let factor = row[column];
            row[column..].iter_mut().zip(&*own).for_each(|(value, own)| *value -= factor * own);
        }
    }
    for unit in (0..units).rev() {
        let rate = rows[unit * width + units];
        values[unit] = rate as f32;
        for above in 0..unit {
            rows[above * width + units] -= rows[above * width + unit] * rate;
        }
    }
}

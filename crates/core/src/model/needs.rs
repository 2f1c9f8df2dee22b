//! What a model needs of its input.

use antihebb_derive::Builders;

/// The input that a model's defaults suit. Training prepares any input that is far from it.
///
/// The default asks for nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Builders)]
pub struct InputNeeds {
    /// The size of the values.
    pub scale: InputScale,
    /// How large the mean sample may be.
    pub mean: InputMean,
    /// The inputs are uncorrelated, and have equal variances.
    pub white: bool,
    /// No value is below zero.
    pub non_negative: bool,
}

impl InputNeeds {
    /// Input of this `scale` and this `mean`, with any correlations and signs.
    pub fn new(scale: InputScale, mean: InputMean) -> Self {
        Self { scale, mean, white: false, non_negative: false }
    }

    /// What a model needs that takes the mean off itself, and whose codes have the input's units.
    pub fn self_centring() -> Self {
        Self::new(InputScale::Any, InputMean::Representable)
    }

    /// Whether these are the needs of a rule that learns from centred input at a constant rate, as Oja's does. Such a
    /// rule is sensitive to rare large samples.
    pub fn is_centred_at_length(&self) -> bool {
        self.mean == InputMean::Zero && self.scale == InputScale::Length
    }

    /// What a layer of rates needs whose Hebbian weights copy the patterns in its input.
    pub fn patterns(scale: InputScale) -> Self {
        Self::new(scale, InputMean::Moderate)
    }
}

/// The scale of input that a model's defaults suit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InputScale {
    /// The model adapts to the scale, or no scale is known to be better.
    #[default]
    Any,
    /// Samples of length 3 to 5, as the papers' bars, discs, digits and patches are.
    Length,
    /// Samples that peak at 1.
    Peak,
    /// Values whose mean square is 0.1, as in Olshausen and Field's scenes.
    Variance,
    /// Values whose mean square is 1.
    UnitVariance,
}

/// How large the mean sample may be, beside the samples' spread around it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InputMean {
    /// The mean is part of what is learned, and is never taken off.
    #[default]
    Any,
    /// The model takes the mean off itself, so it need only leave enough digits of single precision for the spread.
    Representable,
    /// The mean must be under twice the spread, or all samples would look alike.
    Moderate,
    /// The mean must be under half the spread.
    Small,
    /// The input must be centred.
    Zero,
}

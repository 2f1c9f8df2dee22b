//! Numbers that cannot hold a bad value. Deserialising one checks it too.

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident($inner:ty, $text:literal), |$value:ident| $valid:expr, $expected:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
        #[serde(try_from = $text)]
        pub struct $name($inner);

        impl $name {
            #[doc = concat!("Accepts ", $expected, ".")]
            pub const fn new($value: $inner) -> Result<Self> {
                if $valid {
                    Ok(Self($value))
                } else {
                    Err(Error::OutOfRange { value: $value as f64, expected: $expected })
                }
            }

            /// Wraps a literal in a model's defaults. It panics on a bad value, so check a user's with
            /// [`new`](Self::new).
            pub const fn preset($value: $inner) -> Self {
                assert!($valid);
                Self($value)
            }

            /// The number itself.
            pub const fn get(self) -> $inner {
                self.0
            }
        }

        impl TryFrom<$inner> for $name {
            type Error = Error;

            fn try_from(value: $inner) -> Result<Self> {
                Self::new(value)
            }
        }
    };
}

quantity!(
    /// A learning rate or a gain. Zero switches its mechanism off.
    Rate(f32, "f32"),
    |value| value.is_finite() && value >= 0.0,
    "a finite number that is 0 or more"
);
quantity!(
    /// A step, a time constant or a tolerance.
    Positive(f32, "f32"),
    |value| value.is_finite() && value > 0.0,
    "a finite number above 0"
);
quantity!(
    /// A probability or a fraction.
    Probability(f32, "f32"),
    |value| value >= 0.0 && value <= 1.0,
    "a number from 0 to 1"
);
quantity!(
    /// A number of units or steps.
    Count(usize, "usize"),
    |value| value > 0,
    "a whole number that is 1 or more"
);

impl From<Probability> for Rate {
    fn from(probability: Probability) -> Self {
        Self(probability.0)
    }
}

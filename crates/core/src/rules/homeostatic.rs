//! Rules for one value a unit, such as its threshold.

use crate::checks::check_size;
use crate::{Rate, Result};

/// A value that rises while its unit is more active than a target, and falls while it is less.
///
/// `Δt[j] = rate · (activity[j] − target)`: the threshold rule of Földiák 1990 (section 7), and
/// equation A5 of Kermani Kolankeh et al. 2015.
#[derive(Clone, Copy, Debug)]
pub struct Homeostasis {
    /// γ in Földiák's paper.
    rate: Rate,
    /// p in Földiák's paper.
    target: Rate,
}

impl Homeostasis {
    /// The rule with this learning rate and target activity.
    pub fn new(rate: Rate, target: impl Into<Rate>) -> Self {
        Self { rate, target: target.into() }
    }

    /// Takes one step.
    pub fn apply(&self, values: &mut [f32], activity: &[f32]) -> Result<()> {
        check_size("units", values.len(), activity.len())?;
        values.iter_mut().zip(activity).for_each(|(t, y)| *t += self.rate.get() * (y - self.target.get()));
        Ok(())
    }
}

/// A value that follows its unit's recent activity.
///
/// `Δt[j] = rate · (activity[j] − t[j])` (Kermani Kolankeh et al. 2015, equation A3).
#[derive(Clone, Copy, Debug)]
pub struct RunningMean {
    /// The time step over the time constant.
    rate: Rate,
}

impl RunningMean {
    /// The rule with this learning rate.
    pub fn new(rate: Rate) -> Self {
        Self { rate }
    }

    /// Takes one step.
    pub fn apply(&self, values: &mut [f32], activity: &[f32]) -> Result<()> {
        check_size("units", values.len(), activity.len())?;
        values.iter_mut().zip(activity).for_each(|(t, y)| *t += self.rate.get() * (y - *t));
        Ok(())
    }
}

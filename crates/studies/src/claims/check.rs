//! One measurement against one bound, and how both are written.

use antihebb_bench::estimate::{Estimate, Spread};
use serde::{Deserialize, Serialize};

/// One measurement against one bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    /// What was measured.
    pub what: String,
    /// The measurement; shares and accuracies run from 0 to 1. `None` if it is undefined or was not made.
    pub estimate: Option<Estimate>,
    /// The measurement as text.
    pub measured: String,
    /// The bound, as text.
    pub test: String,
    /// Whether the bound is met, and not by its null as well. `None` if it was not tested, or if the interval of a
    /// difference includes zero.
    pub holds: Option<bool>,
    /// The checks with one number make one statement of the claim.
    #[serde(default)]
    pub part: usize,
    /// The result of the same measurement on a control in which the effect cannot occur.
    #[serde(default)]
    pub null: Option<Null>,
    /// Only until the claim is judged.
    #[serde(skip)]
    pub(super) rule: Rule,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rule(Option<(Unit, Bound)>);

impl PartialEq for Rule {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// What shows that a check can fail.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Null {
    /// What was measured.
    pub what: String,
    /// The measurement.
    pub estimate: Option<Estimate>,
    /// The measurement as text.
    pub measured: String,
    /// Whether it meets the bound too, or is undefined. The check then does not hold.
    pub passes: bool,
}

impl Check {
    /// A measurement that is undefined fails.
    pub(crate) fn new(what: impl Into<String>, estimate: Option<Estimate>, unit: Unit, bound: Bound) -> Self {
        Self {
            what: what.into(),
            estimate,
            measured: unit.describe(estimate),
            test: bound.describe(unit),
            holds: estimate.map_or(Some(false), |estimate| bound.admits(&estimate)),
            part: 0,
            null: None,
            rule: Rule(Some((unit, bound))),
        }
    }

    pub(crate) fn with_null(self, what: &str, estimate: Option<Estimate>) -> Self {
        let (unit, bound) = self.rule.0.expect("it was made here, and not read from a file");
        let Self { measured, holds, .. } = Self::new(what, estimate, unit, bound);
        let passes = holds == Some(true) || estimate.is_none();
        let null = Some(Null { what: what.into(), estimate, measured, passes });
        Self { holds: self.holds.map(|holds| holds && !passes), null, ..self }
    }
}

/// What a measurement must meet.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Bound {
    AtLeast(f64),
    AtMost(f64),
    Above(f64),
    Under(f64),
    Within {
        target: f64,
        margin: f64,
    },
    Factor {
        target: f64,
        factor: f64,
    },
    /// Within the margin, and of the same sign.
    Like {
        target: f64,
        margin: f64,
    },
    /// Holds if the whole interval is above zero, and fails if none of it is. Otherwise it is undecided.
    SurelyPositive,
    /// Holds if the whole interval is under zero, and fails if none of it is. Otherwise it is undecided.
    SurelyNegative,
}

impl Bound {
    /// `None` if noise leaves it undecided.
    fn admits(self, &Estimate { value, low, high, .. }: &Estimate) -> Option<bool> {
        Some(match self {
            Self::SurelyPositive | Self::SurelyNegative if low < high && low <= 0.0 && 0.0 <= high => {
                return None;
            }
            Self::SurelyPositive => low > 0.0,
            Self::SurelyNegative => high < 0.0,
            Self::AtLeast(bound) => value >= bound,
            Self::AtMost(bound) => value <= bound,
            Self::Above(bound) => value > bound,
            Self::Under(bound) => value < bound,
            Self::Within { target, margin } => (value - target).abs() <= margin,
            Self::Factor { target, factor } => (target / factor..=target * factor).contains(&value),
            Self::Like { target, margin } => value * target > 0.0 && (value - target).abs() <= margin,
        })
    }

    fn describe(self, unit: Unit) -> String {
        let exact = |value: f64| {
            let text = format!("{:.4}", value * unit.factor());
            format!("{}{}", text.trim_end_matches('0').trim_end_matches('.').replace('-', "−"), unit.suffix())
        };
        match self {
            Self::AtLeast(bound) => format!("at least {}", exact(bound)),
            Self::AtMost(bound) => format!("at most {}", exact(bound)),
            Self::Above(bound) => format!("above {}", exact(bound)),
            Self::Under(bound) => format!("under {}", exact(bound)),
            Self::Within { target, margin } => format!("within {} of {}", exact(margin), exact(target)),
            Self::Factor { target, factor } => format!("within a factor of {factor} of {}", exact(target)),
            Self::Like { target, margin } => {
                format!("within {} of {}, with its sign", exact(margin), exact(target))
            }
            Self::SurelyNegative => "interval under 0".into(),
            Self::SurelyPositive => "interval above 0".into(),
        }
    }
}

/// How a number is written.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unit {
    /// With this many decimals.
    Plain(usize),
    Percent,
    /// A percentage with two decimals, for accuracies near 100%.
    Accuracy,
    /// A difference of percentages.
    Points,
}

impl Unit {
    fn factor(self) -> f64 {
        if let Self::Plain(_) = self { 1.0 } else { 100.0 }
    }

    fn suffix(self) -> &'static str {
        match self {
            Self::Plain(_) => "",
            Self::Percent | Self::Accuracy => "%",
            Self::Points => " points",
        }
    }

    pub(crate) fn describe(self, estimate: Option<Estimate>) -> String {
        let Some(estimate) = estimate else { return "undefined".into() };
        let decimals = match self {
            Self::Plain(decimals) => decimals,
            Self::Percent => 1,
            Self::Accuracy => 2,
            Self::Points => 2,
        };
        let [value, low, high] = [estimate.value, estimate.low, estimate.high]
            .map(|number| format!("{:.decimals$}", number * self.factor()).replace('-', "−"));
        let suffix = self.suffix();
        let n = estimate.n;
        match estimate.spread {
            Spread::Range if n == 1 => format!("{value}{suffix}"),
            Spread::Range => format!("{value}{suffix} ({low} to {high}, n = {n})"),
            Spread::Interval => format!("{value}{suffix} (95% CI {low} to {high}, n = {n})"),
        }
    }
}

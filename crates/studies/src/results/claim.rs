//! Claims, the checks that decide them, and their verdicts.

use serde::{Deserialize, Serialize};

use super::{Estimate, Spread};

/// What the measurements say of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Every check holds.
    Reproduced,
    /// Some checks hold; the others fail or could not be made.
    Partly,
    /// No check holds, and at least one fails.
    NotReproduced,
    /// Data is missing, or the scale is too small to say.
    NotTested,
}

impl Verdict {
    /// Every verdict, from the best.
    pub const ALL: [Self; 4] = [Self::Reproduced, Self::Partly, Self::NotReproduced, Self::NotTested];

    /// The verdict in words.
    pub fn label(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::Partly => "partly",
            Self::NotReproduced => "not reproduced",
            Self::NotTested => "not tested",
        }
    }

    fn of(checks: &[Check]) -> Self {
        let any = |outcome| checks.iter().any(|check| check.holds == outcome);
        match (any(Some(true)), any(Some(false)), any(None)) {
            (true, false, false) => Self::Reproduced,
            (true, _, _) => Self::Partly,
            (false, true, _) => Self::NotReproduced,
            (false, false, _) => Self::NotTested,
        }
    }
}

/// One statement of a paper, and how it fared.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Claim {
    /// The study that tests it.
    pub study: String,
    /// Its name within the study.
    pub id: String,
    /// Computed from `checks`.
    pub verdict: Verdict,
    /// What the paper says.
    pub paper: String,
    /// What was measured, in one line.
    pub measured: String,
    /// The parts of its test.
    pub checks: Vec<Check>,
    /// Why it was not tested, or what is known of why it fails.
    pub note: Option<String>,
}

impl Claim {
    pub(crate) fn new(id: &str, paper: &str, checks: impl IntoIterator<Item = Check>) -> Self {
        let checks: Vec<_> = checks.into_iter().collect();
        let parts: Vec<_> =
            checks.iter().map(|check| format!("{}: {}", check.what, check.measured)).collect();
        Self {
            study: String::new(),
            id: id.into(),
            verdict: Verdict::of(&checks),
            paper: paper.into(),
            measured: parts.join("; "),
            checks,
            note: None,
        }
    }

    pub(crate) fn of_study(self, study: &str) -> Self {
        Self { study: study.into(), ..self }
    }

    /// Adds a remark, which is shown only if the claim falls short.
    pub(crate) fn unless_reproduced(self, note: impl Into<String>) -> Self {
        Self { note: (self.verdict != Verdict::Reproduced).then(|| note.into()), ..self }
    }

    /// Judges by the checks that could be made.
    pub(crate) fn on_what_was_measured(self) -> Self {
        let made: Vec<_> = self.checks.iter().filter(|check| check.holds.is_some()).cloned().collect();
        Self { verdict: Verdict::of(&made), ..self }
    }

    /// Keeps the measurements but withholds the verdict, if there is a `reason` to.
    pub(crate) fn withheld(mut self, reason: Option<&str>) -> Self {
        if let Some(reason) = reason {
            self.checks.iter_mut().for_each(|check| check.holds = None);
            (self.verdict, self.note) = (Verdict::of(&self.checks), Some(reason.into()));
        }
        self
    }
}

/// One measurement against one bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Check {
    /// What was measured.
    pub what: String,
    /// The measurement; shares and accuracies run from 0 to 1. `None` if it is undefined or was not made.
    pub estimate: Option<Estimate>,
    /// The same as text.
    pub measured: String,
    /// The bound, as text.
    pub test: String,
    /// Whether the bound is met. `None` if it was not tested.
    pub holds: Option<bool>,
}

impl Check {
    /// A measurement that is undefined fails.
    pub(crate) fn new(what: impl Into<String>, estimate: Option<Estimate>, unit: Unit, bound: Bound) -> Self {
        Self {
            what: what.into(),
            estimate,
            measured: estimate.map_or_else(|| "undefined".into(), |estimate| unit.describe(&estimate)),
            test: bound.describe(unit),
            holds: Some(estimate.is_some_and(|estimate| bound.admits(&estimate))),
        }
    }

    pub(crate) fn not_made(what: impl Into<String>, unit: Unit, bound: Bound) -> Self {
        Self { measured: "not measured".into(), holds: None, ..Self::new(what, None, unit, bound) }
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
    /// The interval holds the target, or the value has its sign and is within the margin.
    Like {
        target: f64,
        margin: f64,
    },
    /// The whole interval is above zero.
    SurelyPositive,
}

impl Bound {
    fn admits(self, estimate: &Estimate) -> bool {
        let value = estimate.value;
        match self {
            Self::AtLeast(bound) => value >= bound,
            Self::AtMost(bound) => value <= bound,
            Self::Above(bound) => value > bound,
            Self::Under(bound) => value < bound,
            Self::Within { target, margin } => (value - target).abs() <= margin,
            Self::Like { target, margin } => {
                (estimate.low..=estimate.high).contains(&target)
                    || value * target > 0.0 && (value - target).abs() <= margin
            }
            Self::SurelyPositive => estimate.low > 0.0,
        }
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
            Self::Like { target, margin } => {
                format!("{} in the interval, or within {}", exact(target), exact(margin))
            }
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
            Self::Percent => "%",
            Self::Points => " points",
        }
    }

    pub(crate) fn describe(self, estimate: &Estimate) -> String {
        let decimals = match self {
            Self::Plain(decimals) => decimals,
            Self::Percent => 1,
            Self::Points => 2,
        };
        let [value, low, high] = [estimate.value, estimate.low, estimate.high]
            .map(|number| format!("{:.decimals$}", number * self.factor()).replace('-', "−"));
        let (suffix, n) = (self.suffix(), estimate.n);
        match estimate.spread {
            Spread::Range if n == 1 => format!("{value}{suffix}"),
            Spread::Range => format!("{value}{suffix} ({low} to {high}, n = {n})"),
            Spread::Interval => format!("{value}{suffix} (95% CI {low} to {high}, n = {n})"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(values: &[f64]) -> Check {
        Check::new("share", Estimate::median(values.iter().copied()), Unit::Percent, Bound::AtLeast(0.9))
    }

    #[test]
    fn the_verdict_follows_from_the_checks() {
        let (holds, fails, undefined) = (check(&[0.9]), check(&[0.89]), check(&[f64::NAN]));
        let open = Check::not_made("share", Unit::Percent, Bound::AtLeast(0.9));
        let verdict = |checks: &[&Check]| Claim::new("id", "", checks.iter().copied().cloned()).verdict;
        assert_eq!(verdict(&[&holds, &holds]), Verdict::Reproduced);
        assert_eq!(verdict(&[&holds, &fails]), Verdict::Partly);
        assert_eq!(verdict(&[&holds, &open]), Verdict::Partly);
        assert_eq!(verdict(&[&fails, &open]), Verdict::NotReproduced);
        assert_eq!(verdict(&[&undefined]), Verdict::NotReproduced);
        assert_eq!(verdict(&[&open]), Verdict::NotTested);
        assert_eq!(Claim::new("id", "", [holds]).withheld(Some("too small")).verdict, Verdict::NotTested);
    }

    #[test]
    fn a_check_states_its_own_bound_and_spread() {
        let check = check(&[0.8, 0.95, 0.97]);
        assert_eq!((&*check.measured, &*check.test), ("95.0% (80.0 to 97.0, n = 3)", "at least 90%"));
    }
}

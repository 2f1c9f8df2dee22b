//! Claims, and their verdicts.

use serde::{Deserialize, Serialize};

use super::Check;

/// What the measurements say of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Every part holds.
    Reproduced,
    /// The paper says several things, and some hold.
    Partly,
    /// No part holds.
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
        // A part holds if all its checks do, and fails if one does.
        let part = |checks: &[Check]| match checks.iter().any(|check| check.holds == Some(false)) {
            true => Some(false),
            false => checks.iter().all(|check| check.holds.is_some()).then_some(true),
        };
        let any = |outcome| checks.chunk_by(|a, b| a.part == b.part).any(|checks| part(checks) == outcome);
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
    /// Whether a value was chosen to meet it, so that it confirms nothing. Totals count such claims apart.
    #[serde(default)]
    pub calibrated: bool,
    /// What was chosen.
    #[serde(default)]
    pub calibration: Option<String>,
    /// How and why its test was made stricter after results were known.
    #[serde(default)]
    pub tightened: Option<String>,
    /// How it fares if the paper is read otherwise.
    #[serde(default)]
    pub readings: Vec<Reading>,
}

/// A claim under another reading of its paper. It counts for nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// What differs.
    pub name: String,
    /// The verdict that it would get.
    pub verdict: Verdict,
    /// The checks that come out differently, in one line.
    pub measured: String,
}

fn in_one_line<'a>(checks: impl Iterator<Item = &'a Check>) -> String {
    checks.map(|check| format!("{}: {}", check.what, check.measured)).collect::<Vec<_>>().join("; ")
}

impl Claim {
    /// Each check is a statement of its own.
    pub(crate) fn new(id: &str, paper: &str, checks: impl IntoIterator<Item = Check>) -> Self {
        Self::of_parts(id, paper, checks.into_iter().map(|check| vec![check]))
    }

    /// One statement, which needs all the checks.
    pub(crate) fn single(id: &str, paper: &str, checks: impl IntoIterator<Item = Check>) -> Self {
        Self::of_parts(id, paper, [checks.into_iter().collect()])
    }

    pub(crate) fn of_parts(id: &str, paper: &str, parts: impl IntoIterator<Item = Vec<Check>>) -> Self {
        let numbered = |(part, checks): (usize, Vec<Check>)| {
            checks.into_iter().map(move |check| Check { part, ..check })
        };
        let checks: Vec<_> = parts.into_iter().enumerate().flat_map(numbered).collect();
        Self {
            study: String::new(),
            id: id.into(),
            verdict: Verdict::of(&checks),
            paper: paper.into(),
            measured: in_one_line(checks.iter()),
            checks,
            note: None,
            calibrated: false,
            calibration: None,
            tightened: None,
            readings: Vec::new(),
        }
    }

    pub(crate) fn calibrated(self, what: &str) -> Self {
        Self { calibrated: true, calibration: Some(what.into()), ..self }
    }

    pub(crate) fn tightened(self, why: &str) -> Self {
        Self { tightened: Some(why.into()), ..self }
    }

    pub(crate) fn noting(self, note: &str) -> Self {
        Self { note: Some(note.into()), ..self }
    }

    /// Sets the same claims under another reading beside those whose measurements it changes.
    pub(crate) fn add_reading(claims: &mut [Self], name: &str, others: Vec<Self>) {
        for (claim, other) in
            claims.iter_mut().zip(others).filter(|(claim, other)| claim.measured != other.measured)
        {
            let changed = other.checks.iter().filter(|check| !claim.checks.contains(check));
            let reading =
                Reading { name: name.into(), verdict: other.verdict, measured: in_one_line(changed) };
            claim.readings.push(reading);
        }
    }

    /// Gives the claim `id` a remark, if it falls short.
    pub(crate) fn explain(claims: &mut [Self], id: &str, note: impl Into<String>) {
        let claim = claims.iter_mut().find(|claim| claim.id == id).expect("the study has this claim");
        *claim = claim.clone().unless_reproduced(note);
    }

    pub(crate) fn of_study(self, study: &str) -> Self {
        Self { study: study.into(), ..self }
    }

    /// Adds a remark, which is shown only if the claim falls short.
    pub(crate) fn unless_reproduced(self, note: impl Into<String>) -> Self {
        Self { note: (self.verdict != Verdict::Reproduced).then(|| note.into()), ..self }
    }

    /// Keeps the measurements but withholds the verdict, if there is a `reason` to.
    pub(crate) fn withheld(mut self, reason: Option<&str>) -> Self {
        if let Some(reason) = reason {
            self.checks.iter_mut().for_each(|check| check.holds = None);
            self.readings.clear();
            (self.verdict, self.note) = (Verdict::of(&self.checks), Some(reason.into()));
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::{Bound, Estimate, Unit};

    fn check(values: &[f64]) -> Check {
        Check::new("share", Estimate::median(values.iter().copied()), Unit::Percent, Bound::AtLeast(0.9))
    }

    #[test]
    fn the_verdict_follows_from_the_checks() {
        let (holds, fails, undefined) = (check(&[0.9]), check(&[0.89]), check(&[f64::NAN]));
        let open = Check { holds: None, ..holds.clone() };
        let verdict = |checks: &[&Check]| Claim::new("id", "", checks.iter().copied().cloned()).verdict;
        assert_eq!(verdict(&[&holds, &holds]), Verdict::Reproduced);
        assert_eq!(verdict(&[&holds, &fails]), Verdict::Partly);
        assert_eq!(verdict(&[&holds, &open]), Verdict::Partly);
        assert_eq!(verdict(&[&fails, &open]), Verdict::NotReproduced);
        assert_eq!(verdict(&[&undefined]), Verdict::NotReproduced);
        assert_eq!(verdict(&[&open]), Verdict::NotTested);
        assert_eq!(Claim::single("id", "", [holds.clone(), fails.clone()]).verdict, Verdict::NotReproduced);
        assert_eq!(verdict(&[&holds.clone().with_null("noise", fails.estimate)]), Verdict::Reproduced);
        assert_eq!(verdict(&[&holds.clone().with_null("noise", holds.estimate)]), Verdict::NotReproduced);
        assert_eq!(verdict(&[&holds.clone().with_null("noise", None)]), Verdict::NotReproduced);
        assert_eq!(Claim::new("id", "", [holds]).withheld(Some("too small")).verdict, Verdict::NotTested);
    }

    #[test]
    fn a_check_states_its_own_bound_and_spread() {
        let check = check(&[0.8, 0.95, 0.97]);
        assert_eq!((&*check.measured, &*check.test), ("95.0% (80.0 to 97.0, n = 3)", "at least 90%"));
    }
}

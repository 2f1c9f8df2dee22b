//! Claims, and their verdicts.

use antihebb_bench::estimate::Estimate;
use serde::{Deserialize, Serialize};

use super::{Check, Unit};

/// What the measurements say of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Every part holds.
    Reproduced,
    /// The paper says several things and some hold, or its text allows two readings with different verdicts.
    Partly,
    /// No part holds.
    NotReproduced,
    /// Data or a source is missing, or the scale is too small to say.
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

    /// How many of `claims` have each verdict, among those that are `calibrated` or those that are not.
    pub fn counts(claims: &[Claim], calibrated: bool) -> impl Iterator<Item = (Self, usize)> {
        let those = claims.iter().filter(move |claim| claim.calibrated == calibrated);
        let count = move |verdict| (verdict, those.clone().filter(|claim| claim.verdict == verdict).count());
        Self::ALL.into_iter().map(count)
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
pub struct Claim {
    /// The study that tests it.
    pub study: String,
    /// The claim's name within the study.
    pub id: String,
    /// Computed from `checks`, and from those `readings` that count.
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
    /// How and why its test was changed after results were known, in either direction.
    #[serde(default)]
    pub tightened: Option<String>,
    /// How it fares if the paper is read otherwise.
    #[serde(default)]
    pub readings: Vec<Reading>,
    /// Controls and other measurements that are shown with it, and decide nothing.
    #[serde(default)]
    pub context: Vec<Context>,
}

/// A measurement that is shown with a claim, and has no test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Context {
    /// What was measured.
    pub what: String,
    /// The measurement. `None` if it is undefined.
    pub estimate: Option<Estimate>,
    /// The measurement as text.
    pub measured: String,
}

/// A claim under another reading of its paper.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    /// What differs.
    pub name: String,
    /// The verdict that it would get.
    pub verdict: Verdict,
    /// The checks that come out differently, in one line.
    pub measured: String,
    /// Whether the paper's text allows it. If so and its verdict differs, the claim's verdict is `partly`.
    #[serde(default)]
    pub counts: bool,
}

/// The note of a claim with a check that noise leaves undecided.
const UNDECIDED: &str =
    "An interval that includes zero neither confirms nor refutes: more seeds are needed to tell.";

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
            note: checks.iter().any(|check| check.holds.is_none()).then(|| UNDECIDED.into()),
            checks,
            calibrated: false,
            calibration: None,
            tightened: None,
            readings: Vec::new(),
            context: Vec::new(),
        }
    }

    /// A claim that rests on a figure for which no source could be opened. It has measurements, and no verdict.
    pub(crate) fn without_source(id: &str, paper: &str) -> Self {
        Self::of_parts(id, paper, [])
            .noting("No source for the paper's figure was at hand, so ours is given without a verdict.")
    }

    /// Adds a measurement that is shown with the claim, and decides nothing.
    pub(crate) fn showing(mut self, what: &str, estimate: Option<Estimate>, unit: Unit) -> Self {
        self.context.push(Context { what: what.into(), estimate, measured: unit.describe(estimate) });
        self
    }

    /// Marks the claim as one that a value was chosen to meet. `what` says which.
    pub(crate) fn calibrated(self, what: &str) -> Self {
        Self { calibrated: true, calibration: Some(what.into()), ..self }
    }

    /// Marks it as [`calibrated`](Self::calibrated), unless it holds under nine in ten of the values that were tried.
    pub(crate) fn calibrated_unless_general(self, what: &str, holds: impl IntoIterator<Item = bool>) -> Self {
        let holds = Vec::from_iter(holds);
        let count = holds.iter().filter(|holds| **holds).count();
        if count > 0 && 10 * count >= 9 * holds.len() {
            self.noting(&format!("It holds under {count} of the {} readings that were tried.", holds.len()))
        } else {
            self.calibrated(what)
        }
    }

    /// Records that its test was changed after results were known, and `why`.
    pub(crate) fn changed(self, why: &str) -> Self {
        Self { tightened: Some(why.into()), ..self }
    }

    /// Adds a sentence to its note.
    pub(crate) fn noting(self, note: &str) -> Self {
        let note = self.note.as_ref().map_or(note.into(), |earlier| format!("{earlier} {note}"));
        Self { note: Some(note), ..self }
    }

    /// Shows `others`, the same claims under a variant of the protocol, beside those whose measurements it changes.
    pub(crate) fn add_variant(claims: &mut [Self], name: &str, others: Vec<Self>) {
        Self::add_beside(claims, name, others, false);
    }

    /// Adds `others`, the same claims under a second reading that the paper's text allows. Where the two verdicts
    /// differ, the claim holds partly.
    pub(crate) fn add_reading(claims: &mut [Self], name: &str, others: Vec<Self>) {
        Self::add_beside(claims, name, others, true);
    }

    fn add_beside(claims: &mut [Self], name: &str, others: Vec<Self>, counts: bool) {
        for (claim, other) in claims.iter_mut().zip(others) {
            let differing = other.checks.iter().filter(|check| !claim.checks.contains(check));
            let measured = in_one_line(differing);
            if measured.is_empty() {
                continue;
            }
            // A reading that noise leaves undecided contradicts nothing.
            let contradicts =
                other.verdict != Verdict::NotTested && other.verdict != Verdict::of(&claim.checks);
            if counts && contradicts {
                claim.verdict = Verdict::Partly;
            }
            claim.readings.push(Reading { name: name.into(), verdict: other.verdict, measured, counts });
        }
    }

    pub(crate) fn of_study(self, study: &str) -> Self {
        Self { study: study.into(), ..self }
    }

    /// Adds a sentence to its note, if the claim falls short.
    pub(crate) fn unless_reproduced(self, note: &str) -> Self {
        if self.verdict == Verdict::Reproduced { self } else { self.noting(note) }
    }

    /// Withholds the verdict of each of `claims`, if there is a `reason` to.
    pub(crate) fn all_withheld(claims: Vec<Self>, reason: Option<&str>) -> Vec<Self> {
        claims.into_iter().map(|claim| claim.withheld(reason)).collect()
    }

    /// Keeps the measurements but withholds the verdict, if there is a `reason` to.
    pub(crate) fn withheld(mut self, reason: Option<&str>) -> Self {
        if let Some(reason) = reason {
            for check in self.checks.iter_mut() {
                check.holds = None;
            }
            self.readings.clear();
            self.verdict = Verdict::of(&self.checks);
            self.note = Some(reason.into());
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::Bound;

    fn check(values: &[f64]) -> Check {
        Check::new("share", Estimate::median(values.iter().copied()), Unit::Percent, Bound::AtLeast(0.9))
    }

    #[test]
    fn the_verdict_follows_from_the_checks() {
        let holds = check(&[0.9]);
        let fails = check(&[0.89]);
        let undefined = check(&[f64::NAN]);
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
    fn noise_neither_confirms_nor_refutes_a_difference() {
        let verdict = |differences: &[f64]| {
            let check = Check::new("lead", Estimate::mean(differences), Unit::Points, Bound::SurelyPositive);
            Claim::new("id", "", [check]).verdict
        };
        assert_eq!(verdict(&[1.0, 1.1, 1.2]), Verdict::Reproduced);
        assert_eq!(verdict(&[-1.0, -1.1, -1.2]), Verdict::NotReproduced);
        assert_eq!(verdict(&[0.0, 0.0, 0.0]), Verdict::NotReproduced);
        assert_eq!(verdict(&[0.1, 1.0, 3.0]), Verdict::NotTested);
        assert_eq!(verdict(&[-0.1, -1.0, -3.0]), Verdict::NotTested);
    }

    #[test]
    fn a_second_reading_with_another_verdict_gives_partly_and_a_variant_changes_nothing() {
        let claims = |share| vec![Claim::new("id", "", [check(&[share])])];
        for (first, second, verdict) in [
            (0.95, 0.5, Verdict::Partly),
            (0.5, 0.95, Verdict::Partly),
            (0.95, 0.97, Verdict::Reproduced),
            (0.5, 0.6, Verdict::NotReproduced),
        ] {
            let mut judged = claims(first);
            Claim::add_variant(&mut judged, "variant", claims(second));
            assert_eq!(judged[0].verdict, claims(first)[0].verdict);
            Claim::add_reading(&mut judged, "reading", claims(second));
            assert_eq!((judged[0].verdict, judged[0].readings.len()), (verdict, 2));
        }
    }

    #[test]
    fn a_chosen_value_confirms_a_claim_only_if_nearly_every_other_does() {
        let is_calibrated = |holding: usize| {
            let claim = Claim::new("id", "", [check(&[0.95])]);
            claim.calibrated_unless_general("chosen", (0..10).map(|tried| tried < holding)).calibrated
        };
        assert_eq!([0, 8, 9, 10].map(is_calibrated), [true, true, false, false]);
    }

    #[test]
    fn a_check_states_its_own_bound_and_spread() {
        let check = check(&[0.8, 0.95, 0.97]);
        assert_eq!((&*check.measured, &*check.test), ("95.0% (80.0 to 97.0, n = 3)", "at least 90%"));
    }
}

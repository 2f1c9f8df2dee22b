//! What the seeds of one benchmark bear out: which models differ, and how far each leads the controls.

use antihebb_rows::statistics::mean;
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::{Benchmark, CONTROLS, Leaderboard, LeaderboardRow};
use crate::estimate::{Estimate, sample_variance};

/// The expected share of errors among the pairs that are told apart.
pub const FALSE_DISCOVERY_RATE: f64 = 0.01;

/// The order of the models on one benchmark, as far as the seeds decide it.
///
/// All models meet the same data under each seed. Two are told apart by Student's paired test of their seeds' scores,
/// with Benjamini and Hochberg's correction over all pairs of the benchmark at the [`FALSE_DISCOVERY_RATE`].
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Standings {
    /// The name of the [`Benchmark`].
    pub suite: &'static str,
    /// The measure by which models are ranked.
    pub measure: &'static str,
    /// The control with the higher mean: `raw`, which is the input, or `random`.
    pub control: Option<String>,
    /// The ranked models, from the highest mean.
    pub ranked: Vec<Place>,
    /// Sets of models within which no pair is told apart, from the best. Two models are told apart if and only if no
    /// group holds both.
    pub groups: Vec<Vec<String>>,
    /// The models that have a row but no rank.
    pub unranked: Vec<Unranked>,
}

/// Where a model stands on a benchmark.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Place {
    /// The model's name.
    pub model: String,
    /// The mean of the seeds' scores, with its 95% interval.
    pub score: Estimate,
    /// The mean of its seeds' differences from the control, with its 95% interval.
    pub lead: Option<Estimate>,
    /// The highest and the lowest rank, from 1, that it may have.
    pub ranks: [usize; 2],
    /// The models that it is told apart from, and above.
    pub beats: Vec<String>,
}

/// A model that is not ranked on a benchmark.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Unranked {
    /// The model's name.
    pub model: String,
    /// Why it has no rank.
    pub reason: String,
}

impl Standings {
    /// Returns the place of `model`, if it is ranked.
    pub fn place(&self, model: &str) -> Option<&Place> {
        self.ranked.iter().find(|place| place.model == model)
    }

    /// Returns the place of the better control, if one is ranked.
    pub fn control_place(&self) -> Option<&Place> {
        self.place(self.control.as_deref()?)
    }

    /// Returns the leading models: those with the highest means, up to the first that one of them beats.
    pub fn leaders(&self) -> &[Place] {
        let is_beaten =
            |own: usize| self.ranked[..own].iter().any(|above| above.beats.contains(&self.ranked[own].model));
        &self.ranked[..(0..self.ranked.len()).find(|&own| is_beaten(own)).unwrap_or(self.ranked.len())]
    }

    /// Whether `model` is told apart from `other`, and above it.
    pub fn beats(&self, model: &str, other: &str) -> bool {
        self.place(model).is_some_and(|place| place.beats.iter().any(|beaten| beaten == other))
    }

    fn of(benchmark: &Benchmark, rows: Vec<&LeaderboardRow>) -> Self {
        let mut scored = Vec::new();
        let mut unranked = Vec::new();
        for row in rows {
            match scores(row) {
                Ok((scores, estimate)) => scored.push((row.model.as_str(), scores, estimate)),
                Err(reason) => unranked.push(Unranked { model: row.model.clone(), reason: reason.into() }),
            }
        }
        scored.sort_by(|a, b| b.2.value.total_cmp(&a.2.value).then(a.0.cmp(b.0)));
        let apart = told_apart(&Vec::from_iter(scored.iter().map(|(_, scores, _)| scores.as_slice())));
        let control = scored.iter().find(|(model, ..)| CONTROLS.contains(model));
        let names = |members: &[usize]| Vec::from_iter(members.iter().map(|&at| scored[at].0.to_owned()));

        let mut ranked = Vec::new();
        for (own, (model, scores, estimate)) in scored.iter().enumerate() {
            let above = (0..own).filter(|&other| apart[own][other]).count();
            let below = Vec::from_iter((own..scored.len()).filter(|&other| apart[own][other]));
            ranked.push(Place {
                model: model.to_string(),
                score: *estimate,
                lead: control.and_then(|(_, theirs, _)| Estimate::mean(&differences(scores, theirs))),
                ranks: [1 + above, scored.len() - below.len()],
                beats: names(&below),
            });
        }
        Self {
            suite: benchmark.name,
            measure: benchmark.measure,
            control: control.map(|(model, ..)| model.to_string()),
            ranked,
            groups: groups(&apart).iter().map(|members| names(members)).collect(),
            unranked,
        }
    }
}

impl Leaderboard {
    /// Returns the standings of each benchmark that has rows, in the order of [`Benchmark::ALL`].
    pub fn standings(&self) -> Vec<Standings> {
        let models = self.models();
        let of = |benchmark: &Benchmark| {
            Standings::of(
                benchmark,
                models.iter().filter_map(|model| self.get(model, benchmark.name)).collect(),
            )
        };
        let has_rows = |benchmark: &&Benchmark| self.rows.iter().any(|row| row.suite == benchmark.name);
        Benchmark::ALL.iter().filter(has_rows).map(of).collect()
    }
}

/// Returns each seed's score in `row` and their mean, or why the row cannot be ranked.
fn scores(row: &LeaderboardRow) -> Result<(Vec<f64>, Estimate), &str> {
    if let Some(error) = &row.error {
        return Err(error);
    }
    if row.is_unsettled() {
        return Err("over a tenth of its iterations stopped at their limit before they came to rest");
    }
    let scores: Option<Vec<_>> = row.repeats.iter().map(|repeat| repeat.score).collect();
    let scores = scores.ok_or("a seed left its score undefined")?;
    let estimate = Estimate::mean(&scores).ok_or("its seeds' scores are not stored")?;
    Ok((scores, estimate))
}

fn differences(scores: &[f64], others: &[f64]) -> Vec<f64> {
    scores.iter().zip(others).map(|(own, other)| own - other).collect()
}

/// The two-sided p-value of Student's test that the mean of `differences` is zero.
fn p_value(differences: &[f64]) -> f64 {
    let count = differences.len() as f64;
    let shift = mean(differences.iter().copied()).abs();
    if shift == 0.0 {
        return 1.0;
    }
    let statistic = shift / (sample_variance(differences) / count).sqrt();
    StudentsT::new(0.0, 1.0, count - 1.0).map_or(1.0, |student| 2.0 * student.sf(statistic))
}

/// Returns, for each pair of models with these seeds' `scores`, whether they are told apart.
fn told_apart(scores: &[&[f64]]) -> Vec<Vec<bool>> {
    let mut pairs = Vec::new();
    for (first, own) in scores.iter().enumerate() {
        for (second, other) in scores[..first].iter().enumerate() {
            pairs.push((p_value(&differences(own, other)), first, second));
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let bound = |rank: usize| FALSE_DISCOVERY_RATE * rank as f64 / pairs.len() as f64;
    let discoveries = (1..=pairs.len()).rfind(|&rank| pairs[rank - 1].0 <= bound(rank)).unwrap_or(0);
    let mut apart = vec![vec![false; scores.len()]; scores.len()];
    for &(_, first, second) in &pairs[..discoveries] {
        apart[first][second] = true;
        apart[second][first] = true;
    }
    apart
}

/// Returns sets within which no pair is `apart`, and which between them hold every model and every pair that is not.
/// Each grows from the first such pair that no earlier set holds, by the nearest models first.
fn groups(apart: &[Vec<bool>]) -> Vec<Vec<usize>> {
    let count = apart.len();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for first in 0..count {
        for second in (first..count).filter(|&second| !apart[first][second]) {
            if groups.iter().any(|group| group.contains(&first) && group.contains(&second)) {
                continue;
            }
            let mut members = vec![first, second];
            for other in (first..count).chain((0..first).rev()) {
                if members.iter().all(|&member| !apart[member][other]) {
                    members.push(other);
                }
            }
            members.sort_unstable();
            members.dedup();
            groups.push(members);
        }
    }
    groups.sort();
    groups
}

#[cfg(test)]
mod tests {
    use antihebb_core::Seed;
    use rand::RngExt;

    use super::super::{Choice, Repeat};
    use super::*;

    fn row(model: &str, scores: &[f64]) -> LeaderboardRow {
        let repeats = scores.iter().map(|&score| Repeat { score: Some(score), choice: Choice::default() });
        LeaderboardRow { model: model.into(), repeats: repeats.collect(), ..LeaderboardRow::default() }
    }

    #[test]
    fn a_steady_lead_counts_although_the_seeds_differ_far_more() {
        let mut hasty = row("hasty", &[99.0; 5]);
        hasty.measures.insert("unsettled".into(), 0.5.into());
        let rows = [
            row("random", &[1.0, 2.0, 3.0, 4.0, 5.0]),
            row("raw", &[10.0, 20.0, 30.0, 40.0, 50.0]),
            row("steady", &[11.0, 21.1, 30.9, 41.0, 51.0]),
            hasty,
        ];
        let standings = Standings::of(&Benchmark::ALL[0], rows.iter().collect());
        assert_eq!(standings.control.as_deref(), Some("raw"));
        assert!(standings.beats("steady", "raw") && !standings.beats("raw", "random"));
        // The noisy `random` is beaten by none, and yet does not lead.
        assert_eq!(Vec::from_iter(standings.leaders().iter().map(|place| place.model.as_str())), ["steady"]);
        assert_eq!(standings.unranked[0].model, "hasty");
        // SciPy: ttest_rel(steady, raw).confidence_interval()
        let lead = standings.ranked[0].lead.unwrap();
        assert!((lead.low - 0.912201).abs() < 1e-6 && (lead.high - 1.087799).abs() < 1e-6);
        assert_eq!(
            Vec::from_iter(standings.ranked.iter().map(|place| place.ranks)),
            [[1, 2], [2, 3], [1, 3]]
        );
    }

    #[test]
    fn equal_models_are_seldom_told_apart_and_groups_say_exactly_which_are() {
        let stream = &mut Seed::new(1).stream("scores");
        let mut draw = |step: f64| {
            let of_model = |model: usize| [(); 5].map(|()| step * model as f64 + stream.random::<f64>());
            let scores = Vec::from_iter((0..12).map(of_model));
            told_apart(&Vec::from_iter(scores.iter().map(|scores| scores.as_slice())))
        };
        let false_alarms = (0..300).filter(|_| draw(0.0).concat().contains(&true)).count();
        assert!(false_alarms <= 12, "{false_alarms}");
        for _ in 0..50 {
            let apart = draw(0.4);
            assert!(apart[0][11]);
            let groups = groups(&apart);
            for (first, second) in (0..144).map(|pair| (pair / 12, pair % 12)) {
                let share = groups.iter().any(|group| group.contains(&first) && group.contains(&second));
                assert_eq!(share, !apart[first][second]);
            }
        }
    }
}

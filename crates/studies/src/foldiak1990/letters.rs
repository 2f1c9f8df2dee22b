//! Example 2: learning the alphabet (section 9).

use antihebb_core::models::{Foldiak, FoldiakParams};
use antihebb_core::ndarray::{Array2, ArrayView2, Axis, s};
use antihebb_core::{Convergence, Model, NetworkParams, Online, Seed};
use antihebb_data::Letters;
use antihebb_data::datasets::sha256;
use antihebb_metrics::{spearman, weighted_redundancy};
use serde::{Deserialize, Serialize};

use super::{SEEDS, stack_stages};
use crate::Result;
use crate::results::{Bound, Check, Claim, Estimate, NoteKind, StudyRecord, Unit, mean, median, row};
use crate::run::Run;

/// The characters that count as frequent.
const FREQUENT: usize = 10;

#[derive(Serialize)]
pub(super) struct Protocol {
    network: FoldiakParams,
    /// Letters after the warm-up at which the code is measured. The first is 0; training ends at the last.
    checkpoints: Vec<usize>,
    /// Those at which the fields are kept.
    pictured: Vec<usize>,
}

impl Default for Protocol {
    fn default() -> Self {
        Self {
            network: FoldiakParams::letters(),
            checkpoints: (0..=8_000).step_by(500).collect(),
            pictured: vec![0, 2_000, 4_000, 8_000],
        }
    }
}

/// A code's entropy as a share of the input's, and its redundancy.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Quality {
    kept: f64,
    redundancy: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct Trial {
    /// Before even the thresholds have learned.
    at_birth: Quality,
    /// At each checkpoint.
    course: Vec<Quality>,
    fields: Vec<Array2<f32>>,
    lateral: Array2<f32>,
    /// Of each character, after training.
    codes: Array2<f32>,
    convergence: Convergence,
}

impl Trial {
    fn last(&self) -> Quality {
        self.course[self.course.len() - 1]
    }

    fn distinct_frequent_codes(&self) -> f64 {
        let is_new =
            |&letter: &usize| (0..letter).all(|other| self.codes.row(other) != self.codes.row(letter));
        (0..FREQUENT).filter(is_new).count() as f64
    }

    /// The share of `pairs` of characters whose codes have a bit in common.
    fn sharing(&self, pairs: &[(usize, usize)]) -> f64 {
        mean(pairs.iter().map(|&(a, b)| f64::from(self.codes.row(a).dot(&self.codes.row(b)) > 0.0)))
    }

    /// The mean number of active bits of the rare characters, less that of the frequent ones.
    fn extra_bits_of_rare(&self) -> f64 {
        let bits = self.codes.sum_axis(Axis(1)).mapv(f64::from).to_vec();
        mean(bits[FREQUENT..].iter().copied()) - mean(bits[..FREQUENT].iter().copied())
    }
}

impl Protocol {
    fn trial(&self, letters: &Letters, images: ArrayView2<f32>, seed: Seed) -> Result<Trial> {
        let probabilities = letters.probabilities();
        let input = weighted_redundancy(images, &probabilities)?;
        let quality = |network: &Foldiak| -> Result<Quality> {
            let code = weighted_redundancy(network.encode(images)?.codes.view(), &probabilities)?;
            Ok(Quality { kept: code.entropy / input.entropy, redundancy: code.redundancy })
        };
        let warm_up = self.network.warm_up as usize;
        let text = letters.sample(warm_up + self.checkpoints.last().unwrap_or(&0), &mut seed.stream("text"));
        let mut network = self.network.build(images.ncols(), seed)?;
        let at_birth = quality(&network)?;
        let (mut course, mut fields, mut convergence) = (Vec::new(), Vec::new(), Convergence::default());
        for checkpoint in &self.checkpoints {
            let passage = &text[network.samples_seen() as usize..warm_up + checkpoint];
            convergence += network.learn(images.select(Axis(0), passage).view())?;
            course.push(quality(&network)?);
            fields.extend(self.pictured.contains(checkpoint).then(|| network.fields()));
        }
        let (lateral, codes) = (network.lateral().to_owned(), network.encode(images)?.codes);
        Ok(Trial { at_birth, course, fields, lateral, codes, convergence })
    }
}

pub(super) fn run(
    run: &Run,
    protocol: &Protocol,
    record: &mut StudyRecord,
) -> Result<(Vec<Claim>, Convergence)> {
    let letters = Letters::english();
    let probabilities = letters.probabilities();
    let hash = sha256(&serde_json::to_vec(&(letters.images(), &probabilities)).expect("plain numbers"));
    let seeds = run.seeds("letters", SEEDS);
    let trials_on = |stage, images: ArrayView2<f32>| {
        run.stage(stage, &(protocol, &hash), &seeds, |seed, _| protocol.trial(&letters, images, *seed))
    };
    let trials = trials_on("letters", letters.unit_images().view())?;
    let unscaled = trials_on("unscaled letters", letters.images())?;
    record.data.insert("letters".into(), hash);

    let course =
        [("unit length", &trials), ("unscaled", &unscaled)].into_iter().flat_map(|(input, trials)| {
            trials.iter().enumerate().flat_map(move |(repeat, trial)| {
                let stages = protocol.checkpoints.iter().zip(&trial.course);
                stages.map(move |(letters, code)| row![input, repeat, letters, code.kept, code.redundancy])
            })
        });
    record.table("letters-course", &["input", "repeat", "letters", "entropy_kept", "redundancy"], course);
    let characters =
        letters.characters().iter().zip(&probabilities).map(|(letter, share)| row![letter, share]);
    record.table("letters", &["character", "probability"], characters);
    record.table("letters-stages", &["letters"], protocol.pictured.iter().map(|letters| row![letters]));
    record.array("letters-images", letters.images());
    record.array("letters-fields", stack_stages(&trials[0].fields).view());
    record.array("letters-lateral", trials[0].lateral.view());
    record.array("letters-codes", trials[0].codes.view());

    let input = weighted_redundancy(letters.images(), &probabilities)?;
    let input_redundancy = input.redundancy.unwrap_or(f64::NAN);
    record.note(
        NoteKind::FilledIn,
        format!(
            "The paper's font and text are not published. We use the X11 9x15 font without its last column, \
             and the {} characters of Alice's Adventures in Wonderland. This input has an entropy of {:.2} \
             bits (paper: 4.34) and a redundancy of {:.0}% (paper: 456%).",
            probabilities.len(),
            input.entropy,
            100.0 * input_redundancy,
        ),
    );
    record.note(
        NoteKind::FilledIn,
        format!(
            "Each letter is scaled to length 1, so that heavy letters do not drive every unit. With pixels \
             of 0 and 1 the code keeps {:.0}% of the entropy, but its redundancy stays at {:.0}%.",
            percent(unscaled.iter().map(|trial| trial.last().kept)),
            percent(unscaled.iter().map(|trial| trial.last().redundancy.unwrap_or(f64::NAN))),
        ),
    );
    let convergence = trials.iter().map(|trial| trial.convergence).sum();
    Ok((claims(&trials, &unscaled, &letters, input_redundancy)?, convergence))
}

fn percent(shares: impl Iterator<Item = f64>) -> f64 {
    100.0 * median(shares).unwrap_or(f64::NAN)
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|a| (0..a).map(move |b| (a, b)))
}

/// The squared distance of two rows. For binary rows it is the number of differing bits.
fn distance(rows: ArrayView2<f32>, (a, b): (usize, usize)) -> f64 {
    rows.row(a).iter().zip(rows.row(b)).map(|(a, b)| f64::from(a - b).powi(2)).sum()
}

fn distances(rows: ArrayView2<f32>) -> Vec<f64> {
    pairs(rows.nrows()).map(|pair| distance(rows, pair)).collect()
}

/// The rank correlation of image distance and code distance, over the characters that `images` holds.
fn smoothness(trials: &[Trial], images: ArrayView2<f32>) -> Result<Option<Estimate>> {
    let apart = distances(images);
    let of = |trial: &Trial| spearman(&apart, &distances(trial.codes.slice(s![..images.nrows(), ..])));
    Ok(Estimate::median(trials.iter().map(of).collect::<Result<Vec<_>, _>>()?))
}

fn smoothness_claim(trials: &[Trial], unscaled: &[Trial], letters: &Letters) -> Result<Claim> {
    let images = letters.images();
    let what = "Rank correlation of pixel and code distance";
    let check = Check::new(what, smoothness(trials, images)?, Unit::Plain(2), Bound::Above(0.3));
    let other =
        |trials, images| smoothness(trials, images).map(|found| found.map_or(f64::NAN, |found| found.value));
    let all_pairs: Vec<_> = pairs(images.nrows()).collect();
    let closest = |a: usize| {
        let others = (0..images.nrows()).filter(|&b| b != a);
        Some((a, others.min_by(|&b, &c| distance(images, (a, b)).total_cmp(&distance(images, (a, c))))?))
    };
    let closest_pairs: Vec<_> = (0..images.nrows()).filter_map(closest).collect();
    Ok(Claim::new("letters.smooth", "Similar letters get similar codes", [check]).unless_reproduced(format!(
        "The codes are so sparse that only {:.0}% of pairs share a bit, and the distance of the others just \
         counts their active bits. A character does share a bit with its closest look-alike in {:.0}% of cases. \
         Nothing we tried raises the correlation: it is {:.2} over the 26 most frequent characters, {:.2} with \
         distances between the scaled letters, and {:.2} after training on unscaled letters.",
        percent(trials.iter().map(|trial| trial.sharing(&all_pairs))),
        percent(trials.iter().map(|trial| trial.sharing(&closest_pairs))),
        other(trials, images.slice(s![..26, ..]))?,
        other(trials, letters.unit_images().view())?,
        other(unscaled, images)?,
    )))
}

fn claims(
    trials: &[Trial],
    unscaled: &[Trial],
    letters: &Letters,
    input_redundancy: f64,
) -> Result<Vec<Claim>> {
    let over_seeds = |measure: &dyn Fn(&Trial) -> Option<f64>| Estimate::median(trials.iter().map(measure));
    let (kept, redundancy) = (over_seeds(&|t| Some(t.last().kept)), over_seeds(&|t| t.last().redundancy));
    let reduction = over_seeds(&|t| Some(input_redundancy / t.last().redundancy?));
    let untrained = over_seeds(&|t| Some(t.course[0].kept));
    let distinct = over_seeds(&|t| Some(t.distinct_frequent_codes()));
    let extra_bits = over_seeds(&|t| Some(t.extra_bits_of_rare()));
    Ok(vec![
        Claim::new(
            "letters.information",
            "The code keeps 97% of the entropy",
            [Check::new("Entropy kept", kept, Unit::Percent, Bound::AtLeast(0.9))],
        ),
        Claim::new(
            "letters.redundancy",
            "Redundancy falls from 456% to 39%",
            [
                Check::new("Redundancy of the code", redundancy, Unit::Percent, Bound::AtMost(0.6)),
                Check::new("Input's over the code's", reduction, Unit::Plain(1), Bound::AtLeast(5.0)),
            ],
        ),
        Claim::new(
            "letters.untrained",
            "An untrained network keeps under half of the entropy",
            [Check::new("Entropy kept", untrained, Unit::Percent, Bound::Under(0.5))],
        )
        .unless_reproduced(format!(
            "The answer depends on what untrained means. We judge the network that training starts from, \
             whose thresholds have settled. With thresholds still at zero it keeps {:.0}%, because every unit \
             answers every letter; settled on unscaled letters it keeps {:.0}%.",
            percent(trials.iter().map(|trial| trial.at_birth.kept)),
            percent(unscaled.iter().map(|trial| trial.course[0].kept)),
        )),
        Claim::new(
            "letters.frequent",
            "Frequent letters get few active bits, and codes of their own",
            [
                Check::new("Distinct codes of the top ten", distinct, Unit::Plain(0), Bound::AtLeast(10.0)),
                Check::new("Extra active bits of the rest", extra_bits, Unit::Plain(2), Bound::Above(0.0)),
            ],
        ),
        smoothness_claim(trials, unscaled, letters)?,
    ])
}

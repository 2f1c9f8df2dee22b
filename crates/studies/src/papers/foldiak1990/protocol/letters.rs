//! Example 2: learning the alphabet (section 9).

use antihebb_core::models::{Foldiak, FoldiakParams};
use antihebb_core::ndarray::{Array2, ArrayView2, Axis};
use antihebb_core::{Convergence, Model, NetworkParams, Online, Seed};
use antihebb_data::datasets::sha256;
use antihebb_data::{Font, Letters};
use antihebb_metrics::weighted_redundancy;
use antihebb_rows::statistics::{mean, median};
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{SEEDS, stack_stages};
use crate::Result;
use crate::claims::Measures;
use crate::harness::Experiment;
use crate::results::NoteKind;
use crate::row::row;

/// The characters that count as frequent.
const FREQUENT: usize = 10;

/// The prefix of each input's measures, its font, and whether its letters are scaled to length 1. The first is judged.
pub(crate) const INPUTS: [(&str, Font, bool); 4] = [
    ("letters", Font::Small, true),
    ("Unscaled letters", Font::Small, false),
    ("The 8x13 font", Font::Medium, true),
    ("The 9x15 font", Font::Large, true),
];

#[derive(Serialize)]
pub(super) struct Protocol {
    network: FoldiakParams,
    /// Letters after the warm-up at which the code is measured. The first is 0; training ends at the last.
    checkpoints: Vec<usize>,
    /// The checkpoints at which the fields are kept.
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

/// A code's entropy as a fraction of the input's, and its redundancy.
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
    /// The code of each character, after training.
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
        let mut course = Vec::new();
        let mut fields = Vec::new();
        let mut convergence = Convergence::default();
        for checkpoint in &self.checkpoints {
            let passage = &text[network.samples_seen() as usize..warm_up + checkpoint];
            convergence += network.learn(images.select(Axis(0), passage).view())?;
            course.push(quality(&network)?);
            if self.pictured.contains(checkpoint) {
                fields.push(network.fields());
            }
        }
        let lateral = network.lateral().to_owned();
        let codes = network.encode(images)?.codes;
        Ok(Trial { at_birth, course, fields, lateral, codes, convergence })
    }
}

pub(super) fn run(experiment: &mut Experiment, protocol: &Protocol) -> Result<Convergence> {
    let Experiment { run, record, measures, .. } = experiment;
    let seeds = run.seeds("letters", SEEDS);
    let mut all = Vec::new();
    let mut codes = Vec::new();
    for (name, font, is_scaled) in INPUTS {
        let letters = Letters::in_font(font);
        let images = if is_scaled { letters.unit_images() } else { letters.images().to_owned() };
        let hash = sha256(&serde_json::to_vec(&(&images, letters.probabilities())).expect("plain numbers"));
        let trials = run.stage(name, &(protocol, &hash), &seeds, |seed, _| {
            protocol.trial(&letters, images.view(), *seed)
        })?;
        record.data.entry("letters".into()).or_insert(hash);
        codes.extend(measure(name, &letters, &trials, &seeds, measures)?);
        all.push(trials);
    }
    codes.splice(
        ..0,
        [row!["paper", "input", 120, 4.34, 24.14, 4.56], row!["paper", "output", 16, 4.22, 5.86, 0.39]],
    );
    record.table(
        "table-2",
        &["letters", "layer", "units", "entropy_bits", "bit_entropies", "redundancy"],
        codes,
    );
    let letters = Letters::in_font(INPUTS[0].1);
    let trials = &all[0];
    let unscaled = &all[1];
    let probabilities = letters.probabilities();

    let course = [("unit length", trials), ("unscaled", unscaled)].into_iter().flat_map(|(input, trials)| {
        trials.iter().enumerate().flat_map(move |(repeat, trial)| {
            let stages = protocol.checkpoints.iter().zip(&trial.course);
            stages.map(move |(letters, code)| row![input, repeat, letters, code.kept, code.redundancy])
        })
    });
    record.table("letters-course", &["input", "repeat", "letters", "entropy_kept", "redundancy"], course);
    let characters =
        letters.characters().iter().zip(&probabilities).map(|(letter, fraction)| row![letter, fraction]);
    record.table("letters", &["character", "probability"], characters);
    record.table("letters-stages", &["letters"], protocol.pictured.iter().map(|letters| row![letters]));
    record.array("letters-images", letters.images());
    record.array("letters-fields", stack_stages(&trials[0].fields).view());
    record.array("letters-lateral", trials[0].lateral.view());
    record.array("letters-codes", trials[0].codes.view());

    record.note(
        NoteKind::FilledIn,
        format!(
            "The paper's font and text are not published. We use the {} characters of Alice's Adventures in Wonderland in \
             X11's 6x12 font, which of its fixed fonts is the nearest to the paper's in redundancy. Each letter is scaled \
             to length 1, so that heavy letters do not drive every unit.",
            probabilities.len(),
        ),
    );
    Ok(trials.iter().map(|trial| trial.convergence).sum())
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|a| (0..a).map(move |b| (a, b)))
}

/// The squared distance of two rows. For binary rows it is the number of differing bits.
fn distance(rows: ArrayView2<f32>, (a, b): (usize, usize)) -> f64 {
    rows.row(a).iter().zip(rows.row(b)).map(|(a, b)| f64::from(a - b).powi(2)).sum()
}

/// By how many bits the `codes` of `neighbours` are nearer to each other than those of all pairs, on average.
fn nearness(codes: ArrayView2<f32>, neighbours: &[(usize, usize)]) -> f64 {
    let of_all = mean(pairs(codes.nrows()).map(|pair| distance(codes, pair)));
    of_all - mean(neighbours.iter().map(|&pair| distance(codes, pair)))
}

/// Sets the measures of one input, and gives its two rows of the paper's Table 2.
fn measure(
    prefix: &str,
    letters: &Letters,
    trials: &[Trial],
    seeds: &[Seed],
    measures: &mut Measures,
) -> Result<[Vec<Value>; 2]> {
    let images = letters.images();
    let probabilities = letters.probabilities();
    let input = weighted_redundancy(images, &probabilities)?;
    let closest = |a: usize| {
        let others = (0..images.nrows()).filter(|&b| b != a);
        Some((a, others.min_by(|&b, &c| distance(images, (a, b)).total_cmp(&distance(images, (a, c))))?))
    };
    let neighbours = Vec::from_iter((0..images.nrows()).filter_map(closest));
    let shuffled = |(trial, seed): (&Trial, &Seed)| {
        let mut order = Vec::from_iter(0..images.nrows());
        order.shuffle(&mut seed.stream("shuffled codes"));
        nearness(trial.codes.select(Axis(0), &order).view(), &neighbours)
    };
    measures.set(&format!("{prefix} shuffled nearness"), trials.iter().zip(seeds).map(shuffled));
    measures.set(&format!("{prefix} input redundancy"), [input.redundancy]);
    let mut set = |name: &str, of: &dyn Fn(&Trial) -> Option<f64>| {
        measures.set(&format!("{prefix} {name}"), trials.iter().map(of))
    };
    set("kept", &|trial| Some(trial.last().kept));
    set("redundancy", &|trial| trial.last().redundancy);
    set("untrained", &|trial| Some(trial.course[0].kept));
    set("at birth", &|trial| Some(trial.at_birth.kept));
    set("distinct", &|trial| Some(trial.distinct_frequent_codes()));
    set("extra bits", &|trial| Some(trial.extra_bits_of_rare()));
    set("nearness", &|trial| Some(nearness(trial.codes.view(), &neighbours)));

    let codes = trials
        .iter()
        .map(|trial| weighted_redundancy(trial.codes.view(), &probabilities))
        .collect::<Result<Vec<_>, _>>()?;
    let [entropy, bits] =
        [median(codes.iter().map(|code| code.entropy)), median(codes.iter().map(|code| code.bit_entropy))];
    let name = if prefix == INPUTS[0].0 { "The 6x12 font" } else { prefix };
    Ok([
        row![name, "input", images.ncols(), input.entropy, input.bit_entropy, input.redundancy],
        row![
            name,
            "output",
            trials[0].codes.ncols(),
            entropy,
            bits,
            measures.value(&format!("{prefix} redundancy"))
        ],
    ])
}

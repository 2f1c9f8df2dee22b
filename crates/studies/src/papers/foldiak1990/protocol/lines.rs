//! Example 1: learning lines (section 8).

use antihebb_bench::suites::bars::components_found;
use antihebb_core::models::{CompetitiveParams, FoldiakParams};
use antihebb_core::ndarray::{Array2, Axis, s};
use antihebb_core::{Convergence, Model, NetworkParams, Online, Seed};
use antihebb_data::Bars;
use antihebb_metrics::redundancy;
use antihebb_metrics::{best_matches, mean_absolute_correlation};
use antihebb_rows::statistics::mean;
use serde::{Deserialize, Serialize};

use super::{SEEDS, stack_stages};
use crate::Result;
use crate::harness::Experiment;
use crate::results::NoteKind;
use crate::row::row;

#[derive(Serialize)]
pub(super) struct Protocol {
    network: FoldiakParams,
    winner_take_all: CompetitiveParams,
    /// Patterns after the warm-up at which the lines found are counted. Training ends at the last.
    checkpoints: Vec<usize>,
    /// The checkpoints at which the fields are kept.
    pictured: Vec<usize>,
    test_patterns: usize,
}

impl Default for Protocol {
    fn default() -> Self {
        Self {
            network: FoldiakParams::lines(),
            winner_take_all: CompetitiveParams::default(),
            checkpoints: (0..=4_000).step_by(200).collect(),
            pictured: vec![0, 400, 800, 1_200, 4_000],
            test_patterns: 20_000,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Trial {
    /// At each checkpoint.
    found: Vec<usize>,
    exact: f64,
    correlation: Option<f64>,
    entropy: f64,
    rival_entropy: f64,
    fields: Vec<Array2<f32>>,
    rival_fields: Array2<f32>,
    lateral: Array2<f32>,
    /// The first test patterns, and their codes.
    examples: [Array2<f32>; 2],
    convergence: Convergence,
}

impl Protocol {
    fn trial(&self, seed: Seed) -> Result<Trial> {
        let bars = Bars::default();
        let warm_up = self.network.warm_up as usize;
        let lines = bars.components();
        let length = warm_up + self.checkpoints.last().unwrap_or(&0);
        let patterns = bars.sample(length, &mut seed.stream("training patterns")).images;
        let mut network = self.network.build(lines.ncols(), seed)?;
        let mut found = Vec::new();
        let mut fields = Vec::new();
        let mut convergence = Convergence::default();
        for checkpoint in &self.checkpoints {
            convergence += network
                .learn(patterns.slice(s![network.samples_seen() as usize..warm_up + checkpoint, ..]))?;
            found.push(components_found(network.fields().view(), lines.view()));
            if self.pictured.contains(checkpoint) {
                fields.push(network.fields());
            }
        }
        let mut rival = self.winner_take_all.build(lines.ncols(), seed)?;
        rival.learn(patterns.view())?;

        let test = bars.sample(self.test_patterns, &mut seed.stream("test patterns"));
        let codes = network.encode(test.images.view())?.codes;
        let mut decoded = Array2::<f32>::zeros(test.lines.dim());
        for (unit, line) in
            codes.columns().into_iter().zip(best_matches(network.fields().view(), lines.view())?)
        {
            decoded.column_mut(line.template).scaled_add(1.0, &unit);
        }
        Ok(Trial {
            found,
            exact: mean(decoded.rows().into_iter().zip(test.lines.rows()).map(|(a, b)| f64::from(a == b))),
            correlation: mean_absolute_correlation(codes.view())?,
            entropy: redundancy(codes.view())?.entropy,
            rival_entropy: redundancy(rival.encode(test.images.view())?.codes.view())?.entropy,
            fields,
            rival_fields: rival.fields(),
            lateral: network.lateral().to_owned(),
            examples: [test.images, codes].map(|array| array.slice_axis(Axis(0), (..200).into()).to_owned()),
            convergence,
        })
    }
}

pub(super) fn run(experiment: &mut Experiment, protocol: &Protocol) -> Result<Convergence> {
    let Experiment { run, record, measures, .. } = experiment;
    let trials = run.stage("lines", protocol, &run.seeds("lines", SEEDS), |seed, _| protocol.trial(*seed))?;
    let numbered = || trials.iter().enumerate();
    let course = numbered().flat_map(|(repeat, trial)| {
        protocol
            .checkpoints
            .iter()
            .zip(&trial.found)
            .map(move |(patterns, found)| row![repeat, patterns, found])
    });
    record.table("lines-course", &["repeat", "patterns", "lines_found"], course);
    record.table(
        "lines-code",
        &[
            "repeat",
            "exact_share",
            "mean_absolute_correlation",
            "entropy_bits",
            "winner_take_all_entropy_bits",
        ],
        numbered().map(|(repeat, t)| row![repeat, t.exact, t.correlation, t.entropy, t.rival_entropy]),
    );
    record.table("lines-stages", &["patterns"], protocol.pictured.iter().map(|patterns| row![patterns]));
    record.array("lines-fields", stack_stages(&trials[0].fields).view());
    record.array("lines-lateral", trials[0].lateral.view());
    record.array("lines-winner-take-all-fields", trials[0].rival_fields.view());
    record.array("lines-patterns", trials[0].examples[0].view());
    record.array("lines-codes", trials[0].examples[1].view());
    record.note(
        NoteKind::FilledIn,
        "A unit counts as a line's detector if its weakest weight on the line exceeds its strongest weight \
         elsewhere by a quarter of its range. Entropies are counted on 20,000 fresh patterns, which \
         understates the network's, whose rarest code words never occur.",
    );
    record.note(
        NoteKind::FilledIn,
        "The paper does not run winner-take-all learning. Ours has 16 units with weights of length 1; the \
         winner learns at rate 0.02 and the losers at a hundredth of that. However it were trained, its 17 code \
         words could hold no more than 4.09 bits.",
    );
    let mut set = |name: &str, of: fn(&Trial) -> Option<f64>| {
        measures.set(&format!("lines {name}"), trials.iter().map(of))
    };
    set("found", |trial| Some(*trial.found.last()? as f64));
    set("exact", |trial| Some(trial.exact));
    set("correlation", |trial| trial.correlation);
    set("entropy", |trial| Some(trial.entropy));
    set("rival entropy", |trial| Some(trial.rival_entropy));
    Ok(trials.iter().map(|trial| trial.convergence).sum())
}

//! The experiments of the study, and what they record.

use antihebb_bench::jobs::JobProgress;
use antihebb_bench::suites::scenes::{good, is_blob, macaque_distance};
use antihebb_core::models::{FastIcaParams, SailnetParams};
use antihebb_core::ndarray::{Array1, Array2, ArrayView2, Axis};
use antihebb_core::{Learner, Model, NetworkParams, Online, Seed, Training};
use antihebb_data::Scenes;
use antihebb_linalg::product;
use antihebb_metrics::{GaborFit, mean_absolute_correlation, pearson, spearman};
use antihebb_rows::statistics::mean;
use serde::Serialize;

use crate::Result;
use crate::harness::{Experiment, Trial, fraction, train_on_stream};
use crate::results::NoteKind;

pub(super) const KINDS: [&str; 3] = ["blobs", "edges", "gabors"];

#[derive(Serialize)]
struct Protocol {
    network: SailnetParams,
    fastica: FastIcaParams,
    side: usize,
    samples: u64,
    /// The last of those, over which the rates are averaged while the network learns.
    counted_samples: u64,
    /// The further samples of the layer without inhibition.
    refitting_samples: u64,
    test_patches: usize,
}

pub(super) fn run(experiment: &mut Experiment) -> Result<()> {
    let scale = experiment.run.scale();
    let side = scale.pick(6, 16, 16);
    let fast = scale.pick(5_000, 700_000, 2_500_000);
    let protocol = Protocol {
        network: SailnetParams::default().with_units(scale.pick(48, 1_536, 1_536))?.with_slow_after(fast)?,
        fastica: FastIcaParams::default().with_iterations(scale.pick(10, 100, 200))?,
        side,
        samples: fast as u64 * 7 / 5,
        counted_samples: scale.pick(1_000, 100_000, 200_000),
        refitting_samples: scale.pick(2_000, 100_000, 200_000),
        test_patches: scale.pick(1_000, 30_000, 30_000),
    };
    experiment.repeats = scale.pick(3, 3, 5);
    let (scenes, source) = experiment.scenes()?;
    let cells = experiment.macaque_cells()?;
    experiment.record.array("macaque-shapes", cells.mapv(|n| n as f32).view());
    experiment.record.set_parameters(&protocol);
    experiment.record.summary = format!(
        "SAILnet, with {} spiking units, learns from {} patches of {side}x{side} pixels of {source}. Its fields are set against \
         macaque cells and FastICA's, and its counts against those of the same fields without inhibition. Each experiment has \
         {} seeds; pictures show the first.",
        protocol.network.units.get(),
        protocol.samples,
        experiment.repeats,
    );
    experiment.record.note(NoteKind::FilledIn, "The rates are those of the authors' program, and a tenth of that for the last two sevenths of the patches.");
    experiment.record.note(NoteKind::FilledIn, "A good fit is a blob if nx and ny are under 0.2, an edge if it is no blob and ny is at least twice nx, and else a Gabor.");
    experiment.record.note(
        NoteKind::FilledIn,
        "The layer without inhibition keeps the learned fields, and learns new thresholds.",
    );
    experiment.record.note(
        NoteKind::Changed,
        "Patches come as near as 4 pixels to a scene's edge, where the authors keep 20.",
    );

    let context = &(&protocol, &cells);
    let cells = cells.view();
    experiment.repeat("FastICA", context, &[("fastica", ())], |(), seed, trial, _| {
        let rule = protocol.network.clone().with_units(1)?.build(side * side, seed)?;
        let patches = rule
            .rule()
            .prepared(scenes.patches(protocol.test_patches, side, &mut seed.stream("patches"))?.view());
        let fits = trial
            .gabors(protocol.fastica.fit(patches.view(), &Training::new(0, seed))?.model.fields().view())?;
        trial.value("macaque", macaque_distance(good(&fits), cells)?);
        trial.value("good-fits", good(&fits).count() as f64);
        Ok(())
    })?;
    let rival_fields = experiment.measures.value("fastica good-fits") as usize;
    experiment.repeat(
        "networks",
        context,
        &[("sailnet", rival_fields)],
        |&rival_fields, seed, trial, progress| {
            protocol.trial(&scenes, cells, rival_fields, seed, trial, progress)
        },
    )?;
    Ok(())
}

/// The place in [`KINDS`].
fn kind(fit: &GaborFit) -> usize {
    if is_blob(fit) { 0 } else { 2 - usize::from(fit.ny >= 2.0 * fit.nx) }
}

impl Protocol {
    /// Notes how near the units' mean `rates` are to p.
    fn note_rates(&self, rates: &Array1<f32>, prefix: &str, trial: &mut Trial) {
        let target = self.network.spikes.get();
        let is_near = |rate: &f32| (rate - target).abs() <= 0.2 * target;
        trial.value(&format!("{prefix}on-target"), fraction(rates.iter().map(is_near)));
        trial.value(&format!("{prefix}rate"), rates.mean().map(f64::from));
        trial.points(&format!("{prefix}rates"), rates.iter().map(|&rate| [rate.into()]));
    }

    /// Notes the rates and the correlation of `counts`.
    fn counts(&self, counts: ArrayView2<f32>, prefix: &str, trial: &mut Trial) -> Result<()> {
        self.note_rates(&counts.mean_axis(Axis(0)).unwrap_or_default(), prefix, trial);
        trial.value(&format!("{prefix}correlation"), mean_absolute_correlation(counts)?);
        Ok(())
    }

    /// Trains and measures one network. `rival_fields` is the number of FastICA's good fits.
    fn trial(
        &self,
        scenes: &Scenes,
        cells: ArrayView2<f64>,
        rival_fields: usize,
        seed: Seed,
        trial: &mut Trial,
        progress: &JobProgress,
    ) -> Result<()> {
        let mut network = self.network.build(self.side * self.side, seed)?;
        let stream = &mut seed.stream("patches");
        let mut fresh = |count| Ok(scenes.patches(count, self.side, stream)?);
        train_on_stream(&mut network, self.samples - self.counted_samples, progress, &mut fresh)?;
        let mut spikes = Array1::zeros(network.units());
        while network.samples_seen() < self.samples {
            let batch = fresh(self.network.batch.get())?;
            spikes += &network.encode(batch.view())?.codes.sum_axis(Axis(0));
            network.learn(batch.view())?;
        }
        self.note_rates(&(spikes / self.counted_samples as f32), "learning-", trial);
        let test = network.rule().prepared(fresh(self.test_patches)?.view());
        let counts = network.encode(test.view())?.codes;
        let fields = network.fields();
        let state = network.state();
        self.counts(counts.view(), "", trial)?;
        let flat = |values: &Array2<f32>| values.iter().map(|&value| f64::from(value)).collect::<Vec<_>>();
        trial.value("decoding", pearson(&flat(&test), &flat(&product(counts.view(), fields.view())))?);
        drop(counts);

        let overlaps = product(fields.view(), fields.t());
        let units = network.units();
        let pairs = overlaps.indexed_iter().zip(state.array("lateral", &[units, units])?);
        let pairs = pairs.filter(|(((i, j), overlap), _)| i < j && **overlap > 0.0);
        let (overlaps, inhibition): (Vec<_>, Vec<_>) =
            pairs.map(|((_, &overlap), &weight)| (f64::from(overlap), f64::from(weight))).unzip();
        trial.value("overlap", spearman(&overlaps, &inhibition)?);
        trial.points(
            "inhibition",
            overlaps.iter().zip(&inhibition).step_by(overlaps.len().div_ceil(2_000)).map(|(a, b)| [*a, *b]),
        );

        let fits = trial.gabors(fields.view())?;
        for (place, name) in KINDS.iter().enumerate() {
            trial.value(name, fraction(good(&fits).map(|fit| kind(fit) == place)));
        }
        trial.value("macaque", macaque_distance(good(&fits), cells)?);
        // The units are interchangeable, so each run of good fits is a random sample of them.
        let good_fits = Vec::from_iter(good(&fits));
        let mut distances = Vec::new();
        for sample in good_fits.chunks_exact(rival_fields.max(1)) {
            distances.extend(macaque_distance(sample.iter().copied(), cells)?);
        }
        trial.value("equal-macaque", mean(distances));

        let goal = self.samples + self.refitting_samples;
        let network = &self.network;
        // Without inhibition only the thresholds still learn. Some have far to go, so they start fast.
        let frozen =
            network.clone().with_lateral_rate(0.0)?.with_forward_rate(0.0)?.with_threshold_rate(1.0)?;
        let frozen = frozen.with_slow_after((goal - self.refitting_samples / 2) as usize)?;
        let mut layer = frozen.restore(&state.with("lateral", &Array2::zeros((units, units))))?;
        train_on_stream(&mut layer, goal, progress, &mut fresh)?;
        self.counts(layer.encode(test.view())?.codes.view(), "uninhibited-", trial)
    }
}

//! Zylberberg, Murphy and DeWeese (2011): spikes and local rules give the diverse fields of V1.

use antihebb_core::models::{FastIcaParams, SailnetParams};
use antihebb_core::ndarray::{Array2, ArrayView2, Axis};
use antihebb_core::{Learner, Model, NetworkParams, Seed, Training};
use antihebb_data::Scenes;
use antihebb_linalg::product;
use antihebb_metrics::{GaborFit, mean_absolute_correlation, pearson, spearman};
use serde::Serialize;

use super::notebook::{Notebook, SEEDS, Trial, UNCHECKED, share, teach};
use crate::results::Bound::{Above, AtLeast, SurelyNegative, Under};
use crate::results::Unit::{Percent, Plain};
use crate::results::{Check, Claim, Measures, NoteKind, StudyRecord};
use crate::run::{JobProgress, Run};
use crate::suites::scenes::{good, is_blob, macaque_distance};
use crate::{Result, Scale};

const KINDS: [&str; 3] = ["blobs", "edges", "gabors"];

#[derive(Serialize)]
struct Protocol {
    network: SailnetParams,
    fastica: FastIcaParams,
    side: usize,
    samples: u64,
    /// The further samples of each variant of the trained network.
    refitting_samples: u64,
    test_patches: usize,
}

pub(crate) fn run(run: &Run, record: &mut StudyRecord) -> Result<Vec<Claim>> {
    let citation = "Zylberberg, J., Murphy, J. T. and DeWeese, M. R. (2011). A sparse coding model with synaptically local plasticity \
                    and spiking neurons can account for the diverse shapes of V1 simple cell receptive fields. PLoS Computational \
                    Biology 7, e1002250.";
    let (mut book, scale) = (Notebook::new(run, record, "Zylberberg et al. 2011", citation), run.scale());
    let (side, fast) = (scale.pick(6, 16, 16), scale.pick(5_000, 700_000, 2_500_000));
    let protocol = Protocol {
        network: SailnetParams::default().with_units(scale.pick(48, 1_536, 1_536))?.with_slow_after(fast)?,
        fastica: FastIcaParams::default().with_iterations(scale.pick(10, 100, 200))?,
        side,
        samples: fast as u64 * 7 / 5,
        refitting_samples: scale.pick(2_000, 100_000, 200_000),
        test_patches: scale.pick(1_000, 30_000, 30_000),
    };
    let ((scenes, source), cells) = (book.scenes()?, super::macaque::read(run)?);
    book.record.add_file("--macaque", run.settings.macaque.as_ref());
    book.record.array("macaque-shapes", cells.mapv(|n| n as f32).view());
    book.record.set_parameters(&protocol);
    book.record.summary = format!(
        "SAILnet, with {} spiking units, learns from {} patches of {side}x{side} pixels of {source}. Its fields are set against \
         macaque cells and FastICA's, and its counts against those of the same fields without inhibition. Each experiment has \
         {SEEDS} seeds; pictures show the first. {UNCHECKED}",
        protocol.network.units.get(),
        protocol.samples,
    );
    book.record.note(NoteKind::FilledIn, "The rates are those of the authors' program, and a tenth of that for the last two sevenths of the patches.");
    book.record.note(NoteKind::FilledIn, "A good fit is a blob if nx and ny are under 0.2, an edge if it is no blob and ny is at least twice nx, and else a Gabor.");
    book.record.note(
        NoteKind::FilledIn,
        "The layer without inhibition keeps the learned fields, and learns new thresholds.",
    );
    book.record.note(
        NoteKind::Changed,
        "Patches come as near as 4 pixels to a scene's edge, where the authors keep 20.",
    );

    let (context, cells) = (&(&protocol, &cells), cells.view());
    book.repeat("FastICA", context, &[("fastica", ())], |(), seed, trial, _| {
        let rule = protocol.network.clone().with_units(1)?.build(side * side, seed)?;
        let patches = rule
            .rule()
            .prepared(scenes.patches(protocol.test_patches, side, &mut seed.stream("patches"))?.view());
        let fits = trial
            .gabors(protocol.fastica.fit(patches.view(), &Training::new(0, seed))?.model.fields().view())?;
        trial.value("macaque", macaque_distance(good(&fits), cells)?);
        Ok(())
    })?;
    book.repeat("networks", context, &[("sailnet", ())], |(), seed, trial, progress| {
        protocol.trial(&scenes, cells, seed, trial, progress)
    })?;

    let mut claims = judge(&book.measures);
    let as_many = book.measures.replacing("sailnet macaque", "sailnet some-macaque");
    Claim::add_reading(&mut claims, "With only as many fields as FastICA has", judge(&as_many));
    let quiet = book.measures.replacing("sailnet on-target", "sailnet quiet-on-target");
    Claim::add_reading(&mut claims, "After all rates are cut tenfold once more", judge(&quiet));
    Claim::explain(
        &mut claims,
        "rates.target",
        "The mean rate is p, but each batch jolts the thresholds and weights, and rates scatter the more the larger these steps are: see the other reading.",
    );
    Ok(claims.into_iter().map(|claim| claim.withheld(book.short_of(Scale::Standard))).collect())
}

fn judge(m: &Measures) -> Vec<Claim> {
    let kinds = KINDS.map(|kind| {
        m.check(&format!("Good fits that are {kind}"), &format!("sailnet {kind}"), Percent, AtLeast(0.05))
    });
    let nearer = m.lead("sailnet macaque", "fastica macaque");
    let correlation = m.ratio("sailnet correlation", "sailnet uninhibited-correlation");
    vec![
        Claim::new(
            "rates.target",
            "The thresholds hold each unit at p spikes",
            [m.check("Units within 20% of p", "sailnet on-target", Percent, AtLeast(0.95))],
        ),
        Claim::of_parts(
            "fields.diverse",
            "Six times overcomplete†, it learns blobs, Gabors and edges, like the macaque's",
            [
                kinds.into(),
                vec![Check::new(
                    "Distance from the macaque, less FastICA's",
                    nearer,
                    Plain(3),
                    SurelyNegative,
                )],
            ],
        ),
        Claim::single(
            "counts.uncorrelated",
            "Spike counts are nearly uncorrelated",
            [
                Check::new(
                    "Mean absolute correlation over that without inhibition",
                    correlation,
                    Plain(2),
                    Under(0.5),
                ),
                m.check(
                    "Units within 20% of p, without inhibition",
                    "sailnet uninhibited-on-target",
                    Percent,
                    AtLeast(0.5),
                ),
            ],
        ),
        Claim::new(
            "inhibition.overlap",
            "Inhibition grows with the overlap of the fields",
            [m.check(
                "Rank correlation, among pairs that overlap positively",
                "sailnet overlap",
                Plain(2),
                Above(0.3),
            )],
        ),
        Claim::new(
            "decoding.linear",
            "The patch can be read out linearly",
            [m.check(
                "Correlation of the patch with the fields times the counts",
                "sailnet decoding",
                Plain(2),
                Above(0.6),
            )],
        ),
    ]
}

/// The place in [`KINDS`].
fn kind(fit: &GaborFit) -> usize {
    if is_blob(fit) { 0 } else { 2 - usize::from(fit.ny >= 2.0 * fit.nx) }
}

impl Protocol {
    fn counts(&self, counts: ArrayView2<f32>, prefix: &str, trial: &mut Trial) -> Result<()> {
        let (rates, p) = (counts.mean_axis(Axis(0)).unwrap_or_default(), self.network.spikes.get());
        trial.value(
            &format!("{prefix}on-target"),
            share(rates.iter().map(|rate| (rate - p).abs() <= 0.2 * p)),
        );
        trial.value(&format!("{prefix}rate"), rates.mean().map(f64::from));
        trial.value(&format!("{prefix}correlation"), mean_absolute_correlation(counts)?);
        trial.points(&format!("{prefix}rates"), rates.iter().map(|&rate| [rate.into()]));
        Ok(())
    }

    fn trial(
        &self,
        scenes: &Scenes,
        cells: ArrayView2<f64>,
        seed: Seed,
        trial: &mut Trial,
        progress: &JobProgress,
    ) -> Result<()> {
        let (mut network, stream) =
            (self.network.build(self.side * self.side, seed)?, &mut seed.stream("patches"));
        let mut fresh = |count| Ok(scenes.patches(count, self.side, stream)?);
        teach(&mut network, self.samples, progress, &mut fresh)?;
        let test = network.rule().prepared(fresh(self.test_patches)?.view());
        let (counts, fields, state) = (network.encode(test.view())?.codes, network.fields(), network.state());
        self.counts(counts.view(), "", trial)?;
        let flat = |values: &Array2<f32>| values.iter().map(|&value| f64::from(value)).collect::<Vec<_>>();
        trial.value("decoding", pearson(&flat(&test), &flat(&product(counts.view(), fields.view())))?);
        drop(counts);

        let (overlaps, units) = (product(fields.view(), fields.t()), network.units());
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
            trial.value(name, share(good(&fits).map(|fit| kind(fit) == place)));
        }
        trial.value("macaque", macaque_distance(good(&fits), cells)?);
        trial.value("some-macaque", macaque_distance(good(&fits[..units.min(fields.ncols() - 1)]), cells)?);

        let (goal, network) = (self.samples + self.refitting_samples, &self.network);
        let quiet = (network.clone().with_lateral_rate(0.1 * network.lateral_rate.get())?)
            .with_forward_rate(0.1 * network.forward_rate.get())?
            .with_threshold_rate(0.1 * network.threshold_rate.get())?;
        // Without inhibition only the thresholds go on. Some have far to go, so they start fast.
        let frozen =
            network.clone().with_lateral_rate(0.0)?.with_forward_rate(0.0)?.with_threshold_rate(1.0)?;
        let frozen = frozen.with_slow_after((goal - self.refitting_samples / 2) as usize)?;
        let uninhibited = state.clone().with("lateral", &Array2::zeros((units, units)));
        for (prefix, params, state) in [("quiet-", quiet, state), ("uninhibited-", frozen, uninhibited)] {
            let mut layer = params.restore(&state)?;
            teach(&mut layer, goal, progress, &mut fresh)?;
            self.counts(layer.encode(test.view())?.codes.view(), prefix, trial)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_claim_can_hold_and_can_fail() {
        let good = Measures::made_up(&[
            ("sailnet on-target", 0.99),
            ("sailnet blobs", 0.3),
            ("sailnet edges", 0.3),
            ("sailnet gabors", 0.3),
            ("sailnet macaque", 0.05),
            ("fastica macaque", 0.1),
            ("sailnet correlation", 0.01),
            ("sailnet uninhibited-correlation", 0.03),
            ("sailnet uninhibited-on-target", 0.9),
            ("sailnet overlap", 0.5),
            ("sailnet decoding", 0.8),
        ]);
        good.assert_each_can_fail(
            judge,
            &[
                ("rates.target", "sailnet on-target", &[0.9]),
                ("fields.diverse", "sailnet blobs", &[0.04]),
                ("fields.diverse", "fastica macaque", &[0.04]),
                ("counts.uncorrelated", "sailnet correlation", &[0.016]),
                ("counts.uncorrelated", "sailnet uninhibited-on-target", &[0.1]),
                ("inhibition.overlap", "sailnet overlap", &[0.2]),
                ("decoding.linear", "sailnet decoding", &[0.5]),
            ],
        );
    }
}

//! Image coding (section 7.1).

use antihebb_core::models::{AutoencoderParams, GhaParams, Schedule};
use antihebb_core::ndarray::{Array2, ArrayView2, Axis, s};
use antihebb_core::{Learner, Model, NetworkParams, Online, Principal, Rate, Seed, Training};
use antihebb_data::datasets::sha256;
use antihebb_data::files::{ReadOptions, read_pictures};
use antihebb_data::photos;
use antihebb_data::preprocess::Resize;
use antihebb_metrics::subspace_overlap;
use serde::{Deserialize, Serialize};

use super::codec::{Blocks, SIDE, Span, allocate, transmit};
use crate::results::{Bound, Check, Claim, Estimate, NoteKind, StudyRecord, Unit, row};
use crate::run::Run;
use crate::{Error, Result};

/// The paper's bits for the picture that was learned, and for another.
const OWN_BITS: [u32; 8] = [5, 5, 3, 2, 2, 2, 2, 2];
const OTHER_BITS: [u32; 8] = [7, 7, 5, 4, 3, 3, 3, 3];
const METHODS: [&str; 3] = ["GHA", "exact", "autoencoder"];

#[derive(Serialize)]
pub(super) struct Protocol {
    network: GhaParams,
    scans: usize,
    autoencoder: AutoencoderParams,
    autoencoder_samples: u64,
    /// The bits a block of the rate-distortion curve.
    rates: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
struct Trial {
    /// Of each of the [`METHODS`].
    masks: Vec<Array2<f32>>,
    /// For each picture, the two errors of GHA's masks and of its own exact transform.
    errors: Vec<[[f64; 2]; 2]>,
    /// GHA's error over the exact transform's, with the best quantisers.
    sharper: f64,
    /// Method, bits and error.
    curve: Vec<(usize, u32, f64)>,
    overlap: Option<f64>,
    /// The largest output variance over the smallest, of the autoencoder over that of GHA.
    evenness: f64,
}

fn exact(blocks: &Blocks) -> Result<Array2<f32>> {
    let axes = Principal::of(blocks.values.view())?.axes;
    let rank = Some(axes.nrows()).filter(|rank| *rank >= OWN_BITS.len());
    rank.ok_or_else(|| {
        Error::Setting(
            "the photograph is too small or too plain to have eight components: give another".into(),
        )
    })?;
    Ok(axes.slice(s![..OWN_BITS.len(), ..]).mapv(|x| x as f32))
}

fn through(blocks: &Blocks, masks: ArrayView2<f32>, bits: &[u32], span: Span) -> Array2<f32> {
    transmit(blocks.values.dot(&masks.t()).view(), bits, span).dot(&masks)
}

fn bits(picture: usize) -> &'static [u32] {
    if picture == 0 { &OWN_BITS } else { &OTHER_BITS }
}

impl Protocol {
    pub(super) fn new() -> Result<Self> {
        let (mut network, mut autoencoder) = (GhaParams::default(), AutoencoderParams::default());
        (network.schedule, network.centre, autoencoder.centre) =
            (Schedule::constant(Rate::new(0.05)?), false, false);
        Ok(Self {
            network,
            scans: 2,
            autoencoder,
            autoencoder_samples: 150_000,
            rates: vec![8, 12, 16, 20, 23, 28, 35, 42, 48],
        })
    }

    fn trial(&self, pictures: &[(String, Blocks)], seed: Seed) -> Result<Trial> {
        let (own, mut network) = (&pictures[0].1, self.network.build(SIDE * SIDE, seed)?);
        (0..self.scans).try_for_each(|_| network.learn(own.values.view()).map(drop))?;
        let autoencoder =
            self.autoencoder.fit(own.values.view(), &Training::new(self.autoencoder_samples, seed))?.model;
        let masks = vec![network.fields(), exact(own)?, autoencoder.fields()];

        let mut errors = Vec::new();
        for (index, (_, blocks)) in pictures.iter().enumerate() {
            errors.push(
                [&masks[0], &exact(blocks)?].map(|masks| {
                    blocks.errors(through(blocks, masks.view(), bits(index), Span::Whole).view())
                }),
            );
        }
        let (mut curve, mut ranges) = (Vec::new(), Vec::new());
        for (method, masks) in masks.iter().enumerate() {
            let coefficients = own.values.dot(&masks.t());
            for &rate in &self.rates {
                let received =
                    transmit(coefficients.view(), &allocate(coefficients.view(), rate), Span::Best);
                let rebuilt =
                    if method == 2 { autoencoder.decode(received.view())? } else { received.dot(masks) };
                curve.push((method, rate, own.errors(rebuilt.view())[0]));
            }
            let variances = coefficients.var_axis(Axis(0), 0.0);
            ranges.push(f64::from(
                variances.fold(0.0, |a, b| b.max(a)) / variances.fold(f32::MAX, |a, b| b.min(a)),
            ));
        }
        let overlap = subspace_overlap(masks[2].view(), masks[1].view())?;
        let [gha, best] = [0, 1]
            .map(|method| own.errors(through(own, masks[method].view(), &OWN_BITS, Span::Best).view())[0]);
        Ok(Trial { sharper: gha / best, masks, errors, curve, overlap, evenness: ranges[2] / ranges[0] })
    }

    pub(super) fn run(&self, run: &Run, seeds: &[Seed], record: &mut StudyRecord) -> Result<[Claim; 3]> {
        let pictures = pictures(run, record)?;
        let trials =
            run.stage("image coding", &(self, &record.data), seeds, |&seed, _| self.trial(&pictures, seed))?;
        for (method, masks) in METHODS.iter().zip(&trials[0].masks) {
            record.array(&format!("masks-{method}"), masks.view());
        }
        let mut rows = Vec::new();
        for (index, (name, blocks)) in pictures.iter().enumerate() {
            record.array(&format!("picture-{index}"), blocks.picture(blocks.values.view()).view());
            record.array(
                &format!("coded-{index}"),
                blocks
                    .picture(through(blocks, trials[0].masks[0].view(), bits(index), Span::Whole).view())
                    .view(),
            );
            for (repeat, [own, exact]) in trials.iter().map(|trial| trial.errors[index]).enumerate() {
                rows.push(row![
                    name,
                    repeat,
                    bits(index).iter().sum::<u32>(),
                    own[0],
                    own[1],
                    exact[0],
                    exact[1]
                ]);
            }
        }
        record.table(
            "coding",
            &[
                "picture",
                "repeat",
                "bits",
                "nmse",
                "nmse_by_variance",
                "exact_nmse",
                "exact_nmse_by_variance",
            ],
            rows,
        );
        let curves = trials.iter().enumerate().flat_map(|(repeat, trial)| {
            trial.curve.iter().map(move |(method, bits, error)| {
                row![METHODS[*method], repeat, f64::from(*bits) / 64.0, error]
            })
        });
        record.table("rate-distortion", &["method", "repeat", "bits_a_pixel", "nmse"], curves);

        let over_seeds = |of: &dyn Fn(&Trial) -> Option<f64>| Estimate::median(trials.iter().map(of));
        let errors = [0, 1].map(|kind| {
            over_seeds(&|trial| Some(trial.errors[0][0][kind])).map_or(f64::NAN, |error| error.value)
        });
        let note = format!(
            "The paper's photographs are not published; we use others, shrunk to half, with their mean taken off. Its text divides \
             the error by the picture's variance and its formula by the mean square. Ours is {:.3} by the formula and {:.3} by the \
             text; the claims compare with the exact transform, where the divisor cancels.",
            errors[0], errors[1]
        );
        record.note(NoteKind::FilledIn, note);
        let note = format!(
            "Each quantiser spans its coefficient's whole range. Its noise then hides that only the first few masks have \
             converged after two scans: with the best range for each, as in the rate-distortion curve, GHA's error is {:.2} \
             times the exact transform's.",
            over_seeds(&|trial| Some(trial.sharper)).map_or(f64::NAN, |ratio| ratio.value)
        );
        record.note(NoteKind::FilledIn, note);
        let excess = |picture: usize, bound| {
            let ratio = over_seeds(&|trial| Some(trial.errors[picture][0][0] / trial.errors[picture][1][0]));
            Check::new(
                format!("NMSE over the exact transform's, {}", pictures[picture].0),
                ratio,
                Unit::Plain(2),
                Bound::AtMost(bound),
            )
        };
        let autoencoder = [
            Check::new(
                "Subspace overlap",
                over_seeds(&|trial| trial.overlap),
                Unit::Plain(2),
                Bound::AtLeast(0.9),
            ),
            Check::new(
                "Range of variances over GHA's",
                over_seeds(&|trial| Some(trial.evenness)),
                Unit::Plain(3),
                Bound::Under(0.2),
            ),
        ];
        Ok([
            Claim::new(
                "coding.error",
                "Two scans give masks that code the picture at 0.36 bits a pixel, with an NMSE of 0.043",
                [excess(0, 1.15)],
            ),
            Claim::new(
                "coding.transfer",
                "The same masks code another picture at 0.55 bits, with an NMSE of 0.023",
                [excess(1, 1.25), excess(2, 1.25)],
            )
            .unless_reproduced(
                "With more bits the quantisers no longer hide the masks that two scans leave unconverged.",
            ),
            Claim::new(
                "coding.autoencoder",
                "Back-propagation finds the same subspace, with nearly equal variances",
                autoencoder,
            ),
        ])
    }
}

/// The picture that is learned, and then two others.
fn pictures(run: &Run, record: &mut StudyRecord) -> Result<Vec<(String, Blocks)>> {
    let mut pictures = Vec::new();
    for (name, photo) in photos() {
        let resize = Resize::new(photo.dim(), 0.5)?;
        let half = resize
            .apply(photo.flatten().insert_axis(Axis(0)).view())?
            .into_shape_with_order(resize.output_shape());
        pictures.push((name.to_owned(), half.expect("one picture").mapv(|level| level.clamp(0.0, 1.0))));
    }
    if let Some((path, var)) = &run.settings.photo {
        let mut options = ReadOptions::default();
        options.var.clone_from(var);
        let [photo] = <[_; 1]>::try_from(read_pictures(path, &options)?.0)
            .map_err(|_| Error::Setting("--photo takes one picture, not several".into()))?;
        // The learning rate is for grey levels from 0 to 1.
        let peak = photo.fold(1.0, |peak, level| level.abs().max(peak));
        pictures[0] = ("your photograph".into(), photo / peak);
    }
    record.add_file("--photo", run.settings.photo.as_ref());
    for (name, picture) in &pictures {
        record.data.insert(
            name.clone(),
            sha256(&picture.iter().flat_map(|level| level.to_le_bytes()).collect::<Vec<_>>()),
        );
    }
    Ok(pictures.into_iter().map(|(name, picture)| (name, Blocks::of(picture.view()))).collect())
}

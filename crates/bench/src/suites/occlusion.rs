//! How well a linear classifier reads a model's code as more of each picture is lost
//! (Kermani Kolankeh et al. 2015, sections 2.1 and 2.3).

use antihebb_core::ndarray::{Array2, Array3, ArrayView2, Axis, s};
use antihebb_core::{Count, Learner, Model, Parameters, Seed, Training};
use antihebb_data::datasets::{SIDE, Split};
use antihebb_data::preprocess::{Retina, occlude, on_minus_off};
use antihebb_metrics::{Across, LdaParams, best_matches, code_stability, hoyer_sparseness};
use antihebb_rows::progress::Progress;
use antihebb_rows::statistics::{mean, median};
use antihebb_training::memory::require_for_model;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::SuiteScores;
use crate::inputs::Pictures;
use crate::{Error, Result, Scale};

/// The levels of the paper's Table 1 and Figures 7 to 10.
const PICTURED_LEVELS: [u32; 3] = [0, 20, 40];

/// ON and OFF channels of 12x12 pixels.
const INPUTS: usize = 288;

/// Test pictures whose codes are kept.
const EXAMPLES: usize = 100;

/// The parameters of [`Suite::Occlusion`](super::Suite::Occlusion).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct OcclusionParams {
    /// The pictures that an online model learns from, or the most that a batch method is fitted to.
    pub samples: u64,
    /// f0 of the whitening filter, in cycles a pixel.
    pub cutoff: f64,
    /// The largest input of the median training picture.
    pub input_peak: f64,
    /// The most pictures that models and the classifier learn from.
    pub training_pictures: usize,
    /// The most pictures that are tested at each level.
    pub test_pictures: usize,
    /// The levels of occlusion in percent, over which robustness is the mean accuracy.
    pub levels: Vec<u32>,
    /// The levels at which the 12x12 picture is occluded as well.
    pub small_levels: Vec<u32>,
    /// Test on the last sixth of the training set and leave the test set unseen, as choosing parameters demands.
    pub hold_out: bool,
}

impl OcclusionParams {
    /// Returns the protocol at the sizes of `scale`.
    pub fn at(scale: Scale) -> Self {
        Self {
            samples: scale.pick(4_000, 50_000, 100_000),
            cutoff: Retina::CUTOFF,
            input_peak: Retina::PEAK,
            training_pictures: scale.pick(2_000, 60_000, 60_000),
            test_pictures: scale.pick(200, 10_000, 10_000),
            levels: (5..=60).step_by(5).collect(),
            small_levels: Vec::new(),
            hold_out: false,
        }
    }

    pub(super) fn run<L: Learner>(
        &self,
        split: &Split,
        learner: &L,
        seed: Seed,
        progress: &Progress,
    ) -> Result<SuiteScores> {
        let pictures = self.training_pictures.min(split.train.labels.len());
        require_for_model(learner, (pictures, INPUTS), None, pictures)?;
        // The same occluded pictures whatever the model's seed.
        let occlusion = Occlusion::new(split, self, Seed::default())?;
        let fitted = learner.fit_with_progress(
            occlusion.at_most(self.samples),
            &Training::new(self.samples, seed),
            progress,
        )?;
        let scores = occlusion.measure(true, &mut |inputs| {
            Ok(fitted.model.encode_with_progress(inputs, &|_| progress(1.0))?.codes)
        })?;
        let raw = occlusion.measure(false, &mut |inputs| Ok(inputs.to_owned()))?;
        let fields = on_minus_off(fitted.model.fields().view())?;
        let mut measures = json!({
            "robustness": scores.robustness(),
            "lead_over_raw": scores.robustness() - raw.robustness(),
            "sparseness": scores.sparseness,
            "active_units": scores.active_units,
            "likeness": occlusion.likeness(fields.view())?,
        });
        for (place, level, accuracy) in &scores.accuracy {
            measures[format!("accuracy_{}{level}", if *place == Place::Small { "small_" } else { "" })] =
                json!(accuracy);
        }
        Ok(SuiteScores::new(&measures, fitted.convergence, fields))
    }
}

/// The picture from which pixels are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Place {
    /// The original picture of 28x28 pixels.
    #[serde(rename = "28x28")]
    Original,
    /// The picture after it is shrunk to 12x12 pixels.
    #[serde(rename = "12x12")]
    Small,
}

/// The inputs of the protocol. Every model meets the same occluded pictures.
pub struct Occlusion {
    /// The preprocessing, calibrated on the training pictures.
    pub retina: Retina,
    /// The preprocessed training pictures: `pictures x inputs`.
    pub training: Array2<f32>,
    training_labels: Vec<usize>,
    /// The intact pictures come first.
    tests: Vec<(Place, u32, Array2<f32>)>,
    test_labels: Vec<usize>,
    workload: Workload,
}

/// How many pictures are encoded to measure one model. The default encodes them all.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Workload {
    /// The most training pictures on whose codes the classifier is trained.
    pub classifier_pictures: Option<Count>,
    /// The test pictures are dealt into so many shares, and the levels of occlusion take the shares in turn. The intact
    /// pictures are all tested.
    pub test_shares: Count,
}

impl Default for Workload {
    fn default() -> Self {
        Self { classifier_pictures: None, test_shares: Count::new(1).expect("above zero") }
    }
}

/// What the protocol measures of one model.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scores {
    /// The accuracy at each place and level of occlusion.
    pub accuracy: Vec<(Place, u32, f64)>,
    /// For each test picture, the number of levels at which it is classified rightly, and at which it is tested.
    hits: Vec<(u16, u16)>,
    /// Mean population sparseness on the training pictures.
    pub sparseness: Option<f64>,
    /// The mean number of units that are not silent.
    pub active_units: f64,
    /// The mean cosine of occluded and intact codes at each level.
    pub stability: Vec<(u32, Option<f64>)>,
    /// The codes of the first test pictures: levels of occlusion x pictures x units.
    pub examples: Array3<f32>,
}

impl Scores {
    /// Each test picture's share of right answers over the levels at which it is tested.
    pub fn by_picture(&self) -> impl ExactSizeIterator<Item = f64> {
        self.hits.iter().map(|&(right, tested)| f64::from(right) / f64::from(tested))
    }

    /// The mean accuracy over the levels.
    pub fn robustness(&self) -> f64 {
        mean(self.by_picture())
    }
}

impl Occlusion {
    /// Preprocesses the pictures of `split`, and occludes its test pictures at random from `seed`.
    pub fn new(split: &Split, params: &OcclusionParams, seed: Seed) -> Result<Self> {
        if !(1..=100).contains(&params.levels.len()) || params.levels.contains(&0) {
            return Err(Error::Setting("give from 1 to 100 levels of occlusion, each above 0".into()));
        }
        if split.shape != [1, SIDE, SIDE] {
            return Err(Error::Setting(
                "occlusion takes grey pictures of 28x28 pixels: choose another data set".into(),
            ));
        }
        let Pictures { train, train_labels: training_labels, test: pictures, test_labels, .. } =
            Pictures::new(split, params.hold_out, params.training_pictures, params.test_pictures);
        let retina = Retina::calibrated(train.view(), params.cutoff, params.input_peak)?;
        let training = retina.apply(train.view())?;
        drop(train);
        let small = retina.shrink(pictures.view())?;
        let versions: Vec<_> = ([0].iter().chain(&params.levels).map(|&level| (Place::Original, level)))
            .chain(params.small_levels.iter().map(|&level| (Place::Small, level)))
            .collect();
        let test = |&(place, level): &(Place, u32)| {
            let mut occluded = if place == Place::Original { pictures.clone() } else { small.clone() };
            let stream = &mut seed.stream(&format!("occlusion of {level}% of {} pixels", occluded.ncols()));
            occlude(occluded.view_mut(), f64::from(level) / 100.0, stream)?;
            let small = if place == Place::Original { retina.shrink(occluded.view())? } else { occluded };
            Ok((place, level, retina.transduce(small.view())?))
        };
        let tests = versions.par_iter().map(test).collect::<Result<_>>()?;
        Ok(Self { retina, training, training_labels, tests, test_labels, workload: Workload::default() })
    }

    /// Measures each model on fewer codes.
    ///
    /// # Errors
    ///
    /// Unless each share of the test pictures meets equally many levels of occlusion.
    pub fn with_workload(self, workload: Workload) -> Result<Self> {
        let levels = self.tests(false).count() - 1;
        if !levels.is_multiple_of(workload.test_shares.get()) {
            return Err(Error::Setting(format!(
                "the shares of the test pictures must divide the {levels} levels"
            )));
        }
        Ok(Self { workload, ..self })
    }

    /// The first training inputs.
    pub fn at_most(&self, count: u64) -> ArrayView2<'_, f32> {
        self.training.slice(s![..count.min(self.training.nrows() as u64) as usize, ..])
    }

    /// The median over signed `kernels` of the best cosine with a whitened training picture.
    pub fn likeness(&self, kernels: ArrayView2<f32>) -> Result<Option<f64>> {
        let matches = best_matches(kernels, on_minus_off(self.training.view())?.view())?;
        Ok(median(matches.iter().map(|best| best.cosine)))
    }

    /// Returns the [`likeness`](Self::likeness) after the direction of the mean picture is removed from kernels and
    /// pictures. No scaling of a kernel changes it.
    pub fn centred_likeness(&self, kernels: ArrayView2<f32>) -> Result<Option<f64>> {
        let pictures = on_minus_off(self.training.view())?;
        let mean = pictures.sum_axis(Axis(0));
        let centred = |mut rows: Array2<f32>| {
            for mut row in rows.rows_mut() {
                let along = row.dot(&mean) / mean.dot(&mean);
                row.scaled_add(-along, &mean);
            }
            rows
        };
        let matches = best_matches(centred(kernels.to_owned()).view(), centred(pictures).view())?;
        Ok(median(matches.iter().map(|best| best.cosine)))
    }

    /// The number of pictures that [`measure`](Self::measure) encodes.
    pub fn encoded_pictures(&self, with_small: bool) -> usize {
        let tested = self.tests(with_small).map(|(.., pictures)| pictures.len());
        self.classifier_inputs().nrows() + tested.sum::<usize>()
    }

    fn classifier_inputs(&self) -> ArrayView2<'_, f32> {
        self.at_most(self.workload.classifier_pictures.map_or(u64::MAX, |count| count.get() as u64))
    }

    /// Returns each place and level, with the inputs of all test pictures and the numbers of those that are tested.
    fn tests(&self, with_small: bool) -> impl Iterator<Item = (Place, u32, &Array2<f32>, Vec<usize>)> {
        let wanted = self.tests.iter().filter(move |(place, ..)| with_small || *place == Place::Original);
        wanted.enumerate().map(|(index, (place, level, inputs))| {
            let shares = if *level == 0 { 1 } else { self.workload.test_shares.get() };
            (*place, *level, inputs, (index % shares..inputs.nrows()).step_by(shares).collect())
        })
    }

    /// Trains LDA on the codes of the intact training pictures, and tests it at every level.
    pub fn measure(
        &self,
        with_small: bool,
        encode: &mut dyn FnMut(ArrayView2<f32>) -> Result<Array2<f32>>,
    ) -> Result<Scores> {
        let codes = encode(self.classifier_inputs())?;
        let classifier = LdaParams::matlab().fit(codes.view(), &self.training_labels[..codes.nrows()])?;
        let examples = EXAMPLES.min(self.test_labels.len());
        let mut scores = Scores {
            accuracy: Vec::new(),
            hits: vec![(0, 0); self.test_labels.len()],
            sparseness: hoyer_sparseness(codes.view(), Across::Units)?.mean,
            active_units: codes.iter().filter(|rate| **rate != 0.0).count() as f64 / codes.nrows() as f64,
            stability: Vec::new(),
            examples: Array3::zeros((PICTURED_LEVELS.len(), examples, codes.ncols())),
        };
        drop(codes);

        let mut intact: Option<Array2<f32>> = None;
        for (place, level, inputs, tested) in self.tests(with_small) {
            let pictured = PICTURED_LEVELS.iter().position(|&own| (place, level) == (Place::Original, own));
            // The examples are encoded after the tested pictures, if they are not the first of those.
            let first_example = if tested.len() == inputs.nrows() { 0 } else { tested.len() };
            let mut encoded = tested.clone();
            if pictured.is_some() && first_example > 0 {
                encoded.extend(0..examples);
            }
            let mut codes = encode(inputs.select(Axis(0), &encoded).view())?;
            if let Some(index) = pictured {
                let found = codes.slice(s![first_example..first_example + examples, ..]);
                scores.examples.index_axis_mut(Axis(0), index).assign(&found);
            }
            codes.slice_collapse(s![..tested.len(), ..]);

            let predicted = classifier.predict(codes.view())?;
            let is_right =
                tested.iter().zip(predicted).map(|(&picture, guess)| guess == self.test_labels[picture]);
            let is_right = Vec::from_iter(is_right);
            scores.accuracy.push((place, level, mean(is_right.iter().map(|&is_right| f64::from(is_right)))));
            if place == Place::Small {
                continue;
            }
            let Some(intact) = &intact else {
                intact = Some(codes);
                continue;
            };
            for (&picture, is_right) in tested.iter().zip(is_right) {
                scores.hits[picture].0 += u16::from(is_right);
                scores.hits[picture].1 += 1;
            }
            let before = intact.select(Axis(0), &tested);
            scores.stability.push((level, code_stability(before.view(), codes.view())?.mean));
        }
        Ok(scores)
    }

    /// The first test pictures at every fifth percent of occlusion from 0 to 95: levels x pictures x pixels.
    pub fn illustration(split: &Split, seed: Seed) -> Result<Array3<f32>> {
        const PICTURES: usize = 5;
        let mut levels = Array3::zeros((20, PICTURES, SIDE * SIDE));
        let stream = &mut seed.stream("illustration");
        for (step, mut pictures) in levels.outer_iter_mut().enumerate() {
            pictures.assign(&Pictures::new(split, false, 0, PICTURES).test);
            occlude(pictures, 0.05 * step as f64, stream)?;
        }
        Ok(levels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Settings, inputs};

    #[test]
    fn shares_of_the_test_pictures_meet_every_level_and_keep_their_own_answers() {
        let (split, _) = inputs::pictures_or_excerpt(&Settings::new(Scale::Smoke, 1), &|_| {}).unwrap();
        let occlusion = || Occlusion::new(&split, &OcclusionParams::at(Scale::Smoke), Seed::new(1)).unwrap();
        let in_shares = |shares| Workload { test_shares: Count::new(shares).unwrap(), ..Workload::default() };
        let whole = occlusion().measure(false, &mut |inputs| Ok(inputs.to_owned())).unwrap();
        let dealt = occlusion().with_workload(in_shares(4)).unwrap();
        let scores = dealt.measure(false, &mut |inputs| Ok(inputs.to_owned())).unwrap();

        assert_eq!(dealt.encoded_pictures(false), 2_000 + 200 + 12 * 50);
        assert_eq!((scores.accuracy[0], &scores.examples), (whole.accuracy[0], &whole.examples));
        for (&(right, tested), &(right_of_all, _)) in scores.hits.iter().zip(&whole.hits) {
            assert!(tested == 3 && right <= right_of_all && tested - right <= 12 - right_of_all);
        }
        let over_levels = mean(scores.accuracy[1..].iter().map(|(.., accuracy)| *accuracy));
        assert!((scores.robustness() - over_levels).abs() < 1e-12);
        assert!((scores.stability[3].1.unwrap() - whole.stability[3].1.unwrap()).abs() < 0.01);
        assert!(occlusion().with_workload(in_shares(5)).is_err());
    }
}

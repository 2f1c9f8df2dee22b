//! How well a linear classifier reads a model's code as more of each picture is lost
//! (Kermani Kolankeh et al. 2015, sections 2.1 and 2.3).

mod retina;

use std::ops::Range;

use antihebb_core::Seed;
use antihebb_core::ndarray::{Array2, Array3, ArrayView2, Axis, s};
use antihebb_data::datasets::{Labelled, SIDE, Split};
use antihebb_data::preprocess::occlude;
use antihebb_metrics::{Across, LdaParams, code_stability, hoyer_sparseness};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::results::mean;
pub(crate) use retina::Retina;

/// The occlusion levels after 0, in percent.
pub(crate) const LEVELS: [u32; 12] = [5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60];

/// The levels of the paper's Table 1 and Figures 7 to 10.
pub(crate) const PICTURED_LEVELS: [u32; 3] = [0, 20, 40];

/// Test pictures whose codes are kept.
const EXAMPLES: usize = 100;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct OcclusionParams {
    /// f0 of the whitening filter, in cycles a pixel.
    pub(crate) cutoff: f64,
    /// The largest input of the median training picture.
    pub(crate) input_peak: f64,
    /// The most pictures that models and the classifier learn from.
    pub(crate) training_pictures: usize,
    /// The most pictures that are tested at each level.
    pub(crate) test_pictures: usize,
    /// The levels at which the 12x12 picture is occluded as well.
    pub(crate) small_levels: Vec<u32>,
}

/// The picture from which pixels are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Place {
    #[serde(rename = "28x28")]
    Original,
    #[serde(rename = "12x12")]
    Small,
}

/// The inputs of the protocol. Every model meets the same occluded pictures.
pub(crate) struct Occlusion {
    pub(crate) retina: Retina,
    pub(crate) training: Array2<f32>,
    training_labels: Vec<usize>,
    /// The intact pictures come first.
    tests: Vec<(Place, u32, Array2<f32>)>,
    test_labels: Vec<usize>,
}

/// What the protocol measures of one model.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Scores {
    /// At each place and level.
    pub(crate) accuracy: Vec<(Place, u32, f64)>,
    /// For each test picture, the number of [`LEVELS`] at which it is classified rightly.
    pub(crate) hits: Vec<u8>,
    /// Mean population sparseness on the training pictures.
    pub(crate) sparseness: Option<f64>,
    /// The mean number of units that are not silent.
    pub(crate) active_units: f64,
    /// The mean cosine of occluded and intact codes at each of the [`LEVELS`].
    pub(crate) stability: Vec<(u32, Option<f64>)>,
    /// The codes of the first test pictures: [`PICTURED_LEVELS`] x pictures x units.
    pub(crate) examples: Array3<f32>,
}

impl Scores {
    /// The mean accuracy over the [`LEVELS`].
    pub(crate) fn robustness(&self) -> f64 {
        mean(self.hits.iter().map(|&hits| f64::from(hits))) / LEVELS.len() as f64
    }
}

fn first(set: &Labelled, rows: Range<usize>, most: usize) -> (Array2<f32>, Vec<usize>) {
    let rows = rows.start..rows.end.min(rows.start.saturating_add(most));
    (set.images.slice(s![rows.clone(), ..]).mapv(|level| f32::from(level) / 255.0), set.labels[rows].to_vec())
}

impl Occlusion {
    pub(crate) fn new(split: &Split, params: &OcclusionParams, seed: Seed) -> Result<Self> {
        let (pictures, training_labels) =
            first(&split.train, 0..split.train.labels.len(), params.training_pictures);
        let retina = Retina::calibrated(pictures.view(), params.cutoff, params.input_peak)?;
        let training = retina.see(pictures.view())?;

        let (pictures, test_labels) = first(&split.test, 0..split.test.labels.len(), params.test_pictures);
        let small = retina.shrink(pictures.view())?;
        let versions: Vec<_> = ([0].iter().chain(&LEVELS).map(|&level| (Place::Original, level)))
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
        Ok(Self { retina, training, training_labels, tests, test_labels })
    }

    /// The number of pictures that [`measure`](Self::measure) encodes.
    pub(crate) fn workload(&self) -> usize {
        self.training.nrows() + self.tests.len() * self.test_labels.len()
    }

    /// Trains LDA on the codes of the intact training pictures, and tests it at every level.
    pub(crate) fn measure(
        &self,
        encode: &mut dyn FnMut(ArrayView2<f32>) -> Result<Array2<f32>>,
    ) -> Result<Scores> {
        let codes = encode(self.training.view())?;
        let classifier = LdaParams::default().fit(codes.view(), &self.training_labels)?;
        let pictured = EXAMPLES.min(self.test_labels.len());
        let mut scores = Scores {
            accuracy: Vec::new(),
            hits: vec![0; self.test_labels.len()],
            sparseness: hoyer_sparseness(codes.view(), Across::Units)?.mean,
            active_units: codes.iter().filter(|rate| **rate != 0.0).count() as f64 / codes.nrows() as f64,
            stability: Vec::new(),
            examples: Array3::zeros((PICTURED_LEVELS.len(), pictured, codes.ncols())),
        };
        drop(codes);

        let mut intact = None;
        for (place, level, inputs) in &self.tests {
            let codes = encode(inputs.view())?;
            let predicted = classifier.predict(codes.view())?;
            let right =
                || predicted.iter().zip(&self.test_labels).map(|(guess, label)| u8::from(guess == label));
            scores.accuracy.push((*place, *level, mean(right().map(f64::from))));
            if *place == Place::Small {
                continue;
            }
            if let Some(index) = PICTURED_LEVELS.iter().position(|pictured| pictured == level) {
                scores.examples.index_axis_mut(Axis(0), index).assign(&codes.slice(s![..pictured, ..]));
            }
            match &intact {
                None => intact = Some(codes),
                Some(intact) => {
                    scores.hits.iter_mut().zip(right()).for_each(|(hits, right)| *hits += right);
                    scores.stability.push((*level, code_stability(intact.view(), codes.view())?.mean));
                }
            }
        }
        Ok(scores)
    }

    /// The first test pictures at every fifth percent of occlusion from 0 to 95: levels x pictures x pixels.
    pub(crate) fn illustration(split: &Split, seed: Seed) -> Result<Array3<f32>> {
        const PICTURES: usize = 5;
        let mut levels = Array3::zeros((20, PICTURES, SIDE * SIDE));
        let stream = &mut seed.stream("illustration");
        for (step, mut pictures) in levels.outer_iter_mut().enumerate() {
            pictures.assign(&first(&split.test, 0..PICTURES, PICTURES).0);
            occlude(pictures, 0.05 * step as f64, stream)?;
        }
        Ok(levels)
    }
}

//! Networks that are each trained under one disturbance, and what is measured of them.

use antihebb_bench::estimate::Estimate;
use antihebb_bench::jobs::{Job, JobProgress};
use antihebb_core::models::{Fomin, FominParams};
use antihebb_core::ndarray::{Array2, CowArray, Ix2};
use antihebb_core::{Convergence, Model, NetworkParams, Probability, Seed};
use antihebb_data::Circles;
use antihebb_metrics::{Disc, Neighbourhood, field_geometry, field_overlap, neighbourhood, pearson};
use antihebb_rows::statistics::mean;
use serde::{Deserialize, Serialize};

use crate::Result;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Disturbance {
    None,
    Saturation,
    /// Added to each pixel.
    Noise,
    /// Uneven rates of the thresholds.
    Threshold,
    /// Uneven time constants of the thresholds.
    TimeConstant,
    Lateral,
    Forward,
    /// Uneven lateral rates, drawn for each weight and not for each unit.
    LateralWeights,
    ForwardWeights,
}

impl Disturbance {
    /// What the names of its measures begin with.
    pub(super) fn prefix(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Saturation => "saturation",
            Self::Noise => "noise",
            Self::Threshold => "threshold",
            Self::TimeConstant => "time constant",
            Self::Lateral => "rates lateral",
            Self::Forward => "rates forward",
            Self::LateralWeights => "each weight lateral",
            Self::ForwardWeights => "each weight forward",
        }
    }
}

#[derive(Serialize)]
pub(super) struct Task<'a> {
    pub(super) network: &'static str,
    pub(super) params: &'a FominParams,
    pub(super) disturbance: Disturbance,
    /// In percent, to either side.
    pub(super) level: u32,
    pub(super) patterns: usize,
    pub(super) repeat: usize,
    pub(super) seed: Seed,
}

/// Tasks with one seed, which see the same discs and learn side by side.
#[derive(Serialize)]
pub(super) struct Group<'a>(pub(super) Vec<&'a Task<'a>>);

impl Group<'_> {
    /// Enough networks to keep the processor busy, and few enough for its cache.
    pub(super) const SIZE: usize = 4;

    /// Returns the trial of each task.
    pub(super) fn run(&self, progress: &JobProgress) -> Result<Vec<Trial>> {
        const BATCH: usize = 500;
        let Task { seed, patterns, .. } = *self.0[0];
        let mut networks = self.0.iter().map(|task| task.network()).collect::<Result<Vec<_>>>()?;
        let mut convergence = vec![Convergence::default(); networks.len()];
        let mut places = seed.stream("discs");
        let mut noise_stream = seed.stream("noise");
        for shown in (0..patterns).step_by(BATCH) {
            let discs = Circles.sample(BATCH.min(patterns - shown), &mut places);
            let noise = self.has_noise().then(|| Circles.noise(discs.nrows(), &mut noise_stream));
            let images = Vec::from_iter(self.0.iter().map(|task| task.images(&discs, noise.as_ref())));
            let views = Vec::from_iter(images.iter().map(|images| images.view()));
            for (total, settled) in
                convergence.iter_mut().zip(Fomin::learn_side_by_side(&mut networks, &views)?)
            {
                *total += settled;
            }
            progress.set(shown as f64 / patterns as f64);
        }
        networks
            .iter()
            .zip(convergence)
            .map(|(network, convergence)| Trial::of(network, convergence))
            .collect()
    }

    fn has_noise(&self) -> bool {
        self.0.iter().any(|task| task.disturbance == Disturbance::Noise)
    }
}

impl Job for Group<'_> {
    fn cost(&self) -> f64 {
        // Noise lights every part of the image, so no weights can be skipped.
        if self.has_noise() { 2.0 } else { 1.0 }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Trial {
    pub(super) fields: Array2<f32>,
    pub(super) weights: Array2<f32>,
    /// `S2` of those.
    pub(super) effects: Array2<f32>,
    pub(super) discs: Vec<Option<Disc>>,
    pub(super) lateral: Neighbourhood,
    /// The lateral weight, overlap and distance of each pair of units.
    pub(super) pairs: Vec<(f64, f64, Option<f64>)>,
    pub(super) overlap_correlation: Option<f64>,
    pub(super) convergence: Convergence,
}

impl Trial {
    pub(super) fn live(&self) -> usize {
        self.discs.iter().flatten().count()
    }

    fn radii(&self) -> Vec<f64> {
        self.discs.iter().flatten().map(|disc| disc.radius).collect()
    }

    /// The standard deviation of the radii over their mean.
    pub(super) fn radius_spread(&self) -> f64 {
        variance(&self.radii()).sqrt() / mean(self.radii())
    }

    pub(super) fn radius_range(&self) -> Option<f64> {
        Estimate::median(self.radii()).map(|all| all.high - all.low)
    }

    /// The standard deviation of the distances that weights above a tenth of the largest join.
    pub(super) fn scatter(&self) -> f64 {
        let largest = self.pairs.iter().fold(0.0, |largest, pair| pair.0.max(largest));
        variance(&Vec::from_iter(
            self.pairs.iter().filter(|pair| pair.0 > 0.1 * largest).filter_map(|pair| pair.2),
        ))
        .sqrt()
    }

    /// The fraction of the weights' variance that the best sigmoid of the overlap explains, less that of a line.
    pub(super) fn bend(&self) -> Option<f64> {
        let (weights, overlaps): (Vec<_>, Vec<_>) = self.pairs.iter().map(|pair| (pair.0, pair.1)).unzip();
        let largest = overlaps.iter().copied().fold(0.0, f64::max);
        let explained = |(middle, width): (i32, i32)| {
            let sigmoid = |overlap: &f64| {
                1.0 / (1.0 + ((f64::from(middle) / 20.0 - overlap / largest) / 0.7f64.powi(width)).exp())
            };
            Some(pearson(&weights, &Vec::from_iter(overlaps.iter().map(sigmoid))).ok()??.powi(2))
        };
        let grid = (-10..=30).flat_map(|middle| (0..12).map(move |width| (middle, width)));
        Some(grid.filter_map(explained).reduce(f64::max)? - self.overlap_correlation?.powi(2))
    }
}

fn variance(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    mean(values.iter().map(|value| (value - centre).powi(2)))
}

impl Task<'_> {
    /// Builds its untrained network.
    fn network(&self) -> Result<Fomin> {
        let mut params = self.params.clone();
        let level = Probability::new(self.level as f32 / 100.0)?;
        match self.disturbance {
            Disturbance::Saturation => params.spread.saturation = level,
            Disturbance::Threshold => (params.spread.threshold, params.spread.as_rate) = (level, true),
            Disturbance::TimeConstant => params.spread.threshold = level,
            Disturbance::Lateral => params.spread.lateral = level,
            Disturbance::Forward => params.spread.forward = level,
            Disturbance::LateralWeights => (params.spread.lateral, params.spread.per_weight) = (level, true),
            Disturbance::ForwardWeights => (params.spread.forward, params.spread.per_weight) = (level, true),
            Disturbance::None | Disturbance::Noise => {}
        }
        Ok(params.build(Circles::SIDE.pow(2), self.seed)?)
    }

    /// Returns what its network sees of the `discs`. The `noise` is uniform from −1 to 1.
    fn images<'a>(&self, discs: &'a Array2<f32>, noise: Option<&Array2<f32>>) -> CowArray<'a, f32, Ix2> {
        let Some(noise) = noise.filter(|_| self.disturbance == Disturbance::Noise) else {
            return discs.into();
        };
        Circles::with_noise(discs.view(), noise.view(), self.level as f32 / 100.0).into()
    }
}

impl Trial {
    /// Measures a trained `network`.
    fn of(network: &Fomin, convergence: Convergence) -> Result<Self> {
        let fields = network.fields();
        let weights = network.lateral().to_owned();
        let discs = field_geometry(fields.view(), (Circles::SIDE, Circles::SIDE))?;
        let overlaps = field_overlap(fields.view())?;
        let distance = |i: usize, j: usize| discs[i].zip(discs[j]).map(|(a, b)| (a.x - b.x).hypot(a.y - b.y));
        let pairs = overlaps
            .indexed_iter()
            .filter(|((i, j), _)| i < j)
            .map(|((i, j), &overlap)| (weights[(i, j)].into(), overlap, distance(i, j)));
        let pairs: Vec<(f64, f64, Option<f64>)> = pairs.collect();
        let (strengths, overlaps): (Vec<_>, Vec<_>) = pairs.iter().map(|pair| (pair.0, pair.1)).unzip();
        let lateral = neighbourhood(&discs, weights.view())?;
        let overlap_correlation = pearson(&strengths, &overlaps)?;
        Ok(Trial {
            fields,
            weights,
            effects: network.inhibition(),
            discs,
            lateral,
            pairs,
            overlap_correlation,
            convergence,
        })
    }
}

//! One network, trained under one disturbance.

use antihebb_bench::estimate::Estimate;
use antihebb_bench::jobs::{Job, JobProgress};
use antihebb_core::models::FominParams;
use antihebb_core::ndarray::Array2;
use antihebb_core::{Convergence, Model, NetworkParams, Probability, Seed};
use antihebb_data::Circles;
use antihebb_metrics::{Disc, Neighbourhood, field_geometry, field_overlap, neighbourhood, pearson};
use antihebb_rows::statistics::mean;
use antihebb_training::Trainer;
use rand::RngExt;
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

impl Job for Task<'_> {}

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
    pub(super) fn run(&self, progress: &JobProgress) -> Result<Trial> {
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
        let mut network = params.build(Circles::SIDE.pow(2), self.seed)?;
        let mut places = self.seed.stream("discs");
        let mut noise = self.seed.stream("noise");
        let on_progress = progress.between(0.0, 1.0);
        let trainer = Trainer::new().with_stage(2_000).with_progress(&on_progress);
        let convergence = trainer.stream(&mut network, self.patterns as u64, |count| {
            let mut images = Circles.sample(count, &mut places);
            if self.disturbance == Disturbance::Noise {
                images.mapv_inplace(|pixel| {
                    (pixel + level.get() * (2.0 * noise.random::<f32>() - 1.0)).max(0.0)
                });
            }
            Ok::<_, crate::Error>(images)
        })?;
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

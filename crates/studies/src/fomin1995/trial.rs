//! One network, trained under one disturbance.

use antihebb_core::models::FominParams;
use antihebb_core::ndarray::Array2;
use antihebb_core::{Convergence, Model, NetworkParams, Online, Probability, Seed};
use antihebb_data::Circles;
use antihebb_metrics::{Disc, Neighbourhood, field_geometry, field_overlap, neighbourhood, pearson};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::results::mean;
use crate::run::{Job, Meter};

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Disturbance {
    None,
    Saturation,
    /// Added to each pixel.
    Noise,
    Threshold,
    Lateral,
    Forward,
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

    /// The standard deviation of the radii over their mean.
    pub(super) fn radius_spread(&self) -> f64 {
        let radii = || self.discs.iter().flatten().map(|disc| disc.radius);
        let centre = mean(radii());
        mean(radii().map(|radius| (radius - centre).powi(2))).sqrt() / centre
    }
}

impl Task<'_> {
    pub(super) fn run(&self, meter: &Meter) -> Result<Trial> {
        let (mut params, level) = (self.params.clone(), Probability::new(self.level as f32 / 100.0)?);
        match self.disturbance {
            Disturbance::Saturation => params.spread.saturation = level,
            Disturbance::Threshold => params.spread.threshold = level,
            Disturbance::Lateral => params.spread.lateral = level,
            Disturbance::Forward => params.spread.forward = level,
            Disturbance::None | Disturbance::Noise => {}
        }
        let mut network = params.build(Circles::SIDE.pow(2), self.seed)?;
        let (mut places, mut noise, mut convergence) =
            (self.seed.stream("discs"), self.seed.stream("noise"), Convergence::default());
        for start in (0..self.patterns).step_by(2_000) {
            let mut images = Circles::default().sample((self.patterns - start).min(2_000), &mut places);
            if self.disturbance == Disturbance::Noise {
                images.mapv_inplace(|pixel| {
                    (pixel + level.get() * (2.0 * noise.random::<f32>() - 1.0)).max(0.0)
                });
            }
            convergence += network.learn(images.view())?;
            meter.reach(start as f64 / self.patterns as f64);
        }
        let (fields, weights) = (network.fields(), network.lateral().to_owned());
        let (discs, overlaps) =
            (field_geometry(fields.view(), (Circles::SIDE, Circles::SIDE))?, field_overlap(fields.view())?);
        let distance = |i: usize, j: usize| discs[i].zip(discs[j]).map(|(a, b)| (a.x - b.x).hypot(a.y - b.y));
        let pairs = overlaps
            .indexed_iter()
            .filter(|((i, j), _)| i < j)
            .map(|((i, j), &overlap)| (weights[(i, j)].into(), overlap, distance(i, j)));
        let pairs: Vec<(f64, f64, Option<f64>)> = pairs.collect();
        let (strengths, overlaps): (Vec<_>, Vec<_>) = pairs.iter().map(|pair| (pair.0, pair.1)).unzip();
        let (lateral, overlap_correlation) =
            (neighbourhood(&discs, weights.view())?, pearson(&strengths, &overlaps)?);
        Ok(Trial { fields, weights, discs, lateral, pairs, overlap_correlation, convergence })
    }
}

//! SoftHebb on whole pictures: the tuned twin of a [`SoftHebb`](crate::models::SoftHebb) that is given their patches.

use antihebb_linalg::vectorised;
use ndarray::parallel::prelude::*;
use ndarray::{Array2, ArrayView2, Axis};
use rayon::prelude::*;

use crate::kernels::filters::DIVERGED;
use crate::kernels::weights::LANES;
use crate::kernels::{Block, Tiles, exponentials, tidy, total, triangle};
use crate::models::SoftHebbParams;
use crate::{Result, Weights};

/// The rows whose sums one task adds.
const ROWS: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Convolved {
    params: SoftHebbParams,
    /// A row for each sixteen units, in which their weights from one input stand together.
    panels: Weights,
    /// Working memory of the same size, once it has learned.
    directions: Option<Weights>,
}

impl Convolved {
    pub(super) fn new(params: &SoftHebbParams, forward: ArrayView2<f32>) -> Result<Self> {
        let mut panels = Weights::zeros(forward.nrows().div_ceil(LANES), LANES * forward.ncols())?;
        for (panel, rows) in panels.rows_mut().zip(forward.axis_chunks_iter(Axis(0), LANES)) {
            rows.indexed_iter().for_each(|((lane, input), weight)| panel[input * LANES + lane] = *weight);
        }
        Ok(Self { params: params.clone(), panels, directions: None })
    }

    pub(super) fn forward(&self) -> Array2<f32> {
        let weight = |(unit, input)| self.panels.row(unit / LANES)[input * LANES + unit % LANES];
        Array2::from_shape_fn((self.params.units.get(), self.panels.ncols() / LANES), weight)
    }

    /// The code of each patch.
    pub(super) fn respond(&self, tiles: &Tiles) -> Array2<f32> {
        let mut drives = Array2::zeros((tiles.rows(), self.params.units.get()));
        drives.axis_chunks_iter_mut(Axis(1), LANES).into_par_iter().enumerate().for_each_init(
            || tiles.scratch(),
            |scratch, (panel, out)| tiles.drive(self.panels.row(panel).as_chunks().0, out, scratch),
        );
        if self.params.triangle {
            crate::rules::activity::each_sample(&mut drives, |drives| {
                vectorised(
                    #[inline(always)]
                    || triangle(drives),
                );
            });
        }
        drives
    }

    /// One step from all patches, whose codes are `drives`.
    pub(super) fn update(&mut self, tiles: &Tiles, drives: &Array2<f32>) -> Result<()> {
        let (shares, decays) = self.shares(drives);
        let mut directions = match self.directions.take() {
            Some(directions) => directions,
            None => Weights::zeros(self.panels.nrows(), self.panels.ncols())?,
        };
        let width = self.panels.ncols();
        let panels = &mut self.panels;
        let direct = |scratch: &mut Weights,
                      (panel, (out, shares)): (usize, (&mut [f32], ArrayView2<f32>))| {
            let out = out.as_chunks_mut().0;
            tiles.hebbian(shares, out, scratch);
            decay(out, panels.row(panel).as_chunks().0, &decays.as_chunks().0[panel])
        };
        let found: Vec<_> = (directions.padded_mut().par_chunks_exact_mut(width))
            .zip(shares.axis_chunks_iter(Axis(1), LANES))
            .enumerate()
            .map_init(|| tiles.scratch(), direct)
            .collect();
        let peak = found.iter().flat_map(|(peaks, _)| peaks).fold(1e-30f32, |peak, own| own.max(peak));
        let step = |(panel, weights): (usize, &mut [f32])| {
            let rates = found[panel].1.map(|square| self.params.rate_at(square.sqrt()) / peak);
            vectorised(
                #[inline(always)]
                || {
                    let mut finite = true;
                    // In pieces that stay in the first cache.
                    for (weights, directions) in
                        weights.chunks_mut(1024).zip(directions.row(panel).chunks(1024))
                    {
                        let blocks = weights.as_chunks_mut::<LANES>().0.iter_mut();
                        for (weights, directions) in blocks.zip(directions.as_chunks::<LANES>().0) {
                            for lane in 0..LANES {
                                weights[lane] += rates[lane] * directions[lane];
                            }
                        }
                        finite &= tidy(weights);
                    }
                    finite
                },
            )
        };
        let finite = panels
            .padded_mut()
            .par_chunks_exact_mut(width)
            .enumerate()
            .map(step)
            .reduce(|| true, |a, b| a & b);
        self.directions = Some(directions);
        if finite { Ok(()) } else { Err(DIVERGED) }
    }

    /// Each patch's y, and each unit's sum of `y·u`, with zeros up to a whole panel.
    fn shares(&self, drives: &Array2<f32>) -> (Array2<f32>, Vec<f32>) {
        let units = drives.ncols();
        let mut shares = Array2::zeros(drives.dim());
        let sharpness = self.params.sharpness.get();
        let sign = if self.params.anti_hebbian { -1.0 } else { 1.0 };
        let block = |(shares, drives): (&mut [f32], &[f32])| {
            let mut sums = vec![0.0; units.next_multiple_of(LANES)];
            vectorised(
                #[inline(always)]
                || {
                    for (shares, drives) in shares.chunks_exact_mut(units).zip(drives.chunks_exact(units)) {
                        let winner = first_largest(drives);
                        for (share, drive) in shares.iter_mut().zip(drives) {
                            *share = sharpness * (drive - drives[winner]);
                        }
                        exponentials(SoftHebbParams::NEGLIGIBLE, shares);
                        let gain = sign / total(shares);
                        shares[winner] *= sign;
                        for ((share, drive), sum) in shares.iter_mut().zip(drives).zip(&mut sums) {
                            *share *= gain;
                            *sum += *share * drive;
                        }
                    }
                },
            );
            sums
        };
        let blocks = (shares.as_slice_mut().expect("standard layout").par_chunks_mut(ROWS * units))
            .zip(drives.as_slice().expect("standard layout").par_chunks(ROWS * units));
        let sums = blocks.map(block).collect::<Vec<_>>().into_iter().reduce(|mut sums, more| {
            sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
            sums
        });
        (shares, sums.unwrap_or_default())
    }
}

/// Takes `decays` times the weights from the `directions`. Gives each unit's largest direction, and its squared length.
fn decay(directions: &mut [Block], weights: &[Block], decays: &Block) -> (Block, Block) {
    vectorised(
        #[inline(always)]
        || {
            let mut peaks = [0u32; LANES];
            let mut squares = [0.0; LANES];
            let decays = *decays;
            for (directions, weights) in directions.iter_mut().zip(weights) {
                for lane in 0..LANES {
                    directions[lane] -= decays[lane] * weights[lane];
                    peaks[lane] = peaks[lane].max(directions[lane].abs().to_bits());
                    squares[lane] += weights[lane] * weights[lane];
                }
            }
            (peaks.map(f32::from_bits), squares)
        },
    )
}

/// As [`winner`](antihebb_linalg::winner), in passes that vectorise.
#[inline(always)]
fn first_largest(values: &[f32]) -> usize {
    // These integers sort as the floats do.
    let key = |value: &f32| value.to_bits() as i32 ^ (value.to_bits() as i32 >> 31 & i32::MAX);
    let top = values.iter().fold(i32::MIN, |top, value| top.max(key(value)));
    let mut first = u32::MAX;
    for (value, place) in values.iter().zip(0..values.len() as u32) {
        first = first.min(if key(value) == top { place } else { u32::MAX });
    }
    first as usize
}

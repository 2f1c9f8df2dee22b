//! What is taken from a model's input before it learns.

use antihebb_core::checks::{check_non_negative, check_samples};
use antihebb_core::{Order, Seed};
use antihebb_data::datasets::sha256;
use antihebb_linalg::{BLOCK, add_gram, mirror};
use antihebb_rows::{Block, Rows, Subset, each_tile, pass, rows_in, with_block};
use ndarray::{Array1, Array2, ArrayView2, Axis};
use sha2::{Digest, Sha256};

use crate::{Error, Result};

/// The most samples on which a model is watched.
pub const PROBES: usize = 256;

/// Reads at most [`PROBES`] evenly spaced rows of `inputs`, in their own precision.
pub fn probes(inputs: &dyn Rows) -> Result<Block<'_>> {
    Ok(Subset::spaced(inputs, PROBES).load()?)
}

/// Draws `count` of `all` rows at random, and returns them in order.
pub fn subsample(all: usize, count: usize, seed: Seed) -> Vec<usize> {
    let mut rows: Vec<_> =
        Order::Epochs.rows(all, seed.child("subsample", 0), 0).take(count.min(all)).collect();
    rows.sort_unstable();
    rows
}

/// The rows that a batch method keeps of so many as do not fit, within `bytes`, and a sentence that says so.
pub fn kept_rows(model: &str, (rows, width): (usize, usize), bytes: u64, seed: Seed) -> (Vec<usize>, String) {
    let kept = subsample(rows, rows_in((bytes / 8).min(1 << 24) as usize, width), seed);
    let count = kept.len();
    let seed = seed.get();
    (
        kept,
        format!(
            "{model} learns from one batch in memory, and kept {count} of the {rows} rows, drawn at random from seed {seed}"
        ),
    )
}

/// What one pass over the input finds.
pub(crate) struct Survey {
    /// The SHA-256 of the digests of every 1,024 rows, if it was asked for.
    pub(crate) hash: Option<String>,
    /// The sample that outweighs all others together.
    pub(crate) outlier: Option<usize>,
    /// The length of the longest sample.
    pub(crate) longest: f64,
    /// The mean sample, in double precision.
    pub(crate) mean: Array1<f64>,
    /// Whether any value is below zero.
    pub(crate) has_negative: bool,
}

/// What a [`Survey`] takes from some neighbouring rows.
struct Tile {
    first: usize,
    energies: Vec<f64>,
    sum: Array1<f64>,
    has_negative: bool,
    /// The digest of the rows, or their bytes if they are fewer than make one.
    hashed: Result<String, Vec<u8>>,
}

/// Reads all of `inputs` once, and checks that every value is finite.
pub(crate) fn survey(inputs: &dyn Rows, with_hash: bool) -> Result<Survey> {
    const HASHED: usize = 1024;
    let (rows, width) = inputs.dim();
    if rows == 0 || width == 0 {
        return Err(antihebb_core::Error::Empty.into());
    }
    let tile_rows = (1 << rows_in(1 << 21, width).ilog2()).min(HASHED);
    let hex = |hasher: &mut Sha256| {
        hasher.finalize_reset().iter().map(|byte| format!("{byte:02x}")).collect::<String>()
    };
    let look = |first: usize, block: Block| -> Result<Tile> {
        let sum = with_block!(&block, values => column_sums(values.view()));
        let values = block.into_f32();
        check_samples(values.view(), width).map_err(|error| error.in_rows(|row| first + row))?;
        let energies = values
            .rows()
            .into_iter()
            .map(|sample| energy(sample.to_slice().expect("standard layout")))
            .collect();
        let has_negative = check_non_negative(values.view()).is_err();
        let values = values.as_slice().filter(|_| with_hash).unwrap_or(&[]);
        let bytes = Vec::from_iter(values.iter().map(|value| value.to_le_bytes())).into_flattened();
        // Wide rows come in smaller tiles, which must be hashed one after another.
        let hashed = if tile_rows == HASHED { Ok(sha256(&bytes)) } else { Err(bytes) };
        Ok(Tile { first, energies, sum, has_negative, hashed })
    };
    let mut digests = Sha256::new();
    let mut piece = Sha256::new();
    let mut sum = Array1::zeros(width);
    let mut has_negative = false;
    let mut total_energy = 0.0;
    let mut heaviest = (0.0, 0);
    each_tile::<_, Error>(inputs, tile_rows, look, |tile| {
        let end = tile.first + tile.energies.len();
        sum += &tile.sum;
        has_negative |= tile.has_negative;
        for (row, energy) in (tile.first..).zip(tile.energies) {
            total_energy += energy;
            if energy > heaviest.0 {
                heaviest = (energy, row);
            }
        }
        match tile.hashed {
            Ok(digest) => digests.update(digest),
            Err(bytes) => {
                piece.update(bytes);
                if end % HASHED == 0 || end == rows {
                    digests.update(hex(&mut piece));
                }
            }
        }
        Ok(())
    })?;
    Ok(Survey {
        hash: with_hash.then(|| hex(&mut digests)),
        outlier: (2.0 * heaviest.0 > total_energy && rows >= 100).then_some(heaviest.1),
        longest: heaviest.0.sqrt(),
        mean: sum / rows as f64,
        has_negative,
    })
}

fn column_sums<T: Copy + Into<f64>>(values: ArrayView2<T>) -> Array1<f64> {
    let mut sums = Array1::zeros(values.ncols());
    for row in values.rows() {
        sums.zip_mut_with(&row, |sum, &value| *sum += value.into());
    }
    sums
}

/// The mean products of the columns of up to 50,000 evenly spaced rows: their covariance if they are `centred` first.
pub(crate) fn second_moments(inputs: &dyn Rows, centred: bool) -> Result<Array2<f64>> {
    let some = Subset::spaced(inputs, 50_000);
    let (rows, width) = some.dim();
    // Around the first sample, which is near enough to the mean that nothing is lost in taking that off.
    let origin = &inputs.read(0..1)?.into_f64().row(0) * f64::from(centred);
    let mut lanes = vec![Array2::zeros((width, width)); 4];
    let mut sum = Array1::zeros(width);
    let add = |scatter: &mut _, _, block: Block| -> Result<_> {
        let values = block.into_f64().into_owned() - &origin;
        add_gram(scatter, values.view());
        Ok(values.sum_axis(Axis(0)))
    };
    pass(&some, BLOCK, &mut lanes, add, |own| {
        sum += &own;
        Ok(())
    })?;
    let of_mean =
        Array2::from_shape_fn((width, width), |(i, j)| -f64::from(centred) * sum[i] * sum[j] / rows as f64);
    let mut scatter = lanes.into_iter().fold(of_mean, |total, own| total + own);
    mirror(&mut scatter);
    Ok(scatter / rows as f64)
}

fn energy(sample: &[f32]) -> f64 {
    let mut sums = [0.0; 8];
    for chunk in sample.chunks(8) {
        for (sum, &x) in sums.iter_mut().zip(chunk) {
            *sum += f64::from(x) * f64::from(x);
        }
    }
    sums.iter().sum()
}

//! What is taken from a model's input before it learns.

use antihebb_core::checks::check_samples;
use antihebb_core::{Order, Seed};
use antihebb_data::datasets::sha256;
use antihebb_rows::internal::{each_tile, rows_in};
use antihebb_rows::{Block, Rows, Subset};
use ndarray::Array2;
use sha2::{Digest, Sha256};

use crate::{Error, Result};

/// The most samples on which a model is watched.
pub const PROBES: usize = 256;

/// Evenly spaced rows.
pub fn probes(inputs: &dyn Rows) -> Result<Array2<f32>> {
    Ok(Subset::spaced(inputs, PROBES).load()?.into_f32().into_owned())
}

/// So many of `all` rows at random, in order.
pub fn subsample(all: usize, count: usize, seed: Seed) -> Vec<usize> {
    let mut rows: Vec<_> =
        Order::Epochs.rows(all, seed.child("subsample", 0), 0).take(count.min(all)).collect();
    rows.sort_unstable();
    rows
}

/// The rows that a batch method keeps of so many as do not fit, within `bytes`, and a sentence that says so.
pub fn kept_rows(model: &str, (rows, width): (usize, usize), bytes: u64, seed: Seed) -> (Vec<usize>, String) {
    let kept = subsample(rows, rows_in((bytes / 8).min(1 << 24) as usize, width), seed);
    let (count, seed) = (kept.len(), seed.get());
    (
        kept,
        format!(
            "{model} learns from one batch in memory, and kept {count} of the {rows} rows, drawn at random from seed {seed}"
        ),
    )
}

/// What one pass over the input finds.
pub(crate) struct Findings {
    /// The SHA-256 of the digests of every 1,024 rows, if it was asked for.
    pub(crate) hash: Option<String>,
    /// The sample that outweighs all others together.
    pub(crate) outlier: Option<usize>,
}

/// Also checks that all of it is finite.
pub(crate) fn look_over(inputs: &dyn Rows, with_hash: bool) -> Result<Findings> {
    const HASHED: usize = 1024;
    let ((rows, width), mut heaviest, mut total) = (inputs.dim(), (0.0, 0), 0.0);
    if rows == 0 || width == 0 {
        return Err(antihebb_core::Error::Empty.into());
    }
    let tile = (1 << rows_in(1 << 21, width).ilog2()).min(HASHED);
    let hex = |hasher: &mut Sha256| {
        hasher.finalize_reset().iter().map(|byte| format!("{byte:02x}")).collect::<String>()
    };
    let look = |first: usize, block: Block| -> Result<_> {
        let values = block.into_f32();
        check_samples(values.view(), width).map_err(|error| error.in_rows(|row| first + row))?;
        let energies: Vec<_> = values
            .rows()
            .into_iter()
            .map(|sample| energy(sample.to_slice().expect("standard layout")))
            .collect();
        let values = values.as_slice().filter(|_| with_hash).unwrap_or(&[]);
        let bytes = Vec::from_iter(values.iter().map(|value| value.to_le_bytes())).into_flattened();
        // Wide rows come in smaller tiles, which must be hashed one after another.
        Ok((first, energies, if tile == HASHED { Ok(sha256(&bytes)) } else { Err(bytes) }))
    };
    let (mut digests, mut piece) = (Sha256::new(), Sha256::new());
    each_tile::<_, Error>(inputs, tile, look, |(first, energies, hashed)| {
        let end = first + energies.len();
        for (row, energy) in (first..).zip(energies) {
            (total, heaviest) = (total + energy, if energy > heaviest.0 { (energy, row) } else { heaviest });
        }
        match hashed {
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
    Ok(Findings {
        hash: with_hash.then(|| hex(&mut digests)),
        outlier: (2.0 * heaviest.0 > total && rows >= 100).then_some(heaviest.1),
    })
}

fn energy(sample: &[f32]) -> f64 {
    let mut sums = [0.0; 8];
    for chunk in sample.chunks(8) {
        sums.iter_mut().zip(chunk).for_each(|(sum, &x)| *sum += f64::from(x) * f64::from(x));
    }
    sums.iter().sum()
}

//! The similarity of the files `layer0.npy`, `layer1.npy` and so on, which are read in blocks.

use std::fs;

use antihebb_data::files::{ReadOptions, Stream};
use antihebb_metrics::analysis::{Context, Samples, SimilarityOptions, similarity};
use anyhow::Result;

use crate::{Folder, time};

/// Measures so many `layers`, and writes the result to `similarity.json`.
pub(crate) fn run(folder: &Folder, layers: usize, procrustes: bool) -> Result<()> {
    let found = time(|| -> Result<_> {
        let open = |layer| {
            Stream::open(&folder.0.join(format!("layer{layer}.npy")), &ReadOptions::default(), |_, _| {})
        };
        let streams = (0..layers).map(open).collect::<Result<Vec<_>, _>>()?;
        let codes = Vec::from_iter(streams.iter().map(|stream| ("layer", Samples::new(stream))));
        Ok(similarity(
            &codes,
            SimilarityOptions { procrustes, ..SimilarityOptions::default() },
            &Context::default(),
        )?)
    })?;
    Ok(fs::write(folder.0.join("similarity.json"), serde_json::to_vec(&found)?)?)
}

//! Work on a file that is read in blocks, or on its values in memory, as `stream.json` says.

use std::fs;
use std::path::Path;

use antihebb_core::Annotations;
use antihebb_data::files::{AxisChoice, Pool, ReadOptions, Stream};
use antihebb_metrics::{AccumulatorParams, LdaParams, Measure, ProbeParams};
use antihebb_rows::Rows;
use antihebb_training::{Fit, Registry};
use anyhow::{Context, Result, bail};
use serde_json::Value;

use crate::{Folder, SEED, time};

pub(crate) fn run(folder: &Folder) -> Result<()> {
    let settings: Value = serde_json::from_slice(&fs::read(folder.0.join("stream.json"))?)?;
    let [name, file] =
        ["work", "file"].map(|key| settings[key].as_str().context("give the work and the file"));
    let name = name?;
    let file = Path::new(file?);
    let mut options = ReadOptions::default();
    options.skip_groups = true;
    options.units_axis = settings["units_axis"].as_i64().map(|axis| AxisChoice::Index(axis as isize));
    options.mask = settings["mask"].as_str().map(|mask| (mask.into(), None));
    options.pool = (settings["pool"] == "mean").then_some(Pool::Mean);
    let figure = if settings["held"] == true {
        let values = Stream::open(file, &options, |_, _| {})?.into_matrix()?.values.into_f32();
        time(|| work(name, &values.view()))
    } else {
        time(|| work(name, &Stream::open(file, &options, |_, _| {})?))
    }?;
    Ok(fs::write(folder.0.join("figure"), figure.unwrap_or(0.0).to_string())?)
}

/// A row's class is its number modulo 10.
fn work(name: &str, codes: &dyn Rows) -> Result<Option<f64>> {
    let sums = AccumulatorParams::default();
    let labels = || Vec::from_iter((0..codes.dim().0).map(|row| row % 10));
    let mean = |measures: Vec<Measure>| -> Result<_> {
        let first = measures[0];
        Ok(sums.clone().with_population(measures).measure(codes)?.population(first)?.mean)
    };
    let model = |codes: &dyn Rows, samples| -> Result<_> {
        let params = Registry::shipped().params("softhebb", &[("units".into(), 64.into())])?;
        Ok(Fit::new(params, SEED).with_samples(samples).run(codes, &|_| true)?.trained)
    };
    Ok(match name {
        "sparseness" => mean(vec![Measure::Hoyer, Measure::TrevesRolls])?,
        "kurtosis" => mean(vec![Measure::Kurtosis])?,
        "dispersal" => sums.measure(codes)?.dispersal()?.variance_mean,
        "dead" => Some(sums.with_repeats(true).measure(codes)?.survey()?.repeated_samples as f64),
        "correlation" => sums.with_pairs(true).measure(codes)?.correlation_matrix()?[(0, 1)],
        "lda" => Some(LdaParams::matlab().fit(codes, &labels())?.rank() as f64),
        "probe" => Some(ProbeParams::default().with_penalty(Some(0.01)).fit(codes, &labels())?.penalty()),
        "train" => Some(model(codes, codes.dim().0 as u64)?.samples_seen() as f64),
        "encode" => {
            let trained = model(&codes.read(0..1_000)?.into_f32().view(), 1_000)?;
            Some(trained.encode_rows(codes, Annotations::NONE, None, &|_| true, |_| Ok(()))?.runs as f64)
        }
        _ => bail!("there is no work called {name}"),
    })
}

//! Our side of the benchmarks in `scripts/bench`: `timed WORK FOLDER THREADS`.
//!
//! Arrays come and go as NPY files in the folder. The seconds that the work itself took are printed.

#![allow(clippy::print_stdout)]

use std::env;
use std::path::PathBuf;
use std::time::Instant;

use antihebb_core::kernels::Kernels;
use antihebb_core::models::{FastIcaParams, HnnParams, PcbcParams};
use antihebb_core::ndarray::{Array2, s};
use antihebb_core::{Count, Learner, Model, Online, Seed, State, Training, train};
use antihebb_data::files::{ReadOptions, read_matrix};
use antihebb_data::npy;
use antihebb_metrics::{GaborParams, InformationParams};
use anyhow::{Result, bail};

struct Folder(PathBuf);

impl Folder {
    fn read(&self, name: &str) -> Result<Array2<f32>> {
        Ok(read_matrix(&self.0.join(format!("{name}.npy")), &ReadOptions::default())?.values.into_f32())
    }

    fn write(&self, name: &str, array: Array2<f32>) -> Result<()> {
        Ok(npy::write(&self.0.join(format!("{name}.npy")), array.view().into_dyn())?)
    }

    fn write_state(&self, prefix: &str, state: &State) -> Result<()> {
        for (name, array) in state.arrays() {
            npy::write(&self.0.join(format!("{prefix}-{name}.npy")), array)?;
        }
        Ok(())
    }
}

fn time<T>(work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    println!("{}", started.elapsed().as_secs_f64());
    result
}

/// Learns as in the middle of a run. The states around `shared` are for the peer to start from and to meet.
fn hnn(folder: &Folder) -> Result<()> {
    let (input, seed) = (folder.read("input")?, Seed::new(1));
    let mut network = HnnParams::default().fit(input.view(), &Training::new(20_000, seed))?.model;
    folder.write_state("before", &network.state())?;
    network.learn(folder.read("shared")?.view())?;
    folder.write_state("after", &network.state())?;
    let more = Training::new(network.samples_seen() + 20_000, seed);
    time(|| train(&mut network, input.view(), &more))?;
    Ok(())
}

/// Encodes with a trained network, and the first digits again with its plain twin.
fn pcbc(folder: &Folder) -> Result<()> {
    let (input, mut params) = (folder.read("input")?, PcbcParams::default());
    let network = params.fit(input.view(), &Training::new(20_000, Seed::new(1)))?.model;
    folder.write_state("after", &network.state())?;
    folder.write("output", time(|| network.encode(input.view()))?.codes)?;
    params.kernels = Kernels::Plain;
    folder.write("plain", params.restore(&network.state())?.encode(input.slice(s![..20, ..]))?.codes)
}

/// Twenty iterations, as the difference of two fits.
fn fastica(folder: &Folder) -> Result<()> {
    let (input, mut params) = (folder.read("input")?, FastIcaParams::default());
    let mut seconds = |iterations| -> Result<f64> {
        (params.iterations, params.tolerance) = (Count::new(iterations)?, 1e-30.try_into()?);
        let started = Instant::now();
        params.fit(input.view(), &Training::new(0, Seed::new(1)))?;
        Ok(started.elapsed().as_secs_f64())
    };
    println!("{}", seconds(21)? - seconds(1)?);
    Ok(())
}

fn information(folder: &Folder) -> Result<()> {
    let codes = folder.read("input")?;
    let pairs = time(|| InformationParams::default().pairwise(codes.view()))?;
    folder.write("output", pairs.matrix.mapv(|nats| nats as f32))
}

/// Twenty pairs, each on its own with nothing prepared.
fn single_pairs(folder: &Folder) -> Result<()> {
    let codes = folder.read("input")?;
    let [x, y] = [0, 1].map(|unit| codes.slice(s![.., unit..=unit]).to_owned());
    time(|| (0..20).try_for_each(|_| InformationParams::default().between(x.view(), y.view()).map(drop)))?;
    Ok(())
}

fn gabors(folder: &Folder) -> Result<()> {
    let kernels = folder.read("input")?;
    let fits = time(|| GaborParams::default().fit(kernels.view(), (12, 12)))?;
    folder.write(
        "output",
        Array2::from_shape_fn((fits.len(), 1), |(row, _)| fits[row].map_or(0.0, |fit| fit.ssd as f32)),
    )
}

fn main() -> Result<()> {
    let args: Vec<String> = env::args().skip(1).collect();
    let [work, folder, threads] = &args[..] else { bail!("usage: timed WORK FOLDER THREADS") };
    rayon::ThreadPoolBuilder::new().num_threads(threads.parse()?).build_global()?;
    let folder = Folder(folder.into());
    match work.as_str() {
        "hnn" => hnn(&folder),
        "pcbc" => pcbc(&folder),
        "fastica" => fastica(&folder),
        "information" => information(&folder),
        "single-pairs" => single_pairs(&folder),
        "gabors" => gabors(&folder),
        _ => bail!("there is no work called {work}"),
    }
}

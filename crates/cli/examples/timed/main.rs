//! Our side of the benchmarks in `scripts/bench`: `timed WORK FOLDER THREADS UNITS`.
//!
//! Arrays come and go as NPY files in the folder. Three figures are printed: the seconds that the work itself
//! took, the peak memory, and the memory that the work added.

#![allow(clippy::print_stdout)]

mod later;
mod similarity;
mod stream;

use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{env, fs};

use antihebb_core::integrate::{Method, Outcome, Solver};
use antihebb_core::kernels::Kernels;
use antihebb_core::models::{
    EquationsParams, FastIcaParams, FoldiakParams, GhaParams, HnnParams, NmfscParams, PcbcParams,
    WiltschutParams,
};
use antihebb_core::ndarray::{Array2, ArrayView2, Axis, s};
use antihebb_core::{
    Count, Learner, Model, Network, NetworkParams, Online, Positive, Seed, State, Training, Weights, train,
};
use antihebb_data::datasets::{self, Dataset, Sources};
use antihebb_data::files::{ReadOptions, read_matrix};
use antihebb_data::preprocess::on_off;
use antihebb_data::{Scenes, npy};
use antihebb_metrics::analysis::{self, Against, Classifier, InformationOptions, Labelled, Labels, Samples};
use antihebb_metrics::{GaborParams, InformationParams, LdaParams, subspace_overlap};
use anyhow::{Result, bail};
use pulp::{Arch, Simd, WithSimd};

/// As in the command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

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

/// A figure of this process's memory in MiB, or 0 where the system does not tell.
fn memory(key: &str) -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix(key)).unwrap_or("");
    line.trim_end_matches("kB").trim().parse().unwrap_or(0.0) / 1024.0
}

fn tell(taken: Duration, memory_before: f64) {
    println!("{} {} {}", taken.as_secs_f64(), memory("VmHWM:"), memory("VmRSS:") - memory_before);
}

fn time<T>(work: impl FnOnce() -> T) -> T {
    let before = memory("VmRSS:");
    let started = Instant::now();
    let result = work();
    tell(started.elapsed(), before);
    result
}

const SEED: Seed = Seed::new(1);

/// Learns as in the middle of a run. The states around `shared` are for the peer to start from and to meet.
fn learning(folder: &Folder, params: &impl Learner<Model: Online>, samples: u64) -> Result<()> {
    learning_after(folder, params, params, samples)
}

/// Times learning as [`learning`] does, from the state that the model `twin` has reached.
fn learning_after(
    folder: &Folder,
    twin: &impl Learner,
    params: &impl Learner<Model: Online>,
    samples: u64,
) -> Result<()> {
    let input = folder.read("input")?;
    let shared = folder.read("shared")?;
    let mut network =
        params.restore(&twin.fit(input.view(), &Training::new(samples, SEED))?.model.state())?;
    folder.write_state("before", &network.state())?;
    network.learn(shared.view())?;
    folder.write_state("after", &network.state())?;
    folder.write("output", network.encode(shared.view())?.codes)?;
    let more = Training::new(network.samples_seen() + samples, SEED);
    time(|| train(&mut network, input.view(), &more))?;
    Ok(())
}

/// The fixed time that the peer runs for.
const FIXED: Solver = Solver::new(Method::Euler, Positive::preset(0.1), Count::preset(100));

/// A rule of the library, at the size of the other networks.
fn equations(name: &str) -> Result<EquationsParams> {
    Ok(antihebb_training::Registry::shipped().equations(name)?.with_units(288)?)
}

/// The library's `bcm` by hand, on the same tuned product.
struct Bcm {
    weights: Weights,
    theta: Vec<f32>,
    age: u64,
}

impl NetworkParams for Bcm {
    type Network = Self;

    fn build(&self, _: usize, _: Seed) -> antihebb_core::Result<Self> {
        Ok(Self { weights: self.weights.clone(), theta: self.theta.clone(), age: 0 })
    }
}

impl Network for Bcm {
    type Scratch = ();

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.weights.view()
    }

    fn age(&self) -> u64 {
        self.age
    }

    fn scratch(&self) {}

    fn respond(&self, input: &[f32], rates: &mut [f32], (): &mut ()) -> antihebb_core::Result<Outcome> {
        Kernels::Tuned.drive(&self.weights, input, rates)?;
        for rate in rates.iter_mut() {
            *rate = rate.max(0.0);
        }
        Ok(Outcome::Steady)
    }

    fn adapt(&mut self, input: &[f32], rates: &[f32], (): &mut ()) -> antihebb_core::Result<()> {
        self.age += 1;
        Arch::new().dispatch(
            #[inline(always)]
            || {
                for ((row, theta), &y) in self.weights.rows_mut().zip(&mut self.theta).zip(rates) {
                    let step = 0.0003 * y * (y - *theta);
                    if step != 0.0 {
                        for (w, x) in row.iter_mut().zip(input) {
                            *w += step * x;
                        }
                    }
                    *theta += (y * y - *theta) / 100.0;
                }
            },
        );
        Ok(())
    }

    fn save(&self) -> State {
        State::new(self.weights.ncols(), self.age).with("w", self.weights.view()).with("theta", &self.theta)
    }

    fn load(&mut self, state: &State) -> antihebb_core::Result<()> {
        self.age = state.samples_seen();
        state.read_weights("w", &mut self.weights)?;
        state.read_vector("theta", &mut self.theta)
    }
}

fn bcm_by_hand() -> Result<Bcm> {
    let mut start = Bcm { weights: Weights::zeros(288, 288)?, theta: vec![0.0; 288], age: 0 };
    start.load(&equations("bcm")?.build(288, SEED)?.state())?;
    Ok(start)
}

/// From the file to the end of the first sample.
fn first_sample(folder: &Folder) -> Result<()> {
    let input = folder.read("shared")?;
    let path = folder.0.join("rule.toml");
    fs::write(
        &path,
        EquationsParams::library().find(|(name, _)| name.starts_with("foldiak")).map_or("", |rule| rule.1),
    )?;
    time(|| Ok(equations(&path.to_string_lossy())?.fit(input.view(), &Training::new(1, SEED))?)).map(drop)
}

fn fit(folder: &Folder, params: &impl Learner) -> Result<()> {
    fit_for(folder, params, 20_000)
}

fn fit_for(folder: &Folder, params: &impl Learner, samples: u64) -> Result<()> {
    let input = folder.read("input")?;
    folder.write_state(
        "after",
        &time(|| params.fit(input.view(), &Training::new(samples, SEED)))?.model.state(),
    )
}

fn one_pass(folder: &Folder, params: &impl Learner) -> Result<()> {
    let input = folder.read("input")?;
    time(|| params.fit(input.view(), &Training::new(input.nrows() as u64, SEED)))?;
    Ok(())
}

/// The model with these `arrays`, which [`fit`] left.
fn restored<L: Learner>(folder: &Folder, params: &L, arrays: &[&str]) -> Result<L::Model> {
    let mut state = State::new(folder.read("input")?.ncols(), 0);
    for name in arrays {
        state = state.with(name, &folder.read(&format!("after-{name}"))?);
    }
    Ok(params.restore(&state)?)
}

fn encode(folder: &Folder, model: &impl Model) -> Result<()> {
    let input = folder.read("input")?;
    folder.write("output", time(|| model.encode(input.view()))?.codes)
}

/// Encodes, and the first digits again with the plain twin.
fn pcbc(folder: &Folder) -> Result<()> {
    let mut params = PcbcParams::default();
    encode(folder, &restored(folder, &params, &["forward", "feedback"])?)?;
    params.kernels = Kernels::Plain;
    let first = folder.read("input")?.slice_move(s![..20, ..]);
    folder.write("plain", restored(folder, &params, &["forward", "feedback"])?.encode(first.view())?.codes)
}

fn nmfsc() -> Result<NmfscParams> {
    let mut params = NmfscParams::default().with_joint_encoding(true);
    params.iterations = Count::new(15)?;
    params.encoding_steps = Count::new(30)?;
    params.tolerance = 1e-30.try_into()?;
    Ok(params)
}

/// Twenty iterations, as the difference of two fits.
fn fastica(folder: &Folder) -> Result<()> {
    let input = folder.read("input")?;
    let mut params = FastIcaParams::default();
    let mut fit = |iterations| -> Result<Duration> {
        params.iterations = Count::new(iterations)?;
        params.tolerance = 1e-30.try_into()?;
        let started = Instant::now();
        let model = params.fit(input.view(), &Training::new(0, SEED))?.model;
        let taken = started.elapsed();
        folder.write(&format!("sources-{iterations}"), model.encode(input.view())?.codes)?;
        Ok(taken)
    };
    fit(2)?;
    tell(fit(21)?.saturating_sub(fit(1)?), 0.0);
    Ok(())
}

/// Learns from the samples in order until the overlap is reached, not counting the checks.
fn gha(folder: &Folder) -> Result<()> {
    let input = folder.read("input")?;
    let axes = folder.read("axes")?;
    let mut params = GhaParams::default();
    params.units = Count::new(16)?;
    let before = memory("VmRSS:");
    let mut network = params.build(input.ncols(), SEED)?;
    let mut taken = Duration::ZERO;
    for batch in (0..5).flat_map(|_| input.axis_chunks_iter(Axis(0), 500)) {
        let started = Instant::now();
        network.learn(batch)?;
        taken += started.elapsed();
        if subspace_overlap(network.fields().view(), axes.view())? >= Some(0.99) {
            break;
        }
    }
    tell(taken, before);
    folder.write("output", network.fields())
}

fn information(folder: &Folder) -> Result<()> {
    let codes = folder.read("input")?;
    // With its checks, as the command measures it.
    let view = codes.view();
    let options = InformationOptions::default();
    let found = time(|| {
        analysis::information(Samples::new(&view), Against::EachOther, &options, &Default::default())
    })?;
    folder.write("output", found.values.matrix.mapv(|nats| nats as f32))
}

/// Estimates one pair twenty times, with nothing prepared.
fn single_pairs(folder: &Folder) -> Result<()> {
    let codes = folder.read("input")?;
    let [x, y] = [0, 1].map(|unit| codes.slice(s![.., unit..=unit]).to_owned());
    let found = time(|| [(); 20].map(|()| InformationParams::published().between(x.view(), y.view())));
    folder.write("output", Array2::from_elem((1, 1), found[0].clone()? as f32))
}

fn gabors(folder: &Folder) -> Result<()> {
    let kernels = folder.read("input")?;
    let fits = time(|| GaborParams::published().fit(kernels.view(), (12, 12)))?;
    let ssd = |(row, _): (usize, usize)| fits[row].map_or(0.0, |fit| fit.ssd as f32);
    folder.write("output", Array2::from_shape_fn((fits.len(), 1), ssd))
}

fn lda(folder: &Folder) -> Result<()> {
    let codes = folder.read("input")?;
    let labels: Vec<_> = (0..codes.nrows()).map(|row| row % 10).collect();
    let found =
        time(|| LdaParams::matlab().fit(codes.view(), &labels)?.predict(codes.slice(s![..10_000, ..])))?;
    folder.write("output", Array2::from_shape_fn((1, found.len()), |(_, row)| found[row] as f32))
}

/// The work of [`lda`] with the checks and the interval, as the command and Python do it.
fn read_out(folder: &Folder) -> Result<()> {
    let codes = folder.read("input")?;
    let classes: Vec<_> = (0..10).map(|class| class.to_string()).collect();
    let numbers: Vec<_> = (0..codes.nrows()).map(|row| row % 10).collect();
    let all = codes.view();
    let first = codes.slice(s![..10_000, ..]);
    let labels = Labels { classes: &classes, numbers: &numbers };
    let train = Labelled { samples: Samples::new(&all), labels };
    let test =
        Labelled { samples: Samples::new(&first), labels: Labels { numbers: &numbers[..10_000], ..labels } };
    let classifier = Classifier::Lda(LdaParams::default());
    time(|| analysis::read_out(train, Some(test), classifier, &Default::default(), &Default::default()))?;
    Ok(())
}

/// 10^10 operations in fused multiply-adds that do not wait for each other.
struct Peak;

impl WithSimd for Peak {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (mut sums, half) = black_box(([simd.splat_f32s(1.0); 12], simd.splat_f32s(0.5)));
        for _ in 0..10_000_000_000 / (24 * S::F32_LANES as u64) {
            for sum in &mut sums {
                *sum = simd.mul_add_f32s(*sum, half, half);
            }
        }
        black_box(sums);
    }
}

fn main() -> Result<()> {
    let args: Vec<String> = env::args().skip(1).collect();
    let [work, folder, threads, units] = &args[..] else { bail!("usage: timed WORK FOLDER THREADS UNITS") };
    rayon::ThreadPoolBuilder::new().num_threads(threads.parse()?).build_global()?;
    let folder = Folder(folder.into());
    let mut hnn = HnnParams::default();
    // The peers take 100 steps too.
    hnn.solver.fixed_step = true;
    hnn.units = Count::new(units.parse()?)?;
    let foldiak = FoldiakParams::default().with_units(288)?.with_bit_probability(0.02)?.with_solver(FIXED);
    match work.as_str() {
        "hnn" => learning(&folder, &hnn, 20_000),
        "hnn-training" => fit(&folder, &hnn),
        "hnn-pass" => one_pass(&folder, &hnn),
        "wiltschut" => learning(&folder, &WiltschutParams::default(), 10_000),
        "foldiak" => learning(&folder, &foldiak, 2_000),
        "foldiak-equations" => learning_after(
            &folder,
            &foldiak,
            &equations("foldiak")?.with("p", 0.02)?.with_solver(FIXED)?,
            2_000,
        ),
        "bcm" => learning(&folder, &bcm_by_hand()?, 20_000),
        "bcm-equations" => learning_after(&folder, &bcm_by_hand()?, &equations("bcm")?, 20_000),
        "own-rule" => {
            let rule = EquationsParams::parse(&fs::read_to_string(folder.0.join("rule.toml"))?)?;
            learning(&folder, &rule.with_units(units.parse()?)?, 200_000)
        }
        "first-sample" => first_sample(&folder),
        "pcbc-training" => fit(&folder, &PcbcParams::default()),
        "pcbc-long-training" => fit_for(&folder, &PcbcParams::default(), 100_000),
        "pcbc" => pcbc(&folder),
        "nmfsc-training" => fit(&folder, &nmfsc()?),
        "nmfsc" => encode(&folder, &restored(&folder, &nmfsc()?, &["basis"])?),
        "fastica" => fastica(&folder),
        "gha" => gha(&folder),
        "information" => information(&folder),
        "single-pairs" => single_pairs(&folder),
        "gabors" => gabors(&folder),
        "lda" => lda(&folder),
        "read-out" => read_out(&folder),
        "start" => later::start(&folder),
        "learn" => later::learn(&folder),
        "encode" => later::encode(&folder),
        "probe" => later::probe(&folder),
        "similarity" => similarity::run(&folder, units.parse()?, true),
        "cka" => similarity::run(&folder, units.parse()?, false),
        "stream" => stream::run(&folder),
        "mnist" => {
            let digits = time(|| datasets::load(Dataset::Mnist, &Sources::from_env(), &mut |_| {}))?;
            let labels = antihebb_core::ndarray::Array1::from_iter(
                digits.train.labels.iter().map(|&label| label as f32),
            );
            folder.write("labels", labels.insert_axis(Axis(1)))?;
            folder.write("input", digits.train.pixels())
        }
        "patches" => {
            let patches = time(|| Scenes::shipped().patches(20_000, 12, &mut SEED.stream("patches")))?;
            folder.write("input", on_off((patches * (0.25 * std::f32::consts::SQRT_2)).view()))
        }
        "signed-patches" => {
            let patches =
                time(|| Scenes::shipped().patches(60_000, hnn.units.get(), &mut SEED.stream("patches")))?;
            folder.write("input", patches * 0.1f32.sqrt())
        }
        "peak" => {
            time(|| Arch::new().dispatch(Peak));
            Ok(())
        }
        _ => bail!("there is no work called {work}"),
    }
}

//! `antihebb train`.

mod signals;
mod source;
mod watch;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use antihebb_core::models::AnyParams;
use antihebb_core::{Seed, Training};
use antihebb_data::datasets::sha256;
use antihebb_data::ndarray::{ArrayView2, Axis};
use antihebb_studies::training::{DEFAULT_SAMPLES, Trained, scale_advice};
use anyhow::{Result, anyhow, bail, ensure};
use clap::Args;
use serde_json::json;

use crate::answer::Answer;
use crate::args::Shared;
use crate::console::Console;
use crate::input::{ReadArgs, Reader, named};
use crate::model_args::{ModelArgs, settings};
use crate::{inspect, output};
use source::{Input, InputArgs};
use watch::{Watch, WatchArgs};

/// Samples between two looks at the clock and at Ctrl-C.
const STAGE: u64 = 256;
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(60);

/// Train a model on a data set, an array or pictures
///
/// The model file is also the checkpoint. Ctrl-C saves it, and the same command with --resume then ends with the
/// weights of an unbroken run. The batch methods, nmfsc and fastica, start again.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb train foldiak --dataset bars --out bars.safetensors --animation bars.gif
  antihebb train gha --input data.npy --units 8 --out pca.safetensors
  antihebb train wiltschut --input photos --patches 12 --whiten --on-off --out v1.safetensors")]
pub(crate) struct TrainArgs {
    #[command(flatten)]
    model: ModelArgs,
    /// Samples to draw at random, or the most rows for a batch method [default: 50000; all rows]
    #[arg(long, value_name = "N")]
    samples: Option<u64>,
    /// The model file, in safetensors format
    #[arg(long, value_name = "MODEL_FILE")]
    out: PathBuf,
    /// Save after every N samples [default: every minute]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    checkpoint_every: Option<u64>,
    /// Go on from the model file, if there is one
    #[arg(long, conflicts_with = "force")]
    resume: bool,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    watch: WatchArgs,
    #[command(flatten)]
    read: ReadArgs,
}

pub(crate) fn run(args: &TrainArgs, shared: &Shared, console: &Console) -> Result<()> {
    let params = args.model.params()?;
    Trained::check_size(&params, (1, 1))?;
    let earlier = args.check_outputs(&params, shared)?;
    let mut reader = Reader::new(&args.read);
    let loaded = args.input.load(&params, &mut reader, shared, console);
    let mut answer = Answer::new(json!({}));
    answer.warn_now(reader.warnings, console);
    let mut input = loaded?;
    let advice =
        scale_advice(&params, input.values.view()).map(|advice| format!("{advice}, or pass --gain auto"));
    answer.warn_now(advice, console);
    if params.is_online() {
        signals::listen()?;
    }
    // Rare large samples can be too much for the gain that suits the usual one.
    let least = input.steps.gain / if args.input.has_auto_gain() { 256.0 } else { 1.0 };
    while earlier.as_ref().is_some_and(|earlier| earlier.preprocessing.gain.max(least) < input.steps.gain) {
        input.halve();
    }
    let (suited, mut earlier) = (input.steps.gain, earlier);
    let (trained, warnings) = loop {
        let may_retry = input.steps.gain > least;
        match fit(args, &params, earlier.take(), &input, may_retry, shared, console) {
            Err(error) if may_retry && has_diverged(&error) => input.halve(),
            outcome => break outcome?,
        }
    };
    answer.warnings.extend((input.steps.gain < suited).then(|| {
        format!(
            "the largest samples made training diverge at a gain of {suited}, so it is {}",
            input.steps.gain
        )
    }));
    answer.warnings.extend(warnings);
    answer.add(json!({ "file": args.out.to_string_lossy(), "samples": input.values.nrows() }));
    answer.add(inspect::outline(&trained));
    Ok(answer.present(shared, console)?)
}

fn has_diverged(error: &anyhow::Error) -> bool {
    matches!(
        error.downcast_ref(),
        Some(antihebb_studies::Error::Model(antihebb_core::Error::Diverged { .. }))
    )
}

/// Trains and saves the model, and gives it with its warnings.
fn fit(
    args: &TrainArgs,
    params: &AnyParams,
    earlier: Option<Trained>,
    input: &Input,
    may_retry: bool,
    shared: &Shared,
    console: &Console,
) -> Result<(Trained, Vec<String>)> {
    let (inputs, preprocessing) = (input.values.view(), input.steps.clone());
    let data = Some(hash(inputs));
    if let Some(earlier) = &earlier {
        ensure!(
            earlier.preprocessing == preprocessing
                && (earlier.record.data.is_none() || earlier.record.data == data),
            "{} was trained on other input: repeat the first command's input and its flags, or give another --out",
            args.out.display()
        );
    }
    let (default, most) =
        if params.is_online() { (DEFAULT_SAMPLES, u64::MAX) } else { (u64::MAX, inputs.nrows() as u64) };
    let goal =
        args.samples.or(earlier.as_ref().map(|earlier| earlier.record.goal)).unwrap_or(default).min(most);
    let mut trained = match earlier.filter(|earlier| params.is_online() || earlier.record.goal == goal) {
        Some(earlier) => {
            let seen = earlier.samples_seen();
            ensure!(
                seen <= goal,
                "{} has seen {seen} samples already: give --samples of at least that",
                args.out.display()
            );
            console.notice(&format!("going on from sample {seen}"));
            earlier
        }
        None => {
            let first = Training::new(if params.is_online() { 0 } else { goal }, Seed::new(shared.seed));
            Trained::fit(params.clone(), inputs, &first, &console.lengthy(params.name()))?
        }
    };
    (trained.preprocessing, trained.record.goal, trained.record.data) = (preprocessing, goal, data);
    trained.record.names.clone_from(&input.names);
    let mut watch = Watch::new(&args.watch, &trained);
    watch.look(&mut trained, inputs)?;
    if params.is_online() {
        args.learn(&mut trained, inputs, &mut watch, may_retry, console)?;
    }
    // This also finds weights that are finite and yet too large to use, before they replace a checkpoint.
    let warnings = trained.warnings(inputs)?;
    trained.save(&args.out)?;
    watch.write(&trained)?;
    Ok((trained, warnings))
}

impl TrainArgs {
    /// Returns the model to go on with.
    fn check_outputs(&self, params: &AnyParams, shared: &Shared) -> Result<Option<Trained>> {
        let (name, exists) = (self.out.display(), self.out.is_file());
        let input = self.input.input.as_deref().map(|given| named(given).0);
        ensure!(
            self.force || self.resume || !Trained::is_at(&self.out),
            "{name} exists: pass --resume to go on with it, or --force to replace it"
        );
        ensure!(
            self.watch.paths().all(|path| path != self.out),
            "{name} is given for two outputs: give each its own path"
        );
        for path in self.watch.paths().chain([self.out.as_path()]) {
            output::check(path, self.force || self.resume && exists, input.as_deref().as_slice())?;
        }
        if !(self.resume && exists) {
            return Ok(None);
        }
        let earlier = Trained::load(&self.out)?;
        let flags = |params: &AnyParams, seed: u64| {
            [vec![params.name().into(), format!("--seed {seed}")], settings(params)].concat()
        };
        let (then, now) = (flags(earlier.params(), earlier.seed().get()), flags(params, shared.seed));
        if let Some((then, now)) = then.iter().zip(&now).find(|(then, now)| then != now) {
            bail!(
                "{name} was trained with {then}, not {now}: repeat the first command's flags, or give another --out"
            );
        }
        Ok(Some(earlier))
    }

    fn learn(
        &self,
        trained: &mut Trained,
        inputs: ArrayView2<f32>,
        watch: &mut Watch,
        may_retry: bool,
        console: &Console,
    ) -> Result<()> {
        let (first, goal, every) =
            (trained.samples_seen(), trained.record.goal, self.checkpoint_every.unwrap_or(u64::MAX));
        let (progress, name) = (console.lengthy(trained.params().name()), self.out.display());
        let (mut seen, mut saved, mut kept) = (first, Instant::now(), (first > 0).then_some(first));
        while seen < goal {
            seen =
                (seen + STAGE).min((seen / every + 1).saturating_mul(every)).min(watch.next(seen)).min(goal);
            let learned = trained
                .train(inputs, seen)
                .map_err(anyhow::Error::from)
                .and_then(|()| watch.look(trained, inputs));
            learned.map_err(|error| match kept.filter(|_| !(may_retry && has_diverged(&error))) {
                Some(kept) => anyhow!("{error}. {name} holds the checkpoint of sample {kept}"),
                None => error,
            })?;
            progress((seen - first) as f64 / (goal - first) as f64);
            let interrupted = signals::interrupted();
            let is_due = self
                .checkpoint_every
                .map_or(saved.elapsed() >= CHECKPOINT_INTERVAL, |every| seen % every == 0);
            if seen < goal && (is_due || interrupted) {
                trained.save(&self.out)?;
                (saved, kept) = (Instant::now(), Some(seen));
                ensure!(
                    !interrupted,
                    "interrupted at sample {seen} of {goal}, and saved {name}: add --resume to go on"
                );
            }
        }
        Ok(())
    }
}

/// In pieces, so that the input is not held twice.
fn hash(inputs: ArrayView2<f32>) -> String {
    let of = |rows: ArrayView2<f32>| {
        sha256(&rows.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>())
    };
    sha256(inputs.axis_chunks_iter(Axis(0), 1024).map(of).collect::<String>().as_bytes())
}

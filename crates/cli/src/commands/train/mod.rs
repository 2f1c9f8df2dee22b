//! `antihebb train`.

mod annotations;
mod monitor;
mod source;
mod watch;

use std::path::PathBuf;

use antihebb_core::Seed;
use antihebb_rows::{Rows, rows_in};
use antihebb_training::{Error, Fit, FitOutcome, ResumableFit, Trained, probes};
use anyhow::{Result, anyhow};
use clap::Args;
use serde_json::json;

use super::inspect;
use crate::args::Globals;
use crate::args::model::{ModelArgs, blame};
use crate::args::read::ReadArgs;
use crate::console::hints::error_text;
use crate::console::{Console, signals};
use crate::input::Reader;
use crate::input::model::ModelInputArgs;
use crate::output::answer::CommandOutput;
use crate::output::{Claim, IfExists, Outputs};
use monitor::MonitorArgs;
use source::{InputArgs, Loaded};
use watch::{Watch, WatchArgs};

/// Train a model on a data set, an array or pictures
///
/// Input that is far from what the model needs is centred, scaled, whitened or split, and `encode` repeats that.
/// The model file is also the checkpoint. Ctrl-C saves it, and the same command with --resume then ends with the
/// weights of an unbroken run. A batch method, such as nmfsc or fastica, starts again.
///
/// If MODEL is a model file, training goes on from it for --samples more, with any new input and any --set, into --out.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb train foldiak --dataset bars --out bars.safetensors --animation bars.gif
  antihebb train rule.toml --dataset bars --set rate=0.01 --out rule.safetensors
  antihebb train softhebb-deep --dataset mnist --samples 60000 --out deep.safetensors
  antihebb train gha --input data.npy --units 8 --out pca.safetensors
  antihebb train wiltschut --input photos --patches 12 --whiten --out v1.safetensors
  antihebb train rule.toml --dataset bars --record t,w --record-to run.npz --report run.html --out rule.safetensors
  antihebb train trace --dataset moving-bars --out trace.safetensors")]
pub(crate) struct TrainArgs {
    #[command(flatten)]
    model: ModelArgs,
    /// Samples to learn from, or the most rows for a batch method [default: the model's own length; all rows]
    #[arg(long, value_name = "N")]
    samples: Option<u64>,
    /// Take every row once a pass, in shuffled blocks, which suits slow disks and compressed files [default: 1 MiB of rows]
    #[arg(long, value_name = "ROWS", num_args = 0..=1, require_equals = true, value_parser = clap::value_parser!(u64).range(1..))]
    shuffle_blocks: Option<Option<u64>>,
    /// Arrays that do not learn; `inspect` lists those of a model
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    freeze: Vec<String>,
    /// The model file, in safetensors format
    #[arg(long, value_name = "MODEL_FILE")]
    out: PathBuf,
    /// Save after every N samples [default: every minute]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    checkpoint_every: Option<u64>,
    /// Resume from the model file, if there is one
    #[arg(long)]
    resume: bool,
    /// Replace files that exist; with --resume, all but the model file
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    watch: WatchArgs,
    #[command(flatten)]
    monitor: MonitorArgs,
    #[command(flatten)]
    read: ReadArgs,
}

pub(crate) fn run(args: &TrainArgs, globals: &Globals, console: &Console) -> Result<()> {
    let registry = &globals.registry;
    let base = args.model.stored(registry).map(|path| Trained::load(path, registry)).transpose()?;
    let mut plan = ResumableFit::of(&args.out, args.fit(base.as_ref(), globals)?, args.checkpoint_every);
    let claim = args.claim_outputs(globals)?;
    let earlier = args.earlier(&plan, globals)?;
    let mut answer = CommandOutput::new(json!({}));
    let Loaded { rows: input, names, offered, annotations } =
        args.load(&plan.fit, (base.as_ref(), earlier.as_ref()), &mut answer, globals, console)?;
    if let Some(base) = base {
        answer.warn(base.scale_warning(probes(&input)?.into_f32().view()));
    } else {
        plan.fit.preprocessing = input.steps().clone();
    }
    plan.fit.names = names;
    plan.fit.labels = annotations.labels;
    plan.fit.starts = annotations.starts;
    plan.fit.blocks = args.shuffle_blocks.map(|rows| rows.unwrap_or(rows_in(1 << 18, input.dim().1) as u64));

    let fit = &plan.fit;
    let mut watch = Watch::new(&args.watch, fit, probes(&input)?, &args.out, console);
    watch.recorder = args.monitor.recorder(fit, &input, earlier.is_some());
    let progress = console.slow_progress(fit.params.name());
    let on_progress = |fraction| progress(fraction) && !signals::interrupted();
    let outcome = plan.run(earlier, &input, &on_progress, Some(&mut watch));
    // A run that has failed keeps its record too, and its page shows the model that is left.
    let (trained, failure) = match outcome {
        Ok(FitOutcome { trained, warnings }) => {
            answer.warn(warnings);
            (Some(trained), None)
        }
        Err(error) => {
            (left_by(&error, globals).filter(|_| watch.recorder.is_some()), Some(worded(error, watch.goal())))
        }
    };
    let problems = Vec::from_iter(failure.iter().map(error_text).chain(answer.warnings.clone()));
    let recorded = watch.recorder.as_ref().map(|recorder| {
        args.monitor.write(recorder, trained.as_ref(), (registry.label(&args.model.model), &problems))
    });
    if let Some(failure) = failure {
        if recorded.is_some_and(|written| written.is_ok_and(|any| any)) {
            claim.finish_only(args.monitor.paths());
        }
        return Err(failure);
    }
    recorded.transpose()?;
    let trained = trained.expect("a run that has not failed has a model");
    watch.write(&trained)?;
    claim.finish();

    answer.add(json!({ "file": args.out.to_string_lossy(), "samples": offered }));
    if !fit.params.is_online() {
        answer.add(json!({ "rows_kept": trained.record.goal }));
    }
    answer.add(inspect::outline(&trained));
    answer.add(inspect::history(&trained, globals.json));
    if globals.json {
        answer.add(json!({ "notes": Vec::from_iter(trained.preparation_note()) }));
    }
    Ok(answer.present(globals, console)?)
}

/// The model that a run has left which ended with this `error`, if it has left one.
fn left_by(error: &Error, globals: &Globals) -> Option<Trained> {
    match (error.last_good(), error) {
        (Some(last_good), _) => last_good.restore().ok(),
        (None, Error::Checkpointed { path, .. }) => Trained::load(path, &globals.registry).ok(),
        _ => None,
    }
}

/// The `error` of a run to this `goal`, with the way to continue one that was interrupted.
fn worded(error: Error, goal: u64) -> anyhow::Error {
    match error {
        Error::Checkpointed { samples, cause, path } if cause.is_cancelled() => {
            anyhow!(
                "interrupted at sample {samples} of {goal}, and saved {}: add --resume to continue",
                path.display()
            )
        }
        other => other.into(),
    }
}

impl TrainArgs {
    /// The run, which makes a new model or goes on from a `base` one.
    fn fit(&self, base: Option<&Trained>, globals: &Globals) -> Result<Fit> {
        let seed = Seed::new(globals.seed);
        let fit = match base {
            Some(base) => Fit::continuing(base)?
                .with_params(globals.registry.changed(base.params(), &self.model.changes()).map_err(blame)?)
                .with_seed(if globals.has_seed { seed } else { base.seed() }),
            None => Fit::new(self.model.params(&globals.registry)?, seed)
                .with_picks_units(self.model.leaves_units_open())
                .with_prepare(self.input.prepare()),
        };
        Trained::check_size(&fit.params, (1, 1))?;
        Ok(fit
            .with_samples(self.samples)
            .with_order(self.input.annotations.order)
            .with_frozen(self.freeze.clone()))
    }

    /// Reads the input of a `fit`, which may go on from a `base` model and resume an `earlier` one. The warnings of
    /// reading are shown at once, and added to the `answer`.
    fn load<'a>(
        &self,
        fit: &Fit,
        (base, earlier): (Option<&Trained>, Option<&Trained>),
        answer: &mut CommandOutput,
        globals: &Globals,
        console: &'a Console,
    ) -> Result<Loaded<'a>> {
        let channels = fit.params.facts().shape.map(|[channels, ..]| channels);
        let mut reader = match base {
            Some(base) => ModelInputArgs::reader(base, &self.read, console),
            None => Reader::new(self.read.for_channels(channels), console),
        };
        self.input.annotations.prepare(&fit.params, &mut reader)?;
        let loaded = match base {
            Some(base) => self.input.load_for(fit, base, &mut reader, globals, console),
            None => self.input.load(fit, earlier, &mut reader, globals, console),
        };
        answer.warn_now(reader.warnings, console);
        loaded
    }

    fn claim_outputs(&self, globals: &Globals) -> Result<Claim> {
        let name = self.out.display();
        let for_model = match (self.resume, self.out.is_file() && Trained::is_at(&self.out)) {
            // It is read and checked before any work.
            (true, _) => IfExists::Replace,
            (false, true) => IfExists::RefuseWith(format!(
                "{name} exists: pass --resume to continue it, or --force to replace it"
            )),
            (false, false) => IfExists::Refuse,
        };
        Outputs::new(self.force)
            .reading(self.input.given())
            .reading(&self.read.mask)
            .reading(self.input.annotations.paths())
            .reading(self.model.sources(&globals.registry))
            .writing([&self.out], for_model)
            .writing(self.watch.paths().chain(self.monitor.paths()), IfExists::ReplaceOwn("train"))
            .claim()
    }

    /// Returns the model to resume, if there is one.
    fn earlier(&self, plan: &ResumableFit, globals: &Globals) -> Result<Option<Trained>> {
        if !(self.resume && self.out.is_file()) {
            return Ok(None);
        }
        let earlier = Trained::load(&self.out, &globals.registry)?;
        plan.check(&earlier)?;
        Ok(Some(earlier))
    }
}

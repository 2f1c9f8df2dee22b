//! `antihebb train`.

mod source;
mod watch;

use std::path::PathBuf;

use antihebb_core::{Seed, Training};
use antihebb_rows::Rows;
use antihebb_rows::internal::rows_in;
use antihebb_training::internal::probes;
use antihebb_training::{Checkpoints, ResumableFit, Trained, Trainer, scale_advice};
use anyhow::{Result, anyhow};
use clap::Args;
use serde_json::json;

use crate::command_output::CommandOutput;
use crate::console::Console;
use crate::flags::Globals;
use crate::input::{ReadArgs, Reader};
use crate::model_args::ModelArgs;
use crate::output::{Claim, IfExists, Outputs};
use crate::prepared::Prepared;
use crate::{inspect, signals};
use source::InputArgs;
use watch::{Watch, WatchArgs};

/// Samples between two looks at the clock and at Ctrl-C.
const STAGE: u64 = 256;

/// Train a model on a data set, an array or pictures
///
/// The model file is also the checkpoint. Ctrl-C saves it, and the same command with --resume then ends with the
/// weights of an unbroken run. A batch method, such as nmfsc or fastica, starts again.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb train foldiak --dataset bars --out bars.safetensors --animation bars.gif
  antihebb train rule.toml --dataset bars --set rate=0.01 --out rule.safetensors
  antihebb train softhebb-deep --dataset mnist --samples 60000 --out deep.safetensors
  antihebb train gha --input data.npy --units 8 --out pca.safetensors
  antihebb train wiltschut --input photos --patches 12 --whiten --on-off --out v1.safetensors")]
pub(crate) struct TrainArgs {
    #[command(flatten)]
    model: ModelArgs,
    /// Samples to draw at random, or the most rows for a batch method [default: 50000; all rows]
    #[arg(long, value_name = "N")]
    samples: Option<u64>,
    /// Take every row once a pass, in shuffled blocks, which suits slow disks and compressed files [default: 1 MiB of rows]
    #[arg(long, value_name = "ROWS", num_args = 0..=1, require_equals = true, value_parser = clap::value_parser!(u64).range(1..))]
    shuffle_blocks: Option<Option<u64>>,
    /// The model file, in safetensors format
    #[arg(long, value_name = "MODEL_FILE")]
    out: PathBuf,
    /// Save after every N samples [default: every minute]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    checkpoint_every: Option<u64>,
    /// Go on from the model file, if there is one
    #[arg(long)]
    resume: bool,
    /// Replace files that exist; with --resume, only the curve and the animation
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    watch: WatchArgs,
    #[command(flatten)]
    read: ReadArgs,
}

pub(crate) fn run(args: &TrainArgs, globals: &Globals, console: &Console) -> Result<()> {
    let params = args.model.params(&globals.registry)?;
    Trained::check_size(&params, (1, 1))?;
    let plan =
        ResumableFit::new(&args.out, params.clone(), Seed::new(globals.seed)).with_samples(args.samples);
    let claim = args.claim_outputs(globals)?;
    let earlier = args.earlier(&plan, globals)?;
    let mut reader = Reader::new(
        args.read.for_channels(source::stated_shape(&params).map(|[channels, ..]| channels)),
        console,
    );
    let loaded = args.input.load(&params, args.samples, &mut reader, globals, console);
    let mut answer = CommandOutput::new(json!({}));
    answer.warn_now(reader.warnings, console);
    let (mut input, names, rows) = loaded?;
    let advice =
        scale_advice(&params, probes(&input)?.view()).map(|advice| format!("{advice}, or pass --gain auto"));
    answer.warn_now(advice, console);
    let blocks = args.shuffle_blocks.map(|rows| rows.unwrap_or(rows_in(1 << 18, input.dim().1) as u64));
    let plan = plan.with_names(names).with_blocks(blocks);
    // Rare large samples can be too much for the gain that suits the usual one.
    let least = input.steps().gain / if args.input.has_auto_gain() { 256.0 } else { 1.0 };
    while earlier.as_ref().is_some_and(|earlier| earlier.preprocessing.gain.max(least) < input.steps().gain) {
        input.halve();
    }
    let (suited, mut earlier) = (input.steps().gain, earlier);
    let (trained, warnings) = loop {
        let may_retry = input.steps().gain > least;
        match fit(args, &plan, earlier.take(), &input, may_retry, console) {
            Err(error) if may_retry && has_diverged(&error) => input.halve(),
            outcome => break outcome?,
        }
    };
    claim.finish();
    answer.warnings.extend((input.steps().gain < suited).then(|| {
        format!(
            "the largest samples made training diverge at a gain of {suited}, so it is {}",
            input.steps().gain
        )
    }));
    answer.warnings.extend(warnings);
    answer.add(json!({ "file": args.out.to_string_lossy(), "samples": rows }));
    if !params.is_online() {
        answer.add(json!({ "rows_kept": trained.record.goal }));
    }
    answer.add(inspect::outline(&trained));
    Ok(answer.present(globals, console)?)
}

fn has_diverged(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(antihebb_training::Error::Model(cause)) if cause.is_divergence())
}

/// Trains and saves the model, and gives it with its warnings.
fn fit(
    args: &TrainArgs,
    plan: &ResumableFit,
    earlier: Option<Trained>,
    input: &Prepared,
    may_retry: bool,
    console: &Console,
) -> Result<(Trained, Vec<String>)> {
    let (plan, is_resumed) = (plan.clone().with_preprocessing(input.steps().clone()), earlier.is_some());
    let mut trained = plan.start_rows(earlier, input, &console.lengthy(plan.params.name()))?;
    let some = probes(input)?;
    let mut watch = Watch::new(&args.watch, &trained, some.view());
    watch.look(&mut trained)?;
    if plan.params.is_online() {
        signals::defer(format!("saving {}", args.out.display()));
        if is_resumed {
            console.notice(&format!("going on from sample {}", trained.samples_seen()));
        }
        args.learn(&mut trained, input, &mut watch, may_retry, console)?;
    }
    // This also finds weights that are finite and yet too large to use, before they replace a checkpoint.
    let warnings = trained.diagnose_rows(input)?.into_iter().map(|warning| warning.text).collect();
    trained.save(&args.out)?;
    watch.write(&trained)?;
    Ok((trained, warnings))
}

impl TrainArgs {
    fn claim_outputs(&self, globals: &Globals) -> Result<Claim> {
        let name = self.out.display();
        let for_model = match (self.resume, self.out.is_file() && Trained::is_at(&self.out)) {
            // It is read and checked before any work.
            (true, _) => IfExists::Replace,
            (false, true) => IfExists::RefuseWith(format!(
                "{name} exists: pass --resume to go on with it, or --force to replace it"
            )),
            (false, false) => IfExists::Refuse,
        };
        Outputs::new(self.force)
            .reading(self.input.given())
            .reading(self.model.sources(&globals.registry))
            .writing([&self.out], for_model)
            .writing(self.watch.paths(), IfExists::ReplaceOwn("train"))
            .claim()
    }

    /// The model to go on with, if there is one.
    fn earlier(&self, plan: &ResumableFit, globals: &Globals) -> Result<Option<Trained>> {
        if !(self.resume && self.out.is_file()) {
            return Ok(None);
        }
        let earlier = Trained::load_with(&self.out, &globals.registry)?;
        plan.check(&earlier)?;
        Ok(Some(earlier))
    }

    fn learn(
        &self,
        trained: &mut Trained,
        inputs: &dyn Rows,
        watch: &mut Watch,
        may_retry: bool,
        console: &Console,
    ) -> Result<()> {
        let (first, training) = (trained.samples_seen(), Training::new(trained.record.goal, trained.seed()));
        let training = training.with_blocks(trained.record.blocks);
        let (progress, name) = (console.lengthy(trained.params().name()), self.out.display());
        let go_on = |share| progress(share) && !signals::interrupted();
        let mut checkpoints = Checkpoints::new(&self.out, self.checkpoint_every);
        let trainer = Trainer::new().with_stage(STAGE).with_progress(&go_on);
        let outcome = trainer
            .with_callback(watch)
            .with_callback(&mut checkpoints)
            .draw_rows(trained, inputs, &training);
        let Err(error) = outcome else { return Ok(()) };
        let is_stopped = matches!(error, antihebb_training::Error::Model(antihebb_core::Error::Stopped));
        let error = anyhow::Error::from(error);
        Err(match checkpoints.latest().or((first > 0).then_some(first)) {
            Some(kept) if is_stopped => {
                anyhow!(
                    "interrupted at sample {kept} of {}, and saved {name}: add --resume to go on",
                    training.samples
                )
            }
            Some(kept) if !(may_retry && has_diverged(&error)) => {
                anyhow!("{error}. {name} holds the checkpoint of sample {kept}")
            }
            _ => error,
        })
    }
}

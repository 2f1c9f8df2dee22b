//! `antihebb train`.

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
use crate::args::model::ModelArgs;
use crate::args::read::ReadArgs;
use crate::console::{Console, signals};
use crate::input::Reader;
use crate::output::answer::CommandOutput;
use crate::output::{Claim, IfExists, Outputs};
use source::InputArgs;
use watch::{Watch, WatchArgs};

/// Train a model on a data set, an array or pictures
///
/// Input that is far from what the model needs is centred, scaled, whitened or split, and `encode` repeats that.
/// The model file is also the checkpoint. Ctrl-C saves it, and the same command with --resume then ends with the
/// weights of an unbroken run. A batch method, such as nmfsc or fastica, starts again.
#[derive(Args)]
#[command(after_help = "Examples:
  antihebb train foldiak --dataset bars --out bars.safetensors --animation bars.gif
  antihebb train rule.toml --dataset bars --set rate=0.01 --out rule.safetensors
  antihebb train softhebb-deep --dataset mnist --samples 60000 --out deep.safetensors
  antihebb train gha --input data.npy --units 8 --out pca.safetensors
  antihebb train wiltschut --input photos --patches 12 --whiten --out v1.safetensors")]
pub(crate) struct TrainArgs {
    #[command(flatten)]
    model: ModelArgs,
    /// Samples to draw at random, or the most rows for a batch method [default: the model's own length; all rows]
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
    /// Resume from the model file, if there is one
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
    let fit = Fit::new(params.clone(), Seed::new(globals.seed))
        .with_samples(args.samples)
        .with_picks_units(args.model.leaves_units_open())
        .with_prepare(args.input.prepare());
    let mut plan = ResumableFit::of(&args.out, fit, args.checkpoint_every);
    let claim = args.claim_outputs(globals)?;
    let earlier = args.earlier(&plan, globals)?;
    let channels = params.facts().shape.map(|[channels, ..]| channels);
    let mut reader = Reader::new(args.read.for_channels(channels), console);
    let loaded = args.input.load(&plan.fit, earlier.as_ref(), &mut reader, globals, console);
    let mut answer = CommandOutput::new(json!({}));
    answer.warn_now(reader.warnings, console);
    let (input, names, rows) = loaded?;
    plan.fit.names = names;
    plan.fit.preprocessing = input.steps().clone();
    plan.fit.blocks = args.shuffle_blocks.map(|rows| rows.unwrap_or(rows_in(1 << 18, input.dim().1) as u64));

    let mut watch = Watch::new(&args.watch, probes(&input)?, &args.out, console);
    let progress = console.slow_progress(params.name());
    let on_progress = |fraction| progress(fraction) && !signals::interrupted();
    let outcome = plan.run(earlier, &input, &on_progress, Some(&mut watch));
    let FitOutcome { trained, warnings, .. } = outcome.map_err(|error| match error {
        Error::Checkpointed { samples, cause, path } if cause.is_cancelled() => anyhow!(
            "interrupted at sample {samples} of {}, and saved {}: add --resume to continue",
            watch.goal(),
            path.display()
        ),
        other => other.into(),
    })?;
    watch.write(&trained)?;
    claim.finish();

    answer.warn(warnings);
    answer.add(json!({ "file": args.out.to_string_lossy(), "samples": rows }));
    if !params.is_online() {
        answer.add(json!({ "rows_kept": trained.record.goal }));
    }
    answer.add(inspect::outline(&trained));
    if globals.json {
        answer.add(json!({ "notes": Vec::from_iter(trained.preparation_note()) }));
    }
    Ok(answer.present(globals, console)?)
}

impl TrainArgs {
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
            .reading(self.model.sources(&globals.registry))
            .writing([&self.out], for_model)
            .writing(self.watch.paths(), IfExists::ReplaceOwn("train"))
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

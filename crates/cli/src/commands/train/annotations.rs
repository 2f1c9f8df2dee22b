//! The order of the rows, their labels and their sequences.

use std::path::{Path, PathBuf};

use antihebb_core::models::AnyParams;
use antihebb_core::{Annotations, Order};
use antihebb_data::files::Stream;
use antihebb_data::named::Samples;
use antihebb_training::Labels;
use anyhow::Result;
use clap::Args;

use crate::args::parsers::one_of;
use crate::args::sequence::SequenceArgs;
use crate::args::wrong_call;
use crate::input::Reader;

#[derive(Args)]
#[command(next_help_heading = "Time and labels")]
pub(super) struct AnnotationArgs {
    /// Show the rows at random, in shuffled epochs, or as they stand [default: the model's own order]
    #[arg(long, conflicts_with = "shuffle_blocks", value_parser = one_of(&[Order::Random, Order::Epochs, Order::Sequence], name))]
    pub(super) order: Option<Order>,
    /// Each sample's class or reward, for a rule that reads `label` [default: a data set's own classes]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["dataset", "patches"])]
    labels: Option<PathBuf>,
    #[command(flatten)]
    sequences: SequenceArgs,
}

fn name(order: Order) -> &'static str {
    match order {
        Order::Random => "random",
        Order::Epochs => "epochs",
        Order::Sequence => "sequence",
    }
}

/// The labels of some rows, and whether each starts a sequence.
#[derive(Default)]
pub(super) struct RowAnnotations {
    pub(super) labels: Option<Labels>,
    pub(super) starts: Vec<bool>,
}

impl RowAnnotations {
    /// Those that a data set has of its own.
    pub(super) fn of_samples(samples: &Samples) -> Self {
        Self {
            labels: samples
                .labels
                .as_ref()
                .map(|all| Labels::Numbers(all.iter().map(|label| *label as f32).collect())),
            starts: Annotations::of_groups(samples.groups.as_deref().unwrap_or_default()).starts,
        }
    }
}

impl AnnotationArgs {
    /// The files that are read.
    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.labels.iter().chain(&self.sequences.groups).map(PathBuf::as_path)
    }

    /// Checks that the model with these `params` has a use for the flags, and prepares `reader` for them.
    pub(super) fn prepare(&self, params: &AnyParams, reader: &mut Reader) -> Result<()> {
        if self.labels.is_some() && !params.facts().reads_labels {
            return Err(wrong_call("no rule of this model reads `label`: leave out --labels"));
        }
        if self.order.is_some() && !params.is_online() {
            return Err(wrong_call(format!("{} takes all rows at once: leave out --order", params.name())));
        }
        reader.set_apart(&self.labels);
        self.sequences.prepare(params, reader)
    }

    /// Reads what belongs to the first `count` rows of `samples`, which are those of `file`.
    pub(super) fn read(
        &self,
        (file, count): (&Path, usize),
        samples: &mut Stream,
        reader: &mut Reader,
    ) -> Result<RowAnnotations> {
        let mut labels = None;
        if let Some(given) = &self.labels {
            let mut cells = reader.targets(given, samples)?;
            cells.truncate(count);
            labels = Some(Labels::of_cells(cells)?);
            if reader.wants_groups {
                reader.add_groups(file, samples, given)?;
            }
        }
        let mut starts = self.sequences.starts(samples, reader)?;
        starts.truncate(count);
        Ok(RowAnnotations { labels, starts })
    }

    /// Refuses labels or groups for samples that are not the rows of a file.
    pub(super) fn check_unused(&self) -> Result<()> {
        match self.paths().next() {
            Some(path) => {
                Err(wrong_call(format!("{} needs an --input with a sample in each row", path.display())))
            }
            None => Ok(()),
        }
    }
}

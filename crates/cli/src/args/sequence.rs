//! The flag that cuts rows into sequences, for a rule in time.

use std::path::PathBuf;

use antihebb_core::models::AnyParams;
use antihebb_data::files::Stream;
use antihebb_rows::{Description, Groups, Rows};
use antihebb_training::sequence_starts;
use anyhow::Result;
use clap::Args;

use super::wrong_call;
use crate::input::Reader;

#[derive(Args, Default)]
pub(crate) struct SequenceArgs {
    /// The trial or sequence of each row. A rule in time starts afresh with each [default: the groups that the input states]
    #[arg(long, value_name = "FILE")]
    pub(crate) groups: Option<PathBuf>,
}

impl SequenceArgs {
    /// Has `reader` find the groups of what it reads, if the model with these `params` needs them.
    pub(crate) fn prepare(&self, params: &AnyParams, reader: &mut Reader) -> Result<()> {
        let is_sequence = params.facts().is_sequence;
        if self.groups.is_some() && !is_sequence {
            return Err(wrong_call("--groups is for equations with order = \"sequence\": leave it out"));
        }
        reader.wants_groups = is_sequence;
        reader.set_apart(&self.groups);
        Ok(())
    }

    /// Whether each row of `samples` starts a sequence. The list is empty unless `reader` wants groups, and has any.
    pub(crate) fn starts(&self, samples: &Stream, reader: &mut Reader) -> Result<Vec<bool>> {
        if !reader.wants_groups {
            return Ok(Vec::new());
        }
        let stated = samples.description();
        let Some(file) = &self.groups else { return Ok(sequence_starts(stated)?) };
        let groups = Groups::of_cells(file.display().to_string(), true, &reader.labels(file, samples)?);
        Ok(sequence_starts(&Description {
            groups: vec![groups],
            time: stated.time.clone(),
            ..Description::default()
        })?)
    }
}

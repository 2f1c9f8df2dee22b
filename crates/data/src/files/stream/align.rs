//! Giving each sample of a stream its label, from a list of labels for its rows, its sequences or its trials.

use std::path::Path;

use antihebb_rows::{Groups, Rows, Warning};

use super::Stream;
use super::mask::sample_lengths;
use crate::Result;
use crate::files::formats::respell_numbers;
use crate::files::labels::{self, Expected};
use crate::files::{Parsed, ReadOptions, with_path};

impl Stream<'_> {
    /// Reads a label for each sample from `path`, and gives notes on how.
    ///
    /// The file may have a label for each sample, for each row before any was masked or dropped, or for each sequence
    /// or trial. See [`read_labels`](crate::files::read_labels) for the forms that it may have.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or has another number of labels.
    pub fn read_labels(&self, path: &Path, options: &ReadOptions) -> Result<(Vec<String>, Vec<Warning>)> {
        let (cells, notes) = labels::read_cells(path, &self.expected_labels(), options)?;
        with_path(path, || Ok((labels::canonical(self.align(cells)?)?, notes)))
    }

    /// Reads labels as [`read_labels`](Self::read_labels) does, but takes any number, such as a reward. Numbers may be
    /// spelled as in a table of samples, and are returned as Rust spells them.
    pub fn read_targets(&self, path: &Path, options: &ReadOptions) -> Result<(Vec<String>, Vec<Warning>)> {
        let (cells, notes) = labels::read_cells(path, &self.expected_labels(), options)?;
        with_path(path, || {
            let mut targets = labels::complete(self.align(cells)?)?;
            respell_numbers(&mut targets, options.decimal)?;
            Ok((targets, notes))
        })
    }

    /// The groups of the samples that lie beside the labels which `options` name at `path`: in other columns of their
    /// table, or in other arrays of their file.
    pub fn read_groups(&self, path: &Path, options: &ReadOptions) -> Result<Vec<Groups>> {
        let mut found = Vec::new();
        for (name, is_certain) in labels::names_of_groups(path, &self.expected_labels(), options)? {
            match self.read_labels(path, &ReadOptions { var: Some(name.clone()), ..options.clone() }) {
                Ok((cells, _)) => found.push(Groups::of_cells(name, is_certain, &cells)),
                Err(error) if is_certain && self.joined.trials_of_spikes.is_empty() => return Err(error),
                // Remarks, measurements and the units of spikes are no groups.
                Err(_) => {}
            }
        }
        Ok(found)
    }

    fn expected_labels(&self) -> Expected {
        let joined = &self.joined;
        let rows = if self.pooling.is_some() { joined.sequences.len() } else { joined.parts.rows() };
        let mut counts = vec![rows, self.dim().0, joined.sequences.len(), joined.trials_of_spikes.len()];
        counts.retain(|count| *count > 0);
        counts.dedup();
        let shape = if self.pooling.is_some() { Vec::new() } else { sample_lengths(&joined.description) };
        Expected { counts, shape }
    }

    /// The cell of each sample, from as many `cells` as are expected.
    fn align(&self, mut cells: Vec<String>) -> Parsed<Vec<String>> {
        let joined = &self.joined;
        let count = cells.len();
        if count == joined.parts.rows() && self.pooling.is_none() {
            // The sources rise, so each cell moves to a place that is no longer needed.
            for (sample, row) in self.sources().enumerate() {
                cells.swap(sample, row);
            }
            cells.truncate(self.dim().0);
            return Ok(cells);
        } else if count == self.dim().0 && count != joined.sequences.len() {
            return Ok(cells);
        } else if count != joined.sequences.len() {
            cells = self.by_trial(cells)?;
        }
        let sequence_of = |row: usize| joined.sequences.partition_point(|start| *start <= row) - 1;
        Ok(self.sources().map(|row| cells[sequence_of(row)].clone()).collect())
    }

    /// The cell of each trial, from a cell for each row of a table of spikes.
    fn by_trial(&self, cells: Vec<String>) -> Parsed<Vec<String>> {
        let mut of_trials = vec![None; self.joined.sequences.len()];
        for (row, (cell, &trial)) in cells.into_iter().zip(&self.joined.trials_of_spikes).enumerate() {
            if *of_trials[trial as usize].get_or_insert_with(|| cell.clone()) != cell {
                return Err(format!(
                    "label {row} (from 0) is not that of the rest of its trial: give each trial one"
                )
                .into());
            }
        }
        Ok(of_trials.into_iter().map(Option::unwrap_or_default).collect())
    }
}

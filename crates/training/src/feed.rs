//! The rows that a model draws, gathered ahead of it.

use std::sync::mpsc::sync_channel;
use std::thread::Scope;

use antihebb_core::{Convergence, Online, Order, Training};
use antihebb_rows::Rows;
use antihebb_rows::internal::rows_in;
use ndarray::{Array2, s};

use crate::Result;

/// The most rows for one call of [`Online::learn`].
const LEARNED: usize = 1024;

/// Some rows' places among all, and their values.
type Batch = (Vec<usize>, Array2<f32>);

pub(crate) struct Feed<'a> {
    batches: Box<dyn Iterator<Item = Result<Batch>> + 'a>,
    present: Batch,
    used: usize,
}

impl<'a> Feed<'a> {
    /// For a model with this `order`, which has `seen` so many. Rows that are not held are read on a thread of their own.
    pub(crate) fn new(
        scope: &'a Scope<'a, '_>,
        inputs: &'a dyn Rows,
        training: &Training,
        order: Order,
        mut seen: u64,
    ) -> Self {
        let ((rows, width), goal, window) = (inputs.dim(), training.samples, training.window());
        let mut drawn = training.rows(order, rows, seen);
        // Gathering from compressed pieces decodes nearly all of them, however few rows it wants.
        let most = match (inputs.is_held(), inputs.grain()) {
            (true, _) => LEARNED,
            (_, 1) if window.is_none() => rows_in(1 << 20, width),
            _ => rows_in(1 << 24, width).min(1 << 20),
        };
        let batches = std::iter::from_fn(move || {
            // With a window at a time, each of its blocks is read once.
            let within = seen % rows.max(1) as u64;
            let left = window
                .filter(|_| !inputs.is_held())
                .map_or(u64::MAX, |size| (size - within % size).min(rows as u64 - within));
            let count =
                Some(goal.saturating_sub(seen).min(left).min(most as u64)).filter(|count| *count > 0)?;
            let places: Vec<_> = drawn.by_ref().take(count as usize).collect();
            seen += count;
            Some(
                inputs
                    .gather(&places)
                    .map(|values| (places, values.into_standard().into_f32().into_owned()))
                    .map_err(Into::into),
            )
        });
        let batches: Box<dyn Iterator<Item = _>> = if inputs.is_held() {
            Box::new(batches)
        } else {
            let (sender, receiver) = sync_channel(0);
            scope.spawn(move || batches.into_iter().all(|batch| sender.send(batch).is_ok()));
            Box::new(receiver.into_iter())
        };
        Self { batches, present: Batch::default(), used: 0 }
    }

    /// Has `model` learn from the next so many rows.
    pub(crate) fn teach(&mut self, model: &mut dyn Online, mut count: u64) -> Result<Convergence> {
        let mut convergence = Convergence::default();
        while count > 0 {
            if self.used == self.present.0.len() {
                (self.present, self.used) = (Batch::default(), 0);
                self.present = self.batches.next().ok_or(antihebb_core::Error::Stopped)??;
            }
            let ((places, values), start) = (&self.present, self.used);
            self.used = places.len().min(start + count.min(LEARNED as u64) as usize);
            let learned = model.learn(values.slice(s![start..self.used, ..]));
            convergence += learned.map_err(|error| error.in_rows(|row| places[start + row]))?;
            count -= (self.used - start) as u64;
        }
        Ok(convergence)
    }
}

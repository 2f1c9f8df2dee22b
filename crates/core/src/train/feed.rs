//! The rows that a model draws, gathered ahead of it.

use std::sync::mpsc::sync_channel;
use std::thread::Scope;

use antihebb_rows::{Block, Rows, rows_in};

use crate::{Annotations, Convergence, Error, Order, Result, Training};

/// The most rows for one call of [`Online::learn`](crate::Online::learn).
const LEARNED: usize = 1024;

/// Some rows' places among all, and their values.
type Batch<'a> = (Vec<usize>, Block<'a>);

pub(super) struct Feed<'a> {
    batches: Box<dyn Iterator<Item = Result<Batch<'a>>> + 'a>,
    present: Option<Batch<'a>>,
    used: usize,
    annotations: &'a Annotations,
    is_sequence: bool,
}

impl<'a> Feed<'a> {
    /// Creates the feed of a model with this `order`, which has `seen` so many samples. Rows that are not in memory
    /// are read on a thread of their own.
    pub(super) fn new(
        scope: &'a Scope<'a, '_>,
        inputs: &'a dyn Rows,
        annotations: &'a Annotations,
        training: &Training,
        order: Order,
        mut seen: u64,
    ) -> Self {
        let (rows, width) = inputs.dim();
        let goal = training.samples;
        let window = training.window();
        let mut drawn = training.rows(order, rows, seen);
        // Gathering from compressed pieces decodes nearly all of them, however few rows it wants.
        let most = match (inputs.is_in_memory(), inputs.chunk_rows()) {
            (true, _) => LEARNED,
            (_, 1) if window.is_none() => rows_in(1 << 20, width),
            _ => rows_in(1 << 24, width).min(1 << 20),
        };
        let batches = std::iter::from_fn(move || {
            // With a window at a time, each of its blocks is read once.
            let within = seen % rows.max(1) as u64;
            let left = window
                .filter(|_| !inputs.is_in_memory())
                .map_or(u64::MAX, |size| (size - within % size).min(rows as u64 - within));
            let count =
                Some(goal.saturating_sub(seen).min(left).min(most as u64)).filter(|count| *count > 0)?;
            let places: Vec<_> = drawn.by_ref().take(count as usize).collect();
            seen += count;
            // Neighbours in memory need no copy.
            let first = places[0];
            let is_run = inputs.is_in_memory() && places.iter().copied().eq(first..first + places.len());
            let values =
                if is_run { inputs.read(first..first + places.len()) } else { inputs.gather(&places) };
            Some(values.map(|values| (places, values.into_standard())).map_err(Into::into))
        });
        let batches: Box<dyn Iterator<Item = _>> = if inputs.is_in_memory() {
            Box::new(batches)
        } else {
            let (sender, receiver) = sync_channel(0);
            scope.spawn(move || batches.into_iter().all(|batch| sender.send(batch).is_ok()));
            Box::new(receiver.into_iter())
        };
        Self { batches, present: None, used: 0, annotations, is_sequence: training.is_sequence(order) }
    }

    /// Hands the next `count` rows to `learn`, some at a time.
    pub(super) fn show(
        &mut self,
        mut count: u64,
        learn: &mut dyn FnMut(Block, &Annotations) -> Result<Convergence>,
    ) -> Result<Convergence> {
        let mut convergence = Convergence::default();
        while count > 0 {
            let (places, values) = match self.present.take() {
                Some(batch) => batch,
                None => self.batches.next().ok_or(Error::Cancelled(antihebb_rows::progress::Cancelled))??,
            };
            let start = self.used;
            let end = places.len().min(start + count.min(LEARNED as u64) as usize);
            let annotations = self.annotations.drawn(&places[start..end], self.is_sequence);
            convergence += learn(values.rows(start..end), &annotations)
                .map_err(|error| error.in_rows(|row| places[start + row]))?;
            count -= (end - start) as u64;
            self.used = end % places.len();
            if self.used > 0 {
                self.present = Some((places, values));
            }
        }
        Ok(convergence)
    }
}

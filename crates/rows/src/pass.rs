//! The one way through all rows.

use std::ops::Range;

use rayon::prelude::*;

use crate::progress::check_cancelled;
use crate::source::{SPAN, rows_in};
use crate::{Block, Error, Rows};

/// Cuts `rows` into tiles of so many, and assigns them to the `lanes` in turn. Lanes `work` at the same time, each on
/// its tiles in order, given a tile's first row and its values in standard layout. `take` gets the outcomes in order.
///
/// So no result depends on the number of threads, nor on how the source is stored. The next span of rows is read while
/// the lanes work on the present one.
pub fn pass<L: Send, T: Send, E: From<Error> + Send>(
    rows: &dyn Rows,
    tile: usize,
    lanes: &mut [L],
    work: impl Fn(&mut L, usize, Block) -> Result<T, E> + Sync,
    mut take: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    // A single lane has no other whose work could hide its reading.
    let (samples, units) = rows.dim();
    let is_coarse = rows.chunk_rows() > 1 || lanes.len() == 1;
    let count = lanes.len();
    // Enough tiles to keep every thread busy, which costs memory only if they are read together.
    let least = if is_coarse { count.min(2) } else { count };
    let span = tile
        * (rows_in(if is_coarse { SPAN } else { 4 * SPAN }, units) / tile).max(1).next_multiple_of(least);
    let from = |start: usize| start.min(samples)..samples.min(start + span);
    let fetch = |span: Range<usize>| {
        rows.prefetch(span.clone());
        (is_coarse && !span.is_empty()).then(|| rows.read(span)).transpose()
    };
    let mut present = fetch(from(0))?;
    for span in (0..samples).step_by(span).map(from) {
        let of_lane = |(number, lane): (usize, &mut L)| {
            let firsts = span.clone().step_by(tile).filter(|first| first / tile % count == number);
            let mut outcome_of = |first: usize| {
                check_cancelled().map_err(Error::from)?;
                let end = span.end.min(first + tile);
                let block = match &present {
                    Some(block) => block.rows(first - span.start..end - span.start),
                    None => rows.read(first..end)?,
                };
                work(lane, first, block.into_standard())
            };
            let mut outcomes = Vec::new();
            for first in firsts {
                outcomes.push(outcome_of(first));
                if outcomes.last().is_some_and(Result::is_err) {
                    break;
                }
            }
            outcomes.into_iter()
        };
        let (mut outcomes, next) = rayon::join(
            || lanes.par_iter_mut().enumerate().with_max_len(1).map(of_lane).collect::<Vec<_>>(),
            || fetch(from(span.end)),
        );
        for first in span.step_by(tile) {
            take(outcomes[first / tile % count].next().expect("one for each tile up to an error")?)?;
        }
        present = next?;
    }
    Ok(())
}

/// Runs a [`pass`] for work that keeps nothing from one tile to the next.
pub fn each_tile<T: Send, E: From<Error> + Send>(
    rows: &dyn Rows,
    tile: usize,
    work: impl Fn(usize, Block) -> Result<T, E> + Sync,
    take: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let lanes = &mut vec![(); 4 * rayon::current_num_threads()];
    pass(rows, tile, lanes, |(), first, block| work(first, block), take)
}

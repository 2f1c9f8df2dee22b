//! What a stack's units look for in its input.

use std::ops::Range;

use antihebb_rows::progress::{Progress, report};
use ndarray::parallel::prelude::*;
use ndarray::{Array2, ArrayView2, Axis, aview1, s};

use super::Stack;
use super::maps::{Maps, Side};
use crate::checks::check_training;
use crate::kernels::Kernels;
use crate::{Convergence, Model, Result, Weights};

impl Stack {
    /// Each output's field, projected back through the layers' kernels as if all were linear and pooled by the mean.
    pub(super) fn projected_fields(&self) -> Array2<f32> {
        let weights = |layer: &super::Layer| {
            Weights::from_view(layer.kernels().view()).expect("it is in memory already")
        };
        let kernels: Vec<_> = self.layers.iter().map(weights).collect();
        let mut fields = Array2::zeros((self.units(), self.inputs()));
        let shape = self.shapes()[self.layers.len()];
        fields.axis_chunks_iter_mut(Axis(0), 1).into_par_iter().enumerate().for_each(|(unit, field)| {
            let pixels = shape[1] * shape[2];
            let size = [shape[1], shape[2]];
            let mut maps = Maps { values: Array2::zeros((pixels, shape[0])), size };
            maps.values[(unit % pixels, unit / pixels)] = 1.0;
            for (layer, kernels) in self.layers.iter().zip(&kernels).rev() {
                let active = |maps: &Maps, place| maps.pixel(place).iter().any(|value| *value != 0.0);
                if let Some(pool) = &layer.plan.pool {
                    maps = Maps::pasted(pool, maps.channels(), |place, area| {
                        let spread = |value: &f32| std::iter::repeat_n(value / area as f32, area);
                        active(&maps, place).then(|| maps.pixel(place).iter().flat_map(spread).collect())
                    });
                }
                maps = Maps::pasted(&layer.plan.window, layer.plan.input[0], |place, _| {
                    let mut patch = active(&maps, place).then(|| vec![0.0; kernels.ncols()])?;
                    Kernels::Tuned.spread(kernels, maps.pixel(place), &mut patch).ok().map(|()| patch)
                });
                layer.norm.iter().for_each(|norm| maps.values *= &aview1(&norm.gains()));
            }
            maps.flatten_into(field);
        });
        fields
    }

    /// Finds, for each of the first `units` of a `layer` (from 1), the `count` pictures among `samples` that excite it
    /// most, and cuts them down to what the unit sees at its best place. Returns a row for each such patch, and their
    /// shape.
    pub fn preferred_patches(
        &self,
        layer: usize,
        samples: ArrayView2<f32>,
        (units, count): (usize, usize),
        progress: &Progress,
    ) -> Result<(Array2<f32>, [usize; 3])> {
        let own = self.layer(layer)?;
        let ending = &mut Convergence::default();
        check_training(samples)?;
        crate::checks::check_samples(samples, self.inputs())?;
        let mut best = vec![Vec::new(); units.min(own.plan.output()[0])];
        for (first, some) in
            (0..).step_by(self.at_once()).zip(samples.axis_chunks_iter(Axis(0), self.at_once()))
        {
            report(progress, first, samples.nrows())?;
            let mut codes =
                own.respond(self.through(layer - 1, some, ending)?, ending).map_err(self.blame(layer - 1))?;
            own.rectify(&mut codes);
            for (picture, codes) in
                (first..).zip(codes.values.axis_chunks_iter(Axis(0), own.plan.window.count()))
            {
                for (best, rates) in best.iter_mut().zip(codes.columns()) {
                    let place = antihebb_linalg::winner(rates);
                    best.push((rates[place], picture, place));
                }
            }
        }
        let [channels, rows, columns] = self.layers[0].plan.input;
        let places = own.plan.window.places();
        let spans =
            [0, 1].map(|axis| Vec::from_iter((0..places[axis]).map(|place| self.reach(layer, axis, place))));
        let [height, width] = spans.each_ref().map(|spans| spans.iter().map(Range::len).fold(1, usize::max));
        let mut patches = Vec::new();
        for mut best in best {
            best.sort_by(|a, b| b.0.total_cmp(&a.0));
            for &(_, picture, place) in best.iter().take(count) {
                // Near an edge it sees less, and its patch is moved inside.
                let top = spans[0][place / places[1]].start.min(rows - height);
                let left = spans[1][place % places[1]].start.min(columns - width);
                let picture = samples.row(picture);
                let picture = picture.to_shape((channels, rows, columns)).expect("the shape was checked");
                patches.extend(picture.slice(s![.., top..top + height, left..left + width]));
            }
        }
        let size = channels * height * width;
        Ok((
            Array2::from_shape_vec((patches.len() / size, size), patches).expect("whole patches"),
            [channels, height, width],
        ))
    }

    /// The pixels along one axis of the input that a `layer`'s model sees at a `place`.
    fn reach(&self, layer: usize, axis: usize, place: usize) -> Range<usize> {
        let windows =
            self.layers[..layer].iter().flat_map(|layer| [Some(layer.plan.window), layer.plan.pool]);
        let sides: Vec<_> = windows.take(2 * layer - 1).flatten().map(|window| window.0[axis]).collect();
        sides.iter().rfold(place..place + 1, |places, side: &Side| {
            let inside = |at: usize| at.saturating_sub(side.padding).min(side.length - 1);
            inside(side.span(places.start).start)..inside(side.span(places.end - 1).end - 1) + 1
        })
    }
}

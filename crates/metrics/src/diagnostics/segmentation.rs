//! Binary segmentation: cuts series of samples, one step at a time, where their mean changes most.

use std::ops::Range;

use ndarray::{Array1, Array2, Axis};

/// The fewest rows of a segment.
const SHORTEST: usize = 8;

/// The fraction of a change that a sudden step makes at once. A slow trace gets there gradually.
const SUDDEN: f64 = 0.75;

struct Segment {
    rows: Range<usize>,
    /// The best row to cut it at, and the sum of squares which that explains.
    cut: Option<(usize, f64)>,
}

/// The segments so far, in order.
pub(super) struct Segmentation {
    /// Row t holds each unit's sum over the first t samples.
    sums: Array2<f64>,
    segments: Vec<Segment>,
}

impl Segmentation {
    /// One segment. `series` holds the samples of each unit.
    pub(super) fn new(series: &[Vec<f64>]) -> Self {
        let samples = series[0].len();
        let mut sums = Array2::from_shape_fn((samples + 1, series.len()), |(row, unit)| {
            row.checked_sub(1).map_or(0.0, |row| series[unit][row])
        });
        sums.accumulate_axis_inplace(Axis(0), |before, now| *now += before);
        let mut whole = Self { sums, segments: Vec::new() };
        whole.segments.push(whole.segment(0..samples));
        whole
    }

    /// The number of cuts so far.
    pub(super) fn steps(&self) -> usize {
        self.segments.len() - 1
    }

    /// The segment of each sample.
    pub(super) fn segments(&self) -> Vec<usize> {
        let numbered = self.segments.iter().enumerate();
        numbered.flat_map(|(number, segment)| segment.rows.clone().map(move |_| number)).collect()
    }

    /// Makes the cut that explains most. It gives `false` if every segment is too short for one.
    pub(super) fn split(&mut self) -> bool {
        let cuts = self.segments.iter().enumerate().filter_map(|(at, segment)| Some((at, segment.cut?)));
        let Some((at, (row, _))) = cuts.max_by(|(_, a), (_, b)| a.1.total_cmp(&b.1)) else { return false };
        let Range { start, end } = self.segments[at].rows;
        let halves = [self.segment(start..row), self.segment(row..end)];
        self.segments.splice(at..=at, halves);
        true
    }

    /// Whether the mean changes at once at the cuts, judged both from one row on each side and from three.
    pub(super) fn is_sudden(&self) -> bool {
        [1, 3].into_iter().all(|edge| {
            let mut at_once = 0.0;
            let mut in_all = 0.0;
            for pair in self.segments.windows(2) {
                let row = pair[1].rows.start;
                let change = self.mean(pair[1].rows.clone()) - self.mean(pair[0].rows.clone());
                let jump = self.mean(row..row + edge) - self.mean(row - edge..row);
                at_once += jump.dot(&change);
                in_all += change.dot(&change);
            }
            at_once > SUDDEN * in_all
        })
    }

    fn mean(&self, rows: Range<usize>) -> Array1<f64> {
        (&self.sums.row(rows.end) - &self.sums.row(rows.start)) / rows.len() as f64
    }

    fn segment(&self, rows: Range<usize>) -> Segment {
        let first = self.sums.row(rows.start);
        let last = self.sums.row(rows.end);
        let explained = |row: usize| {
            let share = (row - rows.start) as f64 / rows.len() as f64;
            let units = self.sums.row(row).into_iter().zip(first).zip(last);
            let squares: f64 =
                units.map(|((sum, first), last)| (sum - first - share * (last - first)).powi(2)).sum();
            squares / (share * (1.0 - share) * rows.len() as f64)
        };
        let candidates = rows.start + SHORTEST..(rows.end + 1).saturating_sub(SHORTEST);
        let cut = candidates.map(|row| (row, explained(row))).max_by(|a, b| a.1.total_cmp(&b.1));
        Segment { rows, cut }
    }
}

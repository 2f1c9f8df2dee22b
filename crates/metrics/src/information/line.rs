//! Sorted values that count their neighbours in nearly constant time.

/// Values that are compared at once.
const WINDOW: usize = 8;

pub(super) struct Line {
    /// −∞, the values, and a window of +∞.
    padded: Vec<f64>,
    /// For each cell of an even grid, the number of values in the cells before it.
    before: Vec<u32>,
    origin: f64,
    cells_per_unit: f64,
}

impl Line {
    /// The spare capacity that spares [`new`](Self::new) a copy.
    pub(super) const PADDING: usize = WINDOW + 1;

    pub(super) fn new(mut sorted: Vec<f64>) -> Self {
        let (count, cells) = (sorted.len(), 2 * sorted.len() + 1);
        // The grid leaves out the far tails, which would squeeze the rest into a few cells.
        let at = |index: usize| sorted.get(index).copied().unwrap_or_default();
        let (origin, end) = (at(count / 500), at(count.saturating_sub(1 + count / 500)));
        sorted.insert(0, f64::NEG_INFINITY);
        sorted.extend([f64::INFINITY; WINDOW]);
        let cells_per_unit = cells as f64 / (end - origin);
        let mut line = Self { padded: sorted, before: vec![0; cells + 1], origin, cells_per_unit };
        for index in 1..=count {
            let cell = line.cell(line.padded[index]);
            line.before[cell + 1] += 1;
        }
        (1..=cells).for_each(|cell| line.before[cell] += line.before[cell - 1]);
        line
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.padded[1..self.padded.len() - WINDOW]
    }

    /// The number of values at a distance of less than `radius` from `centre`, and at least 1.
    #[inline(always)]
    pub(super) fn count_inside(&self, centre: f64, radius: f64) -> usize {
        // The tests repeat the subtraction that gave the radius, so the neighbour at its end is left out.
        let upper = self.rank(centre + radius, |value| value - centre < radius);
        upper.saturating_sub(self.rank(centre - radius, |value| centre - value >= radius)).max(1)
    }

    #[inline(always)]
    fn cell(&self, value: f64) -> usize {
        (((value - self.origin) * self.cells_per_unit) as u32 as usize).min(self.before.len() - 2)
    }

    /// One more than the number of values that are `below`, which must turn false close to `near`.
    #[inline(always)]
    fn rank(&self, near: f64, below: impl Fn(f64) -> bool) -> usize {
        let start = self.before[self.cell(near)] as usize;
        let window: &[f64; WINDOW] =
            self.padded[start..].first_chunk().expect("the padding is a whole window");
        let count = window.iter().map(|&value| u8::from(below(value))).sum::<u8>() as usize;
        if (1..WINDOW).contains(&count) {
            start + count
        } else {
            self.padded.partition_point(|&value| below(value))
        }
    }
}

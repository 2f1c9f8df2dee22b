//! One unit, sorted and split into its atoms and its continuous rest.

use super::line::Line;
use crate::input::scramble;

pub(super) struct Marginal {
    /// The values that are not atoms: standardised, with their ties broken.
    pub(super) line: Line,
    /// The sample of each value on the line.
    pub(super) samples: Vec<u32>,
    /// For each sample, its position on the line, or the line's length plus the number of its atom.
    pub(super) places: Vec<u32>,
    pub(super) atoms: Vec<Atom>,
    stream: usize,
}

pub(super) struct Atom {
    pub(super) count: usize,
    /// The number of values on the line that are smaller.
    position: usize,
}

/// An integer that sorts as `value` does, with −0 equal to 0.
fn key(value: f64) -> i64 {
    flip((value + 0.0).to_bits() as i64)
}

fn value(key: i64) -> f64 {
    f64::from_bits(flip(key) as u64)
}

fn flip(bits: i64) -> i64 {
    bits ^ ((bits >> 63) & i64::MAX)
}

/// Uniform on ±0.5, and fixed by its arguments.
fn noise(stream: usize, sample: u32) -> f64 {
    (scramble((stream as u64) << 32 | u64::from(sample)) >> 11) as f64 / (1u64 << 53) as f64 - 0.5
}

impl Marginal {
    pub(super) fn new(
        values: impl ExactSizeIterator<Item = f64> + Clone,
        ranks: bool,
        stream: usize,
    ) -> Self {
        let count = values.len();
        // A unit and its negative then break their ties alike.
        let first = values.clone().next().unwrap_or_default();
        let sign = if values.clone().find(|value| *value != first) < Some(first) { -1.0 } else { 1.0 };
        let mut sorted: Vec<(i64, u32)> =
            values.zip(0..).map(|(value, sample)| (key(sign * value), sample)).collect();
        sorted.sort_unstable_by_key(|entry| entry.0);

        // Two atoms of this size meet four times by chance, which is enough for counting to be unbiased.
        let is_atom = |tied: &[(i64, u32)]| tied.len() * tied.len() >= 4 * count || tied.len() == count;
        let groups = || sorted.chunk_by(|a, b| a.0 == b.0);
        let length: usize = groups().filter(|tied| !is_atom(tied)).map(<[_]>::len).sum();
        let peak = value(sorted[0].0).abs().max(value(sorted[count - 1].0).abs()).max(f64::MIN_POSITIVE);
        // A power of two, so that scaling rounds nothing.
        let unit = f64::from_bits(peak.to_bits() & (0x7ff << 52));
        let at = |index: usize| sorted.get(index).map(|entry| value(entry.0) / unit);

        let (mut points, mut samples) =
            (Vec::with_capacity(length + Line::PADDING), Vec::with_capacity(length));
        let (mut places, mut atoms, mut start) = (vec![0; count], Vec::new(), 0usize);
        for tied in groups() {
            if is_atom(tied) {
                tied.iter().for_each(|entry| places[entry.1 as usize] = (length + atoms.len()) as u32);
                atoms.push(Atom { count: tied.len(), position: points.len() });
            } else {
                let centre = value(tied[0].0) / unit;
                let gap = |index| at(index).map_or(f64::INFINITY, |other| (other - centre).abs());
                let room = gap(start.wrapping_sub(1)).min(gap(start + tied.len()));
                // Even lone values move a little: on a grid, their distances would tie.
                let width = if tied.len() > 2 { room } else { 1e-6 * room };
                let first = samples.len();
                samples.extend(tied.iter().map(|entry| entry.1));
                samples[first..].sort_unstable_by_key(|&sample| (key(noise(stream, sample)), sample));
                for (&sample, place) in samples[first..].iter().zip(first as u32..) {
                    let (centre, width) = if ranks { (f64::from(place), 1e-3) } else { (centre, width) };
                    places[sample as usize] = place;
                    points.push(centre + width * noise(stream, sample));
                }
            }
            start += tied.len();
        }
        drop(sorted);
        standardise(&mut points);
        Self { line: Line::new(points), samples, places, atoms, stream }
    }

    /// Every label is an atom.
    pub(super) fn of_labels(labels: &[usize]) -> Self {
        let mut sorted = labels.to_vec();
        sorted.sort_unstable();
        let atoms =
            sorted.chunk_by(|a, b| a == b).map(|same| Atom { count: same.len(), position: 0 }).collect();
        sorted.dedup();
        let places =
            labels.iter().map(|label| sorted.partition_point(|other| other < label) as u32).collect();
        Self { line: Line::new(Vec::new()), samples: Vec::new(), places, atoms, stream: 0 }
    }

    pub(super) fn varies(&self) -> bool {
        self.atoms.first().is_none_or(|atom| atom.count < self.places.len())
    }

    pub(super) fn bytes(&self) -> usize {
        4 * self.places.len() + 20 * self.samples.len()
    }

    /// 0 for a place on the line; otherwise its atom's number, from 1.
    #[inline(always)]
    pub(super) fn class(&self, place: u32) -> usize {
        (place as usize + 1).saturating_sub(self.samples.len())
    }

    /// The number of samples of each class.
    pub(super) fn class_sizes(&self) -> impl Iterator<Item = usize> {
        [self.samples.len()].into_iter().chain(self.atoms.iter().map(|atom| atom.count))
    }

    /// One value for each sample, with each atom opened into an interval of its own. This keeps the order,
    /// and the atom can be told from the value, so no information changes.
    pub(super) fn without_atoms(&self) -> Vec<f64> {
        let (line, count) = (self.line.values(), self.places.len() as f64);
        // About as dense as a standard normal distribution.
        let width = |atom: &Atom| 3.0 * atom.count as f64 / count;
        let mut opened = vec![0.0];
        self.atoms.iter().for_each(|atom| opened.push(opened[opened.len() - 1] + width(atom)));
        let shrink = line.len() as f64 / count;
        let value = |(&place, sample): (&u32, u32)| match self.class(place).checked_sub(1) {
            None => {
                let atoms_below = self.atoms.partition_point(|atom| atom.position <= place as usize);
                shrink * line[place as usize] + opened[atoms_below]
            }
            Some(index) => {
                let atom = &self.atoms[index];
                let edge = line.get(atom.position).or(line.last()).unwrap_or(&0.0);
                shrink * edge + opened[index] + width(atom) * (noise(self.stream, sample) + 0.5)
            }
        };
        let mut values: Vec<_> = self.places.iter().zip(0..).map(value).collect();
        standardise(&mut values);
        values
    }
}

/// Scales to variance 1. The mean stays, since taking it off could round distinct small values together.
fn standardise(values: &mut [f64]) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len() as f64;
    if variance > 0.0 {
        let gain = variance.sqrt().recip();
        values.iter_mut().for_each(|value| *value *= gain);
    }
}

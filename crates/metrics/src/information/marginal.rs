//! One unit, sorted and split into its atoms and its continuous rest.

use antihebb_linalg::scramble;

use super::line::Line;
use super::sort::{inverted, sort};

/// Ranks lie on a grid, so their distances would tie unless each moved by up to this.
const RANK_JITTER: f64 = 1e-3;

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

/// Uniform on ±0.5, and fixed by its arguments.
fn noise(stream: usize, sample: u32) -> f64 {
    (scramble((stream as u64) << 32 | u64::from(sample)) >> 11) as i64 as f64 / (1u64 << 53) as f64 - 0.5
}

impl Marginal {
    pub(super) fn new(mut values: Vec<f64>, ranks: bool, stream: usize) -> Self {
        let count = values.len();
        // A unit and its negative then break their ties alike.
        let sign =
            if values.iter().find(|value| **value != values[0]) < Some(&values[0]) { -1.0 } else { 1.0 };
        let peak =
            values.iter().map(|value| value.abs().to_bits()).fold(f64::MIN_POSITIVE.to_bits(), u64::max);
        // A power of two, so that scaling rounds nothing. Adding 0 turns −0 into 0.
        let gain = sign / f64::from_bits(peak & (0x7ff << 52));
        values.iter_mut().for_each(|value| *value = *value * gain + 0.0);
        let (mut points, mut samples) = sort(values);

        // The points that are no atoms move down within their own vectors.
        let mut atoms = Vec::new();
        let mut in_atoms = Vec::new();
        let mut start = 0;
        let mut length = 0;
        let mut previous = f64::NEG_INFINITY;
        while start < count {
            let centre = points[start];
            // Most values stand alone, and take this short way.
            if let Some(&next) = points.get(start + 1).filter(|&&next| next != centre) {
                let sample = samples[start];
                let gap = (centre - previous).min(next - centre);
                let (point, width) = if ranks { (length as f64, RANK_JITTER) } else { (centre, 1e-6 * gap) };
                points[length] = point + width * noise(stream, sample);
                samples[length] = sample;
                start += 1;
                length += 1;
                previous = centre;
                continue;
            }
            let tied = 1 + points[start + 1..].iter().take_while(|value| **value == centre).count();
            let members = start..start + tied;
            // Two atoms of this size meet four times by chance, which is enough for counting to be unbiased.
            if tied * tied >= 4 * count || tied == count {
                atoms.push(Atom { count: tied, position: length });
                in_atoms.push(samples[members].to_vec());
            } else {
                let gap = (centre - previous)
                    .min(points.get(members.end).map_or(f64::INFINITY, |next| next - centre));
                // Even lone values move a little: on a grid, their distances would tie.
                let width = if tied > 2 { gap } else { 1e-6 * gap };
                if tied > 1 {
                    samples[members.clone()].sort_by(|&a, &b| noise(stream, a).total_cmp(&noise(stream, b)));
                }
                for member in members {
                    let (centre, width) = if ranks { (length as f64, RANK_JITTER) } else { (centre, width) };
                    points[length] = centre + width * noise(stream, samples[member]);
                    samples[length] = samples[member];
                    length += 1;
                }
            }
            start += tied;
            previous = centre;
        }
        points.truncate(length);
        samples.truncate(length);
        samples.shrink_to_fit();
        let mut places = inverted(&samples, count);
        for (samples, place) in in_atoms.iter().zip(length as u32..) {
            samples.iter().for_each(|&sample| places[sample as usize] = place);
        }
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
        Self { line: Line::new(Vec::new()), samples: Vec::new(), places, atoms, stream: u32::MAX as usize }
    }

    pub(super) fn varies(&self) -> bool {
        self.atoms.first().is_none_or(|atom| atom.count < self.places.len())
    }

    pub(super) fn bytes(&self) -> usize {
        4 * self.places.len() + 16 * self.samples.len()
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

    /// One value for each sample, with each atom opened into an interval of its own. This keeps the order, and the
    /// atom can be recovered from the value, so no information changes.
    pub(super) fn without_atoms(&self) -> Vec<f64> {
        let line = self.line.values();
        let count = self.places.len() as f64;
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
    let mut values = ndarray::aview_mut1(values);
    let mean = values.mean().unwrap_or(0.0);
    // Eight sums, which do not wait for each other.
    let mut squares = [0.0; 8];
    for run in values.as_slice().expect("made from a slice").chunks(8) {
        squares.iter_mut().zip(run).for_each(|(sum, value)| *sum += (value - mean).powi(2));
    }
    let variance = squares.iter().sum::<f64>() / values.len() as f64;
    if variance > 0.0 {
        values *= variance.sqrt().recip();
    }
}

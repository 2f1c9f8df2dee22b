//! Dead, constant and duplicated parts of a code, which bend other measures.

use antihebb_linalg::scramble;
use ndarray::ArrayView2;
use serde::Serialize;

use crate::correlation::Centring;
use crate::input::check;
use crate::{Real, Result};

/// What is amiss in a code. Units count from 0.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Survey {
    /// Units that are always zero.
    pub dead: Vec<usize>,
    /// Units that always have one other value.
    pub constant: Vec<usize>,
    /// Pairs of a unit and a later one that is its copy, perhaps scaled or shifted.
    pub duplicated: Vec<(usize, usize)>,
    /// Samples to which no unit responds.
    pub silent_samples: usize,
    /// Other samples that equal an earlier one.
    pub repeated_samples: usize,
    /// For each unit, the share of samples in which it is not zero.
    pub activity: Vec<f64>,
}

/// Surveys `samples x units`, in time proportional to its size.
pub fn survey<T: Real>(codes: ArrayView2<T>) -> Result<Survey> {
    check(codes, 1)?;
    let (mut active, mut hashes) = (vec![0usize; codes.ncols()], Vec::new());
    for code in codes.rows() {
        let mut hash = None;
        for (unit, &value) in code.iter().enumerate().filter(|(_, value)| (**value).into() != 0.0) {
            active[unit] += 1;
            hash = Some(
                hash.unwrap_or(0u64).wrapping_add(scramble(value.into().to_bits() ^ scramble(unit as u64))),
            );
        }
        hashes.extend(hash);
    }
    hashes.sort_unstable();
    let centring = Centring::of(codes);
    let units = |keep: &dyn Fn(usize) -> bool| (0..codes.ncols()).filter(|&unit| keep(unit)).collect();
    Ok(Survey {
        dead: units(&|unit| active[unit] == 0),
        constant: units(&|unit| active[unit] > 0 && centring.gains[unit] == 0.0),
        duplicated: duplicated(codes, &centring),
        silent_samples: codes.nrows() - hashes.len(),
        repeated_samples: hashes.windows(2).filter(|pair| pair[0] == pair[1]).count(),
        activity: active.iter().map(|&count| count as f64 / codes.nrows() as f64).collect(),
    })
}

/// Copies have the same projections on random directions, so only units that agree in two of them are compared.
fn duplicated<T: Real>(codes: ArrayView2<T>, centring: &Centring) -> Vec<(usize, usize)> {
    const TOLERANCE: f64 = 1e-5;
    let (mut sums, mut centred) = (vec![(0.0, 0.0, 0.0); codes.ncols()], vec![0.0; codes.ncols()]);
    for (row, code) in codes.rows().into_iter().enumerate() {
        let [first, second] =
            [row as u64, !(row as u64)].map(|seed| scramble(seed) as f64 / u64::MAX as f64 - 0.5);
        centring.apply(code, &mut centred);
        for (sum, x) in sums.iter_mut().zip(&centred) {
            *sum = (sum.0 + first * x, sum.1 + x * x, sum.2 + second * x);
        }
    }
    let projections: Vec<_> =
        sums.iter().map(|sum| [sum.0, sum.2].map(|along| along.abs() / sum.1.sqrt())).collect();
    let are_copies = |a: usize, b: usize| {
        let centre = |unit: usize, value: T| (value.into() - centring.means[unit]) * centring.gains[unit];
        let product: f64 =
            codes.column(a).iter().zip(codes.column(b)).map(|(&x, &y)| centre(a, x) * centre(b, y)).sum();
        product.abs() / f64::sqrt(sums[a].1 * sums[b].1) > 1.0 - TOLERANCE * TOLERANCE
    };
    // With two samples, every unit that varies is a copy of every other.
    let mut order: Vec<_> =
        (0..codes.ncols()).filter(|&unit| sums[unit].1 > 0.0 && codes.nrows() > 2).collect();
    order.sort_by(|&a, &b| projections[a][0].total_cmp(&projections[b][0]));
    // Sets of copies, in the order of their first projection.
    let mut sets = Vec::<Vec<usize>>::new();
    for unit in order {
        let is_near = |set: &[usize], axis: usize| {
            (projections[unit][axis] - projections[set[0]][axis]).abs() < TOLERANCE
        };
        let mut near = sets.iter_mut().rev().take_while(|set| is_near(set, 0));
        match near.find(|set| is_near(set, 1) && are_copies(set[0], unit)) {
            Some(set) => set.push(unit),
            None => sets.push(vec![unit]),
        }
    }
    let mut pairs = Vec::new();
    for set in &mut sets {
        set.sort_unstable();
        pairs.extend(set[1..].iter().map(|&copy| (set[0], copy)));
    }
    pairs.sort_unstable();
    pairs
}

impl Survey {
    /// A sentence for each finding. Units go by their `names`, where there are any.
    pub fn warnings(&self, names: &[String]) -> Vec<String> {
        let name =
            |&unit: &usize| names.get(unit).map_or_else(|| unit.to_string(), |name| format!("{name:?}"));
        let from = if names.is_empty() { " (from 0)" } else { "" };
        let copies = self
            .duplicated
            .iter()
            .map(|(original, copy)| format!("{} repeats {}", name(copy), name(original)));
        let lists = [
            ("silent units, which are always zero", self.dead.iter().map(name).collect::<Vec<_>>()),
            (
                "constant units, which have no correlation or information",
                self.constant.iter().map(name).collect(),
            ),
            ("duplicated units, whose mutual information has no meaningful size", copies.collect()),
        ];
        let mut warnings = Vec::new();
        for (what, units) in lists.iter().filter(|(_, units)| !units.is_empty()) {
            let more =
                if units.len() > 20 { format!(" and {} more", units.len() - 20) } else { String::new() };
            warnings.push(format!("{what}{from}: {}{more}", units[..units.len().min(20)].join(", ")));
        }
        warnings
    }

    /// A sentence if samples repeat, for the measures that this misleads.
    pub fn repetition_warning(&self) -> Option<String> {
        (self.repeated_samples > 0).then(|| {
            format!(
                "{} rows are duplicates of earlier rows. In counts that can be chance; copies inflate mutual \
                 information and cross-validated accuracy",
                self.repeated_samples
            )
        })
    }
}

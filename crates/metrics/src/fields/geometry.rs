//! Where local fields lie, and whether lateral weights join neighbours (Fomin and Lőrincz 1995, section 4).

use antihebb_linalg::product;
use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Serialize};
use spade::{DelaunayTriangulation, Point2, Triangulation};

use crate::error::{check_size, require};
use crate::input::{check, check_pairs};
use crate::{Real, Result};

/// Weights under this fraction of the largest count as zero.
const THRESHOLD: f64 = 0.1;

/// The place and size of a field, in pixels from 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Disc {
    /// The column of its centre of mass.
    pub x: f64,
    /// The row.
    pub y: f64,
    /// The root of the mean squared distance from there.
    pub radius: f64,
}

/// The [`Disc`] of each row of `fields`, a picture of `shape` (rows, columns), after a tenth of the largest
/// weight of all is taken off (equations 10 to 13). A unit with no weight left is dead, and has none.
pub fn field_geometry<T: Real>(fields: ArrayView2<T>, shape: (usize, usize)) -> Result<Vec<Option<Disc>>> {
    check(fields, 1)?;
    check_size("pixels in each field", shape.0.saturating_mul(shape.1), fields.ncols())?;
    let largest = fields.fold(f64::MIN_POSITIVE, |largest, &weight| weight.into().max(largest));
    let disc = |field: ndarray::ArrayView1<T>| {
        let sum = |of: &dyn Fn(f64, f64) -> f64| -> f64 {
            let term = |(pixel, &weight): (usize, &T)| {
                (weight.into() / largest - THRESHOLD).max(0.0)
                    * of((pixel % shape.1) as f64, (pixel / shape.1) as f64)
            };
            field.iter().enumerate().map(term).sum()
        };
        let mass = Some(sum(&|_, _| 1.0)).filter(|mass| *mass > 0.0)?;
        let x = sum(&|x, _| x) / mass;
        let y = sum(&|_, y| y) / mass;
        Some(Disc { x, y, radius: (sum(&|a, b| (a - x).powi(2) + (b - y).powi(2)) / mass).sqrt() })
    };
    Ok(fields.rows().into_iter().map(disc).collect())
}

/// `O[i][j] = Σ_k q[i][k]·q[j][k]` for the rows of `fields` (equation 14).
pub fn field_overlap<T: Real>(fields: ArrayView2<T>) -> Result<Array2<f64>> {
    check(fields, 1)?;
    check_pairs(fields.nrows())?;
    let fields = fields.mapv(Into::into);
    Ok(product(fields.view(), fields.t()))
}

/// How well strong lateral weights match the Delaunay edges of the fields' centres.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Neighbourhood {
    /// The fraction of pairs whose weight is not strong: at most a tenth of the largest.
    pub weak: f64,
    /// The fraction of strong pairs that are edges.
    pub precision: Option<f64>,
    /// The fraction of edges that are strong.
    pub recall: Option<f64>,
    /// The F1 score of the strong weights against the neighbours. It is 0 if they have no pair in common.
    pub quality: f64,
}

/// The [`Neighbourhood`] of `units x units` lateral weights. A pair's weight is the mean magnitude of its two
/// directions.
pub fn neighbourhood<T: Real>(discs: &[Option<Disc>], lateral: ArrayView2<T>) -> Result<Neighbourhood> {
    check(lateral, 2)?;
    let units = discs.len();
    require(lateral.dim() == (units, units), || {
        format!(
            "{units} fields need {units} x {units} lateral weights, not {} x {}",
            lateral.nrows(),
            lateral.ncols()
        )
    })?;
    let mut triangulation = DelaunayTriangulation::<Point2<f64>>::new();
    let mut owners = Vec::new();
    for (unit, disc) in discs.iter().enumerate().filter_map(|(unit, disc)| Some((unit, (*disc)?))) {
        let centre = spade::mitigate_underflow(Point2::new(disc.x, disc.y));
        // A second field in the same place adds no vertex, and so has no edges.
        if triangulation.insert(centre).is_ok_and(|vertex| vertex.index() == owners.len()) {
            owners.push(unit);
        }
    }
    let weight =
        |(i, j): (usize, usize)| lateral[(i, j)].into().abs() / 2.0 + lateral[(j, i)].into().abs() / 2.0;
    let pairs = || (0..units).flat_map(|i| (0..i).map(move |j| (i, j)));
    let cut = THRESHOLD * pairs().map(weight).fold(0.0, f64::max);
    let strong = pairs().filter(|&pair| weight(pair) > cut).count() as f64;
    let edges =
        triangulation.undirected_edges().map(|edge| edge.vertices().map(|vertex| owners[vertex.index()]));
    let (all, found) =
        edges.fold((0.0, 0.0), |(all, found), [i, j]| (all + 1.0, found + f64::from(weight((i, j)) > cut)));
    Ok(Neighbourhood {
        weak: 1.0 - strong / pairs().count() as f64,
        precision: (strong > 0.0).then(|| found / strong),
        recall: (all > 0.0).then(|| found / all),
        quality: 2.0 * found / (strong + all).max(1.0),
    })
}

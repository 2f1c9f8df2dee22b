//! Angles between codes, or between fields.

use antihebb_linalg::{BLOCK, product, symmetric_eigen};
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis, s};
use serde::Serialize;

use crate::error::{check_size, not_decomposed};
use crate::input::{check, check_pairs, peak};
use crate::{PerVector, Real, Result};

/// The cosine between each sample's code before and after a disturbance (Kermani Kolankeh et al. 2015,
/// Table 1). Both arrays are `samples x units`.
///
/// A code that falls silent or wakes up has kept nothing, and counts as 0. One that is silent both times
/// is counted apart.
pub fn code_stability<T: Real>(before: ArrayView2<T>, after: ArrayView2<T>) -> Result<PerVector> {
    check_pair(before, after)?;
    check_size("samples in the second array", before.nrows(), after.nrows())?;
    let cosine = |(before, after)| match (direction(before), direction(after)) {
        (Some(before), Some(after)) => Some(before.dot(&after).clamp(-1.0, 1.0)),
        (None, None) => None,
        _ => Some(0.0),
    };
    Ok(before.rows().into_iter().zip(after.rows()).map(cosine).collect())
}

/// The cosine of every row of `a` with every row of `b`. A row of zeros has cosine 0 with everything.
pub fn cosine_matrix<T: Real>(a: ArrayView2<T>, b: ArrayView2<T>) -> Result<Array2<f64>> {
    check_pair(a, b)?;
    Ok(product(directions(a).view(), directions(b).t()).mapv_into(|cosine| cosine.clamp(-1.0, 1.0)))
}

/// The template that is most like a field.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Match {
    /// The row of the template.
    pub template: usize,
    /// The cosine between the two.
    pub cosine: f64,
}

/// Finds, for each row of `fields`, the row of `templates` at the smallest angle. The first wins a tie.
pub fn best_matches<T: Real>(fields: ArrayView2<T>, templates: ArrayView2<T>) -> Result<Vec<Match>> {
    check_pair(fields, templates)?;
    let fields = directions(fields);
    let mut matches = vec![Match { template: 0, cosine: f64::NEG_INFINITY }; fields.nrows()];
    for (block, templates) in templates.axis_chunks_iter(Axis(0), BLOCK).enumerate() {
        for ((field, row), &cosine) in product(fields.view(), directions(templates).t()).indexed_iter() {
            if cosine > matches[field].cosine {
                matches[field] = Match { template: block * BLOCK + row, cosine: cosine.min(1.0) };
            }
        }
    }
    Ok(matches)
}

/// How far the rows of `a` and of `b` span the same space: the sum of the squared cosines of their principal
/// angles, over the larger of the two dimensions (Björck and Golub 1973).
///
/// It is 1 for the same space and 0 for orthogonal ones, whatever the bases. Undefined if both are all zero.
pub fn subspace_overlap<T: Real>(a: ArrayView2<T>, b: ArrayView2<T>) -> Result<Option<f64>> {
    Ok(overlap_and_ranks(a, b)?.0)
}

/// The [`subspace_overlap`], and the dimensions of the two spaces.
pub(crate) fn overlap_and_ranks<T: Real>(
    a: ArrayView2<T>,
    b: ArrayView2<T>,
) -> Result<(Option<f64>, [usize; 2])> {
    check_pair(a, b)?;
    let a = basis(a)?;
    let b = basis(b)?;
    let dimensions = a.nrows().max(b.nrows());
    let overlap =
        (dimensions > 0).then(|| (product(a.view(), b.t()).pow2().sum() / dimensions as f64).min(1.0));
    Ok((overlap, [a.nrows(), b.nrows()]))
}

/// Orthonormal rows that span what `vectors` span.
fn basis<T: Real>(vectors: ArrayView2<T>) -> Result<Array2<f64>> {
    check_pairs(vectors.nrows().min(vectors.ncols()))?;
    let vectors = directions(vectors);
    let rank_of =
        |sizes: &Array1<f64>| sizes.iter().filter(|size| **size > 1e-10 * sizes[0].max(1.0)).count();
    if vectors.nrows() > vectors.ncols() {
        let (sizes, axes) =
            symmetric_eigen(product(vectors.t(), vectors.view()).view())?.ok_or_else(not_decomposed)?;
        return Ok(axes.slice(s![.., ..rank_of(&sizes)]).t().to_owned());
    }
    let (sizes, mixes) =
        symmetric_eigen(product(vectors.view(), vectors.t()).view())?.ok_or_else(not_decomposed)?;
    let rank = rank_of(&sizes);
    let mixes = &mixes.slice(s![.., ..rank]) / &sizes.slice(s![..rank]).sqrt();
    Ok(product(mixes.t(), vectors.view()))
}

fn check_pair<T: Real>(a: ArrayView2<T>, b: ArrayView2<T>) -> Result<()> {
    check(a, 1)?;
    check(b, 1)?;
    check_size("columns in the second array", a.ncols(), b.ncols())
}

pub(crate) fn direction<T: Real>(vector: ArrayView1<T>) -> Option<Array1<f64>> {
    let peak = Some(peak(vector)).filter(|peak| *peak > 0.0)?;
    let scaled = vector.mapv(|value| value.into() / peak);
    let length = scaled.dot(&scaled).sqrt();
    Some(scaled / length)
}

fn directions<T: Real>(vectors: ArrayView2<T>) -> Array2<f64> {
    let mut directions = Array2::zeros(vectors.dim());
    for (vector, mut out) in vectors.rows().into_iter().zip(directions.rows_mut()) {
        if let Some(direction) = direction(vector) {
            out.assign(&direction);
        }
    }
    directions
}

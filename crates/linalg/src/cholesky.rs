//! Linear systems with a positive definite matrix.

use faer::Par;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use ndarray::Array2;

use crate::{matrix_mut, with_matrix};

/// The factor L of `LLᵀ`.
pub struct Cholesky(Array2<f64>);

impl Cholesky {
    /// Factorises a symmetric `matrix` in standard layout. Returns `None` unless it is positive definite.
    pub fn of(mut matrix: Array2<f64>) -> Option<Self> {
        let memory = &mut MemBuffer::new(cholesky_in_place_scratch::<f64>(
            matrix.nrows(),
            Par::Seq,
            Default::default(),
        ));
        // The transpose has faer's own layout.
        let lower = matrix_mut(matrix.view_mut()).transpose_mut();
        cholesky_in_place(lower, Default::default(), Par::Seq, MemStack::new(memory), Default::default())
            .ok()?;
        Some(Self(matrix))
    }

    /// The matrix's inverse times `columns`.
    pub fn solve(&self, columns: Array2<f64>) -> Array2<f64> {
        let mut rows = columns.t().as_standard_layout().into_owned();
        with_matrix(self.0.t(), |lower| {
            let mut columns = matrix_mut(rows.view_mut()).transpose_mut();
            solve_lower_triangular_in_place(lower, columns.as_mut(), Par::Seq);
            solve_upper_triangular_in_place(lower.transpose(), columns, Par::Seq);
        });
        rows.reversed_axes()
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn it_solves_a_definite_system_and_refuses_another() {
        let matrix = array![[4.0, 1.0, 2.0], [1.0, 3.0, 0.0], [2.0, 0.0, 5.0]];
        let columns = array![[1.0, 0.0], [2.0, 1.0], [3.0, -1.0]];
        let solved = Cholesky::of(matrix.clone()).unwrap().solve(matrix.dot(&columns));
        assert!((solved - columns).iter().all(|error| error.abs() < 1e-14));
        assert!(Cholesky::of(array![[1.0, 2.0], [2.0, 1.0]]).is_none());
    }
}

//! The linear algebra of covariance matrices.

use nalgebra::DMatrix;
use statrs::statistics::Statistics;

/// Eigenvalues and pivots of a correlation matrix that are this close to zero are rounding.
const ROUNDING: f64 = 1e-10;

/// The means of columns of equal length, and their covariance over n − 1.
pub(crate) fn sample_moments(columns: &[Vec<f64>]) -> (Vec<f64>, DMatrix<f64>) {
    let count = columns.len();
    let means = columns.iter().map(|column| column.mean()).collect();
    let covariance = |row: usize, column: usize| {
        (&columns[row.max(column)]).covariance(&columns[row.min(column)])
    };
    (means, DMatrix::from_fn(count, count, covariance))
}

/// Standard deviations and correlations. An asset that never varies is correlated with nothing.
pub(crate) fn standardize(covariance: &DMatrix<f64>) -> (Vec<f64>, DMatrix<f64>) {
    let sds: Vec<f64> =
        covariance.diagonal().iter().map(|variance| variance.max(0.0).sqrt()).collect();
    let correlation =
        covariance.map_with_location(|row, column, value| match sds[row] * sds[column] {
            _ if row == column => 1.0,
            0.0 => 0.0,
            scale => (value / scale).clamp(-2.0, 2.0),
        });
    (sds, correlation)
}

pub(crate) fn is_possible(correlation: &DMatrix<f64>) -> bool {
    correlation.symmetric_eigenvalues().min() >= -ROUNDING
}

/// The nearest correlation matrix, by Higham's alternating projections.
pub(crate) fn nearest_possible(mut correlation: DMatrix<f64>) -> DMatrix<f64> {
    let mut correction = DMatrix::zeros(correlation.nrows(), correlation.ncols());
    for _ in 0..200 {
        if is_possible(&correlation) {
            return correlation;
        }
        let corrected = &correlation - &correction;
        correlation = without_negative_eigenvalues(corrected.clone());
        correction = &correlation - corrected;
        correlation.fill_diagonal(1.0);
    }
    standardize(&without_negative_eigenvalues(correlation)).1
}

fn without_negative_eigenvalues(matrix: DMatrix<f64>) -> DMatrix<f64> {
    let mut eigen = matrix.symmetric_eigen();
    eigen.eigenvalues.apply(|value| *value = value.max(0.0));
    // Entry by entry: nalgebra's matrix product rounds differently on different processors.
    let (values, vectors) = (&eigen.eigenvalues, &eigen.eigenvectors);
    vectors.map_with_location(|row, column, _| {
        (0..values.len()).map(|k| values[k] * (vectors[(row, k)] * vectors[(column, k)])).sum()
    })
}

/// The Cholesky factor of a covariance, row by row, without the zeros above its diagonal.
///
/// nalgebra's refuses a singular matrix, and a correlation of 1 is valid here.
pub(crate) fn packed_factor(sds: &[f64], correlation: &DMatrix<f64>) -> Vec<f64> {
    let mut factor = DMatrix::<f64>::zeros(sds.len(), sds.len());
    let mut packed = Vec::new();
    for row in 0..sds.len() {
        for column in 0..=row {
            let explained: f64 = (0..column).map(|k| factor[(row, k)] * factor[(column, k)]).sum();
            let rest = correlation[(row, column)] - explained;
            let pivot = factor[(column, column)];
            factor[(row, column)] = match row == column {
                true if rest > ROUNDING => rest.sqrt(),
                false if pivot > 0.0 => rest / pivot,
                _ => 0.0,
            };
            packed.push(sds[row] * factor[(row, column)]);
        }
    }
    packed
}

/// Where a row of a packed triangle starts. For the row after the last, the triangle's size.
#[inline(always)]
pub(crate) const fn row_start(row: usize) -> usize {
    row * (row + 1) / 2
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The example of Higham (2002), "Computing the nearest correlation matrix", section 4.
    #[test]
    fn the_nearest_correlation_matrix_is_highams() {
        let matrix = DMatrix::from_row_slice(3, 3, &[1.0, 1.0, 0.0, 1.0, 1.0, 1.0, 0.0, 1.0, 1.0]);
        let nearest = nearest_possible(matrix);
        assert!(
            (nearest[(0, 1)] - 0.7607).abs() < 1e-4 && (nearest[(0, 2)] - 0.1573).abs() < 1e-4,
            "{nearest}"
        );
    }
}

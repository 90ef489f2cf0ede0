//! The chance of an edge between each two blocks.

use crate::Error;

#[derive(Debug, Clone)]
pub(super) enum Probabilities {
    Matrix(Vec<Vec<f64>>),
    Uniform { blocks: usize, within: f64, between: f64 },
}

impl Probabilities {
    pub(super) fn block_count(&self) -> usize {
        match self {
            Self::Matrix(matrix) => matrix.len(),
            Self::Uniform { blocks, .. } => *blocks,
        }
    }

    #[inline]
    pub(super) fn get(&self, a: usize, b: usize) -> f64 {
        match self {
            Self::Matrix(matrix) => matrix[a][b],
            Self::Uniform { within, .. } if a == b => *within,
            Self::Uniform { between, .. } => *between,
        }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let fail = |reason: String| Err(Error::parameter("probabilities", reason));
        let check_range = |all: &[f64]| match all.iter().find(|p| !(0.0..=1.0).contains(*p)) {
            Some(p) => fail(format!("must lie between 0 and 1, got {p}")),
            None => Ok(()),
        };
        let matrix = match self {
            Self::Matrix(matrix) => matrix,
            Self::Uniform { blocks: 0, .. } => {
                return Err(Error::parameter("blocks", "must be at least 1, found 0"));
            }
            Self::Uniform { within, between, .. } => return check_range(&[*within, *between]),
        };
        if matrix.is_empty() || matrix.iter().any(|row| row.len() != matrix.len()) {
            return fail("must be a square matrix with at least one row".into());
        }
        matrix.iter().try_for_each(|row| check_range(row))?;
        for (a, row) in matrix.iter().enumerate() {
            if let Some(b) = (0..a).find(|&b| row[b] != matrix[b][a]) {
                return fail(format!("must be symmetric, but ({a}, {b}) and ({b}, {a}) differ"));
            }
        }
        Ok(())
    }
}

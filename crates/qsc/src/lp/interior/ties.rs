//! Rows that become shorter through an equation between two of their columns.
//!
//! Bounds pass through such an equation without loss, except into a row that has both its columns:
//! x = y and x ≥ 2y allow no positive y, which neither row shows alone.

use sprs::{CsMat, TriMat};

use crate::lp::Model;

/// What is left of an entry is rounding if it is less than this share of it.
const CANCELLED: f64 = 1e-12;

/// A row less `factor` times an equation.
struct Difference {
    row: usize,
    equation: usize,
    factor: f64,
}

/// A model with such differences as further rows.
pub(super) struct Tied {
    pub(super) model: Model,
    differences: Vec<Difference>,
}

impl Tied {
    /// Gives nothing if no row is shortened. The new rows have at most as many entries as the old.
    pub(super) fn of(model: &Model, by_rows: &CsMat<f64>) -> Option<Self> {
        let (mut differences, mut bounds) = (Vec::new(), model.row_bounds.clone());
        let (mut entries, mut work) = (Vec::new(), 0);
        for (equation, tie) in by_rows.outer_iterator().enumerate() {
            let (side, upper) = model.row_bounds[equation];
            let (&[j, k], &[a, b], true) = (tie.indices(), tie.data(), side == upper) else {
                continue;
            };
            let length = |column: usize| model.matrix.indptr().outer_inds_sz(column).len();
            let (gone, a, kept, b) =
                if length(j) <= length(k) { (j, a, k, b) } else { (k, b, j, a) };
            work += length(gone);
            for (row, entry) in model.column(gone).filter(|&(row, _)| row != equation) {
                let (terms, factor) = (by_rows.outer_view(row)?, entry / a);
                let Some(&other) = terms.get(kept) else { continue };
                let rest = terms.iter().filter(|term| term.0 != gone && term.0 != kept);
                entries.extend(rest.map(|(column, &value)| (bounds.len(), column, value)));
                if (other - factor * b).abs() > CANCELLED * other.abs() {
                    entries.push((bounds.len(), kept, other - factor * b));
                }
                bounds.push((bounds[row].0 - factor * side, bounds[row].1 - factor * side));
                differences.push(Difference { row, equation, factor });
            }
            if entries.len().max(work) > by_rows.nnz() {
                break;
            }
        }
        if differences.is_empty() {
            return None;
        }
        let mut matrix = TriMat::new((bounds.len(), model.column_count()));
        let old = by_rows.iter().map(|(&value, (row, column))| (row, column, value));
        old.chain(entries).for_each(|(row, column, value)| matrix.add_triplet(row, column, value));
        let model = Model { matrix: matrix.to_csc(), row_bounds: bounds, ..model.clone() };
        Some(Self { model, differences })
    }

    /// The multipliers of the old rows that do what `duals` do on all.
    pub(super) fn restore(&self, mut duals: Vec<f64>) -> Vec<f64> {
        let further = duals.split_off(duals.len() - self.differences.len());
        for (difference, dual) in self.differences.iter().zip(further) {
            duals[difference.row] += dual;
            duals[difference.equation] -= difference.factor * dual;
        }
        duals
    }
}

//! From a solver's nearly valid certificate to an exact one, at the cost of one factorization.
//!
//! An interior-point method leaves noise where an entry or a sum should be 0. Those that are small
//! are taken to be 0, and a basis solves for the entries that make them so.

use graph_core::Progress;

use super::basis::Basis;
use crate::lp::Model;
use crate::lp::solver::Claim;
use crate::lp::wide::{self, Wide};

/// The basis leaves out columns this close to dependent.
const DEPENDENT: f64 = 1e-7;

/// The certificate in `claim` without its `noise`, a share of its largest entry. `None` if it is none.
pub(in crate::lp) fn purify(
    model: &Model,
    claim: &Claim,
    noise: f64,
    progress: &Progress,
) -> Option<Claim> {
    let (Claim::Infeasible(given) | Claim::Unbounded(given)) = claim else { return None };
    let (mut basis, rounded) = (Basis::new(model, progress), wide::round(given));
    let floor = noise * rounded.iter().fold(0.0, |largest, x| x.abs().max(largest));
    let those = |all: &[f64], small: bool| -> Vec<usize> {
        (0..all.len()).filter(|&j| (all[j].abs() <= floor) == small).collect()
    };
    if let Claim::Infeasible(_) = claim {
        let mut sums = basis.combine_rows(&rounded);
        let zeros = those(&sums, true);
        zeros.iter().for_each(|&j| sums[j] = 0.0);
        basis.choose(&zeros, DEPENDENT);
        return Some(Claim::Infeasible(basis.wide_duals(&sums)));
    }
    let mut steps = [given.clone(), model.activities(given)].concat();
    let sizes = wide::round(&steps);
    those(&sizes, true).into_iter().for_each(|j| steps[j] = Wide::default());
    basis.choose(&those(&sizes, false), DEPENDENT);
    basis.refine_values(&mut steps);
    Some(Claim::Unbounded(steps[..given.len()].to_vec()))
}

//! Linear programs, made smaller by coloring their rows and columns.
//!
//! A [`Model`] minimizes or maximizes `cᵀx + offset` subject to `L ≤ Ax ≤ U` and `l ≤ x ≤ u`. Its
//! reduction averages the rows of each color and sums the columns of each color, and a solution is
//! lifted by giving each column its color's value. With the stable coloring, the default, nothing
//! is lost. With fewer colors the answer is [`Status::Approximate`].
//!
//! ```
//! use qsc::lp::{Model, Status, sprs::TriMat};
//!
//! // Maximize x + y + z, where each two of them add up to at most 1.
//! let mut matrix = TriMat::new((3, 3));
//! for i in 0..3 {
//!     matrix.add_triplet(i, i, 1.0);
//!     matrix.add_triplet(i, (i + 1) % 3, 1.0);
//! }
//! let model = Model::maximize(vec![1.0; 3], matrix.to_csc(), vec![(f64::NEG_INFINITY, 1.0); 3])?;
//! let solution = qsc::lp::solve(&model)?;
//! assert_eq!(solution.status(), Status::Optimal);
//! assert_eq!(solution.values(), [0.5; 3]);
//! assert_eq!((solution.row_color_count(), solution.column_color_count()), (1, 1));
//! # Ok::<(), qsc::Error>(())
//! ```
//!
//! No solver is taken at its word. An optimum needs a feasible point, feasible duals and a closed
//! gap; infeasibility needs a Farkas certificate; unboundedness needs a ray and a feasible point.
//! All are checked on the original model. A simplex method finishes an answer that falls short,
//! and if nothing passes the result is an error. Threads do not change the result.
//!
//! The feature `clarabel` adds the interior-point solvers that large models need. Without it, and
//! without a [`Solver`] of your own, the simplex method does all the work.

mod check;
#[cfg(feature = "clarabel")]
mod clarabel;
mod colors;
mod embedded;
mod exact;
#[cfg(feature = "clarabel")]
mod interior;
mod model;
mod mps;
mod optimizer;
mod reduction;
mod run;
mod scaling;
mod simplex;
mod solution;
mod solver;
mod wide;

#[doc(hidden)]
pub use embedded::Embedded;
pub use model::{Model, Sense};
pub use mps::Mps;
pub use optimizer::{Optimizer, lifted_maximize, lifted_minimize, solve};
pub use reduction::Reduction;
pub use solution::{Solution, Status};
pub use solver::{Answer, Request, Solver};
/// The sparse matrices that models are made of.
pub use sprs;

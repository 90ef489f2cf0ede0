//! Quasi-stable coloring.
//!
//! `D[v, j]` is the weight of the edges from vertex `v` into color `j`. The error of the pair
//! `(i, j)` is the largest minus the smallest `D[v, j]` over the vertices of color `i`. A directed
//! graph has one such error for out-edges and one for in-edges. A coloring is q-stable when no
//! error is above q.
//!
//! `stable` finds the coarsest coloring without error, and `greedy` every other. Both update sums
//! as they go, so `measure` computes the errors afresh at the end, and the work resumes if rounding
//! hid one. Threads do not change the result.

mod classes;
mod colorer;
mod degrees;
mod goal;
mod greedy;
mod hashed;
mod measure;
mod quotient;
mod result;
mod split;
mod stable;

pub use colorer::{Colorer, color};
pub use quotient::Quotient;
pub use result::Coloring;
pub use split::Split;

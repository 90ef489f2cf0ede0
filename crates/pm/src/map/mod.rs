//! MAP inference: the most probable assignment of a Markov random field, with a bound on
//! how much better any other can be.
//!
//! A [`Model`] comes from a [`ModelBuilder`] or a [`uai`] file. [`solve`] runs the default solver,
//! [`Auto`]. [`Inference`] has the options: another [`Solver`] ([`Trws`], [`Icm`], [`Exact`] or
//! your own), Partition-Merge, repair, a time limit.
//!
//! ```
//! use pm::map::{self, ModelBuilder, Status};
//!
//! // Three variables that would each like to differ from the other two.
//! let mut builder = ModelBuilder::new();
//! for bias in [0.3, 0.2, -0.1] {
//!     builder.add_variable(&[0.0, bias])?;
//! }
//! for (u, v) in [(0, 1), (1, 2), (0, 2)] {
//!     builder.add_potts(u, v, -1.0)?;
//! }
//! let solution = map::solve(&builder.build()?)?;
//! assert_eq!(solution.labels(), Some(&[1, 1, 0][..]));
//! assert_eq!(solution.status(), Status::Optimal);
//! # Ok::<(), pm::Error>(())
//! ```

mod auto;
mod exact;
mod icm;
mod inference;
mod merge;
mod model;
mod solution;
mod solver;
mod trws;
pub mod uai;

pub use auto::{Auto, Exact};
pub use icm::Icm;
pub use inference::{Inference, solve};
pub use model::{Factor, Model, ModelBuilder, TableId};
pub use solution::{Checkpoint, Solution, Stage, Status};
pub use solver::{Answer, Request, Solver};
pub use trws::Trws;

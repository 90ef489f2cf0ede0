//! Maximum flows and minimum cuts.
//!
//! Every answer is a feasible flow and a real cut, whose values bound the maximum flow from below
//! and above. Edge weights are the capacities; an undirected edge carries flow either way.
//!
//! ```
//! use qsc::GraphBuilder;
//!
//! let arcs = [(0, 1, 3.0), (0, 2, 2.0), (1, 2, 0.5), (1, 3, 2.0), (2, 3, 3.0)];
//! let network = GraphBuilder::new(4).directed(true).build_weighted(arcs)?;
//! let flow = qsc::flow::max_flow(&network, 0, 3)?;
//! assert_eq!((flow.lower_bound(), flow.upper_bound()), (4.5, 4.5));
//! assert_eq!(flow.source_side(), [true, true, false, false]);
//! # Ok::<(), qsc::Error>(())
//! ```
//!
//! The exact solver gives the Boykov–Kolmogorov algorithm a fixed number of passes over the
//! network, and highest-label push-relabel finishes what is left, in O(n²√m) at worst. Both count
//! in integers, floats included, and threads do not change the result. [`MaxFlow::gap`] stops them once
//! upper − lower ≤ gap · upper. [`MaxFlow::colors`] and [`MaxFlow::q`] solve the network of the
//! colors instead, in which the capacity between two colors is the total between their members.

mod amount;
mod boykov_kolmogorov;
mod build;
mod cut;
mod lifted;
mod network;
mod options;
mod push_relabel;
mod result;
mod solver;
mod window;

pub use options::{MaxFlow, max_flow};
pub use result::Flow;

//! When two sums of weights count as equal.

use graph_core::Graph;

/// Some thousand units in the last place: room for weights that were themselves computed.
const TOLERANCE: f64 = 1e-12;
/// Whole numbers up to here add up without rounding.
const EXACT_LIMIT: f64 = (1u64 << 53) as f64;

/// The share of their size by which equal sums may differ: 0 if every sum is a whole number that
/// `f64` holds exactly.
pub(crate) fn default_tolerance(graph: &Graph) -> f64 {
    let weights = graph.weights().unwrap_or_default();
    let exact = weights.iter().all(|&w| w == (w as i64) as f64)
        && weights.iter().map(|w| w.abs()).sum::<f64>() < EXACT_LIMIT;
    if exact { 0.0 } else { TOLERANCE }
}

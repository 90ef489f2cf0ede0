//! What the formats share whose lines are words and numbers.

use std::{fmt, io};

use graph_core::Graph;

use crate::Format;
use crate::error::{Parsed, count, fault, show};
use crate::numbers::Shortest;

/// Refuses a line that goes on after its last field.
pub(super) fn check_end<'a>(mut words: impl Iterator<Item = &'a str>) -> Parsed<()> {
    match words.next() {
        Some(word) if !word.starts_with(['%', '#']) => {
            Err(fault(word, format!("unexpected {} after the line's last field", show(word))))
        }
        _ => Ok(()),
    }
}

/// Refuses a file that has more or fewer items than its `header` line declares.
pub(super) fn check_total(header: &str, declared: usize, found: usize, noun: &str) -> Parsed<()> {
    if declared == found {
        return Ok(());
    }
    let hint = if found < declared { "; it may be truncated" } else { "" };
    Err(fault(
        header,
        format!("the header declares {}, but the file has {found}{hint}", count(declared, noun)),
    ))
}

/// Displays as a space and the weight, or as nothing.
pub(super) struct TrailingWeight(Option<f64>);

impl TrailingWeight {
    pub(super) fn of(graph: &Graph, weight: f64) -> Self {
        Self(graph.is_weighted().then_some(weight))
    }
}

impl fmt::Display for TrailingWeight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map_or(Ok(()), |weight| write!(f, " {}", Shortest(weight)))
    }
}

/// Weights as METIS and hMETIS take them: positive integers of 32 bits, even when added up.
pub(super) struct WholeWeights {
    factor: f64,
}

impl WholeWeights {
    /// Finds the power of ten that makes `weights` whole, or comes nearest, and tells of any but 1.
    pub(super) fn new(
        weights: impl Iterator<Item = f64> + Clone,
        format: Format,
        losses: &mut Vec<String>,
    ) -> io::Result<Self> {
        /// Each edge is counted at both its ends.
        const TOTAL: f64 = (i32::MAX / 2) as f64;
        if let Some(weight) = weights.clone().find(|&weight| weight <= 0.0) {
            let reason = format!("{format} weights are positive integers, but one is {weight}");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
        }
        let is_exact = |factor: f64| {
            weights.clone().map(|weight| weight * factor).all(|w| (w - w.round()).abs() <= 1e-9 * w)
        };
        if is_exact(1.0) {
            return Ok(Self { factor: 1.0 });
        }
        let most = (TOTAL / weights.clone().sum::<f64>()).log10().floor().clamp(0.0, 300.0) as i32;
        let exact = (1..=most).map(|power| 10f64.powi(power)).find(|&factor| is_exact(factor));
        let factor = exact.unwrap_or(10f64.powi(most));
        let rounded = if exact.is_some() { "" } else { " and rounded" };
        losses.push(format!(
            "{format} weights are positive integers, so they were multiplied by {}{rounded}",
            Shortest(factor)
        ));
        Ok(Self { factor })
    }

    pub(super) fn of(&self, weight: f64) -> f64 {
        (weight * self.factor).round().max(1.0)
    }
}

//! The unit in which weights are counted, so that their scale changes nothing.

use graph_core::{Graph, scale};

/// The mean weight of the edges that have one, or 1. It is a product, since the mean of subnormal
/// weights would have too few digits.
#[derive(Clone, Copy)]
pub(crate) struct MeanWeight {
    mean: f64,
    unit: f64,
}

impl MeanWeight {
    pub(crate) const ONE: Self = Self { mean: 1.0, unit: 1.0 };

    pub(crate) fn of(graph: &Graph) -> Self {
        let positive = graph.weights().unwrap_or_default().iter().filter(|&&w| w > 0.0);
        let sum: f64 = positive.clone().sum();
        let unit = scale::unit(sum);
        if sum > 0.0 {
            Self { mean: sum / unit / positive.count() as f64, unit }
        } else {
            Self::ONE
        }
    }

    /// How many mean weights make `weight`.
    #[inline]
    pub(crate) fn count(self, weight: f64) -> f64 {
        if self.unit == 1.0 { weight / self.mean } else { weight / self.unit / self.mean }
    }

    /// The weight of `count` mean weights.
    pub(crate) fn weigh(self, count: f64) -> f64 {
        count * self.mean * self.unit
    }

    /// The square root of that.
    pub(crate) fn root(self, count: f64) -> f64 {
        (count * self.mean).sqrt() * self.unit.sqrt()
    }
}

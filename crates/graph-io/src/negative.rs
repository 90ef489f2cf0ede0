//! Getting rid of negative weights.

use crate::error::count;

/// What becomes of an edge or a hyperedge whose weight is negative, before repeats are merged.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NegativeWeights {
    /// It is left out. Its vertices stay.
    Drop,
    /// It loses its sign.
    Abs,
}

impl NegativeWeights {
    /// Rids `weights` of the negative ones. If any went, returns whether each was kept.
    pub(crate) fn apply(
        self,
        weights: &mut Vec<f64>,
        noun: &str,
        notes: &mut Vec<String>,
        total: &mut dyn FnMut(usize) -> usize,
    ) -> Option<Vec<bool>> {
        let negative = total(weights.iter().filter(|&&weight| weight < 0.0).count());
        let those =
            (negative > 0).then(|| format!("{} of negative weight", count(negative, noun)))?;
        if self == Self::Abs {
            notes.push(format!("{those} got the absolute value"));
            weights.iter_mut().for_each(|weight| *weight = weight.abs());
            return None;
        }
        notes.push(format!("{those} dropped"));
        let kept = weights.iter().map(|&weight| weight >= 0.0).collect();
        weights.retain(|&weight| weight >= 0.0);
        Some(kept)
    }
}

/// Keeps the items whose entry in `kept` is true.
pub(crate) fn retain<T>(items: &mut Vec<T>, kept: impl IntoIterator<Item = bool>) {
    let mut kept = kept.into_iter();
    items.retain(|_| kept.next() == Some(true));
}

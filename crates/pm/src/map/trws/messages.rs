//! What the forms of TRW-S for binary and for general models share.

/// The messages of one model.
pub(super) trait Messages {
    /// Runs an iteration, writes its assignment, and returns that one's value and the bound.
    fn iterate(&mut self, labels: &mut [u32]) -> (f64, f64);

    /// For each label of each variable, how far its belief lay below the variable's best one in
    /// the last forward pass.
    fn deficits(&self) -> Vec<f64>;
}

/// γ: the share of a variable's belief that goes into each of its messages.
#[inline]
pub(super) fn share(degree: usize, later: usize) -> f64 {
    1.0 / later.max(degree - later).max(1) as f64
}

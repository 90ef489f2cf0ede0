//! When a stated number of rounds ends early. Shared by the Partita crates, and not part of the
//! stable API.

/// Each round draws afresh, so one that gains nothing says little of the next. So many in a row
/// end the work, which leaves every count up to this as it is.
const IDLE_ROUNDS: usize = 100;

/// Counts the rounds since the last gain.
#[derive(Debug, Default)]
pub struct Patience(usize);

impl Patience {
    /// Takes note of a round, and returns whether to stop after it.
    pub fn runs_out(&mut self, gained: bool) -> bool {
        self.0 = if gained { 0 } else { self.0 + 1 };
        self.0 >= IDLE_ROUNDS
    }
}

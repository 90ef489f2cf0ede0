//! Random hypergraphs: the Chung–Lu null model, line clustering, and a planted partition.

mod chung_lu;
mod lines;
mod planted;

pub use chung_lu::{chung_lu, chung_lu_like};
pub use lines::{LineClustering, Regime};
pub use planted::Planted;

use crate::Error;

/// The most incidences a generator makes.
const MAX_INCIDENCES: usize = u32::MAX as usize;

fn check_incidences(name: &'static str, incidences: usize) -> Result<(), Error> {
    if incidences > MAX_INCIDENCES {
        let reason = format!("must give at most {MAX_INCIDENCES} incidences in all");
        return Err(Error::parameter(name, reason));
    }
    Ok(())
}

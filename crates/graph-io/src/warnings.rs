//! The notes that are warnings: those on numbers that were ignored, but may have been the weights.

use crate::error::listed;

const COULD_BE_WEIGHT: &str = "which could be the weight";

/// Tells that the columns or attributes in `those`, described for a message, were not read.
pub(crate) fn ignored_weights(those: &[String]) -> String {
    format!(
        "ignored {}, {COULD_BE_WEIGHT} (`weight_column` reads one as such, and `unweighted=true` none)",
        listed(those)
    )
}

/// Tells that a hypergraph has no place for numbers that its file gives.
pub(crate) fn ignored_entries(what: &str) -> String {
    format!(
        "ignored {what}, {COULD_BE_WEIGHT} of each member; only whole hyperedges have weights (`unweighted=true` agrees)"
    )
}

/// Whether a note from reading must be heard even by those who asked for quiet.
pub fn is_warning(note: &str) -> bool {
    note.contains(COULD_BE_WEIGHT)
}

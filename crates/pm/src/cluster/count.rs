//! Finding a given number of communities.
//!
//! The number grows with the resolution, though not strictly and not by ones. A search brackets the
//! number and bisects. If it never meets it, the result with the fewest communities above it is
//! joined down. A dendrogram is simply cut.

use super::join;
use super::result::{Candidate, Communities};
use super::starts::Starts;
use crate::{Error, Problem};

/// The search for a bracket squares its stride each time, and so ends a factor of 2¹²⁷ away.
const STRIDES: usize = 7;
/// The ends of a narrower bracket differ by the solver's noise more than by their resolution.
const NARROW: f64 = 1.02;

/// `count` communities, or as near to that as the graph and the limits allow.
pub(super) fn with_count(
    starts: Starts,
    problem: &Problem,
    count: usize,
) -> Result<Communities, Error> {
    // Too many is better than too few, since joining cures it.
    let miss = |found: &Communities| {
        let found = found.partition.part_count();
        (found < count, found.abs_diff(count))
    };
    let mut best = starts.solve(&problem.rescaled(1.0))?;
    let mut candidates = vec![Candidate::of(&best, None)];
    let cut = best.hierarchy.as_ref().and_then(|hierarchy| hierarchy.dendrogram_level(count));
    if let Some(partition) = cut.filter(|_| starts.options.min_size.is_none()) {
        let hierarchy = best.hierarchy.take();
        return Ok(Communities { hierarchy, candidates, ..starts.scorer.amend(best, partition) });
    }
    // The factors on the resolution that gave too few and too many.
    let (mut low, mut high, mut factor, mut stride) = (None, None, 1.0, 2.0f64);
    let mut latest = best.partition.part_count();
    while latest != count
        && problem.report("trying resolutions", candidates.len() as u64, None).is_continue()
    {
        *if latest < count { &mut low } else { &mut high } = Some(factor);
        factor = match (low, high) {
            (Some(low), Some(high)) if high > NARROW * low => f64::sqrt(low * high),
            (Some(low), None) if candidates.len() <= STRIDES => low * stride,
            (None, Some(high)) if candidates.len() <= STRIDES => high / stride,
            _ => break,
        };
        stride *= stride;
        let found = starts.solve(&problem.rescaled(factor))?;
        if problem.progress().is_cancelled() {
            break;
        }
        latest = found.partition.part_count();
        candidates.push(Candidate::of(&found, None));
        if miss(&found) < miss(&best) {
            best = found;
        }
    }
    let problem = problem.clone().with_resolution(best.resolution)?;
    if let Some(partition) = join::down_to_count(&problem, &best.partition, count) {
        best = starts.scorer.amend(best, partition);
    }
    candidates.sort_by(|a, b| a.resolution.total_cmp(&b.resolution));
    Ok(Communities { candidates, ..best })
}

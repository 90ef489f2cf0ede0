//! The encoder loop: embed the vertices by their labels, and label them by k-means on that.

use std::cmp::Reverse;

use graph_core::Partition;
use graph_core::seed::Rng;
use rand::Rng as _;

use super::encoding::Encoding;
use super::watch::Watch;
use crate::kmeans::{lloyd, reseed};
use crate::points::Classes;

/// Where the k-means of a round starts.
pub(super) enum Means<'a> {
    /// From centers that are drawn anew.
    Fresh(&'a mut Rng),
    /// From the present classes.
    Kept,
}

/// Runs up to `iterations` rounds, until one moves at most `settled` vertices.
pub(super) fn alternate(
    encoding: &mut Encoding,
    mut means: Means,
    (iterations, settled): (usize, usize),
    watch: &Watch,
) {
    let (k, stop) = (encoding.k(), &|| watch.stop());
    let (mut next, mut distances) = (encoding.classes().clone(), Vec::new());
    let (mut round, mut last, mut orbit) = (0, iterations, Orbit::default());
    while round < last && !watch.is_cancelled() {
        match &mut means {
            Means::Fresh(rng) => {
                reseed(encoding.embedding(), k, rng, &mut distances, &mut next, stop)
            }
            Means::Kept => next.copy_from_slice(encoding.classes()),
        }
        let moved = lloyd(encoding.embedding(), &mut next, k, 1, 0, stop);
        if moved.is_none() || encoding.advance(&mut next) <= settled {
            break;
        }
        round += 1;
        // Nothing is drawn at random, so whole turns of a cycle change nothing.
        if matches!(means, Means::Kept)
            && let Some(period) = orbit.period(round, encoding.classes())
        {
            last = round + (last - round) % period;
        }
    }
}

/// The `k` classes that a warm start gives. Its smaller parts are dealt to the `k` largest, and
/// random vertices found the classes that it lacks.
pub(super) fn dealt(partition: &Partition, k: usize, rng: &mut Rng) -> Vec<u32> {
    let n = partition.vertex_count();
    let sizes = partition.sizes();
    let mut by_size: Vec<usize> = (0..sizes.len()).collect();
    by_size.sort_by_key(|&part| Reverse(sizes[part]));
    let mut classes = vec![0; sizes.len()];
    (0..k as u32).cycle().zip(by_size).for_each(|(class, part)| classes[part] = class);
    let mut labels: Vec<u32> =
        partition.labels().iter().map(|&part| classes[part as usize]).collect();
    (sizes.len()..k).for_each(|class| labels[rng.random_range(0..n)] = class as u32);
    labels
}

/// Brent's search for a cycle among the classes of successive rounds.
#[derive(Default)]
struct Orbit {
    round: usize,
    classes: Classes,
}

impl Orbit {
    /// The first round that is remembered. Few replicates come so far.
    const FIRST: usize = 32;

    /// After how many rounds `classes` have come again, if they have.
    fn period(&mut self, round: usize, classes: &Classes) -> Option<usize> {
        if self.classes == *classes {
            return Some(round - self.round);
        }
        if round >= Self::FIRST && round.is_power_of_two() {
            (self.round, self.classes) = (round, classes.clone());
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use graph_core::Progress;

    use super::super::linked::LinkedGraph;
    use super::*;

    #[test]
    fn a_loop_that_cycles_ends_as_if_it_had_run_on() {
        // On a bipartite graph without self-loops, the sides trade labels in every round.
        let (grid, progress) = (synth::graphs::grid(12, 12).unwrap(), Progress::default());
        let linked = LinkedGraph::new(&grid, &crate::Encoder::new()).unwrap();
        let after = |rounds, seed| {
            let labels: Vec<_> =
                (0..144).map(|v| (graph_core::seed::derive(seed, v) % 4) as u32).collect();
            let mut encoding = Encoding::new(&linked, 4, &labels, crate::cost::NEVER).unwrap();
            alternate(&mut encoding, Means::Kept, (rounds, 0), &Watch::new(&progress, None, true));
            Partition::new(encoding.labels().to_vec())
        };
        assert!((0..8).any(|seed| after(30, seed) != after(31, seed)));
        for (seed, rounds) in (0..8).flat_map(|seed| [(seed, 30), (seed, 31)]) {
            assert_eq!(after((1 << 60) + rounds, seed), after(rounds, seed));
        }
    }
}

//! Algorithm 1 of Shen, Park and Priebe.

use std::cmp::{Ordering, Reverse};
use std::ops::RangeInclusive;

use graph_core::seed;
use rand::Rng as _;
use rayon::prelude::*;

use super::encoding::Encoding;
use super::linked::LinkedGraph;
use super::result::{Candidate, Outcome};
use super::rounds::{Means, alternate, dealt};
use super::watch::Settings;
use crate::blocks::Tally;
use crate::kmeans::lloyd;

/// The replicates of one K that tie for the best, in order.
#[derive(Default)]
struct Tied {
    k: usize,
    /// The MRI's numerator, which is unknown if the replicate was abandoned.
    strays: Option<usize>,
    labels: Vec<Vec<u32>>,
}

impl Tied {
    fn rank(&self) -> impl Ord + use<> {
        (!self.labels.is_empty(), self.strays.map(Reverse))
    }

    fn merge(mut self, later: Self) -> Self {
        match self.rank().cmp(&later.rank()) {
            Ordering::Less => return later,
            Ordering::Equal => self.labels.extend(later.labels),
            Ordering::Greater => {}
        }
        self
    }
}

pub(super) struct Paper<'a>(pub(super) Settings<'a>);

impl Paper<'_> {
    /// The memory of the labels that are kept, and that of each thread.
    pub(super) fn bytes(
        linked: &LinkedGraph,
        range: &RangeInclusive<usize>,
        replicates: usize,
    ) -> (f64, f64) {
        let (n, k) = (linked.len() as f64, *range.end() as f64);
        let labels = (k + 1.0 - *range.start() as f64) * (4.0 * n + 128.0);
        let shared = replicates as f64 * labels + linked.bytes();
        // A coordinate has 4 bytes in the embedding and up to 4 in its sums.
        (shared, n * (8.0 * k + 64.0) + 12.0 * k * k + labels)
    }

    pub(super) fn run(&self, range: RangeInclusive<usize>) -> Outcome {
        let Settings { linked, model, replicates, watch, .. } = self.0;
        let values: Vec<usize> = range.collect();
        let of_replicate = |number: usize| {
            let of_k = |&k: &usize| {
                let is_first = (number, k) == (0, values[0]);
                let fit = (is_first || !watch.is_cancelled()).then(|| self.fit(number, k));
                fit.filter(|fit| is_first || fit.strays.is_some()).unwrap_or_default()
            };
            (number == 0 || !watch.is_cancelled())
                .then(|| values.par_iter().with_max_len(1).map(of_k).collect::<Vec<_>>())
        };
        let merge = |a: Vec<Tied>, b| a.into_iter().zip(b).map(|(a, b)| a.merge(b)).collect();
        let later = (1..replicates).into_par_iter().with_max_len(1).map(of_replicate);
        let (first, later) =
            rayon::join(|| of_replicate(0), || later.while_some().reduce_with(merge));
        let mut fits = first.into_iter().chain(later).reduce(merge).unwrap_or_default();
        fits.retain(|tied| !tied.labels.is_empty());

        let candidate = |Tied { k, strays, labels }: &Tied| {
            Candidate::new(
                linked,
                *k,
                *strays,
                Tally::new(&linked.level, &labels[0], *k).score(model),
            )
        };
        let candidates: Vec<_> = fits.par_iter().map(candidate).collect();
        // Of equals, this is the last.
        let winner = (0..fits.len()).max_by_key(|&i| fits[i].rank()).unwrap_or(0);
        Outcome { chosen: candidates[winner], candidates, tied: fits.swap_remove(winner).labels }
    }

    fn fit(&self, number: usize, k: usize) -> Tied {
        let Settings { linked, iterations, seed, warm_start, watch, .. } = self.0;
        let stop = &|| watch.stop();
        let rng = &mut seed::rng(seed::derive(seed, number as u64), k as u64);
        let labels = match warm_start.filter(|_| number == 0) {
            Some(partition) => dealt(partition, k, rng),
            None => (0..linked.len()).map(|_| rng.random_range(0..k as u32)).collect(),
        };
        let Some(mut encoding) = Encoding::new(linked, k, &labels, stop) else {
            return Tied { k, strays: None, labels: vec![labels] };
        };
        alternate(&mut encoding, Means::Fresh(rng), (iterations, 0), watch);
        let measure =
            || lloyd(encoding.embedding(), &mut encoding.classes().clone(), k, 1, 0, stop);
        let strays = if stop() { None } else { measure() };
        strays.inspect(|_| watch.count_replicate());
        Tied { k, strays, labels: vec![encoding.labels().to_vec()] }
    }
}

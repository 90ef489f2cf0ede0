//! The search for the likeliest classes.
//!
//! Three kinds of start compete: [`multilevel`] ones find communities, [`smooth`] ones also find
//! faint classes and those that avoid each other, and the two sides of a nearly bipartite graph are
//! crossed with its communities. A small graph gets every start in every replicate. On a large one
//! the replicates share a coarse graph, and only what can still win is refined on the whole.

mod ladder;
mod multilevel;
mod smooth;

use std::ops::RangeInclusive;

use graph_core::{Partition, seed};
use rayon::prelude::*;

use self::ladder::{Fit, Ladder};
use self::multilevel::Multilevel;
use self::smooth::Smooth;
use super::encoding::Encoding;
use super::linked::LinkedGraph;
use super::result::{Candidate, Outcome};
use super::rounds::{Means, alternate, dealt};
use super::strays;
use super::watch::Settings;
use crate::blocks::{Blocks, Goal, Hierarchy, Model};
use crate::kmeans::{lloyd, plus_plus};
use crate::points::LANES;

/// A graph is small if its arcs, times two more than the values of K, are at most this. Its search
/// then takes about a second.
const SMALL: usize = 1_000_000;
/// Up to this many products in a round of k-means for every K, each replicate has a smooth start.
const AFFORDABLE: f64 = 2e7;
/// The coarse graph has at most this many arcs, or else this many nodes for each class.
const COARSE_ARCS: usize = 30_000;
const NODES_PER_CLASS: usize = 8;
/// A large graph is coarsened again while the likelihood rises by this share: as often as its arcs
/// go into this number, but at least once and at most so many times.
const MIN_GAIN: f64 = 2e-3;
const ROUND_ARCS: usize = 4_000_000;
const MOST_ROUNDS: usize = 4;
/// On a large graph, the fits that are refined: at most so many, within this share of the best.
const FINALISTS: usize = 3;
const MARGIN: f64 = 0.03;
/// While a large graph's classes are merged, they are refined when their number falls to this share.
const STRIDE: f64 = 0.7;

/// The shifts of the smooth starts, in turn: for communities, and for any classes.
const SHIFTS: [f32; 2] = [0.25, 0.0];
/// Passes of smoothing: until growth can be judged, in a start, and if the classes are faint.
const PASSES: [usize; 3] = [2, 4, 8];
/// An eigenvalue this many times the noise is faint structure, and one this many times is plain.
const FAINT: f64 = 1.0;
const PLAIN: f64 = 1.2;
/// K classes can gain about ln K for each edge beyond a tree's. A fit that has this share of that
/// leaves no room for faint ones.
const STRONG: f64 = 0.5;
/// The sides are looked at if this share of the weight runs between them. Chance gives a half.
const ACROSS: f64 = 0.55;
/// k-means and the encoder loop end once a step moves less than one vertex in this many.
const SETTLED: usize = 200;
const KMEANS_UPDATES: usize = 20;

/// The numbers of the random streams.
#[derive(Clone, Copy)]
enum Stream {
    Warm,
    Smooth,
    Multilevel,
    Polish,
    Coarse,
}

pub(super) struct Search<'a> {
    settings: Settings<'a>,
    whole: Multilevel<'a>,
}

impl<'a> Search<'a> {
    /// The memory that all threads share, and that of each.
    pub(super) fn bytes(
        linked: &LinkedGraph,
        range: &RangeInclusive<usize>,
        replicates: usize,
    ) -> (f64, f64) {
        let (n, k) = (linked.len() as f64, *range.end() as f64);
        let labels = (k + 1.0 - *range.start() as f64) * (4.0 * n + 128.0);
        let shared = f64::from(replicates.ilog2().min(4) + 1) * labels + linked.bytes();
        // A coordinate has 4 bytes in the smooth start, 4 in the embedding and up to 4 in its sums.
        let smooth = n * (12.0 * k.max(LANES as f64) + 136.0);
        let levels = 80.0 * n + 16.0 * linked.level.targets.len() as f64;
        (shared, smooth.max(levels) + 24.0 * k * k + labels)
    }

    /// Searches `range`, and doubles it up to `widest` while its top is the best.
    pub(super) fn run(
        settings: Settings<'a>,
        range: RangeInclusive<usize>,
        widest: usize,
    ) -> Outcome {
        let Settings { linked, model, watch, .. } = settings;
        let (mut low, mut high) = range.into_inner();
        let mut ladder = Ladder::default();
        loop {
            let whole = Multilevel { level: &linked.level, low, high, model, watch };
            ladder.extend(Self { settings, whole }.search());
            let is_top = |score: &dyn Fn(&Fit) -> f64| {
                let best = ladder.fits().rev().max_by(|a, b| score(a).total_cmp(&score(b)));
                best.is_some_and(|fit| fit.k == high && score(fit) > 0.0)
            };
            let is_rising = is_top(&Fit::likelihood) && is_top(&|fit| linked.discount(fit.score));
            if !is_rising || high >= widest || watch.is_cancelled() {
                break;
            }
            (low, high) = (high + 1, widest.min(2 * high));
        }
        let one = || Fit::new(Blocks::new(&linked.level, vec![0; linked.len()], 1), model);
        let best = ladder.best().cloned().unwrap_or_else(one);
        ladder.extend([best.clone()]);
        let candidate = |Fit { k, labels, score }: Fit| {
            Candidate::new(linked, k, strays::count(linked, &labels, k, &|| watch.stop()), score)
        };
        let fits: Vec<Fit> = ladder.into_iter().collect();
        let winner = fits.partition_point(|fit| fit.k < best.k);
        let candidates: Vec<_> = fits.into_par_iter().with_max_len(1).map(candidate).collect();
        Outcome { chosen: candidates[winner], candidates, tied: vec![best.labels] }
    }

    fn seed(&self, stream: Stream, number: usize) -> u64 {
        seed::derive(seed::derive(self.settings.seed, stream as u64), number as u64)
    }

    fn stop(&self) -> bool {
        self.settings.watch.stop()
    }

    /// The replicates that start at random.
    fn numbers(&self) -> std::ops::Range<usize> {
        usize::from(self.settings.warm_start.is_some())..self.settings.replicates
    }

    /// The best of what `fit` finds for each of `values`, in parallel.
    fn for_each<T: Send>(&self, values: Vec<T>, fit: impl Fn(T) -> Option<Fit> + Sync) -> Ladder {
        let unless_cancelled = |value| (!self.settings.watch.is_cancelled()).then(|| fit(value))?;
        let fits = values.into_par_iter().with_max_len(1).filter_map(unless_cancelled);
        fits.collect::<Vec<_>>().into_iter().collect()
    }

    fn search(&self) -> Ladder {
        let Multilevel { level, low, high, .. } = self.whole;
        let mut ladder = self.settings.warm_start.map(|start| self.warm(start)).unwrap_or_default();
        if level.targets.len().saturating_mul(high - low + 3) <= SMALL {
            self.small(&mut ladder);
        } else {
            self.large(&mut ladder);
        }
        ladder
    }

    /// The least K is fitted even if the run is cancelled.
    fn warm(&self, start: &Partition) -> Ladder {
        let fit =
            |k| self.encode(dealt(start, k, &mut seed::rng(self.seed(Stream::Warm, k), 0)), k);
        let (first, later) = rayon::join(
            || fit(self.whole.low),
            || self.for_each(self.whole.values().split_off(1), |k| Some(fit(k))),
        );
        self.settings.watch.count_replicate();
        later.into_iter().chain([first]).collect()
    }

    fn small(&self, ladder: &mut Ladder) {
        let (whole, stop) = (&self.whole, &|| self.stop());
        let smooth = |sought: &Multilevel, number: usize| {
            let squares: f64 = sought.values().iter().map(|&k| (k * k) as f64).sum();
            let share = AFFORDABLE / (squares * whole.level.len() as f64);
            if number >= SHIFTS.len() && number as f64 >= share * self.settings.replicates as f64 {
                return None;
            }
            let seed = self.seed(Stream::Smooth, number);
            let (shift, rng) = (SHIFTS[number % SHIFTS.len()], &mut seed::rng(seed, 0));
            let mut smooth = Smooth::new(whole.level, sought.high, shift, rng, stop)?;
            smooth.run(PASSES[1], stop)?;
            // If nothing stands out, one start goes on until faint groups that avoid each other do.
            if number == 1
                && smooth.growths.get(1).is_some_and(|&growth| growth < PLAIN * smooth.noise())
            {
                smooth.run(3 * PASSES[2], stop)?;
            }
            Some(self.for_each(sought.values(), |k| self.smooth_fit(&smooth, k, k, seed)))
        };
        whole.replicates(ladder, self.numbers(), |sought, number| {
            let found = sought.replicate(None, self.seed(Stream::Multilevel, number));
            found.merge(smooth(sought, number).unwrap_or_default())
        });
        ladder.extend(self.sides(ladder, 1.0));
        whole.polish(ladder, self.seed(Stream::Polish, 0));
    }

    /// It ends early if stopped.
    fn large(&self, ladder: &mut Ladder) -> Option<()> {
        let (Multilevel { level, low, high, .. }, stop) = (self.whole, &|| self.stop());
        let (seed, columns) = (self.seed(Stream::Smooth, 0), (low + 2).next_multiple_of(LANES));
        let mut smooth = Smooth::new(level, columns, 0.0, &mut seed::rng(seed, 0), stop)?;
        let noise = smooth.noise();
        let rank = |smooth: &Smooth, times: f64| {
            smooth.growths.iter().filter(|&&growth| growth > times * noise).count()
        };
        smooth.run(PASSES[0], stop)?;
        let mut passes = PASSES[0];
        if rank(&smooth, FAINT) < columns {
            smooth.run(PASSES[1] - passes, stop)?;
            passes = PASSES[1];
            // A few classes stand out, and the rest is noise: there is nothing to coarsen by.
            let k = rank(&smooth, PLAIN);
            if (low.max(2)..columns).contains(&k) && k == rank(&smooth, FAINT) {
                // There may be more classes than directions, and k-means may miss a small one.
                for fit in self
                    .for_each(vec![k, 2 * k], |classes| self.smooth_fit(&smooth, k, classes, seed))
                {
                    ladder.extend(self.spread(fit));
                }
                return self.finish(ladder);
            }
        }
        let mut has_gained = self.coarse(ladder, 0)?;
        ladder.extend(self.sides(ladder, STRIDE));
        let most = (level.volume / 2.0 - level.len() as f64) * (high as f64).ln();
        if ladder.best()?.likelihood() < STRONG * most {
            smooth.run(PASSES[2] - passes, stop)?;
            let mut values = vec![rank(&smooth, FAINT).max(low), high.min(columns).max(low)];
            values.dedup();
            for fit in self.for_each(values, |k| self.smooth_fit(&smooth, k, k, seed)) {
                ladder.extend(self.spread(fit));
            }
        }
        drop(smooth);
        for round in 1..=(ROUND_ARCS / level.targets.len()).clamp(1, MOST_ROUNDS) {
            if has_gained && ladder.best()?.score.model == Model::Assortative {
                has_gained = self.coarse(ladder, round)?;
            }
        }
        self.finish(ladder)
    }

    /// Refines the fits that may win.
    fn finish(&self, ladder: &mut Ladder) -> Option<()> {
        let finalists = ladder.contenders(MARGIN).into_iter().take(FINALISTS).collect();
        let refined = self.for_each(finalists, |fit: &Fit| {
            let mut blocks = Blocks::new(self.whole.level, fit.labels.clone(), fit.k);
            blocks.refine(self.whole.level, fit.score.model, &|| self.stop());
            Some(Fit::new(blocks, self.settings.model))
        });
        ladder.extend(refined);
        Some(())
    }

    /// Runs the replicates on a coarse graph, and refines the best on the way down. After round 0,
    /// that graph keeps within the best classes. It returns whether another round may gain, unless
    /// it was stopped.
    fn coarse(&self, whole: &mut Ladder, number: usize) -> Option<bool> {
        let guide = whole.best().filter(|_| number > 0);
        let (seed, stop) = (self.seed(Stream::Coarse, number), &|| self.stop());
        let goal = Goal { nodes: NODES_PER_CLASS * self.whole.high.max(LANES), arcs: COARSE_ARCS };
        let (classes, rng) = (guide.map(|fit| &fit.labels[..]), &mut seed::rng(seed, 0));
        let hierarchy = Hierarchy::new(self.whole.level, classes, goal, rng, stop)?;
        let (level, model) = (hierarchy.top(), Some(Model::Assortative));
        let top = Multilevel { level, model, ..self.whole };
        let mut ladder = Ladder::default();
        let blocks = |labels: &[u32], k| Blocks::new(level, labels.to_vec(), k);
        ladder.extend(guide.map(|fit| Fit::new(blocks(&hierarchy.classes, fit.k), model)));
        top.replicates(&mut ladder, 0..self.settings.replicates, |sought, number| {
            sought.replicate(None, seed::derive(seed, number as u64))
        });
        top.polish(&mut ladder, self.seed(Stream::Polish, number));

        // Where groups of the coarse graph are impure, too few classes look best on it.
        let lowered = [ladder.best()?.k, if guide.is_none() { top.high } else { 0 }];
        let before = guide.or(ladder.best())?.likelihood();
        let fit = |Fit { k, labels, .. }: Fit| {
            let blocks = blocks(&labels, k);
            let blocks = match lowered.contains(&k) {
                true => hierarchy.lower(blocks, stop),
                false => Blocks { labels: hierarchy.project(&labels), ..blocks },
            };
            Fit::new(blocks, self.settings.model)
        };
        let fits: Vec<Fit> =
            ladder.into_iter().filter(|fit| !stop() || lowered[0] == fit.k).collect();
        whole.extend(fits.into_par_iter().with_max_len(1).map(fit).collect::<Vec<_>>());
        (!stop()).then_some(whole.best()?.likelihood() > before + MIN_GAIN * before.abs())
    }

    /// Fits for every K from one: by merges below it, and by classes of one vertex above.
    fn spread(&self, fit: Fit) -> Ladder {
        let Multilevel { level, high, model, .. } = self.whole;
        let mut blocks = Blocks::new(level, fit.labels, fit.k);
        let mut ladder = self.whole.descend(blocks.clone(), fit.score.model, STRIDE);
        while blocks.k() < high && !self.stop() {
            blocks.widen(level);
            ladder.extend([Fit::new(blocks.clone(), model)]);
        }
        ladder
    }

    /// If the graph has two sides, splits the most communities by them and merges the halves.
    fn sides(&self, ladder: &Ladder, stride: f64) -> Ladder {
        let (Multilevel { level, low, high, model, .. }, linked) =
            (self.whole, self.settings.linked);
        let (Some(best), Some(groups)) = (ladder.best(), ladder.get(high)) else {
            return Ladder::default();
        };
        if model == Some(Model::Assortative) || self.settings.watch.is_cancelled() {
            return Ladder::default();
        }
        let mut sides =
            Blocks::new(level, linked.parities.iter().map(|&side| side.into()).collect(), 2);
        if 1.0 - sides.tally.shares().0 < ACROSS {
            return Ladder::default();
        }
        sides.refine(level, Model::General, &|| self.stop());
        // The sides leave half the classes for communities, whose gain grows as their logarithm.
        let kept = 1.0 - 2.0_f64.ln() / (high.max(2) as f64).ln();
        let gain = sides.tally.score(Some(Model::General)).likelihood;
        if gain <= 0.0
            || gain + kept * groups.likelihood().max(0.0) < (1.0 - MARGIN) * best.likelihood()
        {
            return Ladder::default();
        }
        let halves = groups.labels.iter().zip(&sides.labels).map(|(group, side)| 2 * group + side);
        let halves = Partition::new(halves.collect());
        let k = halves.part_count();
        let mut found =
            self.whole.descend(Blocks::new(level, halves.into_labels(), k), Model::General, stride);
        found.extend((low..=high).contains(&2).then(|| Fit::new(sides, model)));
        found
    }

    /// k-means on so many `columns` of the smoothed vectors, and then as [`encode`](Self::encode).
    fn smooth_fit(&self, smooth: &Smooth, columns: usize, k: usize, seed: u64) -> Option<Fit> {
        let (n, stop) = (self.settings.linked.len(), &|| self.stop());
        let points = smooth.points(columns, stop)?;
        let mut classes = plus_plus(&points, k, &mut seed::rng(seed, k as u64), stop);
        lloyd(&points, &mut classes, k, KMEANS_UPDATES, n / SETTLED, stop)?;
        drop(points);
        Some(self.encode(classes.as_flattened()[..n].to_vec(), k))
    }

    /// Runs the encoder loop from `labels`, and refines what it ends with.
    fn encode(&self, labels: Vec<u32>, k: usize) -> Fit {
        let (Settings { linked, model, iterations, watch, .. }, stop) =
            (self.settings, &|| self.stop());
        let labels = match Encoding::new(linked, k, &labels, stop) {
            Some(mut encoding) => {
                alternate(&mut encoding, Means::Kept, (iterations, linked.len() / SETTLED), watch);
                encoding.labels().to_vec()
            }
            None => labels,
        };
        let mut blocks = Blocks::new(&linked.level, labels, k);
        blocks.refine(&linked.level, blocks.tally.score(model).model, stop);
        Fit::new(blocks, model)
    }
}

//! A round of repair: Louvain on the sharded edges, until the quotient is small enough to gather.
//!
//! A sweep has [`STEPS`] steps, each for a random share of the vertices. The owners choose those
//! vertices' moves against the labels as the step began. Every process then applies all moves in
//! order of vertex, each only if it still pays with the true volumes.

use graph_core::{Partition, seed};
use rayon::prelude::*;

use super::level::Level;
use crate::Error;
use crate::net::{Peers, Words, Writes};

const STEPS: u64 = 16;
const MAX_SWEEPS: usize = 50;
/// Sweeps go on while they gain this much modularity.
const WORTHWHILE: f64 = 1e-4;
/// The quotient is gathered once it has at most one edge in this many of the input's.
const SHRUNK: usize = 16;

pub(super) struct Repair {
    pub(super) resolution: f64,
    pub(super) seed: u64,
    pub(super) input_edges: usize,
}

/// Weights by community for one vertex: zero between uses, and the entries that are not.
#[derive(Clone)]
struct Tally(Vec<f64>, Vec<u32>);

impl Repair {
    /// Moves vertices from `start`, solves the graph of the communities, and moves vertices again.
    pub(super) fn run(
        &self,
        peers: &mut Peers,
        level: &Level,
        start: Partition,
    ) -> Result<Partition, Error> {
        let moved = self.sweep(peers, level, start)?;
        if moved.part_count() == level.len() {
            return Ok(moved);
        }
        let above = level.contract(peers, &moved)?;
        let coarse = if above.edges <= self.input_edges / SHRUNK {
            self.solve_gathered(peers, &above)?
        } else {
            self.run(peers, &above, Partition::singletons(above.len()))?
        };
        drop(above);
        self.sweep(peers, level, Partition::new(moved.lift(coarse.labels())?))
    }

    fn solve_gathered(&self, peers: &mut Peers, level: &Level) -> Result<Partition, Error> {
        let graph = level.gather(peers)?;
        let mut labels = Vec::new();
        if peers.own == 0 {
            let leiden = pm::Clusterer::new().resolution(self.resolution).seed(self.seed);
            labels = leiden.progress(peers.progress.clone()).run(&graph)?.into_partition().into();
        }
        Ok(Partition::new(peers.gather(labels)?.swap_remove(0)))
    }

    fn sweep(
        &self,
        peers: &mut Peers,
        level: &Level,
        start: Partition,
    ) -> Result<Partition, Error> {
        let (mut volumes, mut labels) = (level.volumes(&start), start.into_labels());
        let mut steps = vec![Vec::new(); STEPS as usize];
        for v in peers.owned(level.len()) {
            steps[(seed::derive(self.seed, v.into()) % STEPS) as usize].push(v);
        }
        let mut tallies =
            vec![Tally(vec![0.0; volumes.len()], Vec::new()); rayon::current_num_threads()];
        for sweep in 0..MAX_SWEEPS {
            if peers.should_stop("repairing", sweep)? {
                break;
            }
            let mut gain = 0.0;
            for vertices in &steps {
                let shares = vertices.par_chunks(vertices.len().div_ceil(tallies.len()).max(256));
                let choose = |(vertices, tally): (&[u32], &mut Tally)| {
                    let mut words = Vec::new();
                    for &v in vertices {
                        if let Some((to, links)) =
                            self.best_move(level, &labels, &volumes, v, tally)
                        {
                            words.extend([v, to]);
                            words.push_f64(links);
                        }
                    }
                    words
                };
                let own: Vec<Vec<u32>> = shares.zip(&mut tallies).map(choose).collect();
                let mut moves = peers.gather(own.concat())?.concat();
                let moves = moves.as_chunks_mut::<4>().0;
                moves.sort_by_key(|words| words[0]);
                for mut words in moves.iter().map(|words| Words::new(words)) {
                    let (v, to, links) = (words.u32() as usize, words.u32() as usize, words.f64());
                    let (from, strength) = (labels[v] as usize, level.strengths[v]);
                    let price = self.resolution * level.share(strength);
                    let worth = links - price * (volumes[to] - volumes[from] + strength);
                    if worth > 0.0 {
                        (labels[v], gain) = (to as u32, gain + worth);
                        volumes[from] -= strength;
                        volumes[to] += strength;
                    }
                }
            }
            if level.share(2.0 * gain) < WORTHWHILE {
                break;
            }
        }
        Ok(Partition::new(labels))
    }

    /// The best other community for `v`, with the weight to it less the weight to its own.
    fn best_move(
        &self,
        level: &Level,
        labels: &[u32],
        volumes: &[f64],
        v: u32,
        Tally(sums, touched): &mut Tally,
    ) -> Option<(u32, f64)> {
        for (u, weight) in level.rows.weighted_neighbors(v).filter(|edge| edge.0 != v) {
            let label = labels[u as usize];
            if sums[label as usize] == 0.0 {
                touched.push(label);
            }
            sums[label as usize] += weight;
        }
        let (own, strength) = (labels[v as usize], level.strengths[v as usize]);
        let (price, inside) = (self.resolution * level.share(strength), sums[own as usize]);
        let mut best =
            (inside - price * (volumes[own as usize] - strength) + 1e-12 * strength, None);
        for label in touched.drain(..) {
            let links = std::mem::take(&mut sums[label as usize]);
            let worth = links - price * volumes[label as usize];
            if label != own && worth > best.0 {
                best = (worth, Some((label, links - inside)));
            }
        }
        best.1
    }
}

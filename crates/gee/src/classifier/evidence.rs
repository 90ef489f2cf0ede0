//! The signs that a vertex belongs to a class.
//!
//! With Y the known labels as columns of 0 and 1, and D the strengths, X(t) = (D⁻¹A)ᵗ D^(−1/2) Y is
//! what arrives after t hops. Label spreading (Zhou et al., 2004) sums αᵗ X(t). A share is a class's
//! part of its row.
//!
//! | sign | is |
//! | --- | --- |
//! | 0 to 3 | the share in X(1) to X(4) |
//! | 4 | the share in spreading |
//! | 5 | its logarithm |
//! | 6 | the same if every class spreads the same mass |
//! | 7 | the logarithm of the number of known members |
//! | 8 | z·μ − \|μ\|²/2, for the vertex's row z of the encoder embedding and the class's mean μ |

use graph_core::Graph;
use graph_core::accumulator::Accumulator;
use rayon::prelude::*;

use crate::level::Level;
use crate::points::{LANES, TileColumn};
use crate::weight::MeanWeight;

pub(super) const SIGNS: usize = 9;
const NEAR_HOPS: usize = 4;
const SPREAD: usize = NEAR_HOPS;

/// A number for each sign.
pub(super) type Signs = [f32; SIGNS];

/// The weights that predict as label spreading does.
pub(super) const PLAIN_SPREADING: Signs = [0.0, 0.0, 0.0, 0.0, 2.0, 1.0, 0.0, 0.0, 0.0];

/// The α of spreading, and its hops, after which αᵗ is down to 4%.
const DECAY: f32 = 0.9;
const HOPS: usize = 30;
/// This share, divided among the classes, is added before a logarithm is taken.
const FLOOR: f32 = 0.02;
/// Less than this has not arrived. It keeps subnormal numbers, which are slow, out of the products.
const NOTHING: f32 = 1e-30;
/// The rows that a thread takes at a time.
const ROWS_PER_TASK: usize = 1024;

pub(super) struct Evidence<'a> {
    level: &'a Level,
    /// The vertex behind each node.
    vertices: &'a [u32],
    /// The graphs whose rows are embedded, each with its unit of weight.
    views: Vec<(&'a Graph, MeanWeight)>,
    k: usize,
    /// The known members of each class, with those that are hidden. If these did not count, a class
    /// that is short of members would give their class away.
    members: Vec<f32>,
}

/// A number for each node and class, with the classes in bands that a product takes at once.
struct Bands(Vec<Vec<TileColumn>>);

impl Bands {
    fn zeros(nodes: usize, k: usize) -> Self {
        Self(vec![vec![TileColumn::default(); nodes]; k.div_ceil(LANES)])
    }

    /// Copies the row of `v` and returns its sum.
    fn read(&self, v: usize, row: &mut [f32]) -> f32 {
        for (part, band) in row.chunks_mut(LANES).zip(&self.0) {
            part.copy_from_slice(&band[v].0[..part.len()]);
        }
        row.iter().sum()
    }
}

/// Sets one sign of each class, at the node that is given.
type Sign<'a> = &'a (dyn Fn(usize, &mut [f32]) + Sync);

impl<'a> Evidence<'a> {
    /// The memory of three bands and the scores, the means, and the graph in order.
    pub(super) fn bytes(graph: &Graph, k: usize) -> f64 {
        let (n, k) = (graph.vertex_count() as f64, k as f64);
        n * (12.0 * k + 320.0) + 16.0 * k * k + 8.0 * graph.targets().len() as f64
    }

    pub(super) fn new(
        level: &'a Level,
        vertices: &'a [u32],
        views: &[&'a Graph],
        known: &[Option<u32>],
        k: usize,
    ) -> Self {
        let views = views.iter().map(|&g| (g, MeanWeight::of(g))).collect();
        Self { level, vertices, views, k, members: sizes(known, k) }
    }

    /// The signs of each class at each of `nodes`.
    pub(super) fn signs(&self, known: &[Option<u32>], nodes: &[usize]) -> Vec<Vec<Signs>> {
        let mut all = vec![vec![[0.0; SIGNS]; self.k]; nodes.len()];
        let mut row = vec![0.0; self.k];
        self.visit(known, &mut |number, sign| {
            for (&v, signs) in nodes.iter().zip(&mut all) {
                sign(v, &mut row);
                signs.iter_mut().zip(&row).for_each(|(signs, &x)| signs[number] = x);
            }
        });
        all
    }

    /// The weighted sum of the signs at every node.
    pub(super) fn scores(&self, known: &[Option<u32>], weights: &Signs) -> Scores {
        let k = self.k;
        let mut values = vec![0.0; self.level.len() * k];
        let is_reached = self.visit(known, &mut |number, sign| {
            let rows = values.par_chunks_mut(k).enumerate().with_min_len(ROWS_PER_TASK);
            rows.filter(|_| weights[number] != 0.0).for_each_init(
                || vec![0.0; k],
                |row, (v, scores)| {
                    sign(v, row);
                    scores.iter_mut().zip(&*row).for_each(|(sum, x)| *sum += weights[number] * x);
                },
            );
        });
        let mut is_used = vec![false; k];
        known.iter().flatten().for_each(|&class| is_used[class as usize] = true);
        Scores { values, is_reached, is_used }
    }

    /// Hands each sign to `take` with its number, and returns which nodes a label has reached.
    fn visit(&self, known: &[Option<u32>], take: &mut dyn FnMut(usize, Sign)) -> Vec<bool> {
        let (level, k) = (self.level, self.k);
        let (sizes, mut masses) = (sizes(known, k), vec![0.0_f32; k]);
        let mut arrived = Bands::zeros(level.len(), k);
        for (v, class) in known.iter().enumerate().filter_map(|(v, c)| Some((v, (*c)? as usize))) {
            let (root, stands_for) =
                (level.strengths[v].sqrt() as f32, self.members[class] / sizes[class]);
            arrived.0[class / LANES][v].0[class % LANES] = stands_for / root;
            masses[class] += stands_for * root;
        }
        let spread = self.spread(arrived, take);
        let logarithms =
            |row: &mut [f32]| row.iter_mut().for_each(|x| *x = (*x + FLOOR / k as f32).ln());
        take(SPREAD, &|v, row| shares(&spread, v, row));
        take(SPREAD + 1, &|v, row| {
            shares(&spread, v, row);
            logarithms(row);
        });
        take(SPREAD + 2, &|v, row| {
            shares(&spread, v, row);
            row.iter_mut().zip(&masses).for_each(|(x, mass)| *x /= mass.max(NOTHING));
            let scale = row.iter().sum::<f32>().max(NOTHING).recip();
            row.iter_mut().for_each(|x| *x *= scale);
            logarithms(row);
        });
        let priors: Vec<f32> = self.members.iter().map(|size| size.max(1.0).ln()).collect();
        take(SPREAD + 3, &|_, row| row.copy_from_slice(&priors));
        self.nearness(known, &sizes, take);
        let mut row = vec![0.0; k];
        (0..level.len()).map(|v| spread.read(v, &mut row) > 0.0).collect()
    }

    /// Hands over the shares at the first hops, and returns the sum over all.
    fn spread(&self, mut arrived: Bands, take: &mut dyn FnMut(usize, Sign)) -> Bands {
        let level = self.level;
        let factor = |(d, loops): (&f64, &f64)| DECAY * (d - loops / 2.0).recip() as f32;
        let factors: Vec<f32> = level.strengths.iter().zip(&level.loops).map(factor).collect();
        let mut spread = Bands::zeros(level.len(), self.k);
        let mut next = vec![TileColumn::default(); level.len()];
        for hop in 0..HOPS {
            for (band, sums) in arrived.0.iter_mut().zip(&mut spread.0) {
                level.multiply(&factors, 0.0, band, &mut next);
                std::mem::swap(band, &mut next);
                let rows = band.par_iter_mut().zip(sums).with_min_len(ROWS_PER_TASK);
                rows.for_each(|(row, sum)| {
                    row.0 = row.0.map(|x| if x < NOTHING { 0.0 } else { x });
                    sum.0 = std::array::from_fn(|j| sum.0[j] + row.0[j]);
                });
            }
            if hop < NEAR_HOPS {
                take(hop, &|v, row| shares(&arrived, v, row));
            }
        }
        spread
    }

    /// Hands over the sign of the encoder embedding, which is 0 without a labelled neighbour.
    fn nearness(&self, known: &[Option<u32>], sizes: &[f32], take: &mut dyn FnMut(usize, Sign)) {
        let k = self.k;
        let mut labels = vec![None; self.views[0].0.vertex_count()];
        self.vertices.iter().zip(known).for_each(|(&v, &class)| labels[v as usize] = class);
        let embed = |v: usize| {
            let (vertex, mut links, mut z) = (self.vertices[v], Accumulator::new(k), Vec::new());
            for (half, (graph, unit)) in self.views.iter().enumerate() {
                for (u, weight) in graph.weighted_neighbors(vertex).filter(|edge| edge.0 != vertex)
                {
                    if let Some(class) = labels[u as usize].filter(|_| weight > 0.0) {
                        let weight = unit.count(weight).max(NOTHING.into());
                        links.add(class, weight / f64::from(sizes[class as usize]));
                    }
                }
                let length = links.iter().map(|(_, x)| x * x).sum::<f64>().sqrt();
                z.extend(links.iter().map(|(c, x)| (half * k + c, (x / length) as f32)));
                links.clear();
            }
            z
        };
        // Each coordinate has a value for each class. Rows of zeros say nothing of a mean.
        let (mut means, mut counts) = (vec![vec![0.0; k]; self.views.len() * k], vec![0.0_f32; k]);
        for (v, class) in known.iter().enumerate().filter_map(|(v, c)| Some((v, (*c)? as usize))) {
            let z = embed(v);
            z.iter().for_each(|&(column, x)| means[column][class] += x);
            counts[class] += f32::from(!z.is_empty());
        }
        let mut offsets = vec![0.0; k];
        for column in &mut means {
            for ((mean, count), offset) in column.iter_mut().zip(&counts).zip(&mut offsets) {
                *mean /= count.max(1.0);
                *offset -= *mean * *mean / 2.0;
            }
        }
        take(SPREAD + 4, &|v, row| {
            let z = embed(v);
            if z.is_empty() {
                row.fill(0.0)
            } else {
                row.copy_from_slice(&offsets)
            }
            for (column, x) in z {
                row.iter_mut().zip(&means[column]).for_each(|(sum, mean)| *sum += x * mean);
            }
        });
    }
}

fn sizes(known: &[Option<u32>], k: usize) -> Vec<f32> {
    let mut sizes = vec![0_u32; k];
    known.iter().flatten().for_each(|&class| sizes[class as usize] += 1);
    sizes.into_iter().map(|size| size as f32).collect()
}

fn shares(bands: &Bands, v: usize, row: &mut [f32]) {
    let scale = bands.read(v, row).max(NOTHING).recip();
    row.iter_mut().for_each(|x| *x *= scale);
}

/// The logarithm of each class's probability at each node, up to a constant for the node.
pub(super) struct Scores {
    values: Vec<f32>,
    is_reached: Vec<bool>,
    /// Whether each class has a known member with an edge.
    is_used: Vec<bool>,
}

impl Scores {
    fn row(&self, v: usize) -> &[f32] {
        &self.values[v * self.is_used.len()..][..self.is_used.len()]
    }

    /// The first of the likeliest of `classes` at `v`, if a label has reached it.
    pub(super) fn best(&self, v: usize, classes: impl IntoIterator<Item = u32>) -> Option<u32> {
        let (row, used) = (self.row(v), classes.into_iter().filter(|&c| self.is_used[c as usize]));
        let better =
            |best: u32, c: u32| if row[c as usize] > row[best as usize] { c } else { best };
        used.reduce(better).filter(|_| self.is_reached[v])
    }

    pub(super) fn probability(&self, v: usize, class: u32) -> f64 {
        let (row, own) = (self.row(v), self.row(v)[class as usize]);
        let used = row.iter().zip(&self.is_used).filter(|pair| *pair.1);
        used.map(|(score, _)| f64::from((score - own).exp())).sum::<f64>().recip()
    }
}

//! The objectives, and the weight that each expects within a community.
//!
//! Every objective is Σ over communities c of w(c) − γ·E(c), where w(c) is the weight within c. Its
//! E(c) is a sum of terms M(c)²/2D, where M(c) adds up a mass of each vertex and D is a constant:
//!
//! | objective | masses | D |
//! | --- | --- | --- |
//! | modularity | strengths | 2m |
//! | directed | out + in, and out − in | 2m, and −2m |
//! | either, signed | those of the positive edges, and those of the negative ones | ±2m⁺, and ∓2m⁻ |
//! | CPM | vertex weights | 1, with a constant that makes E(c) = M(M − 1)/2 |

use graph_core::{Graph, Partition};
use rayon::prelude::*;

use crate::Error;

/// What communities are to maximise. Each is the weight within communities, less γ times what it
/// expects there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub enum Objective {
    /// Newman's modularity, which expects s²/4m in a community whose strengths add up to s. The
    /// value is divided by the total weight m.
    #[default]
    Modularity,
    /// Leicht and Newman's modularity of a directed graph, which expects out·in/m. On a two-mode
    /// graph whose arcs all start on one side, it is Barber's. The value is divided by m.
    Directed,
    /// The constant Potts model of Traag, Van Dooren and Nesterov, which expects n(n − 1)/2 in a
    /// community of n vertices. So γ is a density, whatever the size of the graph. The value is in
    /// the unit of the weights.
    Cpm,
}

/// The most terms of an objective: two directions times two signs.
pub(crate) const MAX_TERMS: usize = 4;

/// Sums go by fixed blocks of so many vertices, so that threads do not change the rounding.
const BLOCK: usize = 4096;

/// One square in the expected weight.
#[derive(Debug)]
pub(crate) struct Term {
    pub(crate) masses: Vec<f64>,
    /// D, which is never 0.
    pub(crate) divisor: f64,
    /// No community's mass is larger in magnitude.
    pub(crate) bound: f64,
}

impl Term {
    /// For edges whose strengths add up to `volume`.
    fn of_edges(masses: Vec<f64>, volume: f64, sign: f64) -> Self {
        Self { masses, divisor: sign * volume.max(f64::from_bits(1)), bound: volume }
    }

    /// The mass of each community.
    pub(crate) fn sums(&self, partition: &Partition) -> Vec<f64> {
        let mut sums = vec![0.0; partition.part_count()];
        for (&label, mass) in partition.labels().iter().zip(&self.masses) {
            sums[label as usize] += mass;
        }
        sums
    }
}

/// An objective's expectation on one graph.
#[derive(Debug)]
pub(crate) struct Null {
    pub(crate) objective: Objective,
    /// Those of the positive edges come first.
    pub(crate) terms: Vec<Term>,
    /// Twice the positive weight, and twice the magnitude of the negative weight.
    pub(crate) volumes: [f64; 2],
}

impl Null {
    /// Modularity with given strengths.
    pub(crate) fn of_strengths(strengths: Vec<f64>, volume: f64) -> Self {
        let terms = vec![Term::of_edges(strengths, volume, 1.0)];
        Self { objective: Objective::Modularity, terms, volumes: [volume, 0.0] }
    }

    /// The modularity of `graph`, directed if that is. `signed` says whether it has a negative
    /// weight, and `loops` whether self-loops count.
    pub(crate) fn of_graph(graph: &Graph, signed: bool, loops: bool) -> Self {
        Self::of_edges(graph, signed, loops, false)
    }

    /// The same without self-loops, if every edge weighed 1 or −1.
    pub(crate) fn of_counts(graph: &Graph, signed: bool) -> Self {
        Self::of_edges(graph, signed, false, true)
    }

    fn of_edges(graph: &Graph, signed: bool, loops: bool, counts: bool) -> Self {
        let directed = graph.is_directed();
        let (mut terms, mut volumes) = (Vec::new(), [0.0; 2]);
        for (volume, sign) in volumes.iter_mut().zip([1.0, -1.0]).take(1 + usize::from(signed)) {
            let counted = |u: u32, v: u32, weight: f64| match loops || u != v {
                true if counts => f64::from(sign * weight > 0.0),
                true => (sign * weight).max(0.0),
                false => 0.0,
            };
            let strength = |u: u32| {
                if !signed && loops {
                    return graph.strength(u);
                }
                let ends = |v: u32| if u == v && !directed { 2.0 } else { 1.0 };
                graph.weighted_neighbors(u).map(|(v, w)| ends(v) * counted(u, v, w)).sum()
            };
            let vertices = graph.vertices().into_par_iter().with_min_len(1 << 14);
            let mut strengths: Vec<f64> = vertices.map(strength).collect();
            let surpluses = directed.then(|| {
                let mut incoming = vec![0.0; strengths.len()];
                graph.edges().for_each(|(u, v, w)| incoming[v as usize] += counted(u, v, w));
                for (out, other) in strengths.iter_mut().zip(&mut incoming) {
                    (*out, *other) = (*out + *other, *out - *other);
                }
                incoming
            });
            *volume = strengths.iter().sum();
            terms.push(Term::of_edges(strengths, *volume, sign));
            terms.extend(surpluses.map(|masses| Term::of_edges(masses, *volume, -sign)));
        }
        let objective = if directed { Objective::Directed } else { Objective::Modularity };
        Self { objective, terms, volumes }
    }

    /// CPM on the same graph. Without `weights`, each vertex weighs 1.
    pub(crate) fn potts(&self, weights: Option<&[f64]>) -> Result<Self, Error> {
        let n = self.terms[0].masses.len();
        let masses = weights.map_or_else(|| vec![1.0; n], <[f64]>::to_vec);
        let refuse = |reason| Err(Error::parameter("vertex_weights", reason));
        if masses.len() != n {
            return refuse(format!("must be {n}, one per vertex, found {}", masses.len()));
        }
        if let Some(weight) = masses.iter().find(|weight| !(0.0..f64::INFINITY).contains(*weight)) {
            return refuse(format!("must be finite and at least 0, found {weight}"));
        }
        let bound: f64 = masses.iter().sum();
        if !(bound * bound).is_finite() {
            return refuse(format!("must have a sum whose square is finite, found {bound:e}"));
        }
        let terms = vec![Term { masses, divisor: 1.0, bound }];
        Ok(Self { objective: Objective::Cpm, terms, volumes: self.volumes })
    }

    /// Twice the sum of the weights' magnitudes.
    pub(crate) fn volume(&self) -> f64 {
        self.volumes[0] + self.volumes[1]
    }

    pub(crate) fn is_signed(&self) -> bool {
        self.volumes[1] > 0.0
    }

    /// The same for some of the vertices, under the whole graph's constants.
    pub(crate) fn restricted(&self, members: &[u32]) -> Self {
        let restrict = |term: &Term| Term {
            masses: members.iter().map(|&v| term.masses[v as usize]).collect(),
            ..*term
        };
        Self { terms: self.terms.iter().map(restrict).collect(), ..*self }
    }

    /// The same modularity for weights that are divided by `unit`.
    pub(crate) fn in_units(&self, unit: f64) -> Self {
        let scale = |term: &Term| {
            let masses = term.masses.iter().map(|mass| mass / unit).collect();
            Term::of_edges(masses, term.bound / unit, term.divisor.signum())
        };
        let volumes = self.volumes.map(|volume| volume / unit);
        Self { terms: self.terms.iter().map(scale).collect(), volumes, ..*self }
    }

    /// What is expected within the communities, of the positive and of the negative edges: for
    /// modularity a share of their weight, and for CPM a number of pairs.
    pub(crate) fn expected(&self, partition: &Partition) -> [f64; 2] {
        let sums = |term: &Term| term.sums(partition).into_iter();
        let square = |term: &Term| sums(term).map(|sum| (sum / term.divisor).powi(2)).sum::<f64>();
        let of_sign = |sign: usize| match self.objective {
            Objective::Modularity => self.terms.get(sign).map(square),
            Objective::Directed => {
                self.terms.chunks(2).nth(sign).map(|pair| square(&pair[0]) - square(&pair[1]))
            }
            Objective::Cpm => {
                self.terms.get(sign).map(|term| sums(term).map(|n| n * (n - 1.0) / 2.0).sum())
            }
        };
        [0, 1].map(|sign| of_sign(sign).unwrap_or(0.0))
    }

    /// The objective's value, from what is `within` the communities and [`expected`](Self::expected)
    /// there. Modularity without any weight is 0.
    pub(crate) fn value(&self, within: &Within, expected: [f64; 2], resolution: f64) -> f64 {
        let (found, volume) = (within.edges[0] - within.edges[1] + within.loops, self.volume());
        match self.objective {
            Objective::Cpm => found / 2.0 - resolution * expected[0],
            _ if volume == 0.0 => 0.0,
            _ => {
                let [plus, minus] = [0, 1].map(|i| self.volumes[i] / volume * expected[i]);
                found / volume - resolution * (plus - minus)
            }
        }
    }
}

/// Twice the weight within communities.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Within {
    /// That of the positive edges and the magnitude of the negative ones, without self-loops.
    pub(crate) edges: [f64; 2],
    /// Twice the number of those edges.
    pub(crate) counts: [f64; 2],
    pub(crate) loops: f64,
}

impl Within {
    /// What an undirected graph has more within `after` than within `before`, as if all were positive.
    pub(crate) fn change(graph: &Graph, before: &Partition, after: &Partition) -> Self {
        let (old, new) = (before.labels(), after.labels());
        // Communities are paired off by their last vertices. No edge between those that follow changes.
        let (mut heirs, mut origins) = (vec![0; before.part_count()], vec![0; after.part_count()]);
        old.iter().zip(new).for_each(|(&a, &b)| (heirs[a as usize], origins[b as usize]) = (b, a));
        let follows =
            |v: usize| heirs[old[v] as usize] == new[v] && origins[new[v] as usize] == old[v];
        let of_vertex = |v: usize| {
            let of_edge = |(u, weight): (u32, f64)| {
                let u = u as usize;
                let change = f64::from(new[u] == new[v]) - f64::from(old[u] == old[v]);
                if change != 0.0 && follows(u) { 2.0 * change * weight } else { change * weight }
            };
            graph.weighted_neighbors(v as u32).map(of_edge).sum::<f64>()
        };
        let of_block = |first: usize| {
            (first..old.len().min(first + BLOCK))
                .filter(|&v| !follows(v))
                .map(of_vertex)
                .sum::<f64>()
        };
        let sums: Vec<f64> = (0..old.len()).into_par_iter().step_by(BLOCK).map(of_block).collect();
        Self { edges: [sums.iter().sum(), 0.0], ..Self::default() }
    }

    pub(crate) fn of(graph: &Graph, labels: &[u32]) -> Self {
        let has_loops = graph.self_loop_count() > 0;
        let of_vertex = |(v, &label): (u32, &u32)| {
            let inside = |u: u32| labels[u as usize] == label;
            let own = if has_loops { graph.weight(v, v) } else { None };
            let (edges, counts) = if let Some(weights) = graph.neighbor_weights(v) {
                let (mut edges, mut counts) = ([0.0; 2], [0_u32; 2]);
                for (&u, w) in graph.neighbors(v).iter().zip(weights) {
                    let w = w * f64::from(inside(u) & (u != v));
                    let positive = if w > 0.0 { w } else { 0.0 };
                    edges = [edges[0] + positive, edges[1] + (positive - w)];
                    counts = [counts[0] + u32::from(w > 0.0), counts[1] + u32::from(w < 0.0)];
                }
                (edges, counts.map(f64::from))
            } else {
                let count = graph.neighbors(v).iter().filter(|&&u| inside(u)).count();
                let counts = [count as f64 - own.unwrap_or(0.0), 0.0];
                (counts, counts)
            };
            Self { edges, counts, loops: 2.0 * own.unwrap_or(0.0) }
        };
        let add = |a: Self, b: Self| Self {
            edges: [0, 1].map(|i| a.edges[i] + b.edges[i]),
            counts: [0, 1].map(|i| a.counts[i] + b.counts[i]),
            loops: a.loops + b.loops,
        };
        let of_block = |(b, block): (usize, &[u32])| {
            ((b * BLOCK) as u32..).zip(block).map(of_vertex).fold(Self::default(), add)
        };
        let sums: Vec<Self> = labels.par_chunks(BLOCK).enumerate().map(of_block).collect();
        let sum = sums.into_iter().fold(Self::default(), add);
        // An arc stands in one row, and an edge in two.
        if graph.is_directed() { Self { loops: sum.loops, ..add(sum, sum) } } else { sum }
    }
}

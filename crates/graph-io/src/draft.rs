//! From the edges that a parser found to a graph: direction, mirrored edges and repeats.

use graph_core::{Graph, GraphBuilder, Repeats, seed};
use rayon::prelude::*;

use crate::error::{Parsed, count};
use crate::kept::Kept;
use crate::{Format, GraphFile, Names, Reader, negative};

/// The wrapping sum of a number over all processes that share a graph's edges. All of them must ask
/// for the same sums in the same order.
pub(crate) type Total<'t> = &'t mut dyn FnMut(usize) -> usize;

/// The [`Total`] of a process that has all the edges.
pub(crate) fn alone(own: usize) -> usize {
    own
}

/// What a file says of its edges' direction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Direction {
    /// Nothing, as in a table.
    #[default]
    Open,
    /// None, though each edge may stand both ways.
    Undirected,
    /// None, and each edge stands once: two between the same vertices are two.
    EachOnce,
    Directed,
    /// Directed unless each edge stands both ways, as in a symmetric matrix.
    AsListed,
}

#[derive(Debug, Default)]
pub(crate) struct Draft {
    pub(crate) names: Names,
    pub(crate) edges: Vec<(u32, u32)>,
    pub(crate) weights: Option<Vec<f64>>,
    pub(crate) direction: Direction,
    pub(crate) terminals: Option<(u32, u32)>,
    /// Of a two-mode network: whether each name is a row's, and whether a column's. Where one is
    /// both, all edges run from a row to a column.
    pub(crate) modes: Option<Vec<[bool; 2]>>,
    /// Whether the file says that its two modes count their ids apart.
    pub(crate) counts_apart: bool,
    pub(crate) kept: Kept,
}

/// Collects edges from a format in which each may or may not have a weight and a direction.
#[derive(Debug, Default)]
pub(crate) struct MixedEdges {
    edges: Vec<(u32, u32)>,
    weights: Vec<f64>,
    directed: Vec<bool>,
    weighted: usize,
}

impl MixedEdges {
    pub(crate) fn push(&mut self, edge: (u32, u32), weight: Option<f64>, directed: bool) {
        self.edges.push(edge);
        self.weights.push(weight.unwrap_or(1.0));
        self.directed.push(directed);
        self.weighted += usize::from(weight.is_some());
    }

    /// `vertex` maps the ends as they were pushed to the ids of `names`.
    pub(crate) fn into_draft(
        self,
        names: Names,
        vertex: impl Fn(u32) -> u32,
        notes: &mut Vec<String>,
    ) -> Draft {
        if (1..self.edges.len()).contains(&self.weighted) {
            notes.push(format!(
                "{} without a weight got weight 1",
                count(self.edges.len() - self.weighted, "edge")
            ));
        }
        let edges = self.edges.into_iter().map(|(u, v)| (vertex(u), vertex(v))).collect();
        let weights = (self.weighted > 0).then_some(self.weights);
        let mut draft =
            Draft { names, edges, weights, direction: Direction::EachOnce, ..Draft::default() };
        draft.direct(&self.directed, notes, &mut alone);
        draft
    }
}

impl Draft {
    /// Takes a direction for each edge. Among directed edges, an undirected one runs both ways.
    pub(crate) fn direct(&mut self, directed: &[bool], notes: &mut Vec<String>, total: Total<'_>) {
        if total(directed.contains(&true).into()) > 0 {
            self.run_both_ways(directed, notes, total);
        }
    }

    fn run_both_ways(&mut self, directed: &[bool], notes: &mut Vec<String>, total: Total<'_>) {
        self.direction = Direction::Directed;
        for i in (0..directed.len()).filter(|&i| !directed[i]) {
            let (u, v) = self.edges[i];
            if u != v {
                self.edges.push((v, u));
                self.weights.iter_mut().for_each(|weights| weights.push(weights[i]));
            }
        }
        if let added @ 1.. = total(self.edges.len() - directed.len()) {
            let both = count(added, "undirected edge");
            notes.push(format!("the graph is directed, with {both} read as running both ways"));
        }
    }

    pub(crate) fn finish(
        mut self,
        format: Format,
        options: &Reader,
        mut notes: Vec<String>,
    ) -> Parsed<GraphFile> {
        let (graph, merged) = self.build(format, options, &mut notes, &mut alone)?;
        notes.extend(merged.note());
        let Self { names, terminals, kept, .. } = self;
        Ok(GraphFile { graph, names, format, terminals, notes, kept: kept.into() })
    }

    /// Takes the edges for a graph. Where processes share them, opposite edges with weights must lie
    /// in one process.
    pub(crate) fn build(
        &mut self,
        format: Format,
        options: &Reader,
        notes: &mut Vec<String>,
        total: Total<'_>,
    ) -> Parsed<(Graph, Merged)> {
        if options.unweighted {
            self.weights = None;
        }
        if let (Some(rule), Some(weights)) = (options.negative, &mut self.weights) {
            self.kept.is_as_listed &= weights.iter().all(|&weight| weight >= 0.0);
            if let Some(kept) = rule.apply(weights, "edge", notes, total) {
                negative::retain(&mut self.edges, kept);
            }
        }
        let declared = self.direction;
        if options.directed == Some(true)
            && (declared == Direction::EachOnce
                || declared == Direction::Undirected && !self.is_mirrored(total))
        {
            self.run_both_ways(&vec![false; self.edges.len()], notes, total);
        }
        let surely_directed = options.directed.unwrap_or(self.direction == Direction::Directed);
        if !surely_directed && declared == Direction::AsListed {
            self.even_out(notes, total);
        }
        let mirrored =
            !surely_directed && declared != Direction::EachOnce && self.is_mirrored(total);
        let listed_one_way = self.direction == Direction::AsListed
            && !mirrored
            && total(self.edges.iter().any(|(u, v)| u != v).into()) > 0;
        let directed = options.directed.unwrap_or(surely_directed || listed_one_way);
        if mirrored {
            self.keep_one_way();
            if format != Format::Metis {
                notes.push("each edge stands both ways, and was read once as undirected (`directed=true` keeps both)".into());
            }
        }

        let (rows, weighted) = (self.edges.len(), self.weights.is_some());
        let repeats = options.repeats.unwrap_or(if weighted { Repeats::Sum } else { Repeats::Max });
        let builder = GraphBuilder::new(self.names.len()).directed(directed).repeats(repeats);
        let mut graph =
            builder.build_from_columns(std::mem::take(&mut self.edges), self.weights.take())?;
        let merged = Merged { edges: total(rows - graph.edge_count()), repeats, weighted };
        self.kept.is_as_listed &= directed == (declared == Direction::Directed)
            && (options.repeats.is_none() || graph.edge_count() == rows);
        if graph.weights().is_some_and(|weights| weights.iter().all(|&w| w == 1.0)) {
            graph = graph.into_unweighted();
        }
        Ok((graph, merged))
    }

    /// Gives opposite edges the same weight, if every edge has one that differs by rounding at most.
    fn even_out(&mut self, notes: &mut Vec<String>, total: Total<'_>) {
        if self.weights.is_none() || !self.has_mirrored(|_| 0, total) || self.is_mirrored(total) {
            return;
        }
        let (edges, Some(weights)) = (&self.edges, &mut self.weights) else { return };
        let mut order: Vec<_> = (0..edges.len()).filter(|&i| edges[i].0 != edges[i].1).collect();
        order.par_sort_unstable_by_key(|&i| {
            (edges[i].0.min(edges[i].1), edges[i].0.max(edges[i].1), edges[i].0)
        });
        let are_opposite = |pair: &[usize]| edges[pair[0]] == (edges[pair[1]].1, edges[pair[1]].0);
        let is_even =
            |pair: &[usize]| are_opposite(pair) && is_rounded(weights[pair[0]], weights[pair[1]]);
        if total((!order.chunks(2).all(is_even)).into()) == 0 {
            order.chunks(2).for_each(|pair| weights[pair[1]] = weights[pair[0]]);
            notes.push(
                "the matrix is symmetric but for rounding, so its upper triangle counts".into(),
            );
        }
    }

    /// Whether the edges with u < v and those with u > v are the same, weights included.
    pub(crate) fn is_mirrored(&self, total: Total<'_>) -> bool {
        let bits = |i: usize| self.weights.as_ref().map_or(0, |weights| weights[i].to_bits());
        self.has_mirrored(bits, total)
    }

    /// The same, with the edges' `values` for their weights. The two multisets are compared by the
    /// sums of their 64-bit hashes, which takes one pass and no memory.
    fn has_mirrored(&self, values: impl Fn(usize) -> u64 + Sync, total: Total<'_>) -> bool {
        let sides = |chunk: &[(u32, u32)]| {
            chunk.iter().fold((0, 0), |(up, down), (u, v)| {
                (up + usize::from(u < v), down + usize::from(u > v))
            })
        };
        let (up, down) = self
            .edges
            .par_chunks(1 << 16)
            .map(sides)
            .reduce(|| (0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
        let hash = |(i, &(u, v)): (usize, &(u32, u32))| {
            let hash = seed::derive(values(i), u64::from(u.min(v)) << 32 | u64::from(u.max(v)));
            hash.wrapping_mul(u.cmp(&v) as i64 as u64)
        };
        let sum = || self.edges.par_iter().enumerate().map(hash).reduce(|| 0, u64::wrapping_add);
        let (up, down) = (total(up), total(down));
        up == down && up > 0 && total(sum() as usize) == 0
    }

    fn keep_one_way(&mut self) {
        if let Some(weights) = &mut self.weights {
            let mut edges = self.edges.iter();
            weights.retain(|_| edges.next().is_some_and(|(u, v)| u <= v));
        }
        self.edges.retain(|(u, v)| u <= v);
    }
}

/// Whether two weights differ by no more than a few thousand roundings of their last bit.
pub(crate) fn is_rounded(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-12 * a.abs().max(b.abs())
}

const SETS_THE_RULE: &str = "(`repeats` sets the rule)";

/// The edges that repeated others, and the rule for them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Merged {
    pub(crate) edges: usize,
    repeats: Repeats,
    weighted: bool,
}

impl Merged {
    pub(crate) fn note(self) -> Option<String> {
        let (those, how) = (count(self.edges, "repeated edge"), rule(self.repeats, self.weighted));
        (self.edges > 0).then(|| format!("{those} merged {how} {SETS_THE_RULE}"))
    }
}

/// How a note words the rule for repeated edges.
fn rule(repeats: Repeats, weighted: bool) -> &'static str {
    match repeats {
        Repeats::Sum if weighted => "by adding weights",
        Repeats::Sum => "and counted as weight",
        _ if !weighted => "so that each edge counts once",
        Repeats::Min => "by keeping the smallest weight",
        _ => "by keeping the largest weight",
    }
}

/// Whether a graph's `notes` say that repeated edges were merged by another rule than `repeats`.
pub fn merged_otherwise(notes: &[String], repeats: Repeats) -> bool {
    let agrees = |note: &String| [true, false].iter().any(|&w| note.contains(rule(repeats, w)));
    notes.iter().any(|note| note.ends_with(SETS_THE_RULE) && !agrees(note))
}

//! From the edges that a parser found to a graph: direction, mirrored edges and repeats.

use graph_core::{GraphBuilder, Repeats, seed};
use rayon::prelude::*;

use crate::error::{Parsed, count};
use crate::{Format, GraphFile, Names, Reader, negative};

/// What a file says of its edges' direction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Direction {
    #[default]
    Undirected,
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
        let mut draft = Draft { names, edges, weights, ..Draft::default() };
        draft.direct(&self.directed, notes);
        draft
    }
}

impl Draft {
    /// Takes a direction for each edge. Among directed edges, an undirected one runs both ways.
    pub(crate) fn direct(&mut self, directed: &[bool], notes: &mut Vec<String>) {
        if directed.contains(&true) {
            self.run_both_ways(directed, notes);
        }
    }

    fn run_both_ways(&mut self, directed: &[bool], notes: &mut Vec<String>) {
        self.direction = Direction::Directed;
        for i in (0..directed.len()).filter(|&i| !directed[i]) {
            let (u, v) = self.edges[i];
            if u != v {
                self.edges.push((v, u));
                self.weights.iter_mut().for_each(|weights| weights.push(weights[i]));
            }
        }
        if self.edges.len() > directed.len() {
            let both = count(self.edges.len() - directed.len(), "undirected edge");
            notes.push(format!("the graph is directed, with {both} read as running both ways"));
        }
    }

    pub(crate) fn finish(
        mut self,
        format: Format,
        options: &Reader,
        mut notes: Vec<String>,
    ) -> Parsed<GraphFile> {
        if options.unweighted {
            self.weights = None;
        }
        if let (Some(rule), Some(weights)) = (options.negative, &mut self.weights)
            && let Some(kept) = rule.apply(weights, "edge", &mut notes)
        {
            negative::retain(&mut self.edges, kept);
        }
        // These formats declare that an edge runs both ways; a table leaves it open.
        if options.directed == Some(true)
            && self.direction == Direction::Undirected
            && !matches!(format, Format::Edges | Format::Metis)
            && !self.is_mirrored()
        {
            self.run_both_ways(&vec![false; self.edges.len()], &mut notes);
        }
        let surely_directed = options.directed.unwrap_or(self.direction == Direction::Directed);
        let mirrored = !surely_directed && self.is_mirrored();
        let listed_one_way = self.direction == Direction::AsListed
            && !mirrored
            && self.edges.iter().any(|(u, v)| u != v);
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
        let mut graph = builder.build_from_columns(self.edges, self.weights)?;
        if graph.edge_count() < rows {
            let merged = count(rows - graph.edge_count(), "repeated edge");
            notes.push(format!("{merged} merged {} {SETS_THE_RULE}", rule(repeats, weighted)));
        }
        if graph.weights().is_some_and(|weights| weights.iter().all(|&w| w == 1.0)) {
            graph = graph.into_unweighted();
        }
        Ok(GraphFile { graph, names: self.names, format, terminals: self.terminals, notes })
    }

    /// Whether the edges with u < v and those with u > v are the same, weights included. The two
    /// multisets are compared by the sums of their 64-bit hashes, which takes one pass and no memory.
    pub(crate) fn is_mirrored(&self) -> bool {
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
            let weight = self.weights.as_ref().map_or(0, |weights| weights[i].to_bits());
            let hash = seed::derive(weight, u64::from(u.min(v)) << 32 | u64::from(u.max(v)));
            hash.wrapping_mul(u.cmp(&v) as i64 as u64)
        };
        up == down
            && up > 0
            && self.edges.par_iter().enumerate().map(hash).reduce(|| 0, u64::wrapping_add) == 0
    }

    fn keep_one_way(&mut self) {
        if let Some(weights) = &mut self.weights {
            let mut edges = self.edges.iter();
            weights.retain(|_| edges.next().is_some_and(|(u, v)| u <= v));
        }
        self.edges.retain(|(u, v)| u <= v);
    }
}

const SETS_THE_RULE: &str = "(`repeats` sets the rule)";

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

//! Networks that are in memory already, put through the rules for files, so that both give the
//! same graph. Shared by the Partita crates, and not part of the stable API.

use graph_core::{Graph, Repeats};
use rayon::prelude::*;

pub use crate::draft::merged_otherwise;
use crate::draft::{Direction, Draft, is_rounded};
use crate::error::{Fault, Parsed, count, show};
use crate::hyperdraft::HyperDraft;
pub use crate::kept::Kept;
use crate::numbers::Weights;
pub use crate::table::frame::Columns;
pub use crate::warnings::is_warning;
use crate::{Error, Format, GraphFile, HypergraphFile, Names, Reader};

/// A list of edges.
#[derive(Debug, Clone, Default)]
pub struct Edges {
    /// The vertices.
    pub names: Names,
    /// The ends of each edge.
    pub ends: Vec<(u32, u32)>,
    /// The weight of each edge. NaN is a missing one.
    pub weights: Option<Vec<f64>>,
    /// The direction, if the edges' origin declares one. A table does not.
    pub directed: Option<bool>,
    /// The source and the sink of a flow.
    pub terminals: Option<(u32, u32)>,
    /// What was assumed or dropped so far.
    pub notes: Vec<String>,
}

/// A square adjacency matrix in compressed rows. Repeated entries add up, and zero is no edge.
#[derive(Debug, Clone, Default)]
pub struct Matrix {
    /// The vertices.
    pub names: Names,
    /// Where each row starts, and where the last one ends.
    pub offsets: Vec<usize>,
    /// The column of each entry.
    pub targets: Vec<u32>,
    /// The value of each entry, unless all are true.
    pub weights: Option<Vec<f64>>,
}

/// A list of hyperedges.
#[derive(Debug, Clone, Default)]
pub struct Hyperedges {
    /// The vertices.
    pub names: Names,
    /// All hyperedges' members, one hyperedge after the other.
    pub members: Vec<u32>,
    /// The size of each hyperedge.
    pub sizes: Vec<usize>,
    /// The weight of each hyperedge. NaN is a missing one.
    pub weights: Option<Vec<f64>>,
    /// What was assumed or dropped so far.
    pub notes: Vec<String>,
}

impl Edges {
    /// The graph that a file of these edges gives.
    pub fn read(self, options: &Reader) -> Result<GraphFile, Error> {
        let format = if self.directed.is_some() { Format::GraphMl } else { Format::Edges };
        self.finish(format, options).map_err(|fault| fault.into_error("the graph", &[]))
    }

    fn finish(self, format: Format, options: &Reader) -> Parsed<GraphFile> {
        let Self { names, ends, weights, directed, terminals, mut notes } = self;
        check_vertices(ends.iter().flat_map(|&(u, v)| [u, v]), &names)?;
        let edge = |i: usize| edge_name(&names, ends[i]);
        let weights = checked(weights, ends.len(), options, "edge", edge, &mut notes)?;
        let direction = directed.map_or(Direction::Open, |yes| {
            if yes { Direction::Directed } else { Direction::Undirected }
        });
        Draft { names, edges: ends, weights, direction, terminals, ..Draft::default() }
            .finish(format, options, notes)
    }
}

impl Matrix {
    /// The graph that a file of this matrix gives: directed unless it is symmetric.
    pub fn read(self, options: &Reader) -> Result<GraphFile, Error> {
        self.finish(options).map_err(|fault| fault.into_error("the matrix", &[]))
    }

    fn finish(mut self, options: &Reader) -> Parsed<GraphFile> {
        let mut notes = Vec::new();
        if self.offsets.len() != self.names.len() + 1 {
            return Err(Fault::of_file("there must be one row for each vertex"));
        }
        if let Some(missing) = options.missing_weight {
            self.weights.iter_mut().flatten().filter(|w| w.is_nan()).for_each(|w| *w = missing);
        }
        let (entries, weighted) = (self.targets.len(), self.weights.is_some());
        // The parts of one entry are not repeated edges, so no rule for those applies.
        let repeats = if weighted { Repeats::Sum } else { Repeats::Max };
        let mut graph = Graph::from_rows(self.offsets, self.targets, self.weights, repeats)?;
        if graph.edge_count() < entries {
            let merged = entries - graph.edge_count();
            notes.push(format!("repeated entries were merged: {merged} in all"));
        }
        let any = |graph: &Graph, test: &(dyn Fn(f64) -> bool + Sync)| {
            let chunks = graph.weights().unwrap_or_default().par_chunks(1 << 16);
            chunks.any(|chunk| chunk.iter().any(|&weight| test(weight)))
        };
        if any(&graph, &|weight| weight <= 0.0) {
            graph = without_zeros(&graph, &self.names, options, &mut notes)?;
        }
        if options.negative.is_some() && !options.unweighted && any(&graph, &|weight| weight < 0.0)
        {
            return Self::redrafted(&graph, self.names, options, notes);
        }
        if options.unweighted || !any(&graph, &|weight| weight != 1.0) {
            graph = graph.into_unweighted();
        }
        if options.directed != Some(true) {
            graph = graph.undirected_if_symmetric();
        }
        let is_mirrored =
            |(u, v, weight)| graph.weight(v, u).is_some_and(|back| is_rounded(weight, back));
        if graph.is_directed()
            && options.directed.map_or_else(|| graph.edges().all(is_mirrored), |yes| !yes)
        {
            return Self::redrafted(&graph, self.names, options, notes);
        }
        Ok(GraphFile {
            graph,
            names: self.names,
            format: Format::Matrix,
            terminals: None,
            notes,
            kept: Default::default(),
        })
    }

    /// Puts the directed graph of the `entries` through the rules for a file's edges.
    fn redrafted(
        entries: &Graph,
        names: Names,
        options: &Reader,
        notes: Vec<String>,
    ) -> Parsed<GraphFile> {
        let edges = entries.edges().map(|(u, v, _)| (u, v)).collect();
        let weights = entries.weights().map(<[f64]>::to_vec);
        let draft =
            Draft { names, edges, weights, direction: Direction::AsListed, ..Draft::default() };
        draft.finish(Format::Matrix, options, notes)
    }
}

/// Checks the weights' range, and drops stored zeros. Where weights are lengths, a stored zero may
/// as well be an edge of no length, and is refused.
fn without_zeros(
    graph: &Graph,
    names: &Names,
    options: &Reader,
    notes: &mut Vec<String>,
) -> Parsed<Graph> {
    let (range, mut zeros) = (Weights::new(options), 0);
    let (mut offsets, mut targets, mut weights) = (vec![0], Vec::new(), Vec::new());
    for u in graph.vertices() {
        for (v, weight) in graph.weighted_neighbors(u) {
            if !options.unweighted {
                let what = if weight == 0.0 { "the stored zero of " } else { "" };
                let place = || format!("{what}{}", edge_name(names, (u, v)));
                range.check(weight, "").map_err(|fault| located(place(), fault))?;
            }
            zeros += usize::from(weight == 0.0);
            if weight != 0.0 {
                targets.push(v);
                weights.push(weight);
            }
        }
        offsets.push(targets.len());
    }
    if zeros > 0 {
        notes.push(format!("{} ignored, since 0 is no edge", count(zeros, "stored zero")));
    }
    Ok(Graph::from_rows(offsets, targets, Some(weights), Repeats::Sum)?)
}

impl Hyperedges {
    /// The hypergraph that a file of these hyperedges gives.
    pub fn read(self, options: &Reader) -> Result<HypergraphFile, Error> {
        self.finish(options).map_err(|fault| fault.into_error("the hypergraph", &[]))
    }

    fn finish(self, options: &Reader) -> Parsed<HypergraphFile> {
        let Self { names, members, mut sizes, weights, mut notes } = self;
        check_vertices(members.iter().copied(), &names)?;
        if sizes.iter().try_fold(0usize, |sum, &size| sum.checked_add(size)) != Some(members.len())
        {
            return Err(Fault::of_file("the hyperedges' sizes do not add up to their members"));
        }
        let options = &options.clone().weight_range(options.hyperedge_range());
        let hyperedge = |e: usize| format!("hyperedge {e}");
        let mut weights =
            checked(weights, sizes.len(), options, "hyperedge", hyperedge, &mut notes)?;
        let empty = sizes.iter().filter(|&&size| size == 0).count();
        if empty > 0 {
            notes.push(format!("{} without vertices dropped", count(empty, "hyperedge")));
            let mut all = sizes.iter();
            weights.iter_mut().for_each(|weights| weights.retain(|_| all.next() != Some(&0)));
            sizes.retain(|&size| size > 0);
        }
        HyperDraft { names, members, sizes, weights, ..HyperDraft::default() }.finish(
            Format::Hyperedges,
            options,
            notes,
        )
    }
}

fn check_vertices(vertices: impl Iterator<Item = u32>, names: &Names) -> Parsed<()> {
    match vertices.max().filter(|&v| v as usize >= names.len()) {
        Some(v) => Err(Fault::of_file(format!(
            "the index {v} is out of range for {}",
            count(names.len(), "vertex")
        ))),
        None => Ok(()),
    }
}

/// The weights of `len` edges or hyperedges, filled in and within the options' range.
fn checked(
    weights: Option<Vec<f64>>,
    len: usize,
    options: &Reader,
    noun: &str,
    name: impl Fn(usize) -> String,
    notes: &mut Vec<String>,
) -> Parsed<Option<Vec<f64>>> {
    let Some(mut weights) = weights.filter(|_| !options.unweighted) else { return Ok(None) };
    if weights.len() != len {
        let (weights, items) = (count(weights.len(), "weight"), count(len, noun));
        return Err(Fault::of_file(format!(
            "there must be a weight for each of {items}, found {weights}"
        )));
    }
    let (range, mut missing) = (Weights::new(options), 0);
    for (i, weight) in weights.iter_mut().enumerate() {
        if weight.is_nan() {
            missing += 1;
            *weight = options.missing_weight.ok_or_else(|| {
                let reason =
                    "the weight is missing or NaN; see `missing_weight` or `unweighted=true`";
                located(name(i), Fault::of_file(reason))
            })?;
        }
        range.check(*weight, "").map_err(|fault| located(name(i), fault))?;
    }
    if let Some(weight) = options.missing_weight.filter(|_| missing > 0) {
        notes.push(format!("{} without a weight got weight {weight}", count(missing, noun)));
    }
    Ok(Some(weights))
}

fn edge_name(names: &Names, (u, v): (u32, u32)) -> String {
    format!("the edge from {} to {}", show(&names.name(u)), show(&names.name(v)))
}

fn located(place: String, fault: Fault) -> Fault {
    Fault::of_file(format!("{place}: {}", fault.into_reason()))
}

//! Cuts a graph into blocks whose betweenness adds up to the whole's.
//!
//! A path between two biconnected components must pass the cut vertices between them, so those
//! pairs are counted from the sizes of the pieces alone. Within a block, a vertex then stands for
//! everything that hangs off it. Trees need no search at all. A directed graph is only cut into its
//! weakly connected components.

use graph_core::{Graph, GraphBuilder};

use super::subject::{EdgePlaces, Subject};
use crate::Error;

const NONE: u32 = u32::MAX;

/// Part of a graph, as a graph of its own.
pub(super) struct Block {
    pub(super) graph: Graph,
    /// Its vertices' ids in the whole graph.
    pub(super) vertices: Vec<u32>,
    /// How many vertices of the whole graph each stands for.
    pub(super) weights: Vec<f64>,
}

pub(super) struct Blocks<'a> {
    graph: &'a Graph,
    /// The blocks of three or more vertices.
    pieces: Vec<Piece>,
    /// Each vertex's piece and its place there. A cut vertex has its home in the piece nearest the
    /// start of the search, and is the top of the others.
    homes: Vec<(u32, u32)>,
    /// How many vertices each stands for in its home.
    weights: Vec<u32>,
    /// For each vertex, the number of pairs that it separates.
    separated: Vec<f64>,
    /// The edges of the blocks of two vertices, each with the number of pairs that use it.
    bridges: Vec<(u32, u32, f64)>,
}

struct Piece {
    members: Vec<u32>,
    /// The one vertex whose home is elsewhere, and its weight here.
    top: Option<(u32, u32)>,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let n = graph.vertex_count();
        let mut blocks = Self {
            graph,
            pieces: Vec::new(),
            homes: vec![(NONE, 0); n],
            weights: vec![1; n],
            separated: vec![0.0; n],
            bridges: Vec::new(),
        };
        if graph.is_directed() {
            for members in graph.components().parts().iter() {
                if let [u, v] = *members {
                    let arcs = [(u, v, 1.0), (v, u, 1.0)].into_iter();
                    blocks.bridges.extend(arcs.filter(|&(u, v, _)| graph.weight(u, v).is_some()));
                } else if members.len() > 2 {
                    blocks.add(members.to_vec(), None);
                }
            }
        } else {
            let mut search = DepthFirst::new(n);
            graph.vertices().for_each(|root| search.cut_component(root, &mut blocks));
        }
        blocks
    }

    fn add(&mut self, mut members: Vec<u32>, top: Option<(u32, u32)>) {
        members.sort_unstable();
        for (place, &v) in (0..).zip(&members) {
            self.homes[v as usize] = (self.pieces.len() as u32, place);
        }
        self.pieces.push(Piece { members, top });
    }

    /// The part of the betweenness that takes no search. In an undirected graph that includes all
    /// that a vertex has as an end.
    pub(super) fn known(&self, subject: Subject) -> Vec<f64> {
        let graph = self.graph;
        if subject == Subject::Edges {
            let (places, mut values) = (EdgePlaces::new(graph), vec![0.0; graph.edge_count()]);
            self.bridges.iter().for_each(|&(u, v, pairs)| values[places.of(u, v)] = pairs);
            return values;
        }
        let mut values = self.separated.clone();
        if subject == Subject::WithEnds && graph.is_directed() {
            self.bridges
                .iter()
                .flat_map(|&(u, v, _)| [u, v])
                .for_each(|end| values[end as usize] += 1.0);
        } else if subject == Subject::WithEnds {
            let components = graph.components();
            let sizes = components.sizes();
            for (value, &component) in values.iter_mut().zip(components.labels()) {
                *value += (sizes[component as usize] - 1) as f64;
            }
        }
        values
    }

    /// The number of vertices in each block.
    pub(super) fn sizes(&self) -> impl ExactSizeIterator<Item = usize> {
        self.pieces.iter().map(|piece| piece.members.len() + usize::from(piece.top.is_some()))
    }

    /// Builds a block without reading the edges of its top, which may be in very many.
    pub(super) fn build(&self, index: usize) -> Result<Block, Error> {
        let Piece { members, top } = &self.pieces[index];
        let directed = self.graph.is_directed();
        let (mut edges, mut lengths) = (Vec::new(), self.graph.is_weighted().then(Vec::new));
        for (from, &v) in (0..).zip(members) {
            for (w, length) in self.graph.weighted_neighbors(v) {
                let (home, place) = self.homes[w as usize];
                let to = if home as usize == index && (v < w || directed && v != w) {
                    place
                } else if top.is_some_and(|top| top.0 == w) {
                    members.len() as u32
                } else {
                    continue;
                };
                edges.push((from, to));
                lengths.iter_mut().for_each(|lengths| lengths.push(length));
            }
        }
        let own = members.iter().map(|&v| (v, self.weights[v as usize]));
        let (vertices, weights): (Vec<u32>, _) =
            own.chain(*top).map(|(v, weight)| (v, f64::from(weight))).unzip();
        let builder = GraphBuilder::new(vertices.len()).directed(directed);
        Ok(Block { graph: builder.build_from_columns(edges, lengths)?, vertices, weights })
    }
}

/// Hopcroft and Tarjan's search for biconnected components, without recursion.
struct DepthFirst {
    /// When each vertex was found.
    times: Vec<u32>,
    clock: u32,
    path: Vec<Frame>,
    /// Vertices found and not yet given to a block.
    open: Vec<u32>,
    /// The vertices of the component so far.
    found: Vec<u32>,
}

struct Frame {
    vertex: u32,
    next_edge: u32,
    /// The earliest time that its subtree has an edge to.
    low: u32,
    open_before: u32,
}

impl DepthFirst {
    fn new(n: usize) -> Self {
        Self {
            times: vec![NONE; n],
            clock: 0,
            path: Vec::new(),
            open: Vec::new(),
            found: Vec::new(),
        }
    }

    fn enter(&mut self, vertex: u32) {
        self.times[vertex as usize] = self.clock;
        let open_before = self.open.len() as u32;
        self.path.push(Frame { vertex, next_edge: 0, low: self.clock, open_before });
        self.clock += 1;
        self.open.push(vertex);
        self.found.push(vertex);
    }

    fn cut_component(&mut self, root: u32, blocks: &mut Blocks) {
        if self.times[root as usize] != NONE {
            return;
        }
        let (first_piece, first_bridge) = (blocks.pieces.len(), blocks.bridges.len());
        self.enter(root);
        while let Some(mut frame) = self.path.pop() {
            let mut rest = blocks.graph.neighbors(frame.vertex)[frame.next_edge as usize..].iter();
            let unseen = rest.find(|&&w| {
                frame.next_edge += 1;
                frame.low = frame.low.min(self.times[w as usize]);
                self.times[w as usize] == NONE
            });
            match unseen {
                Some(&w) => {
                    self.path.push(frame);
                    self.enter(w);
                }
                None => self.leave(&frame, blocks),
            }
        }
        self.open.clear();

        // Only now is it known how much lies above each vertex.
        let size = self.found.len() as u32;
        for top in blocks.pieces[first_piece..].iter_mut().filter_map(|piece| piece.top.as_mut()) {
            top.1 = size - top.1;
        }
        for (_, _, below) in &mut blocks.bridges[first_bridge..] {
            *below *= f64::from(size) - *below;
        }
        for v in self.found.drain(..) {
            let weight = blocks.weights[v as usize];
            blocks.separated[v as usize] += f64::from(weight - 1) * f64::from(size - weight);
        }
    }

    fn leave(&mut self, child: &Frame, blocks: &mut Blocks) {
        let Some(parent) = self.path.last_mut() else { return };
        parent.low = parent.low.min(child.low);
        let top = parent.vertex as usize;
        if child.low < self.times[top] {
            return;
        }
        let below = self.clock - self.times[child.vertex as usize];
        blocks.separated[top] += f64::from(below) * f64::from(blocks.weights[top] - 1);
        blocks.weights[top] += below;
        let members = self.open.drain(child.open_before as usize..);
        if members.len() > 1 {
            blocks.add(members.collect(), Some((parent.vertex, below)));
        } else {
            blocks.bridges.push((parent.vertex, child.vertex, f64::from(below)));
        }
    }
}

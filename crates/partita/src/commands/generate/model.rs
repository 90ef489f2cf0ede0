//! The models of `partita generate`, and their parameters.

use std::ops::RangeInclusive;

use clap::{Args, Subcommand};
use graph_core::{Graph, Hypergraph, Partition};
use synth::blocks::{BlockModel, Planted, Simulation};
use synth::{flow, graphs, hypergraphs, lp};

use crate::args::values;

#[derive(Subcommand)]
pub(super) enum Model {
    /// The encoder paper's simulation 1: 2 blocks
    #[command(alias = "simulation1")]
    Sim1(Simulated),
    /// The encoder paper's simulation 2: 4 unequal blocks
    #[command(alias = "simulation2")]
    Sim2(Simulated),
    /// The encoder paper's simulation 3: 5 blocks
    #[command(alias = "simulation3")]
    Sim3(Simulated),
    /// A stochastic block model with equally likely blocks
    Sbm(Blocks),
    /// As sbm, with each vertex's chances scaled by a draw from Beta(1, 4)
    #[command(alias = "dc-sbm")]
    Dcsbm(Blocks),
    /// Equal blocks, heavy-tailed degrees and an exact number of edges
    Planted {
        #[command(flatten)]
        size: Size,
        /// The share of the edges that ignore the blocks
        #[arg(long, default_value_t = 0.3)]
        mixing: f64,
    },
    /// The benchmark graph with 50,000 vertices, a million edges and 5 blocks
    #[command(name = "blocks-1m")]
    Blocks1m,
    /// The benchmark graph with a million vertices, ten million edges and 1,000 blocks
    #[command(name = "blocks-10m")]
    Blocks10m,
    /// The benchmark grid of 1000 × 1000
    #[command(name = "grid-1m")]
    Grid1m,
    /// A grid
    Grid {
        #[command(flatten)]
        shape: Shape,
        /// Join diagonal neighbours too
        #[arg(long)]
        diagonals: bool,
    },
    /// A random regular graph
    Regular(Degrees),
    /// A grid with random long edges added
    WattsStrogatz {
        #[command(flatten)]
        shape: Shape,
        /// Join the vertices within this many steps
        #[arg(long, default_value_t = 1)]
        radius: usize,
        /// Long edges drawn by each vertex
        #[arg(long, default_value_t = 1)]
        long_edges: usize,
    },
    /// Preferential attachment; each new vertex brings --degree edges
    BarabasiAlbert(Degrees),
    /// A hypergraph with equal blocks
    HyperPlanted {
        #[command(flatten)]
        size: Size,
        /// The sizes of the hyperedges
        #[arg(long, value_name = "LOW..HIGH", default_value = "2..10", value_parser = values::range)]
        sizes: RangeInclusive<usize>,
        /// The share of the hyperedges that ignore the blocks
        #[arg(long, default_value_t = 0.3)]
        mixing: f64,
    },
    /// The hypergraph of well-aligned points on three lines
    Lines,
    /// A DIMACS network that segments a noisy image
    FlowGrid(Shape),
    /// The MPS relaxation of assigning facilities to the places of a small grid
    Qap {
        /// Rows of places
        #[arg(long, default_value_t = 2)]
        rows: usize,
        /// Columns of places
        #[arg(long, default_value_t = 4)]
        columns: usize,
    },
}

#[derive(Args)]
pub(super) struct Simulated {
    /// The number of vertices
    #[arg(long, default_value_t = 3000)]
    vertices: usize,
    /// Use the probabilities that the paper prints, and not those that its experiments ran
    #[arg(long)]
    as_printed: bool,
}

#[derive(Args)]
pub(super) struct Blocks {
    /// The number of vertices
    #[arg(long, default_value_t = 1000)]
    vertices: usize,
    /// The number of blocks
    #[arg(long, default_value_t = 4, value_parser = clap::value_parser!(u16).range(1..=10_000))]
    blocks: u16,
    /// The chance of an edge within a block
    #[arg(long, default_value_t = 0.1)]
    p_in: f64,
    /// The chance of an edge between blocks
    #[arg(long, default_value_t = 0.01)]
    p_out: f64,
}

#[derive(Args)]
pub(super) struct Size {
    /// The number of vertices
    #[arg(long, default_value_t = 1000)]
    vertices: usize,
    /// The number of edges or hyperedges
    #[arg(long, default_value_t = 10_000)]
    edges: usize,
    /// The number of blocks
    #[arg(long, default_value_t = 4)]
    blocks: usize,
}

#[derive(Args)]
pub(super) struct Shape {
    /// The number of rows
    #[arg(long, default_value_t = 100)]
    rows: usize,
    /// The number of columns
    #[arg(long, default_value_t = 100)]
    columns: usize,
}

#[derive(Args)]
pub(super) struct Degrees {
    /// The number of vertices
    #[arg(long, default_value_t = 1000)]
    vertices: usize,
    /// The edges of each vertex
    #[arg(long, default_value_t = 4)]
    degree: usize,
}

pub(super) enum Drawn {
    Graph(Graph),
    Hypergraph(Hypergraph),
    Network(flow::Network),
    Program(lp::Program),
}

impl Simulated {
    fn model(&self, which: Simulation) -> BlockModel {
        if self.as_printed { which.as_printed(self.vertices) } else { which.as_run(self.vertices) }
    }
}

impl Blocks {
    fn model(&self) -> BlockModel {
        let row =
            |a| (0..self.blocks).map(|b| if a == b { self.p_in } else { self.p_out }).collect();
        BlockModel::new(self.vertices, (0..self.blocks).map(row).collect())
    }
}

impl Model {
    /// A draw, with its blocks if it has any.
    pub(super) fn draw(&self, seed: u64) -> Result<(Drawn, Option<Partition>), synth::Error> {
        let plain = |graph| (Drawn::Graph(graph), None);
        let with_blocks = |(graph, blocks)| (Drawn::Graph(graph), Some(blocks));
        let hyper = |(hypergraph, blocks)| (Drawn::Hypergraph(hypergraph), Some(blocks));
        let blocks = |model: BlockModel| model.seed(seed).generate().map(with_blocks);
        let planted = |model: Planted| model.seed(seed).generate().map(with_blocks);
        match self {
            Self::Sim1(options) => blocks(options.model(Simulation::One)),
            Self::Sim2(options) => blocks(options.model(Simulation::Two)),
            Self::Sim3(options) => blocks(options.model(Simulation::Three)),
            Self::Sbm(options) => blocks(options.model()),
            Self::Dcsbm(options) => blocks(options.model().beta_degrees(1.0, 4.0)),
            Self::Planted { size, mixing } => {
                planted(Planted::new(size.vertices, size.edges, size.blocks).mixing(*mixing))
            }
            Self::Blocks1m => planted(Planted::blocks_1m()),
            Self::Blocks10m => planted(Planted::blocks_10m()),
            Self::Grid1m => graphs::grid(1000, 1000).map(plain),
            Self::Grid { shape, diagonals: false } => {
                graphs::grid(shape.rows, shape.columns).map(plain)
            }
            Self::Grid { shape, diagonals: true } => {
                graphs::grid_with_diagonals(shape.rows, shape.columns).map(plain)
            }
            Self::Regular(Degrees { vertices, degree }) => {
                graphs::random_regular(*vertices, *degree, seed).map(plain)
            }
            Self::WattsStrogatz { shape, radius, long_edges } => {
                graphs::watts_strogatz(shape.rows, shape.columns, *radius, *long_edges, seed)
                    .map(plain)
            }
            Self::BarabasiAlbert(Degrees { vertices, degree }) => {
                graphs::barabasi_albert(*vertices, *degree, seed).map(plain)
            }
            Self::HyperPlanted { size, sizes, mixing } => {
                let model = hypergraphs::Planted::new(size.vertices, size.edges, size.blocks);
                model.sizes(sizes.clone()).mixing(*mixing).seed(seed).generate().map(hyper)
            }
            Self::Lines => hypergraphs::LineClustering::new().seed(seed).generate().map(hyper),
            Self::FlowGrid(shape) => Ok((
                Drawn::Network(
                    flow::ImageGrid::new(shape.columns, shape.rows).seed(seed).generate()?,
                ),
                None,
            )),
            Self::Qap { rows, columns } => {
                Ok((Drawn::Program(lp::Qap::new(*rows, *columns).seed(seed).generate()?), None))
            }
        }
    }
}

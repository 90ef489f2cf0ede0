//! The flags of `info`, `convert` and `generate`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Args;

use crate::cli::args::{Common, LabelOptions, Reading, Shared, values};
use crate::cli::terminal::Answer;
use crate::error::{Error, Result};
use crate::{Format, Generator};

/// How a file is understood: its format, its size, and what was assumed, merged or dropped
#[derive(Args)]
#[command(after_help = "Example:\n  partita info network.csv")]
pub(super) struct Info {
    /// A graph, a hypergraph, a UAI model or an MPS model
    input: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Info {
    pub(super) fn run(self, common: Common) -> Result<()> {
        common.run(Answer::FactsAndNotes, self.input, |Shared { output, seed, progress }| {
            crate::Info {
                reading: self.reading.options(LabelOptions::default()),
                output,
                seed,
                progress,
            }
        })
    }
}

/// A graph or hypergraph in another format
#[derive(Args)]
#[command(
    after_help = "Example:\n  partita convert network.csv --labels communities.csv -o for-gephi.graphml"
)]
pub(super) struct Convert {
    /// The graph or hypergraph
    input: PathBuf,
    /// The file to write, in place of -o
    target: Option<PathBuf>,
    /// The format to write [default: by the output's name, or else edges or hyperedges]
    #[arg(long, value_name = "FORMAT", value_parser = values::format())]
    to: Option<Format>,
    /// Store these labels as the vertex attribute "community", in a format that has any
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,
    /// Name the vertices 0, 1, 2, …, and write their former names to this table
    #[arg(long, value_name = "FILE")]
    numbered: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    label_options: LabelOptions,
}

impl Convert {
    pub(super) fn run(self, mut common: Common) -> Result<()> {
        if self.target.is_some() && std::mem::replace(&mut common.output, self.target).is_some() {
            return Err(Error::usage("give the output once: after the input, or with `output`"));
        }
        common.run(Answer::Table, self.input, |Shared { output, seed, progress }| crate::Convert {
            to: self.to,
            labels: self.labels.map(Into::into),
            numbered: self.numbered,
            reading: self.reading.options(self.label_options),
            output,
            seed,
            progress,
        })
    }
}

/// A random graph, hypergraph, energy, flow network or linear program
#[derive(Args)]
#[command(
    after_help = "Examples:\n  partita generate blocks-1m -o graph.tsv --labels-out blocks.tsv\n  \
                        partita generate grid --rows 100 --columns 100 --energy 1 -o model.uai"
)]
pub(super) struct Generate {
    /// The model
    #[arg(value_parser = values::choice::<Generator>())]
    model: Generator,
    /// The number of vertices [default: 3000 in a simulation, else 1000]
    #[arg(long, value_name = "N")]
    vertices: Option<usize>,
    /// In planted and hyper-planted, the number of edges or hyperedges [default: 10000]
    #[arg(long, value_name = "N")]
    edges: Option<usize>,
    /// In sbm, dcsbm, planted and hyper-planted, the number of blocks [default: 4]
    #[arg(long, value_name = "N")]
    blocks: Option<usize>,
    /// In planted and hyper-planted, the share of the edges that ignore the blocks [default: 0.3]
    #[arg(long, value_name = "SHARE")]
    mixing: Option<f64>,
    /// In sbm and dcsbm, the chance of an edge within a block [default: 0.1]
    #[arg(long, value_name = "P")]
    p_in: Option<f64>,
    /// In sbm and dcsbm, the chance of an edge between blocks [default: 0.01]
    #[arg(long, value_name = "P")]
    p_out: Option<f64>,
    /// In a simulation, use the probabilities that the paper prints, and not those that it ran
    #[arg(long)]
    as_printed: bool,
    /// In grid, watts-strogatz, flow-grid and qap, the number of rows [default: 100, or 2 in qap]
    #[arg(long, value_name = "N")]
    rows: Option<usize>,
    /// In the same, the number of columns [default: 100, or 4 in qap]
    #[arg(long, value_name = "N")]
    columns: Option<usize>,
    /// In grid, join diagonal neighbours too
    #[arg(long)]
    diagonals: bool,
    /// In regular and barabasi-albert, the edges of each vertex [default: 4]
    #[arg(long, value_name = "N")]
    degree: Option<usize>,
    /// In watts-strogatz, join the vertices within this many steps [default: 1]
    #[arg(long, value_name = "N")]
    radius: Option<usize>,
    /// In watts-strogatz, the long edges that each vertex draws [default: 1]
    #[arg(long, value_name = "N")]
    long_edges: Option<usize>,
    /// In hyper-planted, the sizes of the hyperedges [default: 2..10]
    #[arg(long, value_name = "LOW..HIGH", value_parser = values::range)]
    sizes: Option<RangeInclusive<usize>>,
    /// Also write the planted labels of the vertices that the output has
    #[arg(long, value_name = "FILE")]
    labels_out: Option<PathBuf>,
    /// Write a UAI model on the graph: a random binary energy with this interaction strength
    #[arg(long, value_name = "ALPHA", value_parser = values::non_negative)]
    energy: Option<f64>,
    /// Leave out the header of an edge table
    #[arg(long)]
    no_header: bool,
}

impl Generate {
    pub(super) fn run(self, common: Common) -> Result<()> {
        common.run(Answer::Table, self.model, |Shared { output, seed, progress }| crate::Generate {
            vertices: self.vertices,
            edges: self.edges,
            blocks: self.blocks,
            mixing: self.mixing,
            p_in: self.p_in,
            p_out: self.p_out,
            as_printed: self.as_printed.then_some(true),
            rows: self.rows,
            columns: self.columns,
            diagonals: self.diagonals.then_some(true),
            degree: self.degree,
            radius: self.radius,
            long_edges: self.long_edges,
            sizes: self.sizes,
            energy: self.energy,
            labels_out: self.labels_out,
            header: Some(!self.no_header),
            output,
            seed,
            progress,
        })
    }
}

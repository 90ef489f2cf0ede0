//! `partita generate`: writing what a model draws.

mod model;

use std::io;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use graph_core::{Graph, Partition, seed};
use graph_io::{Format, Names, TableWriter, Writer};
use pm::map::uai;
use qsc::lp::sprs::TriMat;
use rayon::prelude::*;

use self::model::{Drawn, Model};
use crate::args::{Usage, values};
use crate::outputs::{Content, Plan};
use crate::session::{Session, Subject};

/// A random graph, hypergraph, energy, flow network or linear program
#[derive(Args)]
#[command(subcommand_value_name = "MODEL", subcommand_help_heading = "Models")]
#[command(
    after_help = "Examples:\n  partita generate blocks-1m -o graph.tsv --labels-out blocks.tsv\n  \
                        partita generate grid --rows 100 --columns 100 --energy 1 -o model.uai"
)]
pub(crate) struct Generate {
    #[command(subcommand)]
    model: Model,
    /// Also write the planted labels of the vertices that the output has
    #[arg(long, value_name = "FILE", global = true, conflicts_with = "energy")]
    labels_out: Option<PathBuf>,
    /// Write a UAI model on the graph: a random binary energy with this interaction strength
    #[arg(long, value_name = "ALPHA", global = true, value_parser = values::non_negative)]
    energy: Option<f64>,
    /// Leave out the header of an edge table
    #[arg(long, global = true)]
    no_header: bool,
}

impl Generate {
    pub(crate) fn plan(&self) -> Plan {
        let content = match self.model {
            _ if self.energy.is_some() => Content::Uai,
            Model::HyperPlanted { .. } | Model::Lines => Content::Hypergraph,
            Model::FlowGrid(_) => Content::Network(Format::Dimacs),
            Model::Qap { .. } => Content::Mps,
            _ => Content::Graph,
        };
        Plan::new(content).writes("--labels-out", self.labels_out.as_ref(), Content::Table)
    }

    pub(crate) fn run(self, session: &mut Session) -> Result<()> {
        let seed = session.seed;
        let (drawn, planted) = session.compute(|| self.model.draw(seed))?;
        if self.labels_out.is_some() && planted.is_none() {
            bail!(Usage("--labels-out needs a model with planted blocks".into()));
        }
        let labels = planted.as_ref();
        match (drawn, self.energy) {
            (Drawn::Graph(graph), Some(alpha)) => write_energy(session, &graph, alpha),
            (_, Some(_)) => bail!(Usage("--energy needs a model of a graph".into())),
            (Drawn::Graph(graph), None) => {
                let format = session.format.unwrap_or(Format::Edges);
                if format == Format::Edges {
                    self.write_edges(session, &graph, planted.is_some())?;
                } else {
                    write(
                        session,
                        Writer::new(format),
                        Subject::Graph(&graph),
                        graph.vertex_count(),
                    )?;
                }
                write_labels(session, labels, |v| format != Format::Edges || graph.degree(v) > 0)
            }
            (Drawn::Hypergraph(hypergraph), None) => {
                let format =
                    session.format.filter(|f| *f != Format::Edges).unwrap_or(Format::Hyperedges);
                write(
                    session,
                    Writer::new(format),
                    Subject::Hypergraph(&hypergraph),
                    hypergraph.vertex_count(),
                )?;
                write_labels(session, labels, |v| {
                    format == Format::Hif || !hypergraph.incident(v).is_empty()
                })
            }
            (Drawn::Network(network), None) => {
                let writer =
                    Writer::new(Format::Dimacs).terminals(network.source(), network.sink());
                write(
                    session,
                    writer,
                    Subject::Graph(network.graph()),
                    network.graph().vertex_count(),
                )
            }
            (Drawn::Program(program), None) => write_program(session, &program),
        }
    }

    /// Where blocks are planted, the lines are shuffled, so that their order gives nothing away.
    fn write_edges(&self, session: &mut Session, graph: &Graph, shuffle: bool) -> Result<()> {
        session.describe(Subject::Graph(graph));
        let mut edges: Vec<_> = graph.edges().map(|(u, v, _)| (0, u, v)).collect();
        if shuffle {
            let seed = session.seed;
            let key = |u: u32, v: u32| seed::derive(seed, u64::from(u) << 32 | u64::from(v));
            edges.par_iter_mut().for_each(|edge| edge.0 = key(edge.1, edge.2));
            edges.par_sort_unstable_by_key(|edge| edge.0);
        }
        session.write(|out, csv| {
            let mut table = TableWriter::new(out, csv);
            if !self.no_header {
                table.header(["source", "target"])?;
            }
            edges
                .iter()
                .try_for_each(|&(_, u, v)| table.integer(u.into()).integer(v.into()).end_row())
        })
    }
}

fn write(session: &mut Session, writer: Writer, subject: Subject, vertices: usize) -> Result<()> {
    session.describe(subject);
    let names = Names::numbered(0, vertices);
    let losses = session.write(|out, csv| subject.write(&writer.csv(csv), out, &names))?;
    losses.iter().for_each(|loss| session.note(loss));
    Ok(())
}

fn write_labels(
    session: &Session,
    labels: Option<&Partition>,
    is_written: impl Fn(u32) -> bool,
) -> Result<()> {
    let Some(partition) = labels else { return Ok(()) };
    session.write_further("--labels-out", |out, csv| {
        let mut table = TableWriter::new(out, csv);
        table.header(["vertex", "community"])?;
        let mut rows = (0..).zip(partition.labels()).filter(|&(v, _)| is_written(v));
        rows.try_for_each(|(v, &label)| table.integer(v.into()).integer(label.into()).end_row())
    })
}

fn write_energy(session: &mut Session, graph: &Graph, alpha: f64) -> Result<()> {
    session.describe(Subject::Graph(graph));
    let energy = synth::energies::random(graph, alpha, session.seed)?;
    let model =
        pm::map::Model::from_binary_energy(energy.unary(), energy.edges(), energy.pairwise())?;
    session.write(|out, _| uai::write_model(&model, out).map_err(io::Error::other))
}

fn write_program(session: &mut Session, program: &synth::lp::Program) -> Result<()> {
    let mut matrix = TriMat::new((program.right_sides().len(), program.costs().len()));
    program
        .entries()
        .iter()
        .for_each(|&(row, column, value)| matrix.add_triplet(row, column, value));
    let equations = program.right_sides().iter().map(|&side| (side, side)).collect();
    let model = qsc::lp::Model::minimize(program.costs().to_vec(), matrix.to_csc(), equations)?;
    session.fact("rows", model.row_count());
    session.fact("columns", model.column_count());
    session.write(|out, _| model.write_mps(out).map_err(io::Error::other))
}

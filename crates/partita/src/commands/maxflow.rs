//! `partita maxflow`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::Args;
use graph_io::{Format, TableWriter, WeightRange};
use qsc::flow::MaxFlow;

use crate::args::{Reading, With, values};
use crate::outputs::{Content, Plan};
use crate::session::Session;

/// The maximum flow and a minimum cut, exactly or between bounds
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Examples:\n  partita maxflow image.max -o cut.tsv\n  \
                        partita maxflow pipes.csv --directed --source well --sink town --gap 0.01")]
pub(crate) struct Maxflow {
    /// A DIMACS max-flow file, or any graph whose weights are capacities
    network: PathBuf,
    /// Where the flow starts [default: as the DIMACS file says]
    #[arg(long, value_name = "VERTEX")]
    source: Option<String>,
    /// Where the flow ends [default: as the DIMACS file says]
    #[arg(long, value_name = "VERTEX")]
    sink: Option<String>,
    /// Stop once upper − lower ≤ G · upper
    #[arg(long, value_name = "G", value_parser = values::non_negative, conflicts_with_all = ["colors", "q"])]
    gap: Option<f64>,
    /// Solve the network of this many colors, and lift its cut
    #[arg(long, value_name = "N", value_parser = values::count)]
    colors: Option<usize>,
    /// Solve the network of a coloring with this error, and lift its cut
    #[arg(long, value_parser = values::non_negative)]
    q: Option<f64>,
    /// Also write the flow on each arc that has one
    #[arg(long, value_name = "FILE")]
    flows: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Maxflow {
    pub(crate) fn plan(&self) -> Plan {
        Plan::answer().reads(&self.network).writes("--flows", self.flows.as_ref(), Content::Edges)
    }

    pub(crate) fn run(self, session: &mut Session) -> Result<()> {
        let file = self.reading.graph(session, &self.network, WeightRange::NonNegative)?;
        let (graph, names, path) = (file.graph(), file.names(), self.network.display());
        let terminal = |option: &str, given: &Option<String>, declared: Option<u32>| match given {
            Some(name) => {
                names.find(name).with_context(|| format!("{option}: {path} has no vertex {name:?}"))
            }
            None => {
                declared.with_context(|| format!("{path} names no source and sink; give {option}"))
            }
        };
        let source = terminal("--source", &self.source, file.terminals().map(|ends| ends.0))?;
        let sink = terminal("--sink", &self.sink, file.terminals().map(|ends| ends.1))?;
        if source == sink {
            bail!("the source and the sink must differ, but both are {:?}", names.name(source));
        }
        if !graph.is_directed() && file.format() == Format::Edges {
            session.note("each edge carries flow either way (--directed reads arcs)");
        }
        let options = (MaxFlow::new().cut_only(self.flows.is_none()).with(self.gap, MaxFlow::gap))
            .with(self.colors, MaxFlow::colors)
            .with(self.q, MaxFlow::q);
        let found =
            session.solve(|progress| options.progress(progress).run(graph, source, sink))?;

        session.fact("lower", found.lower_bound());
        session.fact("upper", found.upper_bound());
        session.fact("gap", found.gap());
        session.fact("colors", found.partition().map(qsc::Partition::part_count));
        session.interrupted(found.interrupted());
        session.write_further("--flows", |out, csv| {
            let mut table = TableWriter::new(out, csv);
            table.header(["source", "target", "flow"])?;
            let arcs =
                graph.vertices().flat_map(|u| graph.neighbors(u).iter().map(move |&v| (u, v)));
            let mut used = arcs.zip(found.arc_flows()).filter(|arc| *arc.1 > 0.0);
            used.try_for_each(|((u, v), &flow)| {
                table.vertex(names, u).vertex(names, v).number(flow).end_row()
            })
        })?;
        session.table(["vertex", "side"], names.len(), |table, v| {
            table.vertex(names, v as u32).text(if found.source_side()[v] {
                "source"
            } else {
                "sink"
            });
        })
    }
}

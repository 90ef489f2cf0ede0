//! `partita info`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use graph_core::{Graph, Hypergraph};
use graph_io::{Network, Text, WeightRange};
use pm::map::uai;
use qsc::lp::Mps;

use crate::args::Reading;
use crate::outputs::Plan;
use crate::session::{Session, Subject};

/// How a file is understood: its format, its size, and what was assumed, merged or dropped
#[derive(Args)]
#[command(after_help = "Example:\n  partita info network.csv")]
pub(crate) struct Info {
    /// A graph, a hypergraph, a UAI model or an MPS model
    input: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Info {
    pub(crate) fn plan(&self) -> Plan {
        Plan::answer().reads(&self.input)
    }

    pub(crate) fn run(self, session: &mut Session) -> Result<()> {
        session.notes_are_the_answer();
        let reader = self.reading.reader(WeightRange::Any);
        let text = session.read(|| reader.read_text(&self.input))?;
        if self.reading.has_format() || !describe_model(session, &text)? {
            let network = session.read(|| reader.parse_network(text))?;
            session.fact("format", network.format().name());
            match super::subject(session, &network)? {
                Subject::Graph(graph) => describe_graph(session, graph),
                Subject::Hypergraph(hypergraph) => describe_hypergraph(session, hypergraph),
            }
            if let Network::Graph(file) = &network
                && let Some((source, sink)) = file.terminals()
            {
                session.fact("source", file.names().name(source));
                session.fact("sink", file.names().name(sink));
            }
        }
        session.facts_as_table()
    }
}

/// Describes a UAI or MPS model, and returns whether `text` is one.
fn describe_model(session: &mut Session, text: &Text) -> Result<bool> {
    let lines = text.as_str().lines().map(str::trim).filter(|line| !line.starts_with(['#', '*']));
    let head: Vec<&str> = lines.filter(|line| !line.is_empty()).take(6).collect();
    let is = |line: &&str, word: &str| line.eq_ignore_ascii_case(word);
    let name = text.name().to_ascii_lowercase();
    let named = |extension: &str| name.trim_end_matches(".gz").ends_with(extension);
    if named(".uai") || head.first().is_some_and(|first| is(first, "MARKOV") || is(first, "BAYES"))
    {
        let model =
            session.read(|| uai::parse_model(text.as_str())).context(text.name().to_owned())?;
        let labels = (0..model.variable_count() as u32).map(|v| model.label_count(v));
        session.fact("format", "uai");
        session.fact("variables", model.variable_count());
        session.fact("edges", model.edge_count());
        session.fact("max_labels", labels.max());
    } else if named(".mps") || head.iter().any(|line| is(line, "ROWS")) {
        let mps = session.read(|| Mps::parse(text.as_str())).context(text.name().to_owned())?;
        session.fact("format", "mps");
        super::lp::describe(session, &mps);
    } else {
        return Ok(false);
    }
    session.notes(text.notes());
    Ok(true)
}

fn describe_graph(session: &mut Session, graph: &Graph) {
    let components = graph.components().sizes();
    session.fact("self_loops", graph.self_loop_count());
    session.fact("isolated", components.iter().filter(|&&size| size == 1).count());
    session.fact("components", components.len());
    session.fact("max_degree", graph.vertices().map(|v| graph.degree(v)).max());
    session.fact("total_weight", graph.total_weight());
    let weights = || graph.weights().unwrap_or_default().iter().copied();
    session.fact("min_weight", weights().reduce(f64::min));
    session.fact("max_weight", weights().reduce(f64::max));
}

fn describe_hypergraph(session: &mut Session, hypergraph: &Hypergraph) {
    let sizes = || hypergraph.hyperedges().map(|(members, _)| members.len());
    session.fact("incidences", hypergraph.incidence_count());
    session.fact(
        "isolated",
        hypergraph.vertices().filter(|&v| hypergraph.incident(v).is_empty()).count(),
    );
    session.fact("min_size", sizes().min());
    session.fact("max_size", sizes().max());
    session
        .fact("total_weight", hypergraph.hyperedges().fold(0.0, |sum, (_, weight)| sum + weight));
}

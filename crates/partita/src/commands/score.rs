//! `partita score`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use graph_core::{Hypergraph, Partition, ami, ari, modularity_with_resolution, nmi};
use graph_io::WeightRange;
use hmod::{Modularity, Objective, PairWeight};
use serde_json::{Map, Value};

use crate::args::{LabelOptions, Reading, values};
use crate::outputs::Plan;
use crate::session::{Session, Subject};

/// The modularity of given labels, and their agreement with true ones
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  partita score network.csv communities.csv --truth departments.csv"
)]
pub(crate) struct Score {
    /// The graph or hypergraph
    input: PathBuf,
    /// A label for every vertex, such as another command's table
    labels: PathBuf,
    /// True labels, of some or all vertices
    #[arg(long, value_name = "FILE")]
    truth: Option<PathBuf>,
    /// The factor of modularity's expected term
    #[arg(long, default_value_t = 1.0, value_parser = values::non_negative)]
    resolution: f64,
    /// For a hypergraph, the objective behind "modularity": strict, majority, linear, or an exponent τ
    #[arg(long, default_value = "strict", value_parser = values::objective)]
    objective: Objective,
    /// For a hypergraph, take the degrees for each size of hyperedge apart
    #[arg(long)]
    degree_independent: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    label_options: LabelOptions,
}

type Facts = Vec<(&'static str, Value)>;

impl Score {
    pub(crate) fn plan(&self) -> Plan {
        Plan::answer().reads(&self.input).reads(&self.labels).reads(&self.truth)
    }

    pub(crate) fn run(self, session: &mut Session) -> Result<()> {
        let network = session
            .read(|| self.reading.reader(WeightRange::NonNegative).read_network(&self.input))?;
        let (subject, names) = (super::subject(session, &network)?, network.names());
        let partition =
            self.label_options.read(session, &self.reading, &self.labels, names)?.to_partition()?;
        session.fact("communities", partition.part_count());
        let mut facts = session.compute(|| match subject {
            Subject::Graph(graph) => {
                let value = modularity_with_resolution(
                    &graph.to_undirected(),
                    &partition,
                    self.resolution,
                )?;
                let mut facts = vec![("modularity", value.into())];
                if graph.is_directed() {
                    let value = modularity_with_resolution(graph, &partition, self.resolution)?;
                    facts.push(("directed_modularity", value.into()));
                }
                Ok(facts)
            }
            Subject::Hypergraph(hypergraph) => self.of_hypergraph(hypergraph, &partition),
        })?;
        if let Some(path) = &self.truth {
            // Data sets label vertices that have no edge, and so are not in the edge list.
            let mut options = self.label_options.clone();
            options.ignore_unknown = true;
            let truth = options.read(session, &self.reading, path, names)?;
            let pairs = partition.labels().iter().zip(truth.labels());
            let (found, truth): (Vec<_>, Vec<_>) =
                pairs.filter_map(|(&a, &b)| Some((a, b?))).unzip();
            if found.len() < names.len() {
                session.note(format_args!(
                    "agreement is on the {} vertices with a true label",
                    found.len()
                ));
            }
            let (a, b) = (&Partition::new(found), &Partition::new(truth));
            let scores = session.compute(|| {
                anyhow::Ok([("ari", ari(a, b)?), ("nmi", nmi(a, b)?), ("ami", ami(a, b)?)])
            })?;
            facts.extend(scores.map(|(name, value)| (name, value.into())));
        }
        facts.into_iter().for_each(|(key, value)| session.fact(key, value));
        session.facts_as_table()
    }

    fn of_hypergraph(&self, hypergraph: &Hypergraph, partition: &Partition) -> Result<Facts> {
        let definition = Modularity::new()
            .resolution(self.resolution)
            .degree_independent(self.degree_independent);
        let score = |objective| definition.clone().objective(objective).run(hypergraph, partition);
        let pairs = |weighting| hmod::two_section_modularity(hypergraph, partition, weighting);
        let by_size = hmod::hcut_by_size(hypergraph, partition)?.into_iter();
        let by_size: Map<_, _> =
            by_size.map(|(size, share)| (size.to_string(), share.into())).collect();
        let chosen = score(self.objective)?;
        Ok(vec![
            ("modularity", chosen.modularity().into()),
            ("edge_contribution", chosen.edge_contribution().into()),
            ("degree_tax", chosen.degree_tax().into()),
            ("strict", score(Objective::Strict)?.modularity().into()),
            ("majority", score(Objective::Majority)?.modularity().into()),
            ("linear", score(Objective::Linear)?.modularity().into()),
            ("two_section", pairs(PairWeight::KeepDegrees)?.into()),
            ("two_section_by_pairs", pairs(PairWeight::KeepWeights)?.into()),
            ("hcut", hmod::hcut(hypergraph, partition)?.into()),
            ("hcut_by_size", by_size.into()),
        ])
    }
}

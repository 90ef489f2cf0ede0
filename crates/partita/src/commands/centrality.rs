//! `partita centrality`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use graph_core::Repeats;
use graph_io::WeightRange;

use crate::args::{Reading, With, values};
use crate::outputs::{Content, Plan};
use crate::session::Session;

/// Pivots when no option chooses.
const DEFAULT_PIVOTS: usize = 256;

/// Betweenness centrality, exact or estimated. Weights are lengths
#[derive(Args)]
#[command(
    after_help = "Example:\n  partita centrality network.csv --pivots 128 -o betweenness.csv"
)]
pub(crate) struct Centrality {
    /// The graph. Of a repeated edge, the shortest counts
    graph: PathBuf,
    /// Estimate with the work of this many searches [default: 256]
    #[arg(long, value_name = "N", value_parser = values::count, conflicts_with_all = ["colors", "exact"])]
    pivots: Option<usize>,
    /// Estimate from one vertex of each of this many colors, as published; --pivots is usually closer
    #[arg(long, value_name = "N", value_parser = values::count, conflicts_with = "exact")]
    colors: Option<usize>,
    /// Count every shortest path
    #[arg(long)]
    exact: bool,
    /// Add a column with each estimate's standard error
    #[arg(long, conflicts_with = "colors")]
    standard_error: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Centrality {
    pub(crate) fn plan(&self) -> Plan {
        Plan::new(Content::Table).reads(&self.graph)
    }

    pub(crate) fn run(self, session: &mut Session) -> Result<()> {
        let repeats = self.reading.repeats().unwrap_or(Repeats::Min);
        let reader = self.reading.reader(WeightRange::Positive).repeats(repeats);
        let file = Reading::graph_by(&reader, session, &self.graph)?;
        let (graph, names) = (file.graph(), file.names());
        if graph.is_weighted() {
            session.note("weights were taken as lengths (--unweighted counts hops)");
        }
        let pivots = (!self.exact).then(|| self.pivots.unwrap_or(DEFAULT_PIVOTS));
        let options =
            qsc::Centrality::new().seed(session.seed).with(pivots, qsc::Centrality::pivots);
        let found = session.solve(|progress| {
            let colorer = qsc::Colorer::new().split(qsc::Split::Mean).progress(progress.clone());
            let colors = self.colors.map(|colors| colorer.colors(colors).run(graph)).transpose()?;
            let options = options
                .with(colors.map(qsc::Coloring::into_partition), qsc::Centrality::color_pivots);
            options.progress(progress).run(graph)
        })?;

        if !found.is_exact() && self.pivots.is_none() && self.colors.is_none() && !self.exact {
            session.note(
                "the values are estimates (--exact counts every path, --pivots sets the effort)",
            );
        }
        let total = |values: &[f64]| values.iter().sum::<f64>();
        let relative = |errors| total(errors) / total(found.values()).max(f64::MIN_POSITIVE);
        session.fact("pivots", found.pivot_count());
        session.fact("exact", found.is_exact());
        session.fact("relative_standard_error", found.standard_errors().map(relative));
        session.interrupted(found.interrupted());
        let errors = found.standard_errors().filter(|_| self.standard_error);
        let header = ["vertex", "betweenness"].into_iter().chain(errors.map(|_| "standard_error"));
        session.table(header, names.len(), |table, v| {
            table.vertex(names, v as u32).number(found.values()[v]);
            if let Some(errors) = errors {
                table.number(errors[v]);
            }
        })
    }
}

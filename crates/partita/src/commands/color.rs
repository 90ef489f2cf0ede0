//! `partita color`.

use std::io;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use graph_io::{TableWriter, WeightRange};
use qsc::{Colorer, Quotient, Split};

use crate::args::{LabelOptions, Reading, With, values};
use crate::outputs::{Content, Plan};
use crate::session::{Session, Subject};

/// A quasi-stable coloring: vertices of one color have nearly the same degree into every color
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  partita color network.csv --q 8 -o colors.csv --plot colors.svg"
)]
pub(crate) struct Color {
    /// The graph
    graph: PathBuf,
    /// Stop when degrees within a color differ by at most this [default: 0, the stable coloring]
    #[arg(long, value_parser = values::non_negative)]
    q: Option<f64>,
    /// Stop at this many colors
    #[arg(long, value_name = "N", value_parser = values::count)]
    colors: Option<usize>,
    /// Where to cut a color in two
    #[arg(long, default_value = "midpoint")]
    split: Rule,
    /// Split large colors first
    #[arg(long)]
    size_weighting: bool,
    /// Give this vertex a color of its own; may be repeated
    #[arg(long, value_name = "VERTEX")]
    special: Vec<String>,
    /// Start from these colors
    #[arg(long, value_name = "FILE")]
    warm_start: Option<PathBuf>,
    /// Also write the edges between colors, with the least and greatest degree behind each
    #[arg(long, value_name = "FILE")]
    quotient: Option<PathBuf>,
    /// Draw the graph of the colors
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    label_options: LabelOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Rule {
    /// Near the middle of the degrees' range; usually the fewest colors
    Midpoint,
    /// At the mean degree, as QuasiStableColors.jl does
    Mean,
    /// At the geometric mean of the least and greatest degree
    Geometric,
}

impl Color {
    pub(crate) fn plan(&self) -> Plan {
        Plan::new(Content::GraphParts)
            .reads_network(&self.graph)
            .reads(&self.warm_start)
            .writes("--quotient", self.quotient.as_ref(), Content::Edges)
            .writes("--plot", self.plot.as_ref(), Content::Svg)
    }

    pub(crate) fn run(self, session: &mut Session) -> Result<()> {
        let file = self.reading.graph(session, &self.graph, WeightRange::Any)?;
        let (graph, names) = (file.graph(), file.names());
        let start =
            self.label_options.partition(session, &self.reading, &self.warm_start, names)?;
        let find = |name: &String| {
            names.find(name).with_context(|| format!("--special: there is no vertex {name:?}"))
        };
        let split = match self.split {
            Rule::Midpoint => Split::Midpoint,
            Rule::Mean => Split::Mean,
            Rule::Geometric => Split::Geometric,
        };
        let options = (Colorer::new().split(split).size_weighting(self.size_weighting))
            .special(self.special.iter().map(find).collect::<Result<Vec<_>>>()?)
            .with(self.q, Colorer::q)
            .with(self.colors, Colorer::colors)
            .with(start, Colorer::warm_start);
        let found = session.solve(|progress| options.progress(progress).run(graph))?;

        session.fact("colors", found.color_count());
        session.fact("max_q", found.max_error());
        session.fact("mean_q", found.mean_error());
        session.interrupted(found.interrupted());
        session.write_further("--quotient", |out, csv| {
            let quotient = found.quotient(graph).map_err(io::Error::other)?;
            write_quotient(&mut TableWriter::new(out, csv), &quotient)
        })?;
        session
            .plot(|| vec![partita_plot::quotient("colors", found.partition(), graph.edges())])?;
        session.partition("color", Subject::Graph(graph), names, found.partition())
    }
}

fn write_quotient(table: &mut crate::session::Table, quotient: &Quotient) -> io::Result<()> {
    table.header(["source", "target", "weight", "out_min", "out_max", "in_min", "in_max"])?;
    quotient.graph().edges().try_for_each(|(a, b, weight)| {
        table.integer(a.into()).integer(b.into()).number(weight);
        for range in [quotient.out_range(a, b), quotient.in_range(b, a)] {
            table.number(*range.start()).number(*range.end());
        }
        table.end_row()
    })
}

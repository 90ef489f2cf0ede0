//! `partita embed`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use gee::{Candidate, DMatrix, Encoder, Ensemble};
use graph_io::{GraphFile, Labels, Names, WeightRange};
use partita_plot::Panel;
use serde_json::json;

use crate::args::{LabelOptions, Reading, With, values};
use crate::outputs::{Content, Plan};
use crate::session::{Session, Subject};

/// An embedding of the vertices, their communities, and how many there are
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  partita embed network.csv --k 2..10 -o embedding.csv --plot embedding.svg"
)]
pub(crate) struct Embed {
    /// The graph
    graph: PathBuf,
    /// The number of communities, or a range to choose from, both ends included [default: 2..10]
    #[arg(long, value_name = "K|LOW..HIGH", value_parser = values::range)]
    k: Option<RangeInclusive<usize>>,
    /// How to start and to choose
    #[arg(long, default_value = "likelihood")]
    method: Method,
    /// Random starts for each K [default: 10]
    #[arg(long, value_name = "N", value_parser = values::count)]
    replicates: Option<usize>,
    /// The most rounds in a replicate [default: 20]
    #[arg(long, value_name = "N", value_parser = values::count)]
    iterations: Option<usize>,
    /// Embed by these known labels, of some or all vertices, and fill in the missing ones
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["k", "method", "replicates", "iterations", "warm_start"])]
    labels: Option<PathBuf>,
    /// Start the first replicate from these labels
    #[arg(long, value_name = "FILE")]
    warm_start: Option<PathBuf>,
    /// Leave the rows as they are, and do not scale them to unit length
    #[arg(long)]
    no_normalize: bool,
    /// Divide each weight by the square roots of both ends' degrees
    #[arg(long)]
    laplacian: bool,
    /// Give each vertex a self-loop of this many mean weights [default: 0.5, or 0 with --labels]
    #[arg(long, value_name = "WEIGHT", value_parser = values::non_negative)]
    diagonal: Option<f64>,
    /// With --labels, write a sender's and then a receiver's columns
    #[arg(long, requires = "labels", conflicts_with = "plot")]
    separate_directions: bool,
    /// Draw the embedding, and the criterion against K
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    label_options: LabelOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// A smooth start; the planted-partition likelihood chooses
    Likelihood,
    /// The paper's Algorithm 1: a random start; the minimal rank index chooses
    Paper,
}

/// An embedding with the class of each vertex that has one.
struct Embedded<'a> {
    matrix: &'a DMatrix<f64>,
    classes: &'a [Option<u32>],
    class_names: &'a Names,
    /// The class in the table of a vertex without one.
    fallback: u32,
}

impl Embed {
    pub(crate) fn plan(&self) -> Plan {
        Plan::new(Content::GraphParts)
            .reads_network(&self.graph)
            .reads(&self.labels)
            .reads(&self.warm_start)
            .writes("--plot", self.plot.as_ref(), Content::Svg)
    }

    pub(crate) fn run(self, session: &mut Session) -> Result<()> {
        let file = self.reading.graph(session, &self.graph, WeightRange::NonNegative)?;
        let panels = match &self.labels {
            None => self.ensemble(session, &file, self.plot.is_some())?,
            Some(path) => {
                let known = self.label_options.read(session, &self.reading, path, file.names())?;
                self.supervised(session, &file, &known, self.plot.is_some())?
            }
        };
        session.plot(|| panels)
    }

    fn ensemble(&self, session: &mut Session, file: &GraphFile, draw: bool) -> Result<Vec<Panel>> {
        let start =
            self.label_options.partition(session, &self.reading, &self.warm_start, file.names())?;
        let (method, criterion, score): (_, _, fn(&Candidate) -> f64) = match self.method {
            Method::Likelihood => {
                (gee::Method::Likelihood, "penalised log-likelihood", Candidate::likelihood)
            }
            Method::Paper => (gee::Method::Paper, "minimal rank index", Candidate::mri),
        };
        let ensemble = (Ensemble::new().method(method).seed(session.seed))
            .normalize(!self.no_normalize)
            .laplacian(self.laplacian)
            .with(self.k.clone(), Ensemble::k)
            .with(self.replicates, Ensemble::replicates)
            .with(self.iterations, Ensemble::iterations)
            .with(self.diagonal, Ensemble::diagonal)
            .with(start, Ensemble::warm_start);
        let found = (session.solve(|progress| ensemble.progress(progress).run(file.graph())))
            .with_context(|| self.graph.display().to_string())?;

        let (k, tried) = (found.k(), found.candidates());
        let isolated = found.classes().iter().filter(|class| class.is_none()).count();
        session.symmetrized(found.symmetrized());
        if isolated > 0 {
            session.note(format_args!(
                "{isolated} isolated vertices were set aside, as community {k}"
            ));
        }
        if tried.len() > 1 && tried.last().is_some_and(|last| last.k() == k) {
            session.note(format_args!(
                "K = {k} is the largest that was tried; --k sets a wider range"
            ));
        }
        session.fact("k", k);
        session.fact("mri", found.mri());
        session.fact("likelihood", found.likelihood());
        session.fact("isolated", isolated);
        let scores =
            |c: &Candidate| json!({ "k": c.k(), "mri": c.mri(), "likelihood": c.likelihood() });
        session.fact("candidates", tried.iter().map(scores).collect::<Vec<_>>());
        session.interrupted(found.interrupted());

        let class_names = &Names::numbered(0, k + 1);
        let embedded = Embedded {
            matrix: found.matrix(),
            classes: found.classes(),
            class_names,
            fallback: k as u32,
        };
        if !session.annotated(
            "community",
            Subject::Graph(file.graph()),
            file.names(),
            found.partition(),
        )? {
            embedded.write(session, file.names())?;
        }
        let point = |c: &Candidate| (c.k() as f64, score(c));
        let choice = Panel::new("Choice of K", "K", criterion)
            .line("best replicate", tried.iter().map(point))
            .dots("chosen", tried.iter().filter(|c| c.k() == k).map(point));
        Ok(if draw { vec![embedded.panel(), choice] } else { Vec::new() })
    }

    fn supervised(
        &self,
        session: &mut Session,
        file: &GraphFile,
        known: &Labels,
        draw: bool,
    ) -> Result<Vec<Panel>> {
        let encoder = (Encoder::new().normalize(!self.no_normalize).laplacian(self.laplacian))
            .separate_directions(self.separate_directions)
            .with(self.diagonal, Encoder::diagonal);
        let (matrix, classes) = session.compute(|| {
            let matrix = encoder.run(file.graph(), known.labels())?;
            gee::nearest_classes(&matrix, known.labels()).map(|classes| (matrix, classes))
        })?;
        let mut sizes = vec![0; known.classes().len()];
        known.labels().iter().flatten().for_each(|&class| sizes[class as usize] += 1);
        let fallback = (0..sizes.len()).rev().max_by_key(|&class| sizes[class]).unwrap_or(0) as u32;
        let unplaced = classes.iter().filter(|class| class.is_none()).count();
        session.symmetrized(file.graph().is_directed() && !self.separate_directions);
        if unplaced > 0 {
            session.note(format_args!(
                "{unplaced} vertices have no labelled neighbour, and got the largest class"
            ));
        }
        let partition =
            gee::Partition::new(classes.iter().map(|c| c.unwrap_or(fallback)).collect());
        session.fact("k", sizes.len());
        session.fact("mri", gee::mri(&matrix, &partition)?);
        session.fact("labelled", sizes.iter().sum::<usize>());
        session.fact("classes", known.classes().iter().collect::<Vec<_>>());

        let embedded =
            Embedded { matrix: &matrix, classes: &classes, class_names: known.classes(), fallback };
        if !session.annotated(
            "community",
            Subject::Graph(file.graph()),
            file.names(),
            &partition,
        )? {
            embedded.write(session, file.names())?;
        }
        Ok(if draw { vec![embedded.panel()] } else { Vec::new() })
    }
}

impl Embedded<'_> {
    fn write(&self, session: &Session, names: &Names) -> Result<()> {
        let columns = (1..=self.matrix.ncols()).map(|column| format!("z{column}"));
        let header = ["vertex".into(), "community".into()].into_iter().chain(columns);
        session.table(header, names.len(), |table, v| {
            table
                .vertex(names, v as u32)
                .vertex(self.class_names, self.classes[v].unwrap_or(self.fallback));
            for &z in &self.matrix.row(v) {
                table.number(z);
            }
        })
    }

    fn panel(&self) -> Panel {
        let names: Vec<String> =
            self.class_names.iter().take(self.matrix.ncols()).map(Into::into).collect();
        partita_plot::embedding(&names, self.classes, |v| {
            self.matrix.row(v).iter().copied().collect()
        })
    }
}

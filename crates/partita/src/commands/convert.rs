//! `partita convert`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use graph_io::{Format, Names, Network, TableWriter, WeightRange, Writer};

use crate::args::{Common, LabelOptions, Reading, Usage, With};
use crate::outputs::{Content, Plan};
use crate::session::{Session, Subject};

/// A graph or hypergraph in another format
#[derive(Args)]
#[command(
    after_help = "Example:\n  partita convert network.csv --labels communities.csv -o for-gephi.graphml"
)]
pub(crate) struct Convert {
    /// The graph or hypergraph
    input: PathBuf,
    /// The file to write, in place of -o
    target: Option<PathBuf>,
    /// The format to write [default: by the output's name, or else edges or hyperedges]
    #[arg(long, value_name = "FORMAT", value_parser = Reading::formats())]
    to: Option<Format>,
    /// Store these labels as the vertex attribute "community", in GraphML, GML or HIF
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
    pub(crate) fn plan(&self) -> Plan {
        let plan = Plan::new(self.to.map_or(Content::Graph, Content::Network));
        let plan = match self.numbered {
            Some(_) => plan.reads(&self.input),
            None => plan.reads_network(&self.input),
        };
        plan.reads(&self.labels).writes("--numbered", self.numbered.as_ref(), Content::Table)
    }

    pub(crate) fn adjust(&self, common: &mut Common) -> Result<()> {
        if self.target.is_some()
            && std::mem::replace(&mut common.output, self.target.clone()).is_some()
        {
            bail!(Usage("give the output once: after the input, or with -o".into()));
        }
        Ok(())
    }

    pub(crate) fn run(self, session: &mut Session) -> Result<()> {
        let format = self.to.or(session.format);
        if self.labels.is_some() && !format.is_some_and(Format::has_attributes) {
            bail!(Usage("--labels needs a format with attributes: graphml, gml or hif".into()));
        }
        let reader = self.reading.reader(WeightRange::Any);
        let network = session.network(&reader, || reader.read_network(&self.input))?;
        let (subject, names) = (super::subject(session, &network)?, network.names());
        let format = format.unwrap_or(match subject {
            Subject::Graph(_) => Format::Edges,
            Subject::Hypergraph(hypergraph) if hypergraph.is_weighted() => Format::Incidence,
            Subject::Hypergraph(_) => Format::Hyperedges,
        });
        let labels =
            self.labels.map(|path| self.label_options.read(session, &self.reading, &path, names));
        let terminals = if let Network::Graph(file) = &network { file.terminals() } else { None };
        let writer = (Writer::new(format)
            .with(terminals, |writer, (source, sink)| writer.terminals(source, sink)))
        .with(labels.transpose()?, |writer, labels| writer.attribute("community", labels));
        let numbers = self.numbered.as_ref().map(|_| Names::numbered(0, names.len()));
        let losses = session.write(|out, csv| {
            subject.write(&writer.csv(csv), out, numbers.as_ref().unwrap_or(names))
        })?;
        losses.iter().for_each(|loss| session.warn(loss));
        session.fact("format", format.name());
        session.write_further("--numbered", |out, csv| {
            let mut table = TableWriter::new(out, csv);
            table.header(["vertex", "name"])?;
            (0..names.len() as u32)
                .try_for_each(|v| table.integer(v.into()).vertex(names, v).end_row())
        })
    }
}

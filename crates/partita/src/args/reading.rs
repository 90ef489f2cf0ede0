//! The options that say how to read a file, and reading with them.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use graph_core::{Partition, Repeats};
use graph_io::{
    Format, GraphFile, HypergraphFile, Labels, Names, Network, Reader, Text, WeightRange,
};

use super::{With, values};
use crate::session::{Session, Subject};

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Decoding {
    /// The input's encoding, such as windows-1252 or gbk [default: detected]
    #[arg(long, value_name = "LABEL")]
    pub(crate) encoding: Option<String>,
}

impl Decoding {
    fn reader(&self) -> Reader {
        Reader::new().with(self.encoding.clone(), Reader::encoding)
    }

    pub(crate) fn text(&self, session: &mut Session, path: &Path) -> Result<Text> {
        let text = session.read(|| self.reader().read_text(path))?;
        session.notes(text.notes());
        Ok(text)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Decimal {
    Comma,
    Point,
}

#[derive(Clone, Copy, ValueEnum)]
enum Rule {
    Sum,
    Max,
    Min,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Reading {
    /// The input's format [default: detected]
    #[arg(long, value_parser = Self::formats())]
    format: Option<Format>,
    #[command(flatten)]
    decoding: Decoding,
    /// The character between fields, or tab, space, comma or semicolon [default: detected]
    #[arg(long, value_name = "CHAR", value_parser = values::separator)]
    separator: Option<char>,
    /// The first row names the columns
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The first row is data
    #[arg(long)]
    no_header: bool,
    /// Lines that start with # or % are comments
    #[arg(long, conflicts_with = "no_comments")]
    comments: bool,
    /// Lines that start with # or % are data
    #[arg(long)]
    no_comments: bool,
    /// The source and target columns, or vertex and hyperedge, by name or position from 1
    #[arg(long, value_name = "A,B", value_parser = values::pair)]
    columns: Option<(String, String)>,
    /// The column or attribute that holds the weights
    #[arg(long, value_name = "COLUMN", conflicts_with = "unweighted")]
    weight_column: Option<String>,
    /// Ignore all weights
    #[arg(long)]
    pub(crate) unweighted: bool,
    /// The weight of a row that has none
    #[arg(long, value_name = "WEIGHT")]
    missing_weight: Option<f64>,
    /// The decimal mark of the weights [default: detected]
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// Edges have a direction [default: what the file declares, or else undirected]
    #[arg(long, conflicts_with = "undirected")]
    directed: bool,
    /// Edges have no direction
    #[arg(long)]
    undirected: bool,
    /// What becomes of a repeated edge [default: weights add up; unweighted, it counts once]
    #[arg(long, value_name = "RULE")]
    repeats: Option<Rule>,
    /// Keep 7.0 and 7 apart even where every id is a whole number
    #[arg(long)]
    text_ids: bool,
}

fn switch(on: bool, off: bool) -> Option<bool> {
    (on || off).then_some(on)
}

impl Reading {
    /// The options that only a run on one machine can honour.
    pub(crate) const LOCAL: [&str; 13] = [
        "format",
        "encoding",
        "separator",
        "header",
        "no_header",
        "comments",
        "no_comments",
        "columns",
        "weight_column",
        "missing_weight",
        "decimal",
        "directed",
        "text_ids",
    ];

    pub(crate) fn formats() -> impl TypedValueParser<Value = Format> {
        PossibleValuesParser::new(Format::all().map(Format::name))
            .try_map(|name| name.parse::<Format>())
    }

    pub(crate) fn has_format(&self) -> bool {
        self.format.is_some()
    }

    pub(crate) fn repeats(&self) -> Option<Repeats> {
        self.repeats.map(|rule| match rule {
            Rule::Sum => Repeats::Sum,
            Rule::Max => Repeats::Max,
            Rule::Min => Repeats::Min,
        })
    }

    pub(crate) fn reader(&self, weights: WeightRange) -> Reader {
        (self.decoding.reader().weight_range(weights))
            .with(self.format, Reader::format)
            .with(self.separator, Reader::separator)
            .with(switch(self.header, self.no_header), Reader::header)
            .with(switch(self.comments, self.no_comments), Reader::comments)
            .with(self.columns.clone(), |reader, (a, b)| reader.columns(a, b))
            .with(self.weight_column.clone(), Reader::weight_column)
            .with(self.missing_weight, Reader::missing_weight)
            .with(self.decimal.map(|mark| matches!(mark, Decimal::Comma)), Reader::decimal_comma)
            .with(switch(self.directed, self.undirected), Reader::directed)
            .with(self.repeats(), Reader::repeats)
            .unweighted(self.unweighted)
            .text_ids(self.text_ids)
    }

    pub(crate) fn graph(
        &self,
        session: &mut Session,
        path: &Path,
        weights: WeightRange,
    ) -> Result<GraphFile> {
        Self::graph_by(&self.reader(weights), session, path)
    }

    pub(crate) fn graph_by(
        reader: &Reader,
        session: &mut Session,
        path: &Path,
    ) -> Result<GraphFile> {
        let network = session.network(reader, || reader.read_graph(path).map(Network::Graph))?;
        let Network::Graph(file) = network else { anyhow::bail!("this is not a graph") };
        session.notes(file.notes());
        session.describe(Subject::Graph(file.graph()));
        Ok(file)
    }

    pub(crate) fn hypergraph(&self, session: &mut Session, path: &Path) -> Result<HypergraphFile> {
        let reader = self.reader(WeightRange::NonNegative);
        let network =
            session.network(&reader, || reader.read_hypergraph(path).map(Network::Hypergraph))?;
        let Network::Hypergraph(file) = network else { anyhow::bail!("this is not a hypergraph") };
        session.notes(file.notes());
        session.describe(Subject::Hypergraph(file.hypergraph()));
        Ok(file)
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading")]
pub(crate) struct LabelOptions {
    /// The vertex and label columns of label files, by name or position from 1
    #[arg(long, value_name = "A,B", value_parser = values::pair)]
    label_columns: Option<(String, String)>,
    /// Pass over labels of vertices that the input lacks
    #[arg(long)]
    pub(crate) ignore_unknown: bool,
}

impl LabelOptions {
    pub(crate) fn read(
        &self,
        session: &mut Session,
        reading: &Reading,
        path: &Path,
        names: &Names,
    ) -> Result<Labels> {
        let reader = (reading.decoding.reader().text_ids(reading.text_ids))
            .with(switch(reading.comments, reading.no_comments), Reader::comments)
            .with(self.label_columns.clone(), |reader, (a, b)| reader.columns(a, b))
            .ignore_unknown(self.ignore_unknown);
        let labels = session.read(|| reader.read_labels(path, names))?;
        labels
            .notes()
            .iter()
            .for_each(|note| session.note(format_args!("{}: {note}", path.display())));
        Ok(labels)
    }

    /// The partition in `path`, if one is given. It must label every vertex.
    pub(crate) fn partition(
        &self,
        session: &mut Session,
        reading: &Reading,
        path: &Option<PathBuf>,
        names: &Names,
    ) -> Result<Option<Partition>> {
        let Some(path) = path else { return Ok(None) };
        Ok(Some(self.read(session, reading, path, names)?.to_partition()?))
    }
}

//! The options for reading, and the calls that read.

use encoding_rs::Encoding;
use graph_core::Repeats;

use crate::detect::{Wanted, detect};
use crate::draft::Draft;
use crate::error::{Fault, Parsed};
use crate::formats::{dimacs, gml, graphml, hif, hmetis, matrix_market, metis, pajek};
use crate::hyperdraft::HyperDraft;
use crate::{
    Error, Format, GraphFile, HypergraphFile, Labels, Names, NegativeWeights, Network, Source, Text,
};
use crate::{decode, table};

/// Reads a graph in any format, with the default options.
pub fn read_graph(source: impl Into<Source>) -> Result<GraphFile, Error> {
    Reader::new().read_graph(source)
}

/// Reads a hypergraph in any format, with the default options.
pub fn read_hypergraph(source: impl Into<Source>) -> Result<HypergraphFile, Error> {
    Reader::new().read_hypergraph(source)
}

/// Reads a label for some or all of the vertices in `names`, with the default options.
pub fn read_labels(source: impl Into<Source>, names: &Names) -> Result<Labels, Error> {
    Reader::new().read_labels(source, names)
}

/// The weights that the caller can use. Any other is an error that names its line.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum WeightRange {
    /// Any finite number.
    #[default]
    Any,
    /// Zero or more.
    NonNegative,
    /// More than zero.
    Positive,
}

/// Options for reading. Whatever is not set is detected from the file.
///
/// Messages name an option in backticks, with any value that they suggest: `header=false` stands
/// for [`header(false)`](Self::header).
/// A column is given by its name in the header, or by its position from 1.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Reader {
    pub(crate) format: Option<Format>,
    pub(crate) encoding: Option<String>,
    pub(crate) separator: Option<char>,
    pub(crate) header: Option<bool>,
    pub(crate) comments: Option<bool>,
    pub(crate) columns: Option<[String; 2]>,
    pub(crate) weight_column: Option<String>,
    pub(crate) unweighted: bool,
    pub(crate) missing_weight: Option<f64>,
    pub(crate) weight_range: WeightRange,
    pub(crate) negative: Option<NegativeWeights>,
    pub(crate) decimal_comma: Option<bool>,
    pub(crate) directed: Option<bool>,
    pub(crate) repeats: Option<Repeats>,
    pub(crate) text_ids: bool,
    pub(crate) ignore_unknown: bool,
    pub(crate) vertex_weights: bool,
}

/// What a parser works with.
pub(crate) struct Job<'a> {
    pub(crate) text: &'a str,
    pub(crate) options: &'a Reader,
    pub(crate) notes: &'a mut Vec<String>,
}

impl Reader {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The file's format.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// The encoding of a file without a byte-order mark, by its WHATWG label, such as `gbk`.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// The ASCII character between a table's fields. A space stands for any run of spaces and tabs.
    pub fn separator(self, separator: char) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// Whether a table's first row names its columns.
    pub fn header(self, header: bool) -> Self {
        Self { header: Some(header), ..self }
    }

    /// Whether a table's lines that start with `#` or `%` are comments.
    pub fn comments(self, comments: bool) -> Self {
        Self { comments: Some(comments), ..self }
    }

    /// The two columns that matter: source and target, vertex and hyperedge, or vertex and label.
    pub fn columns(self, first: impl Into<String>, second: impl Into<String>) -> Self {
        Self { columns: Some([first.into(), second.into()]), ..self }
    }

    /// The column, or the edge attribute, that holds the weights.
    pub fn weight_column(self, column: impl Into<String>) -> Self {
        Self { weight_column: Some(column.into()), ..self }
    }

    /// Whether to ignore all weights. Default: no.
    pub fn unweighted(self, unweighted: bool) -> Self {
        Self { unweighted, ..self }
    }

    /// The weight of a table's row that has none. Default: such a row is an error.
    pub fn missing_weight(self, weight: f64) -> Self {
        Self { missing_weight: Some(weight), ..self }
    }

    /// The weights to accept. Default: any for graphs; hypergraphs never take negative ones.
    pub fn weight_range(self, weight_range: WeightRange) -> Self {
        Self { weight_range, ..self }
    }

    /// Gets rid of negative weights, so that no [`weight_range`](Self::weight_range) refuses them.
    pub fn negative(self, rule: NegativeWeights) -> Self {
        Self { negative: Some(rule), ..self }
    }

    /// Whether the decimal mark is a comma or a point. The other may then group thousands.
    pub fn decimal_comma(self, comma: bool) -> Self {
        Self { decimal_comma: Some(comma), ..self }
    }

    /// Whether edges have a direction. Default: what the file declares, or else undirected.
    pub fn directed(self, directed: bool) -> Self {
        Self { directed: Some(directed), ..self }
    }

    /// The rule for repeated edges. Default: unweighted edges count once, weights are added.
    pub fn repeats(self, repeats: Repeats) -> Self {
        Self { repeats: Some(repeats), ..self }
    }

    /// Whether `7.0` and `7` stay two names even where every id is a whole number. Default: no.
    pub fn text_ids(self, text_ids: bool) -> Self {
        Self { text_ids, ..self }
    }

    /// Whether a label for a vertex that the network lacks is passed over. Default: it is an error.
    pub fn ignore_unknown(self, ignore_unknown: bool) -> Self {
        Self { ignore_unknown, ..self }
    }

    /// Whether labels are the vertices' weights, and headed so. Shared by the Partita crates, and not
    /// part of the stable API.
    #[doc(hidden)]
    pub fn vertex_weights(self, vertex_weights: bool) -> Self {
        Self { vertex_weights, ..self }
    }

    /// Reads a graph.
    pub fn read_graph(&self, source: impl Into<Source>) -> Result<GraphFile, Error> {
        let text = self.read_text(source)?;
        match self.parse(text, Wanted::Graph)? {
            (_, Network::Graph(file)) => Ok(file),
            (name, other) => {
                let reason =
                    format!("this is a hypergraph ({}), where a graph is needed", other.format());
                Err(Fault::of_file(reason).into_error(&name, &[]))
            }
        }
    }

    /// Reads a hypergraph. A graph's edges become hyperedges of size 2.
    pub fn read_hypergraph(&self, source: impl Into<Source>) -> Result<HypergraphFile, Error> {
        let options = self.clone().weight_range(self.hyperedge_range());
        match options.parse(self.read_text(source)?, Wanted::Hypergraph)? {
            (_, Network::Hypergraph(file)) => Ok(file),
            (name, Network::Graph(file)) => self.edges_as_hyperedges(&name, file),
        }
    }

    /// The hypergraph whose hyperedges are the edges of `file`, which is called `name`.
    #[doc(hidden)]
    pub fn edges_as_hyperedges(
        &self,
        name: &str,
        file: GraphFile,
    ) -> Result<HypergraphFile, Error> {
        let GraphFile { graph, names, format, mut notes, .. } = file;
        notes.push("this is a graph, so each edge became a hyperedge of size 2 (`format=hyperedges` reads each row as one)".into());
        let draft = HyperDraft::from_graph(&graph.to_undirected(), names);
        draft.finish(format, self, notes).map_err(|fault| fault.into_error(name, &[]))
    }

    /// Reads a graph or a hypergraph, whichever the file holds.
    pub fn read_network(&self, source: impl Into<Source>) -> Result<Network, Error> {
        self.parse_network(self.read_text(source)?)
    }

    /// As [`read_network`](Self::read_network), for text that has been read already.
    pub fn parse_network(&self, text: Text) -> Result<Network, Error> {
        Ok(self.parse(text, Wanted::Either)?.1)
    }

    /// Reads a label for some or all of the vertices in `names`.
    pub fn read_labels(&self, source: impl Into<Source>, names: &Names) -> Result<Labels, Error> {
        self.check()?;
        let Text { name, content, mut notes } = self.read_text(source)?;
        let mut job = Job { text: &content, options: self, notes: &mut notes };
        match table::labels::read(&mut job, names) {
            Ok((labels, classes, ignored)) => {
                Ok(Labels::new(name, labels, classes, names, notes).with_ignored(ignored))
            }
            Err(fault) => Err(fault.into_error(&name, content.as_bytes())),
        }
    }

    /// Unpacks and decodes a file without parsing it.
    pub fn read_text(&self, source: impl Into<Source>) -> Result<Text, Error> {
        let encoding = self.encoding.as_ref().map(|label| {
            let known = Encoding::for_label_no_replacement(label.as_bytes());
            known.ok_or_else(|| Error::InvalidParameter {
                name: "encoding",
                reason: format!(
                    "must be a label such as utf-8, windows-1252 or gbk, found {label:?}"
                ),
            })
        });
        let encoding = encoding.transpose()?;
        let (name, bytes) = source.into().load()?;
        let mut notes = Vec::new();
        match decode::decode(bytes, encoding, &mut notes) {
            Ok(content) => Ok(Text { name, content, notes }),
            Err(fault) => Err(fault.into_error(&name, &[])),
        }
    }

    pub(crate) fn hyperedge_range(&self) -> WeightRange {
        if self.weight_range == WeightRange::Any {
            WeightRange::NonNegative
        } else {
            self.weight_range
        }
    }

    fn check(&self) -> Result<(), Error> {
        match self.separator {
            Some(c) if !(c.is_ascii_punctuation() || c == ' ' || c == '\t') || c == '"' => {
                let reason = format!(
                    "must be a space, a tab or ASCII punctuation other than a quote, found {c:?}"
                );
                Err(Error::InvalidParameter { name: "separator", reason })
            }
            _ => Ok(()),
        }
    }

    fn parse(&self, text: Text, wanted: Wanted) -> Result<(String, Network), Error> {
        self.check()?;
        let Text { name, content, mut notes } = text;
        let mut job = Job { text: &content, options: self, notes: &mut notes };
        let (format, found) = parse_any(&mut job, &name, wanted)
            .map_err(|fault| fault.into_error(&name, content.as_bytes()))?;
        // The text goes before the graph is built, so that the two never add up in memory.
        drop(content);
        let network = match found {
            Found::Graph(draft) => draft.finish(format, self, notes).map(Network::Graph),
            Found::Hypergraph(draft) => draft.finish(format, self, notes).map(Network::Hypergraph),
        };
        let network = network.map_err(|fault| fault.into_error(&name, &[]))?;
        Ok((name, network))
    }
}

enum Found {
    Graph(Draft),
    Hypergraph(HyperDraft),
}

fn parse_any(job: &mut Job<'_>, name: &str, wanted: Wanted) -> Parsed<(Format, Found)> {
    if job.text.trim_ascii_start().is_empty() {
        return Err(Fault::of_file("the file is empty"));
    }
    let format = job.options.format.map_or_else(|| detect(job, name, wanted), Ok)?;
    let found = match format {
        Format::Edges => Found::Graph(table::edges::read(job)?),
        Format::Matrix => Found::Graph(table::matrix::read(job)?),
        Format::MatrixMarket => Found::Graph(matrix_market::read(job)?),
        Format::Metis => Found::Graph(metis::read(job)?),
        Format::Gml => Found::Graph(gml::read(job)?),
        Format::GraphMl => Found::Graph(graphml::read(job)?),
        Format::Pajek => Found::Graph(pajek::read(job)?),
        Format::Dimacs => Found::Graph(dimacs::read(job)?),
        Format::Hyperedges => Found::Hypergraph(table::hyperedges::read(job)?),
        Format::Incidence => Found::Hypergraph(table::incidence::read(job)?),
        Format::HMetis => Found::Hypergraph(hmetis::read(job)?),
        Format::Hif => Found::Hypergraph(hif::read(job)?),
    };
    Ok((format, found))
}

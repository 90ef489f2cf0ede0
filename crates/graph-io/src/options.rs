//! The options for reading.

use encoding_rs::Encoding;
use graph_core::Repeats;

use crate::{Error, Format, NegativeWeights};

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
    pub(crate) sheet: Option<String>,
    pub(crate) separator: Option<char>,
    pub(crate) header: Option<bool>,
    pub(crate) comments: Option<bool>,
    pub(crate) columns: Option<[String; 2]>,
    pub(crate) weight_column: Option<String>,
    pub(crate) name_attribute: Option<String>,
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

    /// The sheet of a workbook, by its name or its position from 1. Default: the only one that is
    /// not empty, or the one called `Edges` or `Links`.
    pub fn sheet(self, sheet: impl Into<String>) -> Self {
        Self { sheet: Some(sheet.into()), ..self }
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

    /// The vertex attribute that holds the names, or `id` for the ids. Default: GML's labels, the
    /// names that igraph writes, and otherwise the ids.
    pub fn name_attribute(self, attribute: impl Into<String>) -> Self {
        Self { name_attribute: Some(attribute.into()), ..self }
    }

    /// Whether to ignore all weights. Default: no.
    pub fn unweighted(self, unweighted: bool) -> Self {
        Self { unweighted, ..self }
    }

    /// The weight of an edge whose own is empty, NA or NaN. Default: in a table, that is an error.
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

    pub(crate) fn hyperedge_range(&self) -> WeightRange {
        if self.weight_range == WeightRange::Any {
            WeightRange::NonNegative
        } else {
            self.weight_range
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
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

    /// The encoding that the options name.
    pub(crate) fn stated_encoding(&self) -> Result<Option<&'static Encoding>, Error> {
        let known = |label: &String| {
            Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                let reason =
                    format!("must be a label such as utf-8, windows-1252 or gbk, found {label:?}");
                Error::InvalidParameter { name: "encoding", reason }
            })
        };
        self.encoding.as_ref().map(known).transpose()
    }
}

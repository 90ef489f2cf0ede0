//! The flags that say how to read a file.

use clap::Args;

use super::values;
use crate::{Decimal, Format, Negative, Repeats};

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Decoding {
    /// The input's encoding, such as windows-1252 or gbk [default: detected]
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
}

impl Decoding {
    pub(crate) fn options(self) -> Option<crate::Reading> {
        Some(crate::Reading { encoding: self.encoding, ..crate::Reading::new() })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Reading {
    /// The input's format [default: detected]
    #[arg(long, value_parser = values::format())]
    format: Option<Format>,
    #[command(flatten)]
    decoding: Decoding,
    /// The sheet of a workbook, by name or position from 1
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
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
    #[arg(long, value_name = "COLUMN")]
    weight_column: Option<String>,
    /// The vertex attribute that holds the names, or id
    #[arg(long, value_name = "NAME")]
    name_attribute: Option<String>,
    /// Ignore all weights
    #[arg(long)]
    unweighted: bool,
    /// The weight of an edge whose own is empty, NA or NaN
    #[arg(long, value_name = "WEIGHT")]
    missing_weight: Option<f64>,
    /// What to do with negative weights [default: refuse them, where they have no meaning]
    #[arg(long, value_name = "RULE", value_parser = values::choice::<Negative>())]
    negative: Option<Negative>,
    /// The decimal mark of the weights [default: detected]
    #[arg(long, value_name = "MARK", value_parser = values::choice::<Decimal>())]
    decimal: Option<Decimal>,
    /// Edges have a direction [default: what the file declares, or else undirected]
    #[arg(long, conflicts_with = "undirected")]
    directed: bool,
    /// Edges have no direction
    #[arg(long)]
    undirected: bool,
    /// What becomes of a repeated edge [default: weights add up; unweighted, it counts once]
    #[arg(long, value_name = "RULE", value_parser = values::choice::<Repeats>())]
    repeats: Option<Repeats>,
    /// Keep 7.0 and 7 apart even where every id is a whole number
    #[arg(long)]
    text_ids: bool,
}

fn switch(on: bool, off: bool) -> Option<bool> {
    (on || off).then_some(on)
}

impl Reading {
    pub(crate) fn options(self, labels: LabelOptions) -> Option<crate::Reading> {
        Some(crate::Reading {
            format: self.format,
            encoding: self.decoding.encoding,
            sheet: self.sheet,
            name_attribute: self.name_attribute,
            separator: self.separator,
            header: switch(self.header, self.no_header),
            comments: switch(self.comments, self.no_comments),
            columns: self.columns,
            weight_column: self.weight_column,
            unweighted: Some(self.unweighted),
            missing_weight: self.missing_weight,
            negative: self.negative,
            decimal: self.decimal,
            directed: switch(self.directed, self.undirected),
            repeats: self.repeats,
            text_ids: Some(self.text_ids),
            label_columns: labels.label_columns,
            ignore_unknown: Some(labels.ignore_unknown),
        })
    }
}

#[derive(Args, Default)]
#[command(next_help_heading = "Reading")]
pub(crate) struct LabelOptions {
    /// The vertex and label columns of label files, by name or position from 1
    #[arg(long, value_name = "A,B", value_parser = values::pair)]
    label_columns: Option<(String, String)>,
    /// Pass over labels of vertices that the input lacks
    #[arg(long)]
    ignore_unknown: bool,
}

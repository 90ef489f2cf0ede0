//! The calls that read.

use crate::container::Holder;
use crate::detect::detect;
use crate::draft::Draft;
use crate::error::{Fault, Parsed};
use crate::formats::{
    dimacs, gexf, gml, graphml, hif, hmetis, matrix_market, metis, node_link, pajek,
};
use crate::hyperdraft::HyperDraft;
use crate::input::{Input, Wanted};
use crate::{
    Error, Format, GraphFile, HypergraphFile, Labels, Names, Network, Reader, Source, Text,
};
use crate::{json, table};

/// What a workbook of several sheets calls the one with the network, and the one with the labels.
const NETWORK_SHEETS: [&str; 3] = ["Edges", "Links", "Connections"];
const LABEL_SHEETS: [&str; 4] = ["Labels", "Nodes", "Vertices", "Elements"];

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

impl Reader {
    /// Reads a graph.
    pub fn read_graph(&self, source: impl Into<Source>) -> Result<GraphFile, Error> {
        let text = self.open(source)?;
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
        match options.parse(self.open(source)?, Wanted::Hypergraph)? {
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
        let GraphFile { graph, names, format, mut notes, kept, .. } = file;
        notes.push("this is a graph, so each edge became a hyperedge of size 2 (`format=hyperedges` reads each row as one)".into());
        let draft = HyperDraft::from_graph(&graph.to_undirected(), names, kept.of_vertices());
        draft.finish(format, self, notes).map_err(|fault| fault.into_error(name, &[]))
    }

    /// Reads a graph or a hypergraph, whichever the file holds.
    pub fn read_network(&self, source: impl Into<Source>) -> Result<Network, Error> {
        self.parse_network(self.open(source)?)
    }

    /// As [`read_network`](Self::read_network), for text that has been read already.
    pub fn parse_network(&self, text: Text) -> Result<Network, Error> {
        Ok(self.parse(text, Wanted::Either)?.1)
    }

    /// Reads a label for some or all of the vertices in `names`.
    pub fn read_labels(&self, source: impl Into<Source>, names: &Names) -> Result<Labels, Error> {
        self.check()?;
        let mut text = Text::open(source.into(), self, &LABEL_SHEETS)?;
        text.complete()?;
        let (options, Text { name, content, mut notes, .. }) = (&text.holder.settle(self), text);
        match table::labels::read(&mut Input { text: &content, options, notes: &mut notes }, names)
        {
            Ok((labels, classes, ignored)) => {
                Ok(Labels::new(name, labels, classes, names, notes).with_ignored(ignored))
            }
            Err(fault) => Err(fault.into_error(&name, content.as_bytes())),
        }
    }

    /// Unpacks and decodes a file without parsing it.
    pub fn read_text(&self, source: impl Into<Source>) -> Result<Text, Error> {
        let mut text = self.open(source)?;
        text.complete().map(|()| text)
    }

    /// As [`read_text`](Self::read_text), but a Parquet file shows only its first rows, and is
    /// parsed sooner. Shared by the Partita crates, and not part of the stable API.
    #[doc(hidden)]
    pub fn open(&self, source: impl Into<Source>) -> Result<Text, Error> {
        Text::open(source.into(), self, &NETWORK_SHEETS)
    }

    fn parse(&self, mut text: Text, wanted: Wanted) -> Result<(String, Network), Error> {
        self.check()?;
        let (options, mut notes) = (&text.holder.settle(self), std::mem::take(&mut text.notes));
        let input = &mut Input { text: &text.content, options, notes: &mut notes };
        let format = detect(input, &text.extension(), text.holder == Holder::Text, wanted);
        let format =
            format.map_err(|fault| fault.into_error(&text.name, text.content.as_bytes()))?;
        if format != Format::Edges {
            text.complete()?;
        }
        if format == Format::NodeLink {
            json::mend_numbers(&mut text.content);
        }
        let input = &mut Input { text: &text.content, options, notes: &mut notes };
        let (format, found) = parse_as(format, input, &text, wanted)
            .map_err(|fault| fault.into_error(&text.name, text.content.as_bytes()))?;
        // The text goes before the graph is built, so that the two never add up in memory.
        let name = std::mem::take(&mut text.name);
        drop(text);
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

fn parse_as(
    format: Format,
    input: &mut Input<'_>,
    text: &Text,
    wanted: Wanted,
) -> Parsed<(Format, Found)> {
    let options = input.options;
    if options.name_attribute.is_some() && !format.has_attributes() {
        return Err(Fault::of_file(format!(
            "`name_attribute` is for formats with attributes, and this is {format}"
        )));
    }
    let notes = input.notes.len();
    let draft = match format {
        Format::Edges => match table::edges::read(input, text) {
            Err(_)
                if wanted == Wanted::Either
                    && options.format.is_none()
                    && text.holder != Holder::Parquet
                    && table::hyperedges::has_shape(input) =>
            {
                input.notes.truncate(notes);
                input.notes.push("rows differ in length, so each was read as a hyperedge (`format=adjlist` reads a vertex and its neighbours)".into());
                return parse_as(Format::Hyperedges, input, text, wanted);
            }
            read => read?,
        },
        Format::TwoMode if matrix_market::has_banner(input.text) => matrix_market::read(input)?,
        Format::Matrix | Format::TwoMode => table::matrix::read(input, format == Format::TwoMode)?,
        Format::AdjacencyList => table::neighbours::read_list(input)?,
        Format::Sif => table::neighbours::read_sif(input)?,
        Format::MatrixMarket => matrix_market::read(input)?,
        Format::Metis => metis::read(input)?,
        Format::Gml => gml::read(input)?,
        Format::GraphMl => graphml::read(input)?,
        Format::Gexf => gexf::read(input)?,
        Format::NodeLink => node_link::read(input)?,
        Format::Pajek => pajek::read(input)?,
        Format::Dimacs => dimacs::read(input)?,
        Format::Hyperedges => {
            return Ok((format, Found::Hypergraph(table::hyperedges::read(input)?)));
        }
        Format::Incidence => {
            return Ok((format, Found::Hypergraph(table::incidence::read(input)?)));
        }
        Format::HMetis => return Ok((format, Found::Hypergraph(hmetis::read(input)?))),
        Format::Hif => return Ok((format, Found::Hypergraph(hif::read(input)?))),
    };
    let wants_hyperedges =
        wanted == Wanted::Hypergraph || options.format == Some(Format::Incidence);
    Ok((
        format,
        match draft.modes {
            Some(_) if wants_hyperedges => {
                Found::Hypergraph(draft.into_hyperedges(options, input.notes))
            }
            _ => Found::Graph(draft.into_bipartite(input.notes)),
        },
    ))
}

//! Whether a file holds nothing but its network, so that writing the network over it loses nothing.

use foldhash::HashMap;

use crate::formats::{gml, graphml};
use crate::{Format, Network, Text, Writer};

impl Network {
    /// Whether this network, written in its own format, says all that `text` does: every
    /// attribute, column, comment and repeat, and which end of a table's edge comes first.
    #[doc(hidden)]
    pub fn is_all_of(&self, text: &Text) -> bool {
        let (text, mut written) = (text.as_str(), Vec::new());
        let mut writer = Writer::new(self.format());
        let outcome = match self {
            Self::Graph(file) if file.format == Format::GraphMl => {
                return graphml::holds_only(text, &file.graph);
            }
            Self::Graph(file) if file.format == Format::Gml => {
                return gml::holds_only(text, &file.graph, &file.names);
            }
            Self::Graph(file) => {
                if let Some((source, sink)) = file.terminals {
                    writer = writer.terminals(source, sink);
                }
                writer.write_graph(&mut written, &file.graph, &file.names)
            }
            Self::Hypergraph(file) => {
                writer.write_hypergraph(&mut written, &file.hypergraph, &file.names)
            }
        };
        outcome.is_ok() && has_every_line(&String::from_utf8_lossy(&written), text)
    }
}

/// Whether each line of `old` has a line of its own in `new`, separators and quotes aside.
fn has_every_line(new: &str, old: &str) -> bool {
    fn lines(text: &str) -> impl Iterator<Item = Vec<&str>> {
        let words = text.lines().map(|line| line.split([' ', '\t', ',', '"']));
        let lines = words.map(|words| words.filter(|word| !word.is_empty()).collect::<Vec<_>>());
        lines.filter(|words| !words.is_empty())
    }
    let mut unused = HashMap::<_, usize>::default();
    lines(new).for_each(|line| *unused.entry(line).or_default() += 1);
    lines(old).all(|line| {
        unused.get_mut(&line).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
    })
}

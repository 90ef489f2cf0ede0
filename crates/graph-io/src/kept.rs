//! What a file holds besides its network, kept so that it can be written back with a result.

use crate::Format;
use crate::records::Records;

/// A file's attributes, ids and metadata. Shared by the Partita crates, and not part of the stable
/// API.
#[derive(Debug, Clone, Default)]
pub struct Kept {
    /// The format whose syntax nested values have.
    pub(crate) format: Option<Format>,
    /// The attributes of an XML file's root, which declare the namespaces of those values.
    pub(crate) root: String,
    /// The values of the network itself, as item 0.
    pub(crate) whole: Records,
    pub(crate) vertices: Records,
    /// The values of the edges or hyperedges, numbered as the file lists them.
    pub(crate) edges: Records,
    /// The values of a hypergraph's `ends`.
    pub(crate) incidences: Records,
    /// The file's edges. Or its pairs of a hyperedge and a vertex, if they have values.
    pub(crate) ends: Vec<(u32, u32)>,
    /// The weights of those edges, with NaN where there is none.
    pub(crate) weights: Option<Vec<f64>>,
    /// Whether the network is what the file says, with no option changing it.
    pub(crate) is_as_listed: bool,
    /// Whether the options had all weights ignored.
    pub(crate) is_unweighted: bool,
    /// The listed hyperedges' ids, as JSON.
    pub(crate) hyperedge_ids: Vec<Box<str>>,
    /// Which listed hyperedge each of the hypergraph's is.
    pub(crate) order: Vec<u32>,
    /// The listed hyperedges that have no members.
    pub(crate) empty: Vec<u32>,
    /// What the file has but this does not, for a warning.
    pub(crate) dropped: Vec<&'static str>,
    /// Whether it also has comments, or digits beyond those of an `f64`.
    pub(crate) has_remarks: bool,
}

impl Kept {
    pub(crate) fn drop(&mut self, what: &'static str) {
        if !self.dropped.contains(&what) {
            self.dropped.push(what);
        }
    }

    /// What still holds for a network of the same vertices, but other edges.
    #[must_use]
    pub fn of_vertices(&self) -> Self {
        let mut rest = Self {
            format: self.format,
            root: self.root.clone(),
            whole: self.whole.clone(),
            vertices: self.vertices.clone(),
            dropped: self.dropped.clone(),
            ..Self::default()
        };
        if !self.edges.keys.is_empty()
            || !self.incidences.keys.is_empty()
            || self.has_named_hyperedges()
        {
            rest.drop("attributes and ids of edges");
        }
        rest
    }

    /// Whether the hyperedges' ids say more than their numbers would.
    pub(crate) fn has_named_hyperedges(&self) -> bool {
        !counts(self.hyperedge_ids.iter().map(|id| &**id))
    }
}

/// Whether `ids` only count from 0 or 1, perhaps after a letter.
pub(crate) fn counts<'a>(ids: impl Iterator<Item = &'a str> + Clone) -> bool {
    let number = |id: &str| id.strip_prefix(['n', 'e']).unwrap_or(id).parse::<usize>().ok();
    [0, 1].into_iter().any(|first| ids.clone().zip(first..).all(|(id, i)| number(id) == Some(i)))
}

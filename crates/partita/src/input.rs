//! What a task works on.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use graph_core::{Graph, Hypergraph};
use graph_io::arrays::{Edges, Hyperedges};
use graph_io::{Names, Source};

use crate::arrays::{Arrays, Field};
use crate::error::Result;
use crate::network::{Network, Shape};
use crate::values::from_paths;

/// A graph, a hypergraph or a model: a file, or something in memory.
///
/// Any path converts into it, and `-` is standard input. So do a [`Source`], a [`Graph`] and a
/// [`Hypergraph`], whose vertices are named by their numbers, and the models of `pm` and `qsc`. To
/// read a file once for several tasks, pass them the [input](crate::Report::input) in the report
/// of [`Info`](crate::Info), which is cheap to clone.
#[derive(Debug, Clone)]
pub struct Input {
    pub(crate) origin: Origin,
    /// The file that it is, or was read from. No output may replace that.
    pub(crate) path: Option<PathBuf>,
}

#[derive(Debug, Clone)]
pub(crate) enum Origin {
    File(Source),
    Arrays(Box<Arrays>),
    Network(Arc<Network>),
    Field(Arc<pm::map::Model>),
    /// With what its reader assumed or left out.
    #[cfg(feature = "lp")]
    Program(Arc<qsc::lp::Model>, Vec<String>),
}

from_paths!([] Input, |path: PathBuf| Self {
    origin: Origin::File(Source::from(&path)),
    path: Some(path)
});

impl From<&Input> for Input {
    fn from(input: &Input) -> Self {
        input.clone()
    }
}

impl From<Source> for Input {
    fn from(source: Source) -> Self {
        Self::of(Origin::File(source))
    }
}

impl From<Graph> for Input {
    fn from(graph: Graph) -> Self {
        Self::of(Origin::Network(Arc::new(Network::numbered(Shape::Graph(graph)))))
    }
}

impl From<Hypergraph> for Input {
    /// The hyperedges are sorted when they are read, as a file's are.
    fn from(hypergraph: Hypergraph) -> Self {
        Network::numbered(Shape::Hypergraph(hypergraph)).to_arrays().into()
    }
}

impl From<pm::map::Model> for Input {
    fn from(model: pm::map::Model) -> Self {
        Self::of(Origin::Field(Arc::new(model)))
    }
}

#[cfg(feature = "lp")]
impl From<qsc::lp::Model> for Input {
    fn from(model: qsc::lp::Model) -> Self {
        Self::of(Origin::Program(Arc::new(model), Vec::new()))
    }
}

#[doc(hidden)]
impl From<Arrays> for Input {
    fn from(arrays: Arrays) -> Self {
        Self::of(Origin::Arrays(Box::new(arrays)))
    }
}

impl Input {
    pub(crate) fn of(origin: Origin) -> Self {
        Self { origin, path: None }
    }

    /// The names of the vertices, if this is a network in memory.
    pub fn names(&self) -> Option<&Names> {
        match &self.origin {
            Origin::Network(network) => Some(&network.names),
            Origin::Arrays(arrays) => match &**arrays {
                Arrays::Edges(Edges { names, .. })
                | Arrays::Hyperedges(Hyperedges { names, .. }) => Some(names),
                Arrays::Matrix(matrix) => Some(&matrix.names),
            },
            _ => None,
        }
    }

    /// The model that `field` describes.
    #[doc(hidden)]
    pub fn from_field(field: &Field) -> Result<Self> {
        field.build().map(Into::into)
    }

    /// The linear program in `text`, which is MPS or in the LP format.
    #[cfg(not(feature = "lp"))]
    pub(crate) fn from_mps(_text: &str) -> Result<Self> {
        Err(crate::Error::without_lp())
    }

    /// The linear program in `text`, which is MPS or in the LP format.
    #[cfg(feature = "lp")]
    pub(crate) fn from_mps(text: &str) -> Result<Self> {
        let mps = qsc::lp::Mps::parse(text)?;
        let warnings = mps.warnings().to_vec();
        Ok(Self::of(Origin::Program(Arc::new(mps.into_model()), warnings)))
    }

    /// The arrays, if this is a network in memory.
    #[doc(hidden)]
    pub fn to_arrays(&self) -> Option<Arrays> {
        match &self.origin {
            Origin::Network(network) => Some(network.to_arrays()),
            Origin::Arrays(arrays) => Some(Arrays::clone(arrays)),
            _ => None,
        }
    }

    /// The arrays, if this is a Markov random field in memory.
    #[doc(hidden)]
    pub fn to_field(&self) -> Option<Field> {
        if let Origin::Field(model) = &self.origin { Some(Field::of(model)) } else { None }
    }

    /// The model, if this is a linear program in memory.
    #[doc(hidden)]
    #[cfg(feature = "lp")]
    pub fn program(&self) -> Option<&qsc::lp::Model> {
        if let Origin::Program(model, _) = &self.origin { Some(model) } else { None }
    }

    /// What messages call a network.
    pub(crate) fn name(&self) -> String {
        self.path().map_or_else(|| "the graph".into(), |path| path.display().to_string())
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }
}

#![doc = include_str!("../README.md")]

mod align;
mod blocks;
mod classifier;
mod cost;
mod encoder;
mod ensemble;
mod error;
mod kmeans;
mod level;
mod points;
mod quality;
mod spectral;
mod weight;

pub use blocks::Model;
pub use classifier::{Classifier, Prediction};
#[doc(hidden)]
pub use cost::check_classes;
pub use encoder::Encoder;
pub use ensemble::{Candidate, Embedding, Ensemble, Method, embed};
pub use error::Error;
/// The graph types in full, with their errors, and scores such as [`ari`](graph_core::ari).
pub use graph_core;
pub use graph_core::{Graph, GraphBuilder, Partition, Progress, Repeats, Step};
pub use kmeans::KMeans;
pub use nalgebra::DMatrix;
pub use quality::{mri, nearest_classes, silhouette};
pub use spectral::{Spectral, Spectrum};

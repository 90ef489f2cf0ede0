#![doc = include_str!("../README.md")]

mod align;
mod cost;
mod encoder;
mod ensemble;
mod error;
mod kmeans;
mod points;
mod quality;
mod spectral;

#[doc(hidden)]
pub use cost::check_classes;
pub use encoder::Encoder;
pub use ensemble::{Candidate, Embedding, Ensemble, Method, embed};
pub use error::Error;
pub use graph_core::{Graph, GraphBuilder, Partition, Progress, Step};
pub use kmeans::KMeans;
pub use nalgebra::DMatrix;
pub use quality::{mri, nearest_classes, silhouette};
pub use spectral::{Spectral, Spectrum};

//! Coloring and betweenness, against naive versions of their definitions.

mod betweenness;
mod cases;
mod graphs;
mod naive;
mod properties;

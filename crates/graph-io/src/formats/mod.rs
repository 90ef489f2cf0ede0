//! Formats with a grammar of their own, one to a file.

mod declared;
pub(crate) mod dimacs;
mod document;
pub(crate) mod gexf;
pub(crate) mod gml;
pub(crate) mod graphml;
pub(crate) mod hif;
pub(crate) mod hmetis;
mod markup;
pub(crate) mod matrix_market;
pub(crate) mod metis;
pub(crate) mod node_link;
pub(crate) mod pajek;
mod words;
mod xml;

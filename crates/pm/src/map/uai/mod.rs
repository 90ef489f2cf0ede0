//! The file formats of the UAI inference competitions: models, evidence and solutions.
//!
//! A model file holds `MARKOV` or `BAYES`, the number of variables, their label counts, the number
//! of factors, each factor's scope, and each factor's table of potentials, in which the last
//! variable of the scope runs fastest. A potential of 0 is a
//! hard constraint, and factors on the same variables multiply.
//!
//! Words are separated by any white space, `#` starts a comment, and a decimal comma is accepted
//! where it cannot be mistaken. Every error names its line. Memory is allocated only for data that
//! has been read, never by a declared size.
//!
//! ```
//! use pm::map::uai;
//!
//! let mut model = uai::parse_model("MARKOV 2  2 2  1  2 0 1  4  1 2 3 4")?;
//! for (variable, label) in uai::parse_evidence("1  0 0", &model)? {
//!     model.observe(variable, label)?;
//! }
//! assert_eq!(pm::map::solve(&model)?.labels(), Some(&[0, 1][..]));
//! # Ok::<(), pm::Error>(())
//! ```

mod assignment;
mod reader;
mod tokens;
mod write;

use std::io::Read;

pub use assignment::{parse_evidence, parse_evidence_with, parse_solution};
pub use reader::{Reader, Scope};
pub use write::{write_model, write_solution};

use super::Model;
use crate::Error;

/// Parses the text of a model file.
pub fn parse_model(text: &str) -> Result<Model, Error> {
    read_model(text.as_bytes())
}

/// Reads a model from a stream of UTF-8 text, without holding the text. It needs no buffering.
pub fn read_model(source: impl Read) -> Result<Model, Error> {
    Reader::new(source)?.into_model()
}

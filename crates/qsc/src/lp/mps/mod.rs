//! The file formats: MPS, and the LP format of CPLEX.

mod algebraic;
mod lines;
pub(super) mod number;
mod read;
mod words;
mod write;

use super::Model;
use crate::Error;
use lines::Layout;

/// A model read from a file, with notes on what was assumed or left out.
#[derive(Debug, Clone, PartialEq)]
pub struct Mps {
    model: Model,
    warnings: Vec<String>,
}

impl Mps {
    /// Reads free MPS, or fixed MPS, whose names may hold blanks, or the LP format of CPLEX. Integer
    /// variables are relaxed.
    ///
    /// ```
    /// let text = "NAME\nROWS\n N cost\n G need\nCOLUMNS\n x cost 2 need 1\nRHS\n need 3\nENDATA\n";
    /// let model = qsc::lp::Mps::parse(text)?.into_model();
    /// assert_eq!(qsc::lp::solve(&model)?.objective(), Some(6.0));
    /// # Ok::<(), qsc::Error>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self, Error> {
        if words::starts_with_sense(text) {
            return algebraic::read(text).map(|(model, warnings)| Self { model, warnings });
        }
        // A blank in a name makes the free reading fail. If both fail, the one that got further
        // was the right one.
        let (model, warnings) = read::read(text, Layout::Free).or_else(|(reached, free)| {
            read::read(text, Layout::Fixed).map_err(|(fixed_reached, fixed)| {
                if fixed_reached > reached { fixed } else { free }
            })
        })?;
        Ok(Self { model, warnings })
    }

    /// Whether `text` has the first word and the heading of constraints of the LP format. Shared by
    /// the Partita crates, and not part of the stable API.
    #[doc(hidden)]
    pub fn is_lp_format(text: &str) -> bool {
        words::starts_with_sense(text) && words::has_constraints(text)
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The model, by value.
    pub fn into_model(self) -> Model {
        self.model
    }

    /// What the reader assumed or left out, in words for people.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

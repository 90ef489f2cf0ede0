//! Factors over three or more variables.

/// A term over three or more variables.
#[derive(Debug, Clone, PartialEq)]
pub struct Factor {
    pub(super) variables: Vec<u32>,
    pub(super) log_potentials: Vec<f64>,
}

impl Factor {
    /// Its variables, in the order of the table's dimensions.
    pub fn variables(&self) -> &[u32] {
        &self.variables
    }

    /// Its table, in which the last variable runs fastest.
    pub fn log_potentials(&self) -> &[f64] {
        &self.log_potentials
    }
}

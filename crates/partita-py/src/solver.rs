//! A Python function as the solver of reduced linear programs.

use numpy::ToPyArray;
use pyo3::prelude::*;
use qsc::Error;
use qsc::lp::{Answer, Embedded, Model, Request, Solver};

/// Takes the costs, the matrix by columns and the bounds of the rows and columns. Gives the values
/// and the rows' multipliers, or `None` if it has no optimum.
#[derive(Debug)]
pub(crate) struct Callback(pub(crate) Py<PyAny>);

impl Callback {
    fn call(&self, py: Python<'_>, model: &Model) -> PyResult<Option<(Vec<f64>, Vec<f64>)>> {
        let matrix = model.matrix();
        let columns = (
            matrix.data().to_pyarray(py),
            matrix.indices().to_pyarray(py),
            matrix.proper_indptr().to_pyarray(py),
        );
        let bounds = |pairs: &[(f64, f64)]| {
            pairs.iter().flat_map(|pair| [pair.0, pair.1]).collect::<Vec<_>>().to_pyarray(py)
        };
        let arguments = (
            model.costs().to_pyarray(py),
            columns,
            bounds(model.row_bounds()),
            bounds(model.column_bounds()),
        );
        self.0.bind(py).call1(arguments)?.extract()
    }
}

impl Solver for Callback {
    /// The embedded solver finds the certificates, and takes over from an answer that failed.
    fn solve(&self, request: &Request<'_>) -> Result<Answer, Error> {
        let is_asked = request.attempt() == 0 && !request.progress().is_cancelled();
        let called =
            is_asked.then(|| Python::try_attach(|py| self.call(py, request.model()))).flatten();
        match called.transpose().map_err(|error| Error::Solver(error.to_string()))?.flatten() {
            Some((values, duals)) => Ok(Answer::point(values, duals)),
            None => Embedded.solve(request),
        }
    }
}

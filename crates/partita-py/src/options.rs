//! Python's values as a task's options.

use std::sync::Arc;

use numpy::PyReadonlyArray1;
use partita::Labelling;
use partita::frontend::Given;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::names::Names;
use crate::solver::Callback;

/// No option has lists within lists within lists.
const MAX_DEPTH: usize = 2;

/// The labels of some or all vertices.
#[pyclass(frozen, module = "partita._native")]
pub(crate) struct Labels(Labelling);

#[pymethods]
impl Labels {
    /// Each of `vertices`, or else each vertex in order, has a position in `classes`, or -1.
    #[new]
    fn new(
        vertices: Option<Vec<String>>,
        labels: PyReadonlyArray1<'_, i64>,
        classes: &Names,
    ) -> Self {
        let labels = labels.as_array().iter().map(|&label| label.try_into().ok()).collect();
        Self(Labelling::listed(vertices, labels, partita::Names::clone(&classes.0)))
    }
}

/// The options that are not `None`.
pub(crate) fn all(options: &Bound<'_, PyDict>) -> PyResult<Vec<(String, Given)>> {
    let set = options.iter().filter(|option| !option.1.is_none());
    set.map(|(name, value)| {
        let name: String = name.extract()?;
        let value = match value.cast::<PyDict>() {
            Ok(reading) if name == "reading" => Given::Options(all(reading)?),
            _ if name == "solver" && value.is_callable() => {
                Given::Solver(Arc::new(Callback(value.unbind())))
            }
            _ => given(&value, &name)?,
        };
        Ok((name, value))
    })
    .collect()
}

pub(crate) fn given(value: &Bound<'_, PyAny>, option: &str) -> PyResult<Given> {
    nested(value, option, 0)
}

fn nested(value: &Bound<'_, PyAny>, option: &str, depth: usize) -> PyResult<Given> {
    // Arrays and scalars of numpy.
    let value =
        &if value.hasattr("tolist")? { value.call_method0("tolist")? } else { value.clone() };
    Ok(if value.is_instance_of::<PyBool>() {
        Given::Bool(value.extract()?)
    } else if value.is_instance_of::<PyInt>() {
        Given::Integer(
            value
                .extract()
                .map_err(|_| PyValueError::new_err(format!("`{option}` is too large")))?,
        )
    } else if value.is_instance_of::<PyFloat>() {
        Given::Number(value.extract()?)
    } else if value.is_instance_of::<PyString>() {
        // A file's name need not be valid Unicode.
        value.extract().map(Given::Text).or_else(|_| value.extract().map(Given::Path))?
    } else if depth < MAX_DEPTH
        && (value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>())
    {
        let items = value.try_iter()?.map(|item| nested(&item?, option, depth + 1));
        Given::List(items.collect::<PyResult<_>>()?)
    } else if let Ok(labels) = value.cast::<Labels>() {
        Given::Labels(labels.get().0.clone())
    } else if let Ok(path) = value.extract() {
        Given::Path(path)
    } else {
        let kind = value.get_type().name()?;
        return Err(PyTypeError::new_err(format!("`{option}` cannot take a value of type {kind}")));
    })
}

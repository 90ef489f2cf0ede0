//! Python's inputs, copied for a task, and back. `_source.py` describes each kind.

use numpy::{Element, IntoPyArray, PyArray1, PyReadonlyArray1};
use partita::cli::pages::collect;
use partita::frontend::{self, Arrays, Edges, Field, Hyperedges, Matrix};
use partita::{Error, Input, Source};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::raise;
use crate::names::Names;

/// An input that has been read.
#[pyclass(frozen, module = "partita._native")]
pub(crate) struct Handle(pub(crate) Input);

/// Makes the input, on the task's threads.
type Maker = Box<dyn FnOnce() -> Result<Input, Error> + Send>;

/// A copy of what `source` holds, so that other Python threads may change it during the task.
pub(crate) fn copy(source: &Bound<'_, PyAny>) -> PyResult<Maker> {
    let ready = |input: Input| Ok(Box::new(|| Ok(input)) as Maker);
    if let Ok(handle) = source.cast::<Handle>() {
        return ready(handle.get().0.clone());
    }
    let Ok(parts) = source.cast::<PyDict>() else {
        return ready(frontend::at_home(source.extract()?).into());
    };
    let parts = Parts(parts.as_any());
    match &*parts.get("kind")?.extract::<String>()? {
        "edges" => ready(Arrays::Edges(parts.edges()?).into()),
        "matrix" => ready(Arrays::Matrix(parts.matrix()?).into()),
        "hyperedges" => ready(Arrays::Hyperedges(parts.hyperedges()?).into()),
        "field" => {
            let field = parts.field()?;
            Ok(Box::new(move || Input::from_field(&field)))
        }
        "program" => parts.program(),
        _ => ready(Source::bytes("model.mps", parts.get("text")?.extract::<String>()?).into()),
    }
}

struct Parts<'a, 'py>(&'a Bound<'py, PyAny>);

impl<'py> Parts<'_, 'py> {
    fn get(&self, key: &str) -> PyResult<Bound<'py, PyAny>> {
        self.0.get_item(key)
    }

    fn names(&self) -> PyResult<partita::Names> {
        Ok(partita::Names::clone(&self.get("names")?.cast::<Names>()?.get().0))
    }

    /// An array of 32-bit or 64-bit integers.
    fn indices<T: TryFrom<i64> + Default>(&self, key: &str) -> PyResult<Vec<T>> {
        fn convert<S: Element + Copy + Default + Ord + Into<i64>, T: TryFrom<i64> + Default>(
            array: PyReadonlyArray1<'_, S>,
        ) -> PyResult<Vec<T>> {
            let all = array.as_slice()?;
            let ends = |(low, high): (S, S), &index: &S| (low.min(index), high.max(index));
            let (low, high) = all.iter().fold(Default::default(), ends);
            for index in [low.into(), high.into()] {
                if T::try_from(index).is_err() {
                    return Err(PyValueError::new_err(format!(
                        "the index {index} is out of range"
                    )));
                }
            }
            Ok(collect(all.iter().map(|&index| T::try_from(index.into()).unwrap_or_default())))
        }
        let array = self.get(key)?;
        match array.extract() {
            Ok(narrow) => convert::<i32, T>(narrow),
            Err(_) => convert::<i64, T>(array.extract()?),
        }
    }

    /// An array of 32-bit or 64-bit floats.
    fn numbers(&self, key: &str) -> PyResult<Vec<f64>> {
        let array = self.get(key)?;
        Ok(match array.extract::<PyReadonlyArray1<'_, f32>>() {
            Ok(narrow) => collect(narrow.as_slice()?.iter().map(|&number| number.into())),
            Err(_) => {
                collect(array.extract::<PyReadonlyArray1<'_, f64>>()?.as_slice()?.iter().copied())
            }
        })
    }

    fn weights(&self) -> PyResult<Option<Vec<f64>>> {
        (!self.get("weights")?.is_none()).then(|| self.numbers("weights")).transpose()
    }

    fn ends(&self) -> PyResult<Vec<(u32, u32)>> {
        Ok(collect(self.indices("sources")?.into_iter().zip(self.indices("targets")?)))
    }

    fn edges(&self) -> PyResult<Edges> {
        Ok(Edges {
            names: self.names()?,
            ends: self.ends()?,
            weights: self.weights()?,
            directed: self.get("directed")?.extract()?,
            terminals: self.get("terminals")?.extract()?,
            notes: self.get("notes")?.extract()?,
        })
    }

    fn matrix(&self) -> PyResult<Matrix> {
        let (offsets, targets) = (self.indices("offsets")?, self.indices("targets")?);
        Ok(Matrix { names: self.names()?, offsets, targets, weights: self.weights()? })
    }

    fn hyperedges(&self) -> PyResult<Hyperedges> {
        Ok(Hyperedges {
            names: self.names()?,
            members: self.indices("members")?,
            sizes: self.indices("sizes")?,
            weights: self.weights()?,
            notes: self.get("notes")?.extract()?,
        })
    }

    fn field(&self) -> PyResult<Field> {
        Ok(Field {
            label_counts: self.indices("label_counts")?,
            unary: self.numbers("unary")?,
            edges: self.ends()?,
            pairwise: self.numbers("pairwise")?,
            shared: self.get("shared")?.extract()?,
            factors: self.get("factors")?.extract()?,
            constant: self.get("constant")?.extract()?,
        })
    }

    fn program(&self) -> PyResult<Maker> {
        let bounds = |low, high| {
            PyResult::Ok(self.numbers(low)?.into_iter().zip(self.numbers(high)?).collect())
        };
        let (rows, columns) =
            (bounds("row_low", "row_high")?, bounds("column_low", "column_high")?);
        let places = self.indices::<usize>("rows")?.into_iter().zip(self.indices("columns")?);
        let entries =
            places.zip(self.numbers("entries")?).map(|((row, column), value)| (row, column, value));
        let costs = self.numbers("costs")?;
        Ok(Box::new(move || frontend::program(costs, entries, rows, columns).map(Into::into)))
    }
}

#[pymethods]
impl Handle {
    /// The names of the vertices, if this is a network.
    fn names(&self) -> Option<Names> {
        self.0.names().map(|names| Names(names.clone().into()))
    }

    /// The source that gives this input again.
    fn source<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let parts = PyDict::new(py);
        let indices = |key, all: &mut dyn Iterator<Item = usize>| {
            parts.set_item(key, PyArray1::from_iter(py, all.map(|index| index as i64)))
        };
        let ends = |ends: &[(u32, u32)]| {
            indices("sources", &mut ends.iter().map(|ends| ends.0 as usize))?;
            indices("targets", &mut ends.iter().map(|ends| ends.1 as usize))
        };
        let network =
            |kind, names: partita::Names, weights: Option<Vec<f64>>, notes: Vec<String>| {
                parts.set_item("kind", kind)?;
                parts.set_item("names", Names(names.into()))?;
                parts.set_item("weights", weights.map(|weights| weights.into_pyarray(py)))?;
                parts.set_item("notes", notes)
            };
        match (self.0.to_arrays(), self.0.to_field(), self.0.program()) {
            (Some(Arrays::Edges(edges)), ..) => {
                network("edges", edges.names, edges.weights, edges.notes)?;
                ends(&edges.ends)?;
                parts.set_item("directed", edges.directed)?;
                parts.set_item("terminals", edges.terminals)?;
            }
            (Some(Arrays::Hyperedges(all)), ..) => {
                network("hyperedges", all.names, all.weights, all.notes)?;
                indices("members", &mut all.members.into_iter().map(|v| v as usize))?;
                indices("sizes", &mut all.sizes.into_iter())?;
            }
            (_, Some(field), _) => {
                parts.set_item("kind", "field")?;
                ends(&field.edges)?;
                indices("label_counts", &mut field.label_counts.into_iter())?;
                parts.set_item("unary", field.unary.into_pyarray(py))?;
                parts.set_item("pairwise", field.pairwise.into_pyarray(py))?;
                parts.set_item("shared", field.shared)?;
                parts.set_item("factors", field.factors)?;
                parts.set_item("constant", field.constant)?;
            }
            (.., Some(program)) => {
                let mut text = Vec::new();
                program.write_mps(&mut text).map_err(|error| raise(error.into()))?;
                parts.set_item("kind", "mps")?;
                parts.set_item("text", String::from_utf8_lossy(&text))?;
            }
            _ => return Err(PyRuntimeError::new_err("this input has not been read")),
        }
        Ok(parts)
    }
}

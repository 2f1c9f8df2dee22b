//! Samples that are an array, or that Python reads on request.

use std::ops::Range;
use std::sync::Arc;

use antihebb_core::ndarray::Array2;
use antihebb_rows::{Block, Error, Rows};
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;

use crate::convert::{Matrix, viewing};
use crate::work::Caller;

/// What `antihebb._rows` makes of an array that is not in memory.
#[derive(FromPyObject)]
pub(crate) struct Lazy {
    reader: Py<PyAny>,
    dim: (usize, usize),
    chunk_rows: usize,
    stamp: Option<String>,
}

#[derive(FromPyObject)]
pub(crate) enum Source<'py> {
    InMemory(Matrix<'py>),
    Lazy(Lazy),
}

/// A [`Source`] that needs no GIL.
pub(crate) enum Detached<'a> {
    InMemory(Box<dyn Rows + Send + 'a>),
    Lazy(Arc<Py<PyAny>>, &'a Lazy),
}

impl Source<'_> {
    pub(crate) fn detach(&self, py: Python) -> Detached<'_> {
        match self {
            Self::InMemory(matrix) => Detached::InMemory(viewing!(matrix => Box::new(matrix) as _)),
            Self::Lazy(lazy) => Detached::Lazy(Arc::new(lazy.reader.clone_ref(py)), lazy),
        }
    }
}

impl<'a> Detached<'a> {
    pub(crate) fn rows(self, caller: &'a Caller) -> Box<dyn Rows + 'a> {
        match self {
            Self::InMemory(rows) => rows,
            Self::Lazy(reader, lazy) => Box::new(PythonRows { reader, lazy, caller }),
        }
    }
}

struct PythonRows<'a> {
    reader: Arc<Py<PyAny>>,
    lazy: &'a Lazy,
    caller: &'a Caller,
}

impl PythonRows<'_> {
    /// So many `rows` from a method of the reader. An exception takes the place of the work's result.
    fn call<A>(&self, method: &'static str, arguments: A, rows: usize) -> antihebb_rows::Result<Block<'_>>
    where
        A: for<'py> PyCallArgs<'py> + Send + 'static,
    {
        let reader = self.reader.clone();
        let answer = self.caller.ask(move |py| {
            let copy: Result<Array2<f32>, Array2<f64>> =
                match reader.bind(py).call_method1(method, arguments)?.extract()? {
                    Matrix::Single(values) => Ok(values.as_array().to_owned()),
                    Matrix::Double(values) => Err(values.as_array().to_owned()),
                };
            reader.bind(py).call_method0("release").map(|_| copy)
        });
        let block = answer.map(|copy| copy.map_or_else(Block::from, Block::from));
        block
            .filter(|block| block.dim() == (rows, self.lazy.dim.1))
            .ok_or_else(|| Error::new("the array changed its shape while it was read"))
    }
}

impl Rows for PythonRows<'_> {
    fn dim(&self) -> (usize, usize) {
        self.lazy.dim
    }

    fn read(&self, rows: Range<usize>) -> antihebb_rows::Result<Block<'_>> {
        self.call("read", (rows.start, rows.end), rows.len())
    }

    fn gather(&self, rows: &[usize]) -> antihebb_rows::Result<Block<'_>> {
        self.call("gather", (rows.to_vec(),), rows.len())
    }

    /// Never 1, since only one thread can ask Python at a time.
    fn chunk_rows(&self) -> usize {
        self.lazy.chunk_rows.max(2)
    }

    fn stamp(&self) -> Option<String> {
        self.lazy.stamp.clone()
    }
}

//! The compiled part of the Python package `hdmed`: it passes values to the bridge and back.

mod convert;

use std::time::Duration;

use hdmed_bridge::{Data, Failure, Language};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// A task that runs on threads of its own.
#[pyclass(frozen, module = "hdmed._core")]
struct Job(hdmed_bridge::Job);

#[pymethods]
impl Job {
    #[new]
    fn new(task: &str, arguments: &Bound<'_, PyDict>) -> PyResult<Self> {
        let task = task.parse().map_err(|failure| raise(arguments.py(), failure))?;
        Ok(Self(hdmed_bridge::Job::start(task, convert::record(arguments)?, Language::Python)))
    }

    /// The reply, or `None` if the task still runs after so many seconds. Other threads of Python run meanwhile.
    fn wait<'py>(&self, py: Python<'py>, seconds: f64) -> PyResult<Option<Bound<'py, PyAny>>> {
        let patience = Duration::try_from_secs_f64(seconds).unwrap_or_default();
        let outcome = py.detach(|| self.0.wait(patience));
        outcome.map(|own| convert::to_python(py, own.map_err(|own| raise(py, own))?)).transpose()
    }

    /// How much of the task is done, from 0 to 1.
    fn share_done(&self) -> f64 {
        self.0.share_done()
    }

    /// Tells the task to stop.
    fn cancel(&self) {
        self.0.cancel();
    }
}

fn raise(py: Python<'_>, failure: Failure) -> PyErr {
    let class = py
        .import("hdmed._errors")
        .and_then(|own| own.getattr("BY_CAUSE")?.get_item(failure.cause.name()));
    let error = |class: Bound<'_, PyAny>| {
        let error = class.call1((&failure.message,))?;
        if !failure.answers.is_empty() {
            error.setattr("answers", convert::to_python(py, Data::of_answers(&failure))?)?;
        }
        Ok(PyErr::from_value(error))
    };
    class.and_then(error).unwrap_or_else(|error| error)
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    hdmed_bridge::silence_panics();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Job>()
}

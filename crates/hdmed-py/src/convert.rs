//! Python's plain values to the bridge's, and back.
//!
//! A table is a tuple of columns, and a column is a tuple of its name, its kind and its values. Numbers pass as
//! buffers of floats.

use hdmed_bridge::{Column, Data, Record};
use pyo3::IntoPyObjectExt;
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyDict, PyInt, PyList, PyString, PyTuple};

pub(crate) fn record(fields: &Bound<'_, PyDict>) -> PyResult<Record> {
    fields.iter().map(|(name, value)| Ok((name.extract()?, data(&value)?))).collect()
}

fn data(value: &Bound<'_, PyAny>) -> PyResult<Data> {
    Ok(if value.is_instance_of::<PyBool>() {
        Data::Flag(value.extract()?)
    } else if value.is_instance_of::<PyInt>() {
        value.extract().map(Data::Integer).or_else(|_| value.extract().map(Data::Number))?
    } else if value.is_instance_of::<PyString>() {
        Data::Text(value.extract()?)
    } else if let Ok(bytes) = value.cast::<PyBytes>() {
        Data::Bytes(bytes.as_bytes().to_vec())
    } else if let Ok(columns) = value.cast::<PyTuple>() {
        Data::Table(columns.iter().map(|own| column(&own)).collect::<PyResult<_>>()?)
    } else if let Ok(values) = value.cast::<PyList>() {
        Data::List(values.iter().map(|own| data(&own)).collect::<PyResult<_>>()?)
    } else if let Ok(fields) = value.cast::<PyDict>() {
        Data::Record(record(fields)?)
    } else {
        Data::Number(value.extract()?)
    })
}

fn column(parts: &Bound<'_, PyAny>) -> PyResult<(String, Column)> {
    let (name, kind, values): (String, String, Bound<'_, PyAny>) = parts.extract()?;
    let column = match kind.as_str() {
        "numbers" => Column::Numbers(PyBuffer::get(&values)?.to_vec(parts.py())?),
        "days" => Column::Days(PyBuffer::get(&values)?.to_vec(parts.py())?),
        "flags" => Column::Flags(values.extract()?),
        "text" => Column::Text(values.extract()?),
        "categories" => {
            let (levels, codes) = values.extract()?;
            Column::Categories { levels, codes }
        }
        _ => return Err(PyValueError::new_err(format!("there is no kind of column '{kind}'"))),
    };
    Ok((name, column))
}

pub(crate) fn to_python(py: Python<'_>, data: Data) -> PyResult<Bound<'_, PyAny>> {
    match data {
        Data::Flag(flag) => flag.into_bound_py_any(py),
        Data::Integer(number) => number.into_bound_py_any(py),
        Data::Number(number) => number.into_bound_py_any(py),
        Data::Text(text) => text.into_bound_py_any(py),
        Data::Bytes(bytes) => Ok(PyBytes::new(py, &bytes).into_any()),
        Data::Table(columns) => {
            let columns = columns.into_iter().map(|(name, own)| column_to_python(py, name, own));
            Ok(PyTuple::new(py, columns.collect::<PyResult<Vec<_>>>()?)?.into_any())
        }
        Data::List(values) => {
            let values = values.into_iter().map(|own| to_python(py, own));
            values.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Data::Record(fields) => {
            let record = PyDict::new(py);
            fields
                .into_iter()
                .try_for_each(|(name, own)| record.set_item(name, to_python(py, own)?))?;
            Ok(record.into_any())
        }
    }
}

fn column_to_python(py: Python<'_>, name: String, column: Column) -> PyResult<Bound<'_, PyAny>> {
    match column {
        Column::Integers(values) => (name, "integers", values).into_bound_py_any(py),
        Column::Flags(values) => (name, "flags", values).into_bound_py_any(py),
        Column::Text(values) => (name, "text", values).into_bound_py_any(py),
        Column::Categories { levels, codes } => {
            let texts = Vec::from_iter(codes.into_iter().map(|code| levels.get(code?)));
            (name, "text", texts).into_bound_py_any(py)
        }
        other => {
            let values = other
                .numbers()
                .ok_or_else(|| PyValueError::new_err(format!("'{name}' holds no numbers")))?;
            let bytes = PyByteArray::new_with(py, 8 * values.len(), |bytes| {
                let places = bytes.as_chunks_mut().0.iter_mut();
                places.zip(values.iter()).for_each(|(place, value)| *place = value.to_ne_bytes());
                Ok(())
            })?;
            (name, "numbers", bytes).into_bound_py_any(py)
        }
    }
}

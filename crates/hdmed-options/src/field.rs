//! The types that a spec holds, to and from values.

use std::path::PathBuf;
use std::sync::Arc;

use hdmed_identity::Adduct;
use hdmed_table::Frame;

use crate::key::{Kind, Length};
use crate::value::Value;

/// Where a table is.
#[derive(Clone, Debug, PartialEq)]
pub enum TableSource {
    /// In a file.
    File(PathBuf),
    /// In memory.
    Memory(Arc<Frame>),
}

/// What a value should have been, and the part of it that is not.
pub type Misfit = (String, Value);

pub(crate) trait Field: Sized {
    const KIND: Kind;
    const LENGTH: Length = Length::One;

    fn read(value: Value) -> Result<Self, Misfit>;

    /// `None` if it is not set.
    fn write(&self) -> Option<Value>;

    fn choices() -> Vec<(String, String)> {
        Vec::new()
    }
}

fn misfit<T>(requirement: &str, value: Value) -> Result<T, Misfit> {
    Err((requirement.to_owned(), value))
}

impl Field for bool {
    const KIND: Kind = Kind::Flag;

    fn read(value: Value) -> Result<Self, Misfit> {
        if let Value::Flag(flag) = value { Ok(flag) } else { misfit("true or false", value) }
    }

    fn write(&self) -> Option<Value> {
        Some((*self).into())
    }
}

macro_rules! counts {
    ($($count:ty),*) => {$(
        impl Field for $count {
            const KIND: Kind = Kind::Count;

            fn read(value: Value) -> Result<Self, Misfit> {
                // R's whole numbers are mostly floats, which are written here without a fraction.
                value.to_string().trim().parse().ok().filter(|_| !matches!(value, Value::List(_)))
                    .map_or_else(|| misfit("a whole number from 0 up", value), Ok)
            }

            fn write(&self) -> Option<Value> {
                Some((*self).into())
            }
        }
    )*};
}

counts!(usize, u64);

impl Field for f64 {
    const KIND: Kind = Kind::Number;

    fn read(value: Value) -> Result<Self, Misfit> {
        let number = match &value {
            Value::Number(number) => Some(*number),
            Value::Integer(number) => Some(*number as Self),
            Value::Text(text) => text.trim().parse().ok(),
            _ => None,
        };
        number
            .filter(|number| number.is_finite())
            .map_or_else(|| misfit("a finite number", value), Ok)
    }

    fn write(&self) -> Option<Value> {
        Some((*self).into())
    }
}

impl Field for String {
    const KIND: Kind = Kind::Text;

    fn read(value: Value) -> Result<Self, Misfit> {
        match value {
            Value::Text(text) => Ok(text),
            Value::Flag(_) | Value::Integer(_) | Value::Number(_) => Ok(value.to_string()),
            _ => misfit("one name", value),
        }
    }

    fn write(&self) -> Option<Value> {
        Some(self.as_str().into())
    }
}

impl Field for PathBuf {
    const KIND: Kind = Kind::Path;

    fn read(value: Value) -> Result<Self, Misfit> {
        match value {
            Value::Path(path) => Ok(path),
            Value::Text(text) => Ok(text.into()),
            _ => misfit("one path", value),
        }
    }

    fn write(&self) -> Option<Value> {
        Some(self.as_path().into())
    }
}

impl Field for TableSource {
    const KIND: Kind = Kind::Table;

    fn read(value: Value) -> Result<Self, Misfit> {
        if let Value::Table(frame) = value {
            Ok(Self::Memory(frame))
        } else {
            PathBuf::read(value).map(Self::File)
        }
    }

    fn write(&self) -> Option<Value> {
        match self {
            Self::File(path) => path.write(),
            Self::Memory(frame) => Some(Arc::clone(frame).into()),
        }
    }
}

impl Field for Adduct {
    const KIND: Kind = Kind::Text;

    fn read(value: Value) -> Result<Self, Misfit> {
        String::read(value.clone())?.parse().map_err(|error| match error {
            hdmed_study::Error::InvalidSetting { requirement, .. } => (requirement, value),
            other => (other.to_string(), value),
        })
    }

    fn write(&self) -> Option<Value> {
        Some(self.to_string().into())
    }
}

impl<T: Field> Field for Option<T> {
    const KIND: Kind = T::KIND;
    const LENGTH: Length = T::LENGTH;

    fn read(value: Value) -> Result<Self, Misfit> {
        T::read(value).map(Some)
    }

    fn write(&self) -> Option<Value> {
        self.as_ref()?.write()
    }

    fn choices() -> Vec<(String, String)> {
        T::choices()
    }
}

impl<T: Field> Field for Vec<T> {
    const KIND: Kind = T::KIND;
    const LENGTH: Length = Length::Any;

    fn read(value: Value) -> Result<Self, Misfit> {
        match value {
            Value::List(values) => values.into_iter().map(T::read).collect(),
            one => Ok(vec![T::read(one)?]),
        }
    }

    fn write(&self) -> Option<Value> {
        Some(Value::List(self.iter().filter_map(T::write).collect()))
    }
}

impl<T: Field> Field for [T; 2] {
    const KIND: Kind = T::KIND;
    const LENGTH: Length = Length::Two;

    fn read(value: Value) -> Result<Self, Misfit> {
        Vec::read(value.clone())?.try_into().or_else(|_| misfit("two values", value))
    }

    fn write(&self) -> Option<Value> {
        Some(Value::List(self.iter().filter_map(T::write).collect()))
    }
}

/// A list that mostly has one value, and is then written as that value.
#[derive(Clone, Debug, PartialEq)]
pub struct Several<T>(pub Vec<T>);

impl<T> Default for Several<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Field> Field for Several<T> {
    const KIND: Kind = T::KIND;
    const LENGTH: Length = Length::Any;

    fn read(value: Value) -> Result<Self, Misfit> {
        Vec::read(value).map(Self)
    }

    fn write(&self) -> Option<Value> {
        match &self.0[..] {
            [] => None,
            [only] => only.write(),
            _ => self.0.write(),
        }
    }

    fn choices() -> Vec<(String, String)> {
        T::choices()
    }
}

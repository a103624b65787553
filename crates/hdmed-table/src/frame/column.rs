//! One typed column.

use std::borrow::Cow;

/// The values of one column of a [`Frame`](crate::Frame).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Column {
    /// NaN is a missing value.
    Numbers(Vec<f64>),
    /// Whole numbers.
    Integers(Vec<Option<i64>>),
    /// True or false.
    Flags(Vec<Option<bool>>),
    /// Read as a file's cells are, so that `NA` is missing and `<LOD` is below a limit.
    Text(Vec<Option<String>>),
    /// Categories, even if they look like numbers or missing values. The first level is the reference.
    Categories {
        /// Their names, in order.
        levels: Vec<String>,
        /// Each row's position among them.
        codes: Vec<Option<usize>>,
    },
    /// Codes with labels, as haven reads them from SPSS, Stata or SAS. They mean what they would in such a file.
    Labelled {
        /// NaN is a missing value.
        codes: Vec<f64>,
        /// Some codes, each with its label.
        labels: Vec<(f64, String)>,
    },
    /// Lengths of time, in days. NaN is a missing value.
    Days(Vec<f64>),
    /// Numbers that are zero in the rows not listed, as a pathway's effect is in most draws.
    Sparse {
        /// The number of rows.
        length: usize,
        /// The zero-based rows that are listed, in increasing order.
        rows: Vec<usize>,
        /// Their values.
        values: Vec<f64>,
    },
}

/// One cell.
#[derive(Clone, Copy)]
pub(crate) enum Value<'a> {
    Missing,
    Number(f64),
    Integer(i64),
    Text(&'a str),
}

impl Column {
    /// A column of text with none missing.
    pub fn of_texts(texts: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::Text(texts.into_iter().map(|text| Some(text.into())).collect())
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        match self {
            Self::Numbers(values) | Self::Days(values) | Self::Labelled { codes: values, .. } => {
                values.len()
            }
            Self::Integers(values) => values.len(),
            Self::Flags(values) => values.len(),
            Self::Text(values) => values.len(),
            Self::Categories { codes, .. } => codes.len(),
            Self::Sparse { length, .. } => *length,
        }
    }

    /// Whether it has no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Its values with NaN for a missing one, if it holds numbers of any kind.
    pub fn numbers(&self) -> Option<Cow<'_, [f64]>> {
        match self {
            Self::Numbers(values) | Self::Days(values) | Self::Labelled { codes: values, .. } => {
                Some(Cow::Borrowed(values))
            }
            Self::Integers(values) => Some(
                values.iter().map(|value| value.map_or(f64::NAN, |value| value as f64)).collect(),
            ),
            Self::Sparse { length, rows, values } => {
                let mut all = vec![0.0; *length];
                for (&row, &value) in rows.iter().zip(values) {
                    *all.get_mut(row)? = value;
                }
                Some(Cow::Owned(all))
            }
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn value(&self, row: usize) -> Value<'_> {
        match self {
            Self::Numbers(values) | Self::Days(values) | Self::Labelled { codes: values, .. } => {
                if values[row].is_nan() {
                    Value::Missing
                } else {
                    Value::Number(values[row])
                }
            }
            Self::Integers(values) => values[row].map_or(Value::Missing, Value::Integer),
            Self::Flags(values) => values[row]
                .map_or(Value::Missing, |flag| Value::Text(if flag { "true" } else { "false" })),
            Self::Text(values) => values[row].as_deref().map_or(Value::Missing, Value::Text),
            Self::Categories { levels, codes } => {
                codes[row].map_or(Value::Missing, |code| Value::Text(&levels[code]))
            }
            Self::Sparse { rows, values, .. } => {
                Value::Number(rows.binary_search(&row).map_or(0.0, |at| values[at]))
            }
        }
    }

    /// What is wrong with it, if its parts do not agree.
    pub(super) fn fault(&self) -> Option<&'static str> {
        match self {
            Self::Categories { levels, codes }
                if codes.iter().flatten().any(|&code| code >= levels.len()) =>
            {
                Some("a code has no level")
            }
            Self::Sparse { length, rows, values }
                if rows.len() != values.len()
                    || !rows.is_sorted_by(|a, b| a < b)
                    || rows.last() >= Some(length) =>
            {
                Some("its listed rows must increase, lie in the table, and have one value each")
            }
            _ => None,
        }
    }

    /// So many missing values, of a type that can follow this one.
    pub(super) fn gaps(&self, length: usize) -> Self {
        match self {
            Self::Numbers(_) | Self::Days(_) | Self::Labelled { .. } | Self::Sparse { .. } => {
                Self::Numbers(vec![f64::NAN; length])
            }
            Self::Integers(_) => Self::Integers(vec![None; length]),
            Self::Flags(_) => Self::Flags(vec![None; length]),
            Self::Text(_) | Self::Categories { .. } => Self::Text(vec![None; length]),
        }
    }

    /// Adds rows. Columns of different types become numbers if both are, and otherwise text.
    pub(super) fn append(&mut self, other: Self) {
        match (self, other) {
            (Self::Numbers(ours), Self::Numbers(theirs)) => ours.extend(theirs),
            (Self::Integers(ours), Self::Integers(theirs)) => ours.extend(theirs),
            (Self::Flags(ours), Self::Flags(theirs)) => ours.extend(theirs),
            (Self::Text(ours), Self::Text(theirs)) => ours.extend(theirs),
            (
                Self::Sparse { length, rows, values },
                Self::Sparse { length: more, rows: later, values: theirs },
            ) => {
                rows.extend(later.into_iter().map(|row| *length + row));
                values.extend(theirs);
                *length += more;
            }
            (ours, theirs) => {
                *ours = match ours.numbers().zip(theirs.numbers()) {
                    Some((first, second)) => Self::Numbers([first, second].concat()),
                    None => Self::Text(ours.texts().chain(theirs.texts()).collect()),
                }
            }
        }
    }

    fn texts(&self) -> impl Iterator<Item = Option<String>> {
        (0..self.len()).map(|row| match self.value(row) {
            Value::Missing => None,
            Value::Number(number) => Some(number.to_string()),
            Value::Integer(number) => Some(number.to_string()),
            Value::Text(text) => Some(text.to_owned()),
        })
    }
}

/// Missing values equal one another, and so do equal numbers however they are held.
impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        if let Some((ours, theirs)) = self.numbers().zip(other.numbers()) {
            let same = |(a, b): (&f64, &f64)| a == b || (a.is_nan() && b.is_nan());
            return ours.len() == theirs.len() && ours.iter().zip(theirs.iter()).all(same);
        }
        match (self, other) {
            (Self::Flags(ours), Self::Flags(theirs)) => ours == theirs,
            (Self::Text(ours), Self::Text(theirs)) => ours == theirs,
            (
                Self::Categories { levels, codes },
                Self::Categories { levels: others, codes: theirs },
            ) => (levels, codes) == (others, theirs),
            _ => false,
        }
    }
}

impl Eq for Column {}

//! The variables of a statistics package's file, and how they become cells.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use crate::binary::Fault;
use crate::calendar::Calendar;
use crate::cells::Cells;
use crate::error::Error;
use crate::labels::Labelled;
use crate::remark::Remark;
use crate::sheet::{Origin, Sheet};
use crate::source::unpacked_limit;

#[derive(Clone)]
pub(crate) enum Value {
    Missing,
    Number(f64),
    Text(Rc<str>),
}

/// The labels of codes, by each code's bits. Variables share them.
#[derive(Clone, Default)]
pub(crate) struct Labels(Rc<HashMap<u64, String>>);

impl Labels {
    fn get(&self, code: f64) -> Option<&str> {
        self.0.get(&(code + 0.0).to_bits()).map(String::as_str)
    }
}

impl FromIterator<(f64, String)> for Labels {
    fn from_iter<I: IntoIterator<Item = (f64, String)>>(labels: I) -> Self {
        let labels = labels.into_iter().filter(|(_, label)| !label.is_empty());
        Self(Rc::new(labels.map(|(code, label)| ((code + 0.0).to_bits(), label)).collect()))
    }
}

#[derive(Default)]
pub(crate) struct Variable {
    pub(crate) name: String,
    /// If its numbers are dates.
    pub(crate) calendar: Option<Calendar>,
    pub(crate) labels: Labels,
}

pub(crate) struct Dataset {
    pub(crate) variables: Vec<Variable>,
    /// Row after row.
    values: Vec<Value>,
    /// How many more bytes it may unpack to.
    room: u64,
    pub(crate) remarks: Vec<Remark>,
}

const TOO_LARGE: Fault = "it unpacks to more than the limit for its size";

impl Dataset {
    pub(crate) fn new(variables: Vec<Variable>, file_size: usize) -> Self {
        Self { variables, values: Vec::new(), room: unpacked_limit(file_size), remarks: Vec::new() }
    }

    /// Adds the next value of the row.
    pub(crate) fn push(&mut self, value: Value) -> Result<(), Fault> {
        self.spend(if let Value::Text(text) = &value { text.len() + 8 } else { 8 })?;
        self.values.push(value);
        Ok(())
    }

    pub(crate) fn spend(&mut self, bytes: usize) -> Result<(), Fault> {
        self.room = self.room.checked_sub(bytes as u64).ok_or(TOO_LARGE)?;
        Ok(())
    }

    /// A variable whose every value has a label is written as its labels, unless it is a scale. Any other keeps its numbers.
    pub(crate) fn into_sheet(mut self, path: &Path) -> Result<Sheet, Error> {
        let (variables, values) =
            (std::mem::take(&mut self.variables), std::mem::take(&mut self.values));
        let (mut ranks, mut labelled, mut labels) = (HashMap::new(), Vec::new(), HashMap::new());
        for (column, variable) in variables.iter().enumerate() {
            let own = values.iter().skip(column).step_by(variables.len());
            let own = variable.labelled(own);
            labelled.push(matches!(own, Some(Labelled::Wholly { .. })));
            ranks.extend(
                own.as_ref().and_then(Labelled::ranks).map(|own| (variable.name.clone(), own)),
            );
            labels.extend(own.map(|own| (variable.name.clone(), own)));
        }
        let mut cells = Cells::default();
        cells.push_row(path, 0, variables.iter().map(|variable| &variable.name))?;
        for (number, row) in (1..).zip(values.chunks(variables.len().max(1))) {
            let texts = row.iter().zip(&variables).zip(&labelled);
            let texts = texts.map(|((value, variable), &labelled)| {
                let text = variable.text(value, labelled);
                self.spend(if labelled { text.len() } else { 0 }).map(|()| text)
            });
            let texts: Result<Vec<_>, _> = texts.collect();
            cells.push_row(
                path,
                number,
                texts.map_err(|fault| Error::in_file(path, fault))?.iter(),
            )?;
        }
        if !ranks.is_empty() {
            let names = variables.iter().map(|variable| variable.name.as_str());
            self.remarks
                .push(Remark::of_labels(path, names.filter(|&name| ranks.contains_key(name))));
        }
        let sheet = Sheet::new(path, cells.into_grid(), Origin::Stored { has_fractions: true });
        Ok(Sheet { ranks, labels, remarks: self.remarks, ..sheet })
    }
}

impl Variable {
    fn labelled<'a>(&self, values: impl Iterator<Item = &'a Value>) -> Option<Labelled> {
        (!self.labels.0.is_empty()).then_some(())?;
        let number =
            |value: &Value| if let Value::Number(code) = *value { Some(code) } else { None };
        Labelled::of_values(values.filter_map(number), |code| self.labels.get(code))
    }

    fn text(&self, value: &Value, is_labelled: bool) -> String {
        match value {
            Value::Missing => String::new(),
            Value::Text(text) => (**text).to_owned(),
            Value::Number(code) if is_labelled => self.labels.get(*code).unwrap_or("").to_owned(),
            Value::Number(count) if let Some(calendar) = self.calendar => calendar.write(*count),
            // Written in full, such a number would take hundreds of digits.
            Value::Number(number) if *number != 0.0 && !(1e-9..1e20).contains(&number.abs()) => {
                format!("{number:e}")
            }
            Value::Number(number) => number.to_string(),
        }
    }
}

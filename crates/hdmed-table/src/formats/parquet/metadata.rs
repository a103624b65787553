//! What pandas and Arrow say of a Parquet file's columns, where Parquet's own types cannot.

use std::collections::HashMap;

use base64::Engine;
use parquet::basic::Type as PhysicalType;
use parquet::column::page::Page;
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::FileReader;
use polars_arrow_format::ipc::planus::ReadAsRoot;
use polars_arrow_format::ipc::{
    Field, FieldRef, MessageHeaderRef, MessageRef, Schema, TimeUnit, Type,
};
use serde_json::Value;

pub(super) struct Metadata {
    /// The columns that were pandas' index.
    pub(super) index: Vec<String>,
    /// An index of evenly spaced numbers, which has no column. `None` for plain row numbers.
    pub(super) range: Option<RangeIndex>,
    /// By the column's name.
    pub(super) meanings: HashMap<String, Meaning>,
}

pub(super) struct RangeIndex {
    pub(super) name: String,
    start: i64,
    step: i64,
}

pub(super) enum Meaning {
    /// The whole numbers are lengths of time.
    Duration { units_in_day: f64 },
    /// Categories, in this order.
    Levels(Vec<String>),
    /// Categories, in the order of the column's [`dictionary`].
    Dictionary,
}

impl Metadata {
    pub(super) fn read(file: &FileMetaData) -> Self {
        let value = |key: &str| {
            file.key_value_metadata()?.iter().find(|own| own.key == key)?.value.as_deref()
        };
        let pandas: Value = value("pandas").and_then(|text| text.parse().ok()).unwrap_or_default();
        let index = pandas["index_columns"].as_array().map_or(&[][..], Vec::as_slice);
        let fields = value("ARROW:schema")
            .and_then(arrow_schema)
            .and_then(|schema| schema.fields)
            .unwrap_or_default();
        Self {
            index: index.iter().filter_map(Value::as_str).map(str::to_owned).collect(),
            range: index.iter().find_map(RangeIndex::of),
            meanings: fields
                .iter()
                .filter_map(|field| Some((field.name.clone()?, Meaning::of(field)?)))
                .collect(),
        }
    }
}

impl RangeIndex {
    fn of(index: &Value) -> Option<Self> {
        let (name, start, step) =
            (index["name"].as_str(), index["start"].as_i64()?, index["step"].as_i64()?);
        let is_plain = name.is_none() && (start, step) == (0, 1);
        (!is_plain).then(|| Self {
            name: name.unwrap_or("__index_level_0__").to_owned(),
            start,
            step,
        })
    }

    pub(super) fn label(&self, row: usize) -> String {
        (i128::from(self.start) + row as i128 * i128::from(self.step)).to_string()
    }
}

/// The schema is an IPC message in base 64, after a marker and a length of four bytes each.
fn arrow_schema(text: &str) -> Option<Schema> {
    let bytes = base64::prelude::BASE64_STANDARD.decode(text).ok()?;
    let message = MessageRef::read_as_root(bytes.get(8..)?).ok()?;
    let MessageHeaderRef::Schema(schema) = message.header().ok()?? else { return None };
    // Nested fields are never read, so a damaged schema cannot recurse.
    let flat = |field: FieldRef<'_>| {
        Some(Field {
            name: field.name().ok()?.map(str::to_owned),
            type_: field.type_().ok()?.and_then(|kind| kind.try_into().ok()),
            dictionary: field.dictionary().ok()?.and_then(|own| own.try_into().ok()).map(Box::new),
            custom_metadata: field
                .custom_metadata()
                .ok()?
                .and_then(|pairs| pairs.to_vec_result().ok()),
            ..Field::default()
        })
    };
    let fields = schema.fields().ok()??.iter().map(|field| flat(field.ok()?)).collect();
    Some(Schema { fields, ..Schema::default() })
}

impl Meaning {
    fn of(field: &Field) -> Option<Self> {
        if let Some(Type::Duration(duration)) = &field.type_ {
            let in_second = match duration.unit {
                TimeUnit::Second => 1.0,
                TimeUnit::Millisecond => 1e3,
                TimeUnit::Microsecond => 1e6,
                TimeUnit::Nanosecond => 1e9,
            };
            return Some(Self::Duration { units_in_day: 86_400.0 * in_second });
        }
        field.dictionary.as_ref()?;
        let mut notes = field
            .custom_metadata
            .iter()
            .flatten()
            .filter_map(|own| own.key.as_deref().zip(own.value.as_deref()));
        match notes.find(|(key, _)| key.starts_with("_PL_")) {
            Some((key, levels)) if key.starts_with("_PL_ENUM_VALUES") => {
                polars_levels(levels).map(Self::Levels)
            }
            // The categories of Polars' other type have no order but that of their texts.
            Some(_) => Some(Self::Levels(Vec::new())),
            None => Some(Self::Dictionary),
        }
    }
}

/// From such as `3;low4;high`.
fn polars_levels(mut rest: &str) -> Option<Vec<String>> {
    let mut levels = Vec::new();
    while let Some((length, after)) = rest.split_once(';') {
        let (level, after) = after.split_at_checked(length.parse().ok()?)?;
        levels.push(level.to_owned());
        rest = after;
    }
    Some(levels)
}

/// The texts in a column's first dictionary page, where Arrow writes all its categories in order.
pub(super) fn dictionary(file: &impl FileReader, column: usize) -> Option<Vec<String>> {
    (file.metadata().num_row_groups() > 0).then_some(())?;
    let group = file.get_row_group(0).ok()?;
    (group.metadata().column(column).column_type() == PhysicalType::BYTE_ARRAY).then_some(())?;
    let Page::DictionaryPage { buf, .. } =
        group.get_column_page_reader(column).ok()?.get_next_page().ok()??
    else {
        return None;
    };
    let (mut rest, mut levels) = (&buf[..], Vec::new());
    while let Some((length, after)) = rest.split_first_chunk() {
        let (level, after) = after.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        levels.push(String::from_utf8_lossy(level).into_owned());
        rest = after;
    }
    Some(levels)
}

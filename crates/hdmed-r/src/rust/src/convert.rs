//! R's plain values to the bridge's, and back.

use hdmed_bridge::{Column, Data, Record};
use savvy::{
    Error, ListSexp, NotAvailableValue, OwnedIntegerSexp, OwnedListSexp, OwnedLogicalSexp,
    OwnedRawSexp, OwnedRealSexp, OwnedStringSexp, RealSexp, Result, Sexp, StringSexp, TypedSexp,
};

/// The class of a list that holds a table's columns.
const TABLE: &str = "data.frame";

pub(crate) fn record(fields: &ListSexp) -> Result<Record> {
    fields.iter().map(|(name, value)| Ok((name.to_owned(), data(value)?))).collect()
}

/// A vector that is not a table's column has one value.
fn data(value: Sexp) -> Result<Data> {
    let (is_table, has_names) =
        (value.get_class() == Some(vec![TABLE]), value.get_names().is_some());
    let one = match value.into_typed() {
        TypedSexp::List(list) if is_table => {
            let columns = list.iter().map(|(name, own)| Ok((name.to_owned(), column(own)?)));
            Some(Data::Table(columns.collect::<Result<_>>()?))
        }
        TypedSexp::List(list) if has_names => Some(Data::Record(record(&list)?)),
        TypedSexp::List(list) => {
            Some(Data::List(list.values_iter().map(data).collect::<Result<_>>()?))
        }
        TypedSexp::Raw(bytes) => Some(Data::Bytes(bytes.to_vec())),
        TypedSexp::Logical(flags) => flags.iter().next().map(Data::Flag),
        TypedSexp::Real(numbers) => numbers.iter().next().copied().map(Data::Number),
        TypedSexp::String(texts) => texts.iter().next().map(|text| Data::Text(text.to_owned())),
        _ => None,
    };
    one.ok_or_else(|| Error::new("an argument is of a type that hdmed does not take"))
}

fn texts(texts: &StringSexp) -> Vec<Option<String>> {
    texts.iter().map(|text| (!text.is_na()).then(|| text.to_owned())).collect()
}

fn value_labels(values: &Sexp) -> Result<Vec<(f64, String)>> {
    let Some((codes, labels)) = values.get_attrib("codes")?.zip(values.get_attrib("labels")?)
    else {
        return Ok(Vec::new());
    };
    let (codes, labels) = (RealSexp::try_from(codes)?, StringSexp::try_from(labels)?);
    Ok(codes.iter().copied().zip(labels.iter().map(str::to_owned)).collect())
}

fn column(values: Sexp) -> Result<Column> {
    let levels = values.get_attrib("levels")?.map(StringSexp::try_from).transpose()?;
    let (is_days, labels) = (values.get_attrib("days")?.is_some(), value_labels(&values)?);
    Ok(match (values.into_typed(), levels) {
        (TypedSexp::Integer(codes), Some(levels)) => Column::Categories {
            levels: levels.iter().map(str::to_owned).collect(),
            codes: codes.iter().map(|&code| usize::try_from(code).ok()?.checked_sub(1)).collect(),
        },
        (TypedSexp::Real(days), _) if is_days => Column::Days(days.to_vec()),
        (TypedSexp::Real(codes), _) if !labels.is_empty() => {
            Column::Labelled { codes: codes.to_vec(), labels }
        }
        (TypedSexp::Real(numbers), _) => Column::Numbers(numbers.to_vec()),
        (TypedSexp::Logical(flags), _) => Column::Flags(
            flags.as_slice_raw().iter().map(|flag| (!flag.is_na()).then_some(*flag != 0)).collect(),
        ),
        (TypedSexp::String(own), _) => Column::Text(texts(&own)),
        _ => return Err(Error::new("a column is of a type that hdmed does not take")),
    })
}

pub(crate) fn to_r(data: Data) -> Result<Sexp> {
    match data {
        Data::Flag(flag) => flag.try_into(),
        Data::Integer(number) => (number as f64).try_into(),
        Data::Number(number) => number.try_into(),
        Data::Text(text) => text.try_into(),
        Data::Bytes(bytes) => OwnedRawSexp::try_from_slice(bytes)?.into(),
        Data::Table(columns) => {
            let rows = i32::try_from(columns.first().map_or(0, |own| own.1.len()))?;
            let mut table = list(columns, column_to_r)?;
            table.set_class([TABLE])?;
            // R's short form of the row names 1 to n.
            let row_names = OwnedIntegerSexp::try_from_slice([i32::na(), -rows])?;
            table.set_attrib("row.names", Sexp(row_names.inner()))?;
            table.into()
        }
        Data::List(values) => {
            list(values.into_iter().map(|own| (String::new(), own)).collect(), to_r)?.into()
        }
        Data::Record(fields) => list(fields, to_r)?.into(),
    }
}

fn list<T>(fields: Vec<(String, T)>, convert: fn(T) -> Result<Sexp>) -> Result<OwnedListSexp> {
    let mut list = OwnedListSexp::new(fields.len(), true)?;
    for (place, (name, value)) in fields.into_iter().enumerate() {
        // A value is safe from R's collector only once it is in the list, so nothing is allocated in between.
        list.set_value(place, convert(value)?)?;
        list.set_name(place, &name)?;
    }
    Ok(list)
}

fn column_to_r(column: Column) -> Result<Sexp> {
    match column {
        Column::Integers(values) => {
            let values = values.into_iter().map(|own| own.map_or(Ok(i32::na()), i32::try_from));
            OwnedIntegerSexp::try_from_slice(values.collect::<std::result::Result<Vec<_>, _>>()?)?
                .into()
        }
        Column::Flags(values) => {
            let mut flags = OwnedLogicalSexp::new(values.len())?;
            for (row, value) in values.into_iter().enumerate() {
                match value {
                    Some(flag) => flags.set_elt(row, flag)?,
                    None => flags.set_na(row)?,
                }
            }
            flags.into()
        }
        Column::Text(values) => strings(values.iter().map(Option::as_deref)),
        Column::Categories { levels, codes } => {
            strings(codes.iter().map(|&code| Some(levels.get(code?)?.as_str())))
        }
        other => {
            let values = other.numbers().ok_or_else(|| Error::new("a column holds no numbers"))?;
            let mut numbers = OwnedRealSexp::try_from_slice(values)?;
            numbers.iter_mut().filter(|own| own.is_nan()).for_each(|own| *own = f64::na());
            numbers.into()
        }
    }
}

fn strings<'a>(values: impl ExactSizeIterator<Item = Option<&'a str>>) -> Result<Sexp> {
    let mut texts = OwnedStringSexp::new(values.len())?;
    for (row, value) in values.enumerate() {
        match value {
            Some(text) => texts.set_elt(row, text)?,
            None => texts.set_na(row)?,
        }
    }
    texts.into()
}

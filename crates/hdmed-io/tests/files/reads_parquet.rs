//! Parquet files.

use std::sync::Arc;

use parquet::basic::{Compression, ZstdLevel};
use parquet::data_type::{ByteArrayType, DoubleType, Int32Type};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use crate::support::Shorthand;
use crate::support::*;

/// The usual metabolites as pandas writes them, with the index last, in two groups of rows. The second is stored as a decimal.
pub(crate) fn made(compression: Compression) -> Vec<u8> {
    let schema = "message m { required double C00022; optional int32 C00186 (DECIMAL(6,3)); required binary sample (UTF8); }";
    let index = KeyValue::new("pandas".to_owned(), r#"{"index_columns": ["sample"]}"#.to_owned());
    let properties = WriterProperties::builder()
        .set_compression(compression)
        .set_key_value_metadata(Some(vec![index]))
        .build();
    let mut file = SerializedFileWriter::new(
        Vec::new(),
        Arc::new(parse_message_type(schema).unwrap()),
        Arc::new(properties),
    )
    .unwrap();
    for lines in Vec::from_iter(METABOLITES.lines().skip(1)).chunks(5) {
        let cells =
            |place: usize| lines.iter().map(move |line| line.split(',').nth(place).unwrap());
        let numbers =
            |place| Vec::from_iter(cells(place).filter_map(|cell| cell.parse::<f64>().ok()));
        let mut group = file.next_row_group().unwrap();
        for place in 0..3 {
            let mut column = group.next_column().unwrap().unwrap();
            let levels = Vec::from_iter(cells(2).map(|cell| i16::from(cell != "NA")));
            match place {
                0 => column.typed::<DoubleType>().write_batch(&numbers(1), None, None),
                1 => column.typed::<Int32Type>().write_batch(
                    &Vec::from_iter(numbers(2).iter().map(|value| (1000.0 * value) as i32)),
                    Some(&levels),
                    None,
                ),
                _ => column.typed::<ByteArrayType>().write_batch(
                    &Vec::from_iter(cells(0).map(Into::into)),
                    None,
                    None,
                ),
            }
            .unwrap();
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    file.into_inner().unwrap()
}

#[test]
fn it_reads_as_the_csv_does_under_each_usual_compression() {
    let folder = Folder::new();
    let plain = numbers(&folder.inputs().first_study().unwrap().0);
    for compression in [
        Compression::UNCOMPRESSED,
        Compression::SNAPPY,
        Compression::ZSTD(ZstdLevel::default()),
        Compression::LZ4_RAW,
    ] {
        let file = made(compression);
        assert_eq!(
            numbers(&folder.inputs().metabolites(folder.put("m", &file)).first_study().unwrap().0),
            plain
        );
        assert_refused(
            folder.inputs().metabolites(folder.put("m", &file[..file.len() - 9])).first_study(),
            "this Parquet file cannot be read",
        );
    }
}

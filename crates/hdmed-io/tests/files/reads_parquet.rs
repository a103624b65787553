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
        Compression::BROTLI(Default::default()),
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

/// One sample's row, beside a list that no fit uses.
fn part(id: &str, values: [f64; 2]) -> Vec<u8> {
    let schema = "message m { required binary sample (UTF8); required double C00022; required fixed_len_byte_array(20) C00186 (DECIMAL(45,3)); repeated int32 codes; }";
    let mut file = SerializedFileWriter::new(
        Vec::new(),
        Arc::new(parse_message_type(schema).unwrap()),
        Arc::default(),
    )
    .unwrap();
    let mut group = file.next_row_group().unwrap();
    for place in 0..4 {
        let mut column = group.next_column().unwrap().unwrap();
        let decimal = [&[0; 12][..], &((1000.0 * values[1]) as u64).to_be_bytes()].concat();
        match place {
            0 => column.typed::<ByteArrayType>().write_batch(&[id.into()], None, None),
            1 => column.typed::<DoubleType>().write_batch(&values[..1], None, None),
            2 => column.typed::<parquet::data_type::FixedLenByteArrayType>().write_batch(
                &[decimal.into()],
                None,
                None,
            ),
            _ => column.typed::<Int32Type>().write_batch(&[4, 5], Some(&[1, 1]), Some(&[0, 1])),
        }
        .unwrap();
        column.close().unwrap();
    }
    group.close().unwrap();
    file.into_inner().unwrap()
}

#[test]
fn a_folder_of_parts_is_one_table_whatever_unused_columns_it_has() {
    let (folder, whole) = (Folder::new(), METABOLITES.replace("NA", "4"));
    for (row, line) in whole.lines().skip(1).enumerate() {
        let cells = Vec::from_iter(line.split(','));
        std::fs::create_dir_all(folder.path(&format!("m/lab=L{}", row % 2))).unwrap();
        folder.put(
            &format!("m/lab=L{}/part-{row}.parquet", row % 2),
            part(cells[0], [1, 2].map(|place| cells[place].parse().unwrap())),
        );
    }
    folder.put("m/_SUCCESS", "");
    let read = |path| folder.inputs().metabolites(path).first_study();
    assert_eq!(
        numbers(&read(folder.path("m")).unwrap().0),
        numbers(&read(folder.put("whole.csv", whole)).unwrap().0)
    );
    folder.put("m/part-9.parquet", made(Compression::SNAPPY));
    assert_refused(read(folder.path("m")), "not parts of one table");
}

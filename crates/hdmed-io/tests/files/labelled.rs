//! Stata and SPSS files with the labels and records that a test asks for.

use crate::made::packages::{id, padded, spss, words};

/// A Stata file of `id`, `arm`, `y` and `v`, which has these values in turn, these labels and this format.
pub(crate) fn stata_with(
    rows: usize,
    values: &[i32],
    labels: &[(i32, &str)],
    format: &str,
) -> Vec<u8> {
    let texts = |texts: [&str; 4], size| texts.map(|text| padded(text, size, 0)).concat();
    let row = |row: usize| {
        [
            id(row, 0),
            words(&[
                row as i32 / values.len() as i32 % 2,
                (row * row % 11) as i32,
                values[row % values.len()],
            ]),
        ]
        .concat()
    };
    let (mut starts, mut all) = (Vec::new(), Vec::new());
    for (_, label) in labels {
        starts.push(all.len() as i32);
        all.extend(label.bytes().chain([0]));
    }
    let table = [
        words(&[labels.len() as i32, all.len() as i32]),
        words(&starts),
        words(&Vec::from_iter(labels.iter().map(|own| own.0))),
        all,
    ]
    .concat();
    let descriptors = [
        texts(["id", "arm", "y", "v"], 33),
        vec![0; 10],
        texts(["%8s", "%8.0g", "%8.0g", format], 49),
        texts(["", "", "", "v"], 33),
        texts([""; 4], 81),
    ];
    let head = [
        vec![114, 2, 1, 0, 4, 0],
        words(&[rows as i32]),
        vec![0; 99],
        vec![8, 253, 253, 253],
        descriptors.concat(),
        vec![0; 5],
    ];
    [
        head.concat(),
        (0..rows).flat_map(row).collect(),
        words(&[table.len() as i32]),
        padded("v", 36, 0),
        table,
    ]
    .concat()
}

/// The plain SPSS file, with one more record of this subtype and these items.
pub(crate) fn spss_with(rows: usize, subtype: i32, size: i32, data: &[u8]) -> Vec<u8> {
    let mut file = spss(rows, 0);
    let end = file.windows(8).position(|own| own == words(&[999, 0])).unwrap();
    file.splice(
        end..end,
        [words(&[7, subtype, size, data.len() as i32 / size]), data.to_vec()].concat(),
    );
    file
}

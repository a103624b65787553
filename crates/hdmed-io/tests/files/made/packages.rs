//! One table of samples in the files of Stata, SPSS and SAS: `id`; `arm`, where 0 is labelled
//! `placebo` and 1 `drug`; and `y`, which has a code for missing in the fifth row.

use std::io::Write;

pub(crate) type Made = (&'static str, fn(usize) -> Vec<u8>);

pub(crate) const ALL: [Made; 7] = [
    ("Stata 114", |rows| stata(rows, 114)),
    ("Stata 117", |rows| stata(rows, 117)),
    ("Stata 118", |rows| stata(rows, 118)),
    ("SPSS", |rows| spss(rows, 0)),
    ("SPSS, compressed", |rows| spss(rows, 1)),
    ("SPSS, zsav", |rows| spss(rows, 2)),
    ("SAS", sas),
];

const NAMES: [&str; 3] = ["id", "arm", "y"];

pub(crate) fn y(row: usize) -> Option<f64> {
    (row != 4).then_some((row * row % 11) as f64 - 2.25)
}

pub(crate) fn padded(text: &str, size: usize, with: u8) -> Vec<u8> {
    text.bytes().chain(std::iter::repeat(with)).take(size).collect()
}

pub(crate) fn words(values: &[i32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub(crate) fn id(row: usize, with: u8) -> Vec<u8> {
    padded(&format!("s{}", row + 1), 8, with)
}

fn stata(rows: usize, release: u8) -> Vec<u8> {
    let texts = |texts: [&str; 3], size| texts.map(|text| padded(text, size, 0)).concat();
    let (name, format, label) = if release == 118 { (129, 57, 321) } else { (33, 49, 81) };
    let extended_missing = f64::from_bits(0x7fe0_0100_0000_0000);
    let data = (0..rows).flat_map(|row| {
        [id(row, 0), vec![(row % 2) as u8], y(row).unwrap_or(extended_missing).to_le_bytes().into()]
            .concat()
    });
    let table = [words(&[2, 13, 0, 8, 0, 1]), b"placebo\0drug\0".into()].concat();
    let labels = [words(&[table.len() as i32]), padded("arms", name + 3, 0), table].concat();
    let descriptors = [
        texts(NAMES, name),
        vec![0; 8],
        texts(["%8s", "%8.0g", "%9.0g"], format),
        texts(["", "arms", ""], name),
        texts([""; 3], label),
    ];
    if release == 114 {
        return [
            vec![114, 2, 1, 0, 3, 0],
            words(&[rows as i32]),
            vec![0; 99],
            vec![8, 251, 255],
            descriptors.concat(),
            vec![0; 5],
            data.collect(),
            labels,
        ]
        .concat();
    }
    let wide = usize::from(release == 118);
    let mut file = format!(
        "<stata_dta><header><release>{release}</release><byteorder>LSF</byteorder><K>\x03\0</K><N>"
    )
    .into_bytes();
    file.extend(&(rows as u64).to_le_bytes()[..4 + 4 * wide]);
    file.extend(
        format!("</N><label>{}</label><timestamp>\0</timestamp></header>", "\0".repeat(1 + wide))
            .bytes(),
    );
    let types = [8_u16, 65530, 65526].map(u16::to_le_bytes).concat();
    let bodies = [types].into_iter().chain(descriptors).chain([
        vec![],
        data.collect(),
        vec![],
        [b"<lbl>", &labels[..], b"</lbl>"].concat(),
    ]);
    let tags = "variable_types varnames sortlist formats value_label_names variable_labels characteristics data strls value_labels";
    let (mut map, mut rest, start) = (vec![0, file.len()], Vec::new(), file.len() + 5 + 14 * 8 + 6);
    for (tag, body) in tags.split(' ').zip(bodies) {
        map.push(start + rest.len());
        rest.extend(
            [format!("<{tag}>").into_bytes(), body, format!("</{tag}>").into_bytes()].concat(),
        );
    }
    map.extend([start + rest.len(), start + rest.len() + 12]);
    let map = map.into_iter().flat_map(|place| (place as u64).to_le_bytes());
    [file, b"<map>".into(), map.collect(), b"</map>".into(), rest, b"</stata_dta>".into()].concat()
}

/// The code for missing is 99, which the file declares.
pub(crate) fn spss(rows: usize, compression: i32) -> Vec<u8> {
    let mut file = padded(if compression == 2 { "$FL3" } else { "$FL2" }, 64, b' ');
    file.extend(
        [
            words(&[2, 3, compression, 0, rows as i32]),
            100_f64.to_le_bytes().into(),
            padded("01 Jan 2000:00:00", 84, b' '),
        ]
        .concat(),
    );
    for (name, width, format, missing) in
        [("ID", 8, 0x10800, 0), ("ARM", 0, 0x50800, 0), ("Y", 0, 0x50802, 1)]
    {
        file.extend(
            [words(&[2, width, 0, missing, format, format]), padded(name, 8, b' ')].concat(),
        );
    }
    file.extend(99_f64.to_le_bytes());
    file.extend(
        [
            words(&[3, 2]),
            0_f64.to_le_bytes().into(),
            b"\x07placebo".into(),
            1_f64.to_le_bytes().into(),
            b"\x04drug   ".into(),
            words(&[4, 1, 2]),
        ]
        .concat(),
    );
    file.extend([words(&[7, 13, 1, 17]), b"ID=id\tARM=arm\tY=y".into(), words(&[999, 0])].concat());
    let data = (0..rows).flat_map(|row| {
        let y = y(row).unwrap_or(99.0).to_le_bytes().into();
        match compression {
            0 => [id(row, b' '), ((row % 2) as f64).to_le_bytes().into(), y].concat(),
            _ => [vec![253, 100 + (row % 2) as u8, 253, 0, 0, 0, 0, 0], id(row, b' '), y].concat(),
        }
    });
    let data = Vec::from_iter(data);
    if compression < 2 {
        return [file, data].concat();
    }
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(&data).unwrap();
    let (packed, start) = (encoder.finish().unwrap(), file.len() as i64);
    let longs =
        |values: &[i64]| Vec::from_iter(values.iter().flat_map(|value| value.to_le_bytes()));
    let trailer = [
        longs(&[-100, 0]),
        words(&[0x3f_f000, 1]),
        longs(&[start, start + 24]),
        words(&[data.len() as i32, packed.len() as i32]),
    ];
    [file, longs(&[start, start + 24 + packed.len() as i64, 48]), packed, trailer.concat()].concat()
}

/// A 32-bit file of one page of descriptions and then pages of rows. `arm` has no labels here.
fn sas(rows: usize) -> Vec<u8> {
    const PAGE: usize = 1024;
    const ROWS_PER_PAGE: usize = (PAGE - 24) / 24;
    let shorts =
        |values: &[u16]| Vec::from_iter(values.iter().flat_map(|value| value.to_le_bytes()));
    let laid_out = |size: usize, parts: &[(usize, &[u8])]| {
        let mut bytes = vec![0; size];
        parts
            .iter()
            .for_each(|(start, part)| bytes[*start..start + part.len()].copy_from_slice(part));
        bytes
    };
    let magic = b"\xc2\xea\x81\x60\xb3\x14\x11\xcf\xbd\x92\x08\x00\x09\xc7\x31\x8c\x18\x1f\x10\x11\x22\x22\x00\x22\x22\x01\x02\x32";
    let sizes = words(&[1024, PAGE as i32, 1 + rows.div_ceil(ROWS_PER_PAGE) as i32]);
    let mut file = laid_out(
        1024,
        &[
            (12, magic),
            (70, &[20]),
            (84, b"SAS FILE"),
            (156, b"DATA    "),
            (196, &sizes),
            (216, b"9.0401M0"),
        ],
    );

    let attributes = [(0, 2), (8, 1), (16, 1)]
        .map(|(offset, kind)| [words(&[offset, 8]), vec![0, 0, kind, 0]].concat());
    let mut subheaders = vec![
        laid_out(
            480,
            &[
                (0, &[0xf7; 4]),
                (20, &words(&[24, rows as i32])),
                (36, &words(&[3])),
                (52, &words(&[PAGE as i32])),
            ],
        ),
        laid_out(12, &[(0, &[0xf6; 4]), (4, &words(&[3]))]),
        laid_out(
            48,
            &[(0, &words(&[-3])), (4, &shorts(&[36])), (16, b"                id  arm y   ")],
        ),
        laid_out(
            44,
            &[
                (0, &words(&[-1])),
                (4, &shorts(&[32])),
                (12, &shorts(&[0, 28, 2, 0, 0, 32, 3, 0, 0, 36, 1, 0])),
            ],
        ),
        laid_out(56, &[(0, &words(&[-4])), (4, &shorts(&[44])), (12, &attributes.concat())]),
    ];
    subheaders.extend(NAMES.map(|_| laid_out(52, &[(0, &words(&[-1026]))])));
    let (mut page, mut end) = (laid_out(PAGE, &[(16, &shorts(&[0, 8, 8]))]), PAGE);
    for (number, subheader) in subheaders.iter().enumerate() {
        end -= subheader.len();
        page[end..][..subheader.len()].copy_from_slice(subheader);
        page[24 + 12 * number..][..8]
            .copy_from_slice(&words(&[end as i32, subheader.len() as i32]));
    }
    file.extend(page);
    let missing = f64::from_bits(0xffff_fe00_0000_0000);
    for chunk in Vec::from_iter(0..rows).chunks(ROWS_PER_PAGE) {
        let data = chunk.iter().flat_map(|&row| {
            [
                id(row, b' '),
                [(row % 2) as f64, y(row).unwrap_or(missing)].map(f64::to_le_bytes).concat(),
            ]
            .concat()
        });
        file.extend(laid_out(
            PAGE,
            &[(16, &shorts(&[256, chunk.len() as u16])), (24, &Vec::from_iter(data))],
        ));
    }
    file
}

//! Whatever is done to a file, reading it ends in a result or in an error that names a cause.

use std::io::{Cursor, Read, Write};

use proptest::{collection::vec, prelude::*, sample::Index, test_runner::RngSeed};

use crate::made::{deliveries, models, packages};
use crate::support::Shorthand;
use crate::support::*;

const PIECES: [&str; 24] = [
    "",
    ",",
    ";",
    "\t",
    "\n",
    "\r",
    "\"",
    "'",
    " ",
    "#",
    "<",
    ">",
    "&",
    "/",
    "-",
    ".",
    "e999",
    "0",
    "99999999999",
    "__",
    "é",
    "\u{feff}",
    "\0",
    "[",
];

type Edit = (Index, usize, Vec<u8>);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let piece = prop_oneof![9 => prop::sample::select(&PIECES[..]).prop_map(Vec::from), 1 => vec(any::<u8>(), 0..4)];
    vec((any::<Index>(), prop_oneof![9 => 0..3_usize, 1 => 0..200_usize], piece), 1..6)
}

fn damage(bytes: &[u8], edits: &[Edit]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for (place, length, piece) in edits {
        let start = place.index(bytes.len() + 1);
        bytes.splice(start..bytes.len().min(start + length), piece.iter().copied());
    }
    bytes
}

/// Damages one part inside a workbook, and keeps the archive around it sound.
fn damage_part(workbook: Vec<u8>, part: &str, edits: &[Edit]) -> Vec<u8> {
    let (mut input, mut output) = (
        zip::ZipArchive::new(Cursor::new(workbook)).unwrap(),
        zip::ZipWriter::new(Cursor::new(Vec::new())),
    );
    for position in 0..input.len() {
        let (mut file, mut bytes) = (input.by_index(position).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        let name = String::from_utf8_lossy(file.name_raw()).into_owned();
        output.start_file(&name, zip::write::SimpleFileOptions::default()).unwrap();
        output
            .write_all(&if name.ends_with(part) { damage(&bytes, edits) } else { bytes })
            .unwrap();
    }
    output.finish().unwrap().into_inner()
}

fn read_and_fit(folder: &Folder, inputs: hdmed_io::Inputs) -> Result<(), TestCaseError> {
    match inputs.first_study() {
        Ok((study, network)) => {
            let analysis = hdmed_sampler::Analysis::new()
                .step(hdmed_study::Preparation::new())
                .chains(1)
                .warmup(4)
                .draws(10);
            prop_assert!(
                analysis.fit(&study, &network).map_or(true, |fit| fit
                    .summary()
                    .te
                    .estimate
                    .mean
                    .is_finite())
            );
        }
        Err(hdmed_files::Error::Study(_)) => {}
        Err(error) => prop_assert!(
            error.to_string().starts_with(folder.0.path().to_str().unwrap()),
            "{error}"
        ),
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn tables(edits in edits(), which in 0..4_usize) {
        let folder = Folder::new();
        let annotations = "key,kegg,chebi,name\nC00022,C00022,15361,pyruvate\nC00186,C00186,,lactate\n";
        let inputs = folder.inputs().annotations(folder.put("annotations.csv", annotations));
        let (file, text) = [("samples.csv", SAMPLES), ("metabolites.csv", METABOLITES), ("network.csv", NETWORK), ("annotations.csv", annotations)][which];
        folder.put(file, damage(text.as_bytes(), &edits));
        read_and_fit(&folder, inputs)?;
    }

    #[test]
    fn networks(edits in edits(), which in 0..9_usize) {
        let (packed, json, nested) = (gzip(NETWORK.as_bytes()), models::cobra_json(3), models::sbml(10, 2));
        let (file, bytes) = [
            ("a.xml", KGML.as_bytes()),
            ("a.xml", SBML_3.as_bytes()),
            ("a.gmt", b"hsa00010\tA set - Homo sapiens (human)\tC00022\tHMDB00190\n"),
            ("a.sif", b"C00022 pp C00186\n"),
            ("a.tsv", b"path:map00010\tName\nhsa01100\tOther\n"),
            ("a.csv", b"id,name,formula,charge\nC00022,pyruvate,C3H3O3,-1\n"),
            ("a.gz", &packed),
            ("a.json", json.as_bytes()),
            ("a.xml", nested.as_bytes()),
        ][which];
        let folder = Folder::new();
        read_and_fit(&folder, folder.inputs().network(folder.put(file, damage(bytes, &edits))))?;
    }

    #[test]
    fn deliveries(edits in edits(), which in 0..deliveries::ALL.len(), sheet in 2..6_usize) {
        let (folder, sound) = (Folder::new(), deliveries::ALL[which].1(deliveries::Size { samples: 8, metabolites: 3 }));
        let part = format!("sheet{}.xml", if which == 0 { 2 } else { sheet });
        folder.put("metabolites.csv", if sound.starts_with(b"PK") { damage_part(sound, &part, &edits) } else { damage(&sound, &edits) });
        read_and_fit(&folder, folder.inputs())?;
    }

    #[test]
    fn packages(edits in edits(), bytes in vec((any::<Index>(), any::<u8>()), 0..12), which in 0..packages::ALL.len()) {
        // Edits that keep the length reach further into a binary file.
        let (folder, mut file) = (Folder::new(), packages::ALL[which].1(8));
        for (place, byte) in &bytes {
            *place.get_mut(&mut file) = *byte;
        }
        let samples = folder.put("samples.dat", if bytes.len() < 3 { damage(&file, &edits) } else { file });
        read_and_fit(&folder, hdmed_io::Inputs::new(samples, "arm", "y").metabolites(folder.path("metabolites.csv")).network(folder.path("network.csv")))?;
    }

    #[test]
    fn long_tables_and_injections(edits in edits(), averages: bool) {
        let folder = Folder::new();
        folder.put("metabolites.csv", damage(crate::reads_layouts::long().replace(",s2,", ",s2_1,").as_bytes(), &edits));
        read_and_fit(&folder, folder.inputs().with("average_replicates", averages))?;
    }

    #[cfg(feature = "parquet")]
    #[test]
    fn parquet_files(bytes in vec((any::<Index>(), any::<u8>()), 1..4)) {
        let (folder, mut file) = (Folder::new(), crate::reads_parquet::made(parquet::basic::Compression::UNCOMPRESSED));
        bytes.iter().for_each(|(place, byte)| *place.get_mut(&mut file) = *byte);
        folder.put("metabolites.csv", file);
        read_and_fit(&folder, folder.inputs())?;
    }

    #[test]
    fn names(edits in edits()) {
        let sound = "PC O-34:1;O2,C36:4 PE plasmalogen,DH-Cer(d18:0/16:0),SM (OH) C14:1,Urea (1MEOX) 2TMS µmol/L,bOHbutyrate,p23467_i0,23460-0.0";
        let (folder, headers) = (Folder::new(), String::from_utf8_lossy(&damage(sound.as_bytes(), &edits)).replace(['"', '\n', '\r'], ""));
        folder.put("metabolites.csv", table(&headers, 8, |row| vec![(row * row).to_string(); headers.split(',').count()].join(",")));
        read_and_fit(&folder, folder.inputs())?;
    }

    #[test]
    fn adducts_and_formulas(edits in edits()) {
        let text = |sound: &str| String::from_utf8_lossy(&damage(sound.as_bytes(), &edits)).into_owned();
        let adduct = text("[2M+Na-H2O]2+").parse::<hdmed_identity::Adduct>().or("M+H".parse()).unwrap();
        prop_assert!(adduct.mz(&text("C6H12Cl2O6"), -1).is_none_or(f64::is_finite));
    }

    #[test]
    fn workbooks(edits in edits(), part in prop::sample::select(&["sheet1.xml", "sharedStrings.xml", "workbook.xml", "styles.xml", "archive"][..])) {
        let (folder, sound) = (Folder::new(), workbook(&[("data", SAMPLES)]));
        folder.put("samples.csv", if part == "archive" { damage(&sound, &edits) } else { damage_part(sound, part, &edits) });
        read_and_fit(&folder, folder.inputs())?;
    }
}

//! Each row of the table against lists that others have made.

use std::collections::{HashMap, HashSet};

use super::*;
use crate::identifier::parse;
use crate::mass::Adduct;

fn rows(file: &str, separator: char) -> Vec<Vec<String>> {
    let data = std::env::var("HDMED_DATA").expect("HDMED_DATA names the folder of real data");
    let bytes = std::fs::read(std::path::Path::new(&data).join(file)).unwrap();
    let cells =
        |line: &str| line.split(separator).map(|cell| cell.trim_matches('"').to_owned()).collect();
    String::from_utf8_lossy(&bytes).lines().map(cells).collect()
}

#[test]
fn every_row_is_whole_and_shares_names_only_with_isomers() {
    assert_eq!(
        COMPOUNDS.len(),
        TABLE.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).count()
    );
    for compound in COMPOUNDS.iter() {
        assert!(
            compound.ids.iter().all(|id| parse(id).is_some_and(|own| own.1 == *id)),
            "{:?}",
            compound.ids
        );
        for name in &compound.names {
            let found = called(name);
            assert!(found.iter().any(|&own| std::ptr::eq(own, compound)), "{name}");
            assert!(
                found.len() == 1
                    || (name.contains(':')
                        && found.iter().all(|own| own.formula == compound.formula)),
                "{name}"
            );
        }
    }
}

#[test]
#[ignore = "needs the real data"]
fn kegg_knows_each_id_by_one_of_its_names_and_gives_none_to_another() {
    let mut owners = HashMap::<_, HashSet<String>>::new();
    for row in rows("kegg-rest/list_compound_2026.tsv", '\t') {
        row[1]
            .split("; ")
            .for_each(|name| _ = owners.entry(loose(name).1).or_default().insert(row[0].clone()));
    }
    let mut faults = Vec::<&&str>::new();
    for compound in COMPOUNDS.iter() {
        let listed = Vec::from_iter(
            compound.names.iter().filter_map(|name| Some((name, owners.get(&loose(name).1)?))),
        );
        let is_unknown =
            |id: &&&str| id.starts_with('C') && listed.iter().all(|own| !own.1.contains(**id));
        faults.extend(compound.ids.iter().filter(is_unknown));
        faults.extend(
            listed
                .iter()
                .filter(|own| compound.ids.iter().all(|id| !own.1.contains(*id)))
                .map(|own| own.0),
        );
    }
    assert!(faults.is_empty(), "{faults:?}");
}

/// The formula is Human-GEM's for that compound, or else gives the m/z at which Metabolon measured it.
#[test]
#[ignore = "needs the real data"]
fn each_formula_is_that_of_its_ids() {
    let (model, measured) = (
        rows("networks/human-gem/compounds.tsv", '\t'),
        rows("rygb/as-published/met_annot_with_chebi.csv", ','),
    );
    let [positive, negative] = ["M+H", "M-H"].map(|name| name.parse::<Adduct>().unwrap());
    let mut faults = Vec::new();
    for compound in COMPOUNDS.iter() {
        let has_id = |row: &&Vec<String>| {
            row[1..].iter().filter_map(|cell| parse(cell)).any(|id| compound.ids.contains(&&*id.1))
        };
        let has_name = |row: &&Vec<String>| {
            compound.names.iter().any(|name| name.eq_ignore_ascii_case(&row[1]))
        };
        let masses = [&positive, &negative].map(|adduct| adduct.mz(compound.formula, 0).unwrap());
        // A model holds the ion that is found in the cell, which differs only in hydrogens.
        let heavy = |formula: &str| {
            let hydrogens = formula.find('H').map_or(0..0, |at| {
                at..at + 1 + formula[at + 1..].bytes().take_while(u8::is_ascii_digit).count()
            });
            positive
                .mz(&format!("{}H2{}", &formula[..hydrogens.start], &formula[hydrogens.end..]), -1)
        };
        let modelled = Vec::from_iter(model.iter().filter(|row| has_id(row) || has_name(row)));
        let is_right = if modelled.is_empty() {
            let mut cells = measured
                .iter()
                .filter(|row| {
                    has_id(row) || row[2].split('/').any(|name| name == compound.names[0])
                })
                .flatten()
                .filter_map(|cell| cell.parse::<f64>().ok());
            cells.any(|mz| masses.iter().any(|mass| (mz - mass).abs() < 0.001))
        } else {
            modelled.iter().all(|row| {
                heavy(&row[5])
                    .zip(heavy(compound.formula))
                    .is_some_and(|(a, b)| (a - b).abs() < 1e-6)
            })
        };
        faults.extend((!is_right).then_some(compound.names[0]));
    }
    assert!(faults.is_empty(), "{faults:?}");
}

//! However two tables were sorted, filtered and saved, each person has their own metabolites, or the study is refused.

use hdmed_io::Inputs;
use hdmed_study::Study;
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::made::workbook;
use crate::support::Folder;
use crate::support::Shorthand;

const PEOPLE: usize = 40;

/// The header that a library gives to its row labels, and the number of its first row. mice numbers the rows afresh.
const SAVERS: [(&str, usize); 7] = [
    ("", 0),
    ("Unnamed: 0", 0),
    ("index", 0),
    ("__index_level_0__", 0),
    ("", 1),
    ("X", 1),
    (".id", 1),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Ids {
    InColumn,
    AsLabels,
    Absent,
}

/// Each row's person, and its label counted from zero.
type Rows = Vec<(usize, usize)>;

fn handled(mut rows: Rows, may_renumber: bool, rng: &mut Rng) -> Rows {
    if rng.random_bool(0.5) {
        rows.shuffle(rng);
    }
    if rng.random_bool(0.5) {
        let gone = Vec::from_iter((0..3).map(|_| rng.random_range(0..PEOPLE)));
        rows.retain(|(person, _)| !gone.contains(person));
    }
    if may_renumber && rng.random_bool(0.3) {
        rows.iter_mut().enumerate().for_each(|(row, own)| own.1 = row);
    }
    rows
}

fn saved(
    rows: &Rows,
    ids: (Ids, &[String]),
    header: &str,
    cells: fn(usize) -> String,
    rng: &mut Rng,
) -> String {
    let (labels, first) =
        SAVERS[rng.random_range(0..SAVERS.len() - usize::from(ids.0 != Ids::InColumn))];
    let line = |(row, &(person, label)): (usize, &(usize, usize))| {
        let label = first + if labels == ".id" { row } else { label };
        match ids.0 {
            Ids::InColumn => format!("{label},{},{}\n", ids.1[person], cells(person)),
            Ids::AsLabels => format!("{},{}\n", ids.1[person], cells(person)),
            Ids::Absent => format!("{label},{}\n", cells(person)),
        }
    };
    let id = if ids.0 == Ids::InColumn { "id," } else { "" };
    format!("{labels},{id}{header}\n{}", String::from_iter(rows.iter().enumerate().map(line)))
}

fn phenotypes(person: usize) -> String {
    format!("{},{person}.5", person % 2)
}

fn measurements(person: usize) -> String {
    format!("{person}.5,{}.25", person * 7 % 11)
}

fn read(folder: &Folder) -> Result<Study, String> {
    let inputs = Inputs::new(folder.path("samples.csv"), "arm", "y");
    let inputs =
        inputs.metabolites(folder.path("metabolites.csv")).network(folder.path("network.csv"));
    inputs.first_study().map(|(study, _)| study).map_err(|error| error.to_string())
}

#[test]
fn each_study_is_the_clean_one_or_is_refused() {
    let (folder, mut fitted) = (Folder::new(), [0; 2]);
    for seed in 0..1500 {
        let rng = &mut Rng::seed_from_u64(seed);
        let kind = rng.random_range(0..4);
        let id = |person: usize| match kind {
            0 => format!("P{person}"),
            1 => (person + 1).to_string(),
            2 => (10_001 + person).to_string(),
            _ => (10_007 + person * 997 % 80_021).to_string(),
        };
        let ids = Vec::from_iter((0..PEOPLE).map(id));
        let places = [(); 2].map(|()| {
            [Ids::InColumn, Ids::InColumn, Ids::AsLabels, Ids::Absent][rng.random_range(0..4)]
        });
        // Without IDs in both, the tables must have begun in one order, and their labels be all that is left of it.
        let both_have_ids = !places.contains(&Ids::Absent);
        let begin = |rng: &mut Rng| {
            let mut people = Vec::from_iter(0..PEOPLE);
            if both_have_ids && places == [Ids::InColumn; 2] {
                people.shuffle(rng);
            }
            Vec::from_iter(people.into_iter().zip(0..))
        };
        let first = handled(begin(rng), both_have_ids, rng);
        let are_alike = rng.random_bool(0.4) || (!both_have_ids && places.contains(&Ids::AsLabels));
        let second =
            if are_alike { first.clone() } else { handled(begin(rng), both_have_ids, rng) };
        let texts = [
            saved(&first, (places[0], &ids), "arm,y", phenotypes, rng),
            saved(&second, (places[1], &ids), "C00022,C00186", measurements, rng),
        ];
        // mice leaves no trace of the order, so it needs IDs on the other side.
        if !both_have_ids && !are_alike && texts.iter().any(|text| text.starts_with(".id")) {
            continue;
        }
        folder.put("samples.csv", &texts[0]);
        folder.put("metabolites.csv", &texts[1]);
        let case = format!("seed {seed}, {places:?}:\n{}\n{}", texts[0], texts[1]);
        match read(&folder) {
            Ok(study) => {
                let in_both =
                    first.iter().filter(|own| second.iter().any(|other| other.0 == own.0));
                let people = Vec::from_iter(in_both.map(|own| own.0 as f64 + 0.5));
                assert_eq!(study.outcome().as_slice(), people, "{case}");
                assert_eq!(study.metabolites()[0].as_slice(), people, "{case}");
                assert_eq!(study.metabolites().len() + study.unmatched().len(), 2, "{case}");
                fitted[usize::from(both_have_ids)] += 1;
            }
            Err(message) => {
                let is_plain = both_have_ids && (places == [Ids::InColumn; 2] || kind != 1);
                assert!(!is_plain && message.contains("ID"), "{message}\n{case}");
            }
        }
    }
    assert!(fitted.iter().all(|&count| count > 200), "{fitted:?}");
}

fn table(header: &str, cells: impl Fn(usize) -> String) -> String {
    format!("{header}\n{}", String::from_iter((0..PEOPLE).map(|row| cells(row) + "\n")))
}

#[test]
fn two_columns_that_pair_the_rows_differently_need_a_choice() {
    let folder = Folder::new();
    folder.put(
        "samples.csv",
        table("sample_id,subject_id,arm,y", |row| format!("A{row},B{row},{}", phenotypes(row))),
    );
    let other = |row| (row + 1) % PEOPLE;
    folder.put(
        "metabolites.csv",
        table("sample_id,subject_id,C00022,C00186", |row| {
            format!("A{row},B{},{}", other(row), measurements(row))
        }),
    );
    assert!(read(&folder).unwrap_err().contains("in two ways"));
    let inputs = Inputs::new(folder.path("samples.csv"), "arm", "y").with("sample_id", "sample_id");
    let (study, _) = inputs
        .metabolites(folder.path("metabolites.csv"))
        .network(folder.path("network.csv"))
        .first_study()
        .unwrap();
    assert_eq!(study.outcome().as_slice(), study.metabolites()[0].as_slice());
}

#[test]
fn pairing_by_position_is_told_and_a_reordered_column_forbids_it() {
    let folder = Folder::new();
    folder.put("samples.csv", table("arm,y", phenotypes));
    folder.put("metabolites.csv", table("C00022,C00186", measurements));
    assert!(
        read(&folder).unwrap().notes().steps.iter().any(|step| step.contains("paired by position"))
    );
    folder.put(
        "metabolites.csv",
        table("C00022,C00186,arm", |row| format!("{},{}", measurements(row), row * 2 / PEOPLE)),
    );
    assert!(read(&folder).unwrap_err().contains("'arm', with its values in different orders"));
}

#[test]
fn metabolites_in_rows_are_named_by_the_column_that_names_them_all() {
    let folder = Folder::new();
    folder.put("samples.csv", table("id,arm,y", |row| format!("s{row},{}", phenotypes(row))));
    let across = |cell: fn(usize) -> String| Vec::from_iter((0..PEOPLE).map(cell)).join(",");
    let (ids, values) = (across(|row| format!("s{row}")), across(|row| format!("{row}.5")));
    for (header, [first, second]) in [
        ("Class", ["acids", ""]),
        ("flag", ["", "check"]),
        ("flag", ["", ""]),
        ("Class", ["acids"; 2]),
    ] {
        folder.put(
            "metabolites.csv",
            format!(
                "{header},Metabolite,{ids}\n{first},C00022,{values}\n{second},C00186,{values}\n"
            ),
        );
        let study = read(&folder).unwrap();
        assert_eq!(
            Vec::from_iter(study.metabolites().iter().map(|own| own.id())),
            ["C00022", "C00186"]
        );
    }
}

#[test]
fn one_workbook_for_both_tables_gives_the_other_sheets_metabolites() {
    let folder = Folder::new();
    let samples = table("id,arm,y,C00031", |row| format!("s{row},{},{row}.75", phenotypes(row)));
    let wide = table("id,C00022,C00186,a,b", |row| format!("s{row},{0},{0}", measurements(row)));
    let narrow = table("id,C00022,C00186", |row| format!("s{row},{}", measurements(row)));
    let read = |measured: &str| {
        let book =
            folder.put("book.xlsx", workbook(&[("Assay", measured), ("People", &samples)], ','));
        Inputs::new(&book, "arm", "y")
            .metabolites(&book)
            .network(folder.path("network.csv"))
            .first_study()
    };
    assert_eq!(read(&wide).unwrap().0.metabolites().len(), 2);
    assert!(read(&narrow).unwrap_err().to_string().contains("FILE#SHEET"));
}

#[test]
fn pathways_that_differ_only_in_spelling_are_one() {
    let folder = Folder::new();
    let files = [
        ("sets.csv", "pathway,member\nSugars,a\nSUGARS,b\nCaf\u{e9},a\nCafe\u{301},b\n"),
        ("sets.gmt", "Sugars\t\ta\nSUGARS\t\tb\nCaf\u{e9}\t\ta\nCafe\u{301}\t\tb\n"),
    ];
    for (name, text) in files {
        assert_eq!(folder.network(name, text).unwrap().0.pathways().len(), 2, "{name}");
    }
}

//! Labels, codes and words are taken as their owners mean them.

use hdmed_io::Inputs;
use hdmed_sampler::Analysis;
use hdmed_study::{Preparation, Study, UsedIn, WarningKind};

use crate::labelled::{spss_with, stata_with};
use crate::made::deliveries::{self, Size};
use crate::made::packages::{self, words};
use crate::support::Shorthand;
use crate::support::*;

const ROWS: usize = 40;

/// `arm` on `y`, adjusted for `v`, unless these roles say otherwise.
fn read(
    samples: impl AsRef<[u8]>,
    [exposure, outcome, covariate]: [&str; 3],
    missing: &[&str],
) -> Vec<Study> {
    let folder = Folder::new();
    let inputs = Inputs::new(folder.put("samples.dat", samples), exposure, outcome)
        .covariates(UsedIn::Both, [covariate].into_iter().filter(|name| !name.is_empty()))
        .metabolites(
            folder.put("m.csv", table("C00022", ROWS, |row| (60 + row * 7 % 40).to_string())),
        )
        .network(folder.path("network.csv"));
    inputs.with("missing", missing.to_vec()).read_all().unwrap().contrasts.concat()
}

fn adjusted(samples: impl AsRef<[u8]>, missing: &[&str]) -> Study {
    read(samples, ["arm", "y", "v"], missing).remove(0)
}

fn names(study: &Study) -> Vec<&str> {
    study.covariates().iter().map(|own| own.variable.name()).collect()
}

fn gaps_of(study: &Study) -> usize {
    study.metabolites()[0].values().iter().filter(|value| value.is_nan()).count()
}

fn with_column(values: &[&str]) -> String {
    table("arm,y,v", ROWS, |row| {
        format!("{},{},{}", row / values.len() % 2, row * row % 11, values[row % values.len()])
    })
}

#[test]
fn a_word_for_nothing_beside_a_few_amounts_is_one_more_amount() {
    let labelled = stata_with(ROWS, &[1, 2, 3, 3], &[(1, "nil"), (2, "5"), (3, "50")], "%8.0g");
    for (samples, word) in [
        (labelled, "nil"),
        (with_column(&["5", "50", "NONE", "5"]).into(), "NONE"),
        (with_column(&["50", "ND", "5", "5"]).into(), "ND"),
    ] {
        let contrasts = read(&samples, ["v", "y", ""], &[]);
        assert_eq!(
            Vec::from_iter(contrasts.iter().map(|own| own.exposure().labels().unwrap().join(" "))),
            [5, 50].map(|dose| format!("{word} {dose}"))
        );
        assert_eq!(adjusted(&samples, &[]).sample_ids().len(), ROWS);
    }
    // Beside a zero it can only be a gap, which is told of.
    let study = adjusted(with_column(&["0", "1", "1", "0", "1", "0", "1", "None"]), &[]);
    assert!(study.sample_ids().len() == 35 && warnings(&study).contains("v is missing in 5"));
}

#[test]
fn a_declared_code_is_missing_whatever_its_label() {
    let file = stata_with(
        ROWS,
        &[1, 2, 1, 2, -7],
        &[(-7, "Don't know"), (1, "rural"), (2, "urban")],
        "%8.0g",
    );
    assert!(warnings(&adjusted(&file, &[])).contains("was read as a category"));
    for word in ["-7", "v=-7", "V=don't know"] {
        let study = adjusted(&file, &[word]);
        assert_eq!((study.sample_ids().len(), names(&study)), (32, vec!["v=urban"]), "{word}");
    }
}

#[test]
fn a_code_can_be_for_one_column_and_one_that_hits_real_values_is_told_of() {
    let samples = table("arm,y,v", ROWS, |row| {
        format!("{},{},{}", row % 2, 50 + row, if row < 2 { 88 } else { row / 2 % 2 })
    });
    assert!(warnings(&adjusted(&samples, &[])).contains("`missing = v=88`"));
    let (everywhere, alone) = (adjusted(&samples, &["88"]), adjusted(&samples, &["v=88"]));
    assert!(
        ["'y' too", "'C00022' too"].iter().all(|name| warnings(&everywhere).contains(name)),
        "{}",
        warnings(&everywhere)
    );
    assert_eq!(
        [everywhere.sample_ids().len(), alone.sample_ids().len(), gaps_of(&alone)],
        [37, 38, 0]
    );
    assert_eq!(warnings(&alone), "");
    assert!(warnings(&adjusted(&samples, &["w=88"])).contains("No table has a column 'w'"));
}

#[test]
fn a_scale_is_numbers_and_labelled_classes_are_categories() {
    let ends = [(0, "no pain"), (4, "4 - worst")];
    let all = [ends[0], (1, "1"), (2, "2"), (3, "3"), ends[1]];
    for labels in [&ends[..], &all] {
        let study =
            read(stata_with(ROWS, &[0, 1, 2, 3, 4], labels, "%8.0g"), ["arm", "v", ""], &[])
                .remove(0);
        assert_eq!(
            (&study.outcome().as_slice()[..5], &*warnings(&study)),
            (&[0.0, 1.0, 2.0, 3.0, 4.0][..], "")
        );
    }
    for (first, last) in [("1", "4+"), ("<2", "4 or more"), ("1", "over three")] {
        let study = adjusted(
            stata_with(ROWS, &[1, 2, 3, 4], &[(1, first), (2, "2"), (3, "3"), (4, last)], "%8.0g"),
            &[],
        );
        assert_eq!(names(&study), ["v=2", "v=3", &format!("v={last}")]);
    }
}

#[test]
fn a_label_on_one_code_is_told_of_only_if_its_column_is_used() {
    let file = stata_with(ROWS, &[1, 2, 3, 4, -1], &[(-1, "skipped")], "%8.0g");
    assert!(warnings(&adjusted(&file, &[])).contains("`missing = v=-1`"));
    assert!(!warnings(&read(&file, ["arm", "y", ""], &[])[0]).contains("'v'"));
    assert!(!warnings(&adjusted(&file, &["v=-1"])).contains("have labels"));
}

#[test]
fn a_year_is_a_number_and_a_day_is_not() {
    let covariates = |format| {
        names(&adjusted(stata_with(ROWS, &[1990, 1994, 2001, 2003], &[], format), &[])).len()
    };
    assert_eq!(["%ty", "%-tyCCYY", "%td"].map(covariates), [1, 1, 3]);
}

#[test]
fn yes_as_the_reference_is_warned_of_in_other_languages() {
    for (yes, no) in [("Oui", "Non"), ("Sim", "Não"), ("Tak", "Nie"), ("Да", "Нет")] {
        let mut study = read(
            stata_with(ROWS, &[1, 2, 2], &[(1, yes), (2, no)], "%8.0g"),
            ["arm", "v", ""],
            &[],
        )
        .remove(0);
        study.check().unwrap();
        assert!(study.notes().has_warning(WarningKind::ReferenceLevel), "{yes}");
    }
}

fn with_letters(mut file: Vec<u8>, plain: &[u8], letters: &[u8]) -> Vec<u8> {
    let place = file.windows(plain.len()).position(|own| own == plain).unwrap();
    file[place..][..letters.len()].copy_from_slice(letters);
    file
}

#[test]
fn spss_files_have_their_code_pages_and_their_long_missing_texts() {
    let greek = with_letters(
        spss_with(ROWS, 3, 4, &words(&[1, 0, 0, 0, 1, 1, 2, 1253])),
        b"drug",
        b"\xe4\xfc\xf3\xe7",
    );
    assert_eq!(read(greek, ["arm", "y", ""], &[])[0].exposure().labels().unwrap()[1], "δόση");
    for again in [&[][..], &[8]] {
        let record =
            [&words(&[2])[..], b"id\x02", &words(&[8]), b"s2      ", &words(again), b"s3      "]
                .concat();
        assert_eq!(
            read(spss_with(ROWS, 22, 1, &record), ["arm", "y", ""], &[])[0].sample_ids()[..2],
            ["s1", "s4"]
        );
    }
}

#[test]
fn sas_files_heed_the_encoding() {
    let folder = Folder::new();
    let samples =
        folder.put("samples.dat", with_letters(packages::ALL[6].1(8), b"arm y", b"\xe4\xee\xe7"));
    let inputs = Inputs::new(samples, "доз", "y")
        .metabolites(folder.path("metabolites.csv"))
        .network(folder.path("network.csv"));
    assert_eq!(
        inputs.with("encoding", "windows-1251").first_study().unwrap().0.exposure().name(),
        "доз"
    );
}

#[test]
fn a_scripts_zero_is_no_result_and_an_empty_text_is_one() {
    let folder = Folder::new();
    for (results, gaps, is_warned) in
        [(["0", "0"], 2, true), (["0", "2.5"], 0, false), (["", "2.5"], 1, false)]
    {
        let mut workbook = rust_xlsxwriter::Workbook::new();
        let sheet = workbook.add_worksheet().set_formula_result_default("");
        sheet.write_row(0, 0, ["id", "C00022"]).unwrap();
        (1..=8).for_each(|row| {
            _ = sheet.write(row, 0, format!("s{row}")).unwrap().write(row, 1, row).unwrap()
        });
        (2..).zip(results).for_each(|(row, result)| {
            _ = sheet
                .write_formula(row, 1, rust_xlsxwriter::Formula::new("=B2").set_result(result))
                .unwrap()
        });
        let (study, _) = folder
            .inputs()
            .metabolites(folder.put("book.xlsx", workbook.save_to_buffer().unwrap()))
            .first_study()
            .unwrap();
        assert_eq!(
            (gaps_of(&study), warnings(&study).contains("formulas")),
            (gaps, is_warned),
            "{results:?}"
        );
    }
}

fn mwtab(change: impl Fn(String) -> String) -> Study {
    let (folder, made) =
        (Folder::new(), deliveries::ALL.iter().find(|own| own.0 == "mwTab").unwrap().1);
    let text = change(String::from_utf8(made(Size { samples: 8, metabolites: 2 })).unwrap());
    folder.inputs().metabolites(folder.put("study.txt", text)).first_study().unwrap().0
}

#[test]
fn no_word_alone_removes_a_sample_that_has_an_exposure_and_an_outcome() {
    let typed = |factor: &'static str| mwtab(move |text| text.replace("Arm:1", factor));
    let (phenotype, doubtful) = (typed("Phenotype:Pool-fed"), typed("Sample type:Pooled"));
    assert_eq!(
        [&phenotype, &doubtful]
            .map(|own| (own.sample_ids().len(), warnings(own).contains("may be blanks"))),
        [(7, false), (7, true)]
    );
    let folder = Folder::new();
    for (name, text) in [("samples.csv", SAMPLES), ("metabolites.csv", METABOLITES)] {
        folder.put(name, text.replace("s2,", "Max,"));
    }
    assert!(folder.inputs().first_study().unwrap().0.sample_ids().contains(&"Max".to_owned()));
}

#[test]
fn rows_of_an_mwtab_file_that_share_a_name_keep_their_own_ids() {
    let study =
        mwtab(|text| text.replace("\nm0\t", "\nan acid\t").replace("\nm1\t", "\nan acid\t"));
    assert_eq!(
        Vec::from_iter(study.metabolites().iter().map(|own| own.compounds().join("+"))),
        ["C00022", "C00186"]
    );
}

#[test]
fn a_cell_that_says_there_is_no_pathway_is_none() {
    let folder = Folder::new();
    for cell in ["Not annotated", "UNCLASSIFIED", "no pathway", "Unknown pathway", "non-identified"]
    {
        let annotations =
            folder.put("annotations.csv", format!("key,kind\nC00022,Unsaturated\nC00186,{cell}\n"));
        let (_, network) = folder
            .inputs()
            .annotations(annotations)
            .with("pathway_column", "kind")
            .first_study()
            .unwrap();
        assert_eq!(
            Vec::from_iter(network.pathways().map(|own| own.0)),
            ["Unsaturated", "glycolysis"],
            "{cell}"
        );
    }
}

#[test]
fn one_negative_area_is_not_detected_but_logged_values_are_refused() {
    let folder = Folder::new();
    folder.put(
        "samples.csv",
        table("arm,y,age,site", ROWS, |row| {
            format!("{},{},{row},{}", row % 2, row * row % 11, row % 3)
        }),
    );
    let check = |value: fn(usize) -> f64| {
        folder.put(
            "metabolites.csv",
            table("C00022,C00186", ROWS, |row| {
                format!("{},{}", if row == 6 { -0.5 } else { value(row) }, value(row * 3))
            }),
        );
        let (study, network) = folder.inputs().first_study().unwrap();
        Analysis::new()
            .step(Preparation::new().log2(true))
            .check(&study, &network)
            .map(|problem| warnings(problem.study()))
    };
    assert!(
        check(|row| (900 + row * 7 % 13 * 100) as f64)
            .unwrap()
            .contains("the first C00022 in sample 's7'")
    );
    assert!(
        check(|row| (1 + row * 7 % 13) as f64)
            .unwrap_err()
            .to_string()
            .contains("may be logged already")
    );
}

//! A table gives the same numbers however it was saved, or an error that names the cause.

use hdmed_io::Inputs;
use hdmed_study::{DroppedKind, UsedIn};

use crate::support::Shorthand;
use crate::support::*;

const EXPECTED: &str = "[0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0]\n[1.5, -2.25, 0.5, -1.75, -3.5, 2.5, -0.25]\n\
    [41.0, 52.0, 63.0, 44.0, 66.0, 47.0, 58.0]\n[1.0, 0.0, 0.0, 1.0, 0.0, 1.0, 1.0]\n\
    [1200.5, 2300.75, 1100.25, 2600.5, 2900.25, 1000.5, 2100.5]\n[0.25, 0.5, NaN, 1.5, 2.5, 0.125, 1.25]\n";

fn transpose(text: &str) -> String {
    let rows = Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split(','))));
    (0..rows[0].len())
        .map(|column| Vec::from_iter(rows.iter().map(|row| row[column])).join(",") + "\n")
        .collect()
}

fn per_line(text: &str, change: impl Fn(usize, &str) -> String) -> String {
    text.lines().enumerate().map(|(number, line)| change(number, line) + "\n").collect()
}

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let european = text.replace(',', ";").replace('.', ",");
    vec![
        ("clean", text.into()),
        ("tabs", text.replace(',', "\t").into()),
        ("spaces", text.replace(',', "  ").into()),
        ("byte-order mark and CRLF", format!("\u{feff}{}", text.replace('\n', "\r\n")).into()),
        ("CR", text.replace('\n', "\r").into()),
        ("UTF-16", utf16(&format!("\u{feff}{}", text.replace(',', "\t")), u16::to_le_bytes)),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(text).0.into()),
        ("decimal comma", european.clone().into()),
        (
            "grouped thousands",
            european.replace("1200,", "1.200,").replace("2300,", "2\u{a0}300,").into(),
        ),
        ("Excel's hint", format!("sep=;\n{european}").into()),
        (
            "title, blanks, footnote",
            format!("Trial export\n\n{}\n,,\nSource: lab\n", text.replace("\ns4", "\n\ns4")).into(),
        ),
        ("padding", text.replace(',', " , ").into()),
        ("quotes", per_line(text, |_, line| format!("\"{}\"", line.replace(',', "\",\""))).into()),
        ("empty columns", per_line(text, |_, line| format!(",{line},,")).into()),
        ("upper case", text.to_uppercase().into()),
        (
            "mixed case and decomposed accents",
            text.replacen("diet", "Diet", 1).replacen('ü', "u\u{308}", 1).into(),
        ),
        ("minus sign", text.replace('-', "\u{2212}").into()),
        ("empty for missing", text.replace("NA", "").into()),
        ("#N/A", text.replace("NA", "#N/A").into()),
        ("n.d.", text.replace("NA", "n.d.").into()),
        ("R row names", text.replacen("id,", "", 1).into()),
        (
            "row numbers",
            per_line(text, |number, line| {
                if number == 0 { format!(",{line}") } else { format!("{number},{line}") }
            })
            .into(),
        ),
        ("transposed", transpose(text).into()),
        ("gzip", gzip(text.as_bytes())),
        ("xlsx", workbook(&[("data", text)])),
        ("transposed xlsx", workbook(&[("data", &transpose(text))])),
    ]
}

#[test]
fn every_usual_form_gives_the_same_numbers() {
    for (file, text) in [("samples.csv", SAMPLES), ("metabolites.csv", METABOLITES)] {
        for (name, bytes) in variants(text) {
            let folder = Folder::new();
            folder.put(file, bytes);
            let (study, _) = folder
                .inputs()
                .first_study()
                .unwrap_or_else(|error| panic!("{file}, {name}: {error}"));
            assert_eq!(numbers(&study), EXPECTED, "{file}, {name}");
        }
    }
}

#[test]
fn samples_are_joined_by_id_and_not_by_row_number() {
    let folder = Folder::new();
    let numbered = |text: &str| {
        per_line(text, |number, line| {
            format!("{},{line}", if number == 0 { String::new() } else { number.to_string() })
        })
    };
    let mut lines = Vec::from_iter(METABOLITES.lines().chain(["s9,1,2"]));
    lines[1..].reverse();
    folder.put("samples.csv", numbered(SAMPLES));
    folder.put("metabolites.csv", numbered(&lines.join("\n")));
    let (study, _) = folder.inputs().first_study().unwrap();
    assert_eq!(numbers(&study), EXPECTED);
    let dropped = study.notes().dropped.iter().filter(|item| item.kind == DroppedKind::Sample);
    assert_eq!(Vec::from_iter(dropped.map(|item| &item.id)), ["s9", "s5"]);
}

#[test]
fn one_file_or_one_workbook_may_hold_everything() {
    let folder = Folder::new();
    let both = per_line(SAMPLES, |number, line| {
        format!("{line},{}", &METABOLITES.lines().nth(number).unwrap()[3..])
    });
    let inputs = |samples| {
        Inputs::new(samples, "arm", "y")
            .covariates(UsedIn::Both, ["age", "site"])
            .network(folder.path("network.csv"))
    };
    for text in [transpose(&both), both] {
        assert_eq!(
            numbers(&inputs(folder.put("all.csv", text)).first_study().unwrap().0),
            EXPECTED
        );
    }
    folder.put("book.xlsx", workbook(&[("levels", METABOLITES), ("people", SAMPLES)]));
    let inputs = inputs(folder.path("book.xlsx#people"));
    assert_eq!(
        numbers(&inputs.clone().metabolites(folder.path("book.xlsx")).first_study().unwrap().0),
        EXPECTED
    );
    assert_refused(
        inputs.metabolites(folder.path("book.xlsx#other")).first_study(),
        "the workbook has 'levels', 'people'",
    );
}

#[test]
fn errors_give_the_file_row_and_column() {
    for (file, text, message) in [
        (
            "samples.csv",
            SAMPLES.replace(",63,", ",sixty,"),
            "samples.csv, row 4, column 'age': 'sixty' is not a finite number",
        ),
        (
            "samples.csv",
            format!("Title\r\r{}", SAMPLES.replace(",63,", ",inf,").replace('\n', "\r")),
            "row 6, column 'age'",
        ),
        (
            "samples.csv",
            SAMPLES.replace("age", "agge"),
            "there is no column 'age'; did you mean 'agge'?",
        ),
        (
            "samples.csv",
            SAMPLES.replace("s7,diet", "s7,deit"),
            "row 8, column 'arm': for sample 's7', the category 'deit' has 1 samples",
        ),
        (
            "samples.csv",
            SAMPLES.replace("s7", "s1"),
            "row 8, column 'id': the sample ID 's1' is there twice",
        ),
        (
            "samples.csv",
            SAMPLES.replace("63,Bern", "63,\"Bern"),
            "row 4: a quotation mark is opened",
        ),
        ("samples.csv", SAMPLES.replace("\ns", "\nt"), "no sample ID is shared"),
        (
            "metabolites.csv",
            METABOLITES.replace("2600.5,", ""),
            "row 5: the row has 2 cells, but the header has 3",
        ),
        ("metabolites.csv", METABOLITES.replace("2600.5", "2600,5"), "row 5: the row has 4 cells"),
        (
            "metabolites.csv",
            METABOLITES.replace("2600.5", "\"2600,5\""),
            "row 5, column 'C00022': '2600,5' has another decimal mark",
        ),
        (
            "metabolites.csv",
            transpose(&METABOLITES.replace("2600.5", "high")),
            "metabolites.csv, row 2, column 's4': 'high'",
        ),
        ("metabolites.csv", String::new(), "there is no table"),
    ] {
        let folder = Folder::new();
        folder.put(file, text);
        assert_refused(folder.inputs().first_study(), message);
    }
}

#[test]
fn what_is_ambiguous_is_asked_about() {
    let folder = Folder::new();
    folder.put(
        "metabolites.csv",
        per_line(METABOLITES, |number, line| {
            if number == 0 { "id;C00022".into() } else { format!("{};{number}.500", &line[..2]) }
        }),
    );
    assert_refused(
        folder.inputs().first_study(),
        "'1.500' may have a decimal mark or a thousands separator",
    );
    for (mark, value) in [("point", 1.5), ("comma", 1500.0)] {
        assert_eq!(
            folder.inputs().with("decimal", mark).first_study().unwrap().0.metabolites()[0]
                .values()[0],
            value
        );
    }

    folder.put("metabolites.csv", METABOLITES.replace("NA", "-999"));
    assert!(
        folder.inputs().first_study().unwrap().0.notes().warnings[0]
            .message
            .contains("`missing = -999`")
    );

    assert_eq!(
        numbers(&folder.inputs().with("missing", "-999").first_study().unwrap().0),
        EXPECTED
    );

    folder.put("metabolites.csv", "id,s1,s2\ns1,1,2\ns2,3,4\n");
    assert_refused(folder.inputs().first_study(), "say where the samples are");
    folder.put("metabolites.csv", METABOLITES);
    assert_refused(
        folder.inputs().with("samples_in", "columns").first_study(),
        "no sample ID is shared",
    );
}

#[test]
fn categories_and_each_models_covariates_can_be_chosen() {
    let folder = Folder::new();
    folder.put(
        "samples.csv",
        SAMPLES.replace("s7,diet", "s7,drug").replace("Zürich", "1").replace("Bern", "2"),
    );
    let inputs = Inputs::new(folder.path("samples.csv"), "arm", "y")
        .metabolites(folder.path("metabolites.csv"))
        .network(folder.path("network.csv"));
    let inputs = inputs
        .covariates(UsedIn::ExposureModel, ["age"])
        .covariates(UsedIn::OutcomeModel, ["site"])
        .with("categorical", ["site"]);
    let (study, _) =
        inputs.clone().with("exposure_levels", ["surgery", "diet"]).first_study().unwrap();
    assert_eq!(study.exposure().values().to_vec(), [1.0, 0.0, 1.0, 0.0, 0.0, 0.0]);
    let covariates = Vec::from_iter(
        study.covariates().iter().map(|covariate| (covariate.variable.name(), covariate.used_in)),
    );
    assert_eq!(covariates, [("age", UsedIn::ExposureModel), ("site=2", UsedIn::OutcomeModel)]);
    assert_refused(
        inputs.with("exposure_levels", ["placebo", "diet"]).first_study(),
        "has no category 'placebo'",
    );
}

#[test]
fn what_spreadsheets_add_is_not_data() {
    let folder = Folder::new();
    folder.put(
        "samples.csv",
        format!(",Trial,Trial,Person,Person\n{SAMPLES}Total,diet,-3.25,426,Bern\n"),
    );
    folder.put("metabolites.csv", format!("{METABOLITES}Total,14103.75,6.875\n"));
    assert_eq!(numbers(&folder.inputs().first_study().unwrap().0), EXPECTED);

    folder.put("samples.csv", SAMPLES.replace(",63,", ",\"6,300\","));
    assert_refused(
        folder.inputs().first_study(),
        "row 4, column 'age': '6,300' may have a decimal mark",
    );
    folder.put("samples.csv", SAMPLES.replace(",63,", ",9999,"));
    assert!(
        folder.inputs().first_study().unwrap().0.notes().warnings[0]
            .message
            .contains("row 4, column 'age': '9999' is very far")
    );
}

#[test]
fn categories_that_look_missing_can_be_kept() {
    let folder = Folder::new();
    folder.put("samples.csv", SAMPLES.replace("Zürich", "-").replace("Bern", "+"));
    assert_eq!(numbers(&folder.inputs().first_study().unwrap().0), EXPECTED);

    folder.put("samples.csv", SAMPLES.replace("NA", "").replacen("Zürich", "NA", 2));
    assert!(
        folder.inputs().first_study().unwrap().0.notes().warnings[0]
            .message
            .starts_with("site is missing in 2 of the samples, as 'NA'")
    );
    folder.put("metabolites.csv", METABOLITES.replace("NA", ""));

    assert_eq!(
        folder.inputs().with("not_missing", "NA").first_study().unwrap().0.sample_ids().len(),
        7
    );
}

#[test]
fn formulas_that_were_never_computed_get_a_warning() {
    let folder = Folder::new();
    for (stored, warnings) in [("", 1), ("1.5", 0)] {
        let mut workbook = rust_xlsxwriter::Workbook::new();
        let sheet = workbook.add_worksheet().set_formula_result_default(stored);
        sheet.write_row(0, 0, ["id", "C00022"]).unwrap();
        for row in 1..=8 {
            sheet.write(row, 0, format!("s{row}")).unwrap().write(row, 1, row).unwrap();
        }
        sheet.write_formula(3, 1, "=B2/2").unwrap();
        let path = folder.put("book.xlsx", workbook.save_to_buffer().unwrap());
        let (study, _) = folder.inputs().metabolites(path).first_study().unwrap();
        let is_of_formulas = |warning: &&hdmed_study::Warning| {
            warning.message.contains("the first in row 4, column 2")
        };
        assert_eq!(study.notes().warnings.iter().filter(is_of_formulas).count(), warnings);
    }
}

#[test]
fn a_bound_is_a_gap_in_a_metabolite_and_never_in_a_phenotype() {
    let folder = Folder::new();
    for below in ["<0.05", "Below LOD", "not detected"] {
        folder.put("metabolites.csv", METABOLITES.replace("NA", below));
        assert_eq!(numbers(&folder.inputs().first_study().unwrap().0), EXPECTED);
    }
    folder.put("samples.csv", SAMPLES.replace("Bern", "<5").replace("Zürich", "<9"));
    assert_eq!(numbers(&folder.inputs().first_study().unwrap().0), EXPECTED);
    folder.put("samples.csv", SAMPLES.replace("41", "<45"));
    assert_refused(folder.inputs().first_study(), "'<45' is a bound");
    folder.put("samples.csv", SAMPLES);
    folder.put("metabolites.csv", METABOLITES.replace("NA", ">ULOQ"));
    assert_refused(folder.inputs().first_study(), "'>ULOQ' is above a limit");
}

#[test]
fn a_nine_among_zeros_and_ones_is_warned_of() {
    let folder = Folder::new();
    let warns = |last: &str| {
        let answer = |row: usize, line: &str| {
            format!("{line},{}", ["smokes", "0", "1", "0", "1", "1", "0", "1", last][row])
        };
        folder.put("samples.csv", per_line(SAMPLES, answer));
        let (study, _) =
            folder.inputs().covariates(UsedIn::Both, ["smokes"]).first_study().unwrap();
        study
            .notes()
            .warnings
            .iter()
            .any(|warning| warning.message.contains("`missing = smokes=9`"))
    };
    assert!(warns("9") && !warns("2"));
}

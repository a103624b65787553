//! What laboratories deliver is read as it comes.

use hdmed_io::{Inputs, Panel};
use hdmed_study::DroppedKind;
use hdmed_study::{Notes, WarningKind};

use crate::made::deliveries::{ALL, Size, value};
use crate::support::Shorthand;
use crate::support::*;

const SIZE: Size = Size { samples: 8, metabolites: 4 };
/// The samples that have an outcome.
const USED: [usize; 7] = [0, 1, 2, 3, 5, 6, 7];

/// With a network that knows its compounds' names.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.put("names.csv", "id,name\nC00022,Pyruvic acid\nC00186,L-Lactate\n");
    folder
}

fn text_of(layout: &str) -> String {
    String::from_utf8(ALL.iter().rfind(|made| made.0.contains(layout)).unwrap().1(SIZE)).unwrap()
}

#[test]
fn every_layout_gives_its_values_and_its_compounds_and_leaves_out_its_controls() {
    for (layout, make) in ALL {
        let folder = folder();
        let path = folder.put("metabolites.csv", make(SIZE));
        let (study, network) = folder
            .inputs()
            .network(folder.path("names.csv"))
            .first_study()
            .unwrap_or_else(|error| panic!("{layout}: {error}"));
        let all = Vec::from_iter(study.metabolites().iter().chain(study.unmatched()));
        let found = Vec::from_iter(
            all.iter().map(|one| (one.compounds().concat(), one.as_slice().to_vec())),
        );
        let wanted = (0..)
            .zip(["C00022", "C00186", "", ""])
            .map(|(number, id)| (id.to_owned(), USED.map(|sample| value(sample, number)).to_vec()));
        assert_eq!(found, Vec::from_iter(wanted), "{layout}");

        let notes = study.notes();
        assert!(
            notes.steps.iter().any(|step| step.contains(&format!("was read as {layout}:"))),
            "{layout}"
        );
        let samples =
            notes.dropped.iter().filter(|item| item.kind == DroppedKind::Sample && item.id != "s5");
        assert_eq!(
            Vec::from_iter(samples.map(|item| item.reason.contains("QC"))),
            [true],
            "{layout}"
        );
        assert_eq!(notes.warnings, [], "{layout}");
        assert_eq!(
            Panel::new(path).read(&network, &mut Notes::default()).unwrap().len(),
            2,
            "{layout}"
        );
    }
}

#[test]
fn feature_lists_bring_their_masses_and_modes() {
    for (layout, says_mode) in [
        ("MS-DIAL", true),
        ("MZmine", false),
        ("mzTab", true),
        ("MetaboLights", false),
        ("Progenesis", false),
    ] {
        let folder = Folder::new();
        folder.put("metabolites.csv", text_of(layout));
        let formulas = folder.put("compounds.csv", "id,formula\nC00022,C3H4O3\nC00186,C3H6O3\n");
        let (study, _) =
            folder.inputs().network(formulas).with("untargeted", true).first_study().unwrap();
        assert_eq!(
            Vec::from_iter(study.notes().matches.iter().map(|found| &found.compound)),
            ["C00022", "C00186"],
            "{layout}"
        );
        assert_eq!(study.notes().warnings.is_empty(), says_mode, "{layout}");
    }
}

#[test]
fn a_delivery_with_phenotypes_is_a_whole_study() {
    let folder = Folder::new();
    let inputs = Inputs::new(folder.put("study.txt", text_of("mwTab")), "Arm", "Age");
    let (study, _) = inputs.network(folder.path("network.csv")).first_study().unwrap();
    assert_eq!(study.outcome().as_slice()[..3], [40.0, 41.0, 42.0]);
    assert_eq!((study.metabolites().len(), study.unmatched().len()), (2, 2));
}

#[test]
fn errors_name_the_files_own_row() {
    let folder = folder();
    let read = |text: String| {
        folder
            .inputs()
            .network(folder.path("names.csv"))
            .metabolites(folder.put("delivery.txt", text))
            .first_study()
    };
    assert_refused(
        read(text_of("MS-DIAL").replace("80.1:5\t2.25\t", "80.1:5\tbad\t")),
        "row 6, column 's1': 'bad'",
    );
    assert_refused(
        read(text_of("Biocrates").replace("s2\t12:00\t", "s2\t12:00\t1\t")),
        "row 6: the row has 11 cells",
    );
    assert_refused(
        read(text_of("MetaboLights").replace("9606\t\t1\t", "9606\t\t")),
        "row 2: the row has 13 cells",
    );
    assert_refused(
        read(text_of("mwTab").replace("MS_METABOLITE_DATA_END", "")),
        "may be cut short",
    );
    assert_refused(
        read(text_of("Biocrates").replace("Sample\ts3", "Sample\ts2")),
        "'s2' is there twice",
    );
    let (tagged, _) = read(text_of("Nightingale").replace("s1\t1\t", "s1\tTAG\t")).unwrap();
    assert!(tagged.metabolites()[0].as_slice()[0].is_nan());
}

#[test]
fn a_sheet_of_notes_or_a_chart_before_the_data_stops_nothing() {
    let folder = Folder::new();
    let plain = numbers(&folder.inputs().first_study().unwrap().0);
    let book = workbook(&[
        ("About", "column,meaning\narm,the treatment\ny,the outcome"),
        ("Doses", "low,high\n1,2\n3,4"),
        ("A", SAMPLES),
        ("B", METABOLITES),
    ]);
    folder.put("samples.csv", &book);
    folder.put(
        "metabolites.csv",
        workbook(&[
            ("Sheet1", "made,2020\nby,the lab"),
            ("Doses", "low,high\n1,2\n3,4"),
            ("B", METABOLITES),
        ]),
    );
    folder.put("network.csv", workbook(&[("Read me", "a,b\nc,d"), ("Sheet2", NETWORK)]));
    assert_eq!(numbers(&folder.inputs().first_study().unwrap().0), plain);

    let (mut book, mut chart) =
        (rust_xlsxwriter::Workbook::new(), rust_xlsxwriter::Chart::new_line());
    chart.add_series().set_values("Data!$B$2:$B$3");
    book.add_chartsheet().insert_chart(0, 0, &chart).unwrap();
    let sheet = book.add_worksheet().set_name("Data").unwrap();
    sheet.write_row_matrix(0, 0, METABOLITES.lines().map(|line| line.split(','))).unwrap();
    folder.put("metabolites.csv", book.save_to_buffer().unwrap());
    assert_eq!(numbers(&folder.inputs().first_study().unwrap().0), plain);
}

#[test]
fn a_column_with_text_stops_a_fit_only_if_it_is_a_compound() {
    let folder = Folder::new();
    let with = |name: &str, cells: &str| {
        let lines = METABOLITES.lines().zip([name].into_iter().chain(cells.split(' ')));
        folder.put(
            "metabolites.csv",
            String::from_iter(lines.map(|(line, cell)| format!("{line},{cell}\n"))),
        );
        folder.inputs().first_study()
    };
    let (study, _) = with("stage", "0 0 0 0 0 0 3-4 3-4").unwrap();
    assert!(study.unmatched().is_empty() && study.notes().warnings.is_empty());
    assert!(
        study
            .notes()
            .dropped
            .iter()
            .any(|item| item.id == "stage" && item.reason.contains("'3-4'"))
    );
    assert!(with("X-1", "1 2 3 4 5 6 7 oops").unwrap().0.notes().has_warning(WarningKind::Input));
    assert_refused(with("C00022", "1 2 3 4 5 6 7 oops"), "'oops' is not a finite number");
}

#[test]
fn sample_ids_are_found_beside_repeated_controls() {
    let folder = Folder::new();
    let rows = METABOLITES
        .lines()
        .skip(1)
        .chain(["QC2,1,2", "QC2,3,4"])
        .map(|line| format!("p1,{line}\n"));
    folder.put("metabolites.csv", format!("plate,tube,C00022,C00186\n{}", String::from_iter(rows)));
    assert_eq!(folder.inputs().first_study().unwrap().0.sample_ids().len(), USED.len());
}

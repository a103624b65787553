//! Exports of other programs give the plain table's study.

use std::fmt::Write;

use hdmed_io::Inputs;

use crate::support::*;

/// Each sample's ID, and its two values.
fn records() -> impl Iterator<Item = [&'static str; 3]> + Clone {
    METABOLITES.lines().skip(1).map(|line| Vec::from_iter(line.split(',')).try_into().unwrap())
}

fn across(cell: impl Fn(usize, [&str; 3]) -> String) -> String {
    Vec::from_iter(records().enumerate().map(|(place, own)| cell(place, own))).join(",")
}

#[track_caller]
fn assert_plain(folder: &Folder, inputs: &Inputs) -> String {
    let (study, plain) =
        (inputs.first_study().unwrap().0, folder.inputs().first_study().unwrap().0);
    assert_eq!(numbers(&study), numbers(&plain));
    study.notes().steps.iter().map(ToString::to_string).collect()
}

#[test]
fn a_measure_in_each_header_is_no_part_of_the_id() {
    let folder = Folder::new();
    for (first, second) in [
        ("Norm. Area: #.raw (F7)", "Area: #.raw (F7)"),
        ("Intensity #", "Height #"),
        ("#_area", "#_height"),
    ] {
        let headers = |form: &str| across(|_, own| form.replace('#', own[0]));
        let row = |place: usize| {
            format!("{},{}", across(|_, _| "7".to_owned()), across(|_, own| own[place].to_owned()))
        };
        let text = format!(
            "Checked,Name,Area (Max.),{},{}\nFALSE,C00022,9,{}\nFALSE,C00186,9,{}\n",
            headers(second),
            headers(first),
            row(1),
            row(2)
        );
        let inputs = folder.inputs().metabolites(folder.put("peaks.csv", text));
        assert!(assert_plain(&folder, &inputs).contains("and not of"), "{first}");
        assert_refused(inputs.with("assay", "volume").first_study(), "its sets of values are");
    }
}

#[test]
fn facts_above_the_header_are_not_the_header() {
    let folder = Folder::new();
    let (ids, runs) =
        (across(|_, own| own[0].to_owned()), across(|place, _| format!("run{place}")));
    let [first, second] = [1, 2].map(|place| across(|_, own| own[place].to_owned()));
    for (top, header) in [(&ids, &runs), (&runs, &ids)] {
        let text = format!(
            ",,Label,{top}\n,,Plate,{}\nPeak,mz,Compound,{header}\nf1,87.01,C00022,{first}\nf2,89.02,C00186,{second}\n",
            across(|_, _| "A".to_owned())
        );
        assert_plain(&folder, &folder.inputs().metabolites(folder.put("block.csv", text)));
    }
}

fn long(header: &str, row: impl Fn(usize, &str, &str, &str) -> String) -> String {
    let mut text = format!("{header}\n");
    for (place, [id, first, second]) in records().enumerate() {
        writeln!(text, "{}\n{}", row(place, id, "C00022", first), row(place, id, "C00186", second))
            .unwrap();
    }
    text
}

#[test]
fn of_several_columns_of_values_the_normalised_one_is_read_unless_another_is_named() {
    let folder = Folder::new();
    let table = |header: &str| {
        folder.put(
            "long.csv",
            long(header, |place, id, name, value| format!("{id},{name},{place},{value}")),
        )
    };
    assert!(
        assert_plain(&folder, &folder.inputs().metabolites(table("id,analyte,area,norm_area")))
            .contains("'norm_area', and not of 'area'")
    );
    assert_plain(
        &folder,
        &folder.inputs().metabolites(table("id,analyte,norm_area,area")).with("assay", "Area"),
    );
    assert_plain(&folder, &folder.inputs().metabolites(table("SampleID,Assay,LOD,NPX")));
    assert_refused(folder.inputs().with("assay", "area").first_study(), "only one set of values");
}

#[test]
fn a_long_table_may_hold_the_phenotypes() {
    let folder = Folder::new();
    let phenotypes = Vec::from_iter(SAMPLES.lines().skip(1));
    let text = long("compound,conc,id,arm,y,age,site", |place, _, name, value| {
        format!("{name},{value},{}", phenotypes[place])
    });
    let inputs = |text: &str| {
        let path = folder.put("all.csv", text);
        Inputs::new(path, "arm", "y")
            .covariates(hdmed_study::UsedIn::Both, ["age", "site"])
            .network(folder.path("network.csv"))
    };
    assert_plain(&folder, &inputs(&text));
    assert_refused(
        inputs(&text.replacen(",52,", ",53,", 1)).first_study(),
        "the sample 's2' has another value",
    );
}

#[test]
fn ids_join_as_name_cleaners_leave_them() {
    let folder = Folder::new();
    for (typed, cleaned) in
        [("7-0#/a", "X7.0#.a"), ("SiteA 0# (b)", "site_a_0#_b"), ("20-#", "x20_#")]
    {
        let renamed = |table: &str, form: &str| {
            (1..=8).fold(table.to_owned(), |text, row| {
                text.replace(
                    &format!("\ns{row},"),
                    &format!("\n{},", form.replace('#', &row.to_string())),
                )
            })
        };
        let inputs = folder.inputs().with("samples", folder.put("s.csv", renamed(SAMPLES, typed)));
        assert_plain(
            &folder,
            &inputs.metabolites(folder.put("m.csv", renamed(METABOLITES, cleaned))),
        );
    }
}

#[test]
fn a_date_is_a_number_of_days_unless_its_order_is_in_doubt() {
    let folder = Folder::new();
    let read = |date: &dyn Fn(usize) -> String, outcome: &str| {
        let samples = table("arm,y,seen", 8, |row| format!("{},{row},{}", row % 2, date(row)));
        let inputs = Inputs::new(folder.put("s.csv", samples), "arm", outcome)
            .metabolites(folder.path("metabolites.csv"));
        inputs
            .covariates(
                hdmed_study::UsedIn::Both,
                ["seen"].into_iter().filter(|&own| own != outcome),
            )
            .first_study()
    };
    for form in ["2020-03-#", "#.03.2020", "3/#/2020", "#-Mar-20", "#MAR2020"] {
        let study = read(&|row| form.replace('#', &(10 + row).to_string()), "y").unwrap().0;
        assert_eq!(
            study.covariates()[0].variable.as_slice(),
            Vec::from_iter((18_331..18_339).map(f64::from)),
            "{form}"
        );
    }
    assert_refused(
        read(&|row| format!("{}/03/2020", 1 + row), "y"),
        "its day first or its month first",
    );
    assert_refused(read(&|row| format!("2020-02-{}", 23 + row), "y"), "'2020-02-30' is not a date");
    assert_refused(read(&|row| format!("2020-03-1{row}"), "seen"), "a length of time is needed");
    assert_eq!(
        read(&|row| format!("{row} days 12:00:00"), "seen").unwrap().0.outcome().as_slice()[3],
        3.5
    );
}

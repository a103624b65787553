//! What is written can be passed around, and taken apart again.

use hdmed_table::{Column, Frame};

use crate::made::Made;

#[test]
fn a_report_tells_of_no_sample_and_no_folder_unless_asked() {
    let (folder, mut made) = (tempfile::tempdir().unwrap(), Made::new(120, 1));
    made.mediate(0, 1.5, 1.0);
    made.m[6].scaled_add(2.0, &made.x);
    (made.m[6][41], made.y[41], made.m[9][73], made.y[15]) = (11.0, 25.0, 90.0, f64::NAN);
    let mut age = made.normal();
    age[8] = 7654.0;
    made.set("age", &age);
    let network = folder.path().join("sets.csv");
    std::fs::write(&network, "pathway,member\np,m0\np,m6\n").unwrap();
    for is_asked in [false, true] {
        let spec = made
            .spec(&format!("covariates = ['age']; no_winsorise = true; linear = ['all']; show_samples = {is_asked}"))
            .with("network", &*network)
            .unwrap();
        let report = spec.run().unwrap().report();
        let all = String::from_iter(report.figures().map(|own| own.1)) + report.html();
        for private in
            ["s41", "s73", "s15", "7654", "SD from the others", folder.path().to_str().unwrap()]
        {
            assert_eq!(all.contains(private), is_asked, "{private}");
        }
        assert!(all.contains("sets.csv") && all.contains("rests on"));
        assert_eq!(all.contains("one point a sample"), is_asked);
    }
}

#[test]
fn a_list_of_ids_can_be_taken_apart_and_is_short() {
    let mut made = Made::new(200, 1);
    made.mediate(0, 1.5, 1.0);
    let ids = Column::of_texts((0..200).map(|row| format!("s{row}")));
    let twins = (0..40).map(|place| {
        (
            format!("a;b\\{place}"),
            Column::Numbers((&made.m[0].clone() + 0.02 * made.normal()).to_vec()),
        )
    });
    let table = Frame::new(
        [("id".to_owned(), ids)]
            .into_iter()
            .chain(Vec::from_iter(twins))
            .chain([("m1".to_owned(), Column::Numbers(made.m[1].to_vec()))]),
    );
    let results = made
        .spec("accept = ['sample_scale']")
        .with("metabolites", table.unwrap())
        .unwrap()
        .run()
        .unwrap();
    let members = &results.contrasts()[0].1.findings()[0].metabolites;
    assert!((2..=15).contains(&members.len()), "{members:?}");
    let mut csv = Vec::new();
    results.table("findings").unwrap().write_csv(&mut csv).unwrap();
    let cell = String::from_utf8(csv)
        .unwrap()
        .lines()
        .nth(1)
        .unwrap()
        .split(',')
        .nth(2)
        .unwrap()
        .replace("\\\\", "\u{1}")
        .replace("\\;", "\u{2}");
    assert_eq!(
        Vec::from_iter(cell.split(';').map(|id| id.replace('\u{1}', "\\").replace('\u{2}', ";"))),
        *members
    );
}

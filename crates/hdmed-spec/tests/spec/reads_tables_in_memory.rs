//! Typed columns keep their meaning, and meet the checks that files do.

use hdmed_spec::Spec;
use hdmed_table::{Column, Frame};

const ROWS: usize = 30;

fn wave(rate: f64) -> Column {
    Column::Numbers((0..ROWS).map(|row| (rate * row as f64).sin()).collect())
}

fn spec(exposure: Column, outcome: Column) -> Spec {
    let ids = || Column::Integers((0..ROWS as i64).map(|row| Some(100 + row)).collect());
    let samples = Frame::new([("id", ids()), ("dose", exposure), ("risk", outcome)]).unwrap();
    let metabolites = Frame::new([("id", ids()), ("urea", wave(2.3))]).unwrap();
    let network = Frame::new([
        ("pathway", Column::of_texts(["cycle"])),
        ("metabolite", Column::of_texts(["urea"])),
    ])
    .unwrap();
    let tables = [
        ("samples", samples.into()),
        ("metabolites", metabolites.into()),
        ("network", network.into()),
    ];
    Spec::from_toml("exposure = 'dose'\noutcome = 'risk'").unwrap().with_all(tables).unwrap()
}

#[test]
fn categories_keep_their_order_though_they_look_like_numbers_or_gaps() {
    let levels = ["18", "NA", "6"].map(str::to_owned).into();
    let codes = (0..ROWS).map(|row| (row > 0).then_some(row % 3)).collect();
    let problems = spec(Column::Categories { levels, codes }, wave(5.1)).prepare().unwrap();
    let found = problems.iter().map(|problem| {
        (problem.contrast().labels.clone().unwrap().join(" to "), problem.sample_count())
    });
    assert_eq!(Vec::from_iter(found), [("18 to NA".to_owned(), 19), ("18 to 6".to_owned(), 19)]);
}

#[test]
fn numbers_arrive_to_the_last_bit() {
    let values = Vec::from_iter((0..ROWS as i32).map(|row| (-1.7_f64).powi(row - 25) / 3.0));
    let problems = spec(wave(1.1), Column::Numbers(values.clone())).prepare().unwrap();
    assert_eq!(problems[0].study().outcome().as_slice(), values);
}

#[test]
fn a_bad_cell_is_placed_by_its_table_row_and_column() {
    let values = (0..ROWS).map(|row| if row == 4 { f64::INFINITY } else { row as f64 }).collect();
    let error = spec(wave(1.1), Column::Numbers(values)).prepare().unwrap_err().to_string();
    assert!(
        error
            .starts_with("samples (in memory), row 5, column 'risk': 'inf' is not a finite number"),
        "{error}"
    );
}

#[test]
fn columns_that_do_not_agree_make_no_table() {
    let refusal =
        |column| Frame::new([("id", wave(1.0)), ("odd", column)]).unwrap_err().to_string();
    assert!(
        refusal(Column::Numbers(vec![1.0]))
            .contains("column 'odd': it has 1 values, but the first column has 30")
    );
    assert!(
        refusal(Column::Categories { levels: vec![], codes: vec![Some(0); ROWS] })
            .contains("a code has no level")
    );
    assert!(
        refusal(Column::Sparse { length: ROWS, rows: vec![ROWS], values: vec![1.0] })
            .contains("listed rows")
    );
}

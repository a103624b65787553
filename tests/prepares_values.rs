//! Filtering, imputation and logarithms.

use hdmed::{Imputation, Metabolite, Network, Preparation, Step, Study, WarningKind};

const GAP: f64 = f64::NAN;

fn prepare(
    preparation: Preparation,
    columns: &[[f64; 5]],
) -> Result<(Study, String), hdmed::Error> {
    let builder =
        Study::builder().exposure("x", &[0.0; 5]).outcome("y", &[0.0; 5]).nan_is_missing();
    let mut study = (0..)
        .zip(columns)
        .fold(builder, |builder, (id, values)| {
            builder.metabolite(Metabolite::new(format!("m{id}"), values))
        })
        .build()?;
    let done = preparation.apply(&mut study, &Network::new())?;
    Ok((study, done))
}

#[test]
fn abundances_are_filtered_imputed_and_logged_in_that_order() {
    let (study, done) = prepare(
        Preparation::new()
            .imputation(Imputation::Simple)
            .max_missing(0.2)
            .zeros_as_missing(true)
            .log2(true),
        &[[4.0, 0.0, 8.0, 16.0, 32.0], [0.0, GAP, 1.0, 2.0, 3.0]],
    )
    .unwrap();
    assert_eq!(study.metabolites()[0].values().to_vec(), [2.0, 1.0, 3.0, 4.0, 5.0]);
    assert_eq!(
        (study.metabolites().len(), &*study.notes().dropped[0].reason),
        (1, "2 of its 5 values are missing")
    );
    assert!(
        ["2 zeros", "over 20%", "halved", "log2"].iter().all(|part| done.contains(part)),
        "{done}"
    );
}

#[test]
fn changes_get_the_median_and_refuse_what_suits_only_abundances() {
    let changes = [[-3.0, GAP, 1.0, 2.0, 9.0]];
    let filled = |preparation| {
        prepare(preparation, &changes).map(|(study, _)| study.metabolites()[0].values()[1])
    };
    assert_eq!(filled(Preparation::new().imputation(Imputation::Simple)), Ok(1.5));
    assert_eq!(filled(Preparation::new().imputation(Imputation::Minimum)), Ok(-3.0));
    assert!(
        filled(Preparation::new().imputation(Imputation::HalfMinimum))
            .unwrap_err()
            .to_string()
            .contains("'m0' goes down to -3")
    );
    assert!(
        prepare(Preparation::new().log2(true), &[[1.0, 0.0, 1.0, 2.0, 9.0]])
            .unwrap_err()
            .to_string()
            .contains("is 0 for sample '2'")
    );
}

#[test]
fn raw_abundances_get_a_warning_and_logged_ones_do_not() {
    let warned = |values| {
        prepare(Preparation::new(), &[values])
            .unwrap()
            .0
            .notes()
            .warnings
            .iter()
            .any(|warning| warning.kind == WarningKind::Unlogged)
    };
    let raw = [900.0, 2500.0, 1200.0, 8000.0, 4000.0];
    assert!(warned(raw) && !warned(raw.map(f64::log2)));
}

#[test]
fn a_sample_with_no_values_is_left_out_and_not_invented() {
    let (study, _) =
        prepare(Preparation::new(), &[[1.0, 2.0, GAP, 3.0, 4.0], [4.0, 3.0, GAP, 2.0, 1.0]])
            .unwrap();
    assert_eq!(study.sample_ids(), ["1", "2", "4", "5"]);
}

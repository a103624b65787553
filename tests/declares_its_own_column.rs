//! A likelihood from another crate declares a column, and the reader and the study serve it unchanged.

use hdmed::io::{Column, Frame, Inputs};
use hdmed::{
    Analysis, CodedOutcome, Error, ExtraColumn, Family, Likelihood, LikelihoodChain, Scales, Study,
    Working,
};

const BASELINE: ExtraColumn =
    ExtraColumn::new("baseline", "the column of the outcome at the start");

/// The Gaussian regression of the change from the baseline.
struct Change;
struct Plain;

impl LikelihoodChain for Plain {
    fn working(&self) -> Option<Working<'_>> {
        None
    }
}

impl Likelihood for Change {
    fn name(&self) -> &str {
        "change"
    }

    fn scales(&self) -> Scales {
        Scales::natural()
    }

    fn extra_columns(&self) -> Vec<ExtraColumn> {
        vec![BASELINE]
    }

    fn code(&self, study: &Study) -> Result<CodedOutcome, Error> {
        Ok(CodedOutcome::new(
            (&study.outcome().values() - &study.extra(BASELINE).unwrap().values()).to_vec(),
            1.0,
        ))
    }

    fn start<'a>(&self, _: &'a Study, _: &'a CodedOutcome) -> Box<dyn LikelihoodChain + 'a> {
        Box::new(Plain)
    }
}

#[test]
fn the_column_is_read_kept_in_step_and_required() {
    let column = |value: &dyn Fn(f64) -> f64| {
        Column::Numbers((0..60).map(|row| value(f64::from(row))).collect())
    };
    let before = |row: f64| 9.0 * (row % 2.0) + (1.7 * row).cos();
    let samples = Frame::new([
        ("id", column(&|row| row)),
        ("arm", column(&|row| row % 2.0)),
        ("before", column(&|row| if row == 3.0 { f64::NAN } else { before(row) })),
        ("after", column(&|row| before(row) + 2.0 * (row % 2.0) + 0.05 * (5.1 * row).sin())),
        ("urea", column(&|row| (2.3 * row).sin())),
    ]);
    let network = Frame::new([
        ("pathway", Column::of_texts(["cycle"])),
        ("metabolite", Column::of_texts(["urea"])),
    ]);
    let inputs = Inputs::new("", "arm", "after").configure(|options| {
        options.assign("samples", Some(samples.unwrap().into())).unwrap();
        options.assign("network", Some(network.unwrap().into())).unwrap();
    });
    let analysis = Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .likelihood(Change)
        .warmup(50)
        .draws(200);

    let (study, network) =
        inputs.clone().extra(BASELINE, "before").read_all().unwrap().into_first();
    let fit = analysis.fit(&study, &network).unwrap();
    // Without the baseline, or with its rows out of step, the effect would be far from 2.
    assert!(fit.run().samples == 59 && (fit.summary().te.mean() - 2.0).abs() < 0.02);
    let unused = analysis.clone().family(Family::Gaussian).fit(&study, &network).unwrap_err();
    assert!(
        unused.to_string().starts_with("`baseline` cannot be combined with `family = gaussian`")
    );
    let lacking = analysis.fit(&inputs.read_all().unwrap().into_first().0, &network).unwrap_err();
    assert_eq!(lacking, Error::MissingColumn { likelihood: "change".to_owned(), column: BASELINE });
}

//! Bad input gets a typed error that names the column or value.

use hdmed::ndarray::{Array1, Array2, s};
use hdmed::{
    Analysis, Error, Ising, Metabolite, Network, PlsModel, SelectionRule, Study, StudyBuilder,
    SummaryOptions,
};

use crate::support::toy::{self, Toy};

fn fit(builder: StudyBuilder) -> Error {
    builder
        .build()
        .and_then(|study| {
            Analysis::new().outcome_model(PlsModel::new()).fit(&study, &toy::network())
        })
        .unwrap_err()
}

macro_rules! assert_error {
    ($error:expr, $kind:pat, $text:expr) => {
        let error = $error;
        assert!(matches!(error, $kind) && error.to_string().contains($text), "{error:?}: {error}");
    };
}

#[test]
fn shapes_and_names() {
    let toy = Toy::new();
    assert_error!(
        fit(toy.builder().covariate("age", &[1.0, 2.0])),
        Error::Shape { .. },
        "'age' has 2 entries, but 24"
    );
    assert_error!(
        fit(toy.builder().metabolites(["a"], &Array2::zeros((24, 2)))),
        Error::Shape { .. },
        "metabolite IDs"
    );
    assert_error!(
        fit(toy.builder().metabolite(Metabolite::new("3", &toy.x))),
        Error::Duplicate { .. },
        "metabolite '3'"
    );
    assert_error!(fit(Study::builder().exposure("x", &toy.x)), Error::Incomplete(_), "outcome");
}

#[test]
fn values_that_are_not_finite() {
    let mut toy = Toy::new();
    toy.m[2][4] = f64::NAN;
    assert_error!(fit(toy.builder()), Error::NotFinite { .. }, "'2' is NaN for sample '5'");
    assert_error!(
        fit(toy.builder().nan_is_missing()),
        Error::MissingValue { .. },
        "'2' is missing for sample '5'"
    );
    toy.y[0] = f64::INFINITY;
    assert_error!(fit(toy.builder().nan_is_missing()), Error::NotFinite { .. }, "'y' is inf");
}

#[test]
fn columns_without_information() {
    let (toy, constant) = (Toy::new(), Array1::from_elem(24, 0.1));
    assert_error!(
        fit(toy.builder().exposure("dose", &constant)),
        Error::Constant { .. },
        "'dose' is 0.1"
    );
    assert_error!(fit(toy.builder().outcome("risk", &constant)), Error::Constant { .. }, "'risk'");
    assert_error!(
        fit(toy.builder().covariate("twice", &(2.0 * &toy.z + 1.0))),
        Error::Collinear { .. },
        "'twice' is a linear combination of z"
    );
    assert_error!(
        fit(toy.builder().covariate("sum", &(&toy.z + &toy.x))),
        Error::Collinear { .. },
        "'x' is a linear combination of z, sum"
    );
    assert_error!(fit(toy.builder().outcome("copy", &toy.x)), Error::Collinear { .. }, "'copy'");
}

#[test]
fn too_few_samples_or_no_metabolite_in_the_network() {
    let toy = Toy::new();
    for rows in [0, 1, 5] {
        let head = |values: &Array1<f64>| values.slice(s![..rows]).to_owned();
        let few = Toy {
            x: head(&toy.x),
            z: head(&toy.z),
            y: head(&toy.y),
            m: toy.m.iter().map(head).collect(),
        };
        assert_error!(fit(few.builder()), Error::TooFewSamples { .. }, "at least 7");
    }
    let mut network = Network::new();
    network.add_members("p", ["C00031"]);
    assert_error!(
        Analysis::new().outcome_model(PlsModel::new()).fit(&toy.study(), &network).unwrap_err(),
        Error::NoMetaboliteInNetwork { .. },
        "C00031"
    );
}

#[test]
fn settings() {
    let fit = |analysis: Analysis| analysis.fit(&Toy::new().study(), &toy::network()).unwrap_err();
    for (analysis, text) in [
        (Analysis::new().chains(0), "chains must be from 1 to 1024, not 0"),
        (Analysis::new().draws(usize::MAX), "draws"),
        (Analysis::new().threads(0), "threads"),
        (Analysis::new().contrast(1.0, 1.0), "1 against 1"),
        (Analysis::new().configure(|settings| settings.exposure_slab_variance = f64::NAN), "NaN"),
        (Analysis::new().configure(|settings| settings.graph.max_parents = Some(99)), "at most 18"),
        (Analysis::new().outcome_model(PlsModel::new().sweeps(0)), "sweeps"),
    ] {
        assert_error!(fit(analysis), Error::InvalidSetting { .. }, text);
    }
    assert_error!(
        fit(Analysis::new()
            .outcome_model(PlsModel::new())
            .exposure_prior(Ising::new().rho(-1.0, 0.5))),
        Error::Prior(_),
        "not -1"
    );
    assert_error!(
        SummaryOptions::new(SelectionRule::Fdr(0.1), 95.0).unwrap_err(),
        Error::InvalidSetting { .. },
        "not 95"
    );
}

#[test]
fn a_contrast_beyond_an_exposures_categories() {
    let toy = Toy::new();
    let study = toy
        .builder()
        .exposure("dose", &toy.x.mapv(|x| f64::from(x > 0.0)))
        .exposure_labels("0", "50")
        .build()
        .unwrap();
    let error = Analysis::new()
        .outcome_model(PlsModel::new())
        .contrast(50.0, 0.0)
        .fit(&study, &toy::network())
        .unwrap_err();
    assert_error!(error, Error::InvalidSetting { .. }, "not 50 against 0");
}

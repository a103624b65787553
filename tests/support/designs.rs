//! Studies whose design, if it is ignored, gives the wrong answer.
//!
//! Each has 40 metabolites in ten pathways of four. Only metabolite 0 mediates, in pathway `p0`.

use std::fmt::Write;

use hdmed::io::Inputs;
use hdmed::ndarray::{Array1, Array2, s};
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::{Analysis, ChainRng, Family, Fit, JointModel, Network, Study, StudyBuilder};
use rand_distr::{ChiSquared, Exp1, StandardNormal};
use statrs::distribution::{ContinuousCDF, Normal};

use super::dense::{invert, matrix};
use super::toy::normal;

const METABOLITES: usize = 40;

/// The true indirect effect, and the fit that heeds the design if asked to.
pub(crate) type Design = fn(u64, bool) -> (f64, Fit);

pub(crate) const DESIGNS: [(&str, Design); 13] = [
    ("case-control", |seed, heeds| case_control(seed, heeds, None, 0.0)),
    ("case-control, with the prevalence", |seed, heeds| case_control(seed, heeds, Some(0.01), 0.0)),
    ("case-control, with an interaction", |seed, heeds| case_control(seed, heeds, None, 1.0)),
    ("subjects, with one exposure and one outcome each", |seed, heeds| {
        subjects(seed, heeds, Within::Nothing)
    }),
    ("subjects, whose outcomes vary", |seed, heeds| {
        subjects(seed, heeds, Within::Outcome(Family::Gaussian))
    }),
    ("subjects, whose binary outcomes vary", |seed, heeds| {
        subjects(seed, heeds, Within::Outcome(Family::Binary))
    }),
    ("subjects, whose exposures vary too", |seed, heeds| subjects(seed, heeds, Within::Both)),
    ("weights", |seed, heeds| weights(seed, heeds, Family::Gaussian)),
    ("weights, with survival", |seed, heeds| weights(seed, heeds, Family::Survival)),
    ("weights that undo the sampling of cases", weighted_cases),
    ("three levels", levels),
    ("interaction", interaction),
    ("imputations", imputations),
];

pub(crate) fn network() -> Network {
    let mut network = Network::new();
    (0..METABOLITES)
        .for_each(|site| network.add_members(&format!("p{}", site / 4), [format!("m{site}")]));
    network
}

pub(crate) fn analysis(seed: u64) -> Analysis {
    Analysis::new().outcome_model(JointModel::new()).chains(1).warmup(250).draws(750).seed(seed)
}

pub(crate) fn builder(x: &Array1<f64>, m: &Array2<f64>) -> StudyBuilder {
    Study::builder().exposure("x", x).metabolites((0..m.ncols()).map(|site| format!("m{site}")), m)
}

fn fit(analysis: Analysis, builder: StudyBuilder) -> Fit {
    analysis.fit(&builder.build().unwrap(), &network()).unwrap()
}

fn expit(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// Noise, to which the exposure adds `alpha` in the mediator and in each of `decoys`.
pub(crate) fn metabolites(
    x: &Array1<f64>,
    alpha: f64,
    decoys: &[usize],
    mut noise: impl FnMut() -> Array1<f64>,
) -> Array2<f64> {
    let column = |site| noise() + f64::from(site == 0 || decoys.contains(&site)) * alpha * x;
    matrix(x.len(), &Vec::from_iter((0..METABOLITES).map(column)))
}

/// People are met one at a time, as their exposure and metabolites 0 and 4, and `keep` gives those who
/// are sampled two numbers.
fn sample(
    rows: usize,
    rng: &mut ChainRng,
    mut keep: impl FnMut([f64; 3], &mut ChainRng) -> Option<[f64; 2]>,
) -> (StudyBuilder, [Array1<f64>; 2]) {
    let met = std::iter::repeat_with(|| {
        let x = f64::from(rng.random::<bool>());
        let person =
            [x, 0.8 * x + rng.sample::<f64, _>(StandardNormal), rng.sample(StandardNormal)];
        keep(person, rng).map(|[first, second]| [person[0], person[1], person[2], first, second])
    });
    let kept = Array2::from(Vec::from_iter(met.flatten().take(rows)));
    let x = kept.column(0).to_owned();
    let mut m = metabolites(&x, 0.0, &[], || normal(rows, rng));
    m.slice_mut(s![.., ..5;4]).assign(&kept.slice(s![.., 1..3]));
    (builder(&x, &m), [3, 4].map(|column| kept.column(column).to_owned()))
}

/// About 1% of people are cases, and a hundredth of the others are sampled. Metabolite 4 causes the
/// outcome, and is not exposed.
fn cases(seed: u64, change: f64) -> (StudyBuilder, Array1<f64>) {
    let (builder, [y, _]) =
        sample(600, &mut ChainRng::seed_from_u64(seed), |[x, mediator, cause], rng| {
            let is_case = rng.random_bool(expit(
                -6.5 + (1.3 - 1.2 * change) * x + (0.7 + change * (x - 0.7)) * mediator + cause,
            ));
            (is_case || rng.random_bool(0.01)).then_some([f64::from(is_case), 0.0])
        });
    (builder, y)
}

pub(crate) fn weighted_cases(seed: u64, heeds: bool) -> (f64, Fit) {
    let (builder, y) = cases(seed, 0.0);
    let builder = if heeds { builder.weights("w", &(100.0 - 99.0 * &y)) } else { builder };
    (0.8 * 0.7, fit(analysis(seed).family(Family::Binary), builder.outcome("y", &y)))
}

pub(crate) fn case_control(
    seed: u64,
    heeds: bool,
    prevalence: Option<f64>,
    change: f64,
) -> (f64, Fit) {
    let (builder, y) = cases(seed, change);
    let analysis = analysis(seed).family(Family::Binary);
    let analysis =
        if heeds { analysis.case_control(prevalence).interaction(change != 0.0) } else { analysis };
    (0.8 * (0.7 + 0.3 * change), fit(analysis, builder.outcome("y", &y)))
}

#[derive(Clone, Copy, PartialEq)]
enum Within {
    Nothing,
    Outcome(Family),
    Both,
}

/// Sixty people with five rows each, whose metabolites correlate at 0.3 to 0.9 within a person.
fn subjects(seed: u64, heeds: bool, within: Within) -> (f64, Fit) {
    let (rng, rows) = (&mut ChainRng::seed_from_u64(seed), 300);
    let alike = |share: f64, rng: &mut ChainRng| {
        let own = normal(rows / 5, rng);
        Array1::from_shape_fn(rows, |row| share.sqrt() * own[row / 5])
            + (1.0 - share).sqrt() * normal(rows, rng)
    };
    let x = if within == Within::Both {
        alike(0.7, rng).mapv(|value| f64::from(value > 0.0))
    } else {
        Array1::from_shape_fn(rows, |row| (row / 5 % 2) as f64)
    };
    let m = metabolites(&x, 1.2, &[4, 8, 12], || alike(rng.random_range(0.3..0.9), rng));
    let (mut predictor, mut family) = (0.9 * &m.column(0) - 0.5 * &x, Family::Gaussian);
    let y = match within {
        Within::Nothing => {
            predictor = Array1::from_shape_fn(rows, |row| {
                predictor.slice(s![row / 5 * 5..row / 5 * 5 + 5]).sum() / 5.0
            });
            predictor + alike(1.0, rng)
        }
        // Through a copula, so that the slope is the population's average one.
        Within::Outcome(Family::Binary) => {
            family = Family::Binary;
            (predictor.mapv(expit) - alike(0.8, rng).mapv(|z| Normal::standard().cdf(z)))
                .mapv(|room| f64::from(room > 0.0))
        }
        _ => predictor + alike(0.7, rng),
    };
    let builder = builder(&x, &m).outcome("y", &y);
    let builder = if heeds {
        builder.subjects("person", (0..rows).map(|row| (row / 5).to_string()))
    } else {
        builder
    };
    (1.2 * 0.9, fit(analysis(seed).family(family), builder))
}

/// Those with high outcomes and high values of metabolite 4, or of the exposure, are oversampled.
fn weights(seed: u64, heeds: bool, family: Family) -> (f64, Fit) {
    let (builder, [y, weights]) =
        sample(500, &mut ChainRng::seed_from_u64(seed), |[x, mediator, other], rng| {
            let error = if family == Family::Survival {
                rng.sample::<f64, _>(Exp1).ln()
            } else {
                rng.sample(StandardNormal)
            };
            let y = 0.6 * mediator - 0.5 * x + error;
            let chance = if (other > 0.0) == (y > 0.0) { 0.5 } else { 0.2 }
                * if (other > 0.0) == (x > 0.0) { 1.0 } else { 0.5 };
            let chance = chance * if (mediator > 0.4) == (y > 0.0) { 1.0 } else { 0.5 };
            rng.random_bool(chance).then_some([y, 1.0 / chance])
        });
    let builder = match family {
        Family::Survival => builder
            .outcome("y", &y.mapv(|log| log.min(0.0).exp()))
            .events("event", &y.mapv(|log| f64::from(log < 0.0))),
        _ => builder.outcome("y", &y),
    };
    (
        0.8 * 0.6,
        fit(
            analysis(seed).family(family),
            if heeds { builder.weights("w", &weights) } else { builder },
        ),
    )
}

/// Arms numbered 1 to 3, of which only the second has an effect.
fn levels(seed: u64, heeds: bool) -> (f64, Fit) {
    let (rng, folder) = (&mut ChainRng::seed_from_u64(seed), tempfile::tempdir().unwrap());
    let m = metabolites(
        &Array1::from_shape_fn(180, |row| f64::from(row % 3 == 1)),
        1.0,
        &[4, 8],
        || normal(180, rng),
    );
    let y = 0.7 * &m.column(0) + normal(180, rng);
    let mut samples =
        format!("id,arm,y{}", String::from_iter((0..METABOLITES).map(|site| format!(",m{site}"))));
    for (row, values) in m.rows().into_iter().enumerate() {
        write!(samples, "\ns{row},{},{}", row % 3 + 1, y[row]).unwrap();
        values.iter().for_each(|value| write!(samples, ",{value}").unwrap());
    }
    let members = (0..METABOLITES).map(|site| format!("\np{},m{site}", site / 4));
    std::fs::write(folder.path().join("samples.csv"), samples).unwrap();
    std::fs::write(
        folder.path().join("sets.csv"),
        format!("pathway,member{}", String::from_iter(members)),
    )
    .unwrap();
    let inputs = Inputs::new(folder.path().join("samples.csv"), "arm", "y")
        .network(folder.path().join("sets.csv"));
    let studies = inputs
        .configure(|options| options.categorical.extend(heeds.then(|| "arm".to_owned())))
        .read_all()
        .unwrap();
    assert_eq!(studies.contrasts.len(), if heeds { 2 } else { 1 });
    (0.7, analysis(seed).fit_imputations(&studies.contrasts[0], &studies.network).unwrap())
}

/// The mediator's slope is -0.6 at the reference, and 0.6 in the exposed.
fn interaction(seed: u64, heeds: bool) -> (f64, Fit) {
    let (rng, x) =
        (&mut ChainRng::seed_from_u64(seed), Array1::from_shape_fn(200, |row| (row % 2) as f64));
    let m = metabolites(&x, 1.0, &[4, 8, 12], || normal(200, rng));
    let y = (1.2 * &x - 0.6) * m.column(0) + normal(200, rng);
    (0.6, fit(analysis(seed).interaction(heeds), builder(&x, &m).outcome("y", &y)))
}

/// A cause of the outcome and of metabolite 4 is missing in most of those with high outcomes.
fn imputations(seed: u64, heeds: bool) -> (f64, Fit) {
    let (rng, rows) = (&mut ChainRng::seed_from_u64(seed), 400);
    let (x, z) = (Array1::from_shape_fn(rows, |row| (row % 2) as f64), normal(rows, rng));
    let mut m = metabolites(&x, 1.0, &[4], || normal(rows, rng));
    m.column_mut(4).scaled_add(0.7, &z);
    let y = 0.7 * &m.column(0) + 0.6 * &z + normal(rows, rng);
    let (gaps, seen): (Vec<_>, Vec<_>) =
        (0..rows).partition(|&row| rng.random_bool(if y[row] > 0.6 { 0.9 } else { 0.05 }));
    let with = |fill: &dyn Fn(usize) -> f64| {
        let mut z = z.clone();
        gaps.iter().for_each(|&row| z[row] = fill(row));
        builder(&x, &m).outcome("y", &y).covariate("z", &z).nan_is_missing().build().unwrap()
    };
    if !heeds {
        return (0.7, analysis(seed).fit(&with(&|_| f64::NAN), &network()).unwrap());
    }
    // Proper imputation: each data set has its own draw of the regression of z on all that it goes with.
    let design = matrix(
        rows,
        &[Array1::ones(rows), x.clone(), y.clone(), m.column(0).to_owned(), m.column(4).to_owned()],
    );
    let (known, values) =
        (design.select(hdmed::ndarray::Axis(0), &seen), z.select(hdmed::ndarray::Axis(0), &seen));
    let solver = invert(&known.t().dot(&known)).0.dot(&known.t());
    let squares = (&values - known.dot(&solver.dot(&values))).pow2().sum();
    let impute = |_| {
        let sd = (squares / rng.sample(ChiSquared::new(seen.len() as f64 - 5.0).unwrap())).sqrt();
        let drawn = design.dot(&solver.dot(&(&values + sd * normal(seen.len(), rng))))
            + sd * normal(rows, rng);
        with(&|row| drawn[row])
    };
    (
        0.7,
        analysis(seed)
            .warmup(100)
            .draws(150)
            .fit_imputations(&Vec::from_iter((0..10).map(impute)), &network())
            .unwrap(),
    )
}

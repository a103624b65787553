//! What each design adds to the cost of a fit.

use hdmed::sim::{Scenario, Simulation};
use hdmed::{Analysis, ExtraColumn, Family, JointModel, Study, StudyBuilder};

use crate::measure::timed;

const SAMPLES: usize = 500;

/// The same columns, ready to be given more.
fn builder(study: &Study) -> StudyBuilder {
    let builder = Study::builder()
        .exposure("exposure", study.exposure().values())
        .outcome("outcome", study.outcome().values());
    let builder = study
        .events()
        .into_iter()
        .fold(builder, |builder, events| builder.events("event", events.values()));
    let builder = builder.covariate("covariate", study.covariates()[0].variable.values());
    study.metabolites().iter().cloned().fold(builder, StudyBuilder::metabolite)
}

/// A joint fit and its summary under each design, over the plain one, on S2. A further level of the
/// exposure, a group or an exposure of a mixture is one more plain fit, so it has no row.
pub(crate) fn designs() {
    for family in [Family::Gaussian, Family::Binary, Family::Survival] {
        let data = Simulation::new(Scenario::S2)
            .samples(SAMPLES)
            .family(family)
            .generate(1)
            .expect("the sizes are valid");
        let (study, plain) = (
            builder(&data.study),
            Analysis::new().outcome_model(JointModel::new()).family(family).chains(2).threads(1),
        );
        let seconds = |analysis: Analysis, study: StudyBuilder, copies: usize| {
            let studies = vec![study.build().expect("the columns agree"); copies];
            timed(|| {
                analysis
                    .fit_imputations(&studies, &data.network)
                    .expect("the design is valid")
                    .summary()
            })
            .1 / copies as f64
        };
        let weights = Vec::from_iter((0..SAMPLES).map(|row| (1 + row % 4) as f64));
        let mut designs = vec![
            ("weights", plain.clone(), study.clone().weights("w", &weights), 1),
            (
                "subject",
                plain.clone(),
                study.clone().subjects("id", (0..SAMPLES).map(|row| (row / 4).to_string())),
                1,
            ),
            ("interaction", plain.clone().interaction(true), study.clone(), 1),
            ("each imputation", plain.clone(), study.clone(), 2),
        ];
        designs.extend(
            (family == Family::Binary).then(|| {
                ("case-control", plain.clone().case_control(Some(0.05)), study.clone(), 1)
            }),
        );
        let numbered = |size: usize| (0..SAMPLES).map(move |row| row / size);
        let (outcome, pairs) =
            (data.study.outcome().values(), numbered(2).map(|pair| pair.to_string()));
        designs.push(match family {
            Family::Binary => (
                "matched sets",
                plain.clone(),
                study.clone().extra(
                    ExtraColumn::MATCHED_SET,
                    "set",
                    &Vec::from_iter(numbered(5).map(|set| set as f64)),
                ),
                1,
            ),
            Family::Survival => (
                "late entry",
                plain.clone(),
                study.clone().extra(ExtraColumn::ENTRY, "entry", &(&outcome * 0.01)),
                1,
            ),
            _ => (
                "within subjects",
                plain.clone().configure(|settings| settings.within_subject = true),
                study.clone().subjects("id", pairs),
                1,
            ),
        });
        let base = seconds(plain, study, 1);
        let ratios = designs.into_iter().map(|(name, analysis, study, copies)| {
            format!("{name} {:.2}", seconds(analysis, study, copies) / base)
        });
        println!("  {family:?}: {base:.2} s; times that: {}", Vec::from_iter(ratios).join(", "));
    }
}

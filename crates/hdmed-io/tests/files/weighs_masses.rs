//! Matches by mass are set beside chance, given priors, and grouped by compound.

use hdmed_identity::Adduct;
use hdmed_io::Inputs;
use hdmed_study::{Match, Study, WarningKind};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{RngExt, SeedableRng};

use crate::support::Keys;
use crate::support::Shorthand;
use crate::support::*;

const SAMPLES: usize = 60;
const PROTON: f64 = 1.007_276;
const CARBON: f64 = 1.003_355;

/// Features on a network of 600 made-up formulas, the first of which has a second isomer.
struct Run {
    rng: hdmed_ising::ChainRng,
    rows: String,
    more_compounds: String,
}

fn formula(number: usize) -> String {
    let carbons = 5 + number % 20;
    format!("C{carbons}H{}O{}", 2 * carbons - 4 * (number / 20 % 3), 2 + number / 60)
}

fn neutral(number: usize) -> f64 {
    "M+H".parse::<Adduct>().unwrap().mz(&formula(number), 0).unwrap() - PROTON
}

impl Run {
    fn new(seed: u64) -> Self {
        Self {
            rng: SeedableRng::seed_from_u64(seed),
            rows: String::new(),
            more_compounds: String::new(),
        }
    }

    fn noise(&mut self) -> Vec<f64> {
        (0..SAMPLES).map(|_| self.rng.random()).collect()
    }

    /// `noise` is its own part, beside `shared`.
    fn add(&mut self, id: &str, [mz, time]: [f64; 2], height: f64, (shared, noise): (&[f64], f64)) {
        let own = self.noise().into_iter().zip(shared);
        let values = String::from_iter(
            own.map(|(own, shared)| format!(",{}", height * (1.0 + shared + noise * own))),
        );
        self.rows += &format!("{id},{mz:.6},{time}{values}\n");
    }

    /// Independent features, with mass errors of up to 2 ppm.
    fn add_each(&mut self, masses: impl IntoIterator<Item = f64>) {
        for mass in masses {
            let place = [
                mass * (1.0 + self.rng.random_range(-2e-6..2e-6)),
                self.rng.random_range(30.0..600.0),
            ];
            self.add(
                &format!("f{}", self.rows.lines().count()),
                place,
                1.0,
                (&[0.0; SAMPLES], 1.0),
            );
        }
    }

    fn read(&self, matching: Keys) -> Study {
        let (folder, ids) = (Folder::new(), || (0..SAMPLES).map(|row| format!("s{row}")));
        let samples = String::from_iter(
            ids().zip(0..).map(|(id, row)| format!("{id},{},{}\n", row % 2, row % 7)),
        );
        let compounds =
            String::from_iter((0..600).map(|number| format!("c{number},{}\n", formula(number))));
        let members = String::from_iter((0..600).map(|number| format!("\tc{number}")));
        let features = format!("name,mz,rt,{}\n{}", Vec::from_iter(ids()).join(","), self.rows);
        let inputs = Inputs::new(folder.put("samples.csv", format!("id,x,y\n{samples}")), "x", "y")
            .metabolites(folder.put("features.csv", features))
            .network(
                folder.put("sets.gmt", format!("p\t{members}\thub\tother\nq\t\thub\nr\t\thub\n")),
            )
            .network(folder.put(
                "compounds.csv",
                format!("id,formula\n{compounds}hub,{}\n{}", formula(0), self.more_compounds),
            ));
        inputs.by_mass(&matching).first_study().unwrap().0
    }
}

fn negative() -> Keys {
    vec![("ion_mode", "negative".into())]
}

fn of<'a>(study: &'a Study, id: &'a str) -> impl Iterator<Item = &'a Match> {
    study.notes().matches.iter().filter(move |found| found.metabolite == id)
}

fn total(study: &Study, id: &str) -> f64 {
    of(study, id).map(|found| found.prior.unwrap()).sum()
}

fn doubt(study: &Study) -> &str {
    let mut doubts =
        study.notes().warnings.iter().filter(|warning| warning.kind == WarningKind::ChanceMatches);
    doubts.next().map_or("", |warning| &warning.message)
}

#[test]
fn a_form_that_fits_better_is_named_and_the_right_one_draws_no_warning() {
    let forms = [
        (-PROTON, negative(), "`ion_mode = negative`"),
        (PROTON, vec![("ion_mode", "positive".into())], "`ion_mode = positive`"),
        (0.0, vec![("neutral_masses", true.into())], "`neutral_masses`"),
    ];
    for (seed, (shift, _, remedy)) in (0..).zip(&forms) {
        let mut run = Run::new(seed);
        run.add_each((0..600).step_by(7).map(|number| neutral(number) + shift));
        run.add_each([neutral(1) - PROTON, neutral(2) + PROTON, neutral(3)]);
        for (given, matching, _) in &forms {
            let study = run.read(matching.clone());
            assert!(
                if given == shift {
                    doubt(&study).is_empty()
                } else {
                    doubt(&study).contains(remedy)
                },
                "{}",
                doubt(&study)
            );
        }
    }
}

#[test]
fn masses_at_random_match_as_often_as_shifted_ones_and_get_low_priors() {
    let mut run = Run::new(1);
    // Within 100 ppm of a compound, a tenth are within 10.
    let masses =
        Vec::from_iter((0..1200).map(|number| {
            (neutral(number / 2) - PROTON) * (1.0 + run.rng.random_range(-1e-4..1e-4))
        }));
    run.add_each(masses);
    let study = run.read(negative());
    let step = study.notes().steps.iter().find(|step| step.contains("chance alone")).unwrap();
    let chance: f64 = step.trim_end_matches('.').rsplit(' ').next().unwrap().parse().unwrap();
    // Both are counts near 130, and the second is a mean of four that overlap.
    let matched = study.metabolites().len() as f64;
    assert!((matched - chance).abs() < 4.0 * (1.5 * chance).sqrt() && chance > 100.0, "{step}");
    assert!(doubt(&study).contains("little better than chance"), "{step}");
    assert!(
        study.metabolites().iter().map(|own| total(&study, own.id())).sum::<f64>() < 0.15 * matched
    );
}

#[test]
fn a_prior_heeds_isomers_rival_features_and_the_mass_error() {
    let mut run = Run::new(2);
    run.add_each([0, 1, 2, 2, 2].into_iter().chain(10..200).map(|number| neutral(number) - PROTON));
    run.add("far", [(neutral(3) - PROTON) * (1.0 + 9e-6), 5.0], 1.0, (&[0.0; SAMPLES], 1.0));
    let study = run.read(negative());
    // Nothing matches by chance, so each formula is all but sure. The isomers weigh 1 and 3, and any other 1.
    let priors = Vec::from_iter(
        ["f0", "f1", "f2"].iter().flat_map(|id| of(&study, id)).map(|found| found.prior.unwrap()),
    );
    for (found, expected) in priors.iter().zip([0.2, 0.6, 0.5, 0.25]) {
        assert!((found - expected).abs() < 0.01, "{priors:?}");
    }
    assert!(total(&study, "far") < total(&study, "f1") - 0.005);
}

#[test]
fn the_ions_of_one_compound_share_an_identity_and_an_isotope_is_no_other_compound() {
    let (mut run, mass) = (Run::new(3), neutral(5) - PROTON);
    run.add_each((100..140).map(|number| neutral(number) - PROTON));
    // Within 30 ppm, this has the mass of the 13C peak.
    run.more_compounds = "other,C10H21O2\n".to_owned();
    let shared = run.noise();
    for (id, place, height, noise) in [
        ("ion", [mass, 300.0], 100.0, 0.1),
        ("isotope", [mass + CARBON, 300.4], 10.0, 0.6),
        ("adduct", [mass + 46.005_479, 299.0], 30.0, 0.6),
        ("fragment", [neutral(1) - PROTON, 300.5], 20.0, 0.1),
        ("later", [mass + CARBON, 340.0], 10.0, 0.1),
        ("unlike", [neutral(2) - PROTON, 300.0], 10.0, 1.5),
    ] {
        run.add(id, place, height, (&shared, noise));
    }
    let study = run.read([negative(), vec![("ppm", 30.0.into())]].concat());
    let all = || study.metabolites().iter().chain(study.unmatched());
    let grouped = all().filter_map(|own| Some((own.feature()?.group?.1, own.id())));
    assert_eq!(
        Vec::from_iter(std::collections::BTreeMap::from_iter(grouped).into_values()),
        ["ion", "adduct", "fragment", "isotope"]
    );
    assert_eq!((of(&study, "isotope").count(), of(&study, "later").count()), (0, 1));
    assert!(
        study
            .notes()
            .dropped
            .iter()
            .any(|item| item.id == "isotope" && item.reason.contains("isotope peak of 'ion'"))
    );
    assert!(
        total(&study, "ion") + total(&study, "fragment") < 0.5 && total(&study, "unlike") > 0.45
    );
}

#[test]
fn features_that_only_share_their_samples_dilution_stay_apart() {
    let mut run = Run::new(4);
    let dilution = run.noise();
    for number in 0..40 {
        run.add(
            &format!("f{number}"),
            [neutral(number) - PROTON, 15.0 * (1 + number / 2) as f64],
            1.0,
            (&dilution, 0.3),
        );
    }
    assert!(
        run.read(negative()).metabolites().iter().all(|own| own.feature().unwrap().group.is_none())
    );
}

#[test]
fn compounds_that_only_the_exposure_moves_together_stay_apart() {
    let (mut run, arms) = (Run::new(5), Vec::from_iter((0..SAMPLES).map(|row| (row % 2) as f64)));
    run.add_each((100..120).map(|number| neutral(number) - PROTON));
    run.add("acid", [neutral(5) - PROTON, 300.0], 1.0, (&arms, 0.5));
    run.add("dry", [neutral(5) - PROTON - 18.010_565, 300.0], 1.0, (&arms, 0.5));
    assert!(
        run.read(negative()).metabolites().iter().all(|own| own.feature().unwrap().group.is_none())
    );
}

fn masses_in(header: &str, row: &str) -> Result<Study, hdmed_files::Error> {
    let folder = Folder::new();
    folder.put("metabolites.csv", format!("{header},s1,s2,s3,s4,s5,s6,s7,s8\n{row},1,2,3,4,5,6,7,8\nM87.0088T9{},8,2,3,4,5,6,7,1\n", ",".repeat(header.matches(',').count())));
    let inputs = folder
        .inputs()
        .network(folder.put("formulas.csv", "id,formula\nC00022,C3H4O3\nC00186,C3H6O3\n"));
    Ok(inputs.by_mass(&negative()).first_study()?.0)
}

#[test]
fn names_and_columns_of_each_program_give_the_mass_and_are_no_samples() {
    for (header, row) in [
        ("name", "M89.0244T97"),
        ("name", "M89.0244T97_2"),
        ("name", "m089.024t01.6"),
        ("name", "neg_M89.0244T97"),
        ("name", "1.62_90.0317n"),
        ("name", "X1.62_89.0244m.z"),
        ("name", "101/89.0244mz/1.62min"),
        ("name", "HILIC_neg_101_89.0244__1.62"),
        ("name,Neutral mass", "a,90.0317"),
        ("name,mzmed,mzmin,mzmax,rtmed,rtmin,rtmax,npeaks", "M89T97,89.0244,89,90,97,96,98,8"),
    ] {
        let study = masses_in(header, row).unwrap();
        assert_eq!(study.metabolites()[0].compounds(), ["C00186"], "{row}");
        assert_eq!(study.notes().dropped.len(), 1, "{row}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_name_is_read_or_refused(name in "[MmXé]?(89.0244|inf|1e400|[0-9.]{0,5})[Tt_@/n]{0,2}(nan|[0-9.-]{0,4})(m/z|n)?") {
        if let Ok(study) = masses_in("name", &name) {
            prop_assert!(study.notes().matches.iter().all(|found| found.prior.is_some_and(|prior| prior > 0.0 && prior < 1.0)));
        }
    }
}

//! Pathways are reported as separate findings, wherever the mediators are.

use hdmed::ndarray::Array1;
use hdmed::rand::SeedableRng;
use hdmed::sim::{Scenario, Simulation};
use hdmed::{
    Analysis, ChainRng, Error, Estimate, Finding, Metabolite, MetaboliteIndex, Preparation,
    PriorContext, Reach, Reaction, Screen, ScreenOn, SelectionPrior, SelectionRule, SummaryOptions,
    WarningKind,
};

use crate::support::joint_prior::LeastSquares;
use crate::support::monte_carlo::LIMIT;
use crate::support::small::{Small, both_models};
use crate::support::toy::normal;

fn findings(small: &Small, analysis: &Analysis) -> Vec<Finding> {
    small.fit(analysis).summary().findings.unwrap()
}

/// Checks the effect through a sure mediator against the product of two least-squares slopes. The
/// Monte Carlo errors are those of a normal sample as large as a quarter of the 4,000 draws.
#[track_caller]
fn assert_is_product_of_slopes(effect: &Estimate, small: &Small, mediator: &Array1<f64>) {
    let flat = [Array1::ones(small.x.len()), small.x.clone(), mediator.clone()];
    let [(alpha, alpha_variance), (beta, beta_variance)] =
        [(mediator, &flat[..2]), (&small.y, &flat[..])].map(|(column, flat)| {
            let fitted = LeastSquares::new(std::slice::from_ref(column), flat);
            (fitted.effects[0], fitted.variance_of(&Array1::ones(1)))
        });
    let mean = alpha * beta;
    let sd =
        ((alpha.powi(2) + alpha_variance) * (beta.powi(2) + beta_variance) - mean.powi(2)).sqrt();
    for (label, sampled, exact, error_of_one_draw) in [
        ("mean", effect.mean, mean, sd),
        ("SD", effect.sd, sd, sd / 2.0_f64.sqrt()),
        ("lower end", effect.lower, mean - 1.96 * sd, 2.67 * sd),
        ("upper end", effect.upper, mean + 1.96 * sd, 2.67 * sd),
    ] {
        assert!(
            (sampled - exact).abs() <= LIMIT * error_of_one_draw / 1000.0_f64.sqrt(),
            "{label}: sampled {sampled}, least squares {exact}"
        );
    }
}

#[test]
fn one_mediator_in_twenty_pathways_is_one_finding() {
    let pathways = Vec::from_iter((0..20).map(|pathway| [0, 1 + pathway % 11]));
    let mut small = Small::new(200, &Vec::from_iter(pathways.iter().map(|pair| &pair[..])), 1);
    small.mediate(0, 1.0, 1.0);
    for analysis in both_models() {
        let summary = small.fit(&analysis).summary();
        let [finding] = &summary.findings.as_ref().unwrap()[..] else {
            panic!("{:?}", summary.findings)
        };
        assert_eq!((&finding.metabolites[..], finding.pathways.len()), (&["0".to_owned()][..], 20));
        assert_is_product_of_slopes(&finding.effect, &small, &small.m[0]);
        assert!((finding.effect.mean - summary.nie.estimate.mean).abs() < 0.05);
    }
}

#[test]
fn near_twins_are_one_finding_and_unrelated_mediators_are_two() {
    for pathways in [[&[0, 1, 3][..], &[2, 4]], [&[0, 3], &[1, 2, 4]]] {
        let mut small = Small::new(200, &pathways, 1);
        small.mediate(0, 1.0, 0.7);
        small.mediate(2, 1.0, -0.7);
        small.m[1] = &small.m[0] + 0.05 * &small.m[1];
        for analysis in both_models() {
            let mut groups = Vec::from_iter(
                findings(&small, &analysis).into_iter().map(|finding| finding.metabolites),
            );
            groups.iter_mut().for_each(|group| group.sort());
            groups.sort();
            assert_eq!(groups, [vec!["0", "1"], vec!["2"]], "{analysis}");
        }
    }
}

#[test]
fn stand_ins_that_share_the_draws_are_one_finding() {
    // The two copies of the mediator are too noisy to be its twins.
    let (mut shared, [_, joint]) = (0, both_models());
    for seed in 0..40 {
        let mut small = Small::new(100, &[&[0], &[1], &[2], &[3, 4, 5]], seed);
        small.mediate(0, 1.5, 0.5);
        (1..3).for_each(|site| small.m[site] = &small.m[0] + 0.65 * &small.m[site]);
        let summary = small.fit(&joint).summary();
        let [best, next] = [0, 1].map(|rank| &summary.metabolites[rank]);
        let are_copies = [best, next].iter().all(|one| ["0", "1", "2"].contains(&&*one.id));
        if are_copies
            && best.pip_mediator < 0.8
            && next.pip_mediator > 0.25
            && (0.7..1.1).contains(&(best.pip_mediator + next.pip_mediator))
        {
            let found = summary.findings.as_ref().unwrap();
            assert!(
                found.len() == 1
                    && found[0].metabolites.starts_with(&[best.id.clone(), next.id.clone()]),
                "seed {seed}: {found:?}"
            );
            assert!(found[0].probability > best.pip_mediator + 0.1);
            shared += 1;
        }
    }
    assert!(shared >= 3, "only {shared} studies left the mediator in doubt");
}

#[test]
fn every_selected_pathway_is_in_a_finding_under_any_rule() {
    for scenario in [Scenario::S1, Scenario::Correlated, Scenario::Confounded] {
        let data = Simulation::new(scenario).generate(1).unwrap();
        for fit in both_models()
            .map(|analysis| analysis.draws(500).fit(&data.study, &data.network).unwrap())
        {
            let thresholds = [0.05, 0.3, 0.5, 0.9].map(SelectionRule::Threshold);
            for rule in thresholds.into_iter().chain([0.05, 0.3].map(SelectionRule::Fdr)) {
                let summary = fit.summarise(SummaryOptions::new(rule, 0.95).unwrap());
                let found = summary.findings.as_ref().unwrap();
                for pathway in summary.selected() {
                    assert!(
                        found.iter().any(|finding| finding.pathways.contains(&pathway.id)),
                        "{scenario}, {rule}: {}",
                        pathway.id
                    );
                }
                if let SelectionRule::Threshold(threshold) = rule {
                    assert!(found.iter().all(|finding| finding.probability >= threshold));
                }
            }
        }
    }
}

/// It would panic if it were shown a metabolite in no pathway.
#[derive(Clone)]
struct ByFirstPathway;

impl SelectionPrior for ByFirstPathway {
    fn log_odds(&self, site: MetaboliteIndex, _: &[bool], context: &PriorContext<'_>) -> f64 {
        -(context.graph().pathways_of(site)[0].get() as f64)
    }
}

#[test]
fn an_unmatched_mediator_is_a_finding_of_the_joint_model_and_a_warning_of_pls() {
    let mut small = Small::new(200, &[&[0, 1], &[2, 3]], 1);
    small.mediate(11, 1.0, 1.0);
    let mut abundances = small.m.pop().unwrap().exp2();
    // The two lowest are not detected.
    let mut rows = Vec::from_iter(0..200);
    rows.sort_by(|&a, &b| abundances[a].total_cmp(&abundances[b]));
    (abundances[rows[0]], abundances[rows[1]]) = (f64::NAN, 0.0);
    small.m.iter_mut().for_each(|values| *values = values.exp2());
    let builder =
        small.builder().nan_is_missing().unmatched(Metabolite::new("unknown", &abundances));
    let builder = builder.unmatched(Metabolite::new("arm", &(&small.x + 1.0)));
    let study = builder.unmatched(Metabolite::new("no abundance", &small.y)).build().unwrap();
    let [pls, joint] = both_models().map(|analysis| {
        let analysis = analysis.step(Preparation::new().log2(true)).exposure_prior(ByFirstPathway);
        analysis.fit(&study, &small.network).unwrap()
    });
    let warning = pls.notes().warnings.iter().find(|warning| warning.kind == WarningKind::StandIns);
    assert!(warning.unwrap().message.starts_with("unknown, which is left out"));

    let summary = joint.summary();
    let [finding] = &summary.findings.as_ref().unwrap()[..] else {
        panic!("{:?}", summary.findings)
    };
    assert_eq!(
        (&finding.metabolites[..], finding.pathways.len()),
        (&["unknown".to_owned()][..], 0)
    );
    assert_eq!(summary.selected().count(), 0);
    // The gap and the zero are both given half of the least abundance.
    let least = abundances.iter().copied().filter(|&value| value > 0.0).fold(f64::MAX, f64::min);
    let logged = abundances.mapv(|value| value.max(least / 2.0).log2());
    for effect in [&finding.effect, &summary.effect("nie_outside_pathways").unwrap().estimate] {
        assert_is_product_of_slopes(effect, &small, &logged);
    }
    assert_eq!(
        Vec::from_iter(joint.notes().dropped.iter().map(|item| &item.id)),
        ["no abundance", "arm"]
    );
    let parts = joint.nie_parts().fold(-joint.nie(), |sum, part| sum + part.1);
    assert!(parts.iter().all(|left| left.abs() < 1e-12));
}

#[test]
fn a_long_route_is_found_only_where_its_reactions_carry_the_effect() {
    let [_, joint] = both_models();
    for (steps, broken) in [(2, None), (4, None), (4, Some(2))] {
        let mut small = Small::new(200, &[&[], &[6, 7, 8], &[9, 10, 11]], 1);
        small.mediate(0, 2.0, 0.0);
        for site in 1..=steps {
            small.network.add_reaction(
                "p0",
                Reaction::new(site.to_string(), [(site - 1).to_string()], [site.to_string()]),
            );
            small.m[site] = &small.m[site] + f64::from(broken != Some(site)) * &small.m[site - 1];
        }
        small.mediate(steps, 0.0, 1.0);
        let is_selected =
            |analysis: &Analysis| small.fit(analysis).summary().pathway("p0").unwrap().selected;
        assert_eq!(is_selected(&joint), broken.is_none(), "{steps} steps, broken at {broken:?}");
        assert!(!is_selected(&joint.clone().configure(|settings| settings.reach = Reach::Child)));
    }
}

#[test]
fn a_screen_that_passes_only_outsiders_is_named_as_the_cause() {
    let ([_, joint], mut small) = (both_models(), Small::new(200, &[&[0, 1], &[2, 3]], 1));
    small.mediate(11, 1.0, 1.0);
    let fit = joint
        .step(Screen::new(1e-4, ScreenOn::Exposure))
        .fit(&small.builder().build().unwrap(), &small.network);
    assert!(matches!(fit, Err(Error::NothingPassedScreen(_))));
}

#[test]
fn thousands_of_unmoved_metabolites_do_not_add_up_to_the_exposure() {
    let (small, rng) = (Small::new(100, &[&[0, 1]], 1), &mut ChainRng::seed_from_u64(2));
    let builder = (0..10_000).fold(small.builder(), |builder, id| {
        let values = normal(100, rng) + 1.5 * f64::from(id < 40) * &small.x;
        builder.unmatched(Metabolite::new(format!("u{id}"), &values))
    });
    let [_, joint] = both_models();
    let problem = joint.prepare(&builder.build().unwrap(), &small.network).unwrap();
    let (_, signature) = problem.composites().find(|(name, _)| *name == "signature").unwrap();
    // The forty alone give t = sqrt(40 * 1.5^2 * 25) = 47, and every weight would give over 100.
    let effect = problem.total_effect(signature);
    assert!((35.0..65.0).contains(&(effect.location / effect.scale)), "{effect:?}");
}

//! What is taken from the data once the chains have ended, as a fit keeps little of it.

mod associations;
mod descriptives;
mod evidence;
mod influence;
mod likeness;
mod maps;
mod proxies;
mod run;
mod strongest_covariate;

use hdmed_fit::{Assembly, Descriptives, Doubt, IdentityDraws, Record, Review};
use hdmed_graph::MetaboliteIndex;
use hdmed_graph::Network;
use hdmed_likelihood::Fitted;
use hdmed_regression::add_scaled;

use crate::outcome::Inclusion;
use crate::problem::Problem;
use crate::run::Sampler;
pub(crate) use descriptives::describe;

/// The chains' records, joined.
pub(crate) struct Joined {
    pub(crate) assembly: Assembly,
    /// Each sample's mean linear predictor, and the sum of each column's slopes.
    predictor: Vec<f64>,
    slopes: Vec<f64>,
}

pub(crate) fn join(
    described: &Descriptives,
    problem: &Problem,
    sampler: &Sampler<'_>,
    records: &[Record],
) -> Joined {
    let draws = records[0].draw_count();
    let [mut predictor, mut slopes] =
        [&records[0].predictor, &records[0].slope_sums].map(|sums| vec![0.0; sums.len()]);
    for record in records {
        add_scaled(
            &mut predictor,
            1.0 / (records.len() * record.predictions) as f64,
            &record.predictor,
        );
        add_scaled(&mut slopes, 1.0, &record.slope_sums);
    }
    let (study, graph, step) = (problem.study(), problem.whole_graph(), problem.exposure_step());
    let alphas = graph.metabolites().map(|site| problem.exposure_coefficient(site));
    let alphas = alphas
        .map(|alpha| [alpha.location * step, alpha.scale * step.abs(), alpha.degrees_of_freedom]);
    let metabolites = graph.metabolites().zip(study.metabolites()).zip(alphas);
    let metabolites = metabolites.map(|((site, own), alpha)| (own, alpha, doubt(problem, site)));
    let mut run = run::describe(problem, sampler);
    (run.settings.draws, run.descriptives) = (draws, Some(described.clone()));
    let mut notes = study.notes().clone();
    notes.proposals.clear();
    Joined { assembly: Assembly::new(run, notes, graph, metabolites, records), predictor, slopes }
}

/// Looks at the data in the light of the draws.
pub(crate) fn review(
    problem: &Problem,
    network: &Network,
    sampler: &Sampler<'_>,
    joined: Joined,
) -> (Assembly, Review) {
    let (Joined { mut assembly, predictor, slopes }, study) = (joined, problem.study());
    if problem.needs.uncertain_identity {
        assembly.weigh_matches();
    }

    let is_likelihoods = |(name, _): &(&str, f64)| {
        !["exposure_", "outcome_"].iter().any(|stage| name.starts_with(stage))
    };
    let parameters: Vec<_> =
        assembly.hyperparameter_means().take_while(is_likelihoods).map(|(_, mean)| mean).collect();
    let likely = assembly.likely_mediators();
    let sets = assembly.credible_sets(likeness::twins_and_kin(problem, &likely));
    let mediators = Vec::from_iter(sets.iter().filter(|set| set.1 >= 0.5).map(|set| set.0[0]));
    let fitted = Fitted::new(study, &problem.outcome.coded, &predictor, &parameters, &mediators);
    let comparison = problem.likelihood.assess(&fitted, assembly.notes_mut());
    let [pathways, exposed, affects_outcome] = assembly.inclusion();
    let inclusion = Inclusion { pathways, exposed, affects_outcome };
    sampler.outcome_model.review(problem, &inclusion, assembly.notes_mut());

    let mean_slopes = Vec::from_iter(slopes.iter().map(|sum| sum / assembly.draw_count() as f64));
    let review = Review {
        // A score gives slopes to metabolites that have none of their own.
        proxies: if problem.needs.unshrunk_exposure || assembly.has_drivers() {
            proxies::find(problem, &sets, &mean_slopes)
        } else {
            Vec::new()
        },
        evidence: evidence::gather(problem, &likely, &inclusion.affects_outcome),
        associations: associations::of_each(problem),
        other_ids: maps::other_ids(problem, network),
        maps: maps::of_likely(problem, network, &likely),
        comparison,
        strongest_covariate: strongest_covariate::find(problem, &slopes),
        permutation_maxima: Vec::new(),
    };
    (assembly, review)
}

fn doubt(problem: &Problem, site: MetaboliteIndex) -> Doubt {
    let metabolite = &problem.study().metabolites()[site];
    let candidates = metabolite.candidates().iter().map(|own| (own.compounds.clone(), own.prior));
    let rest = 1.0 - metabolite.candidates().iter().map(|own| own.prior).sum::<f64>();
    let identities =
        problem.identities(site).iter().zip(candidates.chain([(Vec::new(), rest.max(0.0))]));
    let identities = identities.map(|(identity, (compounds, prior))| IdentityDraws {
        compounds,
        pathways: identity.pathways.iter().map(|pathway| pathway.get()).collect(),
        prior,
        given_exposure: identity.probability,
        ..IdentityDraws::default()
    });
    Doubt {
        is_feature: metabolite.feature().is_some(),
        coeluting: problem.coeluting.get(metabolite.id()).cloned().unwrap_or_default(),
        identities: identities.collect(),
    }
}

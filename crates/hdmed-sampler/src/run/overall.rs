//! The overall effects of a draw, on every scale and under the study's design.

use hdmed_design::DirectError;
use hdmed_effects::{Effects, RiskDifferences, Slopes};
use hdmed_fit::Series;
use hdmed_graph::MetaboliteIndex;
use hdmed_ising::ChainRng;
use hdmed_study::UsedIn;

use hdmed_regression::add_scaled;
use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};

use super::bins::{Bins, Predictors};
use super::fragility::Fragility;
use super::outcome_stage::OutcomeStage;
use crate::problem::{Direction, Problem};

/// With fewer people than this, bins would save no time.
const BINNED_FROM: usize = 2048;

pub(super) struct OverallSampler<'a> {
    problem: &'a Problem,
    /// The contrast's reference and its other end, in the sampler's units.
    pub(super) levels: [f64; 2],
    /// With an interaction, the population's mean of each metabolite, and of the exposure.
    means: (Vec<f64>, f64),
    sum: Direction,
    fragility: Fragility<'a>,
    /// For each sample, how much its metabolites add to the exposure's slope.
    modifiers: Vec<f64>,
    bootstrap: Vec<f64>,
    /// For a large study in which everyone has the same effects on the predictor.
    bins: Option<Box<Bins>>,
    people: People,
}

impl<'a> OverallSampler<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let rows = problem.sample_count();
        let interacting =
            problem.whole_graph.metabolites().filter(|_| problem.settings.interaction);
        let means = interacting.map(|site| problem.design.mean(problem.regressors.values(site)));
        Self {
            problem,
            levels: [problem.contrast.reference, problem.contrast.x]
                .map(|level| problem.exposure_scale.apply(level)),
            means: (means.collect(), problem.design.mean(&problem.regressors.exposure)),
            fragility: Fragility::new(problem),
            sum: problem.first_stage.residuals.origin(),
            modifiers: vec![0.0; if problem.settings.interaction { rows } else { 0 }],
            bins: (rows > BINNED_FROM
                && !problem.settings.interaction
                && problem.study().strata(UsedIn::OutcomeModel).is_none())
            .then(|| Box::new(Bins::new())),
            people: People {
                predictors: Vec::with_capacity(rows),
                weights: Vec::with_capacity(rows),
                means: Vec::with_capacity(rows),
            },
            bootstrap: vec![0.0; problem.design.cluster_count(0)],
        }
    }

    /// `slopes` are those at the contrast's other end, and `effects` are theirs. `record` is given each
    /// quantity in the user's units.
    pub(super) fn draw(
        &mut self,
        stage: &OutcomeStage<'_>,
        slopes: &Slopes<'_>,
        effects: &Effects<'_>,
        rng: &mut ChainRng,
        mut record: impl FnMut(Series, f64),
    ) {
        let (problem, changes) = (self.problem, || stage.draw.slopes.interactions());
        let (unit, step) = (stage.draw.unit(problem), problem.exposure_step());
        let direct = effects.direct() + self.design_error(stage, rng);
        let through_changes: f64 =
            changes().map(|(site, change)| change * effects.on_metabolite(site)).sum();
        let terms = || slopes.iter().chain(slopes.diffuse());
        let mut natural = direct;
        if problem.settings().interaction {
            let of_mean = (self.variance(changes())
                / problem.first_stage.errors().degrees_of_freedom())
            .sqrt();
            natural += changes().map(|(site, change)| change * self.means.0[site]).sum::<f64>()
                + through_changes * (self.levels[0] - self.means.1)
                + of_mean * rng.sample::<f64, _>(StandardNormal);
            let at_reference = self
                .variance(terms().chain(changes().map(|(site, change)| (site, -step * change))));
            let pure = effects.indirect() - step * through_changes;
            record(Series::NiePure, unit * step * pure);
            record(Series::Cde, unit * step * direct);
            record(
                Series::SpreadChange,
                unit * unit * (self.variance(terms()) - at_reference) / 2.0,
            );
        }
        let (parts, nie) = (effects.parts(), unit * step * effects.indirect());
        let spread = self.orientation(terms()) * self.fragility.spread(terms).abs();
        let noise = stage.draw.likelihood.error_sd(stage.draw.residual_sd);
        record(Series::Nde, unit * step * natural);
        record(Series::Nie, nie);
        for (series, part) in Series::PARTS.into_iter().zip([
            parts.in_pathways,
            parts.outside_pathways,
            parts.diffuse,
        ]) {
            record(series, unit * step * part);
        }
        if problem.scales.mean().is_some() {
            self.place_people(stage, [direct, effects.indirect(), through_changes], rng);
            let likelihood = &stage.draw.likelihood;
            let differences = self.people.average(|people| likelihood.means(people));
            record(Series::NdeDifference, differences.direct);
            record(Series::NieDifference, differences.indirect);
            record(Series::MeanAtReference, differences.reference);
            if problem.scales.second_mean().is_some() {
                let differences = self.people.average(|people| likelihood.second_means(people));
                record(Series::NdeSecondDifference, differences.direct);
                record(Series::NieSecondDifference, differences.indirect);
            }
        }
        record(Series::RhoAtZero, if spread != 0.0 { spread / spread.hypot(noise) } else { 0.0 });
        record(Series::RhoSlope, if spread != 0.0 { nie * noise / spread } else { 0.0 });
    }

    fn variance(&mut self, terms: impl Iterator<Item = (MetaboliteIndex, f64)>) -> f64 {
        let problem = self.problem;
        problem.first_stage.residuals.variance(problem.regressors.columns(), terms, &mut self.sum)
    }

    /// The sign that makes the composite one that the contrast raises. A lone metabolite is its own.
    fn orientation(&self, terms: impl Iterator<Item = (MetaboliteIndex, f64)>) -> f64 {
        let problem = self.problem;
        let is_alone = problem.whole_graph.metabolite_count() == 1;
        let rise = |site| {
            if is_alone {
                1.0
            } else {
                problem.exposure_step() * problem.first_stage.errors().least_squares(site)
            }
        };
        terms.map(|(site, slope)| slope * rise(site)).sum::<f64>().signum()
    }

    /// The term that is added to a draw of the direct effect to change its variance from `given`, that of the tempered
    /// likelihood, to `wanted`, its sandwich variance. With a Gaussian outcome the draw's own standard normal error is
    /// rescaled. Otherwise independent noise is added, which can widen the posterior but not narrow it.
    fn design_error(&self, stage: &OutcomeStage<'_>, rng: &mut ChainRng) -> f64 {
        let Some(DirectError { robust_variance: wanted, model_variance: given }) =
            self.problem.outcome.tempering.map(|own| own.direct)
        else {
            return 0.0;
        };
        match stage.is_gaussian() {
            true => (wanted.sqrt() - given.sqrt()) * stage.draw.response.direct_error(),
            false => (wanted - given).max(0.0).sqrt() * rng.sample::<f64, _>(StandardNormal),
        }
    }

    /// Finds each person's three counterfactual linear predictors for g-computation: at the reference exposure, with
    /// only the exposure changed, and with the metabolites changed too. Each person or cluster gets an Exp(1) weight
    /// (the Bayesian bootstrap), for the uncertainty in the population's distribution.
    fn place_people(
        &mut self,
        stage: &OutcomeStage<'_>,
        [direct, indirect, through_changes]: [f64; 3],
        rng: &mut ChainRng,
    ) {
        let (problem, [reference, other]) = (self.problem, self.levels);
        let (design, step) = (&problem.design, other - reference);
        self.modifiers.fill(0.0);
        stage.draw.slopes.interactions().for_each(|(site, change)| {
            add_scaled(&mut self.modifiers, change, problem.regressors.values(site))
        });
        self.bootstrap.fill_with(|| rng.sample(Exp1));
        let weight = |row: usize, rng: &mut ChainRng| {
            let drawn = design
                .clusters
                .get(row)
                .map_or_else(|| rng.sample(Exp1), |&cluster| self.bootstrap[cluster]);
            drawn * design.population.get(row).unwrap_or(&1.0)
        };
        let (predictor, exposure) = (&stage.draw.predictor[..], &problem.regressors.exposure[..]);
        if let Some(bins) = &mut self.bins {
            let is_plain = design.clusters.is_empty() && design.population.is_empty();
            let multiple = direct + indirect;
            let offset = design.shift + reference * multiple;
            let starts = Predictors { own: predictor, offset, exposure, multiple };
            if is_plain {
                bins.count(starts);
            } else {
                bins.weigh(starts, |row| weight(row, rng));
            }
            let (direct, indirect) = (step * direct, step * indirect);
            let path = |(at, weight)| ([at, at + direct, at + (direct + indirect)], weight);
            return self.people.set(bins.people(is_plain, rng).map(path));
        }
        let people =
            predictor.iter().zip(exposure).enumerate().map(|(row, (predictor, exposure))| {
                let (own, moved) =
                    (direct + self.modifiers.get(row).unwrap_or(&0.0), reference - exposure);
                let start =
                    predictor + design.shift + moved * (own + indirect - step * through_changes);
                let middle = start + step * (own + moved * through_changes);
                ([start, middle, middle + step * indirect], weight(row, rng))
            });
        self.people.set(people);
    }
}

/// Room for each person's three predictors and weight, so that the likelihood can take all their means at once.
struct People {
    predictors: Vec<[f64; 3]>,
    weights: Vec<f64>,
    means: Vec<[f64; 3]>,
}

impl People {
    fn set(&mut self, people: impl Iterator<Item = ([f64; 3], f64)>) {
        self.predictors.clear();
        self.weights.clear();
        for (predictors, weight) in people {
            self.predictors.push(predictors);
            self.weights.push(weight);
        }
    }

    /// `to_means` replaces each predictor by a mean of the outcome.
    fn average(&mut self, to_means: impl FnOnce(&mut [[f64; 3]])) -> RiskDifferences {
        self.means.clone_from(&self.predictors);
        to_means(&mut self.means);
        RiskDifferences::of_people(
            |mean| mean,
            self.means.iter().copied().zip(self.weights.iter().copied()),
        )
    }
}

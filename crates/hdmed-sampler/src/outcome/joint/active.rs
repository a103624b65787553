//! The regression of the outcome on the metabolites that affect it.

use hdmed_effects::Slopes;
use hdmed_graph::MetaboliteIndex;
use hdmed_ising::ChainRng;
use hdmed_regression::{CandidateColumn, Noise, Predictor, Slab, SlabRegression};

use super::background::Background;
use crate::outcome::CERTAIN;
use crate::outcome::slope_prior::SlopePrior;
use crate::problem::Problem;
use crate::response::Response;

/// The prior variance of a forced metabolite's slope, which is not shrunk with the others.
const FORCED_VARIANCE: f64 = 10.0;

/// The response, with a background integrated out of it.
pub(super) struct Given<'g, 'a> {
    pub(super) response: &'g mut Response<'a>,
    pub(super) background: &'g mut Background,
}

/// A metabolite, or its product with the exposure.
#[derive(Clone, Copy)]
struct Column {
    owner: MetaboliteIndex,
    index: MetaboliteIndex,
    /// The column is multiplied by this, which gives its slope the prior variance `prior_scale^2 h` under the common slab.
    prior_scale: f64,
}

pub(super) struct ActiveSet<'a> {
    problem: &'a Problem,
    members: Vec<MetaboliteIndex>,
    /// In the regression's order. A member's product comes straight after it.
    columns: Vec<Column>,
    regression: SlabRegression,
    directions: Vec<f64>,
    forced: Vec<MetaboliteIndex>,
    /// Which metabolites bring their products with them. A member's must not change.
    pub(super) interacts: Vec<bool>,
    spare: SlabRegression,
    scratch: Vec<f64>,
}

impl<'a> ActiveSet<'a> {
    /// Holds `members`, but has no regression until it is rebuilt.
    pub(super) fn new(problem: &'a Problem, slab: Slab, members: &[MetaboliteIndex]) -> Self {
        let (count, interacts) =
            (problem.whole_graph().metabolite_count(), problem.settings().interaction);
        let room = (count * (1 + usize::from(interacts))).min(1024);
        let mut set = Self {
            problem,
            members: Vec::with_capacity(room),
            columns: Vec::with_capacity(room),
            regression: SlabRegression::with_capacity(slab, Noise::UNIT, room),
            directions: directions(problem),
            forced: problem.forced().collect(),
            interacts: vec![false; count],
            spare: SlabRegression::with_capacity(
                slab,
                Noise::UNIT,
                if interacts { room } else { 0 },
            ),
            scratch: Vec::with_capacity(room + 1),
        };
        set.members.extend_from_slice(members);
        problem.forced().for_each(|site| set.interacts[site] = interacts);
        set
    }

    pub(super) fn members(&self) -> &[MetaboliteIndex] {
        &self.members
    }

    pub(super) fn slab(&self) -> Slab {
        self.regression.slab()
    }

    pub(super) fn log_bayes_factor(&self) -> f64 {
        let assumed = self.forced.iter().filter(|site| self.members.contains(site)).count();
        self.regression.log_bayes_factor() + CERTAIN * assumed as f64
    }

    #[inline]
    pub(super) fn is_forced(&self, site: MetaboliteIndex) -> bool {
        self.forced.contains(&site)
    }

    /// What a user's hypothesis adds to a metabolite's log Bayes factor.
    #[inline]
    fn assumed(&self, site: MetaboliteIndex) -> f64 {
        if self.is_forced(site) { CERTAIN } else { 0.0 }
    }

    /// A metabolite's column, and its interaction with the exposure if it has one. The interaction's slope is
    /// `N(0, (h + tau) sigma^2)`: it has no part in the common effect, but the same marginal variance as a slope that
    /// does. For a forced metabolite both have the variance `FORCED_VARIANCE * sigma^2`.
    #[inline]
    fn columns_of(&self, owner: MetaboliteIndex) -> (Column, Option<Column>) {
        let slab = self.slab();
        let forced = self.is_forced(owner).then(|| (FORCED_VARIANCE / slab.variance()).sqrt());
        let product =
            self.interacts[owner].then(|| self.problem.product_with_exposure(owner)).flatten();
        let wide = || forced.unwrap_or((1.0 + slab.common_variance() / slab.variance()).sqrt());
        (
            Column { owner, index: owner, prior_scale: forced.unwrap_or(1.0) },
            product.map(|index| Column { owner, index, prior_scale: wide() }),
        )
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.members.clone_from(&other.members);
        self.columns.clone_from(&other.columns);
        self.regression.copy_from(&other.regression);
    }

    /// Factorises afresh, which also clears the rounding error of earlier updates.
    pub(super) fn rebuild(
        &mut self,
        members: &[MetaboliteIndex],
        slab: Slab,
        given: &mut Given<'_, '_>,
    ) {
        members.clone_into(&mut self.members);
        self.columns.clear();
        self.regression.reset(slab, given.background.noise(given.response));
        for &site in members {
            let (own, product) = self.columns_of(site);
            for column in [own].into_iter().chain(product) {
                self.candidate(column, given).push();
                self.columns.push(column);
            }
        }
    }

    #[inline]
    fn candidate(
        &mut self,
        Column { index, prior_scale, .. }: Column,
        given: &mut Given<'_, '_>,
    ) -> CandidateColumn<'_> {
        let Given { response, background } = given;
        background.locate(index, response);
        let others = self.columns.iter().map(|other| other.index).chain([index]);
        background.products(others, index, response, &mut self.scratch);
        let square = self.scratch.pop().expect("it was the last");
        self.scratch
            .iter_mut()
            .zip(&self.columns)
            .for_each(|(product, other)| *product *= prior_scale * other.prior_scale);
        let predictor = Predictor::new(
            &self.scratch,
            prior_scale * prior_scale * square,
            prior_scale * background.with_outcome(index, response),
        );
        self.regression.candidate(predictor.direction(self.direction(index)))
    }

    #[inline]
    fn direction(&self, column: MetaboliteIndex) -> f64 {
        self.directions.get(column.get()).map_or(0.0, |&direction| direction)
    }

    /// The log Bayes factor of a metabolite that is not a member.
    #[inline]
    pub(super) fn evidence_for(&mut self, site: MetaboliteIndex, given: &mut Given<'_, '_>) -> f64 {
        let mut evidence = 0.0;
        self.offer(site, given, |seen| {
            evidence = seen;
            false
        });
        evidence
    }

    /// Adds a metabolite if `decide` says so on seeing its log Bayes factor.
    #[inline]
    pub(super) fn offer(
        &mut self,
        site: MetaboliteIndex,
        given: &mut Given<'_, '_>,
        decide: impl FnOnce(f64) -> bool,
    ) -> bool {
        let ((own, product), mut evidence) = (self.columns_of(site), self.assumed(site));
        if product.is_some() {
            let candidate = self.candidate(own, given);
            evidence += candidate.log_bayes_factor();
            candidate.push();
            self.columns.push(own);
        }
        let last = product.unwrap_or(own);
        let candidate = self.candidate(last, given);
        let added = decide(evidence + candidate.log_bayes_factor());
        if added {
            candidate.push();
            self.columns.push(last);
            self.members.push(site);
        } else if product.is_some() {
            self.columns.pop();
            self.regression.remove(self.columns.len());
        }
        added
    }

    /// The log Bayes factor of a member, given the others.
    pub(super) fn log_bayes_factor_of(&mut self, member: MetaboliteIndex) -> f64 {
        let Some(position) = self.position(member) else { return 0.0 };
        let mut evidence = self.assumed(member);
        if !self.interacts[member] {
            return evidence + self.regression.log_bayes_factor_of(position);
        }
        evidence += self.regression.log_bayes_factor_of(position + 1);
        self.spare.copy_from(&self.regression);
        self.spare.remove(position + 1);
        evidence + self.spare.log_bayes_factor_of(position)
    }

    /// Drops a metabolite that `is_member`, and adds any other.
    #[inline]
    pub(super) fn flip(
        &mut self,
        site: MetaboliteIndex,
        is_member: bool,
        given: &mut Given<'_, '_>,
    ) {
        if is_member {
            self.remove(site);
        } else {
            self.offer(site, given, |_| true);
        }
    }

    /// Does nothing if the metabolite is not a member.
    pub(super) fn remove(&mut self, site: MetaboliteIndex) {
        self.members.retain(|&member| member != site);
        while let Some(position) = self.position(site) {
            self.columns.remove(position);
            self.regression.remove(position);
        }
    }

    fn position(&self, site: MetaboliteIndex) -> Option<usize> {
        self.columns.iter().position(|column| column.owner == site)
    }

    /// Each column's own part of its slope has the column's number as its key, and the common effect comes after them all.
    pub(super) fn slope_prior(&self, prior: &mut SlopePrior) {
        let [own, common] = [self.slab().variance(), self.slab().common_variance()].map(f64::sqrt);
        for column in &self.columns {
            prior.add(column.index.get(), [(column.index, own * column.prior_scale)]);
        }
        if common > 0.0 {
            let weight =
                |column: &Column| common * column.prior_scale * self.direction(column.index);
            prior.add(usize::MAX, self.columns.iter().map(|column| (column.index, weight(column))));
        }
    }

    /// Draws the slopes, and then the background's. Returns the residual standard deviation.
    pub(super) fn draw(
        &mut self,
        background: &mut Background,
        slopes: &mut Slopes<'_>,
        rng: &mut ChainRng,
    ) -> f64 {
        let residual_sd = self.regression.draw(&mut self.scratch, rng);
        let drawn = || {
            self.columns
                .iter()
                .zip(&self.scratch)
                .map(|(column, slope)| (column, column.prior_scale * slope))
        };
        for (column, slope) in drawn() {
            if column.index == column.owner {
                slopes.add(column.owner, slope)
            } else {
                slopes.add_interaction(column.owner, slope)
            }
        }
        background.draw(
            drawn().map(|(column, slope)| (column.index, slope)),
            slopes,
            residual_sd,
            rng,
        );
        residual_sd
    }
}

/// The sign of the exposure's effect on each metabolite. It depends only on the exposure and the
/// metabolites, on which the outcome model conditions.
fn directions(problem: &Problem) -> Vec<f64> {
    let direction = |site| problem.exposure_coefficient(site).location.signum();
    let mut directions: Vec<_> = problem.whole_graph().metabolites().map(direction).collect();
    problem.forced().for_each(|site| directions[site] = 0.0);
    directions
}

//! The exposure's effects on the metabolites, under the study's design.

use hdmed_design::Sandwich;
use hdmed_fit::Settings;
use hdmed_graph::{MetabolicGraph, MetaboliteIndex};
use hdmed_study::{Adjustment, Error};

use super::columns::ColumnSet;
use super::exposure::{ExposureModel, count_passing};
use super::parent_regressions::ParentRegressions;
use super::residuals::Residuals;

#[derive(Debug)]
pub(crate) struct FirstStage {
    /// The flat columns of the metabolites' regressions, unweighted.
    pub(crate) adjustment: Adjustment,
    pub(crate) model: ExposureModel,
    pub(crate) residuals: Residuals,
    /// The errors of the exposure's effects, if they are not those that the residuals imply.
    robust_errors: Option<Residuals>,
    /// The exposure's effects among cases and controls alike, if those above favour the controls.
    impartial: Option<Residuals>,
    pub(crate) inheritance: ParentRegressions,
}

impl FirstStage {
    /// Fits the regressions, which may drop edges from `graph`. Also returns the whole graph, in which
    /// the metabolites in no pathway follow.
    pub(super) fn new(
        graph: &mut MetabolicGraph,
        columns: ColumnSet<'_>,
        adjustment: Adjustment,
        sandwich: Option<&Sandwich<'_>>,
        settings: &Settings,
    ) -> (Self, MetabolicGraph) {
        let (mut model, residuals, robust_errors) = match sandwich {
            None => {
                let model = ExposureModel::new(
                    graph,
                    &Vec::from_iter(columns.iter()),
                    columns,
                    &adjustment,
                    None,
                    settings,
                );
                (model, Residuals::new(adjustment.clone(), columns), None)
            }
            Some(sandwich) => under_design(graph, columns, sandwich, settings),
        };
        let errors = robust_errors.as_ref().unwrap_or(&residuals);
        let p_values = Vec::from_iter(
            (0..columns.metabolite_count())
                .map(|site| errors.total_effect(columns, MetaboliteIndex::new(site)).p_value()),
        );
        model.associated =
            count_passing(&p_values, graph.metabolite_count(), settings.sparsity_fdr);
        let outsiders = columns.metabolites[graph.metabolite_count()..].iter();
        let whole_graph =
            graph.clone().with_outsiders(outsiders.map(|outsider| outsider.id().to_owned()));
        let inheritance = ParentRegressions::new(&whole_graph, errors, columns);
        (
            Self { adjustment, model, residuals, robust_errors, impartial: None, inheritance },
            whole_graph,
        )
    }

    /// Takes in a composite, which is the last of `columns`.
    pub(super) fn push(&mut self, columns: ColumnSet<'_>, weights: &[f64]) {
        for residuals in [&mut self.residuals]
            .into_iter()
            .chain(&mut self.robust_errors)
            .chain(&mut self.impartial)
        {
            residuals.push(columns, weights);
        }
    }

    /// Estimates the exposure's effects again from cases and controls together, unweighted, for use as the weights of
    /// composites. Weights estimated from the controls alone overfit them: the composite would be more strongly
    /// associated with the exposure in controls than in cases, and so would seem protective.
    pub(super) fn fit_on_cases_and_controls(
        &mut self,
        adjustment: Adjustment,
        columns: ColumnSet<'_>,
    ) {
        self.impartial = Some(Residuals::new(adjustment, columns));
    }

    /// What gives the exposure's effects, when they are to choose or to weigh columns of the outcome's regression.
    pub(crate) fn for_choosing(&self) -> &Residuals {
        self.impartial.as_ref().unwrap_or(self.errors())
    }

    /// What gives the exposure's effects on the columns, and their errors.
    #[inline]
    pub(crate) fn errors(&self) -> &Residuals {
        self.robust_errors.as_ref().unwrap_or(&self.residuals)
    }
}

/// The most parents that a metabolite keeps, when the samples leave these degrees of freedom.
pub(super) fn cap_on_parents(chosen: Option<usize>, freedom: usize) -> Result<usize, Error> {
    let (cap, most) = (chosen.unwrap_or((freedom / 5).clamp(1, 20)), freedom - 3);
    Error::require(
        cap <= most,
        "the cap on parents",
        format_args!("at most {most} for these samples"),
        cap,
    )?;
    Ok(cap)
}

/// The regressions, the population's residuals, and the errors of the exposure's effects. Each needs a vector
/// for every column, so each is finished before the next is begun.
fn under_design(
    graph: &mut MetabolicGraph,
    columns: ColumnSet<'_>,
    sandwich: &Sandwich<'_>,
    settings: &Settings,
) -> (ExposureModel, Residuals, Option<Residuals>) {
    let (adjustment, scaled) =
        (&sandwich.adjustment, || columns.iter().map(|own| sandwich.scale(own)));
    let (regressions, parts): (Vec<_>, _) =
        scaled().map(|values| sandwich.regress(&values)).unzip();
    let estimates = Vec::from_iter(regressions.iter().map(|own| own.estimate));
    let errors = Residuals::of_design(estimates.clone(), parts, 1.0, sandwich.freedom);

    let mut vectors = Vec::from_iter(scaled());
    let robust = Some((&regressions[..], sandwich.freedom));
    let model = ExposureModel::new(
        graph,
        &Vec::from_iter(vectors.iter().map(Vec::as_slice)),
        columns,
        adjustment,
        robust,
        settings,
    );
    vectors.iter_mut().for_each(|values| *values = adjustment.projection().residuals(values));
    let per_sample = (adjustment.degrees_of_freedom() as f64).recip();
    (
        model,
        Residuals::of_design(estimates, vectors, per_sample, sandwich.effective_residual_df()),
        Some(errors),
    )
}

//! The metabolites that enter the model, standardised and placed in the graph.

use std::collections::HashMap;

use hdmed_graph::{DropReason, GraphOptions, Measured, MetabolicGraph, Network};
use hdmed_study::{Adjustment, DroppedKind, Error, Metabolite, Notes, Scale, Study, UsedIn};

use super::features::{self, Coeluting};
use super::needs::Needs;

/// A standardised metabolite with less residual variance than this has none.
pub(crate) const ROUNDING: f64 = 1e-10;

/// Leaves the study with the metabolites that vary and are in a pathway, standardised and in the
/// graph's order. If the model needs every one, those in none follow in the order of their IDs.
pub(super) fn place(
    study: &mut Study,
    network: &Network,
    options: &GraphOptions,
    needs: Needs,
) -> Result<(MetabolicGraph, Coeluting), Error> {
    let constant = study.drop_metabolites(|metabolite| {
        (!has_gaps(metabolite) && Scale::standard(metabolite.as_slice()).is_none())
            .then(|| "it is constant".to_owned())
    });
    if study.metabolites().is_empty() {
        let cause = if constant > 0 {
            "every metabolite has the same value in all the samples used"
        } else {
            "every metabolite has been left out"
        };
        return Err(Error::Failed(format!("{cause}, so there is nothing to fit")));
    }
    let coeluting =
        if needs.uncertain_identity { features::merge(study) } else { Coeluting::new() };
    for metabolite in study
        .metabolites_mut()
        .iter_mut()
        .filter(|own| needs.uncertain_identity && own.feature().is_none())
    {
        metabolite.add_compounds(Vec::from_iter(
            metabolite.candidates().iter().flat_map(|own| own.compounds.clone()),
        ));
    }
    let is_in_doubt =
        |metabolite: &Metabolite| needs.uncertain_identity && !metabolite.candidates().is_empty();
    let measured: Vec<_> = study
        .metabolites()
        .iter()
        .map(|metabolite| {
            let measured = Measured::matching(metabolite.id(), metabolite.compounds());
            if is_in_doubt(metabolite) { measured.without_edges() } else { measured }
        })
        .collect();
    let graph =
        MetabolicGraph::after_screening(network, &measured, study.screened_out_members(), options);
    let needs_pathway = !needs.every_metabolite
        || (network.pathways().len() > 0
            && study.metabolites().len() + study.screened_out_members().len() > 1
            && !study.metabolites().iter().all(Metabolite::is_forced));
    if needs_pathway && graph.metabolite_count() == 0 && !study.screened_out_members().is_empty() {
        return Err(Error::NothingPassedScreen("the screen and is in a pathway".to_owned()));
    }
    if needs_pathway && graph.metabolite_count() == 0 {
        return Err(Error::NoMetaboliteInNetwork {
            usable: measured.len(),
            measured: measured
                .iter()
                .take(3)
                .map(|metabolite| metabolite.id().to_owned())
                .collect(),
            known: network.members().into_iter().take(3).map(str::to_owned).collect(),
        });
    }
    let adjustment = Adjustment::new(study, UsedIn::OutcomeModel)?;
    let places: HashMap<_, _> =
        graph.metabolites().map(|site| (graph.metabolite_id(site), site)).collect();
    study.drop_metabolites(|metabolite| {
        let reason = if metabolite.compounds().is_empty() {
            "it matches no compound"
        } else {
            "it is in no pathway"
        };
        match (places.contains_key(metabolite.id()), needs.every_metabolite) {
            (true, _) => None,
            (false, true) if has_gaps(metabolite) => {
                Some(format!("{reason}, and has missing values"))
            }
            (false, true) => is_determined(metabolite, &adjustment)
                .then(|| format!("{reason}, and the exposure and covariates determine it")),
            (false, false) => Some(reason.to_owned()),
        }
    });

    study.metabolites_mut().sort_by_cached_key(|metabolite| {
        places.get(metabolite.id()).ok_or_else(|| metabolite.id().to_owned())
    });
    study
        .metabolites()
        .iter()
        .try_for_each(|metabolite| metabolite.require_complete(study.sample_ids()))?;
    for metabolite in study.metabolites_mut() {
        if let Some(scale) = Scale::standard(metabolite.as_slice()) {
            metabolite.values_mut().mapv_inplace(|value| scale.apply(value));
        }
        if let Some(feature) = metabolite.feature() {
            metabolite.set_name(features::label(metabolite, feature));
        } else if let (None, Some(name)) = (metabolite.name(), name_in(network, metabolite)) {
            metabolite.set_name(name);
        }
    }
    Ok((graph, coeluting))
}

/// Whether only rounding is left of it, so that no data could tell its slope.
fn is_determined(metabolite: &Metabolite, adjustment: &Adjustment) -> bool {
    Scale::standard(metabolite.as_slice()).is_none_or(|scale| {
        let values = scale.apply_all(metabolite.as_slice());
        let projected = adjustment.project(&values);
        projected.residual_product(&projected) < ROUNDING * values.len() as f64
    })
}

fn has_gaps(metabolite: &Metabolite) -> bool {
    metabolite.as_slice().iter().any(|value| value.is_nan())
}

fn name_in(network: &Network, metabolite: &Metabolite) -> Option<String> {
    let first = metabolite.compounds().iter().find_map(|id| network.compound(id)?.name.clone())?;
    Some(match metabolite.compounds().len() - 1 {
        others if metabolite.is_ambiguous() && others > 0 => format!("{first} (or {others} more)"),
        _ => first,
    })
}

/// Lists the edges and pathways that the graph left out.
pub(super) fn note_dropped(graph: &MetabolicGraph, max_parents: usize, notes: &mut Notes) {
    for (id, size) in graph.dropped_pathways() {
        notes.leave_out(
            DroppedKind::Pathway,
            id,
            format!("its {size} measured metabolites are outside the size limits"),
        );
    }
    for dropped in graph.dropped_edges() {
        let reason = match dropped.reason {
            DropReason::Cycle => "it would close a cycle".to_owned(),
            DropReason::TooManyParents => format!("its child already has {max_parents} parents"),
            _ => {
                "its parent copies the child, or is determined by the covariates and other parents"
                    .to_owned()
            }
        };
        let [parent, child] =
            [dropped.edge.parent, dropped.edge.child].map(|site| graph.metabolite_id(site));
        notes.leave_out(DroppedKind::Edge, format!("{parent} -> {child}"), reason);
    }
}

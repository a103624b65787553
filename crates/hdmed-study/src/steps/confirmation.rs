//! Keeping only the metabolites that an earlier fit found, so that their effects are estimated with no selection.

use hdmed_graph::Network;

use super::Step;
use crate::columns::Metabolite;
use crate::error::Error;
use crate::notes::{EarlierFinding, KnownAs};
use crate::study::Study;

/// A [`Step`] that forces one metabolite into the model for each earlier finding, and leaves out all the others.
#[derive(Clone, Debug)]
pub struct Confirmation {
    findings: Vec<EarlierFinding>,
}

impl Confirmation {
    /// Takes the findings, most probable first.
    pub fn new(findings: Vec<EarlierFinding>) -> Self {
        Self { findings }
    }
}

/// How well a metabolite agrees with an earlier one; `None` if it is another. Two compounds that differ are never one for having the
/// same header, since laboratories number their own columns.
fn agreement(metabolite: &Metabolite, earlier: &KnownAs, network: &Network) -> Option<[bool; 3]> {
    let is_sure = !metabolite.ambiguous && metabolite.candidates.is_empty();
    let compounds = metabolite.compounds.iter().filter(|_| is_sure);
    let described = compounds.clone().filter_map(|id| network.compound(id));
    let ids = Vec::from_iter(compounds.chain(described.clone().flat_map(|own| &own.aliases)));
    let is_compound = ids.iter().any(|id| earlier.compounds.contains(id));
    let is_alike = |name: &str| name.trim().to_lowercase() == earlier.name.trim().to_lowercase();
    let mut names =
        [metabolite.label()].into_iter().chain(described.filter_map(|own| own.name.as_deref()));
    let has_name = names.any(is_alike);
    let names_differ = metabolite.name.is_some()
        && earlier.name != earlier.id
        && !has_name
        && metabolite.feature.is_none();
    let has_id = metabolite.id == earlier.id
        && !names_differ
        && (is_compound || ids.is_empty() || earlier.compounds.is_empty());
    (is_compound || has_name || has_id).then_some([is_compound, has_name, has_id])
}

impl Step for Confirmation {
    fn apply(&self, study: &mut Study, network: &Network) -> Result<String, Error> {
        let mut findings = self.findings.clone();
        for finding in &mut findings {
            let best = |earlier: &KnownAs| {
                let free = study.metabolites.iter().enumerate().rev().filter(|own| !own.1.forced);
                let agreeing = free
                    .filter_map(|(place, own)| Some((agreement(own, earlier, network)?, place)));
                agreeing.max_by_key(|own| own.0).map(|own| own.1)
            };
            if let Some(place) = finding.metabolites.iter().find_map(best) {
                study.metabolites[place].forced = true;
                finding.measured_as = Some(study.metabolites[place].id.clone());
            }
        }
        let measured = findings.iter().filter(|own| own.measured_as.is_some()).count();
        if measured == 0 {
            let names =
                Vec::from_iter(findings.iter().take(6).map(|own| &*own.metabolites[0].name))
                    .join("; ");
            return Err(Error::Failed(format!(
                "none of the earlier findings ({names}) is among this study's usable metabolites. They are matched by compound or by name, \
                 so give the same `network`, and `annotations` if the platform differs"
            )));
        }
        study.drop_metabolites(|own| {
            (!own.forced).then_some("it is not among the earlier findings")
        });
        let told = format!(
            "Of the {} findings of an earlier study, {measured} were measured here. Each was fitted by its most probable metabolite that was \
             measured, and counted as confirmed if its interval excluded no effect in the same direction.",
            findings.len()
        );
        study.notes.earlier_findings = findings;
        Ok(told)
    }
}

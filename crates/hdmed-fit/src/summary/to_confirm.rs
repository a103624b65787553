//! What another study needs to know of a fit, to test its findings.

use hdmed_diagnostics::Estimate;
use hdmed_study::{EarlierFinding, KnownAs};

use super::whole::Summary;
use crate::draws::Fit;

impl Fit {
    /// The findings of `summary`, which must be one of this fit's, for another study to test. Forced metabolites count too.
    pub fn findings_to_confirm(&self, summary: &Summary) -> Vec<EarlierFinding> {
        let ends = |own: Estimate| [own.mean, own.lower, own.upper];
        let known_as = |id: &String| {
            let own = summary.metabolite(id)?;
            let is_sure = !own.ambiguous && own.identities.is_empty();
            let matches = self.notes.matches.iter().filter(|found| {
                found.metabolite == *id && ["kegg", "hmdb", "chebi"].contains(&&*found.by)
            });
            let compounds = own
                .compounds
                .iter()
                .chain(&own.other_ids)
                .chain(matches.map(|found| &found.evidence));
            Some(KnownAs {
                id: id.clone(),
                name: own.name.clone(),
                compounds: compounds.filter(|_| is_sure).cloned().collect(),
            })
        };
        let of_one = |finding: &super::parts::Finding| EarlierFinding {
            metabolites: finding.metabolites.iter().filter_map(known_as).collect(),
            effect: ends(finding.effect),
            ratio: finding.ratio.map(ends),
            levels: self.levels(),
            measured_as: None,
        };
        summary.findings().iter().map(of_one).collect()
    }
}

//! Untargeted features, made ready for a model.

use std::collections::{BTreeMap, HashMap};

use hdmed_study::Feature;
use hdmed_study::{Metabolite, Study, Text};

/// For each feature that speaks for others, their IDs.
pub(crate) type Coeluting = BTreeMap<String, Vec<String>>;

/// Of the ions of each compound that have come through the steps, keeps the one that speaks best for them, and
/// any that the user has forced. Each feature takes all the candidates of its group.
pub(super) fn merge(study: &mut Study) -> Coeluting {
    let group = |metabolite: &Metabolite| metabolite.feature()?.group;
    let mut leads = HashMap::new();
    for metabolite in study.metabolites() {
        let Some((number, rank)) = group(metabolite) else { continue };
        let own = (!metabolite.is_forced(), rank, metabolite.id().to_owned());
        leads
            .entry(number)
            .and_modify(|lead: &mut (_, _, _)| *lead = own.clone().min(lead.clone()))
            .or_insert(own);
    }
    let mut coeluting = Coeluting::new();
    let count = study.drop_metabolites(|metabolite| {
        let (.., lead) = &leads[&group(metabolite)?.0];
        (lead != metabolite.id() && !metabolite.is_forced()).then(|| {
            coeluting.entry(lead.clone()).or_default().push(metabolite.id().to_owned());
            Text::new(
                "it is another ion of a compound that was fitted",
                format!("it is another ion of the same compound as '{lead}', which speaks for it"),
            )
        })
    });
    for metabolite in study.metabolites_mut().iter_mut().filter(|own| group(own).is_some()) {
        let candidates = metabolite.candidates().iter().flat_map(|own| own.compounds.clone());
        metabolite.add_compounds(Vec::from_iter(candidates));
        metabolite.set_ambiguous(metabolite.candidates().len() > 1);
    }
    if count > 0 {
        study.notes_mut().method(
        format!("Of the ions of one compound only the highest is fitted, which leaves out {count} features."));
    }
    coeluting
}

/// Such as `m/z 205.0971 [F09]`. A name that it was given follows its ID, and never stands alone.
pub(super) fn label(metabolite: &Metabolite, feature: Feature) -> String {
    let what = if feature.is_neutral { "mass" } else { "m/z" };
    let name = metabolite.name().map_or(String::new(), |name| format!(", called {name}"));
    format!("{what} {:.4} [{}{name}]", feature.mass, metabolite.id())
}

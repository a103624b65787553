//! A metabolite whose ID contradicts its name, or its other ID. Either may be the wrong one.

use hdmed_graph::Network;
use hdmed_study::{Metabolite, Note, NoteKind, Notes};

use crate::matcher::new_match;

/// Gives each its two candidates. `conflicts` has the metabolites' places, each with the compounds that it was not taken for.
pub(crate) fn doubt(
    conflicts: &[(usize, Vec<String>)],
    metabolites: &mut [Metabolite],
    network: &Network,
    notes: &mut Notes,
) {
    for (place, rivals) in conflicts {
        let metabolite = &mut metabolites[*place];
        metabolite.set_rivals(rivals.clone());
        let prior = metabolite.candidates().first().map(|candidate| candidate.prior);
        notes
            .matches
            .iter_mut()
            .filter(|found| found.metabolite == metabolite.id())
            .for_each(|found| found.prior = prior);
        let after = notes
            .matches
            .iter()
            .rposition(|found| found.metabolite == metabolite.id())
            .map_or(0, |last| last + 1);
        let matches = rivals.iter().map(|rival| {
            let mut found =
                new_match(metabolite, rival, "rival", metabolite.label().to_owned(), network);
            found.prior = prior;
            found
        });
        notes.matches.splice(after..after, matches);
    }
    if !conflicts.is_empty() {
        let text = format!(
            "An ID contradicts the name, or another ID, for {} of the metabolites, so each of those could be either compound.",
            conflicts.len()
        );
        notes.steps.push(Note::new(NoteKind::Decision, text));
    }
}

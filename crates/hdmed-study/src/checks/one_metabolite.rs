//! With one metabolite there is nothing to select, and the analysis is the classical one.

use super::Check;
use crate::notes::{Choice, Proposal, WarningKind};
use crate::study::Study;

pub(super) struct OneMetabolite;

impl Check for OneMetabolite {
    fn kind(&self) -> WarningKind {
        WarningKind::OneMetabolite
    }

    fn of_given(&self, study: &Study) -> Vec<Proposal> {
        let ([only], []) = (&study.metabolites[..], &study.unmatched[..]) else {
            return Vec::new();
        };
        let text = "There is one metabolite, so this is a classical mediation analysis, with no selection.";
        vec![
            Proposal::decide(self.kind(), text, [Choice::of("always", [&only.id])])
                .unless(&["always", "confirm"]),
        ]
    }
}

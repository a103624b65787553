//! Values that are skewed whatever their sign, as when abundances were z-scored without logarithms.

use super::{Check, Finding, Prepared, worst_first};
use crate::notes::{Choice, Proposal, WarningKind};

pub(super) struct Skewed;

impl Check for Skewed {
    fn kind(&self) -> WarningKind {
        WarningKind::Skewed
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let least = (3.0 * (6.0 / prepared.samples()).sqrt()).max(1.0);
        let skewed = prepared.columns.iter().filter(|column| column.skewness.abs() > least);
        let skewed: Vec<_> = skewed
            .map(|column| {
                (
                    column.skewness.abs(),
                    format!("{} (skewness {:.1})", column.name(), column.skewness),
                )
            })
            .collect();
        let is_due = 3 * skewed.len() > prepared.columns.len()
            && !prepared.warned.contains(&WarningKind::Unlogged)
// Ranks leave only ties, which nothing can spread.
&& prepared.study.notes.settings.rank_normal != Some(true);
        let cure = match prepared.study.notes.settings.log2 {
            Some(true) => {
                "Logarithms have not cured it, as when most values sit at a limit of detection; use ranks (`rank_normal`)."
            }
            _ => {
                "Start from the abundances and take logarithms (`log2`), or use ranks (`rank_normal`)."
            }
        };
        let text =
            "Many metabolites are strongly skewed, so the normal scores of their ranks were used.";
        let decision = Proposal::decide(self.kind(), text, [Choice::on("rank_normal")])
            .unless(&["no_log2", "no_winsorise"]);
        Some(Finding::from(format!(
            "Many metabolites are strongly skewed: {}. A few high values then rule each fit, which shrinks effects and hides \
             mediators. {cure}",
            worst_first(skewed).filter(|_| is_due)? )).proposing(decision))
    }
}

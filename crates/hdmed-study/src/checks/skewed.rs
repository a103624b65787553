//! Values that are skewed whatever their sign, as when abundances were z-scored without logarithms.

use super::{Check, Prepared, worst_first};
use crate::notes::{Text, WarningKind};

pub(super) struct Skewed;

impl Check for Skewed {
    fn kind(&self) -> WarningKind {
        WarningKind::Skewed
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Text> {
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
            && !prepared.warned.contains(&WarningKind::Unlogged);
        let cure = match prepared.study.notes.settings.log2 {
            Some(true) => {
                "Logarithms have not cured it, as when most values sit at a limit of detection; use ranks (`rank_normal`)."
            }
            _ => {
                "Start from the abundances and take logarithms (`log2`), or use ranks (`rank_normal`)."
            }
        };
        Some(Text::from(format!(
            "Many metabolites are strongly skewed: {}. A few high values then rule each fit, which shrinks effects and hides \
             mediators. {cure}",
            worst_first(skewed).filter(|_| is_due)?
        )))
    }
}

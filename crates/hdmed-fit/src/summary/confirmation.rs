//! Which findings of an earlier fit this one confirms.

use hdmed_diagnostics::Estimate;
use hdmed_study::EarlierFinding;

use super::headline::Rescaling;

use crate::draws::Fit;

/// What this study says of an earlier finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Its interval excludes no effect, in the same direction.
    Confirmed,
    /// Its interval includes no effect.
    NotConfirmed,
    /// Its interval excludes no effect, in the other direction.
    Reversed,
    /// None of its metabolites could be fitted.
    NotMeasured,
}

impl Verdict {
    /// In words.
    pub fn name(self) -> &'static str {
        match self {
            Self::Confirmed => "confirmed",
            Self::NotConfirmed => "not confirmed",
            Self::Reversed => "reversed",
            Self::NotMeasured => "not measured",
        }
    }
}

/// An earlier finding, tested in this study.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tested {
    /// The finding, with its effect then.
    pub earlier: EarlierFinding,
    /// Its indirect effect here, given the others.
    pub effect: Option<Estimate>,
    /// The same as the [headline's](crate::Headline) ratio, if it has any.
    pub ratio: Option<Estimate>,
    /// The verdict.
    pub verdict: Verdict,
}

impl Fit {
    pub(super) fn levels(&self) -> [Option<[String; 2]>; 2] {
        [self.run.contrast.labels.clone(), self.run.outcome_levels.clone()]
    }

    pub(super) fn confirmation(&self, rescaling: &Rescaling, level: f64) -> Vec<Tested> {
        let test = |earlier: &EarlierFinding| {
            let own =
                self.metabolites.iter().find(|own| Some(&own.id) == earlier.measured_as.as_ref());
            let draws = own.map(|own| own.carried.dense(self.draw_count()));
            let effect = draws.as_ref().and_then(|draws| Estimate::with_zeros(draws, 0, level));
            let ratio = draws.and_then(|draws| rescaling.ratio_of(draws.into_iter().enumerate()));
            // Ratios agree in direction where linear predictors need not, as of a Cox model and a Weibull.
            let then = earlier.ratio.map_or(earlier.effect[0], |own| own[0].ln());
            let is_swapped = |pair: &(&Option<[String; 2]>, Option<[String; 2]>)| match pair {
                (Some([a, b]), Some([c, d])) => {
                    a.eq_ignore_ascii_case(d) && b.eq_ignore_ascii_case(c)
                }
                _ => false,
            };
            let swaps = earlier.levels.iter().zip(self.levels()).filter(is_swapped).count();
            let verdict = match effect {
                None => Verdict::NotMeasured,
                Some(effect) if effect.covers(0.0) => Verdict::NotConfirmed,
                Some(effect)
                    if (then * ratio.map_or(effect.mean, |own| own.mean.ln()) > 0.0)
                        == (swaps != 1) =>
                {
                    Verdict::Confirmed
                }
                Some(_) => Verdict::Reversed,
            };
            Tested { earlier: earlier.clone(), effect, ratio, verdict }
        };
        self.notes.earlier_findings.iter().map(test).collect()
    }
}

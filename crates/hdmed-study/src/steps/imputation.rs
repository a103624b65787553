//! Filling in missing values.
//!
//! The model tells values below the limit of detection from those lost at random, and the intervals allow for what it fills.
//! The other rules, such as `half-minimum` and `median`, fill before any logarithm and treat their values as measured. They serve
//! to repeat an earlier analysis, and can lose most of an indirect effect. Under them, a cell that says it is below the limit gets
//! the minimum in place of the median. Where being missing depends on the exposure, the limit on missing values need hold in only
//! one arm, or outer third of the exposure. A
//! column that matches no compound never stops a fit: with `--log2` its zeros are taken as missing, and if it has a
//! negative value, or keeps a gap, it is left out and listed.

use crate::error::Error;
use crate::imputation::Imputation;
use crate::study::Study;

impl Imputation {
    /// Returns what it did, in sentences.
    pub(super) fn apply(self, study: &mut Study) -> Result<Vec<String>, Error> {
        study.notes.settings.impute = Some(self);
        let Some(with) = self.in_words() else { return Ok(Vec::new()) };
        // The numbers of values and of metabolites: filled as asked, and lowered to the minimum.
        let mut counts = [(0, 0); 2];
        for metabolite in study
            .metabolites
            .iter_mut()
            .filter(|own| own.gaps() > 0 || own.elsewhere.iter().any(|value| value.is_nan()))
        {
            let mut known: Vec<_> = metabolite.observed().collect();
            known.sort_by(f64::total_cmp);
            let fill = match self {
                Self::Median => known[(known.len() - 1) / 2].midpoint(known[known.len() / 2]),
                Self::HalfMinimum if known[0] >= 0.0 => known[0] / 2.0,
                Self::HalfMinimum => {
                    return Err(Error::unusable_metabolite(
                        &metabolite.id,
                        format!(
                            "metabolite '{}' goes down to {}, so it is not an abundance and half its minimum means nothing; \
                         impute its median or minimum instead (`impute`)",
                            metabolite.id, known[0]
                        ),
                    ));
                }
                _ => known[0],
            };
            metabolite
                .elsewhere
                .to_mut()
                .iter_mut()
                .filter(|value| value.is_nan())
                .for_each(|value| *value = fill);
            let mut filled = [0; 2];
            metabolite.filled.share = metabolite.gaps() as f64 / metabolite.values.len() as f64;
            for (row, value) in
                metabolite.values.iter_mut().enumerate().filter(|gap| gap.1.is_nan())
            {
                let is_low = self == Self::Median && metabolite.below_limit.get(row) == Some(&true);
                *value = if is_low { known[0] } else { fill };
                filled[usize::from(is_low)] += 1;
            }
            for (count, filled) in counts.iter_mut().zip(filled) {
                *count = (count.0 + filled, count.1 + usize::from(filled > 0));
            }
        }
        let kinds = [("missing values", with), ("values below the limit of detection", "minimum")];
        let done = counts.into_iter().zip(kinds).filter(|(count, _)| count.0 > 0);
        Ok(Vec::from_iter(done.map(|((values, metabolites), (what, with))| {
            format!("{values} {what} in {metabolites} metabolites were replaced by the metabolite's {with}.")
        })))
    }
}

//! Several exposures, raised together.
//!
//! Each is put over its interquartile range. With their mean as the exposure, and their departures from it as
//! covariates, the exposure's effect is that of raising them all by that range.

use crate::columns::{Form, Variable};
use crate::error::Error;
use crate::part::Part;
use crate::study::Study;

impl Variable {
    /// The exposures that it stands for, if it is a mixture.
    pub fn mixed_from(&self) -> Option<&[String]> {
        if let Form::Mixture(names) = &self.form { Some(names) } else { None }
    }
}

impl Study {
    /// Which part of a larger study it is.
    pub fn part(&self) -> &Part {
        &self.companions.part
    }

    /// Whether the exposure is one of a mixture.
    pub fn has_co_exposures(&self) -> bool {
        self.covariates.iter().any(|own| own.variable.form == Form::CoExposure)
    }

    /// Does that, if this is the joint fit of a mixture.
    pub fn mix_exposures(&mut self) -> Result<(), Error> {
        if !self.companions.part.is_joint {
            return Ok(());
        }
        let others = self
            .covariates
            .iter_mut()
            .map(|own| &mut own.variable)
            .filter(|own| own.form == Form::CoExposure);
        let mut all = Vec::from_iter([&mut self.exposure].into_iter().chain(others));
        let (mut mean, mut ranges, count) =
            (vec![0.0; self.sample_ids.len()], Vec::new(), all.len() as f64);
        for Variable { name, values, .. } in all.iter_mut().map(|own| &mut **own) {
            let range = interquartile_range(values);
            if range <= 0.0 {
                let message = format!(
                    "'{name}' has one value in the middle half of the samples, so no interquartile range to be raised by; take it out of `mixture`"
                );
                return Err(Error::unusable_column("mixture", name, message));
            }
            values.iter_mut().for_each(|value| *value /= range);
            mean.iter_mut().zip(&*values).for_each(|(mean, value)| *mean += value / count);
            ranges.push(format!("{name} {}", format!("{range:.2e}").parse().unwrap_or(range)));
        }
        for other in &mut all[1..] {
            other.values.iter_mut().zip(&mean).for_each(|(value, mean)| *value -= mean);
        }
        let form = Form::Mixture(all.iter().map(|own| own.name.clone()).collect());
        all[1..].iter_mut().for_each(|other| other.name += " less the mixture");
        self.exposure = Variable { form, ..Variable::new("mixture", &mean) };
        self.notes
            .method(format!("The exposures' interquartile ranges are {}.", ranges.join(", ")));
        Ok(())
    }
}

/// Its quartiles are interpolated, as R's are by default.
pub fn interquartile_range(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let quantile = |share: f64| {
        let place = share * sorted.len().saturating_sub(1) as f64;
        let [low, high] = [place.floor(), place.ceil()]
            .map(|rank| sorted.get(rank as usize).copied().unwrap_or(0.0));
        low + place.fract() * (high - low)
    };
    quantile(0.75) - quantile(0.25)
}

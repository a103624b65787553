//! Hiding the type of the exposure's prior at the level of a sweep, so that its log-odds are
//! still inlined into the loop over sites.

use hdmed_graph::MetaboliteIndex;
use hdmed_ising::{ChainRng, Phase, PriorContext, PriorError, SelectionChain, SelectionPrior};

pub(crate) trait ExposurePrior: Send + Sync {
    fn description(&self) -> String;
    fn in_words(&self) -> String;
    fn chain<'a>(
        &self,
        context: PriorContext<'a>,
        rng: &mut ChainRng,
    ) -> Result<Box<dyn ExposureChain + 'a>, PriorError>;
}

pub(crate) trait ExposureChain {
    fn update(&mut self, field: &[f64], phase: Phase, rng: &mut ChainRng)
    -> Result<(), PriorError>;
    fn exposed(&self) -> &[bool];
    fn log_odds(&self, site: MetaboliteIndex) -> Result<f64, PriorError>;
    fn set(&mut self, site: MetaboliteIndex, is_exposed: bool);
    fn hyperparameters(&self, report: &mut dyn FnMut(&str, f64));
}

impl<P: SelectionPrior> ExposurePrior for P {
    fn description(&self) -> String {
        self.describe()
    }

    fn in_words(&self) -> String {
        SelectionPrior::in_words(self)
    }

    fn chain<'a>(
        &self,
        context: PriorContext<'a>,
        rng: &mut ChainRng,
    ) -> Result<Box<dyn ExposureChain + 'a>, PriorError> {
        Ok(Box::new(SelectionChain::new(self.clone(), context, rng)?))
    }
}

impl<P: SelectionPrior> ExposureChain for SelectionChain<'_, P> {
    fn update(
        &mut self,
        field: &[f64],
        phase: Phase,
        rng: &mut ChainRng,
    ) -> Result<(), PriorError> {
        self.update_in_field(field, phase, rng)
    }

    fn exposed(&self) -> &[bool] {
        self.selected()
    }

    fn log_odds(&self, site: MetaboliteIndex) -> Result<f64, PriorError> {
        SelectionChain::log_odds(self, site)
    }

    fn set(&mut self, site: MetaboliteIndex, is_exposed: bool) {
        self.selected_mut()[site] = is_exposed;
    }

    fn hyperparameters(&self, report: &mut dyn FnMut(&str, f64)) {
        self.prior().hyperparameters(report);
    }
}

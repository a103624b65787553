//! The flags for matching untargeted features by mass.

use clap::ValueEnum;
use hdmed::io::{Adduct, IonMode, MassMatching};

#[derive(Clone, Copy, ValueEnum)]
enum Mode {
    Positive,
    Negative,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Untargeted features")]
pub(crate) struct MassArgs {
    /// Match by mass; m/z and ion mode come from columns (mz, mode) or from names like 322.0554_18.86
    #[arg(long)]
    untargeted: bool,
    /// Mass tolerance [default: 10]
    #[arg(long, requires = "untargeted")]
    ppm: Option<f64>,
    /// Adducts [default: M+H,M+Na,M-H]
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "untargeted")]
    adducts: Option<Vec<Adduct>>,
    /// Ion mode of features that have none in the files [default: try both]
    #[arg(long, value_enum, requires = "untargeted")]
    ion_mode: Option<Mode>,
}

impl MassArgs {
    pub(crate) fn matching(&self) -> Option<MassMatching> {
        let mode = self.ion_mode.map(|mode| match mode {
            Mode::Positive => IonMode::Positive,
            Mode::Negative => IonMode::Negative,
        });
        let matching = self.ppm.into_iter().fold(MassMatching::new(), MassMatching::ppm);
        let matching = self.adducts.iter().cloned().fold(matching, MassMatching::adducts);
        self.untargeted.then(|| mode.into_iter().fold(matching, MassMatching::mode))
    }
}

//! What several keys say together, to both the readers and the models.

use hdmed_identity::MassMatching;
use hdmed_study::{Preparation, Screen, WarningKind};
use hdmed_table::TableOptions;

use crate::keys::Options;

/// The value of `accept` and of `linear` that stands for every kind, or every column.
pub const ALL: &str = "all";

/// The kind of check that has this name, with hyphens or underscores.
pub fn kind_named(name: &str) -> Option<WarningKind> {
    WarningKind::named(&name.to_lowercase().replace('-', "_"))
}

impl Options {
    /// Whether the user wants this column to enter as a straight line.
    pub fn is_linear(&self, column: &str) -> bool {
        self.linear.iter().any(|name| name == ALL || name.eq_ignore_ascii_case(column))
    }

    /// Whether the user has said that the command is right in this respect.
    pub fn accepts(&self, kind: WarningKind) -> bool {
        self.accept.iter().any(|name| name == ALL || kind_named(name) == Some(kind))
    }

    /// The screen, if there is one.
    pub fn screen(&self) -> Option<Screen> {
        self.screen_fdr.map(|rate| Screen::new(rate, self.screen_on))
    }

    /// How the values are transformed and filled.
    pub fn preparation(&self) -> Preparation {
        let preparation = Preparation::new()
            .log2(self.log2)
            .rank_normal(self.rank_normal)
            .zeros_as_missing(self.zeros_missing)
            .max_missing(self.max_missing);
        preparation.imputation(self.impute)
    }

    /// How features are matched by mass, if they are.
    pub fn mass_matching(&self) -> Option<MassMatching> {
        let matching = MassMatching::new()
            .ppm(self.ppm)
            .adducts(self.adducts.clone())
            .neutral_masses(self.neutral_masses);
        self.untargeted.then(|| match self.ion_mode.0[..] {
            [mode] => matching.mode(mode),
            _ => matching,
        })
    }

    /// How tables are read.
    pub fn table_options(&self) -> TableOptions {
        let mut options = TableOptions::default();
        options.decimal_mark = self.decimal;
        options.encoding.clone_from(&self.encoding);
        options.missing.clone_from(&self.missing);
        options.not_missing.clone_from(&self.not_missing);
        options
    }
}

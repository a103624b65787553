//! The works that the methods cite, numbered as they come.

use maud::{Markup, html};

pub(super) const PAPER: &str = "Zhang Y, Liang D, Tan Y, Dunlop AL, Chang HH. Bayesian high-dimensional biological pathway-guided mediation analysis with application to metabolomics.";
pub(super) const NATURAL_EFFECTS: &str = "Valeri L, VanderWeele TJ. Mediation analysis allowing for exposure-mediator interactions and causal interpretation. Psychological Methods 2013;18:137-150.";
pub(super) const INTERVENTIONAL_EFFECTS: &str = "VanderWeele TJ, Vansteelandt S, Robins JM. Effect decomposition in the presence of an exposure-induced mediator-outcome confounder. Epidemiology 2014;25:300-306.";
pub(super) const RHO: &str = "Imai K, Keele L, Yamamoto T. Identification, inference and sensitivity analysis for causal mediation effects. Statistical Science 2010;25:51-71.";
pub(super) const E_VALUES: &str = "VanderWeele TJ, Ding P. Sensitivity analysis in observational research: introducing the E-value. Annals of Internal Medicine 2017;167:268-274.";
pub(super) const R_HAT: &str = "Vehtari A, Gelman A, Simpson D, Carpenter B, Bürkner P-C. Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of MCMC. Bayesian Analysis 2021;16:667-718.";
pub(super) const KEGG: &str = "Kanehisa M, Goto S. KEGG: Kyoto Encyclopedia of Genes and Genomes. Nucleic Acids Research 2000;28:27-30.";
pub(super) const HUMAN_GEM: &str = "Robinson JL, Kocabaş P, Wang H, et al. An atlas of human metabolism. Science Signaling 2020;13:eaaz1482.";

#[derive(Default)]
pub(super) struct References(Vec<&'static str>);

impl References {
    /// Returns its mark, such as "[2]".
    pub(super) fn cite(&mut self, work: &'static str) -> String {
        self.0.push(work);
        format!("[{}]", self.0.len())
    }

    pub(super) fn list(&self) -> Markup {
        html! { ol.references { @for work in &self.0 { li { (work) } } } }
    }
}

//! What an outcome model asks to have prepared for it.

/// How an [`OutcomeModel`](crate::OutcomeModel) departs from the published method's set-up. Change
/// the fields of the default, which asks for nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Needs {
    /// Metabolites in no pathway are kept, and the model works on
    /// [`Problem::whole_graph`](crate::Problem::whole_graph).
    pub every_metabolite: bool,
    /// The indirect effect takes the exposure's effect on each metabolite from least squares,
    /// whether or not the metabolite is selected as exposed.
    pub unshrunk_exposure: bool,
    /// [`Reach::Auto`](hdmed_pls::Reach::Auto) follows routes of any length.
    pub long_routes: bool,
    /// The model keeps the [forced](crate::Problem::forced) metabolites in every draw. Otherwise a
    /// request for any is refused.
    pub forces: bool,
    /// The model gives slopes to the [products](crate::Problem::product_with_exposure) of the exposure
    /// and the metabolites. Otherwise a request for an interaction is refused.
    pub interacts: bool,
    /// In each kept draw, the indirect effect also allows for mediators that have no slope in it. The
    /// change goes to the diffuse part, and the chain never sees it.
    pub missed_mediators: bool,
    /// A metabolite with [`Problem::identities`](crate::Problem::identities) is only one of them in each kept
    /// draw, and the ions of one compound are one metabolite. Otherwise it is all of them, in every draw.
    pub uncertain_identity: bool,
}

/// A weighted sum of metabolites that enters the outcome's regression as one more column.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Composite {
    /// A name by which the model knows it again.
    pub name: &'static str,
    /// One for each metabolite of the whole graph.
    pub weights: Vec<f64>,
}

impl Composite {
    /// Takes the two fields.
    pub fn new(name: &'static str, weights: Vec<f64>) -> Self {
        Self { name, weights }
    }
}

//! The study's columns, as the outcome's regression sees them.

use std::sync::OnceLock;

use hdmed_graph::MetaboliteIndex;
use hdmed_regression::{PackedColumns, QuantizedColumn, add_columns, dot};
use hdmed_study::{Adjustment, Error, Metabolite, Scale, Study};

use super::columns::ColumnSet;
use super::needs::Composite;

#[derive(Debug)]
pub(crate) struct Regressors {
    /// Its metabolites are those of the whole graph, in order and standardised.
    pub(crate) study: Study,
    pub(super) composite_names: Vec<&'static str>,
    composites: Vec<Vec<f64>>,
    /// If there are any, the metabolites' products with the exposure. They are not made until a chain needs them, since the
    /// problems of many groups may be waiting.
    products: Option<OnceLock<Vec<Vec<f64>>>>,
    /// The flat columns, and each other column's coordinates in them.
    pub(crate) adjustment: Adjustment,
    coordinates: Vec<f64>,
    /// The exposure in the sampler's units. Unlike its flat column, it is not centred within any strata.
    pub(crate) exposure: Vec<f64>,
    panel: OnceLock<PackedColumns>,
    quantized: OnceLock<Vec<OnceLock<QuantizedColumn>>>,
    quantized_flat: OnceLock<Vec<QuantizedColumn>>,
    /// Each column's products with the composites, once the flat columns are projected out.
    with_composites: OnceLock<Vec<f64>>,
}

impl Regressors {
    pub(super) fn new(study: Study, adjustment: Adjustment, exposure_scale: Scale) -> Self {
        let metabolites = study.metabolites().iter();
        Self {
            coordinates: metabolites
                .flat_map(|metabolite| adjustment.projection().coordinates(metabolite.as_slice()))
                .collect(),
            exposure: exposure_scale.apply_all(study.exposure().as_slice()),
            study,
            composite_names: Vec::new(),
            composites: Vec::new(),
            products: None,
            adjustment,
            panel: OnceLock::new(),
            quantized: OnceLock::new(),
            quantized_flat: OnceLock::new(),
            with_composites: OnceLock::new(),
        }
    }

    /// Adds a column after the others.
    pub(super) fn add(&mut self, composite: &Composite) -> Result<(), Error> {
        let Composite { name, weights } = composite;
        let metabolites = self.study.metabolites();
        if weights.len() != metabolites.len() || weights.iter().any(|weight| !weight.is_finite()) {
            return Err(Error::Failed(format!(
                "the composite '{name}' needs a finite weight for each of the {} metabolites",
                metabolites.len()
            )));
        }
        let mut values = vec![0.0; self.study.sample_ids().len()];
        add_columns(
            &mut values,
            metabolites.iter().map(Metabolite::as_slice).zip(weights.iter().copied()),
        );
        self.coordinates.extend(self.adjustment.projection().coordinates(&values));
        self.composite_names.push(name);
        self.composites.push(values);
        self.panel.take();
        self.with_composites.take();
        Ok(())
    }

    /// Adds each metabolite's product with the exposure, after the last composite.
    pub(super) fn add_products(&mut self) {
        self.with_composites.take();
        self.products = Some(OnceLock::new());
        for metabolite in self.study.metabolites() {
            let values = self.times_exposure(metabolite.as_slice());
            self.coordinates.extend(self.adjustment.projection().coordinates(&values));
        }
    }

    fn times_exposure(&self, values: &[f64]) -> Vec<f64> {
        values.iter().zip(&self.exposure).map(|(value, exposure)| value * exposure).collect()
    }

    /// How many columns there are, with any products.
    pub(crate) fn count(&self) -> usize {
        self.columns().count()
            + self.products.as_ref().map_or(0, |_| self.study.metabolites().len())
    }

    /// Every column's inner product with these values, from the `first` on.
    pub(super) fn multiply(&self, first: usize, values: &[f64]) -> Vec<f64> {
        let (scaled, metabolites) = (self.times_exposure(values), self.study.metabolites());
        let product = |place: usize| match place.checked_sub(self.columns().count()) {
            Some(owner) => dot(metabolites[owner].as_slice(), &scaled),
            None => dot(self.values(MetaboliteIndex::new(place)), values),
        };
        (first..self.count()).map(product).collect()
    }

    /// Where a metabolite's product is, if there are any.
    #[inline]
    pub(crate) fn product_column(&self, metabolite: MetaboliteIndex) -> MetaboliteIndex {
        MetaboliteIndex::new(
            self.study.metabolites().len() + self.composite_names.len() + metabolite.get(),
        )
    }

    #[inline]
    pub(crate) fn columns(&self) -> ColumnSet<'_> {
        ColumnSet { metabolites: self.study.metabolites(), composites: &self.composites }
    }

    #[inline]
    pub(crate) fn values(&self, metabolite: MetaboliteIndex) -> &[f64] {
        match metabolite.get().checked_sub(self.columns().count()) {
            None => self.columns().get(metabolite),
            Some(owner) => &self.all_products()[owner],
        }
    }

    fn all_products(&self) -> &[Vec<f64>] {
        let make = || {
            self.study.metabolites().iter().map(|own| self.times_exposure(own.as_slice())).collect()
        };
        self.products.as_ref().map_or(&[], |products| products.get_or_init(make))
    }

    /// A column that is quicker to read from memory. It is made when it is first needed, once all have been added.
    pub(crate) fn quantized(&self, site: MetaboliteIndex) -> &QuantizedColumn {
        let all = self.quantized.get_or_init(|| vec![OnceLock::new(); self.count()]);
        all[site].get_or_init(|| QuantizedColumn::new(self.values(site)))
    }

    /// The flat columns, likewise.
    pub(crate) fn quantized_flat(&self) -> &[QuantizedColumn] {
        let columns = self.adjustment.projection().columns();
        self.quantized_flat
            .get_or_init(|| columns.iter().map(|own| QuantizedColumn::new(own)).collect())
    }

    #[inline]
    pub(crate) fn coordinates(&self, metabolite: MetaboliteIndex) -> &[f64] {
        let width = self.adjustment.width();
        &self.coordinates[metabolite.get() * width..][..width]
    }

    /// A column's position among the composites, if it is one.
    #[inline]
    pub(crate) fn composite_number(&self, site: MetaboliteIndex) -> Option<usize> {
        site.get()
            .checked_sub(self.study.metabolites().len())
            .filter(|&number| number < self.composite_names.len())
    }

    /// The flat columns and then the composites, which a weighted regression multiplies by every
    /// metabolite that it looks at.
    pub(crate) fn panel(&self) -> &PackedColumns {
        let columns = self.adjustment.projection().columns().iter().chain(&self.composites);
        self.panel.get_or_init(|| PackedColumns::new(&Vec::from_iter(columns.map(Vec::as_slice))))
    }

    #[inline]
    pub(crate) fn with_composites(&self, site: MetaboliteIndex) -> &[f64] {
        let (first, count) = (self.study.metabolites().len(), self.composite_names.len());
        let all = self.with_composites.get_or_init(|| {
            let pairs = (0..self.count()).flat_map(|a| {
                (first..first + count).map(move |b| [a, b].map(MetaboliteIndex::new))
            });
            pairs
                .map(|[a, b]| {
                    dot(self.values(a), self.values(b))
                        - dot(self.coordinates(a), self.coordinates(b))
                })
                .collect()
        });
        &all[site.get() * count..][..count]
    }
}

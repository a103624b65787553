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
    /// The composites, and then any products.
    others: Vec<Vec<f64>>,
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
            others: Vec::new(),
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
        self.others.push(values);
        self.panel.take();
        self.with_composites.take();
        Ok(())
    }

    /// Adds each metabolite's product with the exposure, after the last composite.
    pub(super) fn add_products(&mut self) {
        self.with_composites.take();
        for metabolite in self.study.metabolites() {
            let terms = metabolite.as_slice().iter().zip(&self.exposure);
            let values: Vec<_> = terms.map(|(value, exposure)| value * exposure).collect();
            self.coordinates.extend(self.adjustment.projection().coordinates(&values));
            self.others.push(values);
        }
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
        ColumnSet { metabolites: self.study.metabolites(), others: &self.others }
    }

    #[inline]
    pub(crate) fn values(&self, metabolite: MetaboliteIndex) -> &[f64] {
        self.columns().get(metabolite)
    }

    /// A column that is quicker to read from memory. It is made when it is first needed, once all have been added.
    pub(crate) fn quantized(&self, site: MetaboliteIndex) -> &QuantizedColumn {
        let all = self.quantized.get_or_init(|| vec![OnceLock::new(); self.columns().count()]);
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
        let columns = self
            .adjustment
            .projection()
            .columns()
            .iter()
            .chain(&self.others[..self.composite_names.len()]);
        self.panel.get_or_init(|| PackedColumns::new(&Vec::from_iter(columns.map(Vec::as_slice))))
    }

    #[inline]
    pub(crate) fn with_composites(&self, site: MetaboliteIndex) -> &[f64] {
        let (first, count) = (self.study.metabolites().len(), self.composite_names.len());
        let all = self.with_composites.get_or_init(|| {
            let pairs = (0..self.columns().count()).flat_map(|a| {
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

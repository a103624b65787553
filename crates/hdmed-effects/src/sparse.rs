//! A long vector that is cleared in the time it took to fill.

#[derive(Clone, Debug)]
pub(crate) struct Sparse {
    values: Vec<Option<f64>>,
    used: Vec<usize>,
}

impl Sparse {
    pub(crate) fn new(length: usize) -> Self {
        Self { values: vec![None; length], used: Vec::with_capacity(length) }
    }

    #[inline]
    pub(crate) fn add(&mut self, index: usize, value: f64) {
        *self.values[index].get_or_insert_with(|| {
            self.used.push(index);
            0.0
        }) += value;
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> f64 {
        self.values[index].unwrap_or(0.0)
    }

    /// The entries that were added to, in order of first use.
    #[inline]
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone {
        self.used.iter().map(|&index| (index, self.get(index)))
    }

    pub(crate) fn clear(&mut self) {
        self.used.drain(..).for_each(|index| self.values[index] = None);
    }
}

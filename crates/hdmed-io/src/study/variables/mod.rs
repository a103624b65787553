//! Reading the exposure, the outcome and covariates, as numbers or as categories.

mod coding;
mod dates;
mod remarks;

pub(super) use dates::days;

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use hdmed_files::Error;
use hdmed_study::{Audience, Notes, Text};
use hdmed_table::{Cell, View, fold, quote, some_of};

use super::codes;
use super::join::Keyed;

/// One field of the samples table, over the samples that have metabolites.
pub(super) struct VariableColumn<'a> {
    table: Keyed<'a>,
    view: View<'a>,
    field: usize,
    records: &'a [usize],
    values: Values,
    /// How many samples have each folded text.
    sizes: OnceCell<BTreeMap<String, usize>>,
}

enum Values {
    /// NaN is missing.
    Numbers(Vec<f64>),
    /// Each sample's category in folded form.
    Categories(Vec<Option<String>>),
}

/// Numbers, and what 0 and 1 stand for if they came from categories.
pub(super) type Coded = (Vec<f64>, Option<[String; 2]>);

impl<'a> VariableColumn<'a> {
    /// A column is numeric unless words outnumber its numbers, so a stray word is an error.
    pub(super) fn read(
        table @ Keyed { view, .. }: Keyed<'a>,
        field: usize,
        records: &'a [usize],
        categorical: bool,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        if let Some(word) = codes::unanswered(view, field, records) {
            codes::warn_of_category(view, field, word, notes);
        }
        let values = if categorical || is_text(view, field, records) {
            // Beside + and ++, a dash is a test's result.
            let has_signs = records.iter().any(|&record| view.text(record, field).starts_with('+'));
            let negative =
                |record| Some(view.text(record, field)).filter(|&text| has_signs && text == "-");
            let category =
                |&record: &usize| view.given(record, field).or(negative(record)).map(fold);
            Values::Categories(records.iter().map(category).collect())
        } else {
            Values::Numbers(numbers(view, field, records, notes)?)
        };
        Ok(Self { table, view, field, records, values, sizes: OnceCell::new() }.looked_over(notes))
    }

    /// A column whose numbers are read already.
    pub(super) fn of_numbers(
        table @ Keyed { view, .. }: Keyed<'a>,
        field: usize,
        records: &'a [usize],
        values: Vec<f64>,
        notes: &mut Notes,
    ) -> Self {
        Self {
            table,
            view,
            field,
            records,
            values: Values::Numbers(values),
            sizes: OnceCell::new(),
        }
        .looked_over(notes)
    }

    pub(super) fn name(&self) -> &'a str {
        self.view.name(self.field)
    }

    pub(super) fn require_level(&self, level: &str) -> Result<(), Error> {
        let levels: BTreeMap<_, _> = (0..self.records.len())
            .map(|sample| (fold(self.text(sample)), self.text(sample)))
            .collect();
        if levels.contains_key(&fold(level)) {
            return Ok(());
        }
        let message = format!(
            "{} has no category {}; it has {}",
            quote(self.name()),
            quote(level),
            some_of(levels.into_values())
        );
        Err(Error::in_file(self.view.path(), message))
    }

    pub(super) fn is_missing(&self, sample: usize) -> bool {
        match &self.values {
            Values::Numbers(values) => values[sample].is_nan(),
            Values::Categories(categories) => categories[sample].is_none(),
        }
    }

    /// The sample's category as the file spells it.
    pub(super) fn text(&self, sample: usize) -> &'a str {
        self.view.text(self.records[sample], self.field)
    }

    /// The name of one of its categories, as this audience may read it.
    pub(super) fn category_to(&self, label: &str, audience: Audience) -> String {
        let sizes = self.sizes.get_or_init(|| {
            let mut sizes = BTreeMap::new();
            (0..self.len())
                .for_each(|sample| *sizes.entry(fold(self.text(sample))).or_default() += 1);
            sizes
        });
        audience.category(label, sizes.get(&fold(label)).copied().unwrap_or(0))
    }

    /// Says which category a sample is in, or that its value is missing.
    pub(super) fn state(&self, sample: usize) -> Text {
        if self.is_missing(sample) {
            return format!("'{}' is missing", self.name()).into();
        }
        Text::quoting(|audience| {
            format!("'{}' is {}", self.name(), self.category_to(self.text(sample), audience))
        })
    }

    /// The samples of each category, in the order of their codes if they have any, or else in sort order.
    fn levels(&self, categories: &[Option<String>], samples: &[usize]) -> Vec<Vec<usize>> {
        let mut levels = BTreeMap::<_, Vec<_>>::new();
        samples
            .iter()
            .for_each(|&sample| levels.entry(&categories[sample]).or_default().push(sample));
        let mut levels: Vec<Vec<_>> = levels.into_values().collect();
        levels.sort_by_key(|level| {
            (self.view.rank(self.field, self.text(level[0])), !self.is_none_among_numbers(level[0]))
        });
        levels
    }

    /// Such a category is the least amount, and so the reference.
    fn is_none_among_numbers(&self, sample: usize) -> bool {
        is_none(self.view, self.records[sample], self.field)
            && !is_text(self.view, self.field, self.records)
    }

    /// The samples of each category that occurs, in sort order; none for a column of numbers.
    pub(super) fn categories(&self) -> Vec<Vec<usize>> {
        let Values::Categories(categories) = &self.values else { return Vec::new() };
        let given: Vec<_> =
            (0..categories.len()).filter(|&sample| !self.is_missing(sample)).collect();
        let mut levels = self.levels(categories, &given);
        // Doses of 6, 12 and 18 are in that order.
        let number =
            |level: &Vec<usize>| self.text(level[0]).parse::<f64>().unwrap_or(f64::INFINITY);
        if !self.view.holds_categories(self.field) {
            levels.sort_by(|a, b| number(a).total_cmp(&number(b)));
            levels.sort_by_key(|level| !self.is_none_among_numbers(level[0]));
        }
        levels
    }

    fn error_at(&self, sample: usize, message: String) -> Error {
        self.view.error(self.records[sample], self.field, message).into()
    }

    /// An error that also names the sample.
    pub(super) fn error_for(&self, sample: usize, problem: String) -> Error {
        let id = &self.table.label(self.records[sample]);
        self.error_at(sample, format!("for sample {}, {problem}", quote(id)))
    }

    /// The column as numbers, which it must hold.
    pub(super) fn numbers(&self, samples: &[usize]) -> Result<Vec<f64>, Error> {
        match &self.values {
            Values::Numbers(values) => Ok(samples.iter().map(|&sample| values[sample]).collect()),
            Values::Categories(_) => Err(self.error_for(
                samples[0],
                format!("a number is needed, not {}", quote(self.text(samples[0]))),
            )),
        }
    }

    /// Whether it was given as categories in an order that is not that of their names, and so is the user's choice.
    pub(super) fn has_order_of_its_own(&self) -> bool {
        self.view.declares_order(self.field)
            && !self.categories().iter().map(|level| fold(self.text(level[0]))).is_sorted()
            && !self.categories().iter().map(|level| self.text(level[0])).is_sorted()
    }

    /// Whether no two of these samples have the same text.
    pub(super) fn is_different_in(&self, samples: &[usize]) -> bool {
        BTreeSet::from_iter(samples.iter().map(|&sample| fold(self.text(sample)))).len()
            == samples.len()
    }

    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    /// A number for each category, in their order.
    pub(super) fn numbered(&self, samples: &[usize]) -> Vec<f64> {
        let mut numbers = vec![f64::NAN; self.records.len()];
        for (number, level) in self.categories().into_iter().enumerate() {
            level.into_iter().for_each(|sample| numbers[sample] = number as f64);
        }
        samples.iter().map(|&sample| numbers[sample]).collect()
    }
}

/// Whether the cell is like `<50`. Among phenotypes that may be a category, and is not just a gap.
fn is_bound(view: View<'_>, record: usize, field: usize) -> bool {
    view.cell(record, field) == Cell::BelowLimit
        && view.text(record, field).contains(|letter: char| letter.is_ascii_digit())
}

/// Whether its numbers are a few amounts above zero, beside which a word such as "none" is one more. That gets a warning.
pub(super) fn has_none_among_amounts(
    view: View<'_>,
    field: usize,
    records: &[usize],
    notes: &mut Notes,
) -> bool {
    const MOST: usize = 11;
    let Some(&none) = records.iter().find(|&&record| is_none(view, record, field)) else {
        return false;
    };
    let Ok(values) = view.numbers(field, records) else { return false };
    let amounts = BTreeSet::from_iter(
        values.iter().filter(|value| !value.is_nan()).map(|value| value.to_bits()),
    );
    let are_few = (1..=MOST.min(records.len() / 4)).contains(&amounts.len())
        && values.iter().all(|&value| value > 0.0 || value.is_nan());
    if are_few {
        codes::warn_of_category(view, field, view.text(none, field), notes);
    }
    are_few
}

fn is_none(view: View<'_>, record: usize, field: usize) -> bool {
    matches!(view.cell(record, field), Cell::MissingNumber | Cell::BelowLimit)
        && !is_bound(view, record, field)
}

/// Whether words outnumber numbers in a field.
pub(super) fn is_text(view: View<'_>, field: usize, records: &[usize]) -> bool {
    let vote = |&record: &usize| match view.cell(record, field) {
        Cell::Text => 1,
        _ if is_bound(view, record, field) => 1,
        Cell::Missing | Cell::MissingNumber | Cell::BelowLimit => 0,
        _ => -1,
    };
    records.iter().map(vote).sum::<i64>() > 0
}

/// A field's numbers, with a warning if some look like a code for a missing value.
fn numbers(
    view: View<'_>,
    field: usize,
    records: &[usize],
    notes: &mut Notes,
) -> Result<Vec<f64>, Error> {
    if let Some(&record) = records.iter().find(|&&record| is_bound(view, record, field)) {
        let advice = "is a bound, not a value; write a number, or declare it missing (`missing`) or the column categories (`categorical`)";
        return Err(view
            .error(record, field, format!("{} {advice}", quote(view.text(record, field))))
            .into());
    }
    let values = view.numbers(field, records)?;
    if !codes::warn_of_labelled(view, field, notes) {
        codes::warn_of_negative(view, field, &values, notes);
        codes::warn_of_nines(view, field, &values, notes);
    }
    if let Some(code) = codes::code_in_range(view, field, records, &values) {
        codes::warn_of_code_in_range([view.name(field)], code, notes);
    }
    Ok(values)
}

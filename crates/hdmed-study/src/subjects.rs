//! Making one row of each subject's rows.

use std::collections::BTreeMap;

use crate::study::Study;

impl Study {
    /// The rows of each [subject](crate::StudyBuilder::subjects); none if the study has no subjects.
    pub fn rows_of_subjects(&self) -> Vec<Vec<usize>> {
        let mut rows = BTreeMap::<_, Vec<_>>::new();
        for (row, &subject) in
            self.subjects().iter().flat_map(|subjects| &subjects.values).enumerate()
        {
            rows.entry(subject as usize).or_default().push(row);
        }
        rows.into_values().collect()
    }

    /// If the exposure and the outcome are the same in all of each subject's rows, replaces those rows
    /// by their mean, under the first one's ID, and returns true. The study then has no subjects,
    /// nor any covariate whose mean is the same in them all.
    pub fn average_subjects(&mut self) -> bool {
        let (subjects, companions) = (self.rows_of_subjects(), &self.companions);
        let fixed = [&self.exposure, &self.outcome].into_iter().chain(companions.extras.values());
        let varies = |values: &[f64]| {
            subjects.iter().any(|rows| rows.iter().any(|&row| values[row] != values[rows[0]]))
        };
        if subjects.is_empty() || fixed.into_iter().any(|variable| varies(&variable.values)) {
            return false;
        }
        self.companions.subjects = None;
        self.drop_balanced_covariates(&subjects);
        let variables = self.covariates.iter_mut().map(|covariate| &mut covariate.variable);
        let variables = variables
            .chain([&mut self.exposure, &mut self.outcome])
            .map(|variable| &mut variable.values);
        let metabolites =
            self.metabolites.iter_mut().chain(&mut self.unmatched).map(|metabolite| {
                metabolite.below_limit.clear();
                &mut *metabolite.values
            });
        for values in variables
            .chain(metabolites)
            .chain(self.companions.columns_mut())
            .filter(|values| !values.is_empty())
        {
            // From the first, so that equal values keep every bit.
            let mean = |rows: &Vec<usize>| {
                values[rows[0]]
                    + rows.iter().map(|&row| values[row] - values[rows[0]]).sum::<f64>()
                        / rows.len() as f64
            };
            *values = subjects.iter().map(mean).collect();
        }
        for labels in
            self.groupings.iter_mut().map(|grouping| &mut grouping.1).chain([&mut self.sample_ids])
        {
            *labels = subjects.iter().map(|rows| labels[rows[0]].clone()).collect();
        }
        true
    }

    /// One such as the visit, when everyone came to each.
    fn drop_balanced_covariates(&mut self, subjects: &[Vec<usize>]) {
        let notes = &mut self.notes;
        self.covariates.retain(|covariate| {
        let (name, values) = (covariate.variable.column(), &covariate.variable.values);
        let mean = |rows: &Vec<usize>| rows.iter().map(|&row| values[row] - values[0]).sum::<f64>() / rows.len() as f64;
        let range = values.iter().fold(0.0, |range: f64, value| range.max((value - values[0]).abs()));
        let first = mean(&subjects[0]);
        let is_balanced = subjects.iter().all(|rows| (mean(rows) - first).abs() < 1e-9 * range);
        if is_balanced {
            notes.method(format!("A term of the covariate {name} has the same mean in every subject, so it needed no adjustment."));
        }
        !is_balanced
    });
    }
}

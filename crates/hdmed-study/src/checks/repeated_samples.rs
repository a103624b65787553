//! Rows that repeat a person, or come in clusters that nothing adjusts for.

use hdmed_regression::{add_scaled, dot};

use super::groups::Groups;
use super::{Check, Prepared, worst_first};
use crate::notes::{Text, WarningKind};

/// A column with such a name needs no other evidence than that its values repeat.
const PEOPLE: [&str; 18] = [
    "subject",
    "subj",
    "usubj",
    "person",
    "participant",
    "patient",
    "pat",
    "pt",
    "p",
    "e",
    "donor",
    "individual",
    "animal",
    "mouse",
    "rat",
    "infant",
    "child",
    "volunteer",
];
/// What may follow it.
const ENDINGS: [&str; 6] = ["id", "no", "nr", "num", "number", "code"];
const FEWEST_GROUPS: usize = 8;
const MOST_METABOLITES: usize = 40;
/// The least correlation within groups that matters, for the median metabolite.
const ALIKE: f64 = 0.1;
const LEVEL: f64 = 0.01;
/// The same for the outcome, which tells only of groups this small: large ones may be kinds of people.
const OUTCOMES_ALIKE: f64 = 0.3;
const MOST_PER_GROUP: usize = 8;

pub(super) struct RepeatedSamples;

impl Check for RepeatedSamples {
    fn kind(&self) -> WarningKind {
        WarningKind::RepeatedSamples
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Text> {
        let study = Some(prepared.study).filter(|study| study.subjects().is_none())?;
        let (exposure, outcome) = (&study.exposure, &study.outcome);
        let pairs =
            exposure.values.iter().zip(&outcome.values).map(|(x, y)| (x.to_bits(), y.to_bits()));
        let labelled =
            study.groupings.iter().map(|(name, labels)| (name.clone(), Groups::new(labels.iter())));
        let all = labelled
            .chain([(format!("{} and {}", exposure.name, outcome.name), Groups::new(pairs))]);
        let has_repeats = |groups: &Groups| {
            let repeated = groups.sizes.iter().filter(|&&size| size > 1);
            repeated.clone().count() >= FEWEST_GROUPS
                && 5 * repeated.sum::<usize>() >= outcome.values.len()
        };
        let groupings: Vec<_> = all.filter(|(_, groups)| has_repeats(groups)).collect();
        groupings.first()?;
        let columns = residuals(prepared);
        let faults = groupings.iter().filter_map(|(name, groups)| {
            // The median's test is that of one metabolite, which holds however they are correlated.
            let mut ratios: Vec<_> = columns.iter().map(|values| groups.ratio(values)).collect();
            ratios.sort_by(f64::total_cmp);
            let ratio = *ratios.get(ratios.len() / 2)?;
            let alike = groups.correlation(ratio);
            let of_outcome = groups.ratio(&prepared.residuals);
            let outcomes_alike = groups.correlation(of_outcome);
            let shows_in_outcome = study.groupings.iter().any(|grouping| grouping.0 == *name)
                && MOST_PER_GROUP * groups.sizes.len() >= outcome.values.len()
                && outcomes_alike > OUTCOMES_ALIKE
                && groups.p_value(of_outcome) < LEVEL / 10.0;
            let shows_in_metabolites = alike > ALIKE && groups.p_value(ratio) < LEVEL;
            let (whose, alike) = if shows_in_outcome && !shows_in_metabolites {
                ("outcomes", outcomes_alike)
            } else {
                ("metabolites", alike)
            };
            (names_people(name) || shows_in_metabolites || shows_in_outcome).then(|| {
                (
                    alike,
                    format!(
                        "{name} ({} groups, whose {whose} correlate at {:.2})",
                        groups.sizes.len(),
                        alike.max(0.0)
                    ),
                )
            })
        });
        Some(Text::from(format!(
            "Many rows have the same {}. If they repeat a person, intervals are too narrow and false mediators likely, so name \
             the column that says whose each row is (`subject`). If the groups are batches, adjust for them (`covariates`, `categorical`).",
            worst_first(faults.collect())?
        )))
    }
}

fn names_people(name: &str) -> bool {
    let plain = name.to_lowercase().replace([' ', '_', '.', '-', '#'], "");
    let stem = ENDINGS.iter().find_map(|ending| plain.strip_suffix(ending));
    // The shortest stems mean people only with their ending.
    PEOPLE.contains(&stem.unwrap_or(&plain)) && (stem.is_some() || plain.len() > 3)
}

/// Of a spread of the metabolites, on the adjustment and on the outcome, which makes mediators alike.
fn residuals(prepared: &Prepared<'_>) -> Vec<Vec<f64>> {
    let (columns, outcome) = (&prepared.columns, &prepared.residuals);
    let some = columns.iter().step_by(columns.len().div_ceil(MOST_METABOLITES).max(1));
    let residuals = some.map(|column| {
        let mut values = prepared.adjustment.projection().residuals(&column.values());
        let slope = dot(&values, outcome) / dot(outcome, outcome);
        add_scaled(&mut values, -slope, outcome);
        values
    });
    residuals.collect()
}

//! Rows that repeat a person, or come in clusters that nothing adjusts for.

use hdmed_regression::{add_scaled, dot};

use super::groups::{Groups, centred};
use super::wording::is_named_as_groups;
use super::{Check, Finding, Prepared, worst_first};
use crate::extra_column::ExtraColumn;
use crate::notes::{Choice, Proposal, WarningKind};
use crate::study::Study;

/// A column with such a name needs no other evidence than that its values repeat.
const PEOPLE: [&str; 22] = [
    "study",
    "record",
    "family",
    "household",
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
/// So many groups are better clustered on than adjusted for.
const MANY_GROUPS: usize = 30;
/// A variable with this correlation within groups all but follows them.
const MOST_NESTED: f64 = 0.8;

pub(super) struct RepeatedSamples;

impl Check for RepeatedSamples {
    fn kind(&self) -> WarningKind {
        WarningKind::RepeatedSamples
    }

    fn of_given(&self, study: &Study) -> Vec<Proposal> {
        let is_open = study.subjects().is_none() && study.extra(ExtraColumn::MATCHED_SET).is_none();
        let repeats = |labels: &[String]| {
            (FEWEST_GROUPS..labels.len()).contains(&Groups::new(labels.iter()).sizes.len())
        };
        let people = study
            .groupings
            .iter()
            .filter(|(name, labels)| is_open && names_people(name) && repeats(labels));
        // People within families are allowed for by clustering on the families.
        let widest = people.min_by_key(|(_, labels)| Groups::new(labels.iter()).sizes.len());
        Vec::from_iter(widest.map(|(name, _)| self.clustering(name)))
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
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
        // Large groups that are not named as batches are kinds of people, such as the stages of a disease.
        let is_small =
            |groups: &Groups| MOST_PER_GROUP * groups.sizes.len() >= outcome.values.len();
        let is_of_note =
            |(name, groups): &(String, Groups)| match is_small(groups) || names_people(name) {
                true => has_repeats(groups),
                false => is_named_as_groups(name) && groups.sizes.len() > 1,
            };
        let groupings: Vec<_> = all.filter(is_of_note).collect();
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
                && is_small(groups)
                && outcomes_alike > OUTCOMES_ALIKE
                && groups.p_value(of_outcome) < LEVEL / 10.0;
            let shows_in_metabolites = alike > ALIKE && groups.p_value(ratio) < LEVEL;
            let (whose, alike) = if shows_in_outcome && !shows_in_metabolites {
                ("outcomes", outcomes_alike)
            } else {
                ("metabolites", alike)
            };
            (names_people(name) || shows_in_metabolites || shows_in_outcome).then(|| {
                let told = format!(
                    "{name} ({} groups, whose {whose} correlate at {:.2})",
                    groups.sizes.len(),
                    alike.max(0.0)
                );
                ((name, groups), (alike, told))
            })
        });
        let (columns, faults): (Vec<_>, Vec<_>) = faults.unzip();
        let mut columns = columns
            .into_iter()
            .filter(|(name, _)| study.groupings.iter().any(|(known, _)| known == *name));
        let decision = columns.find_map(|(name, groups)| {
            if is_small(groups) || groups.sizes.len() >= MANY_GROUPS {
                return Some(self.clustering(name));
            }
            // To adjust for batches that hold only one arm, or only cases, would remove the effect.
            let is_crossed = [exposure, outcome]
                .iter()
                .all(|own| groups.correlation(groups.ratio(&centred(&own.values))) < MOST_NESTED);
            let text = format!("Samples of one {name} are alike, so it was adjusted for.");
            is_crossed.then(|| {
                Proposal::decide(
                    self.kind(),
                    text,
                    ["covariates", "categorical"].map(|key| Choice::of(key, [name])),
                )
            })
        });
        Some(Finding::from(format!(
            "Many rows have the same {}. If they repeat a person, intervals are too narrow and false mediators likely, so name \
             the column that says whose each row is (`subject`). If the groups are batches, adjust for them (`covariates`, `categorical`).",
            worst_first(faults)? )).proposing(decision))
    }
}

impl RepeatedSamples {
    fn clustering(&self, name: &str) -> Proposal {
        let text = format!("Rows repeat in {name}, so they were not taken as independent.");
        Proposal::decide(self.kind(), text, [Choice::of("subject", [name])])
    }
}

fn names_people(name: &str) -> bool {
    let plain = name.to_lowercase().replace([' ', '_', '.', '-', '#'], "");
    let stem = ENDINGS.iter().find_map(|ending| plain.strip_suffix(ending));
    // The shortest and the vaguest stems mean people only with their ending.
    PEOPLE.contains(&stem.unwrap_or(&plain))
        && (stem.is_some() || (plain.len() > 3 && !PEOPLE[..2].contains(&&*plain)))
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

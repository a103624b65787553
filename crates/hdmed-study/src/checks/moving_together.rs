//! An exposure that changes how dilute the samples are, and so seems to move every metabolite.

use super::wording::has_word;
use super::{Check, Finding, Prepared};
use crate::notes::{Choice, Proposal, Reading, WarningKind};

const FEWEST_METABOLITES: usize = 8;
/// The share of the metabolites that must move in one direction, and the normal score of the median one.
const SHARE: f64 = 0.85;
const MEDIAN_SCORE: f64 = 2.5;

/// Words of a column that measures dilution.
const MEASURES: [&str; 4] = ["creatinine", "osmolality", "osmolarity", "gravity"];

pub(super) struct MovingTogether;

impl Check for MovingTogether {
    fn kind(&self) -> WarningKind {
        WarningKind::SampleScale
    }

    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let (study, count) = (prepared.study, prepared.columns.len());
        // Those that passed a screen are no sample of the metabolome.
        let is_settled = study.screened_out.0.len() + study.screened_out_of_no_pathway > 0
            || study.notes.settings.normalise.is_some()
            || prepared.has_warned(&[WarningKind::SampleScale]);
        let mut scores = Vec::from_iter(prepared.columns.iter().map(|column| column.with_exposure));
        (count >= FEWEST_METABOLITES && !is_settled).then_some(())?;
        let median = *scores.select_nth_unstable_by(count / 2, f64::total_cmp).1;
        let alike = scores.iter().filter(|&&score| score * median > 0.0).count();
        (median.abs() > MEDIAN_SCORE && alike as f64 >= SHARE * count as f64).then_some(())?;
        let found = format!(
            "The metabolites move together with the exposure: {alike} of {count} {} as {} rises. If that is the samples' dilution, \
 as in urine, any metabolite that affects the outcome is a false mediator.",
            if median > 0.0 { "rise" } else { "fall" },
            study.exposure.name
        );
        let measures =
            study.companions.spare.iter().filter(|own| has_word(&own.name, &MEASURES)).take(1);
        let by_measure = measures.map(|own| {
            Reading::new(
                format!("{} measures their dilution", own.name),
                [Choice::of("normalise_by", [&own.name])],
            )
        });
        let readings = [Reading::new(
            "the samples differ in dilution",
            [Choice::of("normalise", ["median-quotient"])],
        )]
        .into_iter()
        .chain(by_measure)
        .chain([Reading::as_given("the exposure really moves them all", self.kind())]);
        let cure = "Undo it by `normalise = median-quotient`, or by a column such as creatinine (`normalise_by`).";
        Some(Finding::from(format!("{found} {cure}")).proposing(Proposal::ask(
            self.kind(),
            found,
            readings,
        )))
    }
}

//! How many samples and metabolites were left out, and why.

use hdmed_study::{Audience, DroppedKind};

use crate::results::Results;

const MOST_REASONS: usize = 8;

/// The samples or the metabolites, from those given to those analysed.
pub(crate) struct Flow {
    pub(crate) analysed: usize,
    /// The commonest first.
    pub(crate) reasons: Vec<(String, usize)>,
}

impl Flow {
    /// A design may then have averaged them into fewer rows.
    pub(crate) fn of_samples(results: &Results<'_>) -> Self {
        let run = &results.run;
        let analysed =
            run.descriptives.as_ref().map_or(run.samples, |own| own.samples.iter().sum());
        Self::new(results, DroppedKind::Sample, analysed)
    }

    pub(crate) fn of_metabolites(results: &Results<'_>) -> Self {
        Self::new(results, DroppedKind::Metabolite, results.summary.metabolites.len())
    }

    fn new(results: &Results<'_>, kind: DroppedKind, analysed: usize) -> Self {
        let dropped = results.notes.dropped.iter().filter(|own| own.kind == kind);
        let mut all = Vec::from_iter(dropped.map(|own| own.reason.to(Audience::Anyone)));
        all.sort_unstable();
        let mut reasons =
            Vec::from_iter(all.chunk_by(PartialEq::eq).map(|own| (own[0], own.len())));
        reasons.sort_by_key(|own| std::cmp::Reverse(own.1));
        if reasons.len() > MOST_REASONS {
            let rest = reasons.drain(MOST_REASONS - 1..).map(|own| own.1).sum();
            reasons.push(("another reason applies", rest));
        }
        Self {
            analysed,
            reasons: reasons.into_iter().map(|(why, count)| (why.to_owned(), count)).collect(),
        }
    }

    pub(crate) fn given(&self) -> usize {
        self.analysed + self.reasons.iter().map(|own| own.1).sum::<usize>()
    }
}

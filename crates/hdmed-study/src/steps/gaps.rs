//! Which metabolites are missing too often to keep.

use hdmed_regression::StudentT;

use crate::checks::worst_first;
use crate::columns::Metabolite;
use crate::imputation::Imputation;
use crate::notes::{Text, WarningKind};
use crate::study::Study;

/// For the test that being missing depends on the exposure, over all metabolites with gaps.
const LEVEL: f64 = 0.01;

/// Leaves out the metabolites with more than the share `most` missing, and returns how many.
///
/// One that the exposure takes below the limit of detection may be the very mediator. So where being
/// missing depends on the exposure, the rule need hold only on the better side of it. The simple rules then take the gaps to be
/// below the limit, and the model judges that for itself.
pub(super) fn drop_sparse(study: &mut Study, most: f64, imputation: Imputation) -> usize {
    let lower = imputation == Imputation::Simple;
    let (sides, samples) = (sides(study), study.sample_ids.len());
    let tries = study.metabolites.iter().filter(|metabolite| metabolite.gaps() > 0).count();
    let (mut faults, mut shares) = (Vec::new(), Vec::new());
    for metabolite in &mut study.metabolites {
        let everyone = (samples + metabolite.elsewhere.len()) as f64;
        let mut share = (everyone - metabolite.observed().count() as f64) / everyone;
        // Nothing is in doubt if the file said why each is missing, and it is kept in any case.
        let is_explained = share <= most
            && metabolite.below_limit.iter().filter(|&&low| low).count() == metabolite.gaps();
        let unequal =
            (!is_explained).then(|| unequal_shares(metabolite, &sides, LEVEL / tries as f64));
        if let Some([low, high]) = unequal.flatten() {
            share = share.min(low.min(high));
            let fate = if share > most { "left out" } else { "kept" };
            let (name, percent) = (metabolite.label(), [low, high].map(|share| 100.0 * share));
            if share > most || imputation != Imputation::Model {
                faults.push((
                (low - high).abs(),
                format!(
                    "{name} ({:.0}% missing at the lower exposure, {:.0}% at the higher; {fate})",
                    percent[0], percent[1]
                ),
            ));
            }
            if lower {
                metabolite.below_limit =
                    metabolite.values.iter().map(|value| value.is_nan()).collect();
            }
        }
        shares.push(share);
    }
    if let Some(faults) = worst_first(faults) {
        let filled = if lower { "taken to be below the limit of detection" } else { "filled" };
        let message = format!(
            "Whether a metabolite is missing depends on the exposure: {faults}. One that is left out cannot be found to \
             mediate (`max_missing`). One that is kept has its gaps {filled}, and is a false mediator if they come from \
             the batches instead (`exclude`)."
        );
        study.notes.warn(WarningKind::MissingByExposure, message);
    }
    let mut shares = shares.into_iter();
    study.drop_metabolites(|metabolite| {
        let (everyone, is_sparse) =
            (samples + metabolite.elsewhere.len(), shares.next().is_some_and(|share| share > most));
        (metabolite.gaps() == samples || is_sparse).then(|| {
            let gaps = everyone - metabolite.observed().count();
            Text::new(
                "too many of its values are missing",
                format!("{gaps} of its {everyone} values are missing"),
            )
        })
    })
}

/// The rows at the two levels of the exposure, or else in its lowest and its highest third.
fn sides(study: &Study) -> [Vec<usize>; 2] {
    let (exposure, mut sorted) = (&study.exposure.values, study.exposure.values.clone());
    sorted.sort_by(f64::total_cmp);
    let thirds = || {
        sorted
            .get(sorted.len() / 3)
            .zip(sorted.iter().nth_back(sorted.len() / 3))
            .map(|(a, b)| [*a, *b])
    };
    let Some([low, high]) = study.exposure.two_levels().or_else(thirds) else {
        return Default::default();
    };
    let rows = || 0..exposure.len();
    [
        rows().filter(|&row| exposure[row] <= low).collect(),
        rows().filter(|&row| exposure[row] >= high && exposure[row] > low).collect(),
    ]
}

/// The shares that are missing on each side, if they differ at this level with Yates's correction.
fn unequal_shares(
    metabolite: &Metabolite,
    sides: &[Vec<usize>; 2],
    level: f64,
) -> Option<[f64; 2]> {
    let gaps = sides
        .each_ref()
        .map(|rows| rows.iter().filter(|&&row| metabolite.values[row].is_nan()).count() as f64);
    let sizes = sides.each_ref().map(|rows| rows.len() as f64);
    let (shares, pooled) =
        ([gaps[0] / sizes[0], gaps[1] / sizes[1]], (gaps[0] + gaps[1]) / (sizes[0] + sizes[1]));
    let spread = sizes[0].recip() + sizes[1].recip();
    let difference = ((shares[0] - shares[1]).abs() - spread / 2.0).max(0.0);
    let test =
        StudentT::new(difference, (pooled * (1.0 - pooled) * spread).sqrt(), sizes[0] + sizes[1]);
    (test.p_value() < level).then_some(shares)
}

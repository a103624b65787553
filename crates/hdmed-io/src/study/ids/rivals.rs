//! Choosing among the pairs of columns that share IDs.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use hdmed_files::Error;
use hdmed_table::{fold_header, quote};

use super::candidate::Candidate;
use super::labels::count_rows;
use crate::study::join::{loose, without_ending};
use crate::study::replicates::sample_of;

/// Fewer whole numbers than this can agree by chance.
const FEWEST_SHARED: usize = 6;

/// A column of the samples table and one of the metabolites', taken for their IDs.
#[derive(Clone, Copy)]
pub(super) struct Reading<'c, 'a> {
    pub(super) ours: &'c Candidate<'a>,
    pub(super) theirs: &'c Candidate<'a>,
    /// Twice the number of IDs that they share; those that number a sample's injections count once.
    agreement: usize,
    /// Whether two numberings of the rows could not agree so well.
    is_distinctive: bool,
}

impl<'c, 'a> Reading<'c, 'a> {
    /// `None` if they share nothing that chance or the numbering of rows would not give.
    pub(super) fn new(ours: &'c Candidate<'a>, theirs: &'c Candidate<'a>) -> Option<Self> {
        let shared = ours.ids.intersection(&theirs.ids).count();
        let agreement = if shared > 0 {
            2 * shared
        } else {
            injected_samples(theirs).intersection(&ours.ids).count()
        };
        let smaller = ours.ids.len().min(theirs.ids.len());
        let is_distinctive = match [ours, theirs].map(Candidate::numeric_ids) {
            [ours, theirs] if 2 * ours.len() > shared && !theirs.is_empty() => {
                shared >= FEWEST_SHARED && are_distinctive(&ours, &theirs)
            }
            _ => true,
        };
        let is_credible = if ours.labels.is_some() || theirs.labels.is_some() {
            is_distinctive && 5 * shared >= 4 * smaller
        } else {
            // A measurement, or a first column of a few categories, can share some values too.
            let both_hold_ids = || ours.holds_ids() && theirs.holds_ids();
            agreement > 0 && (agreement >= smaller.max(FEWEST_SHARED) || both_hold_ids())
        };
        is_credible.then_some(Self { ours, theirs, agreement, is_distinctive })
    }

    fn is_of_labels(&self) -> bool {
        self.ours.labels.is_some() || self.theirs.labels.is_some()
    }

    fn counts_rows(&self) -> bool {
        [self.ours, self.theirs].iter().all(|own| own.numbers.as_deref().is_some_and(count_rows))
    }

    /// The signs that these are the IDs.
    fn signs(&self) -> [bool; 3] {
        let have_one_name = fold_header(self.ours.name()) == fold_header(self.theirs.name());
        [self.is_distinctive, self.ours.is_named() && self.theirs.is_named(), have_one_name]
    }

    /// Whether it has every sign that the other has, and one more; or the other only counts the rows.
    fn outranks(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.signs(), other.signs());
        (ours != theirs && ours.iter().zip(theirs).all(|(&ours, theirs)| ours >= theirs))
            || (self.is_distinctive && other.counts_rows())
    }

    /// Whether the other gives any sample the metabolites of another row.
    fn conflicts_with(&self, other: &Self) -> bool {
        let (samples, measured) = (self.ours.keyed, self.theirs.keyed);
        let partners = HashMap::<_, _>::from_iter(
            measured.view.records().map(|record| (loose(measured.id(record)), record)),
        );
        measured.view.is_transposed() != other.theirs.keyed.view.is_transposed()
            || samples.view.records().any(|record| {
                let (id, rival) = (loose(samples.id(record)), loose(other.ours.keyed.id(record)));
                let partner = partners
                    .get(&id)
                    .filter(|_| self.theirs.ids.contains(&id) && other.theirs.ids.contains(&rival));
                partner.is_some_and(|&partner| loose(other.theirs.keyed.id(partner)) != rival)
            })
    }

    fn in_words(&self) -> String {
        format!("{} with {}", quote(self.ours.name()), quote(self.theirs.name()))
    }
}

fn injected_samples(theirs: &Candidate<'_>) -> HashSet<String> {
    let ids = theirs.keyed.view.records().map(|record| theirs.keyed.id(record));
    ids.filter_map(|id| sample_of(without_ending(id))).map(loose).collect()
}

/// Row numbers are dense, so they agree as well when one table's are shifted by one. IDs do not, or else lie far beyond the
/// tables' lengths, or are the very same set with gaps in it.
fn are_distinctive(ours: &HashSet<i64>, theirs: &HashSet<i64>) -> bool {
    let shared =
        |shift| ours.iter().filter(|number| theirs.contains(&number.saturating_add(shift))).count();
    let (exact, shifted) = (shared(0), shared(-1).max(shared(1)));
    let (least, most) = (ours.iter().chain(theirs).min(), ours.iter().max());
    let rows = ours.len().max(theirs.len()) as i64;
    let is_far = least > Some(&(5 * rows)) && (exact >= shifted || (shifted as i64) < rows);
    2 * shifted <= exact || is_far || (ours == theirs && most > Some(&rows))
}

/// The reading that outranks every other that would pair the rows differently. `None` if there is no reading at all.
pub(super) fn most_credible<'c, 'a>(
    mut readings: Vec<Reading<'c, 'a>>,
) -> Result<Option<Reading<'c, 'a>>, Error> {
    // A tie goes to columns that repeat no ID, and then to the first.
    readings.sort_by_key(|own| Reverse((own.agreement, !own.ours.repeats && !own.theirs.repeats)));
    let Some(most) = readings.first().map(|best| best.agreement) else { return Ok(None) };
    readings.retain(|own| own.agreement * if own.is_distinctive { 5 } else { 2 } >= most);
    if !readings.iter().all(Reading::is_of_labels) {
        readings.retain(|own| !own.is_of_labels());
    }
    let best = readings[0];
    let rival_of = |place: usize| {
        let own = &readings[place];
        let mut others = readings
            .iter()
            .enumerate()
            .filter(|(other, _)| *other != place)
            .map(|(_, other)| other);
        others.find(|other| !own.outranks(other) && own.conflicts_with(other))
    };
    let Some(rival) = rival_of(0) else { return Ok(Some(best)) };
    if let Some(place) = (1..readings.len()).find(|&place| rival_of(place).is_none()) {
        return Ok(Some(readings[place]));
    }
    let message = if best.theirs.keyed.view.is_transposed()
        == rival.theirs.keyed.view.is_transposed()
    {
        format!(
            "it can be joined to {} in two ways that give people different metabolites: {}, or {}. Name the column of IDs \
             (`sample_id`), and give it the same header in both tables",
            best.ours.keyed.view.path().display(),
            best.in_words(),
            rival.in_words()
        )
    } else {
        "both the header and the first column hold the sample IDs; say where the samples are (`samples_in`)".to_owned()
    };
    Err(Error::in_file(best.theirs.keyed.view.path(), message))
}

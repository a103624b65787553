//! How many features match by chance, as told by shifting every mass until no true match is left.

use hdmed_study::WarningKind;
use hdmed_study::{Choice, Proposal, Reading};

use super::adduct::IonMode;
use super::catalogue::Catalogue;
use super::features::{Form, Peak};

/// In units of the tolerance, or of 10 ppm if that is more.
const SHIFTS: [f64; 4] = [-4.0, -3.0, 3.0, 4.0];
/// A count is evidently above chance by this many standard deviations.
const EVIDENT: f64 = 3.0;
/// Another reading of the masses must beat the given one by this many.
const MARGIN: f64 = 1.0;
/// With fewer chance matches than this, too few features are matched to say that they are all chance.
const FEWEST_BY_CHANCE: f64 = 10.0;

/// A count at the given masses, and its mean at the shifted ones.
#[derive(Clone, Copy)]
pub(crate) struct Tally {
    pub(crate) found: usize,
    pub(crate) chance: f64,
}

impl Tally {
    /// Adds up `count` over the peaks, which it is given with a mass.
    pub(super) fn of(peaks: &[Peak], ppm: f64, count: impl Fn(&Peak, f64) -> usize) -> Self {
        let total = |shift: f64| -> usize {
            let factor = 1.0 + shift * ppm.max(10.0) * 1e-6;
            peaks.iter().map(|peak| count(peak, peak.mass * factor)).sum()
        };
        let shifted: usize = SHIFTS.into_iter().map(total).sum();
        Self { found: total(0.0), chance: shifted as f64 / SHIFTS.len() as f64 }
    }

    /// The features that match, each in the form that `read` gives it.
    pub(crate) fn of_matches(
        peaks: &[Peak],
        catalogue: &Catalogue<'_>,
        read: impl Fn(Form) -> Form,
    ) -> Self {
        Self::of(peaks, catalogue.ppm, |peak, mass| {
            usize::from(
                catalogue.hits(Peak { mass, form: read(peak.form), ..*peak }).next().is_some(),
            )
        })
    }

    /// In standard deviations: the root of a Poisson count has one of a half.
    fn above_chance(self) -> f64 {
        2.0 * ((self.found as f64).sqrt() - self.chance.sqrt())
    }
}

/// What to say of one table's peaks if they fit better when read in another way, or no better than
/// chance. `usual` has adducts of both modes.
pub(crate) fn doubts(
    peaks: &[Peak],
    given: Tally,
    usual: &Catalogue<'_>,
    is_one_of_several: bool,
) -> Option<(String, Option<BetterReading>)> {
    let are_neutral = peaks.iter().all(|peak| peak.form == Form::Neutral);
    let for_mode = |mode: &str| match (are_neutral, is_one_of_several) {
        (true, _) => {
            format!("name their column mz, leave out `neutral_masses` and give `ion_mode = {mode}`")
        }
        (_, true) => format!(
            "give this table `ion_mode = {mode}`, and mend any column of modes that says otherwise"
        ),
        _ => format!("give `ion_mode = {mode}`, and mend any column of modes that says otherwise"),
    };
    let for_neutral = if is_one_of_several {
        "name their column \"neutral mass\""
    } else {
        "give `neutral_masses`"
    };
    let readings = [
        (Form::Ion(IonMode::Positive), "ions of positive mode", for_mode("positive")),
        (Form::Ion(IonMode::Negative), "ions of negative mode", for_mode("negative")),
        (Form::Neutral, "neutral masses", for_neutral.to_owned()),
    ];
    // A few neutral masses among ions were worked out from several adducts, and are not in question.
    let read = |own, form| if own == Form::Neutral && !are_neutral { own } else { form };
    let others = readings
        .into_iter()
        .filter(|reading| peaks.iter().any(|peak| read(peak.form, reading.0) != peak.form));
    let mut others = Vec::from_iter(others.map(|(form, what, remedy)| {
        (
            Tally::of_matches(peaks, usual, |own| read(own, form)),
            BetterReading { what, form: Some(form).filter(|_| !are_neutral) },
            remedy,
        )
    }));
    let is_mixed = [IonMode::Positive, IonMode::Negative]
        .iter()
        .all(|&mode| peaks.iter().any(|peak| peak.form == Form::Ion(mode)));
    if is_mixed {
        others.push((
            Tally::of_matches(peaks, usual, opposite),
            BetterReading { what: "ions of the opposite modes", form: None },
            "mend the column of modes".to_owned(),
        ));
    }
    let (best, better, remedy) =
        others.into_iter().max_by(|a, b| a.0.above_chance().total_cmp(&b.0.above_chance()))?;
    let as_given = format!("{} match where chance gives {:.0}", given.found, given.chance);
    if best.above_chance() >= EVIDENT.max(given.above_chance() + MARGIN) {
        return Some((
            format!(
                "The masses fit better as {}: {} match where chance gives {:.0}, but as given {as_given}. In the wrong form every match \
             is a wrong compound. If that is what they are, {remedy}.",
                better.what, best.found, best.chance
            ),
            Some(better),
        ));
    }
    (given.chance >= FEWEST_BY_CHANCE && given.above_chance() < EVIDENT / 2.0).then(|| {
        (format!(
            "The masses fit the network little better than chance: {as_given}. Pathways then say little. Check the ion mode \
             (`ion_mode`), the adducts (`adducts`) and the tolerance (`ppm`)."
        ), None)
    })
}

/// A way to read the masses that fits evidently better than the one given.
pub(crate) struct BetterReading {
    what: &'static str,
    /// The form of them all, if an option can say it.
    form: Option<Form>,
}

impl BetterReading {
    /// It is decided if nothing gave the features a mode, and is otherwise a question.
    pub(crate) fn proposal(
        self,
        seen: String,
        had_no_mode: bool,
        is_one_of_several: bool,
    ) -> Proposal {
        let kind = WarningKind::ChanceMatches;
        let choice = self.form.filter(|_| !is_one_of_several).map(|form| match form {
            Form::Ion(IonMode::Positive) => Choice::of("ion_mode", ["positive"]),
            Form::Ion(IonMode::Negative) => Choice::of("ion_mode", ["negative"]),
            _ => Choice::on("neutral_masses"),
        });
        match choice {
            Some(choice) if had_no_mode => Proposal::decide(
                kind,
                format!(
                    "The masses fit far better than chance as {}, and were read so.",
                    self.what
                ),
                [choice],
            ),
            choice => {
                let better =
                    choice.map(|choice| Reading::new(format!("they are {}", self.what), [choice]));
                Proposal::ask(
                    kind,
                    seen,
                    better.into_iter().chain([Reading::as_given("they are right as given", kind)]),
                )
            }
        }
    }
}

fn opposite(form: Form) -> Form {
    match form {
        Form::Ion(IonMode::Positive) => Form::Ion(IonMode::Negative),
        Form::Ion(IonMode::Negative) => Form::Ion(IonMode::Positive),
        other => other,
    }
}

//! Studies that are no simple sample, made so that ignoring the design gives the wrong answer.

use std::fmt;
use std::str::FromStr;

use hdmed_ising::{ChainRng, Coin};
use hdmed_likelihood::Family;
use hdmed_sampler::Analysis;
use hdmed_study::{Error, ExtraColumn, Study, StudyBuilder};
use hdmed_study::{Part, interquartile_range};
use rand::RngExt;
use rand::distr::weighted::WeightedIndex;
use rand_distr::{Exp1, StandardNormal};

use crate::truth::Truth;

/// How the people of a study that is planted in a [`Metabolome`](crate::Metabolome) are drawn and followed. It decides
/// the family too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SimulatedDesign {
    /// Times on a scale on which people enter late. Ignored, all are taken as observed from 0.
    LateEntry,
    /// Times that another event can end. Ignored, either counts as the event.
    Competing,
    /// Each case has three controls, with whom it shares a cause of the exposure and the metabolites. Ignored, it is
    /// an unmatched case-control study.
    MatchedSets,
    /// Cases of a rare outcome, and as many controls. Ignored, it is a cohort.
    CaseControl,
    /// Each person is seen with and without the exposure, and has lasting traits that confound the metabolites and the
    /// outcome. Ignored, they are only clusters.
    Crossover,
    /// The first of two groups, in the second of which the exposure's effects on the metabolites are reversed. Ignored,
    /// they are pooled.
    Groups,
    /// Two correlated exposures, raised together. Ignored, only the first is fitted.
    Mixture,
}

const NAMES: [(SimulatedDesign, &str); 7] = [
    (SimulatedDesign::LateEntry, "late-entry"),
    (SimulatedDesign::Competing, "competing"),
    (SimulatedDesign::MatchedSets, "matched-sets"),
    (SimulatedDesign::CaseControl, "case-control"),
    (SimulatedDesign::Crossover, "crossover"),
    (SimulatedDesign::Groups, "groups"),
    (SimulatedDesign::Mixture, "mixture"),
];

impl fmt::Display for SimulatedDesign {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(NAMES.iter().find(|own| own.0 == *self).map_or("", |own| own.1))
    }
}

impl FromStr for SimulatedDesign {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let unknown =
            || Error::Failed(format!("the designs are {}", NAMES.map(|own| own.1).join(", ")));
        NAMES.iter().find(|own| own.1 == name).map(|own| own.0).ok_or_else(unknown)
    }
}

/// A sample's metabolites are one row of the table, or two that share its variance equally, plus `dose` times the
/// exposure's effects.
pub(crate) struct Person {
    pub(crate) rows: [usize; 2],
    pub(crate) dose: f64,
    exposure: f64,
    outcome: f64,
    /// The event, the set, the subject or the other exposure; and the time of entry.
    more: [f64; 2],
}

/// What a design draws from.
pub(crate) struct Population<'a> {
    /// What each row's own metabolites add to the linear predictor.
    pub(crate) at_reference: &'a [f64],
    pub(crate) truth: &'a Truth,
    pub(crate) rng: &'a mut ChainRng,
}

impl Population<'_> {
    fn normal(&mut self) -> f64 {
        self.rng.sample(StandardNormal)
    }

    /// One with this exposure, whose outcome is as yet their linear predictor.
    fn person(&mut self, exposure: f64, dose: f64) -> Person {
        let row = self.rng.random_range(0..self.at_reference.len());
        let outcome = self.at_reference[row] + self.truth.nde * exposure + self.truth.nie * dose;
        Person { rows: [row; 2], dose, exposure, outcome, more: [0.0; 2] }
    }

    fn followed(&mut self, design: SimulatedDesign, is_heeded: bool) -> Person {
        let (exposure, typical) =
            (f64::from(self.rng.random::<bool>()), (self.truth.te() / 2.0).exp());
        let person = self.person(exposure, exposure);
        let time = person.outcome.exp() * self.rng.sample::<f64, _>(Exp1);
        let (entry, end) = match design {
            SimulatedDesign::LateEntry => (2.0 * typical * self.rng.random::<f64>(), typical),
            _ => (0.0, 2.0 * typical * self.rng.sample::<f64, _>(Exp1)),
        };
        let event = time < end || (design == SimulatedDesign::Competing && !is_heeded);
        Person { outcome: entry + time.min(end), more: [f64::from(event), entry], ..person }
    }

    /// A rare outcome's cases are the population, tilted by their odds. `shared` is a cause of the exposure and the metabolites.
    fn case_or_control(&mut self, case: f64, shared: f64, cases: &WeightedIndex<f64>) -> Person {
        let exposure =
            f64::from(Coin::default().toss(shared - 1.0 + case * self.truth.te(), self.rng));
        let person = self.person(exposure, exposure + 0.7 * shared);
        let rows = if case == 1.0 { [self.rng.sample(cases); 2] } else { person.rows };
        Person { rows, outcome: case, ..person }
    }

    fn matched_set(&mut self, number: usize, cases: &WeightedIndex<f64>) -> [Person; 4] {
        let shared = self.normal();
        [1.0, 0.0, 0.0, 0.0].map(|case| Person {
            more: [number as f64, 0.0],
            ..self.case_or_control(case, shared, cases)
        })
    }

    fn crossed_over(&mut self, number: usize) -> [Person; 2] {
        let (lasting, own) = (self.person(0.0, 0.0), self.normal());
        [0.0, 1.0].map(|exposure| {
            let visit = self.person(0.0, 0.0);
            let through = (visit.outcome + 2.5 * lasting.outcome) / std::f64::consts::SQRT_2;
            let outcome = through + self.truth.te() * exposure + own + self.normal();
            Person {
                rows: [lasting.rows[0], visit.rows[0]],
                dose: exposure,
                exposure,
                outcome,
                more: [number as f64, 0.0],
            }
        })
    }

    fn mixed(&mut self, samples: usize) -> Vec<Person> {
        let first = Vec::from_iter((0..samples).map(|_| self.normal()));
        let second = Vec::from_iter(first.iter().map(|first| 0.3 * first + 0.95 * self.normal()));
        let ranges = [&first, &second].map(|values| interquartile_range(values));
        let person = |(first, second): (&f64, &f64)| {
            let [first, second] = [first / ranges[0], second / ranges[1]];
            let person = self.person(first.midpoint(second), first.midpoint(second));
            Person {
                exposure: first,
                outcome: person.outcome + self.normal(),
                more: [second, 0.0],
                ..person
            }
        };
        first.iter().zip(&second).map(person).collect()
    }
}

impl SimulatedDesign {
    /// That of its outcome.
    pub fn family(self) -> Family {
        match self {
            Self::LateEntry | Self::Competing => Family::Survival,
            Self::MatchedSets | Self::CaseControl => Family::Binary,
            _ => Family::Gaussian,
        }
    }

    /// Sets what the study itself does not say.
    pub(crate) fn inform(self, analysis: Analysis, is_heeded: bool) -> Analysis {
        analysis.family(self.family()).configure(|settings| {
            (settings.case_control, settings.within_subject) = (
                self == Self::MatchedSets || (self == Self::CaseControl && is_heeded),
                self == Self::Crossover && is_heeded,
            );
        })
    }

    /// The people, and the study as yet without their metabolites.
    pub(crate) fn draw(
        self,
        mut from: Population<'_>,
        samples: usize,
        is_heeded: bool,
    ) -> Result<(Vec<Person>, StudyBuilder), Error> {
        let people: Vec<_> = match self {
            Self::LateEntry | Self::Competing => {
                (0..samples).map(|_| from.followed(self, is_heeded)).collect()
            }
            Self::MatchedSets | Self::CaseControl => {
                let cases =
                    WeightedIndex::new(from.at_reference.iter().map(|log_odds| log_odds.exp()))
                        .map_err(|error| Error::Failed(error.to_string()))?;
                if self == Self::MatchedSets {
                    (0..samples / 4).flat_map(|number| from.matched_set(number, &cases)).collect()
                } else {
                    (0..samples)
                        .map(|row| from.case_or_control((row % 2) as f64, 0.0, &cases))
                        .collect()
                }
            }
            Self::Crossover => {
                (0..samples / 2).flat_map(|number| from.crossed_over(number)).collect()
            }
            Self::Groups => {
                let person = |number: usize| {
                    let exposure = f64::from(from.rng.random::<bool>());
                    let person = from
                        .person(exposure, if number < samples / 2 { exposure } else { -exposure });
                    Person { outcome: person.outcome + from.normal(), ..person }
                };
                (0..if is_heeded { samples / 2 } else { samples }).map(person).collect()
            }
            Self::Mixture => from.mixed(samples),
        };
        let column = |of: fn(&Person) -> f64| Vec::from_iter(people.iter().map(of));
        let builder = Study::builder()
            .exposure("exposure", &column(|own| own.exposure))
            .outcome("outcome", &column(|own| own.outcome));
        let more = column(|own| own.more[0]);
        let builder = match (self, is_heeded) {
            (Self::LateEntry, true) => builder.events("event", &more).extra(
                ExtraColumn::ENTRY,
                "entry",
                &column(|own| own.more[1]),
            ),
            (Self::LateEntry | Self::Competing, _) => builder.events("event", &more),
            (Self::MatchedSets, true) => builder.extra(ExtraColumn::MATCHED_SET, "set", &more),
            (Self::Crossover, _) => builder.subjects("subject", more.iter().map(f64::to_string)),
            (Self::Mixture, true) => {
                builder.co_exposure("other", &more).part(Part { is_joint: true, ..Part::default() })
            }
            _ => builder,
        };
        Ok((people, builder))
    }
}

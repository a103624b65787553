//! The stage between the study and the problem, in which the checks' proposals are taken up.
//!
//! A decision sets keys of the spec, just as a user could have. The checks then look again, until they propose nothing new.
//! So the spec that comes out gives the same fit with nothing left to decide.

use hdmed_graph::Network;
use hdmed_io::Studies;
use hdmed_options::Options;
use hdmed_sampler::{Analysis, Problem};
use hdmed_study::{Choice, End, Proposal};
use hdmed_study::{Note, NoteKind, Study, Text, WarningKind};

use crate::error::Error;
use crate::rules::DECIDED_IF_OPEN;
use crate::spec::Spec;
use hdmed_options::Model;
use hdmed_options::Value;
use hdmed_options::{Kind, Length};

/// Keys that change only what is done to a study once it is read.
const AFTER_READING: [&str; 7] =
    ["always", "family", "curved", "exclude", "interaction", "rank_normal", "zeros_missing"];
/// Keys that can make a study impossible to fit. An error says if they were decided.
const RISKY: [&str; 7] = [
    "categorical",
    "covariates",
    "exposure_covariates",
    "subject",
    "normalise",
    "log2",
    "zeros_missing",
];
/// Lists that a choice replaces. It adds to any other.
const REPLACED: [&str; 2] = ["ion_mode", "outcome_levels"];

/// A spec, and what has been decided for it so far.
pub(crate) struct Deciding<'a> {
    /// As the user gave it.
    given: &'a Spec,
    pub(crate) spec: Spec,
    decisions: Vec<(Text, Vec<Choice>)>,
    pub(crate) questions: Vec<Proposal>,
}

/// The studies under a spec that leaves nothing to decide.
pub(crate) struct Prepared {
    pub(crate) studies: Studies,
    /// The first data set of each contrast.
    pub(crate) problems: Vec<Problem>,
}

/// What a round of decisions has changed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    Nothing,
    Analysis,
    Reading,
}

impl<'a> Deciding<'a> {
    pub(crate) fn new(given: &'a Spec) -> Self {
        let mut deciding =
            Self { given, spec: given.clone(), decisions: Vec::new(), questions: Vec::new() };
        if let Some(likelihood) =
            given.family().likelihood().filter(|_| given.family() != given.family)
        {
            let text = format!(
                "The options given call for {} regression, so that was used.",
                likelihood.scales().regression()
            );
            let choices = [Choice::of("family", [likelihood.name()])];
            deciding.decide(&Proposal::decide(WarningKind::Other, text, choices.clone()), &choices);
        }
        deciding
    }

    /// Reads the tables and settles all that can be. `watched` adds to an analysis any way to stop it.
    pub(crate) fn settle(
        &mut self,
        watched: &dyn Fn(Analysis) -> Analysis,
    ) -> Result<Prepared, Error> {
        let settled = self.settle_or_fail(watched);
        let is_risky =
            |choices: &[Choice]| choices.iter().any(|choice| RISKY.contains(&choice.key));
        let risky = self.decisions.iter().filter(|(_, choices)| is_risky(choices));
        let decisions = Vec::from_iter(risky.map(|(text, _)| &**text)).join(" ");
        settled.map_err(|cause| match cause {
            Error::Analysis { cause: hdmed_study::Error::Cancelled, .. } => cause,
            _ if decisions.is_empty() => cause,
            _ => Error::AfterDecisions { decisions, cause: Box::new(cause) },
        })
    }

    fn settle_or_fail(
        &mut self,
        watched: &dyn Fn(Analysis) -> Analysis,
    ) -> Result<Prepared, Error> {
        loop {
            let mut studies = self.read()?;
            loop {
                let analysis = watched(self.spec.analysis()?);
                studies.contrasts.iter_mut().flatten().for_each(|study| self.note_in(study));
                let problems = prepare(&analysis, &studies)?;
                match self.take_up_first(&problems) {
                    Change::Nothing => return Ok(Prepared { studies, problems }),
                    Change::Analysis => {}
                    Change::Reading => break,
                }
            }
        }
    }

    /// The studies, once nothing is left to decide about them as they are read.
    fn read(&mut self) -> Result<Studies, Error> {
        let settings = self.spec.analysis()?.settings().clone();
        settings.with_threads(|| {
            let mut read = || {
                let files = self.spec.inputs()?.open()?;
                loop {
                    let inputs = self.spec.inputs()?;
                    self.questions.clear();
                    self.take_up(inputs.questions_of(&files));
                    let studies = inputs.studies_in(&files)?;
                    let proposals =
                        studies.contrasts.iter().flat_map(|copies| copies[0].proposals());
                    if self.take_up(proposals) != Change::Reading {
                        return Ok(studies);
                    }
                }
            };
            Ok(read())
        })?
    }

    /// The same for a study that is in memory already, to which only what follows reading can be done.
    pub(crate) fn settle_in_memory(
        &mut self,
        study: &Study,
        network: &Network,
    ) -> Result<Analysis, Error> {
        self.take_up(study.proposals());
        loop {
            let analysis = self.spec.analysis()?;
            if self.take_up_first(&[analysis.prepare(study, network)?]) == Change::Nothing {
                return Ok(analysis);
            }
        }
    }

    /// One fault can look like another, so only the first decision about prepared studies is taken before they are looked at again.
    fn take_up_first(&mut self, problems: &[Problem]) -> Change {
        let proposals =
            problems.iter().flat_map(|problem| &problem.study().notes().proposals).cloned();
        let (decisions, questions): (Vec<_>, Vec<_>) =
            proposals.partition(|own| matches!(own.end, End::Decide(_)));
        let mut changes = decisions.into_iter().map(|decision| self.take_up([decision]));
        changes.find(|&change| change != Change::Nothing).unwrap_or_else(|| self.take_up(questions))
    }

    fn take_up(&mut self, proposals: impl IntoIterator<Item = Proposal>) -> Change {
        let mut change = Change::Nothing;
        for proposal in proposals {
            let is_settled = proposal.unless.iter().any(|key| self.is_given(key));
            match &proposal.end {
                _ if is_settled || self.given.accepts(proposal.kind) => {}
                End::Decide(choices) => change = change.max(self.decide(&proposal, choices)),
                End::Ask(_) if self.questions.iter().any(|asked| asked.kind == proposal.kind) => {}
                End::Ask(_) => self.questions.push(proposal),
            }
        }
        change
    }

    fn is_given(&self, key: &str) -> bool {
        self.given.has(key) || (self.given.given.contains(key) && DECIDED_IF_OPEN.contains(&key))
    }

    /// An option that the user gave always wins.
    fn is_overruled(&self, Choice { key, values }: &Choice) -> bool {
        let names = |list: &[String]| {
            values.iter().any(|value| list.iter().any(|name| name.eq_ignore_ascii_case(value)))
        };
        let is_linear = || values.iter().any(|column| self.given.is_linear(column));
        match *key {
            "curved" => is_linear() || self.given.model == Model::Pls,
            "categorical" => names(&self.given.linear) || names(&self.given.curved),
            "always" => self.given.model == Model::Pls,
            "exclude" => names(&self.given.always),
            "family" => self.spec.given.contains(key),
            _ => !is_list(key) && self.is_given(key),
        }
    }

    fn decide(&mut self, proposal: &Proposal, choices: &[Choice]) -> Change {
        let mut trial = self.spec.clone();
        let is_possible = !choices.iter().any(|choice| self.is_overruled(choice))
            && choices.iter().all(|choice| trial.choose(choice).is_ok())
            && trial.check_options().is_ok();
        let changed = Vec::from_iter(
            choices
                .iter()
                .map(|choice| choice.key)
                .filter(|key| trial.get(key) != self.spec.get(key)),
        );
        if !is_possible || changed.is_empty() {
            return Change::Nothing;
        }
        // Categories have no curve.
        let Options { curved, categorical, .. } = &mut trial.options;
        curved.retain(|name| !categorical.contains(name) || self.given.curved.contains(name));
        self.decisions.retain(|(_, earlier)| {
            earlier.iter().all(|own| own.key != "curved" || trial.curved.contains(&own.values[0]))
        });
        let undone = format!(
            "{} To overrule that, give {}.",
            proposal.text,
            undoing(proposal.kind, &choices[0])
        );
        self.decisions
            .push((Text::new(proposal.text.shareable().to_string(), undone), choices.to_vec()));
        self.spec = trial;
        // Normalising needs to know whether the values are to be logged.
        let is_read = |key: &&str| {
            !AFTER_READING.contains(key)
                && (*key != "log2"
                    || self.spec.normalise.is_some()
                    || self.spec.normalise_by.is_some())
        };
        if changed.iter().any(is_read) { Change::Reading } else { Change::Analysis }
    }

    /// Puts the decisions, and what was accepted, at the head of a study's steps.
    fn note_in(&self, study: &mut Study) {
        let decisions = self.decisions.iter().map(|(text, choices)| {
            let mut note = Note::new(NoteKind::Decision, text.clone());
            note.key = Some(choices[0].key.to_owned());
            note
        });
        let accepted = Some(&self.given.accept).filter(|kinds| !kinds.is_empty());
        let accepted = accepted.map(|kinds| {
            Note::new(
                NoteKind::Record,
                format!("The analyst accepted the command as it stood for: {}.", kinds.join(", ")),
            )
        });
        let (notes, steps) =
            (Vec::from_iter(decisions.chain(accepted)), &mut study.notes_mut().steps);
        steps.retain(|step| !notes.contains(step));
        steps.splice(..0, notes);
    }

    /// The spec, with what was left alone written down too.
    pub(crate) fn into_record(mut self) -> Spec {
        self.spec.given.extend(DECIDED_IF_OPEN);
        self.spec
    }
}

/// The option that would keep a decision from being made.
fn undoing(kind: WarningKind, choice: &Choice) -> String {
    match (choice.key, &choice.values[..]) {
        ("log2", _) => "`no_log2`".to_owned(),
        ("curved", [name]) => format!("`linear = {}`", name.replace(',', "\\,")),
        ("family" | "reference" | "outcome_levels" | "ion_mode", _) => format!("`{}`", choice.key),
        _ => format!("`accept = {}`", kind.name()),
    }
}

fn is_list(key: &str) -> bool {
    Spec::keys().iter().any(|known| known.name == key && known.length == Length::Any)
        && !REPLACED.contains(&key)
}

fn prepare(
    analysis: &Analysis,
    Studies { contrasts, network, .. }: &Studies,
) -> Result<Vec<Problem>, Error> {
    let prepare = |copies: &Vec<Study>| {
        analysis.prepare_first(copies, network).map_err(Error::in_contrast(copies, contrasts.len()))
    };
    analysis.settings().with_threads(|| Ok(contrasts.iter().map(prepare).collect()))?
}

impl Spec {
    /// Sets an option, or adds to a list.
    pub(crate) fn choose(&mut self, Choice { key, values }: &Choice) -> Result<(), Error> {
        let known = Self::keys().iter().find(|known| known.name == *key);
        let mut all = match self.get(key) {
            Some(Value::List(earlier)) if is_list(key) => earlier,
            _ => Vec::new(),
        };
        for value in values.iter().map(|value| Value::from(value.as_str())) {
            all.extend((!is_list(key) || !all.contains(&value)).then_some(value));
        }
        match known.map(|known| (known.kind, known.length)) {
            Some((Kind::Flag, _)) => self.set(key, true),
            Some((_, Length::One)) => self.set(key, all.remove(0)),
            _ => self.set(key, Value::List(all)),
        }
    }
}

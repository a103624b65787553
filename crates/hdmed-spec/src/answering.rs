//! From questions to the commands that answer them.
//!
//! Each reading is tried as far as sampling. One may raise a further question, as a time to an event raises that of
//! its start, or may fail. So every answer that is offered settles everything, and runs.

use hdmed_sampler::Analysis;
use hdmed_study::{End, Proposal};

use crate::deciding::Deciding;
use crate::questions::{Answer, Questions};
use crate::spec::Spec;

/// No further reading is tried once there are so many answers.
const MOST_ANSWERS: usize = 16;
/// Nor is any that comes after so many others.
const MOST_READINGS: usize = 6;

/// `raised` are the questions that the spec raises as it stands.
pub(crate) fn questions(
    spec: &Spec,
    raised: &[Proposal],
    watched: &dyn Fn(Analysis) -> Analysis,
) -> Questions {
    let mut questions = Questions::default();
    explore((spec, &Answer::default()), raised, watched, &mut questions);
    questions
}

fn explore(
    (spec, so_far): (&Spec, &Answer),
    raised: &[Proposal],
    watched: &dyn Fn(Analysis) -> Analysis,
    questions: &mut Questions,
) {
    for question in raised {
        if questions.asked.iter().all(|(kind, _)| *kind != question.kind) {
            questions.asked.push((question.kind, question.text.to_string()));
        }
    }
    let Some(End::Ask(readings)) = raised.first().map(|first| &first.end) else {
        return questions.answers.push(so_far.clone());
    };
    for reading in readings {
        let (mut answered, mut answer) = (spec.clone(), so_far.clone());
        let is_open = questions.answers.len() < MOST_ANSWERS
            && answer.readings.len() < MOST_READINGS
            && !answer.readings.contains(&reading.words);
        if !is_open || reading.choices.iter().any(|choice| answered.choose(choice).is_err()) {
            continue;
        }
        answer.readings.push(reading.words.clone());
        for choice in &reading.choices {
            answer.options.retain(|(key, _)| *key != choice.key);
            answer.options.extend(answered.get(choice.key).map(|value| (choice.key, value)));
        }
        let mut deciding = Deciding::new(&answered);
        match deciding.settle(watched) {
            Err(error) if deciding.questions.is_empty() => {
                questions.dead_ends.push((answer, error.to_string()))
            }
            _ => explore((&answered, &answer), &deciding.questions, watched, questions),
        }
    }
}

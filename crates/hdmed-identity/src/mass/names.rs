//! What a feature's name says of its mass, its retention time and its ion mode.

use std::path::Path;

use super::adduct::IonMode;

/// The numbers in a name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Named {
    pub(crate) mass: f64,
    pub(super) is_neutral: bool,
    pub(super) time: Option<f64>,
}

impl Named {
    /// Reads `322.0554_18.86`, with or without words or a row's number before it; `18.86_322.0554m/z` or
    /// `18.86_321.0481n`, as Progenesis has them; `7/322.0554mz/18.86min`, as MZmine has; and `M322.0554T1132`, as xcms has.
    pub(crate) fn of(name: &str) -> Option<Self> {
        let name = name.replace("m/z", "mz").replace("m.z", "mz");
        let words = name.split(['_', '@', '/']).filter(|word| !word.is_empty());
        let words =
            Vec::from_iter(words.filter(|word| !["mz", "rt"].contains(&&*word.to_lowercase())));
        let marked = |ending, from| {
            (from..words.len())
                .find_map(|place| Some((place, number(words[place].strip_suffix(ending)?)?)))
        };
        let time = |word: &&str| {
            number(word.trim_start_matches(['r', 't', 'R', 'T']).trim_end_matches("min"))
        };
        if let Some((place, mass)) = marked("mz", 0) {
            let time = words
                .get(place + 1)
                .and_then(time)
                .or_else(|| words[..place].last().and_then(time));
            return Some(Self { mass, is_neutral: false, time });
        } else if let Some((1, mass)) = marked("n", 1).filter(|_| time(&words[0]).is_some()) {
            return Some(Self { mass, is_neutral: true, time: time(&words[0]) });
        }
        let at = |place: usize| {
            let word = words[place];
            let (mass, time) = match word
                .strip_prefix(['M', 'm'])
                .and_then(|rest| rest.split_once(['T', 't']))
            {
                Some((mass, rest)) => (mass, number(rest)),
                None => (word.trim_start_matches(['m', 'z']), words.get(place + 1).and_then(time)),
            };
            let decimals = mass.split_once('.').map_or(0, |parts| parts.1.len());
            Some((Self { mass: number(mass)?, is_neutral: false, time }, decimals))
        };
        // Only what is plainly an accurate mass is looked for behind other words.
        let first =
            words.iter().position(|word| mode_in(word).is_none() || word.parse::<i8>().is_ok())?;
        let accurate = || (first..words.len()).filter_map(at).find(|found| found.1 >= 3);
        at(first)
            .filter(|found| found.1 > 0)
            .or_else(accurate)
            .or_else(|| at(first))
            .map(|found| found.0)
    }
}

/// R puts an X before a name that starts with a digit.
fn number(word: &str) -> Option<f64> {
    word.trim_start_matches('X')
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0)
}

pub(super) fn mode_in(text: &str) -> Option<IonMode> {
    match &*text.to_lowercase() {
        "+" | "esi+" | "1" => Some(IonMode::Positive),
        "-" | "esi-" | "-1" => Some(IonMode::Negative),
        text => mode_in_words(text, |word, mode| word.ends_with(mode)),
    }
}

/// The mode that a whole word of a file's name gives, as in `plasma_neg.csv`.
pub fn mode_of_file(path: &Path) -> Option<IonMode> {
    mode_in_words(&path.file_name()?.to_str()?.to_lowercase(), |word, mode| word == mode)
}

fn mode_in_words(text: &str, is: fn(&str, &str) -> bool) -> Option<IonMode> {
    let says = |modes: [&str; 2]| {
        let mut words = text.split(|letter: char| !letter.is_alphabetic());
        words.any(|word| modes.iter().any(|mode| is(word, mode)))
    };
    match (says(["pos", "positive"]), says(["neg", "negative"])) {
        (true, false) => Some(IonMode::Positive),
        (false, true) => Some(IonMode::Negative),
        _ => None,
    }
}

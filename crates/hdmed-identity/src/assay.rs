//! What a header says of the assay and not of the compound: a unit, or the derivative that was made for gas chromatography.

const GAPS: [char; 9] = [' ', ',', '_', '.', '(', ')', '[', ']', ';'];
const PREFIXES: [&str; 11] = ["", "m", "u", "µ", "μ", "n", "p", "f", "d", "k", "mc"];
const DERIVATIVES: [&str; 8] =
    ["tms", "tbdms", "tbs", "meox", "mox", "mo", "methoxime", "methyloxime"];
/// These say which of a derivative's peaks it is.
const PEAKS: [&str; 8] = ["derivative", "deriv", "mp", "bp", "major", "minor", "main", "peak"];

/// The name without them; `None` if it has neither.
pub(crate) fn without_assay(name: &str) -> Option<&str> {
    let plain = without_unit(name).unwrap_or(name);
    Some(without_derivative(plain).unwrap_or(plain))
        .filter(|own| own.len() < name.len() && !own.is_empty())
}

/// What stands before the last word, and that word.
fn last_word(text: &str) -> Option<(&str, &str)> {
    text.trim_end_matches(GAPS).rsplit_once(|letter| GAPS.contains(&letter) || letter == '/')
}

/// Without the gap that followed, but with a bracket that is the name's own.
fn tidy(text: &str) -> &str {
    text.trim_end_matches(|letter| GAPS.contains(&letter) && letter != ')' && letter != ']')
}

fn without_unit(name: &str) -> Option<&str> {
    let is = |word: &str, units: &[&str]| {
        let word = word.to_lowercase();
        PREFIXES
            .iter()
            .any(|prefix| word.strip_prefix(prefix).is_some_and(|unit| units.contains(&unit)))
    };
    let (mut rest, mut word) = last_word(name)?;
    if word.strip_suffix('M').is_some_and(|prefix| PREFIXES[1..8].contains(&prefix)) {
        return Some(tidy(rest));
    } else if ["creatinine", "creat", "crea", "cr", "protein", "tissue"]
        .iter()
        .any(|own| own.eq_ignore_ascii_case(word))
    {
        (rest, word) = last_word(rest)?;
    }
    let (rest, amount) = last_word(rest)?;
    ((is(word, &["l", "g", "mol"]) || ["24h", "day"].contains(&&*word.to_lowercase()))
        && is(amount, &["mol", "g", "eq", "iu"]))
    .then(|| tidy(rest))
}

fn without_derivative(name: &str) -> Option<&str> {
    let is_derivative = |word: &str| {
        DERIVATIVES.contains(
            &word
                .trim_start_matches(|letter: char| letter.is_ascii_digit())
                .trim_start_matches(['x', '-']),
        )
    };
    let (mut rest, mut found) = (name, None);
    while let Some((before, word)) = last_word(rest) {
        let word = word.to_lowercase();
        if word.split(['-', '+']).all(|part| is_derivative(part) || part.parse::<u8>().is_ok())
            && word.len() > 2
        {
            found = Some(tidy(before));
        } else if !PEAKS.contains(&&*word) && word.parse::<u8>().is_err() {
            break;
        } else if found.is_some() && word.parse::<u8>().is_ok() && !before.trim_end().ends_with(',')
        {
            found = Some(tidy(before));
        }
        rest = before;
    }
    found
}

//! Numbers as a paper would print them.

use hdmed_diagnostics::Estimate;
use hdmed_fit::EffectSummary;

/// A number to three significant digits.
///
/// ```
/// use hdmed_report::format::number;
///
/// assert_eq!([-1.3149, 0.99996, 12345.6, 0.0, 2.5e-7].map(number), ["-1.31", "1.00", "12300", "0", "2.50e-7"]);
/// ```
pub fn number(value: f64) -> String {
    let scientific = format!("{value:.2e}");
    match scientific.parse::<f64>() {
        Ok(0.0) => "0".to_owned(),
        Ok(rounded) if (1e-4..1e6).contains(&rounded.abs()) => {
            format!("{rounded:.*}", (2.0 - rounded.abs().log10().floor()).max(0.0) as usize)
        }
        _ => scientific,
    }
}

/// A probability from draws, which are good to two decimals and can never show that something is certain.
///
/// ```
/// use hdmed_report::format::probability;
///
/// assert_eq!([0.0, 0.0123, 0.4996, 1.0].map(probability), ["<0.01", "0.01", "0.50", ">0.99"]);
/// ```
pub fn probability(value: f64) -> String {
    if value < 0.01 {
        "<0.01".to_owned()
    } else if value > 0.99 {
        ">0.99".to_owned()
    } else {
        format!("{value:.2}")
    }
}

/// The ends of an estimate's interval, as "1.20 to 3.40".
pub fn interval(estimate: &Estimate) -> String {
    format!("{} to {}", number(estimate.lower), number(estimate.upper))
}

/// An overall effect's estimate and its interval. A ratio gets the digits that tell it from one.
pub fn effect(effect: &EffectSummary) -> [String; 2] {
    let values = [effect.point(), effect.estimate.lower, effect.estimate.upper];
    in_words(values, if effect.scale.is_ratio() { ratios(values) } else { sure_digits(values) })
}

/// An estimate's mean and its interval.
pub fn estimate(estimate: &Estimate) -> [String; 2] {
    let values = [estimate.mean, estimate.lower, estimate.upper];
    in_words(values, sure_digits(values))
}

/// The same for a ratio, if it is one.
pub(crate) fn on_scale(estimate: &Estimate, is_ratio: bool) -> [String; 2] {
    let values = [estimate.mean, estimate.lower, estimate.upper];
    in_words(values, if is_ratio { ratios(values) } else { sure_digits(values) })
}

/// A probability after the word; or that there is none, as it was assumed.
pub(crate) fn sureness(value: f64, is_forced: bool) -> String {
    if is_forced {
        "assumed, not found".to_owned()
    } else {
        format!("probability {}", probability(value))
    }
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Whether the mean lies in its interval, or is printed as one of its ends. An effect that is zero in most draws can have its mean
/// outside it, which would look like a mistake.
fn is_inside([mean, low, high]: [f64; 3], [point, lower, upper]: &[String; 3]) -> bool {
    (low..=high).contains(&mean) || [lower, upper].contains(&point)
}

fn in_words(values: [f64; 3], printed: [String; 3]) -> [String; 2] {
    let (is_inside, [point, lower, upper]) = (is_inside(values, &printed), printed);
    match (is_inside, values[1] == values[2]) {
        (true, false) => [point, format!("{lower} to {upper}")],
        (false, false) => [format!("mean {point}"), format!("but mostly {lower} to {upper}")],
        (true, true) => [point, format!("almost always {lower}")],
        (false, true) => [format!("mean {point}"), format!("almost always {lower}")],
    }
}

/// An estimate and the ends of its interval, without the digits that are finer than about a hundredth of its width. At an ESS of
/// 2,000 that is their Monte Carlo error. One that would become zero keeps a digit, to show its sign.
fn sure_digits(values: [f64; 3]) -> [String; 3] {
    let decimals = 1.0 - ((values[2] - values[1]) / 2.0).log10().floor();
    values.map(|value| {
        let first_digit = -value.abs().log10().floor();
        if (0.0..=4.0).contains(&first_digit.max(0.0))
            && decimals.max(first_digit) < first_digit + 2.0
            && decimals >= 0.0
        {
            format!("{value:.*}", decimals.max(first_digit) as usize)
        } else {
            number(value)
        }
    })
}

/// Whether a probability is high enough for the word "probably".
pub(crate) fn is_probable(probability: f64) -> bool {
    probability >= 0.9
}

/// Ratios, all with enough decimals to show how far the nearest is from one.
///
/// ```
/// use hdmed_report::format::ratios;
///
/// assert_eq!(ratios([1.00301, 1.00212, 1.00408]), ["1.0030", "1.0021", "1.0041"]);
/// assert_eq!(ratios([1.5, 1.0, 2.25]), ["1.50", "1.00", "2.25"]);
/// ```
pub fn ratios(values: [f64; 3]) -> [String; 3] {
    let distances =
        values.map(|value| (value - 1.0).abs()).into_iter().filter(|&distance| distance > 0.0);
    let (nearest, furthest) = distances.fold((1.0, 0.0), |(low, high): (f64, f64), distance| {
        (low.min(distance), high.max(distance))
    });
    // Two digits of the furthest, and one of the nearest.
    let decimals = (1.0 - furthest.log10().floor()).max(-nearest.log10().floor());
    if decimals > 2.0 && decimals.is_finite() {
        values.map(|value| format!("{value:.*}", decimals.min(12.0) as usize))
    } else {
        values.map(
            |value| if (0.1..1.0).contains(&value) { format!("{value:.2}") } else { number(value) },
        )
    }
}

/// An interval level such as 0.95, as "95%".
pub fn level(level: f64) -> String {
    format!("{}%", (level * 1e6).round() / 1e4)
}

/// A count with its noun, which must take a plain plural.
pub fn count(count: usize, noun: impl std::fmt::Display) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A diagnostic with this many decimals, or "undefined".
pub fn diagnostic(value: Option<f64>, decimals: usize) -> String {
    value.map_or("undefined".to_owned(), |value| format!("{value:.decimals$}"))
}

/// What an overall effect is called in words, such as "natural indirect odds ratio".
pub fn effect_name(effect: &EffectSummary) -> String {
    let (before, after) = (
        if effect.is_natural { "natural " } else { "" },
        if effect.unstable { " (unstable)" } else { "" },
    );
    format!("{before}{}{after}", effect.label)
}

pub(crate) fn with_interval(estimate: &Estimate) -> String {
    let [point, interval] = self::estimate(estimate);
    format!("{point} ({interval})")
}

/// "A, B and C". Semicolons part names that are lists themselves.
pub(crate) fn list(names: &[impl AsRef<str>]) -> String {
    let names: Vec<_> = names.iter().map(AsRef::as_ref).collect();
    let (comma, and) =
        if names.iter().any(|name| [",", " and ", " or "].iter().any(|own| name.contains(own))) {
            ("; ", "; and ")
        } else {
            (", ", " and ")
        };
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{}{and}{last}", others.join(comma)),
        _ => names.concat(),
    }
}

/// The same, with a count in place of those after the first `most`.
pub(crate) fn some_of(mut names: Vec<String>, most: usize) -> String {
    if names.len() > most + 1 {
        let others = names.split_off(most).len();
        names.push(format!("{others} more"));
    }
    list(&names)
}

/// The text without Unicode's embeddings, overrides and isolates of direction. One that is left open in a name mirrors all
/// that follows it, numbers too.
pub(crate) fn without_overrides(text: &str) -> String {
    text.replace(|letter| matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'), "")
}

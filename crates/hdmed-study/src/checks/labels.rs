//! What the name of a category suggests.

const REFERENCES: [&str; 47] = [
    "ncd",
    "nd",
    "cd",
    "saline",
    "pbs",
    "wildtype",
    "survivor",
    "survived",
    "living",
    "cn",
    "ngt",
    "kontrolle",
    "kontroll",
    "kontrol",
    "controle",
    "contrôle",
    "controllo",
    "témoin",
    "chow",
    "control",
    "controls",
    "ctrl",
    "ctl",
    "hc",
    "normal",
    "healthy",
    "benign",
    "placebo",
    "sham",
    "vehicle",
    "untreated",
    "unexposed",
    "unaffected",
    "baseline",
    "standard",
    "usual",
    "wt",
    "wild",
    "no",
    "non",
    "not",
    "none",
    "never",
    "neg",
    "negative",
    "absent",
    "alive",
];
/// No and yes, in languages that questionnaires are often written in. Only a whole label counts.
const NO: &str = "false nein nee neen nej nei não nao nie ne nu nem ei hayır tidak нет не ні όχι לא لا 否 无 いいえ 無 아니오 아니요";
const YES: &str = "yes true ja oui si sí sì sim tak ano áno da igen kyllä jah evet ya да так ναι כן نعم 是 有 はい 예";
/// A reference against anything but one of those.
const LESSER: [&str; 7] = ["free", "pre", "before", "low", "lfd", "lean", "without"];
const CASES: [&str; 20] = [
    "expired",
    "nonsurvivor",
    "pos",
    "positive",
    "hfd",
    "ever",
    "case",
    "cases",
    "cancer",
    "tumor",
    "tumour",
    "malignant",
    "disease",
    "diseased",
    "affected",
    "patient",
    "dead",
    "died",
    "deceased",
    "event",
];

/// -2 for a label such as "control", -1 for one such as "low", 1 for one such as "case", and otherwise 0.
pub(super) fn leaning(label: &str) -> i8 {
    let label = label.to_lowercase();
    let has = |known: &[&str]| {
        label.split(|letter: char| !letter.is_alphanumeric()).any(|word| known.contains(&word))
    };
    let is = |answers: &str| {
        answers
            .split(' ')
            .any(|word| word == label.trim_matches(|letter: char| !letter.is_alphabetic()))
    };
    // Not to survive is the event, and a dash is a test's result.
    let is_dash = ["-", "−"].contains(&label.trim());
    if label.starts_with("no") && label.contains("surviv") || label.trim() == "+" {
        1
    } else if is_dash || is(NO) || has(&REFERENCES) || label.starts_with("non") {
        -2
    } else if has(&LESSER) {
        -1
    } else {
        i8::from(is(YES) || has(&CASES))
    }
}

/// Where a band such as `<25`, `25-30` or `30+` lies: its first number, and whether it is below, from or above that.
pub fn band(label: &str) -> Option<(f64, i8)> {
    let label = label.trim().to_lowercase();
    let start = label.find(|letter: char| letter.is_ascii_digit())?;
    let (before, rest) = label.split_at(start);
    let end =
        rest.find(|letter: char| !letter.is_ascii_digit() && letter != '.').unwrap_or(rest.len());
    let has = |marks: &[&str]| marks.iter().any(|mark| before.contains(mark));
    let side = if has(&["<", "≤", "under", "below", "less", "up to"]) {
        -1
    } else {
        i8::from(has(&[">", "≥", "over", "above", "more"]))
    };
    let is_band = side != 0 || before.trim_matches(['[', '(', ' ']).is_empty();
    Some((rest[..end].parse().ok().filter(|_| is_band)?, side))
}

/// The category that the words mark as the reference, if they mark just one: the control, or the lowest band.
pub(super) fn reference(labels: &[String]) -> Option<&String> {
    let bands: Option<Vec<_>> = labels.iter().map(|label| band(label)).collect();
    let keys = bands.unwrap_or_else(|| labels.iter().map(|label| (0.0, leaning(label))).collect());
    let least = keys.iter().min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))?;
    let mut lowest = labels.iter().zip(&keys).filter(|(_, key)| *key == least);
    lowest.next().filter(|_| lowest.next().is_none()).map(|(label, _)| label)
}

//! What the name of a category suggests.

const REFERENCES: [&str; 38] = [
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
const CASES: [&str; 14] = [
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
    if is(NO) || has(&REFERENCES) || label.starts_with("non") {
        -2
    } else if has(&LESSER) {
        -1
    } else {
        i8::from(is(YES) || has(&CASES))
    }
}

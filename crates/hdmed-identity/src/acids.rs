//! One spelling for the acids that have both a trivial and a systematic name.

/// What a trivial name holds, and the systematic one has in its place.
const STEMS: [(&str, &str); 9] = [
    ("keto", "oxo"),
    ("butyrate", "butanoate"),
    ("butyryl", "butanoyl"),
    ("propionate", "propanoate"),
    ("propionyl", "propanoyl"),
    ("valerate", "pentanoate"),
    ("caproate", "hexanoate"),
    ("caprylate", "octanoate"),
    ("caprate", "decanoate"),
];
const LOCANTS: [(&str, &str); 9] = [
    ("alpha", "2"),
    ("beta", "3"),
    ("gamma", "4"),
    ("a", "2"),
    ("b", "3"),
    ("g", "4"),
    ("2", "2"),
    ("3", "3"),
    ("4", "4"),
];
const GROUPS: [(&str, &str); 4] =
    [("hydroxy", "hydroxy"), ("oh", "hydroxy"), ("oxo", "oxo"), ("amino", "amino")];
/// Greek letters count from the acid's group only along an open chain. Beside a ring, numbers count round the ring.
const CHAINS: [&str; 8] = [
    "propanoate",
    "butanoate",
    "pentanoate",
    "hexanoate",
    "octanoate",
    "decanoate",
    "glutarate",
    "adipate",
];

/// Takes a name in lower case, with no spaces or hyphens, and with `ate` for `ic acid`.
pub(crate) fn systematic(mut name: String) -> String {
    for (trivial, own) in STEMS {
        if name.contains(trivial) {
            name = name.replace(trivial, own);
        }
    }
    let numbered = |(letter, number): (&str, &str)| {
        let rest = name.strip_prefix(letter)?;
        let (group, chain) =
            GROUPS.iter().find_map(|(short, group)| Some((group, rest.strip_prefix(short)?)))?;
        CHAINS
            .contains(&chain.strip_prefix("iso").unwrap_or(chain))
            .then(|| format!("{number}{group}{chain}"))
    };
    LOCANTS.into_iter().find_map(numbered).unwrap_or(name)
}

//! The spellings under which a compound's name may be looked up.
//!
//! **How a name is read**
//!
//! - Case, spaces, hyphens, the dots that R puts for those, asterisks and a charge make no difference. Nor do a Greek letter
//!   against its name, `-ic acid` against `-ate`, or a spectral library's additions (`; LC-ESI-QTOF; MS2`).
//! - A unit or a derivative is ignored, as in `Glucose mmol/L` or `Alanine, 2TMS derivative`.
//! - Trivial and systematic names agree: butyrate is butanoate, keto is oxo, and along an open chain beta is position 3.
//! - A bracket that only repeats the name is ignored, as in `palmitate (16:0)`. It is kept if it picks an isomer, marks an
//!   added standard, or names one lipid of a class. A modifier, as in `proline (hydroxy)` or `glutathione, oxidized`, is
//!   read as part of the name.
//!
//! **Mirror images.** A name or a KEGG ID may not say whether it is the `D-`, `L-`, `(R)-` or `(S)-` form.
//!
//! - An amino acid is then taken as the L form.
//! - Any other compound matches the one form that is in a pathway. If both forms are, it matches neither, with a warning.
//! - The one R or S form in a pathway is not matched if the network also knows a compound in no pathway by that very name,
//!   or knows its D form, since the name may mean that compound.

use hdmed_table::fold;

use crate::acids::systematic;
use crate::assay::without_assay;

/// With a chain in brackets, a name that holds one of these is of one species in a whole class.
const CLASSES: [&str; 9] = [
    "phosphatid",
    "acyl",
    "ceramide",
    "sphingomyelin",
    "ester",
    "glyceride",
    "fatty acid",
    "cardiolipin",
    "oside",
];
/// What a bracket holds when it tells one isomer from another, or marks an added standard.
const QUALIFIERS: [&str; 14] =
    ["e", "z", "r", "s", "d", "l", "c", "n", "cis", "trans", "alpha", "beta", "is", "istd"];

/// Words that make another compound of the one beside them, and the endings of more.
const MODIFIERS: [&str; 31] = [
    "iso",
    "anteiso",
    "allo",
    "epi",
    "neo",
    "nor",
    "homo",
    "lyso",
    "myo",
    "scyllo",
    "chiro",
    "meso",
    "ortho",
    "meta",
    "para",
    "alpha",
    "beta",
    "gamma",
    "delta",
    "cis",
    "trans",
    "keto",
    "oxo",
    "amino",
    "nitro",
    "cyclic",
    "ester",
    "amide",
    "oxide",
    "dimer",
    "metabolite",
];
const MODIFIER_ENDINGS: [&str; 13] = [
    "yl",
    "oxy",
    "hydro",
    "ized",
    "ised",
    "ated",
    "reduced",
    "phosphate",
    "phospho",
    "sulfate",
    "sulphate",
    "sulfide",
    "glucuronide",
];

/// What MS-DIAL puts before a name that no spectrum supports.
const UNSUPPORTED: [&str; 3] = ["w/o ms2:", "no ms2:", "low score:"];
/// A spectral library's record has one of these among what follows the name and a semicolon.
const OF_A_RECORD: [&str; 8] = ["MS2", "MS/MS", "ESI", "QTOF", "[M+", "[M-", "CE", "PlaSMA ID"];

/// A name without a platform's prefix, a library's additions or the marks of an unconfirmed identity.
pub(crate) fn bare(name: &str) -> &str {
    let name = unsupported(name).unwrap_or(name);
    let is_record = |rest: &str| OF_A_RECORD.iter().any(|word| rest.contains(word));
    let name =
        name.split_once("; ").filter(|(_, rest)| is_record(rest)).map_or(name, |parts| parts.0);
    name.rsplit("::").next().unwrap_or(name).trim_end_matches(['*', ' '])
}

fn unsupported(name: &str) -> Option<&str> {
    UNSUPPORTED.iter().find_map(|mark| {
        let (start, rest) = name.split_at_checked(mark.len())?;
        start.eq_ignore_ascii_case(mark).then(|| rest.trim_start())
    })
}

/// The level of identification that a name's marks stand for. Metabolon puts one star on a name that no
/// standard has confirmed, and two on one of which it is less sure.
pub(crate) fn marked_level(name: &str) -> Option<usize> {
    if unsupported(name).is_some() || name.contains("**") {
        Some(3)
    } else {
        (name.ends_with('*') || name.contains("* (")).then_some(2)
    }
}

/// Which mirror image a name says that it is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Unsaid,
    L,
    D,
    R,
    S,
}

/// A name without what differs between a vendor's list and a model: a charge, acid against anion,
/// Greek letters, spaces and hyphens, an L- in its middle, and the trivial name of an acid's chain. Its form is set apart.
pub(crate) fn loose(name: &str) -> (Form, String) {
    let mut name = fold(bare(name));
    for (from, to) in
        [("α", "alpha"), ("β", "beta"), ("γ", "gamma"), ("sulph", "sulf"), ("_", " "), ("′", "'")]
    {
        if name.contains(from) {
            name = name.replace(from, to);
        }
    }
    let is_charge =
        |text: &str| text.strip_suffix(['+', '-']).is_some_and(|size| size.parse::<u8>().is_ok());
    let name = match name.strip_suffix(')').and_then(|inside| inside.rsplit_once('(')) {
        Some((bare, charge)) if is_charge(charge) => bare.trim_end(),
        _ => &name,
    };
    let name = name.replace('-', " ").replace(" l ", " ");
    let prefixes = [
        ("l ", Form::L),
        ("d ", Form::D),
        ("(r) ", Form::R),
        ("(s) ", Form::S),
        ("sn ", Form::Unsaid),
    ];
    let said =
        prefixes.into_iter().find_map(|(prefix, form)| Some((form, name.strip_prefix(prefix)?)));
    let (form, name) = said.unwrap_or((Form::Unsaid, &name));
    let name =
        name.strip_suffix("ic acid").map_or_else(|| name.to_owned(), |stem| format!("{stem}ate"));
    (form, systematic(name.replace(' ', "")))
}

/// Whether a name is so short that different fields use it for different compounds.
pub(crate) fn is_short(name: &str) -> bool {
    let letters = bare(name).chars().filter(|letter| letter.is_alphabetic());
    match letters.clone().count() {
        ..=4 => true,
        5 => letters.filter(|letter| letter.is_uppercase()).count() >= 3,
        _ => false,
    }
}

/// What stands before a last bracket, and in it.
pub(crate) fn bracketed(name: &str) -> Option<(&str, &str)> {
    let inside = bare(name).strip_suffix([')', ']'])?;
    inside.rsplit_once(if bare(name).ends_with(')') { " (" } else { " [" })
}

/// The name, and then the other ways to read it. The bracket of `palmitate (16:0)` only says the same
/// again; that of `proline (hydroxy)`, like the comma of `glutathione, oxidized`, holds a part of the name.
pub(crate) fn spellings(name: &str) -> Vec<String> {
    let mut all = readings(name);
    all.extend(without_assay(bare(name)).into_iter().flat_map(readings));
    all
}

fn readings(name: &str) -> Vec<String> {
    let (mut all, mut main) = (vec![name.to_owned()], bare(name));
    let mut parts = bracketed(name);
    if let Some((before, inside)) =
        parts.filter(|(before, inside)| only_repeats(&fold(before), &fold(inside)))
    {
        (main, parts) = (bare(before), None);
        all.push(main.to_owned());
        all.extend((!is_short(inside)).then(|| inside.to_owned()));
    }
    if let Some((stem, part)) =
        parts.or(main.rsplit_once(", ")).filter(|(_, part)| modifies(&fold(part)))
    {
        all.extend([format!("{part} {stem}"), format!("{stem} {part}")]);
    }
    // R writes a dot for each space and hyphen, and an X before a first digit.
    if main.contains('.') && !main.contains([' ', '-']) {
        let numbered = main
            .strip_prefix('X')
            .filter(|rest| rest.starts_with(|first: char| first.is_ascii_digit()));
        let parts: Vec<_> = numbered.unwrap_or(main).split('.').collect();
        let is_number = |part: &&str| part.parse::<u32>().is_ok();
        all.extend(
            (!parts.windows(2).any(|pair| pair.iter().all(is_number))).then(|| parts.join(" ")),
        );
    }
    all
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty())
}

/// Whether it is nothing but modifiers and their positions, as `N6-acetyl` is.
fn modifies(part: &str) -> bool {
    let is_modifier = |word: &str| {
        MODIFIERS.contains(&word) || MODIFIER_ENDINGS.iter().any(|ending| word.ends_with(ending))
    };
    words(part).any(is_modifier) && words(part).all(|word| word.len() == 1 || is_modifier(word))
}

fn only_repeats(before: &str, inside: &str) -> bool {
    let words = || words(inside);
    let is_chain = inside.contains(':')
        || inside
            .strip_prefix('c')
            .is_some_and(|rest| rest.starts_with(|letter: char| letter.is_ascii_digit()));
    if words().any(|word| word == "or") || inside.contains('/') || modifies(inside) {
        false
    } else if is_chain {
        // The name must say the chain too, as `palmitate` and `oleoylcarnitine` do.
        (before.ends_with("ate") || before.ends_with("ic acid") || before.contains("yl"))
            && !CLASSES.iter().any(|class| before.contains(class))
    } else {
        words().any(|word| !QUALIFIERS.contains(&word))
            && !words().any(|word| word == "isomer" || word == "isobar")
    }
}

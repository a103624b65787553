//! The shorthand for lipids, in its common dialects: `PC 34:1`, `PC(16:0/18:1)`, `PC aa C34:1`, `C34:1 PC` and R's `PC.34.1.`.

use crate::names::bare;

/// Each class with its other abbreviations, and KEGG's generic compound if it has one.
const CLASSES: [(&str, &str); 39] = [
    ("PC GPC GPCho", "C00157"),
    ("PE GPE GPEtn", "C00350"),
    ("PS GPS", "C02737"),
    ("PI GPI", "C01194"),
    ("PG GPG", "C00344"),
    ("PA GPA", "C00416"),
    ("LPC lysoPC", "C04230"),
    ("LPE lysoPE", "C04438"),
    ("LPS lysoPS", "C18125"),
    ("LPI lysoPI", "C03819"),
    ("LPG lysoPG", "C18126"),
    ("LPA lysoPA", "C00681"),
    ("TG TAG", "C00422"),
    ("DG DAG", "C00641"),
    ("MG MAG", "C01885"),
    ("CE ChE CholE", "C02530"),
    ("CL", "C05980"),
    ("BMP LBPA", ""),
    ("SM", "C00550"),
    ("Cer", "C00195"),
    ("DH-Cer DHCer DCER", "C12126"),
    ("CerP C1P", "C02960"),
    ("GlcCer GluCer", "C01190"),
    ("GalCer", "C02686"),
    ("HexCer Hex1Cer HCER MHC", ""),
    ("Hex2Cer DHC", ""),
    ("LacCer LCER", "C01290"),
    ("Hex3Cer THC", ""),
    ("SHexCer Sulfatide", "C06125"),
    ("GM3", ""),
    ("GM1", ""),
    ("SPB Sph", ""),
    ("SPBP S1P", ""),
    ("FA FFA NEFA", ""),
    ("FAHFA", ""),
    ("CAR AC AcCa AcylCarnitine", ""),
    ("NAE", ""),
    ("MGDG", ""),
    ("DGDG", ""),
];
const ETHERS: [(&str, &str); 5] = [
    ("PC-O", "C05212"),
    ("PE-O", "C04475"),
    ("LPC-O", "C04317"),
    ("PC-P", "C00958"),
    ("PE-P", "C04756"),
];
/// What may stand before a class, and makes one of its own.
const VARIANTS: [&str; 6] = ["1,2-", "1,3-", "DH-", "1-deoxy", "deoxy", "Ox"];
const GAPS: [char; 7] = [' ', '(', ')', '_', '.', '-', '['];

/// The class of the lipid with this name, if it is in shorthand and is no labelled standard.
pub(super) fn class(name: &str) -> Option<String> {
    let name = bare(name).split('|').next()?.trim();
    let (start, end) = first_chain(name)?;
    let (head, tail) = (&name[..start], &name[end..]);
    let words = |text: &str| {
        Vec::from_iter(text.split(|letter: char| !letter.is_alphanumeric()).map(str::to_lowercase))
    };
    if words(tail).iter().any(|word| {
        ["is", "istd", "d5", "d7", "d9", "d31"].contains(&&**word)
            && !tail.contains(&format!("{word}:"))
    }) {
        return None;
    }
    // The Broad Institute puts the class last.
    let is_reversed = head == "C";
    let head = if is_reversed { tail.trim().trim_end_matches(" plasmalogen") } else { head };
    let (variant, rest) = variant_of(head);
    let spelt = |&(names, _): &(&'static str, &str)| {
        let after = |own: &str| {
            rest.get(..own.len())
                .filter(|start| start.eq_ignore_ascii_case(own))
                .map(|_| &rest[own.len()..])
        };
        let qualified = names.split(' ').filter_map(after).find_map(qualifier)?;
        Some((names.split(' ').next()?, qualified))
    };
    let (class, qualifier) = CLASSES.iter().find_map(spelt)?;
    let ether = match tail.chars().next() {
        _ if is_reversed && tail.ends_with("plasmalogen") => "-P",
        Some('e') => "-O",
        Some('p') => "-P",
        _ => "",
    };
    Some(format!("{variant}{class}{}", if qualifier.is_empty() { ether } else { qualifier }))
}

/// KEGG's ID for a class.
pub(super) fn generic(class: &str) -> Option<&'static str> {
    let class = class.trim_start_matches("1,2-").trim_end_matches("-OH");
    CLASSES
        .iter()
        .chain(&ETHERS)
        .find(|own| own.0.split(' ').next() == Some(class))
        .map(|own| own.1)
}

/// Where the first numbers of carbons and of double bonds begin and end.
fn first_chain(name: &str) -> Option<(usize, usize)> {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let marks: &[char] = if name.contains(':') { &[':'] } else { &['.', '_'] };
    name.match_indices(marks).find_map(|(place, _)| {
        let (carbons, bonds) = (
            name[..place].bytes().rev().take_while(u8::is_ascii_digit).count(),
            digits(&name[place + 1..]),
        );
        ((1..=2).contains(&carbons) && (1..=2).contains(&bonds))
            .then_some((place - carbons, place + 1 + bonds))
    })
}

fn variant_of(head: &str) -> (&str, &str) {
    let mut rest = head;
    while let Some(after) = VARIANTS.iter().find_map(|own| rest.strip_prefix(own)) {
        rest = after;
    }
    head.split_at(head.len() - rest.len())
}

/// What stands between a class and its chains, as an ending for its name; `None` if that is something else.
fn qualifier(between: &str) -> Option<&'static str> {
    let words = Vec::from_iter(between.split(GAPS).filter(|word| !word.is_empty()));
    // Biocrates puts a C before the chains, and a sphingoid base has a letter for its hydroxyls.
    let words = words.strip_suffix(&["C"]).unwrap_or(&words);
    Some(match words {
        [] | ["aa" | "a" | "d" | "t" | "m"] => "",
        ["O" | "o" | "ae" | "e"] => "-O",
        ["P" | "p"] => "-P",
        ["OH"] => "-OH",
        ["N3"] => "-N3",
        ["N6"] => "-N6",
        ["N9"] => "-N9",
        _ => return None,
    })
}

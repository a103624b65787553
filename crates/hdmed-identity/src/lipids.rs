//! The shorthand for lipids, in its common dialects: `PC 34:1`, `PC(16:0/18:1)`, `PC aa C34:1`, `C34:1 PC` and R's `PC.34.1.`.

use crate::names::bare;

/// Each class with its other abbreviations, and KEGG's generic compound if it has one.
const CLASSES: [(&str, &str); 42] = [
    ("PC GPC GPCho", "C00157"),
    ("PE GPE GPEtn", "C00350"),
    ("PS GPS", "C02737"),
    ("PI GPI", "C01194"),
    ("PIP", ""),
    ("PIP2", ""),
    ("PIP3", ""),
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
    ("SM Sphingomyelin", "C00550"),
    ("Cer Ceramide", "C00195"),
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
    ("CAR AC AcCa AcylCarnitine Carnitine", ""),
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
pub(crate) fn class(name: &str) -> Option<String> {
    let name = bare(name).split('|').next()?.trim();
    let Some((start, end)) = first_chain(name) else {
        return acylcarnitine(name).filter(|&carbons| carbons > 0).map(|_| "CAR".to_owned());
    };
    let (head, first, tail) = (&name[..start], &name[start..end], &name[end..]);
    if is_labelled(tail) {
        return None;
    } else if head.trim_end_matches(GAPS) == "SE" {
        // Of the sterols that are esterified, the one with 27 carbons and one double bond is cholesterol.
        return (first == "27:1" && tail.starts_with('/')).then(|| "CE".to_owned());
    }
    // The Broad Institute puts the class last, before any letter for an isomer.
    let is_reversed = head == "C";
    let spelt_out = spelt_out(head, tail);
    let head = if is_reversed {
        tail.split_whitespace().next()?.trim_end_matches("-A").trim_end_matches("-B")
    } else {
        spelt_out.as_deref().unwrap_or(head)
    };
    let (ether_first, head) = ["O", "P"]
        .into_iter()
        .find_map(|own| Some((own, head.strip_prefix(own)?.strip_prefix('-')?)))
        .unwrap_or(("", head));
    let (variant, rest) = variant_of(head);
    let (class, qualifier) = abbreviation(rest)?;
    let has_later =
        |mark: &str| ["/", "_"].iter().any(|gap| tail.contains(&format!("{gap}{mark}-")));
    let ending = match tail.chars().next() {
        _ if !qualifier.is_empty() => qualifier,
        _ if ether_first == "P"
            || has_later("P")
            || (is_reversed && tail.contains("plasmalogen")) =>
        {
            "-P"
        }
        _ if ether_first == "O" || has_later("O") => "-O",
        Some('e') => "-O",
        Some('p') => "-P",
        _ => "",
    };
    let lacks_a_chain = first == "0:0" || tail.contains("/0:0") || tail.contains("_0:0");
    // A base with two hydroxyls and no double bond is sphinganine.
    let has_sphinganine = first.ends_with(":0")
        && (head.ends_with('d') || tail.starts_with(";O2") || tail.starts_with(";2O"));
    let start = match class {
        "PC" | "PE" | "PS" | "PI" | "PG" | "PA" if lacks_a_chain => "L",
        "Cer" if has_sphinganine && variant.is_empty() => "DH-",
        _ => "",
    };
    Some(format!("{variant}{start}{class}{ending}"))
}

/// Whether what follows the first chain marks an added standard, as `(d7)` does. In `d18:1` the letter is a base's hydroxyls.
fn is_labelled(tail: &str) -> bool {
    let tail = tail.to_lowercase();
    tail.split(|letter: char| !letter.is_alphanumeric()).any(|word| {
        let is_base = || {
            [':', '.', '_']
                .iter()
                .any(|mark| (0..3).any(|bonds| tail.contains(&format!("{word}{mark}{bonds}"))))
        };
        let is_deuterated =
            word.strip_prefix('d').is_some_and(|count| count.parse::<u8>().is_ok()) && !is_base();
        is_deuterated || ["is", "istd"].contains(&word) || word.starts_with("13c")
    })
}

/// The shorthand for what stands before the chains in such a name of Metabolon's as `1-palmitoyl-2-oleoyl-GPC (16:0/18:1)`.
fn spelt_out(head: &str, tail: &str) -> Option<String> {
    let (words, qualifier) = head.rsplit_once(" (")?;
    let (acyls, class) = words.rsplit_once(['-', ' '])?;
    let is_glycerophospho = class.len() == 3 && class.starts_with("GP");
    (acyls.trim_end_matches(')').ends_with("yl") && (is_glycerophospho || class == "sphingomyelin"))
        .then(|| {
            let class = if is_glycerophospho && !tail.contains('/') {
                class.replace("GP", "LP")
            } else {
                class.to_owned()
            };
            format!("{class} {qualifier}")
        })
}

/// The class that the text begins with, and its qualifier. The longest wins, so that `CerP` is no plasmalogen of `Cer`.
fn abbreviation(text: &str) -> Option<(&'static str, &'static str)> {
    let all = CLASSES.iter().flat_map(|&(names, _)| names.split(' ').map(move |own| (names, own)));
    let read = |(names, own): (&'static str, &str)| {
        let (start, rest) = text.split_at_checked(own.len())?;
        start.eq_ignore_ascii_case(own).then_some((
            own.len(),
            names.split(' ').next()?,
            qualifier(rest)?,
        ))
    };
    all.filter_map(read).max_by_key(|own| own.0).map(|own| (own.1, own.2))
}

/// The carbons of a saturated acylcarnitine whose name has no double bonds, such as `AC_C10` or `C2 carnitine`.
pub(crate) fn acylcarnitine(name: &str) -> Option<u8> {
    let name = bare(name).trim_end_matches(":0");
    let [first, second] = Vec::from_iter(name.split(GAPS).filter(|word| !word.is_empty()))[..]
    else {
        return None;
    };
    let read = |class: &str, chain: &str| {
        let carbons = chain.strip_prefix(['C', 'c'])?.parse().ok()?;
        (abbreviation(class) == Some(("CAR", ""))).then_some(carbons)
    };
    read(first, second).or_else(|| read(second, first))
}

/// KEGG's ID for a class.
pub(crate) fn generic(class: &str) -> Option<&'static str> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_dialect_gives_the_class_of_lipid_maps() {
        for (name, wanted) in [
            ("PI(20:4(5Z,8Z,11Z,14Z)/0:0)", "LPI"),
            ("PE(0:0/22:6)", "LPE"),
            ("PC(O-18:1/0:0)", "LPC-O"),
            ("PC(20:0/10:0)", "PC"),
            ("DG(16:0/18:1/0:0)", "DG"),
            ("CerP 42:2;O2", "CerP"),
            ("SPBP 20:1;O2", "SPBP"),
            ("PIP2 36:2", "PIP2"),
            ("PE(20:4(5Z,8Z,11Z,14Z)/P-16:0)", "PE-P"),
            ("O-PC 32:0", "PC-O"),
            ("Cer(d18:0/24:1)", "DH-Cer"),
            ("Cer 18:0;O2/22:0", "DH-Cer"),
            ("Cer(t18:0/24:0)", "Cer"),
            ("Cer(d18:1/24:0)", "Cer"),
            ("SM(16:0/d18:1)", "SM"),
            ("SE 27:1/20:4", "CE"),
            ("SE 29:1/20:4", ""),
            ("C24:1 Ceramide (d18:1)", "Cer"),
            ("C36:5 PC plasmalogen-B", "PC-P"),
            ("C14:2 carnitine", "CAR"),
            ("AC_C14", "CAR"),
            ("AC_C0", ""),
            ("1-stearoyl-2-linoleoyl-GPI (18:0/18:2)", "PI"),
            ("1-oleoyl-GPE (18:1)", "LPE"),
            ("1-(1-enyl-stearoyl)-2-oleoyl-GPE (P-18:0/18:1)*", "PE-P"),
            ("behenoyl sphingomyelin (d18:1/22:0)", "SM"),
            ("FA 20:4(d8)", ""),
            ("LPC 18:1 d2", ""),
        ] {
            assert_eq!(class(name).unwrap_or_default(), wanted, "{name}");
        }
    }
}

//! The amino acids, whose codes and natural forms everyone takes for granted.

/// Each one's three-letter code, name and KEGG ID.
const AMINO_ACIDS: [[&str; 3]; 20] = [
    ["Ala", "L-alanine", "C00041"],
    ["Arg", "L-arginine", "C00062"],
    ["Asn", "L-asparagine", "C00152"],
    ["Asp", "L-aspartate", "C00049"],
    ["Cys", "L-cysteine", "C00097"],
    ["Gln", "L-glutamine", "C00064"],
    ["Glu", "L-glutamate", "C00025"],
    ["Gly", "glycine", "C00037"],
    ["His", "L-histidine", "C00135"],
    ["Ile", "L-isoleucine", "C00407"],
    ["Leu", "L-leucine", "C00123"],
    ["Lys", "L-lysine", "C00047"],
    ["Met", "L-methionine", "C00073"],
    ["Phe", "L-phenylalanine", "C00079"],
    ["Pro", "L-proline", "C00148"],
    ["Ser", "L-serine", "C00065"],
    ["Thr", "L-threonine", "C00188"],
    ["Trp", "L-tryptophan", "C00078"],
    ["Tyr", "L-tyrosine", "C00082"],
    ["Val", "L-valine", "C00183"],
];
/// Others whose plain name means the L form.
const ALSO_L: [&str; 7] =
    ["ornithine", "citrulline", "kynurenine", "carnitine", "cystine", "lactate", "malate"];

/// A table with so many of the codes uses them for amino acids. `Glu` alone may be glucose.
pub(crate) const CODES_FOR_A_PANEL: usize = 5;

/// The name and the KEGG ID that a code stands for.
pub(crate) fn spelt_out(code: &str) -> Option<[&'static str; 2]> {
    AMINO_ACIDS
        .iter()
        .find(|acid| acid[0].eq_ignore_ascii_case(code))
        .map(|acid| [acid[1], acid[2]])
}

/// Whether a loose name, which says neither D nor L, means the L form.
pub(crate) fn means_l(name: &str) -> bool {
    ALSO_L.contains(&name)
        || AMINO_ACIDS.iter().any(|acid| acid[1].strip_prefix("L-") == Some(name))
}

/// KEGG's IDs for those compounds with no D or L, each with that of the L form.
const UNSAID: [[&str; 2]; 24] = [
    ["C01401", "C00041"],
    ["C02385", "C00062"],
    ["C16438", "C00152"],
    ["C16433", "C00049"],
    ["C00736", "C00097"],
    ["C00303", "C00064"],
    ["C00302", "C00025"],
    ["C00768", "C00135"],
    ["C16434", "C00407"],
    ["C16439", "C00123"],
    ["C16440", "C00047"],
    ["C01733", "C00073"],
    ["C02057", "C00079"],
    ["C16435", "C00148"],
    ["C00716", "C00065"],
    ["C00806", "C00078"],
    ["C01536", "C00082"],
    ["C16436", "C00183"],
    ["C01602", "C00077"],
    ["C01718", "C00328"],
    ["C00487", "C00318"],
    ["C01420", "C00491"],
    ["C01432", "C00186"],
    ["C00711", "C00149"],
];

/// The ID of the L form, for one that means it without saying so.
pub(crate) fn l_form(id: &str) -> Option<&'static str> {
    UNSAID.iter().find(|own| own[0] == id).map(|own| own[1])
}

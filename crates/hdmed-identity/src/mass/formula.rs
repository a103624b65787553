//! Monoisotopic masses of elemental formulas.

pub(super) const HYDROGEN: f64 = 1.007_825_032;
pub(super) const ELECTRON: f64 = 0.000_548_580;
pub(super) const PROTON: f64 = HYDROGEN - ELECTRON;

/// The mass in daltons of each element's most abundant isotope.
const ELEMENTS: [(&str, f64); 26] = [
    ("H", HYDROGEN),
    ("Li", 7.016_003_4),
    ("B", 11.009_305_4),
    ("C", 12.0),
    ("N", 14.003_074_004),
    ("O", 15.994_914_620),
    ("F", 18.998_403_163),
    ("Na", 22.989_769_282),
    ("Mg", 23.985_041_7),
    ("Si", 27.976_926_535),
    ("P", 30.973_761_998),
    ("S", 31.972_071_174),
    ("Cl", 34.968_852_7),
    ("K", 38.963_706_486),
    ("Ca", 39.962_590_9),
    ("Mn", 54.938_043_9),
    ("Fe", 55.934_936),
    ("Ni", 57.935_342),
    ("Co", 58.933_194),
    ("Cu", 62.929_598),
    ("Zn", 63.929_142),
    ("As", 74.921_595),
    ("Se", 79.916_522),
    ("Br", 78.918_338),
    ("Mo", 97.905_405),
    ("I", 126.904_472),
];

/// Each element with its count and its mass. `None` unless the formula is definite: no R or X
/// groups, repeats or unknown elements.
fn atoms(formula: &str) -> Option<Vec<(&str, f64, f64)>> {
    let (mut atoms, mut rest) =
        (Vec::new(), Some(formula).filter(|formula| formula.is_ascii() && !formula.is_empty())?);
    while !rest.is_empty() {
        let (symbol, after) =
            rest.split_at(1 + rest[1..].bytes().take_while(u8::is_ascii_lowercase).count());
        let (count, after) = leading_count(after)?;
        atoms.push((symbol, count, ELEMENTS.iter().find(|element| element.0 == symbol)?.1));
        rest = after;
    }
    Some(atoms)
}

pub(super) fn mass(formula: &str) -> Option<f64> {
    Some(atoms(formula)?.iter().map(|(_, count, mass)| count * mass).sum())
}

/// Whether an organic formula with nitrogen has an odd number of bonds to make, as choline's has.
pub(super) fn is_cation(formula: &str) -> Option<bool> {
    let atoms = atoms(formula)?;
    let count = |symbols: &[&str]| {
        atoms.iter().filter(|atom| symbols.contains(&atom.0)).map(|atom| atom.1).sum::<f64>()
    };
    let odd_valent = count(&["H", "N", "P", "F", "Cl", "Br", "I", "Li", "Na", "K", "B", "As"]);
    Some(
        count(&["C"]) > 0.0
            && count(&["N"]) > 0.0
            && count(&["Fe", "Co", "Cu", "Mn"]) == 0.0
            && odd_valent % 2.0 == 1.0,
    )
}

/// The number that the text begins with, or one, and what follows it.
pub(super) fn leading_count(text: &str) -> Option<(f64, &str)> {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    Some((if digits.is_empty() { 1.0 } else { f64::from(digits.parse::<u16>().ok()?) }, rest))
}

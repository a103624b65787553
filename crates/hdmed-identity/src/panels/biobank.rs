//! The headers that UK Biobank and its tools give to the fields of the NMR panel.

/// The titles that follow no pattern, by their codes.
const TITLES: [(&str, &str); 33] = [
    ("Total_C", "Total cholesterol"),
    ("non_HDL_C", "Total cholesterol minus HDL-C"),
    ("Remnant_C", "Remnant cholesterol (non-HDL, non-LDL cholesterol)"),
    ("VLDL_C", "VLDL cholesterol"),
    ("Clinical_LDL_C", "Clinical LDL cholesterol"),
    ("LDL_C", "LDL cholesterol"),
    ("HDL_C", "HDL cholesterol"),
    ("Total_TG", "Total triglycerides"),
    ("Total_PL", "Total phospholipids in lipoprotein particles"),
    ("Total_CE", "Total esterified cholesterol"),
    ("Total_FC", "Total free cholesterol"),
    ("Total_L", "Total lipids in lipoprotein particles"),
    ("Total_P", "Total concentration of lipoprotein particles"),
    ("Phosphoglyc", "Phosphoglycerides"),
    ("TG_by_PG", "Triglycerides to phosphoglycerides ratio"),
    ("Cholines", "Total cholines"),
    ("Phosphatidylc", "Phosphatidylcholines"),
    ("ApoB", "Apolipoprotein B"),
    ("ApoA1", "Apolipoprotein A1"),
    ("Total_FA", "Total fatty acids"),
    ("Unsaturation", "Degree of unsaturation"),
    ("Omega_3", "Omega-3 fatty acids"),
    ("Omega_6", "Omega-6 fatty acids"),
    ("PUFA", "Polyunsaturated fatty acids"),
    ("MUFA", "Monounsaturated fatty acids"),
    ("SFA", "Saturated fatty acids"),
    ("LA", "Linoleic acid"),
    ("DHA", "Docosahexaenoic acid"),
    (
        "Total_BCAA",
        "Total concentration of branched-chain amino acids (leucine + isoleucine + valine)",
    ),
    ("bOHbutyrate", "3-Hydroxybutyrate"),
    ("GlycA", "Glycoprotein acetyls"),
    ("Glucose_Lactate", "Glucose-lactate"),
    ("Corrected_Ala", "Spectrometer-corrected alanine"),
];
const LIPIDS: [(&str, &str); 6] = [
    ("L", "Total lipids"),
    ("PL", "Phospholipids"),
    ("C", "Cholesterol"),
    ("CE", "Cholesteryl esters"),
    ("FC", "Free cholesterol"),
    ("TG", "Triglycerides"),
];
const SIZES: [(&str, &str); 6] = [
    ("XXL", "chylomicrons and extremely large"),
    ("XL", "very large"),
    ("L", "large"),
    ("M", "medium"),
    ("S", "small"),
    ("XS", "very small"),
];

fn look_up(table: &[(&str, &'static str)], code: &str) -> Option<&'static str> {
    table.iter().find(|own| own.0 == code).map(|own| own.1)
}

/// The title of the field with this code of Nightingale's, but for its letter case.
pub(super) fn title(code: &str) -> String {
    let amino_acid =
        || crate::amino_acids::spelt_out(code).map(|[name, _]| name.trim_start_matches("L-"));
    if let Some(title) = look_up(&TITLES, code).or_else(amino_acid) {
        return title.to_owned();
    } else if let Some((first, second)) = code.split_once("_by_") {
        return format!("{} to {} ratio", title(first), title(second));
    }
    let (whole, is_share) = code.strip_suffix("_pct").map_or((code, false), |whole| (whole, true));
    let (carrier, content) = whole.rsplit_once('_').unwrap_or((whole, ""));
    let sized = carrier
        .split_once('_')
        .and_then(|(size, class)| Some(format!("{} {class}", look_up(&SIZES, size)?)));
    let carrier = sized.as_deref().unwrap_or(carrier);
    match (content, look_up(&LIPIDS, content), is_share) {
        ("P", ..) => format!("Concentration of {carrier} particles"),
        ("size", ..) => format!("Average diameter for {carrier} particles"),
        (_, Some(lipid), false) => format!("{lipid} in {carrier}"),
        (_, Some(lipid), true) => format!("{lipid} to total lipids in {carrier} percentage"),
        (_, None, true) => format!("{} to total fatty acids percentage", title(whole)),
        (_, None, false) => code.to_owned(),
    }
}

/// The field and the visit in `23467-0.0`, `p23467_i0`, `f.23467.0.0`, `X23467.0.0`, `n_23467_0_0` or `valine_f23467_0_0`.
pub(super) fn field(header: &str) -> Option<(usize, usize)> {
    let header = header.strip_prefix("participant.").unwrap_or(header);
    let header = header.rsplit_once("_f").map_or(header, |parts| parts.1);
    let mut numbers = header
        .trim_start_matches(['p', 'f', 'n', 'x', 'X', '.', '_'])
        .split(['-', '.', '_'])
        .map(|own| own.trim_start_matches(['i', 'a']).parse());
    let found = (numbers.next()?.ok()?, numbers.next()?.ok()?);
    numbers.all(|own| own == Ok(0)).then_some(found)
}

/// Whether a field holds the batch, the plate or a quality flag of the NMR assay.
pub(super) fn describes_the_assay(field: usize) -> bool {
    matches!(field, 20_282 | 20_283 | 23_649..=23_660 | 23_700..=23_948)
}

//! Nightingale Health's NMR panel, by its own codes or by UK Biobank's field numbers.

use std::collections::{HashMap, HashSet};

use super::biobank;
use crate::annotations::Annotation;
use crate::identifier::IdKind;

/// UK Biobank numbers the panel in its own order from here, but for glycerol, which it lacks.
const FIRST_FIELD: usize = 23_400;
const FIELDS: usize = 249;
/// Two were added later, from here on.
const FIRST_LATER_FIELD: usize = 20_280;
const CORRECTED_ALANINE: &str = "Corrected_Ala";
const OF_THE_ASSAY: &str = "NMR assay";
/// The groups before the lipoprotein subclasses, in that order. A star marks a sum or a ratio.
const GROUPS: [(&str, &str); 16] = [
    ("Cholesterol", "Total_C* non_HDL_C* Remnant_C* VLDL_C* Clinical_LDL_C LDL_C* HDL_C*"),
    ("Triglycerides", "Total_TG* VLDL_TG* LDL_TG* HDL_TG*"),
    ("Phospholipids", "Total_PL* VLDL_PL* LDL_PL* HDL_PL*"),
    ("Cholesteryl esters", "Total_CE* VLDL_CE* LDL_CE* HDL_CE*"),
    ("Free cholesterol", "Total_FC* VLDL_FC* LDL_FC* HDL_FC*"),
    ("Total lipids", "Total_L* VLDL_L* LDL_L* HDL_L*"),
    ("Lipoprotein particle concentrations", "Total_P* VLDL_P* LDL_P* HDL_P*"),
    ("Lipoprotein particle sizes", "VLDL_size LDL_size HDL_size"),
    ("Other lipids", "Phosphoglyc TG_by_PG* Cholines Phosphatidylc Sphingomyelins"),
    ("Apolipoproteins", "ApoB ApoA1 ApoB_by_ApoA1*"),
    (
        "Fatty acids",
        "Total_FA* Unsaturation Omega_3 Omega_6 PUFA* MUFA SFA LA DHA Omega_3_pct* Omega_6_pct* PUFA_pct* MUFA_pct* SFA_pct* LA_pct* DHA_pct* \
         PUFA_by_MUFA* Omega_6_by_Omega_3*",
    ),
    ("Amino acids", "Ala Gln Gly His Total_BCAA* Ile Leu Val Phe Tyr"),
    ("Glycolysis related metabolites", "Glucose Lactate Pyruvate Citrate"),
    ("Ketone bodies", "bOHbutyrate Acetate Acetoacetate Acetone"),
    ("Fluid balance", "Creatinine Albumin"),
    ("Inflammation", "GlycA"),
];
const SUBCLASSES: [&str; 14] = [
    "XXL_VLDL", "XL_VLDL", "L_VLDL", "M_VLDL", "S_VLDL", "XS_VLDL", "IDL", "L_LDL", "M_LDL",
    "S_LDL", "XL_HDL", "L_HDL", "M_HDL", "S_HDL",
];
const CONTENTS: [&str; 7] = ["P", "L*", "PL", "C*", "CE", "FC", "TG"];
/// The codes that are compounds, each with its name and KEGG ID.
const COMPOUNDS: [[&str; 3]; 21] = [
    ["Ala", "L-alanine", "C00041"],
    ["Gln", "L-glutamine", "C00064"],
    ["Gly", "glycine", "C00037"],
    ["His", "L-histidine", "C00135"],
    ["Ile", "L-isoleucine", "C00407"],
    ["Leu", "L-leucine", "C00123"],
    ["Val", "L-valine", "C00183"],
    ["Phe", "L-phenylalanine", "C00079"],
    ["Tyr", "L-tyrosine", "C00082"],
    ["Glucose", "glucose", "C00031"],
    ["Lactate", "lactate", "C00186"],
    ["Pyruvate", "pyruvate", "C00022"],
    ["Citrate", "citrate", "C00158"],
    ["Glycerol", "glycerol", "C00116"],
    ["bOHbutyrate", "(R)-3-hydroxybutanoate", "C01089"],
    ["Acetate", "acetate", "C00033"],
    ["Acetoacetate", "acetoacetate", "C00164"],
    ["Acetone", "acetone", "C00207"],
    ["Creatinine", "creatinine", "C00791"],
    ["LA", "linoleate", "C01595"],
    ["DHA", "docosahexaenoate", "C06429"],
];
/// A table is of this panel if so many headers can be nothing else.
const FEWEST: usize = 5;

#[derive(Clone)]
pub(super) struct Biomarker {
    code: String,
    group: &'static str,
    is_derived: bool,
    /// UK Biobank's visit, if the header is a field number.
    visit: Option<usize>,
}

/// In the order of the fields, then glycerol, and then the ratios that the R package ukbnmr adds.
fn all() -> Vec<Biomarker> {
    let new = |code: &str, group| Biomarker {
        code: code.trim_end_matches('*').to_owned(),
        group,
        is_derived: code.ends_with('*'),
        visit: None,
    };
    let plain = GROUPS
        .iter()
        .flat_map(|&(group, codes)| codes.split(' ').map(move |code| new(code, group)));
    let of_subclasses = |contents: Vec<String>| {
        let of_one = |subclass: &&'static str| {
            Vec::from_iter(contents.iter().map(|own| new(&format!("{subclass}_{own}"), subclass)))
        };
        Vec::from_iter(SUBCLASSES.iter().flat_map(of_one))
    };
    let shares =
        CONTENTS[2..].iter().map(|own| format!("{}_pct*", own.trim_end_matches('*'))).collect();
    plain
        .chain(of_subclasses(CONTENTS.map(str::to_owned).into()))
        .chain(of_subclasses(shares))
        .chain([
            new("Glucose_Lactate*", GROUPS[12].0),
            new("Corrected_Ala*", GROUPS[11].0),
            new("Glycerol", GROUPS[12].0),
        ])
        .chain(["Omega_3_pct_PUFA*", "Omega_6_pct_PUFA*"].map(|code| new(code, GROUPS[10].0)))
        .chain(further_ratios().map(|code| new(&code, GROUPS[0].0)))
        .collect()
}

fn further_ratios() -> impl Iterator<Item = String> {
    const CLASSES: [&str; 4] = ["Total", "VLDL", "LDL", "HDL"];
    let of_cholesterol = CLASSES.iter().chain(&SUBCLASSES).flat_map(|own| {
        ["CE_pct_C", "FC_pct_C", "FC_by_CE"].map(|ratio| format!("{own}_{ratio}*"))
    });
    of_cholesterol.chain(
        CLASSES.iter().flat_map(|own| {
            ["PL", "C", "CE", "FC", "TG"].map(|lipid| format!("{own}_{lipid}_pct*"))
        }),
    )
}

/// Codes are written with hyphens, underscores or dots, and with or without signs.
fn squeezed(code: &str) -> String {
    code.to_lowercase()
        .replace('%', "pct")
        .replace('/', "by")
        .replace(|letter: char| !letter.is_alphanumeric(), "")
}

/// What each header is; `None` for every one, unless the table is of this panel.
pub(super) fn recognise(headers: &[&str]) -> Vec<Option<Biomarker>> {
    let all = all();
    let by_code = HashMap::<_, _>::from_iter(all.iter().map(|own| (squeezed(&own.code), own)));
    let by_title = HashMap::<_, _>::from_iter(
        all[..FIELDS + 2].iter().map(|own| (squeezed(&biobank::title(&own.code)), own)),
    );
    let of_field = |number: usize| match number {
        _ if biobank::describes_the_assay(number) => Some(Biomarker {
            code: format!("field {number}"),
            group: OF_THE_ASSAY,
            is_derived: true,
            visit: None,
        }),
        FIRST_FIELD.. => all[..FIELDS].get(number - FIRST_FIELD).cloned(),
        _ => all[FIELDS..FIELDS + 2].get(number.checked_sub(FIRST_LATER_FIELD)?).cloned(),
    };
    let of_header = |header: &&str| {
        let plain = squeezed(header);
        // An export by title has headers such as `Valine | Instance 0`.
        if let Some((title, visit)) = plain.rsplit_once("instance") {
            let own = by_title.get(title).or_else(|| by_title.get(title.strip_prefix('x')?))?;
            return Some(Biomarker { visit: Some(visit.parse().ok()?), ..(*own).clone() });
        }
        match biobank::field(header) {
            Some((number, visit)) => Some(Biomarker { visit: Some(visit), ..of_field(number)? }),
            None => by_code
                .get(&plain)
                .or_else(|| by_title.get(&plain).filter(|own| own.code.contains('_')))
                .map(|&own| own.clone()),
        }
    };
    let mut found = Vec::from_iter(headers.iter().map(of_header));
    if found.iter().flatten().filter(|own| own.visit.is_some() || own.is_of_subclass()).count()
        < FEWEST
    {
        found.fill(None);
    }
    found
}

/// For each column, why it says nothing that the others do not, if that is so.
pub(super) fn redundancies(biomarkers: &[Option<Biomarker>]) -> Vec<Option<&'static str>> {
    let first = biomarkers.iter().flatten().map(|own| own.visit).min().flatten();
    let there = HashSet::<_>::from_iter(
        biomarkers.iter().flatten().filter(|own| own.visit == first).map(|own| &own.code),
    );
    let all = all();
    // The totals of lipids are sums over the subclasses.
    let has_parts = |own: &Biomarker| {
        let is_of_lipids = GROUPS[..7].iter().any(|group| group.0 == own.group);
        let mut parts = all.iter().filter(|part| {
            !part.is_derived
                && part.code != "Glycerol"
                && if is_of_lipids { part.is_of_subclass() } else { part.group == own.group }
        });
        parts.all(|part| there.contains(&part.code))
    };
    let reason = |own: &Biomarker| {
        if own.group == OF_THE_ASSAY {
            return Some("it is a batch, a plate or a quality flag");
        } else if own.code == CORRECTED_ALANINE && own.visit == first {
            return there
                .iter()
                .any(|code| *code == "Ala")
                .then_some("it is a second value of alanine");
        }
        let later =
            (own.visit > first && there.contains(&own.code)).then_some("it is of a later visit");
        later
            .or((own.is_derived && has_parts(own))
                .then_some("it is a sum or a ratio of other columns"))
    };
    biomarkers.iter().map(|own| reason(own.as_ref()?)).collect()
}

impl Biomarker {
    fn is_of_subclass(&self) -> bool {
        SUBCLASSES.contains(&self.group)
    }

    /// Fills in what no table has said.
    pub(super) fn annotate(&self, annotation: &mut Annotation) {
        let code = if self.code == CORRECTED_ALANINE { "Ala" } else { &self.code };
        let compound =
            COMPOUNDS.iter().find(|own| own[0] == code).filter(|_| annotation.ids.is_empty());
        annotation.ids.extend(compound.map(|own| (IdKind::Kegg, own[2].to_owned())));
        if self.visit.is_some() {
            annotation
                .name
                .get_or_insert_with(|| compound.map_or(&*self.code, |own| own[1]).to_owned());
        }
    }

    /// A lipoprotein subclass is a group, and so is its class.
    pub(super) fn groups(&self) -> Vec<String> {
        let class = self.group.rsplit_once('_').map(|(_, class)| format!("{class} particles"));
        let own = if self.is_of_subclass() {
            format!("{} particles", self.group.replace('_', "-"))
        } else {
            self.group.to_owned()
        };
        [own].into_iter().chain(class).collect()
    }
}

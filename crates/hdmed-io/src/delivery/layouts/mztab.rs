//! mzTab-M: every line begins with its section. `MTD` lines name the assays, `SML` rows hold each
//! molecule's abundance in them, and `SMF` rows its features. A file may have only the features.

use std::collections::HashMap;

use hdmed_files::Error;
use hdmed_table::{Content, Sheet};

use crate::delivery::layout::{Layout, charge_sign, column, headed, lines, stem};
use crate::delivery::plan::Plan;
use crate::delivery::side::Side;

pub(super) struct MzTab;

impl Layout for MzTab {
    fn name(&self) -> &'static str {
        "mzTab-M"
    }

    fn is_document(&self, start: &str) -> bool {
        let mut filled = lines(start)
            .map(|(_, line)| line.trim())
            .filter(|line| !line.is_empty() && !line.starts_with("COM"));
        filled.next().is_some_and(|line| line.starts_with("MTD\t"))
    }

    fn plan_file(&self, content: &mut Content) -> Result<Option<(Sheet, Plan)>, Error> {
        let Some(text) = content.text().filter(|text| self.is_document(text)) else {
            return Ok(None);
        };
        let section = |prefixes: [&str; 2]| {
            Sheet::of_lines(
                content.path(),
                lines(text)
                    .filter(|(_, line)| prefixes.iter().any(|prefix| line.starts_with(prefix))),
            )
        };
        let (metadata, molecules, features) =
            (section(["MTD\t"; 2])?, section(["SMH\t", "SML\t"])?, section(["SFH\t", "SMF\t"])?);
        let version = (0..metadata.height())
            .find(|&row| metadata.text(row, 1) == "mzTab-version")
            .map(|row| metadata.text(row, 2));
        if version.is_some_and(|version| version.starts_with('1')) {
            let message = "this is mzTab 1.0, and only mzTab-M (2.0) is read; export it as that, or save its SMH and SML lines as a table with the \
                           samples' IDs as headers, starting from MSnbase::smallMolecules(MSnbase::MzTab(FILE)) in R";
            return Err(Error::in_file(content.path(), message));
        }
        let assays_of = |sheet: &Sheet| {
            Vec::from_iter(
                headed(sheet, 0, 1)
                    .filter(|&column| sheet.text(0, column).starts_with("abundance_assay")),
            )
        };
        let is_measured =
            |column| (1..molecules.height()).any(|row| molecules.text(row, column) != "null");
        let (sheet, features) = if assays_of(&molecules).into_iter().any(is_measured) {
            (molecules, Some(features))
        } else {
            (features, None)
        };
        let plan = Plan::samples_in_columns(
            0,
            assays(&sheet, &metadata),
            measured(&sheet, features.as_ref(), polarity(&metadata)),
        );
        Ok(Some((sheet, plan)))
    }
}

fn assays(sheet: &Sheet, metadata: &Sheet) -> Side {
    let entries = (0..metadata.height()).map(|row| (metadata.text(row, 1), metadata.text(row, 2)));
    let values: HashMap<_, _> = entries.clone().collect();
    let value = |key: &str, part: &str| values.get(&*format!("{key}{part}")).copied().unwrap_or("");
    let mut groups = HashMap::new();
    for (variable, assays) in
        entries.filter_map(|(key, assays)| Some((key.strip_suffix("-assay_refs")?, assays)))
    {
        assays
            .split(['|', ','])
            .for_each(|assay| _ = groups.entry(assay.trim()).or_insert(value(variable, "")));
    }
    let assay = |column| sheet.text(0, column).trim_start_matches("abundance_");
    let mut samples =
        Side::new(headed(sheet, 0, 1).filter(|&column| assay(column).starts_with("assay[")));
    samples.add("assay", |column| {
        Some(value(assay(column), "")).filter(|name| !name.is_empty()).unwrap_or(assay(column))
    });
    samples.add("sample", |column| value(value(assay(column), "-sample_ref"), ""));
    samples.add("file", |column| stem(value(value(assay(column), "-ms_run_ref"), "-location")));
    samples.add("study_variable", |column| groups.get(assay(column)).copied().unwrap_or(""));
    samples
}

/// The sign of every scan, if the runs agree on one.
fn polarity(metadata: &Sheet) -> &'static str {
    let says = |accession: &str, name: &str| {
        let mut scans =
            (0..metadata.height()).filter(|&row| metadata.text(row, 1).contains("-scan_polarity"));
        scans.any(|row| [accession, name].iter().any(|word| metadata.text(row, 2).contains(word)))
    };
    match (says("1000130", "positive"), says("1000129", "negative")) {
        (true, false) => "+",
        (false, true) => "-",
        _ => "",
    }
}

/// A molecule's m/z and time are those of its first feature. Its mode is its adduct's, or else `polarity`.
fn measured(sheet: &Sheet, features: Option<&Sheet>, polarity: &str) -> Side {
    let mut metabolites = Side::new(1..sheet.height());
    let facts =
        headed(sheet, 0, 1).filter(|&column| !sheet.text(0, column).starts_with("abundance_"));
    metabolites.add_columns(sheet, 0, facts);
    let (ions, references) =
        (features.unwrap_or(sheet), column(sheet, 0, &["smf id refs", "smf id"]).unwrap_or(0));
    let rows: HashMap<_, _> = (1..ions.height()).map(|row| (ions.text(row, 1), row)).collect();
    let of_ion = |row, column: Option<usize>| {
        let first = sheet.text(row, references).split('|').next().unwrap_or("").trim();
        rows.get(first).zip(column).map_or("", |(&row, column)| ions.text(row, column))
    };
    let [mz, adduct, time] = ["exp mass to charge", "adduct ion", "retention time in seconds"]
        .map(|name| column(ions, 0, &[name]));
    metabolites.add("mz", |row| of_ion(row, mz));
    metabolites.add("rt", |row| of_ion(row, time));
    metabolites.add("adduct type", |row| of_ion(row, adduct));
    metabolites.add("mode", |row| {
        Some(charge_sign(of_ion(row, adduct))).filter(|sign| !sign.is_empty()).unwrap_or(polarity)
    });
    metabolites.label_by(&["chemical name", "sml id", "smf id"]);
    metabolites
}

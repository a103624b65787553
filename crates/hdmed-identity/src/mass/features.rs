//! Finding each feature's mass, ion mode and retention time.

use hdmed_files::Error;
use hdmed_table::{Cell, fold_header};
use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::adduct::IonMode;
use super::adduct::{Adduct, IonType};
use super::names::{Named, mode_in};
use crate::source::Source;

const MZ_COLUMNS: &[&str] = &[
    "mz",
    "m/z",
    "m z",
    "mzmed",
    "row m/z",
    "average mz",
    "mass to charge",
    "moverz",
    "moverz quant",
    "mass",
];
const NEUTRAL_COLUMNS: &[&str] =
    &["neutral mass", "neutral mass (da)", "monoisotopic mass", "calc mw"];
const MODE_COLUMNS: &[&str] =
    &["mode", "ion mode", "ionmode", "ionization mode", "ionisation mode", "polarity", "platform"];
const TIME_COLUMNS: &[&str] = &[
    "rt",
    "rtmed",
    "rt (min)",
    "rt [min]",
    "retention time",
    "retention time (min)",
    "retention time in seconds",
    "row retention time",
    "average rt(min)",
    "time",
];
const ADDUCT_COLUMNS: &[&str] = &["adduct type", "adduct ion name", "adduct ion", "adduct"];
/// So many adducts of the files' own are tried, the commonest first.
const MOST_STATED: usize = 20;
/// What xcms and CAMERA put beside those.
const OTHER_COLUMNS: &[&str] = &[
    "mzmin", "mzmax", "rtmin", "rtmax", "npeaks", "peakidx", "ms level", "isotopes", "charge",
    "pcgroup",
];

/// What a mass is that of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Ion(IonMode),
    /// An ion of unknown mode.
    Either,
    Neutral,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Peak {
    pub(crate) mass: f64,
    pub(crate) form: Form,
    pub(crate) time: Option<f64>,
    /// The adduct that its file states, unless that may be only a default.
    pub(crate) stated: Option<IonType>,
    /// Its number of charges, if its file says that it has several.
    pub(crate) charges: Option<i64>,
    /// Whether its file names it, so that the stated adduct is no guess.
    pub(crate) is_named: bool,
}

/// Each header's peak, if it has a mass. Columns win over the header, and the first source over the
/// others. With `are_neutral`, no mass is an m/z. The adducts that the files state come too.
pub(crate) fn peaks(
    sources: &[Source<'_>],
    headers: &[&str],
    are_neutral: bool,
) -> Result<(Vec<Option<Peak>>, Vec<Adduct>), Error> {
    let mut stated = BTreeMap::new();
    let mut said = vec![Said::default(); headers.len()];
    for source in sources {
        let view = source.view;
        let [mz, neutral, mode, time, adduct, charge] =
            [MZ_COLUMNS, NEUTRAL_COLUMNS, MODE_COLUMNS, TIME_COLUMNS, ADDUCT_COLUMNS, &["charge"]]
                .map(|names| view.any_of(names));
        for (said, records) in said.iter_mut().zip(source.records(headers)) {
            let Some(&record) = records.first() else { continue };
            let mass = |field: Option<usize>| {
                let mass = field.map(|field| view.number(record, field)).transpose();
                mass.map(|mass| mass.filter(|mass| !mass.is_nan()))
            };
            (said.mz, said.neutral) = (said.mz.or(mass(mz)?), said.neutral.or(mass(neutral)?));
            said.mode = said.mode.or_else(|| mode_in(view.text(record, mode?)));
            if let Some(Cell::Number(time)) = time.map(|field| view.cell(record, field)) {
                said.time.get_or_insert(time);
            }
            let own = adduct.and_then(|field| view.text(record, field).parse::<Adduct>().ok());
            said.stated =
                said.stated.or(own.as_ref().filter(|own| !own.is_default()).map(Adduct::ion_type));
            let charges = charge
                .and_then(|field| view.text(record, field).trim_matches(['+', '-']).parse().ok());
            said.charges = said.charges.or(charges.filter(|&count| count > 1));
            let of_charges = said
                .charges
                .into_iter()
                .flat_map(|count| ['+', '-'].map(|sign| format!("M{sign}{count}H").parse()));
            for adduct in
                own.into_iter().filter(|own| !own.is_default()).chain(of_charges.flatten())
            {
                stated.entry(adduct.ion_type()).or_insert((0_usize, adduct)).0 += 1;
            }
        }
    }
    let mut stated = Vec::from_iter(stated.into_values());
    stated.sort_by_key(|own| Reverse(own.0));
    let peaks = said.into_iter().zip(headers).map(|(said, header)| said.peak(header, are_neutral));
    Ok((peaks.collect(), stated.into_iter().take(MOST_STATED).map(|own| own.1).collect()))
}

/// What the columns say of one feature.
#[derive(Clone, Copy, Default)]
struct Said {
    mz: Option<f64>,
    neutral: Option<f64>,
    mode: Option<IonMode>,
    time: Option<f64>,
    stated: Option<IonType>,
    charges: Option<i64>,
}

impl Said {
    fn peak(self, header: &str, are_neutral: bool) -> Option<Peak> {
        let named = Named::of(header);
        let (mass, is_neutral) = match (self.mz, self.neutral) {
            (Some(mz), neutral) if !(are_neutral && neutral.is_some()) => (mz, false),
            (_, Some(neutral)) => (neutral, true),
            _ => named.map(|named| (named.mass, named.is_neutral))?,
        };
        let mode = self.mode.or_else(|| mode_in(header).filter(|_| header.parse::<i8>().is_err()));
        let form = if is_neutral || are_neutral {
            Form::Neutral
        } else {
            mode.map_or(Form::Either, Form::Ion)
        };
        // A key such as 17_2 is no mass and time.
        let in_name = named.filter(|named| (named.mass - mass).abs() < 1.0);
        Some(Peak {
            mass,
            form,
            time: self.time.or_else(|| in_name?.time),
            stated: self.stated,
            charges: self.charges,
            is_named: false,
        })
    }
}

/// Whether a column of this name says something of the features, instead of being a sample.
pub fn describes_features(name: &str) -> bool {
    let name = fold_header(name);
    [MZ_COLUMNS, NEUTRAL_COLUMNS, MODE_COLUMNS, TIME_COLUMNS, ADDUCT_COLUMNS, OTHER_COLUMNS]
        .iter()
        .any(|names| names.contains(&&*name))
}

//! Finding each feature's mass, ion mode and retention time.

use hdmed_files::Error;
use hdmed_table::{Cell, fold_header};

use super::adduct::IonMode;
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
/// What xcms and CAMERA put beside those.
const OTHER_COLUMNS: &[&str] = &[
    "mzmin", "mzmax", "rtmin", "rtmax", "npeaks", "peakidx", "ms level", "isotopes", "adduct",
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
}

/// Each header's peak, if it has a mass. Columns win over the header, and the first source over the
/// others. With `are_neutral`, no mass is an m/z.
pub(crate) fn peaks(
    sources: &[Source<'_>],
    headers: &[&str],
    are_neutral: bool,
) -> Result<Vec<Option<Peak>>, Error> {
    let mut said = vec![Said::default(); headers.len()];
    for source in sources {
        let view = source.view;
        let [mz, neutral, mode, time] = [MZ_COLUMNS, NEUTRAL_COLUMNS, MODE_COLUMNS, TIME_COLUMNS]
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
        }
    }
    Ok(said.into_iter().zip(headers).map(|(said, header)| said.peak(header, are_neutral)).collect())
}

/// What the columns say of one feature.
#[derive(Clone, Copy, Default)]
struct Said {
    mz: Option<f64>,
    neutral: Option<f64>,
    mode: Option<IonMode>,
    time: Option<f64>,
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
        Some(Peak { mass, form, time: self.time.or_else(|| in_name?.time) })
    }
}

/// Whether a column of this name says something of the features, instead of being a sample.
pub fn describes_features(name: &str) -> bool {
    let name = fold_header(name);
    [MZ_COLUMNS, NEUTRAL_COLUMNS, MODE_COLUMNS, TIME_COLUMNS, OTHER_COLUMNS]
        .iter()
        .any(|names| names.contains(&&*name))
}

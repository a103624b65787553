//! A fit on disk: gzipped JSON with a format version, and beside it the series of draws.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read};
use std::path::Path;

use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use flate2::{Compression, Crc};
use hdmed_files::Error;
use hdmed_fit::{Fit, Outline, SelectionRule, SummaryOptions};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::folder::{OutputFolder, require_whole_results};
use super::migration;

pub(super) const FILE: &str = "fit.json.gz";
pub(super) const SERIES_FILE: &str = "fit.bin";
const FORMAT_VERSION: u32 = 7;

#[derive(Deserialize)]
struct Version {
    format_version: u32,
}

/// Formats 1 and 2, which have the series in the JSON.
#[derive(Deserialize)]
struct Whole {
    rule: SelectionRule,
    level: f64,
    fit: Fit,
    /// The fits of any further contrasts.
    #[serde(default)]
    others: Vec<Fit>,
}

/// Formats from 3 on, which have the series in a file of their own.
#[derive(Serialize, Deserialize)]
struct Packed {
    format_version: u32,
    rule: SelectionRule,
    level: f64,
    /// One for each contrast.
    fits: Vec<Outline>,
    series: Seal,
}

/// What shows a file to be whole, and to be this fit's.
#[derive(PartialEq, Serialize, Deserialize)]
struct Seal {
    bytes: usize,
    crc32: u32,
}

impl Seal {
    fn of(bytes: &[u8]) -> Self {
        let mut crc = Crc::new();
        crc.update(bytes);
        Self { bytes: bytes.len(), crc32: crc.sum() }
    }
}

pub(super) fn write<'a>(
    fits: impl Iterator<Item = &'a Fit>,
    options: SummaryOptions,
    folder: &mut OutputFolder,
) -> Result<(), Error> {
    let mut bytes = Vec::new();
    let fits = fits.map(|fit| fit.pack(&mut bytes)).collect();
    let saved = Packed {
        format_version: FORMAT_VERSION,
        rule: options.rule(),
        level: options.level(),
        fits,
        series: Seal::of(&bytes),
    };
    folder.write(SERIES_FILE, |output| output.write_all(&bytes))?;
    folder.write(FILE, |output| {
        let mut packed = BufWriter::new(GzEncoder::new(output, Compression::fast()));
        serde_json::to_writer(&mut packed, &saved)?;
        packed.into_inner().map_err(io::IntoInnerError::into_error)?.finish().map(drop)
    })
}

/// Reads the fit that a folder of results holds, with the options that its tables were made with.
///
/// # Errors
/// If the folder has no saved fit, or it is damaged or from a later release. One with several
/// contrasts needs [`read_fits`].
pub fn read_fit(folder: impl AsRef<Path>) -> Result<(Fit, SummaryOptions), Error> {
    let (fits, options) = read_fits(&folder)?;
    let [fit] = fits.try_into().map_err(|_| {
        Error::in_file(
            &folder.as_ref().join(FILE),
            "it holds several contrasts, which `read_fits` reads",
        )
    })?;
    Ok((fit, options))
}

/// As [`read_fit`], with one fit for each contrast.
///
/// # Errors
/// If the folder has no saved fit, or it is damaged or from a later release.
pub fn read_fits(folder: impl AsRef<Path>) -> Result<(Vec<Fit>, SummaryOptions), Error> {
    read_folder(folder.as_ref())
}

/// It is not generic, so that the deserialisers are compiled once, and here.
fn read_folder(folder: &Path) -> Result<(Vec<Fit>, SummaryOptions), Error> {
    require_whole_results(folder)?;
    let path = folder.join(FILE);
    let (fits, rule, level) = match parse::<Version>(&path)?.format_version {
        1 | 2 => {
            let Whole { rule, level, fit, others } = parse_earlier(&path)?;
            ([fit].into_iter().chain(others).collect(), rule, level)
        }
        version @ 3..=FORMAT_VERSION => {
            let read = if version <= 5 { parse_earlier } else { parse };
            let Packed { rule, level, fits, series, .. } = read(&path)?;
            (unpack(fits, &series, &folder.join(SERIES_FILE))?, rule, level)
        }
        version => {
            let message = format!(
                "the fit has format version {version}, and this hdmed reads only up to {FORMAT_VERSION}; use a later one"
            );
            return Err(Error::in_file(&path, message));
        }
    };
    Ok((fits, SummaryOptions::new(rule, level)?))
}

fn unpack(outlines: Vec<Outline>, seal: &Seal, path: &Path) -> Result<Vec<Fit>, Error> {
    let bytes = fs::read(path).map_err(|error| {
        damaged(
            path,
            format_args!("this file holds its draws, and must stay beside {FILE} ({error})"),
        )
    })?;
    if Seal::of(&bytes) != *seal || outlines.is_empty() {
        return Err(damaged(
            path,
            format_args!(
                "this file is cut short, changed, or not the one that was saved with {FILE}"
            ),
        ));
    }
    let mut rest = &bytes[..];
    outlines
        .into_iter()
        .map(|outline| outline.unpack(&mut rest).map_err(|error| damaged(path, error)))
        .collect()
}

fn parse<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    parse_from(&mut GzDecoder::new(File::open(path).map_err(Error::io(path))?), path)
}

fn parse_from<T: DeserializeOwned>(json: &mut dyn Read, path: &Path) -> Result<T, Error> {
    serde_json::from_reader(BufReader::new(json)).map_err(|error| damaged(path, error))
}

fn parse_earlier<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    let mut saved: Map<String, Value> = parse(path)?;
    for (_, fits) in
        saved.iter_mut().filter(|(key, _)| ["fit", "others", "fits"].contains(&key.as_str()))
    {
        let fits = match fits {
            Value::Array(several) => several,
            one => std::slice::from_mut(one),
        };
        fits.iter_mut()
            .try_for_each(migration::upgrade)
            .ok_or_else(|| damaged(path, "its notes cannot be read"))?;
    }
    parse_from(&mut Value::from(saved).to_string().as_bytes(), path)
}

fn damaged(path: &Path, fault: impl std::fmt::Display) -> Error {
    Error::in_file(path, format!("the saved fit is damaged: {fault}"))
}

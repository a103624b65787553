//! A fit on disk: gzipped JSON with a format version, and beside it the series of draws.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter};
use std::path::Path;

use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use flate2::{Compression, Crc};
use hdmed_files::Error;
use hdmed_fit::{Fit, Outline, SelectionRule, SummaryOptions};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::folder::{OutputFolder, require_whole_results};

pub(super) const FILE: &str = "fit.json.gz";
pub(super) const SERIES_FILE: &str = "fit.bin";
const FORMAT_VERSION: u32 = 5;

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

/// Formats 3 to 5, which have the series in a file of their own.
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
    require_whole_results(folder.as_ref())?;
    let path = folder.as_ref().join(FILE);
    let (fits, rule, level) = match parse::<Version>(&path)?.format_version {
        1 | 2 => {
            let Whole { rule, level, fit, others } = parse(&path)?;
            ([fit].into_iter().chain(others).collect(), rule, level)
        }
        3..=5 => {
            let Packed { rule, level, fits, series, .. } = parse(&path)?;
            (unpack(fits, &series, &folder.as_ref().join(SERIES_FILE))?, rule, level)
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
    let damaged = |fault: &dyn std::fmt::Display| {
        Error::in_file(path, format!("the saved fit is damaged: {fault}"))
    };
    let bytes = fs::read(path).map_err(|error| {
        damaged(&format_args!("this file holds its draws, and must stay beside {FILE} ({error})"))
    })?;
    if Seal::of(&bytes) != *seal || outlines.is_empty() {
        return Err(damaged(&format_args!(
            "this file is cut short, changed, or not the one that was saved with {FILE}"
        )));
    }
    let mut rest = &bytes[..];
    outlines
        .into_iter()
        .map(|outline| outline.unpack(&mut rest).map_err(|error| damaged(&error)))
        .collect()
}

fn parse<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    let unpacked = BufReader::new(GzDecoder::new(File::open(path).map_err(Error::io(path))?));
    serde_json::from_reader(unpacked)
        .map_err(|error| Error::in_file(path, format!("the saved fit is damaged: {error}")))
}

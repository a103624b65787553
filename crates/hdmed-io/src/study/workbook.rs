//! One workbook that is given both as the samples and as the metabolites.

use std::path::{Path, PathBuf};

use hdmed_files::Error;
use hdmed_study::Notes;
use hdmed_table::{Content, Sheet, TableOptions, quote, some_of};

/// Whether both paths lead to one workbook. Any other file has only one table.
pub(super) fn is_same_workbook(first: &Path, second: &Path) -> bool {
    let is_workbook = first
        .extension()
        .is_some_and(|ending| ["xlsx", "xlsm"].iter().any(|own| ending.eq_ignore_ascii_case(own)));
    is_workbook
        && first
            .canonicalize()
            .is_ok_and(|first| second.canonicalize().is_ok_and(|second| first == second))
}

/// `FILE#SHEET` for the sheet of metabolites, if that is another than the samples', which has so many columns. `None` if no
/// other sheet measures the samples.
pub(super) fn other_sheet(
    path: &Path,
    samples_width: usize,
    has_roles: impl Fn(&Sheet) -> bool,
    has_samples: impl Fn(&Sheet) -> bool,
    notes: &mut Notes,
) -> Result<Option<PathBuf>, Error> {
    let (mut content, mut others) =
        (Content::read(path, &TableOptions::default(), &mut drop)?, Vec::new());
    for name in content.sheet_names() {
        let sheet = content.sheet(&name)?;
        if has_samples(&sheet) && !has_roles(&sheet) {
            let width = (0..sheet.height()).map(|row| sheet.row(row).len()).max().unwrap_or(0);
            others.push((name, width));
        }
    }
    match &others[..] {
        [] => Ok(None),
        [(name, width)] if *width > samples_width => {
            notes.record(format!(
                "{}: the metabolites are those of the sheet {}.",
                path.display(),
                quote(name)
            ));
            Ok(Some(format!("{}#{name}", path.display()).into()))
        }
        _ => {
            let message = format!(
                "the metabolites could be on the sheet of the samples, or on {}; name their sheet, as FILE#SHEET (`metabolites`)",
                some_of(others.iter().map(|(name, _)| name.as_str()))
            );
            Err(Error::in_file(path, message))
        }
    }
}

//! Keeping what the readers of tables say.

use hdmed_study::{Notes, Text, WarningKind};
use hdmed_table::Remark;

/// Adds each remark to `notes`.
pub fn noting(notes: &mut Notes) -> impl FnMut(Remark) {
    |remark| match remark {
        Remark::Source { path, sha256 } => notes.add_source(path, sha256),
        Remark::Step(step) => notes.record(step),
        Remark::RowPassedOver { path, row, cell } => notes.record(Text::quoting(|audience| {
            format!(
                "{path}: row {row}{} is not part of the table.",
                audience.aside(format_args!(" ({cell})"))
            )
        })),
        Remark::Warning(message) => notes.warn(WarningKind::Input, message),
    }
}

//! Text for a terminal.

use std::path::Path;

use hdmed::spec::{Results, respell};
use hdmed_report::{in_brief, in_full, printable};
pub(crate) use hdmed_report::{notes, shorten, table, warnings};

use crate::flags::spelling;

/// How much of a fit is printed.
#[derive(Clone, Copy, Default, clap::Args)]
pub(crate) struct Length {
    /// After the answer, print every step, effect and warning
    #[arg(long, hide_short_help = true, help_heading = "Results")]
    summary: bool,
}

/// Options become flags.
pub(crate) fn for_terminal(text: &str) -> String {
    printable(&respell(text, spelling))
}

pub(crate) fn results(results: &Results, out: &Path, length: Length) -> String {
    let say = if length.summary { in_full } else { in_brief };
    format!(
        "{}\nThe report is {}, and the tables are beside it.\n",
        say(&results.contrasts()),
        out.join("report.html").display()
    )
}

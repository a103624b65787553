//! Text for a terminal.

use std::path::Path;

use hdmed::spec::{Results, respell};
pub(crate) use hdmed_report::{by_contrast, notes, shorten, table, warnings};
use hdmed_report::{in_full, printable};

use crate::flags::spelling;

/// Options become flags.
pub(crate) fn for_terminal(text: &str) -> String {
    printable(&respell(text, spelling))
}

pub(crate) fn results(results: &Results, out: &Path) -> String {
    format!(
        "{}\nThe report is {}, and the tables are beside it.\n",
        in_full(&results.contrasts()),
        out.join("report.html").display()
    )
}

//! Text for a terminal.

use std::path::Path;

use hdmed::report::internal::in_full;
pub(crate) use hdmed::report::internal::{by_contrast, notes, shorten, table, warnings};
use hdmed::spec::{Results, respell};

use crate::flags::spelling;

/// Options become flags. Names come from users' files, and must not be able to drive the terminal.
pub(crate) fn for_terminal(text: &str) -> String {
    respell(text, spelling).replace(|letter: char| letter.is_control() && letter != '\n', " ")
}

pub(crate) fn results(results: &Results, out: &Path) -> String {
    format!(
        "{}\nThe report is {}, and the tables are beside it.\n",
        in_full(&results.contrasts()),
        out.join("report.html").display()
    )
}

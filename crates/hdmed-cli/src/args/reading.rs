//! The flags for tables that do not speak for themselves.

use clap::ValueEnum;
use hdmed::io::{DecimalMark, TableOptions};

#[derive(Clone, Copy, ValueEnum)]
enum Decimal {
    Point,
    Comma,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Ambiguous files")]
pub(crate) struct ReadingArgs {
    /// Decimal mark [default: from each table's numbers]
    #[arg(long, value_enum)]
    decimal: Option<Decimal>,
    /// Encoding of files that are not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// More spellings of a missing value
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_hyphen_values = true)]
    missing: Vec<String>,
    /// Usual spellings of a missing value that are real values here
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_hyphen_values = true)]
    not_missing: Vec<String>,
}

impl ReadingArgs {
    pub(crate) fn options(&self) -> TableOptions {
        let mut options = TableOptions::default();
        options.decimal_mark = self.decimal.map(|decimal| match decimal {
            Decimal::Point => DecimalMark::Point,
            Decimal::Comma => DecimalMark::Comma,
        });
        options.encoding.clone_from(&self.encoding);
        options.missing.clone_from(&self.missing);
        options.not_missing.clone_from(&self.not_missing);
        options
    }
}

//! `hdmed report`

use std::path::{Path, PathBuf};

use hdmed::io::read_fit;
use hdmed::{Fit, Summary};

use crate::args::SummaryArgs;
use crate::{Result, print};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Folder of a fit's results
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Write to this folder instead of replacing the results in DIR
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    summary: SummaryArgs,
}

pub(crate) fn run(args: &Args) -> Result<String> {
    let (fit, earlier) = read_fit(&args.folder)?;
    save(
        &fit,
        &fit.summarise(args.summary.changing(earlier)?),
        args.out.as_ref().unwrap_or(&args.folder),
    )
}

/// Writes the results, and returns them as text.
pub(super) fn save(fit: &Fit, summary: &Summary, out: &Path) -> Result<String> {
    hdmed::save(fit, summary, out)?;
    Ok(format!(
        "{}\nThe report is {}, and the tables are beside it.\n",
        print::summary(fit, summary),
        out.join("report.html").display()
    ))
}

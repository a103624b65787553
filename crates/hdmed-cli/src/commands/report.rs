//! `hdmed report`

use std::path::PathBuf;

use hdmed::spec::{Key, Results};

use crate::flags::{Flags, Takes, spelling};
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
    flags: Flags<Self>,
    #[command(flatten)]
    length: print::Length,
}

impl Takes for Args {
    fn takes(key: &Key) -> bool {
        key.topic == "Findings"
    }
}

pub(crate) fn run(args: &Args) -> Result<String> {
    let results = Results::load(&args.folder, &args.flags.spec()?, Some(spelling))?;
    let out = args.out.as_ref().unwrap_or(&args.folder);
    results.save(out)?;
    Ok(print::results(&results, out, args.length))
}

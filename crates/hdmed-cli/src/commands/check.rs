//! `hdmed check`

use crate::Result;

const MOST_LISTED: usize = 10;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    /// List every match and all that is left out, not only the first ten of each
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    fit: super::fit::Args,
}

pub(crate) fn run(args: &Args) -> Result<String> {
    let (preview, most) =
        (args.fit.spec()?.preview()?, if args.all { usize::MAX } else { MOST_LISTED });
    let described = preview.describe(most).replace(" more\n", " more (--all)\n");
    let questions =
        preview.questions.map(|own| format!("\nA fit would stop: {}\n", args.fit.asking(&own)));
    Ok(described + &questions.unwrap_or_default())
}

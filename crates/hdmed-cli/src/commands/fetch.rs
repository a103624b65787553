//! `hdmed fetch`

use std::path::PathBuf;

use clap::ValueEnum;
use hdmed::io::Download;
use hdmed::report::format::count;

use crate::{Result, progress};

#[derive(Clone, Copy, ValueEnum)]
enum Source {
    /// KEGG's metabolic maps and compound names; for academic use only
    Kegg,
    /// The Human-GEM model; CC BY 4.0
    HumanGem,
}

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to download
    source: Source,
    /// Folder for the files; those already there are kept
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// KEGG's code for the organism
    #[arg(long, value_name = "CODE", default_value = Download::DEFAULT_ORGANISM)]
    organism: String,
    /// Release of Human-GEM
    #[arg(long, value_name = "VERSION", default_value = Download::DEFAULT_RELEASE)]
    release: String,
    /// Download from this mirror instead
    #[arg(long, value_name = "URL")]
    base_url: Option<String>,
}

pub(crate) fn run(args: &Args) -> Result<String> {
    let download = match args.source {
        Source::Kegg => Download::kegg(&args.organism),
        Source::HumanGem => Download::human_gem(&args.release),
    };
    let download = args.base_url.iter().fold(download, Download::base_url);
    eprintln!("{}\n", download.terms());
    let bar = progress::bar("Downloading");
    let done = download.run(&args.out, |done, total| progress::show(&bar, done, total))?;
    let unavailable = if done.unavailable.is_empty() {
        String::new()
    } else {
        format!("KEGG has no KGML for {}.\n", done.unavailable.join(", "))
    };
    Ok(format!(
        "Downloaded {}; {} there already.\n{unavailable}Fit with --network {}\n",
        count(done.fetched.len(), "file"),
        done.kept.len(),
        args.out.display()
    ))
}

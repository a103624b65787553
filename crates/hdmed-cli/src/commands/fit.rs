//! `hdmed fit`

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use hdmed::spec::{Error, Key, Questions, Results, Spec, Value};

use crate::flags::{Brief, Flags, Takes, for_shell, spelling};
use crate::{Result, print, progress};

pub(crate) const EXAMPLE: &str = "Example:
  hdmed fetch human-gem --out gem
  hdmed fit --samples samples.csv --metabolites metabolites.csv --network gem \\
      --exposure arm --outcome hba1c --covariates age,sex --out results";

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    flags: Flags<Self>,
    /// Read the analysis from this TOML file, such as a fit's analysis.toml; flags override it, and its paths are relative to it
    #[arg(long, value_name = "FILE", hide_short_help = true, help_heading = "Results")]
    spec: Option<PathBuf>,
    #[command(flatten)]
    length: print::Length,
}

impl Takes for Args {
    const BRIEF: &[Brief] = &[
        ("Required", "samples", "Table of samples: exposure, outcome and covariates"),
        ("Required", "metabolites", "Table of metabolites, unless they are in --samples"),
        ("Required", "exposure", "Column of the exposure"),
        ("Required", "outcome", "Column of the outcome"),
        ("Required", "out", "Folder for the results"),
        ("Usual", "network", "Pathways, such as `hdmed fetch` downloads"),
        ("Usual", "covariates", "Columns to adjust for"),
        ("Usual", "event", "For a time to an event, the column that says whether it came"),
    ];

    fn takes(_: &Key) -> bool {
        true
    }
}

impl Args {
    pub(super) fn spec(&self) -> Result<Spec> {
        let mut spec = self.spec.as_ref().map(Spec::read).transpose()?.unwrap_or_default();
        spec.override_with(&self.flags.spec()?);
        Ok(spec)
    }

    /// The questions, with a command for each answer.
    pub(super) fn asking(&self, questions: &Questions) -> String {
        questions.told(|answer| {
            let spec = self
                .spec
                .iter()
                .map(|path| format!("--spec {}", for_shell(&path.to_string_lossy())));
            let has_out = self.flags.has("out") || self.spec.is_some();
            let flags = spec
                .chain(self.flags.with_options(&answer.options))
                .chain((!has_out).then(|| "--out results".to_owned()));
            flags.fold("hdmed fit".to_owned(), |command, flag| command + " " + &flag)
        })
    }
}

pub(crate) fn run(args: &Args) -> Result<String> {
    let spec = args.spec()?;
    let Some(Value::Path(out)) = spec.get("out") else {
        spec.check()?;
        return Err("`out` is needed: the folder for the results".into());
    };
    match fit(&spec, &out, args.length) {
        Err(Error::Questions(questions)) => Err(args.asking(&questions).into()),
        fitted => Ok(fitted?.1),
    }
}

/// Runs a spec whose results go to `out`. Returns them, and the same as text.
pub(super) fn fit(
    spec: &Spec,
    out: &Path,
    length: print::Length,
) -> std::result::Result<(Results, String), Error> {
    let bar = progress::bar("Sampling");
    let show = move |progress: hdmed::Progress| {
        progress::show(&bar, progress.done, progress.total);
        ControlFlow::Continue(())
    };
    let notice = Results::notice_of_replacing(out).map_or(String::new(), |notice| notice + "\n");
    let results = spec.run_with(show, Some(spelling))?;
    let text = print::results(&results, out, length) + &notice;
    Ok((results, text))
}

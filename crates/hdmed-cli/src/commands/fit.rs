//! `hdmed fit`

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use hdmed::spec::{Key, Results, Spec, Value};

use crate::flags::{Brief, Flags, Takes, spelling};
use crate::{Result, print, progress};

pub(crate) const EXAMPLE: &str = "Example:
  hdmed fetch human-gem --out gem
  hdmed fit --samples samples.csv --metabolites metabolites.csv --network gem \\
      --exposure arm --outcome hba1c --covariates age,sex --log2 --model joint --out results";

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    flags: Flags<Self>,
    /// Read the analysis from this TOML file, such as a fit's analysis.toml; flags override it, and its paths are relative to it
    #[arg(long, value_name = "FILE", hide_short_help = true, help_heading = "Results")]
    spec: Option<PathBuf>,
}

impl Takes for Args {
    const BRIEF: &[Brief] = &[
        ("Required", "samples", "Table of samples: exposure, outcome and covariates"),
        ("Required", "metabolites", "Table of metabolites, unless they are in --samples"),
        ("Required", "network", "Pathways, such as `hdmed fetch` downloads"),
        ("Required", "exposure", "Column of the exposure"),
        ("Required", "outcome", "Column of the outcome"),
        ("Required", "out", "Folder for the results"),
        ("Usual", "model", "pls (the default, as published), or joint (advised for real data)"),
        ("Usual", "family", "gaussian (the default), binary, survival, count or student-t"),
        ("Usual", "covariates", "Columns to adjust for"),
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

    /// What is said first if neither a flag nor the spec's file chose the model.
    pub(super) fn default_model(&self) -> &'static str {
        let text = self
            .spec
            .as_ref()
            .and_then(|path| std::fs::read_to_string(path).ok())
            .unwrap_or_default();
        let mut keys = text.lines().filter_map(|line| Some(line.split_once('=')?.0));
        if keys.any(|key| key.trim_matches(|letter: char| !letter.is_alphanumeric()) == "model") {
            ""
        } else {
            default_model(&self.flags)
        }
    }
}

pub(super) fn default_model(flags: &Flags<impl Takes>) -> &'static str {
    if flags.has("model") {
        return "";
    }
    "Model: partial least squares (PLS), the published one, as --model was not given. For real data, --model joint is advised.\n"
}

pub(crate) fn run(args: &Args) -> Result<String> {
    let spec = args.spec()?;
    let Some(Value::Path(out)) = spec.get("out") else {
        spec.check()?;
        return Err("`out` is needed: the folder for the results".into());
    };
    Ok(args.default_model().to_owned() + &fit(&spec, &out)?.1)
}

/// Runs a spec whose results go to `out`. Returns them, and the same as text.
pub(super) fn fit(spec: &Spec, out: &Path) -> Result<(Results, String)> {
    let bar = progress::bar("Sampling");
    let show = move |progress: hdmed::Progress| {
        progress::show(&bar, progress.done, progress.total);
        ControlFlow::Continue(())
    };
    let notice = Results::notice_of_replacing(out).map_or(String::new(), |notice| notice + "\n");
    let results = spec.run_with(show, Some(spelling))?;
    let text = print::results(&results, out) + &notice;
    Ok((results, text))
}

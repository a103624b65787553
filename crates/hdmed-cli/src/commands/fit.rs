//! `hdmed fit`

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use hdmed::spec::{Key, Results, Spec, Value};

use crate::flags::{Flags, Takes, spelling};
use crate::{Result, print, progress};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Read the analysis from this TOML file, such as a fit's analysis.toml; flags override it, and its paths are relative to it
    #[arg(long, value_name = "FILE")]
    spec: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Takes for Args {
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
}

pub(crate) fn run(args: &Args) -> Result<String> {
    let spec = args.spec()?;
    let Some(Value::Path(out)) = spec.get("out") else {
        spec.check()?;
        return Err("`out` is needed: the folder for the results".into());
    };
    Ok(fit(&spec, &out)?.1)
}

/// Runs a spec whose results go to `out`. Returns them, and the same as text.
pub(super) fn fit(spec: &Spec, out: &Path) -> Result<(Results, String)> {
    let bar = progress::bar("Sampling");
    let show = move |progress: hdmed::Progress| {
        progress::show(&bar, progress.done, progress.total);
        ControlFlow::Continue(())
    };
    let results = spec.run_with(show, Some(spelling))?;
    let text = print::results(&results, out);
    Ok((results, text))
}

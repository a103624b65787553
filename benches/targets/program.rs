//! Running an `hdmed` program as a user does, and measuring the whole process.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use hdmed_table::{ShortRows, Table, TableOptions};

use crate::measure::peak_megabytes_of;

pub(crate) struct Program(PathBuf);

/// What one `hdmed fit` took and gave.
pub(crate) struct Measured {
    pub(crate) cpu_seconds: f64,
    seconds: f64,
    pub(crate) megabytes: f64,
    /// The bulk effective sample size of the indirect effect.
    ess: f64,
    pub(crate) saved_megabytes: f64,
    pub(crate) warning: Option<String>,
    pub(crate) was_carried_on: bool,
}

impl Measured {
    pub(crate) fn rate(&self) -> f64 {
        self.ess / self.cpu_seconds
    }
}

impl fmt::Display for Measured {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { cpu_seconds, seconds, megabytes, ess, warning, .. } = self;
        write!(
            formatter,
            "{cpu_seconds:.2} CPU s, {seconds:.2} s, {megabytes:.0} MB, ESS {ess:.0}"
        )?;
        warning.iter().try_for_each(|warning| write!(formatter, "; {warning}"))
    }
}

pub(crate) fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = std::fs::remove_dir_all(&folder);
    folder
}

/// The user and system time of the children that have ended. Linux counts it in hundredths.
fn children_seconds() -> f64 {
    let status = std::fs::read_to_string("/proc/self/stat").expect("this is Linux");
    let fields = status.rsplit_once(") ").expect("the name is in brackets").1.split(' ');
    fields
        .skip(13)
        .take(2)
        .map(|ticks| ticks.parse::<f64>().expect("a time is a number") / 100.0)
        .sum()
}

/// Those of a process, which must succeed.
pub(crate) fn cpu_seconds(command: &mut Command) -> f64 {
    let before = children_seconds();
    let output = command.output().expect("the program starts");
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    children_seconds() - before
}

impl Program {
    /// The one that `cargo build --release` has made.
    pub(crate) fn todays() -> Self {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../release/hdmed");
        assert!(path.is_file(), "run cargo build --release first");
        Self(path)
    }

    /// Another build to compare with, if `HDMED_BASELINE` names one.
    pub(crate) fn baseline() -> Option<Self> {
        std::env::var_os("HDMED_BASELINE").map(|path| Self(path.into()))
    }

    /// Writes a study, and returns the arguments that fit it. Those given are split at spaces.
    pub(crate) fn simulate(&self, arguments: &str) -> String {
        let folder = scratch("study");
        let mut command = Command::new(&self.0);
        let output = command
            .arg("simulate")
            .args(arguments.split_whitespace())
            .arg("--out")
            .arg(&folder)
            .output();
        let output = output.ok().filter(|output| output.status.success());
        let printed =
            String::from_utf8(output.unwrap_or_else(|| panic!("{arguments} failed")).stdout);
        let advice = printed
            .as_deref()
            .ok()
            .and_then(|text| text.split_once("hdmed fit ")?.1.split_once(" --out "));
        advice.expect("it says how to fit the study").0.to_owned()
    }

    /// The CPU seconds of any command.
    pub(crate) fn time(&self, arguments: &str) -> f64 {
        cpu_seconds(Command::new(&self.0).args(arguments.split_whitespace()))
    }

    pub(crate) fn fit(&self, arguments: &str) -> Measured {
        let (out, before, start, mut megabytes) =
            (scratch("results"), children_seconds(), Instant::now(), 0.0);
        let mut command = Command::new(&self.0);
        command
            .arg("fit")
            .args(arguments.split_whitespace())
            .arg("--out")
            .arg(&out)
            .stdout(Stdio::null());
        let mut child = command.spawn().expect("the program starts");
        while child.try_wait().expect("it is our child").is_none() {
            megabytes = peak_megabytes_of(&child.id().to_string()).unwrap_or(megabytes);
            std::thread::sleep(Duration::from_millis(5));
        }
        let (cpu_seconds, seconds) = (children_seconds() - before, start.elapsed().as_secs_f64());
        let table = Table::read(
            &out.join("effects.csv"),
            &TableOptions::default(),
            ShortRows::Refuse,
            &mut drop,
        )
        .expect("the fit succeeded");
        let view = table.by_rows().only(0, "nie");
        let ess = view
            .field("ess_bulk")
            .and_then(|field| view.numbers(field, &Vec::from_iter(view.records())))
            .expect("the ESS is there")[0];
        let record = std::fs::read_to_string(out.join("run.json")).expect("the run is recorded");
        let warning =
            record.split_once("have not converged").and_then(|(_, rest)| rest.split_once(';'));
        let sizes = ["fit.json.gz", "fit.bin"]
            .map(|file| out.join(file).metadata().map_or(0, |file| file.len()));
        let warning = warning.map(|(which, _)| format!("not converged{which}"));
        Measured {
            cpu_seconds,
            seconds,
            megabytes,
            ess,
            saved_megabytes: (sizes[0] + sizes[1]) as f64 / 1e6,
            warning,
            was_carried_on: record.contains("were carried on"),
        }
    }
}

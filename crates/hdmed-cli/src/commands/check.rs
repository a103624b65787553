//! `hdmed check`

use std::collections::BTreeMap;

use hdmed::report::format::count;
use hdmed::{Notes, Problem};

use crate::{Result, print};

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
    let described =
        preview.problems.iter().map(|problem| (problem.contrast(), describe(problem, most)));
    let questions =
        preview.questions.map(|own| format!("\nA fit would stop: {}\n", args.fit.asking(&own)));
    Ok(print::by_contrast(described) + &questions.unwrap_or_default())
}

fn describe(problem: &Problem, most: usize) -> String {
    let notes = problem.study().notes();
    let verdict = if notes.warnings.is_empty() {
        "\nNo warning. A fit also checks its chains and its findings.\n"
    } else {
        ""
    };
    [
        overview(problem),
        print::notes(notes),
        listings(notes, most),
        print::warnings(&notes.warnings),
        verdict.to_owned(),
    ]
    .concat()
}

fn overview(problem: &Problem) -> String {
    let (study, graph) = (problem.study(), problem.graph());
    let mut covariates =
        Vec::from_iter(study.covariates().iter().map(|covariate| covariate.variable.column()));
    covariates.dedup();
    covariates.retain(|&name| name != study.exposure().name());
    format!(
        "A fit would use {} and {}, {} of them in {}.\nIt would estimate the effect on {} of {}, adjusting for {}.\n",
        count(problem.sample_count(), "sample"),
        count(study.metabolites().len(), "metabolite"),
        graph.metabolite_count(),
        count(graph.pathway_count(), "pathway"),
        study.outcome().name(),
        problem.contrast().description,
        if covariates.is_empty() { "nothing".to_owned() } else { covariates.join(", ") },
    )
}

fn listings(notes: &Notes, most: usize) -> String {
    let matches = notes.matches.iter().map(|found| {
        let name = found.name.as_ref().map_or(String::new(), |name| format!(" ({name})"));
        format!("{} is {}{name}, by {}", found.metabolite, found.compound, found.by)
    });
    let mut dropped = BTreeMap::<_, Vec<_>>::new();
    for item in &notes.dropped {
        dropped.entry(item.kind).or_default().push(format!("{}: {}", item.id, item.reason));
    }
    let dropped = dropped.into_iter().map(|(kind, lines)| (format!("Left out, {kind}s"), lines));
    let lists = [("Matched".to_owned(), matches.collect())].into_iter().chain(dropped);
    let show = |(title, lines): (String, Vec<String>)| {
        let shown: String = lines.iter().take(most).map(|line| format!("  {line}\n")).collect();
        let more = if lines.len() > most {
            format!("  and {} more (--all)\n", lines.len() - most)
        } else {
            String::new()
        };
        format!("\n{title}:\n{shown}{more}")
    };
    lists.filter(|list| !list.1.is_empty()).map(show).collect()
}

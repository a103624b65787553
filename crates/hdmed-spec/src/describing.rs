//! What a fit would do, in words.

use std::collections::BTreeMap;

use hdmed_report::by_contrast;
use hdmed_report::format::count;
use hdmed_sampler::Problem;
use hdmed_study::Notes;

use crate::running::Preview;

impl Preview {
    /// What each contrast would use, decide and warn of. It lists the first `most` matches, and as many of those left out.
    pub fn describe(&self, most: usize) -> String {
        by_contrast(
            self.problems.iter().map(|problem| (problem.contrast(), describe(problem, most))),
        )
    }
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
        hdmed_report::notes(notes),
        listings(notes, most),
        hdmed_report::warnings(&notes.warnings),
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
            format!("  and {} more\n", lines.len() - most)
        } else {
            String::new()
        };
        format!("\n{title}:\n{shown}{more}")
    };
    lists.filter(|list| !list.1.is_empty()).map(show).collect()
}

//! Prints the figures of docs/performance.md. Name targets to run only those:
//! `cargo bench --bench targets -- paper cohort`. It reads `/proc`, so it needs Linux.

mod commands;
mod designs;
mod everything;
mod files;
#[path = "../../crates/hdmed-io/tests/files/made/mod.rs"]
mod made;
mod measure;
mod program;
mod readers;
mod sampler;

const TARGETS: [(&str, fn()); 20] = [
    ("paper", commands::paper),
    ("cohort", commands::cohort),
    ("lipidome", commands::lipidome),
    ("convergence", commands::convergence),
    ("biobank", commands::biobank),
    ("late-entry", commands::late_entry),
    ("reading", commands::reading),
    ("scaling", commands::scaling),
    ("kegg", commands::kegg),
    ("everything", everything::everything),
    ("memory", everything::memory),
    ("output", sampler::output),
    ("threads", sampler::threads),
    ("metabolome", sampler::metabolome),
    ("checks", sampler::checks),
    ("families", sampler::families),
    ("designs", designs::designs),
    ("readers", readers::readers),
    ("sbml", files::sbml),
    ("untargeted", files::untargeted),
];

fn main() {
    let wanted: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, target) in TARGETS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            if !measure::is_isolated() {
                println!("{name}");
            }
            target();
        }
    }
}

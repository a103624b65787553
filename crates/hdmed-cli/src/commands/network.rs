//! `hdmed network`

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::PathBuf;

use hdmed::graph::{Measured, MetabolicGraph};
use hdmed::io::{Panel, read_network, write_compounds, write_matches, write_network};
use hdmed::report::format::count;
use hdmed::{DroppedKind, Network, Notes};

use crate::flags::{Flags, Takes};
use crate::{Result, print};
use hdmed::spec::Key;

const LARGEST_PATHWAYS: usize = 10;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Network files or folders
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Show only what this metabolite table measures, and list what does not match
    #[arg(long, value_name = "FILE")]
    metabolites: Option<PathBuf>,
    /// Table of the metabolites' KEGG, HMDB or ChEBI IDs, or their names
    #[arg(long, value_name = "FILE", requires = "metabolites")]
    annotations: Option<PathBuf>,
    /// Write all pathways and reactions to this new file, as the plain table
    #[arg(long, value_name = "FILE")]
    export: Option<PathBuf>,
    /// Write the compounds' names, database IDs and formulas to this new file
    #[arg(long, value_name = "FILE")]
    export_compounds: Option<PathBuf>,
    /// Write every match of --metabolites to this new CSV file
    #[arg(long, value_name = "FILE", requires = "metabolites")]
    export_matches: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Takes for Args {
    fn takes(key: &Key) -> bool {
        ["Untargeted features", "Graph", "Ambiguous files"].contains(&key.topic)
    }
}

pub(crate) fn run(args: &Args) -> Result<String> {
    let spec = args.flags.checked()?;
    let (options, notes) = (spec.table_options(), &mut Notes::default());
    let network = read_network(&args.paths, &options, notes)?;
    let measured = match &args.metabolites {
        Some(path) => {
            let panel = args
                .annotations
                .iter()
                .fold(Panel::new(path).table_options(options), Panel::annotations);
            spec.mass_matching().into_iter().fold(panel, Panel::by_mass).read(&network, notes)?
        }
        None => network.members().into_iter().map(Measured::new).collect(),
    };
    let graph = MetabolicGraph::new(&network, &measured, &spec.graph_options()?);
    let mut text =
        format!("{}{}{}", describe_network(&network), print::notes(notes), describe_graph(&graph));

    let unmatched: Vec<_> = notes
        .dropped
        .iter()
        .filter(|item| item.kind == DroppedKind::Metabolite)
        .map(|item| item.id.as_str())
        .collect();
    if !unmatched.is_empty() {
        text += &format!("\nNot matched: {}\n", unmatched.join("; "));
    }
    text += &print::warnings(&notes.warnings);
    if let Some(path) = &args.export {
        write_network(path, &network)?;
        text += &format!(
            "\nThe pathways and reactions are in {}; interactions and compounds' names are not.\n",
            path.display()
        );
    }
    if let Some(path) = &args.export_compounds {
        write_compounds(path, &network)?;
        text += &format!("\nThe compounds are in {}.\n", path.display());
    }
    if let Some(path) = &args.export_matches {
        write_matches(path, &notes.matches)?;
        text += &format!("\nThe matches are in {}.\n", path.display());
    }
    Ok(text)
}

fn describe_network(network: &Network) -> String {
    let pathways = || {
        network.pathways().map(|(_, pathway)| pathway).filter(|pathway| pathway.members().len() > 0)
    };
    let reactions: BTreeSet<_> =
        pathways().flat_map(|pathway| pathway.reactions()).map(|reaction| reaction.id()).collect();
    format!(
        "The network has {}, {}, {} and {}.\n",
        count(pathways().count(), "pathway"),
        count(network.members().len(), "compound"),
        count(reactions.len(), "reaction"),
        count(network.interactions().len(), "undirected interaction"),
    )
}

fn describe_graph(graph: &MetabolicGraph) -> String {
    let mut pathways: Vec<_> = graph.pathways().collect();
    pathways.sort_by_key(|&pathway| Reverse(graph.members(pathway).len()));
    let rows = pathways.into_iter().take(LARGEST_PATHWAYS).map(|pathway| {
        vec![
            crate::print::shorten(graph.pathway_name(pathway), 60),
            graph.members(pathway).len().to_string(),
            graph.pathway_edges(pathway).len().to_string(),
        ]
    });
    format!(
        "\nIts graph has {} in {} ({} outside the size limits), with {} ({} dropped) and {}. The largest pathways:\n{}",
        count(graph.metabolite_count(), "metabolite"),
        count(graph.pathway_count(), "pathway"),
        graph.dropped_pathways().len(),
        count(graph.edges().len(), "directed edge"),
        graph.dropped_edges().len(),
        count(graph.links().len(), "undirected link"),
        print::table(&["pathway", "metabolites", "edges"], rows),
    )
}

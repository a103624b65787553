//! What a report needs of the network: the reactions between a pathway's measured members, and the compounds' public IDs.
//!
//! A map has every reaction between two measured members. Parts that those leave apart are joined through unmeasured compounds, by
//! the shortest ways first, as in Kruskal's algorithm.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use hdmed_fit::{MapStep, PathwayMap};
use hdmed_graph::{MetaboliteIndex, Network, Pathway, PathwayIndex};

use crate::problem::Problem;

/// A pathway is mapped if it holds a metabolite that mediates in this share of the draws.
const LEAST_PROBABILITY: f64 = 0.05;
const MOST_MAPS: usize = 100;
/// The most unmeasured compounds between two members.
const MOST_BETWEEN: usize = 4;

/// The IDs of KEGG, HMDB and ChEBI among the aliases of each metabolite's compound, if it has just one.
pub(super) fn other_ids(problem: &Problem, network: &Network) -> Vec<Vec<String>> {
    let is_id = |alias: &&String| {
        let digits = ["CHEBI:", "HMDB", "C"].iter().find_map(|prefix| alias.strip_prefix(prefix));
        digits.is_some_and(|digits| digits.parse::<u32>().is_ok())
    };
    let of_compounds = |compounds: &[String]| match compounds {
        [only] => network
            .compound(only)
            .iter()
            .flat_map(|own| &own.aliases)
            .filter(is_id)
            .cloned()
            .collect(),
        _ => Vec::new(),
    };
    problem.study().metabolites().iter().map(|own| of_compounds(own.compounds())).collect()
}

/// `likely` has each likely mediator with its probability, highest first.
pub(super) fn of_likely(
    problem: &Problem,
    network: &Network,
    likely: &[(MetaboliteIndex, f64)],
) -> Vec<PathwayMap> {
    let (graph, all) = (problem.whole_graph(), BTreeMap::from_iter(network.pathways()));
    let mut wanted = Vec::new();
    for (site, _) in likely.iter().filter(|own| own.1 >= LEAST_PROBABILITY) {
        let holds = |pathway: &PathwayIndex| {
            graph.members(*pathway).contains(site) && !wanted.contains(pathway)
        };
        wanted.extend(Vec::from_iter(graph.pathways().filter(holds)));
    }
    let map =
        |pathway| Some(map_of(problem, network, pathway, all.get(graph.pathway_id(pathway))?));
    wanted.into_iter().take(MOST_MAPS).filter_map(map).collect()
}

/// Each compound's neighbours, with whether a reaction makes that neighbour from it. Currency metabolites have none.
fn neighbours<'a>(
    problem: &Problem,
    network: &Network,
    pathway: &'a Pathway,
) -> BTreeMap<&'a str, BTreeMap<&'a str, bool>> {
    let currency = &problem.settings().graph.currency;
    let usable =
        BTreeSet::from_iter(pathway.members().filter(|id| !currency.contains(network, id)));
    let mut neighbours = BTreeMap::<_, BTreeMap<_, bool>>::new();
    for reaction in pathway.reactions() {
        for substrate in reaction.substrates().filter(|id| usable.contains(id)) {
            for product in reaction.products().filter(|&id| usable.contains(id) && id != substrate)
            {
                neighbours.entry(substrate).or_default().insert(product, true);
                *neighbours.entry(product).or_default().entry(substrate).or_default() |=
                    reaction.is_reversible();
            }
        }
    }
    neighbours
}

fn map_of(
    problem: &Problem,
    network: &Network,
    index: PathwayIndex,
    pathway: &Pathway,
) -> PathwayMap {
    let (members, neighbours) =
        (problem.whole_graph().members(index), neighbours(problem, network, pathway));
    let mut nodes = BTreeMap::new();
    for (node, &site) in members.iter().enumerate().rev() {
        nodes.extend(
            problem.study().metabolites()[site].compounds().iter().map(|id| (id.as_str(), node)),
        );
    }

    // From each member, breadth first, to the members that can be reached without passing another.
    let mut ways = Vec::new();
    for &start in nodes.keys().filter(|id| neighbours.contains_key(*id)) {
        let (mut queue, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::from([start]));
        while let Some(way) = queue.pop_front() {
            for &next in neighbours[way[way.len() - 1]].keys().filter(|&&id| seen.insert(id)) {
                let longer = [&way[..], &[next]].concat();
                if nodes.contains_key(next) {
                    ways.push(longer);
                } else if way.len() <= MOST_BETWEEN {
                    queue.push_back(longer);
                }
            }
        }
    }
    ways.sort_by_key(Vec::len);

    let mut map = PathwayMap {
        pathway: problem.whole_graph().pathway_id(index).to_owned(),
        ..PathwayMap::default()
    };
    let (mut part_of, mut steps) = (Vec::from_iter(0..members.len()), BTreeMap::new());
    for way in ways {
        let [first, last] = [way[0], way[way.len() - 1]].map(|id| part_of[nodes[id]]);
        if first == last && way.len() > 2 {
            continue;
        }
        part_of.iter_mut().filter(|part| **part == last).for_each(|part| *part = first);
        for pair in way.windows(2) {
            let [a, b] = [pair[0], pair[1]].map(|id| {
                *nodes.entry(id).or_insert_with(|| {
                    let name = network.compound(id).and_then(|own| own.name.as_deref());
                    map.intermediates.push(name.unwrap_or(id).to_owned());
                    members.len() + map.intermediates.len() - 1
                })
            });
            let (forwards, backwards) =
                (neighbours[pair[0]][pair[1]], neighbours[pair[1]][pair[0]]);
            let (from, to) = if forwards { (a, b) } else { (b, a) };
            steps.entry((a.min(b), a.max(b))).or_insert(MapStep {
                from,
                to,
                is_reversible: forwards && backwards,
            });
        }
    }
    map.steps = steps.into_values().filter(|step| step.from != step.to).collect();
    map
}

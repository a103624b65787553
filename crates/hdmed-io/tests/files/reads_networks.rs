//! Every network format gives the pathways and reactions that it states.

use hdmed_graph::{Network, Reaction};
use hdmed_networks::{read_network, write_compounds, write_network};
use hdmed_study::Notes;
use hdmed_table::TableOptions;

use crate::support::*;

fn only_pathway(network: &Network) -> (&str, Vec<&str>, Vec<Reaction>) {
    let [(id, pathway)] = Vec::from_iter(network.pathways())[..] else { panic!("{network:?}") };
    (
        pathway.name().unwrap_or(id),
        pathway.members().collect(),
        pathway.reactions().cloned().collect(),
    )
}

#[test]
fn kgml_with_several_ids_in_a_name() {
    let folder = Folder::new();
    let reactions =
        ["R1", "R2"].map(|id| Reaction::new(id, ["C00022"], ["C00186"]).reversible(true));
    let network = folder.network("map.xml", KGML).unwrap().0;
    assert_eq!(
        only_pathway(&network),
        ("Sugars & acids", vec!["C00022", "C00186", "C90001", "D90001"], reactions.to_vec())
    );
    assert_refused(folder.network("map.xml", KGML.replace("00010", "01100")), "global maps");
    assert_refused(folder.network("map.xml", &KGML[..KGML.len() - 10]), "cut short");
}

#[test]
fn sbml_level_3_merges_compartments_and_leaves_out_transport() {
    let (network, notes) = Folder::new().network("model.xml.gz", gzip(SBML_3.as_bytes())).unwrap();
    let reaction = Reaction::new("a", ["C00022"], ["lac__L"]).reversible(true);
    assert_eq!(only_pathway(&network), ("Fermentation", vec!["C00022", "lac__L"], vec![reaction]));
    let dropped =
        Vec::from_iter(notes.dropped.iter().map(|item| (item.id.as_str(), &*item.reason)));
    assert_eq!(dropped, [("move", "it is a transport"), ("out", "it is an exchange")]);
    let pyruvate = network.compound("C00022").unwrap();
    assert_eq!(
        (pyruvate.formula.as_deref(), pyruvate.charge, Vec::from_iter(&pyruvate.aliases)),
        (Some("C3H3O3"), Some(-1), vec![&"pyr".to_owned()])
    );
    assert!(network.compound("lac__L").unwrap().aliases.contains("HMDB0000190"));
}

#[test]
fn sbml_level_2_keeps_its_facts_in_notes() {
    let model = r#"<sbml level="2"><model>
        <species id="s_1" name="malate [cytosol]" compartment="c"><notes><p>FORMULA: C4H4O5</p><p>CHARGE: -2</p></notes></species>
        <species id="s_2" name="fumarate [cytosol]" compartment="c"/>
        <reaction id="r"><notes><html:p>SUBSYSTEM: TCA &amp; more</html:p></notes>
          <listOfReactants><speciesReference species="s_1"/></listOfReactants>
          <listOfModifiers><modifierSpeciesReference species="enzyme"/></listOfModifiers>
          <listOfProducts><speciesReference species="s_2"/></listOfProducts></reaction></model></sbml>"#;
    let folder = Folder::new();
    let network = folder.network("model.xml", model).unwrap().0;
    let reaction = Reaction::new("r", ["malate"], ["fumarate"]).reversible(true);
    assert_eq!(only_pathway(&network), ("TCA & more", vec!["fumarate", "malate"], vec![reaction]));
    assert_eq!(network.compound("malate").unwrap().charge, Some(-2));
    assert_refused(
        folder.network("model.xml", model.replace("SUBSYSTEM", "NOTE")),
        "has no pathways",
    );
    assert_refused(
        folder.network("model.xml", model.replace("species=\"s_2", "species=\"s_9")),
        "unknown species 's_9'",
    );
}

#[test]
fn sets_interactions_and_names_combine() {
    let folder = Folder::new();
    let paths = [
        folder.put(
            "sets.gmt",
            "set\tA set - Homo sapiens (human)\tTP53\tHMDB00190\tcpd:C00022\t\t\r\n",
        ),
        folder.put("more.csv", "pathway,gene\nset,MDM2\n"),
        folder.put("pairs.tsv", "protein1\tprotein2\tscore\nTP53\tMDM2\t900\n"),
        folder.put("pairs.sif", "MDM2 binds TP53 C00022\n"),
        folder.put("names.txt", "cpd:C00022\tPyruvate; Pyruvic acid\n"),
    ];
    let network = read_network(&paths, &TableOptions::default(), &mut Notes::default()).unwrap();
    assert_eq!(
        only_pathway(&network),
        ("A set", vec!["C00022", "HMDB0000190", "MDM2", "TP53"], vec![])
    );
    assert_eq!(Vec::from_iter(network.interactions()), [("C00022", "MDM2"), ("MDM2", "TP53")]);
    assert_eq!(network.compound("C00022").unwrap().name.as_deref(), Some("Pyruvate"));
    assert_refused(folder.network("pairs.sif", "a binds b\n"), "only undirected interactions");
    assert_refused(folder.network("other.csv", SAMPLES), "this is not a network");
    assert_refused(
        folder.network("plain.csv", NETWORK.replace("true", "maybe")),
        "row 2, column 'reversible'",
    );
}

#[test]
fn an_exported_network_reads_back_the_same() {
    for (text, table) in
        [(KGML, "out.csv"), (&SBML_3.replace("Fermentation", "=Fermentation"), "out.tsv")]
    {
        let folder = Folder::new();
        let network = folder.network("in.xml", text).unwrap().0;
        let mut paths = vec![folder.path(table)];
        write_network(&paths[0], &network).unwrap();
        if network.compounds().len() > 0 {
            paths.push(folder.path("compounds.tsv"));
            write_compounds(&paths[1], &network).unwrap();
        }
        assert_eq!(
            read_network(&paths, &TableOptions::default(), &mut Notes::default()).unwrap(),
            network
        );
        assert!(write_network(folder.path("samples.csv"), &network).is_err());
    }
}

/// A pathway's first three reactions, with their arrows.
fn arrows(network: &hdmed_graph::Network, pathway: &str) -> Vec<String> {
    let (_, pathway) = network.pathways().find(|(id, _)| *id == pathway).unwrap();
    let reactions =
        pathway.reactions().filter(|reaction| ["r0", "r1", "r2"].contains(&reaction.id()));
    let arrow = |reaction: &hdmed_graph::Reaction| {
        let sign = if reaction.is_reversible() { "<>" } else { ">" };
        format!(
            "{}{sign}{}",
            String::from_iter(reaction.substrates()),
            String::from_iter(reaction.products())
        )
    };
    reactions.map(arrow).collect()
}

#[test]
fn flux_bounds_make_a_reaction_one_way_in_every_format() {
    use crate::made::models::{cobra_json, sbml};
    for text in [sbml(20, 0), sbml(20, 1), sbml(20, 2), cobra_json(20)] {
        let (network, _) = Folder::new().network("model", &text).unwrap();
        assert_eq!(arrows(&network, "P0"), ["m1>m0", "m1<>m2", "m2>m3"], "{text:.60}");
    }
    let (network, _) = Folder::new().network("model", cobra_json(20)).unwrap();
    let compound = network.compound("m3").unwrap();
    assert_eq!((compound.name.as_deref(), compound.charge), (Some("name 3"), Some(-1)));
    assert!(compound.aliases.contains("HMDB0000003"));
    assert_refused(Folder::new().network("model", "{\"a\": 1}"), "not a COBRA model");
}

#[test]
fn a_group_holds_what_the_groups_in_it_hold() {
    let (network, _) = Folder::new().network("model", crate::made::models::sbml(20, 2)).unwrap();
    let sizes = network.pathways().map(|(id, pathway)| (id, pathway.reactions().len()));
    assert_eq!(Vec::from_iter(sizes), [("All", 20), ("P0", 10), ("P1", 10)]);
}

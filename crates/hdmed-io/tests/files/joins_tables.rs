//! Several tables of metabolites are one study.

use hdmed_io::Inputs;
use hdmed_study::DroppedKind;

use crate::support::Shorthand;
use crate::support::*;

const PYRUVATE: &str = "id,C00022\ns1,1200.5\ns2,2300.75\ns3,1100.25\ns4,2600.5\ns5,900.5\ns6,2900.25\ns7,1000.5\ns8,2100.5\n";
/// The other way up, and in another order.
const LACTATE: &str = "name,s8,s7,s6,s5,s4,s3,s2,s1\nC00186,1.25,0.125,2.5,0.75,1.5,NA,0.5,0.25\n";

fn both(folder: &Folder, first: &str, second: &str) -> Inputs {
    let inputs = folder.inputs().metabolites(folder.put("first.csv", first));
    inputs.add_metabolites(folder.put("second.csv", second))
}

#[test]
fn they_give_what_one_merged_table_gives() {
    let folder = Folder::new();
    let (merged, joined) = (
        folder.inputs().first_study().unwrap().0,
        both(&folder, PYRUVATE, LACTATE).first_study().unwrap().0,
    );
    assert_eq!(numbers(&joined), numbers(&merged));
    assert_eq!(joined.notes().matches, merged.notes().matches);
}

#[test]
fn a_sample_that_any_lacks_is_listed_once_and_a_repeated_header_is_kept() {
    let folder = Folder::new();
    let second = LACTATE.replace("s8", "x8").replace("s2", "x2").replace("C00186", "C00022");
    let (study, _) =
        both(&folder, &PYRUVATE.replace("s8,2100.5\n", ""), &second).first_study().unwrap();
    assert_eq!(study.sample_ids(), ["s1", "s3", "s4", "s6", "s7"]);
    assert_eq!(study.metabolites()[1].id(), "C00022 #2");
    assert_eq!(study.metabolites()[1].as_slice()[2..], [1.5, 2.5, 0.125]);
    let dropped = study.notes().dropped.iter().filter(|item| item.kind == DroppedKind::Sample);
    assert_eq!(Vec::from_iter(dropped.map(|item| &*item.id)), ["s8", "s2", "x8", "x2", "s5"]);
}

#[test]
fn tables_that_cannot_be_joined_are_refused() {
    let folder = Folder::new();
    assert_refused(
        both(&folder, "id,C00022\ns1,1\ns2,2\n", "id,C00022\ns3,1\ns4,2\n").first_study(),
        "no sample is in every",
    );
    assert_refused(
        folder.inputs().add_metabolites(folder.path("metabolites.csv")).first_study(),
        "given twice",
    );
}

#[test]
fn each_has_its_own_mode_and_its_own_masses_under_the_same_keys() {
    let folder = Folder::new();
    let table = |mz: &str| format!("key,mz,s1,s2,s3,s4,s5,s6,s7,s8\nF1,{mz},1,2,3,4,5,6,7,8\n");
    let read = |names: [&str; 2], modes: Vec<&str>| {
        let inputs = Inputs::new(folder.path("samples.csv"), "arm", "y")
            .network(folder.path("network.csv"))
            .network(folder.put("formulas.csv", "id,formula\nC00022,C3H4O3\nC00186,C3H6O3\n"))
            .with("untargeted", true)
            .with("ion_mode", modes);
        inputs
            .add_metabolites(folder.put(names[0], table("89.02332")))
            .add_metabolites(folder.put(names[1], table("89.02442")))
    };
    // Each mass is within 13 ppm of the other's compound in the other mode.
    let given = read(["a.csv", "b.csv"], vec!["positive", "negative"]);
    for inputs in [given.clone(), read(["run_pos.csv", "run_neg.csv"], Vec::new())] {
        let (study, _) = inputs.with("ppm", 15.0).first_study().unwrap();
        let found = Vec::from_iter(study.metabolites().iter().map(|own| own.compounds().concat()));
        assert_eq!(
            (found, &study.notes().warnings[..]),
            (vec!["C00022".into(), "C00186".into()], &[][..])
        );
    }
    assert_refused(
        given.annotations(folder.put("one.csv", "key,mz\nF1,89.02332\n")).first_study(),
        "has one row here",
    );
}

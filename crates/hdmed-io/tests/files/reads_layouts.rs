//! Long tables, files' names for IDs, several injections, and formats that are only named.

use hdmed_output::OutputFolder;

use crate::support::Shorthand;
use crate::support::*;

/// Each sample with its two cells.
fn cells() -> impl Iterator<Item = [&'static str; 3]> {
    METABOLITES.lines().skip(1).map(|line| Vec::from_iter(line.split(',')).try_into().unwrap())
}

pub(crate) fn long() -> String {
    let rows =
        cells().map(|[id, a, b]| format!("a,{a},uM,{id},C00022,1\nb,{b},uM,{id},C00186,1\n"));
    format!("Analyte,Peak area,unit,Subject,kegg,batch\n{}", String::from_iter(rows))
}

#[track_caller]
fn assert_reads_alike(metabolites: &str, averages: bool, told: &str) {
    let folder = Folder::new();
    let plain = numbers(&folder.inputs().first_study().unwrap().0);
    folder.put("metabolites.csv", metabolites);
    let (study, _) = folder.inputs().with("average_replicates", averages).first_study().unwrap();
    assert_eq!(numbers(&study), plain, "{metabolites}");
    assert!(
        study.notes().steps.iter().any(|step| step.contains(told)),
        "{:?}",
        study.notes().steps
    );
}

#[test]
fn a_long_table_is_read_as_the_wide_one() {
    assert_reads_alike(
        &long(),
        false,
        "is a long table, of 'Peak area' for each 'Subject' and 'Analyte'",
    );
    let bare =
        cells().map(|[id, a, b]| format!("C00022;{id};{a}\nC00186;{id};{b}\n").replace('.', ","));
    assert_reads_alike(
        &format!("Stoff;Probe;Wert\n{}", String::from_iter(bare)),
        false,
        "is a long table",
    );
    let twice = long() + "a,1200.5,uM,s1,C00022,1\n";
    assert_reads_alike(&twice, true, "9 injections were averaged into 8");
    let folder = Folder::new();
    for (text, refusal) in [
        (twice, "`average_replicates`"),
        (long().replace("900.5", "9oo"), "row 10, column 'Peak area'"),
    ] {
        folder.put("metabolites.csv", text);
        assert_refused(folder.inputs().first_study(), refusal);
    }
}

#[test]
fn a_long_table_may_be_mostly_gaps() {
    let gaps = cells().flat_map(|[id, ..]| (1..4).map(move |own| format!("x{own},,uM,{id},,1\n")));
    let told = "is a long table, of 'Peak area'";
    assert_reads_alike(&(long() + &String::from_iter(gaps)), false, told);
}

#[test]
fn a_long_tables_names_may_differ_in_case_unless_a_sample_has_both() {
    let retyped = long().replace("a,900.5", "A,900.5").replace("s2,C00186", "S2,C00186");
    assert_eq!(retyped.chars().zip(long().chars()).filter(|(new, old)| new != old).count(), 2);
    assert_reads_alike(&retyped, false, "were taken for one");
    assert_reads_alike(&long().replace("\nb,", "\nA,"), false, "is a long table");
}

#[test]
fn a_sample_may_go_by_its_file() {
    for name in ["{}.RAW", "{}.d", "D:\\runs\\{}.mzXML"] {
        let rows = cells().map(|[id, a, b]| format!("{},{a},{b}\n", name.replace("{}", id)));
        assert_reads_alike(
            &format!("id,C00022,C00186\n{}", String::from_iter(rows)),
            false,
            "without the endings",
        );
    }
}

#[test]
fn injections_are_averaged_on_request_and_are_never_samples() {
    for [first, second] in
        [["", ""], ["-rep1", "-rep2"], [".a", ".b"], ["", "_2"], [" inj 1.raw", " inj 2.raw"]]
    {
        let row = |[id, a, b]: [&str; 3]| {
            let value = a.parse::<f64>().unwrap();
            format!("{id}{first},{},{b}\n{id}{second},{},NA\n", value - 8.0, value + 8.0)
        };
        let (folder, text) =
            (Folder::new(), format!("id,C00022,C00186\n{}", String::from_iter(cells().map(row))));
        assert_reads_alike(&text, true, "16 injections were averaged into 8 samples");
        folder.put("metabolites.csv", text);
        match folder.inputs().first_study() {
            Ok((study, _)) => assert!(second == "_2" && study.sample_ids().len() == 7),
            refused => assert_refused(refused, "`average_replicates`"),
        }
    }
}

#[test]
fn a_format_that_is_not_read_is_named_with_a_way_to_convert_it() {
    let folder = Folder::new();
    for (start, advice) in [
        (&b"BZh91AY&SY"[..], "readRDS"),
        (b"ARROW1\0\0", "read_feather"),
        (b"\x89HDF\r\n\x1a\n", "read_h5ad"),
        (b"\x80\x05\x95\0", "read_pickle"),
        (b"{\"METABOLOMICS WORKBENCH\":{}}", "mwTab JSON"),
        (b"[\n {\"id\": 1}\n]", "read_json"),
        (b"MTD\tmzTab-version\t1.0 rc5\n", "mzTab 1.0"),
    ] {
        assert_refused(
            folder.inputs().metabolites(folder.put("other", start)).first_study(),
            advice,
        );
    }
}

#[cfg(unix)]
#[test]
fn a_killed_runs_staging_folder_is_cleared_and_a_live_ones_is_not() {
    let folder = Folder::new();
    let mut live = OutputFolder::for_results(folder.path("first")).unwrap();
    live.write("a", |file| file.write_all(b"a")).unwrap();
    std::fs::create_dir(folder.path(".hdmed-staging-dead")).unwrap();
    folder.put(".hdmed-staging-dead/draws.csv", "1");
    drop(OutputFolder::for_results(folder.path("second")).unwrap());
    live.commit().unwrap();
    assert!(!folder.path(".hdmed-staging-dead").exists() && folder.path("first/a").exists());
}

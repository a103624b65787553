//! Hostile files are refused, and writing never damages anything.

use std::fs;
use std::io::Write;

use hdmed_output::OutputFolder;

use crate::support::Shorthand;
use crate::support::*;

#[test]
fn entities_and_deep_nesting_are_refused() {
    let folder = Folder::new();
    let secret = folder.put("secret.txt", "secret");
    let declared = format!(
        "<!DOCTYPE pathway [<!ENTITY e SYSTEM \"{}\">]><pathway name=\"p\" title=\"&e;\"/>",
        secret.display()
    );
    assert_refused(folder.network("a.xml", declared), "declares XML entities");
    assert_refused(folder.network("a.xml", "<pathway name=\"p\">&e;</pathway>"), "never expanded");
    assert_refused(
        folder.network("a.xml", format!("<pathway name=\"p\">{}", "<a>".repeat(100_000))),
        "nested deeper",
    );
}

#[test]
fn huge_files_and_bombs_are_refused() {
    let (folder, zeros) = (Folder::new(), vec![b'0'; 1 << 20]);
    assert_refused(
        folder.network("bomb.csv.gz", gzip(&zeros).repeat(2000)),
        "unpacks to more than the limit of",
    );

    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("xl/sharedStrings.xml", zip::write::SimpleFileOptions::default()).unwrap();
    (0..70).for_each(|_| archive.write_all(&zeros).unwrap());
    assert_refused(
        folder.network("bomb.xlsx", archive.finish().unwrap().into_inner()),
        "unpacks to more than the limit of",
    );

    fs::File::create(folder.path("samples.csv")).unwrap().set_len(2 << 30).unwrap();
    assert_refused(folder.inputs().first_study(), "binary file");
    fs::OpenOptions::new()
        .write(true)
        .open(folder.path("samples.csv"))
        .unwrap()
        .write_all(b"<stata_dta>")
        .unwrap();
    assert_refused(folder.inputs().first_study(), "larger than the limit");
    folder.put("samples.csv", format!("id,arm,y\n\"{}", "0".repeat(65 << 20)));
    assert_refused(folder.inputs().first_study(), "longer than the limit");
}

#[test]
fn small_files_that_stand_for_huge_ones_are_refused() {
    let folder = Folder::new();
    let deep = format!(
        r#"{{"reactions":[],"metabolites":[{{"id":"a","annotation":{}"#,
        "[".repeat(100_000)
    );
    assert_refused(folder.network("a.json", deep), "recursion limit");
    let chain = (0..4000)
        .map(|group| format!(r#"<group id="g{group}"><member idRef="g{}"/></group>"#, group + 1));
    assert_refused(
        folder.network("a.xml", format!(r#"<sbml level="3">{}</sbml>"#, String::from_iter(chain))),
        "more than the limit",
    );

    let ids = String::from_iter((0..4000).map(|sample| format!("\ts{sample}")));
    let factors = String::from_iter((0..4000).map(|factor| format!("f{factor}:1|")));
    let block = format!("MS_METABOLITE_DATA_START\nSamples{ids}\nm\t1\nMS_METABOLITE_DATA_END");
    folder.put(
        "metabolites.csv",
        format!("#METABOLOMICS WORKBENCH\nSUBJECT_SAMPLE_FACTORS\t-\ts1\t{factors}\n{block}"),
    );
    assert_refused(folder.inputs().first_study(), "larger than the limit");
}

#[test]
fn text_that_looks_like_a_formula_is_written_as_text() {
    let folder = Folder::new();
    let network = folder
        .network("a.csv", NETWORK.replace("glycolysis", "=1+1").replace("r1", "@r"))
        .unwrap()
        .0;
    hdmed_networks::write_network(folder.path("out.csv"), &network).unwrap();
    assert!(fs::read_to_string(folder.path("out.csv")).unwrap().contains("\n'=1+1,'@r,"));
}

#[test]
fn results_replace_only_earlier_results_and_only_when_complete() {
    let folder = Folder::new();
    let stage = |files: &[(&str, &str)]| {
        let mut output = OutputFolder::for_results(folder.path("deep/out")).unwrap();
        files.iter().for_each(|(name, text)| {
            output.write(name, |file| file.write_all(text.as_bytes())).unwrap()
        });
        output
    };
    let listing = || {
        let names = fs::read_dir(folder.path("deep/out"))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names = Vec::from_iter(names.filter(|name| name != "hdmed-results.sha256"));
        names.sort();
        Vec::from_iter(names.iter().map(|name| {
            format!("{name}={}", fs::read_to_string(folder.path("deep/out").join(name)).unwrap())
        }))
    };
    drop(stage(&[("a", "0")]));
    assert!(!folder.path("deep").exists());

    stage(&[("a", "1"), ("b", "1")]).commit().unwrap();
    folder.put("deep/out/mine", "kept");
    let mut failing = stage(&[("a", "2")]);
    assert_refused(
        failing.write("b", |_| Err(std::io::Error::other("the disk is full"))),
        "the disk is full",
    );
    assert_refused(failing.write("../escape", |_| Ok(())), "not a plain file name");
    drop(failing);
    assert_refused(stage(&[("a", "3"), ("mine", "3")]).commit(), "would be overwritten");
    assert_eq!(listing(), ["a=1", "b=1", "mine=kept"]);

    stage(&[("a", "4")]).commit().unwrap();
    assert_eq!(listing(), ["a=4", "mine=kept"]);
    folder.put("deep/out/a", "edited");
    assert_refused(stage(&[("a", "5")]).commit(), "would be overwritten");
}

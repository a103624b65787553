//! All of a spec's mistakes are told at once, by key, before any file is opened.

use hdmed_spec::{Error, Spec, respell};

const INPUTS: &str =
    "samples = 'nowhere.csv'\nnetwork = 'nowhere'\nexposure = 'x'\noutcome = 'y'\n";

fn mistakes(text: &str) -> Vec<(String, String)> {
    match Spec::from_toml(text).and_then(|spec| spec.run()) {
        Err(Error::Mistakes { mistakes, .. }) => {
            mistakes.into_iter().map(|mistake| (mistake.key.clone(), mistake.to_string())).collect()
        }
        other => panic!("{:?}", other.map(drop)),
    }
}

#[test]
fn omissions_ranges_conditions_and_clashes_come_together() {
    let text = "model = 'pls'\nfamily = 'survival'\noffset = 't'\nchains = 0\ndraws = 3\nlevel = 2\nmax_missing = -1\nppm = 5\n\
                min_pathway_size = 5\nmax_pathway_size = 4\nno_background = true\ninteraction = true\nweights = 'w'\n\
                permutations = 9\nencoding = 'klingon'\nscreen_fdr = 7\nauxiliary_sweeps = 0\nslab_variance = 0";
    let mut keys = Vec::from_iter(mistakes(text).into_iter().map(|mistake| mistake.0));
    keys.sort();
    let expected = "auxiliary_sweeps chains draws encoding event exposure interaction level max_missing max_pathway_size network \
                    no_background offset outcome permutations ppm samples screen_fdr screen_fdr slab_variance";
    assert_eq!(keys.join(" "), expected);
}

#[test]
fn a_sound_spec_passes_without_its_files() {
    let spec = Spec::from_toml(INPUTS).unwrap();
    spec.check().unwrap();
    assert!(matches!(spec.run(), Err(Error::Files(_))));
}

#[test]
fn each_says_what_to_do() {
    for (line, message) in [
        ("covariate = ['age']", "line 5: there is no key 'covariate'; the nearest is 'covariates'"),
        (
            "rank-normal = true",
            "line 5: there is no key 'rank-normal'; the nearest is 'rank_normal'",
        ),
        ("sede = 2", "line 5: there is no key 'sede'; the nearest is 'seed'"),
        ("model = 'jiont'", "line 5: `model` must be one of joint, pls, not 'jiont'"),
        ("chains = 2.5", "line 5: `chains` must be a whole number from 0 up, not 2.5"),
        ("log2 = 'yes'", "line 5: `log2` must be true or false, not 'yes'"),
        ("contrast = [1]", "line 5: `contrast` must be two values, not the list [1]"),
        ("level = nan", "line 5: `level` must be a finite number, not NaN"),
        (
            "[sampling]\nchains = 2",
            "line 5: 'sampling' must be text, a number, true, false or a list; a spec has no sections",
        ),
        (
            "version = 99\nnew_key = 1",
            "line 5: the spec is of version 99, and this hdmed reads only up to version",
        ),
        ("version = 'one'", "line 5: the version must be a whole number"),
        ("seed = 1\nseed = 2", "line 6: this is not TOML"),
        (
            "accept = ['cases']",
            "`accept` must be kinds of check, such as case_control, not 'cases'",
        ),
        ("chains = 2000", "`chains` must be from 1 to 1024, not 2000"),
        ("offset = 't'\nfamily = 'binary'", "`offset` applies only to `family = count`"),
        ("threshold = 0.9\nfdr = 0.1", "`threshold` applies only without `fdr`"),
    ] {
        let found = mistakes(&format!("{INPUTS}{line}"));
        assert!(found.len() == 1 && found[0].1.starts_with(message), "{found:?}");
    }
}

#[test]
fn a_misspelt_key_does_not_hide_the_other_mistakes() {
    let found = mistakes("chains = 0\ndraw = 50\nwarmup = -1");
    assert_eq!(
        Vec::from_iter(found.iter().map(|mistake| &*mistake.0)),
        ["chains", "draw", "warmup"]
    );
}

#[test]
fn a_default_that_is_asked_for_in_vain_is_a_mistake_unless_a_file_lists_it() {
    let stored =
        Spec::from_toml(&Spec::from_toml(INPUTS).unwrap().with("model", "pls").unwrap().to_toml())
            .unwrap();
    assert!(stored.to_toml().contains("outcome_sweeps = 2"));
    let joint = stored.with("model", "joint").unwrap().with("fdr", 0.1).unwrap();
    joint.check().unwrap();
    assert!(joint.with("outcome_sweeps", 2).unwrap().check().is_err());
}

#[test]
fn one_way_of_saying_a_thing_overrides_the_other() {
    let mut spec =
        Spec::from_toml(&format!("{INPUTS}threshold = 0.9\ncovariates = ['a', 'b']\nseed = 7"))
            .unwrap();
    spec.override_with(&Spec::new().with("fdr", 0.1).unwrap().with("covariates", "c").unwrap());
    spec.check().unwrap();
    assert_eq!(
        ["fdr", "covariates", "seed"].map(|key| spec.get(key).unwrap().to_string()),
        ["0.1", "c", "7"]
    );
}

/// A misspelt key would reach a user between backticks.
#[test]
fn every_option_that_a_library_names_is_a_key() {
    let (mut folders, mut named) = (vec![std::path::PathBuf::from("..")], 0);
    while let Some(path) = folders.pop() {
        if let Ok(entries) = path.read_dir() {
            folders.extend(entries.map(|entry| entry.unwrap().path()).filter(|path| {
                ["tests", "hdmed-bridge", "hdmed-cli", "hdmed-py", "hdmed-r"]
                    .iter()
                    .all(|end| !path.ends_with(end))
            }));
        } else if path.extension().is_some_and(|ending| ending == "rs")
            && !path.ends_with("spelling.rs")
        {
            for line in std::fs::read_to_string(&path)
                .unwrap()
                .lines()
                .filter(|line| !line.trim().starts_with("//"))
            {
                let left = respell(line, |_, _| String::new());
                named += usize::from(left != line);
                let is_unknown = |text: &str| {
                    text.split(" = ")
                        .next()
                        .unwrap()
                        .bytes()
                        .all(|byte| byte.is_ascii_lowercase() || byte == b'_')
                };
                let unknown = left
                    .split('`')
                    .skip(1)
                    .step_by(2)
                    .find(|text| is_unknown(text) && *text != "read_fits");
                let has_flag = line.split("--").skip(1).any(|rest| {
                    rest.starts_with(|letter: char| letter.is_ascii_lowercase() || letter == '{')
                });
                assert!(unknown.is_none() && !has_flag, "{}: {line}", path.display());
            }
        }
    }
    assert!(named > 80, "{named}");
}

//! A stored spec opens with every value, whichever release wrote it.

use std::path::Path;

use hdmed_options::{Kind, Length, Value};
use hdmed_spec::Spec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Never make this file again: it stands for what users have on their disks.
const VERSION_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1.toml");

fn values(spec: &Spec) -> Vec<Option<Value>> {
    Spec::keys().iter().map(|key| spec.get(key.name)).collect()
}

#[test]
fn version_1_keeps_every_line_and_its_meaning() {
    let text = std::fs::read_to_string(VERSION_1).unwrap();
    let now = Spec::from_toml(&text).unwrap().to_toml();
    for line in text.lines().skip(1).filter(|line| line.contains(" = ")) {
        assert!(now.lines().any(|kept| kept == line), "{line}");
    }
    let (spec, folder) = (Spec::read(VERSION_1).unwrap(), Path::new(VERSION_1).parent().unwrap());
    spec.check().unwrap();
    assert_eq!(spec.get("network"), Some([folder.join("gem"), folder.join("extra.gmt")].into()));
    assert_eq!(spec.get("metabolites"), Some(Path::new("/lab/plasma.csv").to_owned().into()));
    let analysis = spec.analysis().unwrap();
    let settings = analysis.settings();
    assert_eq!(
        (settings.seed, settings.chains, settings.warmup, settings.draws),
        (u64::MAX, 3, 700, 2000)
    );
    assert_eq!((settings.contrast, settings.graph.max_parents), (Some((1.0, 0.0)), Some(6)));
    assert_eq!(settings.graph.currency, hdmed_graph::Currency::none());
    assert!(
        analysis.to_string().contains("without a possible common effect; with metabolites outside"),
        "{analysis}"
    );
}

/// Nor these. They are several because some designs do not combine.
#[test]
fn later_versions_keep_every_line() {
    for name in [
        "version-2",
        "version-2-matched",
        "version-2-crossover",
        "version-3",
        "version-3-grades",
        "version-4",
    ] {
        let path = Path::new(VERSION_1).with_file_name(format!("{name}.toml"));
        let text = std::fs::read_to_string(path).unwrap();
        let spec = Spec::from_toml(&text).unwrap();
        spec.check().unwrap();
        let now = spec.to_toml();
        for line in text.lines().skip(1).filter(|line| line.contains(" = ")) {
            assert!(now.lines().any(|kept| kept == line), "{name}: {line}");
        }
    }
}

#[test]
fn a_table_in_memory_is_not_left_out_in_silence() {
    let spec = Spec::new().with("samples", hdmed_table::Frame::default()).unwrap();
    assert!(spec.to_toml().contains("# samples was given in memory"));
    assert!(
        serde_json::to_string(&spec)
            .unwrap_err()
            .to_string()
            .contains("`samples` is a table in memory")
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_values_come_back_from_toml_and_json(
        picks in prop::collection::vec((any::<prop::sample::Index>(), any::<u64>(), -1e300..1e300, "[ -~\n\té\\\\]{0,12}"), 0..12),
    ) {
        let mut spec = Spec::new();
        for (key, count, number, text) in picks {
            let key = key.get(Spec::keys());
            let one: Value = match key.kind {
                _ if !key.choices.is_empty() => key.choices[count as usize % key.choices.len()].0.clone().into(),
                _ if key.name == "adducts" => "M+K".into(),
                Kind::Flag => true.into(),
                Kind::Count => (count >> (count % 64)).into(),
                Kind::Number => Value::Number(number),
                _ => text.into(),
            };
            spec.set(key.name, if key.length == Length::One { one } else { [one.clone(), one].into() }).unwrap();
        }
        prop_assert_eq!(values(&Spec::from_toml(&spec.to_toml()).unwrap()), values(&spec));
        prop_assert_eq!(values(&serde_json::from_str(&serde_json::to_string(&spec).unwrap()).unwrap()), values(&spec));
    }

    #[test]
    fn a_damaged_spec_is_read_or_refused(place in any::<prop::sample::Index>(), length in 0..40_usize, noise in "[]\\[=\"'{}.,\n0-9a-c -]{0,6}") {
        let mut text = std::fs::read_to_string(VERSION_1).unwrap();
        let start = place.index(text.len());
        text.replace_range(start..text.len().min(start + length), &noise);
        match Spec::from_toml(&text) {
            Ok(spec) => prop_assert_eq!(spec.check().is_ok(), Spec::from_toml(&spec.to_toml()).unwrap().check().is_ok()),
            Err(error) => prop_assert!(error.to_string().contains("line "), "{}", error),
        }
    }
}

//! Tables of samples from Stata, SPSS and SAS.

use hdmed_io::Inputs;

use crate::made::packages::{ALL, y};
use crate::support::Shorthand;
use crate::support::*;

fn inputs(folder: &Folder, bytes: &[u8]) -> Inputs {
    Inputs::new(folder.put("samples.dat", bytes), "arm", "y")
        .metabolites(folder.path("metabolites.csv"))
        .network(folder.path("network.csv"))
}

#[test]
fn labels_keep_the_order_of_their_codes_and_codes_for_missing_are_missing() {
    for (format, make) in ALL {
        let folder = Folder::new();
        let (study, _) = inputs(&folder, &make(8))
            .first_study()
            .unwrap_or_else(|error| panic!("{format}: {error}"));
        assert_eq!(study.sample_ids(), ["s1", "s2", "s3", "s4", "s6", "s7", "s8"], "{format}");
        assert_eq!(study.outcome().as_slice(), Vec::from_iter((0..8).filter_map(y)), "{format}");
        assert_eq!(study.exposure().as_slice(), [0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0], "{format}");
        let labels = study.exposure().labels().map(|labels| labels.join(" "));
        assert_eq!(labels.as_deref(), (format != "SAS").then_some("placebo drug"), "{format}");
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for (format, make) in ALL {
        let (folder, bytes) = (Folder::new(), make(100));
        assert_refused(
            inputs(&folder, &bytes[..bytes.len() * 3 / 4]).first_study(),
            &format!("this {} file cannot be read", format.split([' ', ',']).next().unwrap()),
        );
    }
    assert_refused(
        inputs(&Folder::new(), b"HEADER RECORD*******LIBRARY HEADER").first_study(),
        "SAS transport file",
    );
}

#[test]
fn a_label_on_only_some_numbers_is_told_of() {
    let (folder, mut bytes) = (Folder::new(), ALL[0].1(8));
    let place = bytes.windows(3).position(|window| window == b"s3\0").unwrap();
    bytes[place + 8] = 7;
    let (study, _) = inputs(&folder, &bytes).first_study().unwrap();
    assert_eq!(study.exposure().as_slice()[..3], [0.0, 1.0, 7.0]);
    assert!(study.notes().warnings[0].message.contains("only some values of 'arm' have labels"));
}

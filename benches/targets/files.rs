//! The targets for reading files.

use hdmed::Notes;
use hdmed::io::{TableOptions, read_network};

use crate::measure::{isolated, peak_megabytes, real_data, timed};

pub(crate) fn sbml() {
    let Some(path) = real_data("networks/sbml/Human-GEM.xml.gz") else { return };
    isolated("sbml", "Human-GEM", || {
        let (network, seconds) =
            timed(|| read_network(&[path], &TableOptions::default(), &mut Notes::default()));
        let pathways = network.expect("Human-GEM reads").pathways().len();
        println!(
            "  Human-GEM.xml.gz: {seconds:.2} s, {:.0} MB; {pathways} pathways",
            peak_megabytes()
        );
    });
}

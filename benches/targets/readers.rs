//! The time and memory of each reader, for a file and for ten times that file.

use std::path::Path;

use hdmed::Notes;
use hdmed::io::{Inputs, TableOptions, read_network};
use hdmed_table::{ShortRows, Table};

use crate::made::deliveries::{self, Size};
use crate::made::{models, packages};
use crate::measure::{is_isolated, isolated, median, peak_megabytes, timed};

const NETWORK: &str = "pathway,member\nP,C00022\nP,C00186\nP,pyruvate\n";

pub(crate) fn readers() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let put = |name: &str, content: &dyn Fn() -> Vec<u8>| {
        if !is_isolated() {
            std::fs::write(folder.join(name), content()).expect("the file is written");
        }
        folder.join(name)
    };
    let compare = |label: String, make: &dyn Fn(usize) -> Vec<u8>, read: &dyn Fn(&Path)| {
        for times in [1, 10] {
            let (path, label) = (put("reader", &|| make(times)), format!("{label}, x{times}"));
            isolated("readers", &label, || {
                let megabytes = (read(&path), peak_megabytes()).1;
                println!(
                    "  {label}: {:.3} s, {megabytes:.0} MB",
                    median(|| timed(|| read(&path)).1)
                );
            });
        }
    };
    let rows = || (0..200).map(|sample| format!("s{},{},{sample}\n", sample + 1, sample % 2));
    let samples = put("samples.csv", &|| format!("id,x,y\n{}", String::from_iter(rows())).into());
    let inputs = Inputs::new(samples, "x", "y").network(put("network.csv", &|| NETWORK.into()));
    for (number, (layout, make)) in (1..).zip(deliveries::ALL) {
        let make = |times: usize| make(Size { samples: 200, metabolites: 500 * times });
        compare(format!("{number}. {layout}"), &make, &|path| {
            drop(inputs.clone().metabolites(path).read_all().expect("it reads").into_first())
        });
    }
    let options = TableOptions::default();
    for (format, make) in packages::ALL {
        compare(format.to_owned(), &|times| make(30_000 * times), &|path| {
            Table::read(path, &options, ShortRows::Refuse, &mut drop).expect("it reads");
        });
    }
    let network = |path: &Path| {
        drop(read_network(&[path], &options, &mut Notes::default()).expect("it reads"))
    };
    compare("COBRA JSON".to_owned(), &|times| models::cobra_json(3000 * times).into(), &network);
    compare("SBML".to_owned(), &|times| models::sbml(3000 * times, 2).into(), &network);
}

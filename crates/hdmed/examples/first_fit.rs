//! From arrays to pathway effects.

use hdmed::ndarray::{Array1, Array2};
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::{Analysis, ChainRng, Network, Reaction, Study};

fn main() -> Result<(), hdmed::Error> {
    // Exercise raises arginine, which is turned into ornithine, which lowers blood pressure.
    let mut rng = ChainRng::seed_from_u64(1);
    let mut noise = || rng.random_range(-1.0..1.0);
    let exercise = Array1::from_shape_simple_fn(120, &mut noise);
    let mut levels = Array2::from_shape_simple_fn((120, 4), &mut noise);
    levels.column_mut(0).scaled_add(1.0, &exercise);
    let arginine = levels.column(0).to_owned();
    levels.column_mut(1).scaled_add(0.8, &arginine);
    let pressure = Array1::from_shape_simple_fn(120, &mut noise) - 2.0 * &levels.column(1);

    let study = Study::builder()
        .exposure("exercise", &exercise)
        .outcome("blood pressure", &pressure)
        .metabolites(["arginine", "ornithine", "glucose", "lactate"], &levels)
        .build()?;
    let mut network = Network::new();
    network.add_reaction("urea cycle", Reaction::new("arginase", ["arginine"], ["ornithine"]));
    network.add_members("glycolysis", ["glucose", "lactate"]);

    let summary = Analysis::new().fit(&study, &network)?.summary();
    for pathway in &summary.pathways {
        println!(
            "{}: probability {:.2}, effect {:.2}",
            pathway.name, pathway.pip, pathway.effect.mean
        );
    }
    summary.warnings.iter().for_each(|warning| println!("warning: {warning}"));
    Ok(())
}

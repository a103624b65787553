//! The targets for reading files.

use std::error::Error;
use std::path::Path;

use hdmed::io::{Adduct, Inputs, OutputFolder, TableOptions, read_network};
use hdmed::rand::seq::IndexedRandom;
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::sim::{Scenario, Simulation};
use hdmed::{Analysis, ChainRng, Notes, PathwaySummary, Preparation, Summary, UsedIn};
use hdmed_benches::models;

use crate::measure::{is_isolated, isolated, peak_megabytes, real_data, timed};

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

const FEATURES: usize = 25_000;

/// From a file of 25,000 features by 329 samples to the result files. A thousand features are
/// ions of Human-GEM's compounds, with scenario S2 planted among them, and the rest are noise.
pub(crate) fn untargeted() {
    let Some(gem) = real_data("networks/human-gem") else { return };
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("untargeted");
    if !is_isolated() {
        if folder.exists() {
            std::fs::remove_dir_all(&folder).expect("the last run's study is removed");
        }
        write_features(&gem, &folder).expect("the study is written");
    }
    for (name, analysis) in models() {
        isolated("untargeted", name, || {
            let (summary, seconds) =
                timed(|| fit_features(&gem, &folder, analysis).expect("the study fits"));
            let planted =
                std::fs::read_to_string(folder.join("planted.txt")).expect("the truth was written");
            let pips = planted.lines().map(|id| match summary.pathway(id) {
                Some(PathwaySummary { pip, pip_driver: Some(driver), .. }) => {
                    format!("{pip:.2} ({driver:.2} as driver)")
                }
                pathway => format!("{:.2}", pathway.map_or(0.0, |pathway| pathway.pip)),
            });
            println!(
                "  {name}: {seconds:.1} s, {:.0} MB; {} features matched; {} pathways selected; the planted ones have {}",
                peak_megabytes(),
                summary.metabolites.len(),
                summary.selected().count(),
                Vec::from_iter(pips).join(", ")
            );
        });
    }
}

fn fit_features(gem: &Path, folder: &Path, analysis: Analysis) -> Result<Summary, Box<dyn Error>> {
    let inputs = Inputs::new(folder.join("samples.csv"), "exposure", "outcome")
        .covariates(UsedIn::Both, ["covariate"]);
    let (study, network) = inputs
        .metabolites(folder.join("features.csv"))
        .network(gem)
        .configure(|options| options.untargeted = true)
        .read_all()?
        .into_first();
    let fit = analysis.step(Preparation::new().log2(true)).fit(&study, &network)?;
    let (summary, mut output) = (fit.summary(), OutputFolder::for_results(folder.join("results"))?);
    output.write_contrasts(&[(&fit, &summary)])?;
    output.commit()?;
    Ok(summary)
}

fn write_features(gem: &Path, folder: &Path) -> Result<(), Box<dyn Error>> {
    let (network, rng) = (
        read_network(&[gem], &TableOptions::default(), &mut Notes::default())?,
        &mut ChainRng::seed_from_u64(1),
    );
    let adducts: [(Adduct, &str); 2] = [("M+H".parse()?, "pos"), ("M-H".parse()?, "neg")];
    let mz = |id: &str, adduct: &Adduct| {
        network
            .compound(id)
            .and_then(|compound| adduct.mz(compound.formula.as_deref()?, compound.charge?))
    };
    let visible = Vec::from_iter(
        network
            .members()
            .into_iter()
            .filter(|id| mz(id, &adducts[0].0).is_some_and(|mz| (85.0..1200.0).contains(&mz))),
    );
    let simulation = Simulation::new(Scenario::S2).samples(329).on_network(
        network.clone(),
        visible.sample(rng, 1000).copied(),
        &[],
    );
    let data = simulation.generate(1)?;

    println!("  {} pathways hold a mediator", data.truth.pathways.len());

    let mut output = OutputFolder::for_study(folder)?;
    output.write_study(&data.study, &data.network)?;
    let planted = data.truth.pathways.iter().filter(|pathway| pathway.planted.is_some());
    output.write("planted.txt", |file| {
        planted.into_iter().try_for_each(|pathway| writeln!(file, "{}", pathway.id))
    })?;
    output.write("features.csv", |file| {
        writeln!(file, "feature,mode,{}", data.study.sample_ids().join(","))?;
        for feature in 0..FEATURES {
            let (compound, (adduct, mode)) =
                (data.study.metabolites().get(feature), &adducts[feature % 2]);
            let exact = compound
                .and_then(|compound| mz(compound.id(), adduct))
                .unwrap_or_else(|| rng.random_range(85.0..1200.0));
            write!(file, "{:.5}_{feature},{mode}", exact * (1.0 + rng.random_range(-5e-6..5e-6)))?;
            for sample in 0..data.study.sample_ids().len() {
                let value = compound.map_or_else(
                    || rng.random_range(-2.0..2.0),
                    |compound| compound.values()[sample],
                );
                write!(file, ",{:.1}", (20.0 + value / 4.0).exp2())?;
            }
            writeln!(file)?;
        }
        Ok(())
    })?;
    Ok(output.commit()?)
}

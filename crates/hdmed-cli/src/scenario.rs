//! The flags that describe a simulated study.

use hdmed::Network;
use std::collections::HashSet;
use std::path::PathBuf;
use std::str::FromStr;

use hdmed::io::{Inputs, Options, Panel, TableOptions, read_network};
use hdmed::sim::{Metabolome, Scenario, Simulation};
use hdmed::{Metabolite, Notes, Step, Study, UsedIn};

use crate::flags::{Flags, Takes, names};
use crate::{Result, print};
use hdmed::spec::Key;

#[derive(clap::Args)]
#[command(next_help_heading = "Simulated study")]
pub(crate) struct ScenarioArgs {
    /// Number of samples [default: 100, or all those of a metabolome]
    #[arg(long, value_name = "N")]
    sample_size: Option<usize>,
    /// Size of the random network
    #[arg(long, value_name = "METABOLITES,PATHWAYS", value_parser = pair::<usize>, conflicts_with = "network")]
    size: Option<(usize, usize)>,
    /// Plant the scenario on this network instead of a random one
    #[arg(long, value_name = "PATH")]
    network: Vec<PathBuf>,
    /// Measure only the compounds of this metabolite table, or with --signature use its values [default: all]
    #[arg(long, value_name = "FILE", requires = "network", conflicts_with = "size")]
    metabolites: Option<PathBuf>,
    /// Table of those metabolites' IDs or names
    #[arg(long, value_name = "FILE", requires = "metabolites")]
    annotations: Option<PathBuf>,
    /// ID of a pathway to plant effects in; repeat it up to four times [default: four at random]
    #[arg(long, value_name = "ID", requires = "network", conflicts_with = "size")]
    plant: Vec<String>,
    /// Give 14% of the metabolites each other's IDs
    #[arg(long)]
    misannotate: bool,
    /// With --family survival, draw log-normal times, for which the Weibull model is wrong
    #[arg(long)]
    log_normal: bool,
    /// Table of the phenotypes of the samples in --metabolites
    #[arg(long, value_name = "FILE", requires = "signature")]
    samples: Option<PathBuf>,
    /// Plant in the values of --metabolites, taking the exposure's signature from this column of --samples
    #[arg(long, value_name = "COL", requires_all = ["samples", "metabolites"], conflicts_with = "plant")]
    signature: Option<String>,
    /// Other columns of --samples whose effects are removed before planting
    #[arg(long, value_name = "A,B", requires = "signature")]
    covariates: Vec<String>,
    /// Give the planted studies that table's own gaps, spikes and skew
    #[arg(long, requires = "signature", conflicts_with = "rank_normal")]
    as_delivered: bool,
    /// Blank these shares of each metabolite's values: at random, and its lowest
    #[arg(long, value_name = "RANDOM,LOWEST", value_parser = pair::<f64>)]
    gaps: Option<(f64, f64)>,
    #[command(flatten)]
    preparation: Flags<Self>,
}

const PREPARATION: &str = "Preparation";

impl Takes for ScenarioArgs {
    fn takes(key: &Key) -> bool {
        key.topic == PREPARATION
    }
}

fn pair<T: FromStr>(text: &str) -> std::result::Result<(T, T), &'static str> {
    let counts = text.split_once(',').and_then(|(first, second)| {
        Some((first.trim().parse().ok()?, second.trim().parse().ok()?))
    });
    counts.ok_or("two numbers with a comma between them are needed")
}

fn one_study(inputs: &Inputs) -> Result<(Study, Network)> {
    let studies = inputs.read_all()?;
    if studies.contrasts.len() > 1 {
        return Err("--signature needs numbers, or two categories".into());
    }
    Ok(studies.into_first())
}

/// The same table as matched by mass. `study` loses the metabolites that have none, and hears how it went.
fn features(inputs: &Inputs, study: &mut Study) -> Result<Vec<Metabolite>> {
    let (mut features, _) = one_study(inputs)?;
    features.admit_unmatched();
    let with_mass = features.metabolites().iter().filter(|own| own.feature().is_some());
    let ids = HashSet::<_>::from_iter(with_mass.map(Metabolite::id));
    study.drop_metabolites(|own| (!ids.contains(own.id())).then(|| "it has no m/z".to_owned()));
    let (notes, theirs) = (study.notes_mut(), features.notes());
    let new =
        Vec::from_iter(theirs.steps.iter().filter(|step| !notes.steps.contains(step)).cloned());
    notes.steps.extend(new);
    notes.warnings.clone_from(&theirs.warnings);
    Ok(features.metabolites().to_vec())
}

impl ScenarioArgs {
    /// The files that it reads.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.network.iter().chain(&self.metabolites).chain(&self.annotations).chain(&self.samples)
    }

    /// With `by_mass`, effects are planted by the table's IDs, and the study knows only its masses.
    pub(crate) fn simulation(
        &self,
        scenario: Scenario,
        by_mass: Option<&Options>,
    ) -> Result<Simulation> {
        if by_mass.is_some() && self.signature.is_none() {
            return Err(
                "--untargeted needs a table with both IDs and masses to plant in (--signature)"
                    .into(),
            );
        }
        let simulation = match self.metabolome(by_mass)? {
            Some(metabolome) => Simulation::in_metabolome(scenario, metabolome),
            None => self.without_metabolome(scenario)?,
        };
        let (at_random, below_limit) = self.gaps.unwrap_or_default();
        Ok(self.sample_size.into_iter().fold(
            simulation
                .gaps(at_random, below_limit)
                .misannotated(self.misannotate)
                .log_normal(self.log_normal),
            Simulation::samples,
        ))
    }

    /// Reads and prepares the table to plant in, and says on standard error what it holds.
    fn metabolome(&self, by_mass: Option<&Options>) -> Result<Option<Metabolome>> {
        let Some((samples, signature)) = self.samples.as_ref().zip(self.signature.as_ref()) else {
            return Ok(None);
        };
        let mut options = Options::clone(&*self.preparation.checked()?);
        options.exposure = Some(signature.clone());
        options.assign("samples", Some(samples.clone().into())).map_err(|misfit| misfit.0)?;
        let mut inputs = Inputs::from(options).covariates(UsedIn::Both, names(&self.covariates));
        inputs = self.metabolites.iter().fold(inputs, Inputs::metabolites);
        inputs = self.annotations.iter().fold(inputs, Inputs::annotations);
        inputs = self.network.iter().fold(inputs, Inputs::network);
        if by_mass.is_some() {
            // Effects are planted only in pathways that the fit will have.
            inputs = inputs.without_panels();
        }
        let (mut study, network) = one_study(&inputs)?;
        study.admit_unmatched();
        let features = by_mass
            .map(|given| {
                let inputs = inputs.configure(|options| {
                    (options.untargeted, options.ppm, options.neutral_masses) =
                        (true, given.ppm, given.neutral_masses);
                    (options.adducts, options.ion_mode) =
                        (given.adducts.clone(), given.ion_mode.clone());
                });
                features(&inputs, &mut study)
            })
            .transpose()?;
        let delivered = self.as_delivered.then(|| study.clone());
        let done = self
            .preparation
            .checked()?
            .preparation()
            .winsorise(self.as_delivered)
            .apply(&mut study, &network)?;
        study.notes_mut().method(done);
        let (mut metabolome, notes) = (Metabolome::new(&study, network)?, study.notes());
        if let Some(delivered) = &delivered {
            metabolome = metabolome.as_delivered(&study, delivered);
        }
        let told = format!(
            "{}Planting in {metabolome}.\n{}",
            print::notes(notes),
            print::warnings(&notes.warnings)
        );
        eprintln!("{}", print::for_terminal(&told));
        Ok(Some(features.iter().try_fold(metabolome, |own, features| own.known_as(features))?))
    }

    fn without_metabolome(&self, scenario: Scenario) -> Result<Simulation> {
        if self.preparation.has_any_of(PREPARATION) {
            return Err("the flags that prepare values apply only with --signature".into());
        } else if scenario.needs_metabolome() && !self.network.is_empty() {
            return Err(format!("to plant {scenario} in your own table, give --metabolites, --samples and --signature").into());
        }
        let simulation = Simulation::new(scenario);
        if self.network.is_empty() {
            return Ok(self
                .size
                .into_iter()
                .fold(simulation, |simulation, (metabolites, pathways)| {
                    simulation.size(metabolites, pathways)
                }));
        }

        let network = read_network(&self.network, &TableOptions::default(), &mut Notes::default())?;
        let measured = match &self.metabolites {
            Some(path) => {
                let measured = self
                    .annotations
                    .iter()
                    .fold(Panel::new(path), Panel::annotations)
                    .read(&network, &mut Notes::default())?;
                measured
                    .iter()
                    .flat_map(|metabolite| metabolite.compounds().to_vec())
                    .collect::<Vec<_>>()
            }
            None => network.members().into_iter().map(str::to_owned).collect(),
        };
        Ok(simulation.on_network(network, measured, &self.plant))
    }

    /// The flags that decide the data, in words.
    pub(crate) fn describe(&self, scenario: Scenario) -> Result<String> {
        let step = self.preparation.checked()?.preparation();
        let paths = self
            .network
            .iter()
            .chain(&self.metabolites)
            .chain(&self.annotations)
            .chain(&self.samples)
            .map(|path| path.display().to_string());
        let size = self.size.map(|(metabolites, pathways)| {
            format!("{metabolites} metabolites in {pathways} pathways")
        });
        let planted = self.plant.iter().map(|id| format!("planted in {id}"));
        let samples = self.sample_size.or((!scenario.needs_metabolome()).then_some(100));
        let signature = self
            .signature
            .iter()
            .map(|name| format!("signature of {name} given [{}]", self.covariates.join(",")));
        let parts =
            [samples.map_or("all samples".to_owned(), |samples| format!("{samples} samples"))]
                .into_iter()
                .chain(size)
                .chain(paths)
                .chain(planted)
                .chain(signature)
                .chain(self.preparation.has_any_of(PREPARATION).then(|| format!("{step:?}")));
        let options = self.preparation.checked()?;
        let normalisation = options.get("normalise").or(options.get("normalise_by"));
        let parts = parts
            .chain(normalisation.map(|own| format!("normalised by {own}")))
            .chain(self.as_delivered.then(|| "as delivered".to_owned()))
            .chain(self.gaps.map(|(random, lowest)| {
                format!("{random} missing at random and the lowest {lowest}")
            }))
            .chain(self.misannotate.then(|| "mis-annotated".to_owned()))
            .chain(self.log_normal.then(|| "log-normal times".to_owned()));
        Ok(Vec::from_iter(parts).join(", "))
    }
}

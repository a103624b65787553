//! Looking up each feature's mass among those of a network's compounds, and saying how it went.

use std::path::Path;

use hdmed_files::Error;
use hdmed_graph::Network;
use hdmed_study::{Candidate, Feature};
use hdmed_study::{Metabolite, Notes, Text, WarningKind};
use hdmed_table::{quote, some_of};

use crate::by_mass::MassMatching;
use crate::mass::{Adduct, Catalogue, Form, Groups, Hit, IonMode, Peak, Tally, doubts, priors};
use crate::matcher::{Matched, is_matched, new_match};

/// Matches the features of one table after another, as each is a run of its own.
pub(crate) struct Untargeted<'a> {
    settings: &'a MassMatching,
    /// The adducts that the files state.
    stated: &'a [Adduct],
    network: &'a Network,
    catalogue: Catalogue<'a>,
    predictors: &'a [&'a [f64]],
    /// Whether there are several tables, so that each must be named.
    names_tables: bool,
    matched: Matched,
}

impl<'a> Untargeted<'a> {
    pub(crate) fn new(
        (settings, stated): (&'a MassMatching, &'a [Adduct]),
        network: &'a Network,
        predictors: &'a [&'a [f64]],
        names_tables: bool,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        settings.check()?;
        notes.settings.ppm = Some(settings.ppm);
        notes.settings.adducts = names(&settings.adducts);
        notes.settings.ion_mode = settings.mode.map(|mode| format!("{mode:?}"));
        notes.settings.neutral_masses = settings.neutral_masses.then_some(true);
        let failure =
            format!("no feature is within {} ppm of a compound in the network", settings.ppm);
        Ok(Self {
            settings,
            network,
            stated,
            catalogue: Catalogue::new(network, [&settings.adducts, stated], settings.ppm),
            predictors,
            names_tables,
            matched: Matched {
                reasons: Vec::new(),
                failure,
                is_cautious: false,
                conflicts: Vec::new(),
            },
        })
    }

    /// Gives each feature of a table every compound that fits, and their probabilities.
    pub(crate) fn add(
        &mut self,
        (path, mode): (&Path, Option<IonMode>),
        metabolites: &mut [Metabolite],
        peaks: &[Option<Peak>],
        notes: &mut Notes,
    ) -> Result<(), Error> {
        self.check(path, metabolites, peaks)?;
        let (first, total) = (self.matched.reasons.len(), peaks.len());
        metabolites.iter_mut().for_each(|metabolite| metabolite.set_compounds([""; 0]));
        self.matched.reasons.resize(first + total, NO_MASS.into());
        let fallback = mode.or(self.settings.mode).map_or(Form::Either, Form::Ion);
        let (places, peaks): (Vec<_>, Vec<_>) = (0..)
            .zip(peaks)
            .filter_map(|(place, peak): (usize, _)| {
                Some((place, Peak { is_named: metabolites[place].name().is_some(), ..(*peak)? }))
            })
            .map(|(place, peak)| match peak.form {
                Form::Either => (place, Peak { form: fallback, ..peak }),
                _ => (place, peak),
            })
            .unzip();
        // The values of any other arms follow those of the samples that have predictors.
        let own =
            |values: &[f64]| self.predictors.first().map_or(values.len(), |first| first.len());
        let values = places.iter().map(|&place| metabolites[place].as_slice());
        let values = Vec::from_iter(values.map(|values| &values[..own(values)]));
        let groups = Groups::new(&peaks, [&values, self.predictors], self.settings.ppm);
        let is_lightest = |&own: &usize| groups.lighter[own].is_none();
        let looked_up = Vec::from_iter((0..peaks.len()).filter(is_lightest).map(|own| peaks[own]));
        let hits = |own: usize| self.catalogue.hits(peaks[own]).filter(move |_| is_lightest(&own));

        let mut members = vec![Vec::new(); peaks.len()];
        (0..peaks.len()).for_each(|own| members[groups.leads[own]].push(own));
        for members in &mut members {
            let is_behind = |own: usize| (groups.leads[own] != own, !is_lightest(&own));
            members.sort_by(|&a, &b| {
                is_behind(a)
                    .cmp(&is_behind(b))
                    .then(groups.heights[b].total_cmp(&groups.heights[a]))
            });
        }
        let pooled =
            members.iter().map(|members| members.iter().flat_map(|&own| hits(own)).collect());
        let priors = priors(&Vec::from_iter(pooled), &looked_up, &self.catalogue);
        for (own, &Peak { mass, form, .. }) in peaks.iter().enumerate() {
            let lead = groups.leads[own];
            self.matched.reasons[first + places[own]] = match groups.lighter[own] {
                Some(lighter) => Text::new(
                    "it is an isotope peak",
                    format!(
                        "it is an isotope peak of {}",
                        quote(metabolites[places[lighter]].id())
                    ),
                ),
                None => "no compound in a pathway has its mass".into(),
            };
            let rank = members[lead].iter().position(|&member| member == own);
            let group = rank.filter(|_| members[lead].len() > 1).map(|rank| (first + lead, rank));
            let feature = Feature { mass, is_neutral: form == Form::Neutral, group };
            self.record(&mut metabolites[places[own]], feature, hits(own), &priors[lead], notes);
        }
        self.report(path, metabolites, &looked_up, notes);
        if let Some(told) = tell_of_groups(&peaks, &members, looked_up.len()) {
            notes.method(told);
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Matched {
        self.matched
    }

    fn record(
        &self,
        metabolite: &mut Metabolite,
        feature: Feature,
        hits: impl Iterator<Item = Hit>,
        priors: &[(&str, f64)],
        notes: &mut Notes,
    ) {
        let earlier = notes.matches.len();
        for hit in hits {
            for (compound, adduct) in self.catalogue.compounds(hit) {
                let evidence = feature.mass.to_string();
                let mut found = new_match(metabolite, compound, "mass", evidence, self.network);
                found.adduct = Some(adduct.map_or("M".to_owned(), Adduct::to_string));
                found.ppm = Some(hit.error);
                found.prior = priors.iter().find(|prior| prior.0 == compound).map(|prior| prior.1);
                notes.matches.push(found);
            }
        }
        metabolite.set_compounds(notes.matches[earlier..].iter().map(|found| &found.compound));
        let candidate =
            |&(id, prior): &(&str, f64)| Candidate { compounds: vec![id.to_owned()], prior };
        metabolite.set_feature(feature, priors.iter().map(candidate).collect());
    }

    fn check(
        &self,
        path: &Path,
        metabolites: &[Metabolite],
        peaks: &[Option<Peak>],
    ) -> Result<(), Error> {
        let masses = || peaks.iter().flatten().map(|peak| peak.mass);
        let mostly = |is: &dyn Fn(f64) -> bool| {
            2 * masses().filter(|&mass| is(mass)).count() > masses().count()
        };
        let is_coarse = |mass: f64| ((mass * 100.0).round() - mass * 100.0).abs() < 1e-6;
        let trouble = if masses().next().is_none() {
            "no feature has an m/z: give a column named mz, or names such as 322.0554_18.86"
        } else if mostly(&|mass| mass < 50.0) {
            "most of what should be m/z is below 50, as retention times are: put the m/z first, or in a column named mz"
        } else if self.settings.ppm < 100.0 && mostly(&is_coarse) {
            "most m/z values have under three decimals, which is too coarse for the tolerance"
        } else if self.catalogue.is_empty() {
            let message = "matching by mass needs formulas, and the network has none; use SBML, or add a compound table (`compounds`)";
            return Err(Error::in_file(path, message));
        } else {
            return Ok(());
        };
        let features = some_of(metabolites.iter().map(Metabolite::id));
        Err(Error::in_file(path, format!("{trouble}; the features are {features}")))
    }

    fn report(
        &mut self,
        path: &Path,
        metabolites: &[Metabolite],
        peaks: &[Peak],
        notes: &mut Notes,
    ) {
        let table = if self.names_tables { format!("{}: ", path.display()) } else { String::new() };
        let has = |form| peaks.iter().any(|peak| peak.form == form);
        let tried = self
            .settings
            .adducts
            .iter()
            .filter(|adduct| has(Form::Either) || has(Form::Ion(adduct.mode())));
        let mut forms = names(tried);
        forms.extend(
            peaks
                .iter()
                .any(|peak| peak.stated.is_some() || peak.charges.is_some())
                .then(|| "the adducts and charges that the file states".to_owned()),
        );
        forms.extend(has(Form::Neutral).then(|| "neutral masses".to_owned()));
        let given = Tally::of_matches(peaks, &self.catalogue, |form| form);
        let matched = metabolites.iter().filter(|metabolite| is_matched(metabolite));
        notes.method(format!(
            "{table}{} of {} features matched a compound in a pathway by mass, within {} ppm as {}; {} of them matched several. \
             With every mass shifted, chance alone matches {:.0}.",
            given.found,
            metabolites.len(),
            self.settings.ppm,
            forms.join(", "),
            matched.filter(|metabolite| metabolite.is_ambiguous()).count(),
            given.chance
        ));
        let unknown = peaks.iter().filter(|peak| peak.form == Form::Either).count();
        if unknown > 0 {
            let message = format!(
                "{table}{unknown} features have no known ion mode, so both were tried, which adds chance matches. Give it (`ion_mode`)."
            );
            notes.warn(WarningKind::Input, message);
        }
        let usual = MassMatching::new().adducts;
        if let Some((doubt, better)) = doubts(
            peaks,
            given,
            &Catalogue::new(self.network, [&usual, self.stated], self.settings.ppm),
            self.names_tables,
        ) {
            self.matched.failure += &format!(". {table}{}", doubt.trim_end_matches('.'));
            notes.proposals.extend(better.map(|better| {
                better.proposal(
                    format!("{table}{doubt}"),
                    unknown == peaks.len(),
                    self.names_tables,
                )
            }));
            notes.warn(WarningKind::ChanceMatches, table + &doubt);
        }
    }
}

const NO_MASS: &str = "it has no m/z";

fn names<'a>(adducts: impl IntoIterator<Item = &'a Adduct>) -> Vec<String> {
    adducts.into_iter().map(Adduct::to_string).collect()
}

fn tell_of_groups(peaks: &[Peak], members: &[Vec<usize>], looked_up: usize) -> Option<String> {
    let timed = peaks.iter().filter(|peak| peak.time.is_some()).count();
    let groups = members.iter().filter(|members| members.len() > 1);
    match (timed, groups.clone().count()) {
        (0, _) => Some("The features have no retention times, so the ions of one compound count as several metabolites.".to_owned()),
        (_, 0) => None,
        (_, count) => Some(format!(
            "Of {timed} features with a retention time, {} elute together and are correlated, as the ions of {count} compounds. \
             {} of them are isotope peaks, and were not matched.",
            groups.map(Vec::len).sum::<usize>(),
            peaks.len() - looked_up
        )),
    }
}

//! A pilot's table of metabolites, read and prepared as a fit would.

use hdmed_io::Inputs;
use hdmed_sim::Metabolome;
use hdmed_study::{End, Step};
use hdmed_table::{Column, Frame};

use crate::error::Error;
use crate::spec::Spec;

/// The keys that the metabolites alone decide.
const OF_METABOLITES: [&str; 5] = ["log2", "zeros_missing", "rank_normal", "normalise", "ion_mode"];

/// The metabolome, and what was decided for it. `None` if the spec names no table.
pub(super) fn read(spec: &Spec) -> Result<Option<(Metabolome, Vec<String>)>, Error> {
    if !spec.has("metabolites") {
        return Ok(None);
    }
    // A study needs an exposure, so the samples are given alternate groups, which mean nothing.
    let ids = Inputs::from(spec.options.clone()).measured_samples()?;
    let groups = Column::Numbers((0..ids.len()).map(|row| (row % 2) as f64).collect());
    let samples = Frame::new([("sample", Column::of_texts(ids)), ("group", groups)])
        .map_err(hdmed_files::Error::from)?;
    let mut spec = spec
        .clone()
        .with("samples", samples)?
        .with("sample_id", "sample")?
        .with("exposure", "group")?;

    let mut decisions = Vec::new();
    loop {
        let (mut study, network) = Inputs::from(spec.options.clone()).read_all()?.into_first();
        let is_new = |key: &str| {
            OF_METABOLITES.contains(&key) && !spec.has(key) && !(key == "log2" && spec.no_log2)
        };
        let decision = study.proposals().into_iter().find_map(|own| match own.end {
            End::Decide(choices)
                if choices.iter().all(|choice| is_new(choice.key))
                    && !own.unless.iter().any(|key| spec.has(key)) =>
            {
                Some((own.text, choices))
            }
            _ => None,
        });
        let Some((text, choices)) = decision else {
            study.admit_unmatched();
            spec.preparation().winsorise(!spec.no_winsorise).apply(&mut study, &network)?;
            study.drop_metabolites(|own| own.redundancy());
            return Ok(Some((Metabolome::new(&study, network)?, decisions)));
        };
        choices.iter().try_for_each(|choice| spec.choose(choice))?;
        decisions.push(text.shareable().to_string());
    }
}

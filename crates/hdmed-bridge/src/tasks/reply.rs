//! A fit as plain values, which R and Python can store as they store any others.

use hdmed::io::{Column, Frame};
use hdmed::spec::Results;
use hdmed::{Estimate, Headline};
use hdmed::{Fit, Summary, Warning, WarningKind, require_memory};
use hdmed_report::{in_brief, in_full, printable};

use super::stored;
use crate::data::{Data, Record};
use crate::failure::{Cause, Failure};

/// R and Python hold the table of draws with all its zeros, and copy it once.
const BYTES_PER_CELL: f64 = 16.0;
/// About how many of its columns are not pathways.
const OTHER_SERIES: usize = 20;

/// `more` are any other fields of the reply.
pub(super) fn of_results(results: &Results, more: Record) -> Result<Data, Failure> {
    let contrasts = results.contrasts();
    let cells = contrasts.iter().map(|(fit, summary)| {
        (fit.chain_count() * fit.run().settings.draws) as f64
            * (summary.pathways.len() + OTHER_SERIES) as f64
    });
    require_memory(
        BYTES_PER_CELL * cells.sum::<f64>(),
        "draws",
        contrasts[0].0.run().settings.draws,
    )
    .map_err(|error| Failure::new(Cause::Analysis, error))?;
    let (files, tables) = rayon::join(
        || stored::pack(results),
        || Data::record(results.tables().map(|(name, table)| (name, table.into()))),
    );
    let own = contrasts.iter().flat_map(|(fit, summary)| {
        let contrast = (contrasts.len() > 1).then(|| fit.run().contrast.name());
        summary.warnings.iter().map(move |warning| (contrast.clone(), warning))
    });

    let fields = [
        ("tables", tables),
        ("files", files?),
        ("brief", Data::Text(printable(&in_brief(&contrasts)))),
        ("summary", Data::Text(printable(&in_full(&contrasts)))),
        ("warnings", warnings(&Vec::from_iter(own))?),
        ("overview", overview(&contrasts)?),
        ("headline", headline(&contrasts)?),
    ];
    Ok(Data::record(
        fields.into_iter().chain(more.iter().map(|(name, own)| (name.as_str(), own.clone()))),
    ))
}

pub(super) fn table<const N: usize>(columns: [(&str, Column); N]) -> Result<Data, Failure> {
    Ok(Frame::new(columns).map_err(hdmed::io::Error::from)?.into())
}

/// Each with its contrast, if there are several.
pub(super) fn warnings(all: &[(Option<String>, &Warning)]) -> Result<Data, Failure> {
    table([
        ("kind", Column::of_texts(all.iter().map(|own| own.1.kind.name()))),
        ("note", Column::Flags(all.iter().map(|own| Some(own.1.kind.is_note())).collect())),
        ("message", Column::of_texts(all.iter().map(|own| printable(&own.1.message)))),
        ("contrast", Column::Text(all.iter().map(|own| own.0.clone()).collect())),
    ])
}

/// One row for each contrast.
fn overview(contrasts: &[(&Fit, &Summary)]) -> Result<Data, Failure> {
    let text = |of: fn(&Fit) -> String| Column::of_texts(contrasts.iter().map(|own| of(own.0)));
    let count = |of: fn(&Fit, &Summary) -> usize| {
        Column::Integers(contrasts.iter().map(|own| of(own.0, own.1).try_into().ok()).collect())
    };
    let has_converged = |own: &(&Fit, &Summary)| {
        Some(own.1.warnings.iter().all(|own| own.kind != WarningKind::NotConverged))
    };
    table([
        ("contrast", text(|fit| fit.run().contrast.name())),
        ("model", text(|fit| fit.run().model.clone())),
        ("family", text(|fit| fit.run().likelihood.clone())),
        (
            "scale",
            text(|fit| fit.run().scales.predictor().unwrap_or(&fit.run().outcome).to_owned()),
        ),
        ("samples", count(|fit, _| fit.run().samples)),
        ("metabolites", count(|_, summary| summary.metabolites.len())),
        ("pathways", count(|_, summary| summary.pathways.len())),
        ("selected", count(|_, summary| summary.selected().count())),
        ("level", Column::Numbers(contrasts.iter().map(|own| own.1.options.level()).collect())),
        ("chains", count(|fit, _| fit.chain_count())),
        ("draws", count(|fit, _| fit.run().settings.draws)),
        ("seed", text(|fit| fit.run().settings.seed.to_string())),
        ("converged", Column::Flags(contrasts.iter().map(has_converged).collect())),
    ])
}

/// The rows of the report's forest plot, on the scale that a paper uses. A finding's has its two steps too, for the diagram.
fn headline(contrasts: &[(&Fit, &Summary)]) -> Result<Data, Failure> {
    let mut rows = Vec::new();
    for &(fit, summary) in contrasts {
        let Headline { total, direct, indirect, .. } = &summary.headline;
        let row = |part: &'static str, term: &str, point: f64, estimate: Estimate| HeadlineRow {
            contrast: fit.run().contrast.name(),
            scale: summary.headline.ratio.clone().unwrap_or_else(|| "difference".to_owned()),
            part,
            term: printable(term),
            numbers: [point, estimate.lower, estimate.upper, f64::NAN, f64::NAN],
        };
        let overall =
            [("Total effect", total), ("Direct effect", direct), ("Indirect effect", indirect)];
        rows.extend(overall.map(|(term, own)| row("overall", term, own.point(), own.estimate)));
        for finding in summary.findings() {
            let members =
                Vec::from_iter(finding.metabolites.iter().filter_map(|id| summary.metabolite(id)));
            let estimate = finding.ratio.unwrap_or(finding.effect);
            let mut own = row(
                "finding",
                &Vec::from_iter(members.iter().map(|own| &*own.name)).join(" or "),
                estimate.mean,
                estimate,
            );
            let mean = |own: Option<Estimate>| own.map_or(f64::NAN, |own| own.mean);
            if let Some(first) = members.first() {
                let slope = mean(first.slope_if_selected);
                own.numbers[3] = first.alpha_if_selected.mean;
                own.numbers[4] = if summary.headline.ratio.is_some() {
                    (summary.headline.log_ratio_per_slope * slope).exp()
                } else {
                    slope
                };
            }
            rows.push(own);
        }
    }
    let number =
        |place: usize| Column::Numbers(rows.iter().map(|row| row.numbers[place]).collect());
    table([
        ("contrast", Column::of_texts(rows.iter().map(|row| &row.contrast))),
        ("part", Column::of_texts(rows.iter().map(|row| row.part))),
        ("term", Column::of_texts(rows.iter().map(|row| &row.term))),
        ("estimate", number(0)),
        ("lower", number(1)),
        ("upper", number(2)),
        ("scale", Column::of_texts(rows.iter().map(|row| &row.scale))),
        ("exposure_step", number(3)),
        ("outcome_step", number(4)),
    ])
}

struct HeadlineRow {
    contrast: String,
    scale: String,
    part: &'static str,
    term: String,
    /// The estimate, the ends of its interval, and the two steps.
    numbers: [f64; 5],
}

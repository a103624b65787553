//! Which of an earlier fit's findings are confirmed?

use hdmed_diagnostics::Estimate;
use hdmed_fit::{Tested, Verdict};

use super::{Part, whose};
use crate::format;
use crate::results::Results;

/// `None` unless the fit tests earlier findings.
pub(super) fn part(all: &[Results<'_>]) -> Option<Part> {
    all[0].summary.confirmation.first()?;
    let tests = || {
        all.iter()
            .flat_map(|results| results.summary.confirmation.iter().map(move |own| (results, own)))
    };
    let counts =
        [Verdict::Confirmed, Verdict::NotConfirmed, Verdict::Reversed, Verdict::NotMeasured].map(
            |verdict| {
                let count = tests().filter(|own| own.1.verdict == verdict).count();
                (count > 0 || verdict == Verdict::Confirmed)
                    .then(|| format!("{count} {}", verdict.name()))
            },
        );
    let counts = Vec::from_iter(counts.into_iter().flatten());
    let verdict =
        format!("{}. The indirect effect above is their joint effect.", counts.join(", "));
    let lines = tests().map(|(results, own)| whose(all, results) + &line(results, own));
    Some(Part::new(
        "Which earlier findings hold?",
        verdict,
        Vec::from_iter(lines),
        "confirmation.csv",
    ))
}

/// This study's estimate leads, since selection has inflated the earlier one.
fn line(results: &Results<'_>, Tested { earlier, effect, ratio, verdict, .. }: &Tested) -> String {
    let (first, verdict) = (&earlier.metabolites[0].name, verdict.name());
    let Some((effect, id)) = ratio.or(*effect).zip(earlier.measured_as.as_ref()) else {
        return format!("{first} is {verdict}.");
    };
    let name = &results.metabolite(id).name;
    let by = if name.eq_ignore_ascii_case(first) { String::new() } else { format!(", as {name},") };
    let mut then = Estimate::default();
    [then.mean, then.lower, then.upper] = earlier.ratio.unwrap_or(earlier.effect);
    let [point, interval] = format::on_scale(&then, earlier.ratio.is_some());
    format!(
        "{first}{by} is {verdict}: {}; earlier {point} ({interval})",
        results.with_interval(&effect)
    )
}

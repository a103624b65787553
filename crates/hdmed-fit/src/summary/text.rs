//! A summary as plain text. A precision, as in `{:.2}`, sets the decimals of every estimate.

use std::fmt::{self, Display, Formatter};

use super::parts::{DriverGroup, EffectSummary, Finding, MetaboliteSummary, PathwaySummary};
use super::whole::Summary;

/// Such as "indirect effect: 0.52 (0.31 to 0.74)", with a ratio's median in place of its mean.
impl Display for EffectSummary {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let mut shown = self.estimate;
        shown.mean = self.point();
        write!(formatter, "{}: ", self.label)?;
        shown.fmt(formatter)
    }
}

impl Display for Finding {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{}: {}, effect ",
            self.metabolites.join(" or "),
            sureness(self.probability, self.forced)
        )?;
        self.effect.fmt(formatter)
    }
}

impl Display for DriverGroup {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let pathways = self.pathways.join(" or ");
        write!(formatter, "{pathways}: probability {:.2}, effect ", self.probability)?;
        self.effect.fmt(formatter)
    }
}

impl Display for PathwaySummary {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}, effect ", self.name, sureness(self.pip, self.forced))?;
        self.effect.fmt(formatter)
    }
}

impl Display for MetaboliteSummary {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{}: {}",
            self.name,
            if self.forced {
                "assumed to mediate".to_owned()
            } else {
                format!("probability {:.2} of mediating", self.pip_mediator)
            }
        )
    }
}

/// The overall effects, any driver groups, the findings, the selected pathways and the warnings, one a line.
impl Display for Summary {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let effects = [&self.nde, &self.nie, &self.te].into_iter().chain(&self.other_scales);
        let title =
            format!("Effects, with {}% intervals", (1e4 * self.options.level()).round() / 100.0);
        section(formatter, &title, effects)?;
        if let Some(groups) = &self.drivers {
            section(formatter, "Driver groups", groups.iter())?;
        }
        section(formatter, "Findings", self.findings().iter())?;
        section(formatter, "Selected pathways", self.selected())?;
        self.warnings.iter().try_for_each(|warning| {
            writeln!(
                formatter,
                "{}: {warning}",
                if warning.kind.is_note() { "Note" } else { "Warning" }
            )
        })
    }
}

fn sureness(probability: f64, is_forced: bool) -> String {
    if is_forced { "assumed".to_owned() } else { format!("probability {probability:.2}") }
}

fn section(
    formatter: &mut Formatter<'_>,
    title: &str,
    lines: impl Iterator<Item = impl Display>,
) -> fmt::Result {
    let mut lines = lines.peekable();
    writeln!(formatter, "{title}:{}", if lines.peek().is_none() { " none" } else { "" })?;
    lines.try_for_each(|line| {
        formatter.write_str("  ")?;
        line.fmt(formatter)?;
        writeln!(formatter)
    })
}

//! The result of a calculation of power: its table, its figure and a sentence for a grant.

use std::fmt;
use std::path::Path;

use hdmed_files::Rows;
use hdmed_output::OutputFolder;
use hdmed_report::format::count;
use hdmed_sim::{Average, Performance};
use hdmed_table::Frame;

use super::Power;
use crate::error::Error;

/// Each column of the table, the measure that it is, and its name in the figure.
const MEASURES: [(&str, &str, &str); 4] = [
    ("power_indirect", "nie_detected", "The indirect effect's interval excludes no effect"),
    ("power_mediator", "mediator_tpr", "A given mediator is found"),
    ("power_pathway", "named_or_rival_tpr", "A given pathway is named"),
    ("false_findings", "finding_false", ""),
];
const USUAL_POWER: f64 = 0.8;

/// The power at each sample size.
#[derive(Clone, Debug)]
pub struct PowerCurve {
    /// A measure is absent where it is not defined, as that of pathways is with no network.
    rows: Vec<(usize, [Option<Average>; 4])>,
    sentence: String,
    decisions: Vec<String>,
}

impl PowerCurve {
    /// `pilot` has its number of people, if there was one, and of metabolites.
    pub(super) fn new(
        power: &Power,
        pilot: (Option<usize>, usize),
        performances: &[(usize, Performance)],
        decisions: Vec<String>,
    ) -> Self {
        let row = |(size, performance): &(usize, Performance)| {
            (
                *size,
                MEASURES.map(|(_, measure, _)| {
                    performance.iter().find(|own| own.0 == measure).map(|own| own.1.to_owned())
                }),
            )
        };
        let rows = Vec::from_iter(performances.iter().map(row));
        Self { sentence: sentence(power, pilot, &rows), rows, decisions }
    }

    /// The table of `power.csv`.
    pub fn table(&self) -> Frame {
        let mut rows = Rows::of(&self.rows).count("sample_size", |row| row.0);
        for (place, (name, ..)) in MEASURES.into_iter().enumerate() {
            rows = rows.number(name, |row| Some(row.1[place]?.mean));
        }
        for (place, (name, ..)) in MEASURES.into_iter().enumerate() {
            rows = rows.number(&format!("{name}_mcse"), |row| row.1[place]?.error);
        }
        rows.finish()
    }

    /// What was assumed, and the power at the first size that gives 80% for the indirect effect, or else at the largest.
    pub fn sentence(&self) -> &str {
        &self.sentence
    }

    /// The curves, as SVG.
    pub fn figure(&self) -> String {
        let points = |place: usize| {
            let known =
                self.rows.iter().filter_map(|(size, own)| Some((*size as f64, own[place]?)));
            Vec::from_iter(known.map(|(size, own)| (size, own.mean, own.error.unwrap_or(0.0))))
        };
        hdmed_report::power_figure(&[0, 1, 2].map(|place| (MEASURES[place].2, points(place))))
    }

    /// Writes `power.csv`, `power.svg` and `power.txt` into a folder, whole or not at all.
    ///
    /// # Errors
    /// If writing fails, or would overwrite anything but an earlier calculation's unchanged files.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let mut output = OutputFolder::for_power(folder.as_ref())?;
        output.write("power.csv", |file| self.table().write_csv(file))?;
        output.write("power.svg", |file| file.write_all(self.figure().as_bytes()))?;
        output.write("power.txt", |file| writeln!(file, "{}", self.sentence))?;
        Ok(output.commit()?)
    }
}

/// The table with each Monte Carlo error in brackets, and the sentence.
impl fmt::Display for PowerCurve {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.decisions.iter().try_for_each(|text| writeln!(formatter, "Decided: {text}"))?;
        let cell = |own: &Option<Average>| {
            own.map_or("NA".to_owned(), |own| {
                format!("{:.2} ({:.2})", hundredths(own.mean), own.error.unwrap_or(0.0))
            })
        };
        let rows = self.rows.iter().map(|(size, own)| {
            [size.to_string()].into_iter().chain(own.iter().map(cell)).collect()
        });
        let table = hdmed_report::table(
            &["people", "indirect effect", "a mediator", "a pathway", "false findings"],
            rows,
        );
        writeln!(formatter, "Power, with its Monte Carlo error:\n{table}\n{}", self.sentence)
    }
}

fn sentence(
    power: &Power,
    (people, metabolites): (Option<usize>, usize),
    rows: &[(usize, [Option<Average>; 4])],
) -> String {
    let is_enough =
        |row: &&(usize, [Option<Average>; 4])| row.1[0].is_some_and(|own| own.mean >= USUAL_POWER);
    let (size, [indirect, mediator, pathway, wrong]) =
        rows.iter().find(is_enough).unwrap_or(&rows[rows.len() - 1]);
    let percent = |own: &Option<Average>| {
        format!("{:.0}%", 100.0 * hundredths(own.map_or(0.0, |own| own.mean)))
    };
    let source =
        people.map_or(format!("{metabolites} simulated, correlated metabolites"), |people| {
            format!("{metabolites} metabolites with the correlations of a pilot of {people} people")
        });
    let on_outcome = match power.ratio() {
        Some(ratio) => format!("the {ratio} for one SD of each is {}", power.outcome_effect()),
        None => {
            format!("one SD of each changes the outcome by {} residual SD", power.outcome_effect())
        }
    };
    let events = power.event_rate().map_or(String::new(), |rate| {
        format!(", and {}% of people have the event", (1e4 * rate).round() / 100.0)
    });
    let of_pathway = pathway
        .map_or(String::new(), |_| format!(" and {} to name a given pathway", percent(pathway)));
    format!(
        "With {size} people in two groups of equal size, we have {} power to detect the indirect effect by its 95% credible interval, {} to \
         identify a given mediator{of_pathway}, and expect {:.2} false findings. That is from {} simulated studies in hdmed {}, of {source}, \
         in which the exposure shifts {} by {} SD{} {on_outcome}{events}.",
        percent(indirect),
        percent(mediator),
        wrong.map_or(0.0, |own| own.mean),
        power.replicates,
        env!("CARGO_PKG_VERSION"),
        count(power.mediators, "mediator"),
        power.exposure_effect,
        if events.is_empty() { " and" } else { "," },
    )
}

/// Rounded once, so that the table and the sentence agree.
fn hundredths(share: f64) -> f64 {
    (100.0 * share).round() / 100.0
}

//! The columns that a family of outcomes needs beside the outcome itself.

/// A column that a likelihood declares it needs. The study, the readers and the program learn of it
/// from that declaration alone.
///
/// ```
/// use hdmed_study::{ExtraColumn, Metabolite, Study};
///
/// const TRIALS: ExtraColumn = ExtraColumn::new("trials", "the column of each count's number of trials");
/// let study = Study::builder()
///     .exposure("dose", &[0.0, 1.0])
///     .outcome("successes", &[3.0, 7.0])
///     .extra(TRIALS, "attempts", &[10.0, 12.0])
///     .metabolite(Metabolite::new("citrate", &[4.0, 8.0]))
///     .build()?;
/// assert_eq!(study.extra(TRIALS).unwrap().as_slice(), [10.0, 12.0]);
/// # Ok::<(), hdmed_study::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExtraColumn {
    /// The option that names it, in lower case with underscores.
    pub key: &'static str,
    /// What it is, as a phrase for help and messages.
    pub what: &'static str,
    /// How a table's cells become its numbers.
    pub coding: Coding,
    /// Whether the likelihood cannot do without it.
    pub required: bool,
}

/// How the cells of an [`ExtraColumn`] become numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coding {
    /// As they are.
    Numbers,
    /// 1 for an event and 0 for none, from any usual spelling.
    Events,
    /// The logarithms of times, which a table may hold logged or not.
    LogTimes,
    /// One number for each different label.
    Groups,
}

impl ExtraColumn {
    /// Whether each time ended in the event.
    pub const EVENT: Self = Self {
        coding: Coding::Events,
        ..Self::new(
            "event",
            "the column that is 1 where the time ended in the event, and 0 where it is censored",
        )
    };

    /// What is added to the logarithm of each count's mean.
    pub const OFFSET: Self = Self {
        coding: Coding::LogTimes,
        required: false,
        ..Self::new(
            "offset",
            "the column of each count's time at risk; of its logarithm, if it is named log...",
        )
    };

    /// When each person came under observation, on the scale of the times. Without it, all did at 0.
    pub const ENTRY: Self = Self {
        required: false,
        ..Self::new(
            "entry",
            "the column of when each person came under observation, such as their age at baseline",
        )
    };

    /// Equal numbers mark the cases and the controls that were matched to one another.
    pub const MATCHED_SET: Self = Self {
        coding: Coding::Groups,
        required: false,
        ..Self::new(
            "matched_set",
            "the column of matched case-control sets, for conditional logistic regression",
        )
    };

    /// Equal numbers mark the people who share a baseline hazard.
    pub const STRATA: Self = Self {
        coding: Coding::Groups,
        required: false,
        ..Self::new("strata", "the column whose values each have their own baseline hazard")
    };

    /// A required column of numbers.
    pub const fn new(key: &'static str, what: &'static str) -> Self {
        Self { key, what, coding: Coding::Numbers, required: true }
    }
}

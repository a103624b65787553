//! Dates as binary formats store them.

use chrono::{DateTime, Timelike};

pub(crate) const SECONDS_IN_DAY: f64 = 86_400.0;
/// The days of 1 January 1960, from which Stata and SAS count, and of 14 October 1582, from which SPSS does.
pub(crate) const YEAR_1960: f64 = -3653.0;
pub(crate) const YEAR_1582: f64 = -141_428.0;

/// How a format stores a date: as a count of units from an origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Calendar {
    /// In days from 1970.
    pub(crate) origin: f64,
    pub(crate) units_in_day: f64,
}

impl Calendar {
    /// The date as ISO 8601 writes it. As text it cannot pass for a measurement.
    pub(crate) fn write(self, count: f64) -> String {
        let seconds = ((self.origin + count / self.units_in_day) * SECONDS_IN_DAY).round();
        match DateTime::from_timestamp(seconds as i64, 0) {
            Some(moment) if moment.num_seconds_from_midnight() == 0 => {
                moment.date_naive().to_string()
            }
            Some(moment) => moment.naive_utc().to_string(),
            None => format!("date {count}"),
        }
    }
}

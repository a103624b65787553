//! Dates and lengths of time, as numbers of days.

use chrono::{Datelike, NaiveDate, NaiveTime, Timelike};

use crate::calendar::SECONDS_IN_DAY;
use crate::{Error, View, quote};

/// The orders of a date's parts, once every mark between them is a space.
const YEAR_FIRST: &[&str] = &["%Y %m %d", "%Y %B %d"];
const DAY_FIRST: &[&str] =
    &["%d %m %Y", "%d %B %Y", "%B %d %Y", "%d%B%Y", "%d %m %y", "%d %B %y", "%d%B%y"];
const MONTH_FIRST: &[&str] = &["%m %d %Y", "%m %d %y"];
/// Years of two digits that are further apart than this may be of either century.
const LONGEST_SPAN: f64 = 50.0 * 365.25;

/// The share of a day in a clock's time such as `08:30`, `08:30:15.5` or `8:30 PM`. Any zone is passed over.
fn share_of_day(clock: &str) -> Option<f64> {
    let formats = ["%I:%M:%S %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];
    let (time, _) =
        formats.iter().find_map(|format| NaiveTime::parse_and_remainder(clock, format).ok())?;
    Some(f64::from(time.num_seconds_from_midnight()) / SECONDS_IN_DAY)
}

/// The text before any clock's time, and that time as a share of a day.
fn without_clock(text: &str) -> Option<(&str, f64)> {
    let Some(colon) = text.find(':') else { return Some((text, 0.0)) };
    let before = text[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit());
    Some((before.trim_end_matches([' ', 'T', ',', '+']), share_of_day(&text[before.len()..])?))
}

/// The days from 1970, in the first of these orders that fits.
fn parse_date(text: &str, orders: &[&str]) -> Option<f64> {
    let (date, share) = without_clock(text)?;
    let date =
        Vec::from_iter(date.split(['-', '/', '.', ',', ' ']).filter(|part| !part.is_empty()));
    // A space in a format also fits none, and a short year would make a date of a dose such as 1-2-3.
    let is_whole = |order: &&&str| {
        order.split(' ').count() == date.len()
            && (!order.ends_with('y') || date[date.len() - 1].len() >= 2)
    };
    let mut readings = orders
        .iter()
        .filter(is_whole)
        .filter_map(|order| NaiveDate::parse_from_str(&date.join(" "), order).ok());
    let date = readings.find(|date| (1800..2200).contains(&date.year()))?;
    Some(f64::from(date.to_epoch_days()) + share)
}

/// The days in `101 days`, as R writes a difference of dates, or in pandas' `101 days 06:00:00`.
fn parse_duration(text: &str) -> Option<f64> {
    let (days, share) = without_clock(text)?;
    let count: f64 = days.strip_suffix(" days").or(days.strip_suffix(" day"))?.parse().ok()?;
    count.is_finite().then_some(count + share)
}

impl View<'_> {
    /// A field's dates as days from 1970, with NaN for a missing one. `None` unless most of its cells are dates.
    ///
    /// # Errors
    /// If a cell is no date, or the cells do not tell days from months, or one century from another.
    pub fn dates(&self, field: usize, records: &[usize]) -> Result<Option<Vec<f64>>, Error> {
        let read = |orders: &[&str]| {
            self.parsed(field, records, |text| {
                parse_date(text, YEAR_FIRST).or_else(|| parse_date(text, orders))
            })
        };
        let (by_day, by_month) = (read(DAY_FIRST), read(MONTH_FIRST));
        let refuse = |place: usize, doubt: &str| {
            let message = format!(
                "{} {doubt}; write the dates as 2018-01-31",
                quote(self.text(records[place], field))
            );
            Err(self.error(records[place], field, message))
        };
        let failures = |own: &[Option<f64>]| own.iter().filter(|day| day.is_none()).count();
        let best = if failures(&by_month) < failures(&by_day) { &by_month } else { &by_day };
        let Some(days) = self.whole(field, records, best, "is not a date like the others")? else {
            return Ok(None);
        };
        let differs =
            |place: &usize| by_month[*place].is_some_and(|day| (day - days[*place]).abs() > 0.5);
        if let Some(place) = (0..days.len()).find(differs).filter(|_| failures(&by_month) == 0) {
            return refuse(place, "may have its day first or its month first");
        }
        let span = days.iter().copied().fold(f64::MIN, f64::max)
            - days.iter().copied().fold(f64::MAX, f64::min);
        let has_short_year = |place: &usize| {
            let mut numbers =
                self.text(records[*place], field).split(|letter: char| !letter.is_ascii_digit());
            !days[*place].is_nan() && numbers.all(|digits| digits.len() < 4)
        };
        match (0..days.len()).find(has_short_year).filter(|_| span > LONGEST_SPAN) {
            Some(place) => refuse(place, "does not say its century"),
            None => Ok(Some(days)),
        }
    }

    /// A field's lengths of time in days, with NaN for a missing one. `None` unless most of its cells are such.
    ///
    /// # Errors
    /// If another cell is not.
    pub fn durations(&self, field: usize, records: &[usize]) -> Result<Option<Vec<f64>>, Error> {
        self.whole(
            field,
            records,
            &self.parsed(field, records, parse_duration),
            "is not a number of days like the others",
        )
    }

    /// NaN for a missing value, and `None` for a cell that cannot be parsed.
    fn parsed(
        &self,
        field: usize,
        records: &[usize],
        parse: impl Fn(&str) -> Option<f64>,
    ) -> Vec<Option<f64>> {
        let given = |record: usize| self.given(record, field).filter(|text| *text != "NaT");
        records.iter().map(|&record| given(record).map_or(Some(f64::NAN), &parse)).collect()
    }

    fn whole(
        &self,
        field: usize,
        records: &[usize],
        values: &[Option<f64>],
        fault: &str,
    ) -> Result<Option<Vec<f64>>, Error> {
        let (parsed, failed) = (
            values.iter().flatten().filter(|value| !value.is_nan()).count(),
            values.iter().filter(|own| own.is_none()).count(),
        );
        match values.iter().position(Option::is_none).map(|place| records[place]) {
            _ if parsed <= failed => Ok(None),
            Some(record) => Err(self.error(
                record,
                field,
                format!(
                    "{} {fault}; correct it, or declare it a missing value (`missing`)",
                    quote(self.text(record, field))
                ),
            )),
            None => Ok(Some(values.iter().flatten().copied().collect())),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::calendar::{Calendar, YEAR_1960};

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn every_spelling_gives_the_same_day(day in 0..30_000_i32, minute in 0..1440_u32) {
            let moment = NaiveDate::from_epoch_days(day).unwrap().and_hms_opt(minute / 60, minute % 60, 0).unwrap();
            let exact = f64::from(day) + f64::from(minute) / 1440.0;
            for (format, orders) in [
                ("%Y-%m-%dT%H:%M:%SZ", YEAR_FIRST),
                ("%Y/%m/%d %H:%M", YEAR_FIRST),
                ("%d.%m.%Y %H:%M", DAY_FIRST),
                ("%d-%b-%y %H:%M", DAY_FIRST),
                ("%d%b%Y %H:%M:%S", DAY_FIRST),
                ("%B %-d, %Y %H:%M", DAY_FIRST),
                ("%-m/%-d/%Y %-I:%M %p", MONTH_FIRST),
            ] {
                let text = moment.format(format).to_string();
                prop_assert!(parse_date(&text, orders).is_some_and(|own| (own - exact).abs() < 1e-9), "{}", text);
            }
            let stored = Calendar { origin: YEAR_1960, units_in_day: 1440.0 }.write((exact - YEAR_1960) * 1440.0);
            prop_assert!((parse_date(&stored, YEAR_FIRST).unwrap() - exact).abs() < 1e-9);
        }

        #[test]
        fn no_text_panics(text in "[0-9:/ .TZé+-]{0,14}( days)?[0-9: ]{0,6}") {
            let days = [parse_date(&text, DAY_FIRST), parse_date(&text, YEAR_FIRST), parse_duration(&text)];
            prop_assert!(days.iter().flatten().all(|day| day.is_finite()));
        }
    }
}

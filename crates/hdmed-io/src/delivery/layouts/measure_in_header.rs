//! One row a metabolite, under headers that say what was measured in which sample: `Area: P01.raw (F1)` as Compound Discoverer
//! has them, or such as `Intensity P01` and `P01_area`.

use hdmed_identity::{NAME_COLUMNS, describes_metabolites};
use hdmed_table::Sheet;

use crate::delivery::layout::{Layout, headed};
use crate::delivery::plan::Plan;
use crate::delivery::side::Side;

/// In order of preference, but that a measure comes after any that contains it.
const MEASURES: [&str; 14] = [
    "norm. area",
    "normalized area",
    "normalised area",
    "normalized intensity",
    "normalised intensity",
    "concentration",
    "peak area",
    "total area",
    "area",
    "peak intensity",
    "intensity",
    "abundance",
    "peak height",
    "height",
];
const GAPS: [char; 6] = [':', ' ', '_', '.', '-', '|'];
const TOP_ROWS: usize = 10;

pub(super) struct MeasureInHeader;

/// The measure that a header begins or ends with, and its sample.
fn parse(header: &str) -> Option<(&'static str, &str)> {
    // A name cleaner may have changed the gaps within the measure.
    let is = |text: &str, measure: &str| {
        text.bytes().zip(measure.bytes()).all(|(a, b)| {
            a.eq_ignore_ascii_case(&b) || (b == b' ' && GAPS.contains(&char::from(a)))
        })
    };
    MEASURES.into_iter().find_map(|measure| {
        let after = header
            .split_at_checked(measure.len())
            .filter(|(start, rest)| is(start, measure) && rest.starts_with(GAPS))
            .map(|own| own.1);
        let before = || {
            header
                .split_at_checked(header.len().checked_sub(measure.len())?)
                .filter(|(rest, end)| is(end, measure) && rest.ends_with(GAPS))
        };
        let sample = after.or_else(|| Some(before()?.0))?.trim_matches(GAPS);
        (!sample.starts_with('(')).then_some((measure, sample))
    })
}

/// Without Compound Discoverer's number for the file, if it has one.
fn without_file_number(sample: &str) -> Option<&str> {
    let (file, number) = sample.strip_suffix(')')?.rsplit_once(" (F")?;
    number.parse::<u32>().is_ok().then_some(file)
}

impl Layout for MeasureInHeader {
    fn name(&self) -> &'static str {
        "a table of peaks"
    }

    fn plan_assays(
        &self,
        sheet: &Sheet,
        is_of_study: &dyn Fn(&str) -> bool,
    ) -> Vec<(String, Plan)> {
        // `Valine area` heads a metabolite, so what is left must be known to be a sample.
        let is_sample = |cell: &&str| {
            parse(cell)
                .is_some_and(|(_, own)| without_file_number(own).is_some() || is_of_study(own))
        };
        let may_head = |&row: &usize| {
            sheet.text(row, 0).is_empty() || sheet.text(row, 0).contains(char::is_alphabetic)
        };
        let mut rows = (0..sheet.height().min(TOP_ROWS)).filter(may_head);
        let Some(header) = rows.find(|&row| sheet.row(row).filter(is_sample).nth(2).is_some())
        else {
            return Vec::new();
        };
        let parsed = |column: usize| parse(sheet.text(header, column));
        let plan = |measure: &str| {
            let mut samples = Side::new(
                headed(sheet, header, 0)
                    .filter(|&column| parsed(column).is_some_and(|own| own.0 == measure)),
            );
            samples.places.get(2)?;
            samples.add("sample", |column| {
                parsed(column).map_or("", |(_, own)| without_file_number(own).unwrap_or(own))
            });
            let first =
                headed(sheet, header, 0).find(|&column| is_sample(&sheet.text(header, column)))?;
            let facts = headed(sheet, header, 0).filter(|&column| {
                column < first
                    || (parsed(column).is_none()
                        && describes_metabolites(sheet.text(header, column)))
            });
            let mut metabolites = Side::new(header + 1..sheet.height());
            metabolites.add_columns(sheet, header, facts);
            metabolites.label_by_name(sheet, &NAME_COLUMNS);
            Some((measure.to_owned(), Plan::samples_in_columns(header, samples, metabolites)))
        };
        MEASURES.into_iter().filter_map(plan).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_sample_is_what_stands_beside_the_measure(sample in "[B-Dé0-9]([B-Dé0-9_ -]{0,8}[0-9])?", place in 0..MEASURES.len(), gap in "(: | |_)") {
            let measure = MEASURES[place];
            for header in [format!("{}{gap}{sample}", measure.to_uppercase()), format!("{sample}{gap}{measure}")] {
                prop_assert_eq!(parse(&header), Some((measure, &*sample)));
            }
            prop_assert_eq!(parse(&sample), None);
        }
    }
}

//! The mwTab files of the Metabolomics Workbench: lines that begin with a keyword, and blocks of
//! tabbed cells between `NAME_START` and `NAME_END`.

use std::collections::{BTreeMap, HashMap};

use hdmed_files::Error;
use hdmed_table::{Content, Sheet, ShortRows};

use crate::delivery::layout::{Layout, headed, lines};
use crate::delivery::plan::Plan;
use crate::delivery::side::Side;

const DATA: [&str; 3] = ["MS_METABOLITE_DATA", "NMR_METABOLITE_DATA", "NMR_BINNED_DATA"];

pub(super) struct MwTab;

impl Layout for MwTab {
    fn name(&self) -> &'static str {
        "mwTab"
    }

    fn is_document(&self, start: &str) -> bool {
        start.trim_start().starts_with("#METABOLOMICS WORKBENCH")
    }

    fn plan_file(&self, content: &mut Content) -> Result<Option<(Sheet, Plan)>, Error> {
        let path = content.path();
        let Some(text) = content.text().filter(|text| self.is_document(text)) else {
            return Ok(None);
        };
        let sheet = Sheet::of_lines(
            path,
            block(text, &DATA).map_err(|fault| Error::in_file(path, fault))?,
        )?;
        if sheet.height() == 0 {
            return Err(Error::in_file(
                path,
                "this mwTab file holds no measurements; those of an untargeted study are in a results file of their own",
            ));
        }
        let mut samples = Side::new(headed(&sheet, 0, 1));
        samples.add("Sample", |column| sheet.text(0, column));
        for (name, values) in factors(text) {
            samples.add(name, |column| values.get(sheet.text(0, column)).copied().unwrap_or(""));
        }

        let described = Sheet::of_lines(
            path,
            block(text, &["METABOLITES"]).map_err(|fault| Error::in_file(path, fault))?,
        )?;
        let rows = pair_off(&sheet, &described);
        let mut metabolites =
            Side::new((1..sheet.height()).filter(|&row| sheet.text(row, 0) != "Factors"));
        metabolites.add("key", |row| sheet.text(row, 0));
        for column in headed(&described, 0, 1) {
            metabolites.add(described.text(0, column), |row| {
                rows.get(&row).map_or("", |&row| described.text(row, column))
            });
        }
        let mut plan = Plan::samples_in_columns(0, samples, metabolites);
        plan.short_rows = ShortRows::Allow;
        Ok(Some((sheet, plan)))
    }
}

/// For each row of data, its row of description. Those that share a name go together in order, if they are as many; and
/// otherwise only if one description serves them all.
fn pair_off(data: &Sheet, described: &Sheet) -> HashMap<usize, usize> {
    let mut by_name = HashMap::<_, [Vec<usize>; 2]>::new();
    for (side, sheet) in [data, described].into_iter().enumerate() {
        (1..sheet.height())
            .for_each(|row| by_name.entry(sheet.text(row, 0)).or_default()[side].push(row));
    }
    let sure = by_name.into_values().filter(|[own, others]| [1, own.len()].contains(&others.len()));
    sure.flat_map(|[own, others]| own.into_iter().zip(others.into_iter().cycle())).collect()
}

/// The lines of the first block with one of these names; none if there is no such block.
fn block<'a>(text: &'a str, names: &[&str]) -> Result<Vec<(usize, &'a str)>, &'static str> {
    let is = |line: &str, end: &str| {
        line.trim().strip_suffix(end).is_some_and(|name| names.contains(&name))
    };
    let mut inside: Vec<_> =
        lines(text).skip_while(|(_, line)| !is(line, "_START")).skip(1).collect();
    let end = inside.iter().position(|(_, line)| is(line, "_END"));
    inside.truncate(
        end.or(inside.is_empty().then_some(0))
            .ok_or("a block of this mwTab file has no end; it may be cut short")?,
    );
    Ok(inside)
}

/// Each factor's value for each sample, from lines of a subject, a sample, `name:value | ...` and
/// `name=value; ...`.
fn factors(text: &str) -> BTreeMap<&str, HashMap<&str, &str>> {
    let mut factors = BTreeMap::<_, HashMap<_, _>>::new();
    for (_, line) in lines(text).filter(|(_, line)| line.starts_with("SUBJECT_SAMPLE_FACTORS")) {
        let mut cells = line.split('\t').skip(1).map(str::trim);
        let [subject, sample, main, more] = [(); 4].map(|()| cells.next().unwrap_or(""));
        let pairs = main.split('|').filter_map(|pair| pair.split_once(':'));
        let pairs = pairs.chain(more.split(';').filter_map(|pair| pair.split_once('=')));
        for (name, value) in pairs.chain([("Subject", subject)]) {
            factors.entry(name.trim()).or_default().entry(sample).or_insert(value);
        }
    }
    factors
}

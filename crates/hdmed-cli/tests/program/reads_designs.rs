//! Several levels and several imputations, from the tables to the report.

use crate::keeps_its_contract::FIT;
use crate::support::{Desk, number};

const SHORT: &str = "--chains 2 --warmup 50 --draws 100";

/// Writes a table again, with more columns before its own. Each list of cells makes one copy of a row.
pub(crate) fn prepend(desk: &Desk, file: &str, header: &str, cells: impl Fn(usize) -> Vec<String>) {
    let text = desk.read(file);
    let (first, rest) = text.split_once('\n').unwrap();
    let rows = rest.lines().enumerate().flat_map(|(row, line)| {
        cells(row).into_iter().map(move |cells| format!("{cells},{line}\n"))
    });
    std::fs::write(desk.path(file), format!("{header},{first}\n{}", String::from_iter(rows)))
        .unwrap();
}

#[test]
fn each_level_is_compared_with_the_reference_in_one_folder() {
    let desk = Desk::new();
    desk.run("simulate --scenario S2 --size 60,12 --out in");
    let arm = |row: usize| {
        format!(
            "{},{}",
            ["low", "high", "none"][row % 3],
            if row == 7 { "odd" } else { ["a", "b"][row % 2] }
        )
    };
    prepend(&desk, "in/samples.csv", "arm,typo", |row| vec![arm(row)]);
    let fit = format!("{} {SHORT}", FIT.replace("--exposure exposure", "--exposure arm"));
    let printed = desk.run(&format!("{fit} --reference none --summary --out out"));
    assert!(
        printed.contains("== arm = high against the reference, none ==")
            && printed.contains("== arm = low against"),
        "{printed}"
    );
    for level in ["high", "low"] {
        desk.run(&format!("{fit} --exposure-levels none,{level} --out one"));
        for table in ["effects", "pathways", "sensitivity", "draws"] {
            let mut own = desk.table(&format!("out/{table}.csv"));
            own.retain_mut(|row| row.remove("contrast").unwrap() == level);
            own.iter_mut().for_each(|row| row.retain(|_, cell| cell != "NA"));
            let mut alone = desk.table(&format!("one/{table}.csv"));
            alone.iter_mut().for_each(|row| row.retain(|_, cell| cell != "NA"));
            assert_eq!(own, alone, "{table}");
        }
    }
    assert!(desk.read("out/report.html").contains("arm = low against the reference, none"));
    desk.run("report out --out again");
    assert_eq!(desk.read("again/hdmed-results.sha256"), desk.read("out/hdmed-results.sha256"));
    assert!(
        hdmed::io::read_fit(desk.path("out"))
            .unwrap_err()
            .to_string()
            .contains("several contrasts")
    );
    desk.run(&format!("{fit} --reference none --contrast 0,1 --out swapped"));
    assert!(desk.row("swapped/effects.csv", "contrast", "none against low").contains_key("mean"));
    assert!(desk.read("swapped/report.html").contains("arm = none against the reference, low"));
    desk.refuses(&format!("{fit} --reference middle --out out"), "has no category 'middle'");
    desk.refuses(
        &format!("{} --out out", fit.replace("--exposure arm", "--exposure typo")),
        "for sample 'S8', the category 'odd' has 1 samples",
    );
}

#[test]
fn the_long_form_of_mice_is_pooled() {
    let desk = Desk::new();
    desk.run("simulate --scenario S2 --size 60,12 --out in");
    let copies = |row: usize, first: usize| {
        Vec::from_iter((first..=3).map(|copy| {
            format!(
                "{copy},{},{}",
                row + 1,
                if copy == 0 && row.is_multiple_of(4) {
                    "NA".to_owned()
                } else {
                    (row * (copy + 1) % 11).to_string() + ".5"
                }
            )
        }))
    };
    let (whole, fit) =
        (desk.read("in/samples.csv"), format!("{FIT} {SHORT} --covariates age --out out"));
    prepend(&desk, "in/samples.csv", ".imp,.id,age", |row| copies(row, 0)[..1].to_vec());
    assert!(
        desk.run(&format!("{fit} --summary"))
            .contains("25 of 100 samples are left out for a missing covariate (age)")
    );

    std::fs::write(desk.path("in/samples.csv"), &whole).unwrap();
    prepend(&desk, "in/samples.csv", ".imp,.id,age", |row| copies(row, 0));
    let fit = format!("{fit} --imputation .imp");
    let pooled = || {
        assert!(desk.run(&format!("{fit} --summary")).contains("Each of 3 completed data sets"));
        assert_eq!(desk.table("out/draws.csv").last().unwrap()[".chain"], "6");
        number(&desk.row("out/effects.csv", "effect", "nie"), "mean")
    };
    let with_one_panel = pooled();
    prepend(&desk, "in/metabolites.csv", ".imp", |_| ["1", "2", "3"].map(str::to_owned).into());
    assert_eq!(pooled(), with_one_panel);

    std::fs::write(desk.path("in/samples.csv"), whole).unwrap();
    prepend(&desk, "in/samples.csv", ".imp,.id,age", |row| {
        copies(row, if row == 4 { 2 } else { 1 })
    });
    desk.refuses(
        &fit,
        "sample 'S5' is complete in data set 2 of the imputations, but not in data set 1",
    );
}

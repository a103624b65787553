//! The targets for the whole `hdmed fit` process, at default settings and with its files written.

use hdmed::Analysis;
use hdmed::io::Inputs;

use crate::measure::{median, real_data, timed};
use crate::program::{Measured, Program};

const MODELS: [&str; 2] = ["pls", "joint"];

/// CPU seconds, effective draws in each and the saved fit's size, as means over runs that alternate with the
/// baseline's.
fn compare(label: &str, runs: impl Iterator<Item = String>) {
    let programs = Vec::from_iter([Program::todays()].into_iter().chain(Program::baseline()));
    let runs =
        Vec::from_iter(runs.map(|arguments| {
            Vec::from_iter(programs.iter().map(|program| program.fit(&arguments)))
        }));
    let mean = |program: usize, figure: fn(&Measured) -> f64| {
        runs.iter().map(|run| figure(&run[program])).sum::<f64>() / runs.len() as f64
    };
    let figures = |program| {
        [
            mean(program, Measured::rate),
            mean(program, |run| run.cpu_seconds),
            mean(program, |run| run.saved_megabytes),
        ]
    };
    let [rate, seconds, saved] = figures(0);
    println!(
        "  {label}: {rate:.0} ESS/s, {seconds:.2} CPU s, saved fit {saved:.1} MB; the first run: {}",
        runs[0][0]
    );
    if programs.len() > 1 {
        let [old, old_seconds, size] = figures(1);
        println!(
            "    baseline: {old:.0} ESS/s, {old_seconds:.2} CPU s, {size:.1} MB; today's time is {:.2} of that",
            seconds / old_seconds
        );
    }
}

/// Five data sets of the paper's scenario S2, on one thread.
pub(crate) fn paper() {
    for model in MODELS {
        let fit = |seed| Program::todays().simulate(&format!("--scenario S2 --seed {seed}"));
        compare(model, (1..=5).map(|seed| format!("{} --model {model} --threads 1", fit(seed))));
    }
}

/// QMDiab with KEGG, from twenty seeds, as one seed's effective size is unsure by a sixth.
pub(crate) fn cohort() {
    let Some(data) = real_data("") else { return };
    let files = format!(
        "--samples {0}cohorts/qmdiab/phenotypes.csv --metabolites {0}cohorts/qmdiab/plasma.csv --covariates AGE,GENDER \
         --annotations {0}cohorts/qmdiab/plasma_annotations.csv --network {0}networks/kgml-hsa --threads 1",
        data.display()
    );
    for question in
        ["--model joint --exposure T2D --outcome BMI", "--model pls --exposure T2D --outcome BMI"]
    {
        compare(question, (101..=120).map(|seed| format!("{files} {question} --seed {seed}")));
    }
}

/// PLS on 84 people by 301 lipids, whose classes are large pathways.
pub(crate) fn lipidome() {
    let Some(data) = real_data("") else { return };
    let study = "--samples @samples.csv --metabolites @metabolites.csv --network @../../networks/human-gem --exposure BMI --outcome ALT --model pls";
    println!(
        "  {}",
        Program::todays()
            .fit(&study.replace('@', &format!("{}cohorts/liver-lipidome/", data.display())))
    );
}

fn simulate_biobank(samples: usize, family: &str) -> String {
    Program::todays()
        .simulate(&format!("--scenario S2 --size 250,60 --sample-size {samples} --family {family}"))
}

/// 100,000 people and 250 metabolites.
pub(crate) fn biobank() {
    for family in ["gaussian", "binary", "survival"] {
        compare(
            family,
            [format!("{} --model joint", simulate_biobank(100_000, family))].into_iter(),
        );
    }
}

/// Cox's model on the age scale, at 100,000 and 500,000 people, beside the baseline's Weibull fit with no late entry.
pub(crate) fn late_entry() {
    for samples in [100_000, 500_000] {
        let study = simulate_biobank(samples, "survival");
        if let Some(baseline) = Program::baseline() {
            println!("  {samples}, baseline: {}", baseline.fit(&format!("{study} --model joint")));
        }
        let study = study.replace("family survival", "family cox");
        let path = study.split(' ').nth(1).expect("the samples are named first");
        let table = std::fs::read_to_string(path).expect("they were written");
        std::fs::write(path, on_the_age_scale(&table)).expect("it is our file");
        println!(
            "  {samples}: {}",
            Program::todays().fit(&format!("{study} --entry entry --model joint"))
        );
    }
}

/// Follow-up ends at the median time, and begins at three to six times that. The times are exponential,
/// so the age at entry changes no one's hazard.
fn on_the_age_scale(samples: &str) -> String {
    let rows = samples
        .strip_prefix("sample,exposure,outcome,event,covariate\n")
        .expect("those are the columns");
    let rows = Vec::from_iter(rows.lines().map(|row| Vec::from_iter(row.split(','))));
    let time = |row: &Vec<&str>| row[2].parse::<f64>().expect("a time is a number");
    let mut times = Vec::from_iter(rows.iter().map(time));
    let end = *times.select_nth_unstable_by(rows.len() / 2, f64::total_cmp).1;
    let aged = rows.iter().enumerate().map(|(place, row)| {
        let entry = 3.0 * end * (1.0 + place as f64 / rows.len() as f64);
        let (exit, event) =
            (entry + time(row).min(end), if time(row) > end { "0" } else { row[3] });
        format!("{},{},{exit},{event},{},{entry}\n", row[0], row[1], row[4])
    });
    "sample,exposure,outcome,event,covariate,entry\n".to_owned() + &String::from_iter(aged)
}

/// From the files of 100,000 people to a study, on one thread and on two.
pub(crate) fn reading() {
    let study = simulate_biobank(100_000, "gaussian");
    let paths = Vec::from_iter(study.split(' ').skip(1).step_by(2));
    let inputs =
        Inputs::new(paths[0], "exposure", "outcome").metabolites(paths[1]).network(paths[2]);
    let [one, two] = [1, 2].map(|threads| {
        let analysis = Analysis::new().outcome_model(hdmed::PlsModel::new()).threads(threads);
        let read = || {
            analysis
                .settings()
                .with_threads(|| Ok(inputs.read_all().expect("the files are sound").into_first()))
        };
        median(|| timed(read).1)
    });
    println!("  {one:.2} s on one thread, {two:.2} s on two: {:.2} times", one / two);
}

/// Ten times the metabolites, and ten times the samples.
pub(crate) fn scaling() {
    let program = Program::todays();
    for sizes in [
        ["2650,600", "26500,6000"],
        ["1000,226 --sample-size 2000", "1000,226 --sample-size 20000"],
    ] {
        let [small, large] = sizes.map(|size| {
            let study = program.simulate(&format!("--scenario S2 --size {size}"));
            MODELS.map(|model| program.fit(&format!("{study} --model {model}")))
        });
        for ((model, small), large) in MODELS.iter().zip(small).zip(large) {
            let ratios = [large.cpu_seconds / small.cpu_seconds, large.megabytes / small.megabytes];
            println!(
                "  {model}, {}: {small}\n  {model}, {}: {large}\n    ratios {ratios:.1?}",
                sizes[0], sizes[1]
            );
        }
    }
}

/// Every compound of KEGG's human maps, with a third of them exposed and correlated.
pub(crate) fn kegg() {
    let Some(kegg) = real_data("networks/kgml-hsa") else { return };
    let program = Program::todays();
    let study = program.simulate(&format!("--scenario correlated --network {}", kegg.display()));
    for model in MODELS.into_iter().rev() {
        compare(model, [format!("{study} --model {model}")].into_iter());
    }
}

/// How many of 20 default fits of each real study warn that they have not converged, by the joint model on Human-GEM.
pub(crate) fn convergence() {
    let Some(data) = real_data("") else { return };
    let qmdiab = "--samples @qmdiab/phenotypes.csv --metabolites @qmdiab/plasma.csv \
                  --annotations @qmdiab/plasma_annotations.csv --covariates AGE,GENDER";
    let studies = [
        (
            "RYGB",
            "--samples @../rygb/samples.csv --metabolites @../rygb/metabolites.csv",
            "--exposure arm --outcome hba1c_change",
        ),
        ("QMDiab", qmdiab, "--exposure T2D --outcome BMI"),
        ("QMDiab, binary", qmdiab, "--exposure BMI --outcome T2D --family binary"),
        (
            "breast cancer",
            "--samples @breast-plasma/samples.csv --metabolites @breast-plasma/metabolites.csv \
             --annotations @breast-plasma/annotations.csv --log2 --zeros-missing",
            "--exposure Age --outcome Label --outcome-levels Normal,Cancer --family binary --case-control",
        ),
        (
            "diaplasma",
            "--samples @diaplasma/samples.csv --metabolites @diaplasma/metabolites.csv.gz \
             --annotations @diaplasma/annotations.csv --zeros-missing --untargeted --ion-mode negative",
            "--exposure type --outcome bmi --covariates age",
        ),
    ];
    let located = |files: &str| {
        format!("{files} --network @../networks/human-gem")
            .replace('@', &format!("{}cohorts/", data.display()))
    };
    // That study has no outcome, so effects are planted in it.
    let covid =
        located("--samples @su-covid/samples.csv --metabolites @su-covid/metabolites.csv --log2");
    let covid = Program::todays().simulate(&format!("--scenario broad --signature Group {covid}"));
    let studies =
        studies.map(|(name, files, question)| (name, format!("{} {question}", located(files))));
    for (name, arguments) in studies.into_iter().chain([("COVID-19", covid)]) {
        let fit = |seed| Program::todays().fit(&format!("{arguments} --model joint --seed {seed}"));
        let runs = Vec::from_iter((101..=120).map(fit));
        let warned = runs.iter().filter(|run| run.warning.is_some()).count();
        let carried = runs.iter().filter(|run| run.was_carried_on).count();
        let seconds = runs.iter().map(|run| run.cpu_seconds).sum::<f64>() / runs.len() as f64;
        println!(
            "  {name}: {warned} warn, {carried} were carried on, {seconds:.1} CPU s on average"
        );
    }
}

//! Every family, design, layout and command, at a usual size and at ten times the people or the metabolites.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use hdmed::ChainRng;
use hdmed::rand::{RngExt, SeedableRng};

use crate::program::{Program, cpu_seconds, scratch};

/// People and metabolites.
const SIZES: [(usize, usize); 3] = [(500, 200), (5000, 200), (500, 2000)];
const STUDY: &str =
    "--samples @s.csv --metabolites @m.csv --network @n.csv --exposure arm --accept all --out @out";

/// Each one's name, and the flags that it adds to a fit or puts in place of others.
const FITS: [(&str, &str); 19] = [
    ("continuous", "--outcome y --covariates age"),
    ("PLS", "--outcome y --model pls"),
    ("Student t", "--outcome y --family student-t"),
    ("binary", "--outcome ill --family binary"),
    ("ordinal", "--outcome count --family ordinal"),
    ("count", "--outcome count --family count"),
    ("Cox", "--outcome time --event ill"),
    ("Cox, late entry", "--outcome exit --entry age --event ill"),
    ("Weibull", "--outcome time --event ill --family survival"),
    ("case-control", "--outcome ill --case-control"),
    ("matched sets", "--outcome ill --family binary --matched-set family"),
    ("weights", "--outcome y --weights age"),
    ("clusters", "--outcome y --subject family"),
    ("crossover", "--outcome y --subject family --within-subject"),
    ("groups", "--outcome y --by site"),
    ("interaction", "--outcome y --interaction"),
    ("intermediate", "--outcome y --intermediate age"),
    ("gaps", "--outcome y --metabolites @gaps.csv"),
    ("long table", "--outcome y --metabolites @long.csv"),
];

const IN_R: &str = "s <- read.csv('s.csv'); m <- read.csv('m.csv'); hdmedr::hdmed(y ~ arm, s, m, 'n.csv', accept = 'all', seed = 1)";
const IN_PYTHON: &str = "import hdmed, pandas as pd; \
    print(hdmed.fit(pd.read_csv('s.csv'), pd.read_csv('m.csv'), network='n.csv', exposure='arm', outcome='y', accept='all'))";

/// Pathways of ten correlated metabolites, of which four mediate.
fn write_study(folder: &Path, (people, metabolites): (usize, usize)) -> std::fmt::Result {
    let rng = &mut ChainRng::seed_from_u64(2027);
    let mut normal = || (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
    let header =
        format!("id{}\n", String::from_iter((0..metabolites).map(|own| format!(",m{own}"))));
    let (mut wide, mut gaps, mut long) =
        (header.clone(), header, "id,metabolite,value\n".to_owned());
    let mut samples = "id,arm,age,site,centre,family,y,ill,count,time,exit\n".to_owned();
    for person in 0..people {
        let (arm, mut shared, mut risk) = ((person % 2) as f64, 0.0, 0.0);
        [&mut wide, &mut gaps].into_iter().try_for_each(|table| write!(table, "s{person}"))?;
        for place in 0..metabolites {
            shared = if place % 10 == 0 { normal() } else { shared };
            let is_mediator = f64::from([0, 1, 10, 11].contains(&place));
            let value = 0.5 * shared + 0.85 * normal() + 0.6 * arm * is_mediator;
            risk += 0.3 * is_mediator * value;
            write!(wide, ",{value:.4}")?;
            writeln!(long, "s{person},m{place},{value:.4}")?;
            if normal() > 1.5 { write!(gaps, ",") } else { write!(gaps, ",{value:.4}") }?;
        }
        [&mut wide, &mut gaps].into_iter().try_for_each(|table| writeln!(table))?;
        let (age, y, time) =
            (55.0 + 8.0 * normal(), risk + normal(), (2.0 - risk + normal()).exp());
        let (ill, count) = (
            u8::from(risk + 1.7 * normal() > 1.0),
            (0.5 * risk + 0.7 * normal()).exp().min(6.0) as u32,
        );
        writeln!(
            samples,
            "s{person},{arm},{age:.1},site{},centre{},f{},{y:.4},{ill},{count},{time:.4},{:.4}",
            person / 2 % 4,
            person / 2 % 10,
            person / 4,
            age + 0.1 + time
        )?;
    }
    let network = format!(
        "pathway,member\n{}",
        String::from_iter((0..metabolites).map(|own| format!("p{},m{own}\n", own / 10)))
    );
    std::fs::create_dir_all(folder).expect("it is our folder");
    for (name, text) in [
        ("s.csv", samples),
        ("m.csv", wide),
        ("gaps.csv", gaps),
        ("long.csv", long),
        ("n.csv", network),
    ] {
        std::fs::write(folder.join(name), text).expect("it is our folder");
    }
    Ok(())
}

/// The peak of each way to multiply a study of 5,000 people and 1,500 metabolites, over the plain fit's.
pub(crate) fn memory() {
    let folder = scratch("study");
    write_study(&folder, (5000, 1500)).expect("text can be written");
    let samples = std::fs::read_to_string(folder.join("s.csv")).expect("it was written");
    let (header, rows) = samples.split_once('\n').expect("it has rows");
    let copies = (1..=10).flat_map(|copy| rows.lines().map(move |row| format!("{row},{copy}\n")));
    std::fs::write(
        folder.join("copies.csv"),
        format!("{header},copy\n{}", String::from_iter(copies)),
    )
    .expect("it is our folder");
    let peak = |flags: &str| {
        let arguments = format!(
            "{flags} --network @n.csv --exposure arm --outcome y --covariates age --accept all"
        );
        Program::todays().fit(&arguments.replace('@', &format!("{}/", folder.display()))).megabytes
    };
    let plain = peak("--samples @s.csv --metabolites @m.csv");
    for (name, flags) in [
        ("ten groups", "--samples @s.csv --metabolites @m.csv --by centre"),
        ("a long table", "--samples @s.csv --metabolites @long.csv"),
        ("ten imputations", "--samples @copies.csv --metabolites @m.csv --imputation copy"),
    ] {
        println!("  {name}: {:.2} times the plain fit's {plain:.0} MB", peak(flags) / plain);
    }
}

/// Prints the CPU seconds at the usual size, and how many times that the other two take.
pub(crate) fn everything() {
    let folders = SIZES.map(|size| {
        let folder = scratch(&format!("study-{}-{}", size.0, size.1));
        write_study(&folder, size).expect("text can be written");
        folder
    });
    let show = |name: &str, seconds: &dyn Fn(&Path) -> f64| {
        let [usual, people, metabolites] =
            folders.each_ref().map(|folder| seconds(folder).max(0.01));
        println!(
            "  {name}: {usual:.2} CPU s; {:.1} times for the people, {:.1} for the metabolites",
            people / usual,
            metabolites / usual
        );
    };
    let run = |name: &str, command: &str| {
        show(name, &|folder| {
            Program::todays().time(&command.replace('@', &format!("{}/", folder.display())))
        })
    };
    for (name, flags) in FITS {
        let study = if flags.contains("--metabolites") {
            STUDY.replace("--metabolites @m.csv", "")
        } else {
            STUDY.to_owned()
        };
        run(name, &format!("fit {study} {flags}"));
    }
    run("report", "report @out --out @again");
    run("confirm", &format!("fit {STUDY} --outcome y --confirm @again"));
    run("check", &format!("check {STUDY} --outcome y"));
    run("network", "network @n.csv --metabolites @m.csv");
    run(
        "power",
        "power --metabolites @m.csv --network @n.csv --sample-size 200 --replicates 10 --out @power",
    );
    for (name, program, flag, script) in
        [("R", "Rscript", "-e", IN_R), ("Python", "python3", "-c", IN_PYTHON)]
    {
        let command = |folder: &Path| {
            let mut command = Command::new(program);
            command.args([flag, script]).current_dir(folder);
            command
        };
        if command(&folders[0]).output().is_ok_and(|output| output.status.success()) {
            show(name, &|folder| cpu_seconds(&mut command(folder)));
        } else {
            println!("  {name}: not run, as the package is not installed");
        }
    }
}

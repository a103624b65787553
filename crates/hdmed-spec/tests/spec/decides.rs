//! With no option given, what the data settle is decided, and the answer is then right.

use hdmed_spec::{Results, Spec};
use hdmed_study::NoteKind;
use rand_distr::{Exp1, Uniform};

use crate::made::{Made, Values, assert_reaches, covers, shares};

/// A study in which only `m0` mediates, with a fault that no option mends.
struct Kind {
    name: &'static str,
    /// What any command must give.
    keys: &'static str,
    /// Words of the decision; empty if there is none to tell.
    told: &'static str,
    /// The natural indirect effect.
    truth: f64,
    make: fn(u64) -> Made,
}

const fn kind(
    name: &'static str,
    keys: &'static str,
    told: &'static str,
    truth: f64,
    make: fn(u64) -> Made,
) -> Kind {
    Kind { name, keys, told, truth, make }
}

/// `m0` carries 0.5. The exposure also moves `m5`, which a careless fit takes for a mediator.
pub(crate) fn plain(samples: usize, seed: u64) -> Made {
    let mut made = Made::new(samples, seed);
    made.mediate(0, 1.0, 0.5);
    made.m[5] += &made.x;
    made
}

fn with(mut made: Made, change: impl FnOnce(&mut Made)) -> Made {
    change(&mut made);
    made
}

fn each(made: &mut Made, change: impl Fn(f64) -> f64) {
    made.m.iter_mut().for_each(|values| values.mapv_inplace(&change));
}

fn worded(seed: u64, labels: [&'static str; 2]) -> Made {
    with(plain(300, seed), |made| made.label("x", made.x.map(|&x| labels[x as usize])))
}

fn binary(seed: u64) -> Made {
    with(plain(600, seed), |made| made.y = made.events(&(0.5 * &made.m[0] - 1.5)))
}

fn in_batches(seed: u64, name: &str) -> Made {
    with(plain(300, seed), |made| {
        let (batch, shifts) = (Values::from_shape_fn(300, |row| (row / 30) as f64), made.normal());
        let shift = batch.map(|&batch| shifts[batch as usize]);
        made.m[5] += &shift;
        made.y += &shift;
        made.set(name, &batch);
    })
}

pub(crate) fn on_age_scale(seed: u64) -> Made {
    let mut made = Made::new(1000, seed);
    let age = made.draw(Uniform::new(40.0_f64, 70.0).unwrap());
    let older = (&age - 55.0) / 8.66;
    made.x = made.events(&older);
    made.m[0] += &(0.8 * &made.x);
    made.m[5] += &(0.5 * &older);
    let hazard = (0.3 * &made.m[0] + 0.5 * &made.m[5]).exp();
    let death = (age.powi(6) + made.draw(Exp1) * 88_f64.powi(6) / hazard).powf(1.0 / 6.0);
    made.set("died", &(&death - &age).map(|years| f64::from(*years < 12.0)));
    made.y = Values::from_shape_fn(1000, |row| death[row].clamp(age[row] + 0.001, age[row] + 12.0));
    made.set("age", &age);
    made
}

/// A quarter are exposed, and have the slope 0.55 for the others' 0.3. There are 100 metabolites.
fn interacting(seed: u64) -> Made {
    let mut made = Made::new(400, seed);
    made.x = made.events(&Values::from_elem(400, -3_f64.ln()));
    let more = Vec::from_iter((12..100).map(|_| made.normal()));
    made.m.extend(more);
    made.m[0] += &(0.8 * &made.x);
    made.y += &(0.3 * &made.x + (0.3 + 0.25 * &made.x) * &made.m[0]);
    made
}

const KINDS: &[Kind] = &[
    kind("binary", "", "fitted as binary", 0.5, binary),
    kind("count", "", "fitted as a count", 0.5, |seed| {
        with(plain(300, seed), |made| made.y = made.counts(&(0.5 * &made.m[0]).exp()))
    }),
    kind("event", "event = 'died'", "Cox proportional hazards", -1.0, |seed| {
        with(plain(300, seed), |made| {
            let times = made.times(&(0.5 * &made.m[0]));
            made.set("died", &times.map(|&time| f64::from(time < 2.0)));
            made.y = times.map(|time| time.min(2.0));
        })
    }),
    kind("raw", "", "were logged", 0.5, |seed| {
        with(plain(300, seed), |made| each(made, |value| (0.6 * value).exp()))
    }),
    kind("raw zeros", "", "not detected", 0.5, |seed| {
        with(plain(300, seed), |made| {
            each(made, |value| if value < -1.5 { 0.0 } else { 1e4 * value.exp() })
        })
    }),
    kind("logged zeros", "", "not detected", 0.5, |seed| {
        with(plain(300, seed), |made| {
            each(made, |value| if value < -1.5 { 0.0 } else { 15.0 + value })
        })
    }),
    kind("spikes", "", "", 0.5, |seed| {
        with(plain(300, seed), |made| (0..12).for_each(|place| made.m[place][7 * place] += 40.0))
    }),
    kind("constant sum", "", "(PQN)", 0.5, |seed| {
        with(plain(300, seed), |made| {
            let more = Vec::from_iter((12..60).map(|_| made.normal()));
            made.m.extend(more);
            made.y += &(0.5 * &made.m[9]);
            made.m[5] += &(8.0 + &made.x);
            each(made, |value| (0.4 * value).exp());
            let total = made.m.iter().fold(Values::zeros(300), |sum, values| sum + values);
            made.m.iter_mut().for_each(|values| *values /= &total);
        })
    }),
    kind("placebo", "", "reference of x", 0.5, |seed| worded(seed, ["Placebo", "Drug"])),
    kind("signs", "", "reference of x", 0.5, |seed| worded(seed, ["-", "+"])),
    kind("bands", "", "reference of x", 0.5, |seed| worded(seed, ["<25", "25-30"])),
    kind("survivors", "", "reference of y", 0.5, |seed| {
        with(binary(seed), |made| {
            made.label("y", made.y.map(|&y| ["Survivor", "Non-survivor"][y as usize]))
        })
    }),
    kind("curved covariate", "covariates = ['age']", "fitted as a curve", 0.5, |seed| {
        with(plain(300, seed), |made| {
            let age = made.normal();
            made.m[5] += &(0.6 * age.powi(2));
            made.y += &(0.6 * age.powi(2));
            made.set("age", &(50.0 + 8.0 * age));
        })
    }),
    kind("curved direct effect", "", "", 0.25, |seed| {
        with(Made::new(300, seed), |made| {
            made.x = made.normal();
            made.mediate(0, 0.5, 0.5);
            made.m[5] += &(0.5 * &made.x + 0.5 * made.x.powi(2));
            made.y += &(0.5 * made.x.powi(2));
        })
    }),
    kind("named batch", "covariates = ['plate']", "read as categories", 0.5, |seed| {
        in_batches(seed, "plate")
    }),
    kind("unnamed batch", "covariates = ['b']", "read as categories", 0.5, |seed| {
        in_batches(seed, "b")
    }),
    kind("age at entry", "event = 'died'; entry = 'age'", "time of entry", 0.24, on_age_scale),
    kind("repeated people", "", "Rows repeat in person", 0.5, |seed| {
        with(Made::new(400, seed), |made| {
            made.cluster(4, 0.6);
            made.mediate(0, 1.0, 0.5);
            made.m[5] += &made.x;
        })
    }),
    kind("interaction", "", "", 0.44, interacting),
    // The exposure moves m0 from 0 to 1, so its square from 1 to 2 on average.
    kind("curved slope", "", "", 0.7, |seed| {
        with(plain(400, seed), |made| made.y += &(0.2 * made.m[0].powi(2)))
    }),
    kind("copy of the outcome", "", "nearly the outcome", 0.5, |seed| {
        with(plain(300, seed), |made| made.m[9] = 0.1 * &made.m[9] + &made.y)
    }),
    kind("phenotype", "", "look like phenotypes", 0.5, |seed| {
        with(plain(300, seed), |made| {
            let later = made.normal() + &made.y + &made.x;
            made.set("q7", &later);
            made.unmatched.push(("q7", later));
        })
    }),
];

fn decisions(results: &Results) -> String {
    let steps = results.contrasts()[0].0.notes().steps.iter();
    steps.filter(|step| step.kind == NoteKind::Decision).map(ToString::to_string).collect()
}

/// Rates mean little in a few studies.
fn measure(studies: u64, judges_rates: bool) {
    for Kind { name, keys, told, truth, make } in KINDS {
        let [is_told, covered, is_true] = shares(studies, |seed| {
            // A cohort's groups can be equal by chance.
            let results = make(seed).run(&format!("accept = ['case_control']; {keys}"));
            let summary = results.contrasts()[0].1;
            let is_true = summary
                .findings()
                .iter()
                .all(|finding| finding.metabolites.iter().any(|id| id == "m0"));
            [decisions(&results).contains(told), covers(summary, "nie", *truth), is_true]
        });
        assert_reaches(&format!("{name}, told"), is_told, 0.95, studies);
        if !judges_rates {
            continue;
        }
        assert_reaches(
            &format!("{name}, covered"),
            covered,
            if *name == "interaction" { 0.85 } else { 0.92 },
            studies,
        );
        assert_reaches(&format!("{name}, no false mediator"), is_true, 0.95, studies);
    }
}

#[test]
fn each_kind_is_decided() {
    measure(8, false);
}

#[test]
#[ignore = "takes minutes"]
fn each_kind_then_has_honest_intervals_and_true_mediators() {
    measure(200, true);
}

#[test]
fn an_option_that_is_given_wins() {
    let overruled = [
        ("binary", "family = 'gaussian'"),
        ("raw", "no_log2 = true"),
        ("raw", "log2 = false"),
        ("placebo", "reference = 'Drug'"),
        ("curved covariate", "linear = ['age']"),
        ("repeated people", "accept = ['repeated-samples']"),
        ("copy of the outcome", "always = ['m9']"),
    ];
    for (name, option) in overruled {
        let Kind { keys, told, make, .. } = KINDS.iter().find(|kind| kind.name == name).unwrap();
        assert!(!decisions(&make(1).run(&format!("{option}; {keys}"))).contains(told), "{option}");
    }
}

#[test]
fn the_record_of_a_fit_leaves_nothing_to_decide() {
    for Kind { name, keys, make, .. } in KINDS {
        let spec = make(1).spec(&format!("accept = ['case_control']; {keys}"));
        let first = spec.run().unwrap();
        let tables = ["samples", "metabolites", "network"].map(|key| (key, spec.get(key).unwrap()));
        let again = Spec::from_toml(&first.spec().unwrap().to_toml())
            .unwrap()
            .with_all(tables)
            .unwrap()
            .run()
            .unwrap();
        assert_eq!(
            (decisions(&again), again.table("effects")),
            (String::new(), first.table("effects")),
            "{name}"
        );
    }
}

#[test]
fn the_record_of_an_earlier_release_is_run_as_it_stands() {
    let made = with(worded(1, ["Placebo", "Drug"]), |made| {
        each(made, f64::exp);
        made.set("age", &made.m[11].clone());
    });
    let spec = made.spec("covariates = ['age']; accept = ['all']; linear = ['all']; no_winsorise = true; family = 'gaussian'; log2 = false");
    let tables = ["samples", "metabolites", "network"].map(|key| (key, spec.get(key).unwrap()));
    let record = spec.to_toml().replace("version = 4", "version = 2");
    let lines = record.lines().filter(|line| {
        ["accept", "linear", "no_winsorise", "no_log2"].iter().all(|key| !line.starts_with(key))
    });
    let results = Spec::from_toml(&Vec::from_iter(lines).join("\n"))
        .unwrap()
        .with_all(tables)
        .unwrap()
        .run()
        .unwrap();
    assert_eq!(results.table("effects"), spec.run().unwrap().table("effects"));
    assert_ne!(results.table("effects"), made.run("covariates = ['age']").table("effects"));
}

#[test]
fn winsorising_spares_what_the_exposure_or_a_covariate_explains() {
    let mut made = plain(300, 1);
    let is_rare = Values::from_shape_fn(300, |row| f64::from(row < 30));
    made.x = is_rare.clone();
    made.m[0] += &(20.0 * &is_rare);
    let male = Values::from_shape_fn(300, |row| f64::from(row % 10 == 0));
    made.m[1] += &(20.0 * &male);
    made.set("male", &male);
    // Most values of this one are the laboratory's fill.
    made.m[2].mapv_inplace(|value| value.max(0.5));
    made.m[3][100] = 50.0;
    let [as_given, pulled_in] = ["no_winsorise = true", ""].map(|keys| {
        let spec = made.spec(&format!("covariates = ['male']; accept = ['all']; {keys}"));
        spec.prepare().unwrap()[0].study().metabolites().to_vec()
    });
    let changed = as_given
        .iter()
        .zip(&pulled_in)
        .filter(|(a, b)| (&a.values() - &b.values()).iter().any(|gap| gap.abs() > 1.0));
    assert_eq!(Vec::from_iter(changed.map(|(own, _)| own.id())), ["m3"]);
}

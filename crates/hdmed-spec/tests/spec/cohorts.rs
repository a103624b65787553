//! Studies of each cohort design, in which `m0` mediates and ignoring the design gives the wrong answer.

use rand_distr::{Exp1, Uniform};

use crate::made::{Made, Values};

pub(crate) const SURVIVAL: &str = "family = 'survival'; event = 'died'; ";

/// Ages at a Weibull event of shape 5. People enter at 50 to 70 if still free of it. The indirect effect is -0.08.
pub(crate) fn late_entry(seed: u64) -> Made {
    let mut made = Made::new(900, seed);
    made.y = 4.55 - 0.06 * &made.x;
    made.mediate(0, 1.0, -0.08);
    made.y = made.y.exp() * made.draw(Exp1).powf(0.2);
    let entry = made.draw(Uniform::new(50.0, 70.0).unwrap());
    let rows = Vec::from_iter((0..900).filter(|&row| entry[row] < made.y[row]));
    made.keep(&rows);
    let entry = Values::from_iter(rows.iter().map(|&row| entry[row]));
    made.set("died", &(&made.y - &entry).map(|time| f64::from(*time < 15.0)));
    made.y.zip_mut_with(&entry, |exit, entry| *exit = exit.min(entry + 15.0));
    made.set("entry", &entry);
    made
}

/// `died` is 2 for another event, which `m5` hastens. The indirect effect is -0.4.
pub(crate) fn competing(seed: u64) -> Made {
    let mut made = Made::new(400, seed);
    made.y = -0.2 * &made.x;
    made.mediate(0, 1.0, -0.4);
    made.m[5] += &made.x;
    let [own, other] = [made.y.clone(), -0.4 * &made.m[5]].map(|location| made.times(&location));
    made.y = Values::from_shape_fn(400, |row| own[row].min(other[row]).min(1.3));
    made.set(
        "died",
        &Values::from_shape_fn(400, |row| {
            f64::from(made.y[row] == own[row]) + 2.0 * f64::from(made.y[row] == other[row])
        }),
    );
    made.set("either", &made.y.map(|&time| f64::from(time < 1.3)));
    made
}

/// Sets with these numbers of cases and controls in turn, which share an age. The outcome is rare, so the cases are the
/// population tilted by its odds. The indirect effect is 0.6.
pub(crate) fn matched(sizes: &[[usize; 2]], sets: usize, seed: u64) -> Made {
    let members = |set: usize| {
        let [cases, controls] = sizes[set % sizes.len()];
        (0..cases + controls).map(move |place| (set, f64::from(place < cases)))
    };
    let (of_row, cases): (Vec<_>, Vec<_>) = (0..sets).flat_map(members).unzip();
    let (mut made, cases) = (Made::new(cases.len(), seed), Values::from(cases));
    let ages = made.normal();
    let age = Values::from_iter(of_row.iter().map(|&set| ages[set]));
    made.x = made.events(&(&age - 0.5 + 0.9 * &cases));
    made.m[0] += &(&made.x + 1.5 * &age + 0.6 * &cases);
    made.m[5] += &(&made.x + 1.5 * &age);
    made.y = cases;
    made.set("age", &age);
    made.label("set", of_row.iter().map(|set| format!("set {set}")));
    made
}

/// Each person is seen so many times, every other one exposed. A lasting trait adds to `m5` and to the outcome. The
/// indirect effect is 0.5.
pub(crate) fn crossover(visits: usize, seed: u64) -> Made {
    let mut made = Made::new(240, seed);
    made.cluster(visits, 0.4);
    made.x = Values::from_shape_fn(240, |row| ((row + row / visits) % 2) as f64);
    let traits = made.normal();
    let lasting = Values::from_shape_fn(240, |row| traits[row / visits]);
    let period = Values::from_shape_fn(240, |row| (row % visits) as f64);
    made.m[5] += &(&made.x + &lasting);
    made.y += &(0.3 * &made.x + 1.5 * &lasting + 0.2 * &period);
    made.mediate(0, 1.0, 0.5);
    made.set("period", &period);
    made.set("age", &(50.0 + 5.0 * lasting.cos()));
    made
}

/// The indirect effect is 0.6 in women, who sort first, and -0.6 in men.
pub(crate) fn sexes(seed: u64) -> Made {
    let mut made = Made::new(400, seed);
    let sign = Values::from_shape_fn(400, |row| if row < 200 { 1.0 } else { -1.0 });
    made.label("sex", sign.map(|&sign| if sign > 0.0 { "F" } else { "M" }));
    made.m[0] += &(sign * &made.x);
    made.mediate(0, 0.0, 0.6);
    made
}

/// Exposures `a`, `b` and `c`, which correlate at 0.6. A unit of each has an indirect effect of 0.25, 0.15 and 0.
pub(crate) fn mixture(seed: u64) -> (Made, [Values; 3]) {
    let mut made = Made::new(400, seed);
    let shared = 0.6_f64.sqrt() * made.normal();
    let exposures = [1.0, 2.0, 1.0].map(|sd| sd * (&shared + 0.4_f64.sqrt() * made.normal()));
    ["a", "b", "c"].iter().zip(&exposures).for_each(|(name, values)| made.set(name, values));
    made.m[0] += &(0.5 * &exposures[0] + 0.3 * &exposures[1]);
    made.y.scaled_add(0.2, &exposures[2]);
    made.mediate(0, 0.0, 0.5);
    (made, exposures)
}

//! Generated studies, as an analyst would hand them over.

use std::collections::BTreeMap;

use hdmed_fit::Summary;
use hdmed_ising::ChainRng;
use hdmed_spec::{Results, Spec};
use hdmed_study::WarningKind;
use hdmed_table::{Column, Frame};
use ndarray::Array1;
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Exp1, Poisson, StandardNormal};

/// The keys under which nothing is decided or asked, and a warning stands in its place.
pub(crate) const AS_GIVEN: &str = "accept = ['all']; linear = ['all']; no_winsorise = true; ";

pub(crate) type Values = Array1<f64>;

/// An exposure `x` of two equal arms, an outcome `y`, and twelve metabolites from `m0` on in three pathways. All are
/// independent until a test says otherwise.
pub(crate) struct Made {
    pub(crate) rng: ChainRng,
    pub(crate) x: Values,
    pub(crate) y: Values,
    pub(crate) m: Vec<Values>,
    /// Other columns of the metabolite table, which the network lacks.
    pub(crate) unmatched: Vec<(&'static str, Values)>,
    /// Other columns of the samples table. One named `x` or `y` takes that one's place.
    columns: BTreeMap<String, Column>,
}

impl Made {
    pub(crate) fn new(samples: usize, seed: u64) -> Self {
        let x = Values::from_shape_fn(samples, |row| (row % 2) as f64);
        let mut made = Self {
            rng: ChainRng::seed_from_u64(seed),
            y: x.clone(),
            x,
            m: Vec::new(),
            unmatched: Vec::new(),
            columns: BTreeMap::new(),
        };
        made.y = made.normal();
        made.m = (0..12).map(|_| made.normal()).collect();
        made
    }

    pub(crate) fn draw(&mut self, distribution: impl Distribution<f64>) -> Values {
        self.x.map(|_| distribution.sample(&mut self.rng))
    }

    pub(crate) fn normal(&mut self) -> Values {
        self.draw(StandardNormal)
    }

    /// The exposure moves the metabolite, which then has this slope.
    pub(crate) fn mediate(&mut self, metabolite: usize, effect: f64, slope: f64) {
        self.m[metabolite].scaled_add(effect, &self.x);
        self.y.scaled_add(slope, &self.m[metabolite]);
    }

    /// Makes subjects of so many rows, who are exposed as a whole and share this much of every variance.
    pub(crate) fn cluster(&mut self, rows: usize, shared: f64) {
        self.x = Values::from_shape_fn(self.x.len(), |row| (row / rows % 2) as f64);
        self.label("person", (0..self.x.len()).map(|row| format!("p{}", row / rows)));
        for place in 0..=self.m.len() {
            let own = self.normal();
            let values = self.m.get_mut(place).unwrap_or(&mut self.y);
            *values = Values::from_shape_fn(own.len(), |row| {
                shared.sqrt() * own[row / rows] + (1.0 - shared).sqrt() * values[row]
            });
        }
    }

    pub(crate) fn events(&mut self, log_odds: &Values) -> Values {
        log_odds.map(|log_odds| f64::from(self.rng.random_bool(risk(*log_odds))))
    }

    pub(crate) fn counts(&mut self, means: &Values) -> Values {
        means.map(|mean| Poisson::new(*mean).unwrap().sample(&mut self.rng))
    }

    /// Weibull times of shape 2, whose logarithms have this location.
    pub(crate) fn times(&mut self, location: &Values) -> Values {
        location.exp() * self.draw(Exp1).sqrt()
    }

    pub(crate) fn set(&mut self, name: &str, values: &Values) {
        self.columns.insert(name.to_owned(), Column::Numbers(values.to_vec()));
    }

    pub(crate) fn label(
        &mut self,
        name: &str,
        labels: impl IntoIterator<Item = impl Into<String>>,
    ) {
        self.columns.insert(name.to_owned(), Column::of_texts(labels));
    }

    /// Keeps these rows. Other columns must be set afterwards.
    pub(crate) fn keep(&mut self, rows: &[usize]) {
        for values in self.m.iter_mut().chain([&mut self.x, &mut self.y]) {
            *values = rows.iter().map(|&row| values[row]).collect();
        }
    }

    pub(crate) fn phenotypes(&self) -> BTreeMap<String, Column> {
        let mut columns = self.columns.clone();
        for (name, values) in [("x", &self.x), ("y", &self.y)] {
            columns.entry(name.to_owned()).or_insert_with(|| Column::Numbers(values.to_vec()));
        }
        columns
    }

    /// The joint model with one short chain, unless these keys, parted by semicolons, say otherwise. The last has its way.
    pub(crate) fn spec(&self, keys: &str) -> Spec {
        let ids =
            || ("id".to_owned(), Column::of_texts((0..self.x.len()).map(|row| format!("s{row}"))));
        let names = || (0..self.m.len()).map(|place| format!("m{place}"));
        let metabolites = names().zip(self.m.iter().map(|values| Column::Numbers(values.to_vec())));
        let metabolites = metabolites.chain(
            self.unmatched
                .iter()
                .map(|(name, values)| ((*name).to_owned(), Column::Numbers(values.to_vec()))),
        );
        let pathways = Column::of_texts((0..self.m.len()).map(|place| format!("p{}", place / 4)));
        let exposure = if keys.contains("mixture") { "" } else { "exposure = 'x'; " };
        let keys = format!(
            "{exposure}outcome = 'y'; chains = 1; threads = 1; warmup = 200; draws = 600; {keys}"
        );
        let lines =
            BTreeMap::from_iter(keys.split("; ").map(|line| (line.split(' ').next(), line)));
        Spec::from_toml(&Vec::from_iter(lines.into_values()).join("\n"))
            .and_then(|spec| {
                spec.with(
                    "samples",
                    Frame::new([ids()].into_iter().chain(self.phenotypes())).unwrap(),
                )
            })
            .and_then(|spec| {
                spec.with(
                    "metabolites",
                    Frame::new([ids()].into_iter().chain(metabolites)).unwrap(),
                )
            })
            .and_then(|spec| {
                spec.with(
                    "network",
                    Frame::new([("pathway", pathways), ("metabolite", Column::of_texts(names()))])
                        .unwrap(),
                )
            })
            .unwrap()
    }

    #[track_caller]
    pub(crate) fn run(&self, keys: &str) -> Results {
        self.spec(keys).run().unwrap()
    }

    /// The first contrast's summary.
    #[track_caller]
    pub(crate) fn fit(&self, keys: &str) -> Summary {
        self.run(keys).contrasts()[0].1.clone()
    }

    /// The warning of this kind that is given before sampling, if any, when nothing is decided.
    #[track_caller]
    pub(crate) fn warning(&self, keys: &str, kind: WarningKind) -> Option<String> {
        let problems = self.spec(&format!("{AS_GIVEN}{keys}")).prepare().unwrap();
        let mut warnings = problems.iter().flat_map(|problem| &problem.study().notes().warnings);
        warnings.find(|warning| warning.kind == kind).map(|warning| warning.message.to_string())
    }
}

pub(crate) fn risk(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

pub(crate) fn covers(summary: &Summary, effect: &str, truth: f64) -> bool {
    let estimate = &summary.effect(effect).unwrap().estimate;
    (estimate.lower..=estimate.upper).contains(&truth)
}

pub(crate) fn finds(summary: &Summary, metabolite: &str) -> bool {
    summary
        .findings()
        .iter()
        .any(|finding| finding.metabolites.iter().any(|member| member == metabolite))
}

/// The mean of each measure over so many studies. Every rule was tuned on seeds below 10,000.
pub(crate) fn means<const N: usize>(
    studies: u64,
    measure: impl Fn(u64) -> [f64; N] + Sync,
) -> [f64; N] {
    let first = 10_000;
    let half =
        |start: u64| Vec::from_iter((first + start..first + studies).step_by(2).map(&measure));
    let all = std::thread::scope(|scope| {
        let odd = scope.spawn(|| half(1));
        [half(0), odd.join().unwrap()].concat()
    });
    std::array::from_fn(|place| all.iter().map(|own| own[place]).sum::<f64>() / studies as f64)
}

/// The share of the studies in which each thing holds.
pub(crate) fn shares<const N: usize>(
    studies: u64,
    holds: impl Fn(u64) -> [bool; N] + Sync,
) -> [f64; N] {
    means(studies, |seed| holds(seed).map(f64::from))
}

/// Checks that a share of so many studies is no more than three Monte Carlo errors below the target.
#[track_caller]
pub(crate) fn assert_reaches(what: &str, share: f64, target: f64, studies: u64) {
    println!("{what}: {:.1}% of {studies}", 100.0 * share);
    assert!(
        share >= target - 3.0 * (target * (1.0 - target) / studies as f64).sqrt(),
        "{what}: {share} of {studies}"
    );
}

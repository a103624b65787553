//! A marker is planted wherever a person's data can enter. The analyst is told of it, and the report never shows it.

use std::collections::BTreeMap;

use hdmed_spec::Spec;

use crate::made::Made;

const PEOPLE: usize = 80;
/// Every sample's ID and every planted word has the first. A planted number has the digits of the second.
const MARKERS: [&str; 2] = ["QZX", "86753"];

/// The two tables as cells, header first. The samples have `id,x,y,age,site,w,died`, and the metabolites `id,m0,...,m11`.
struct Tables {
    samples: Vec<Vec<String>>,
    metabolites: Vec<Vec<String>>,
}

impl Tables {
    fn new() -> Self {
        let mut made = Made::new(PEOPLE, 1);
        made.mediate(0, 1.5, 1.0);
        let (age, cells) =
            (made.normal(), |line: String| Vec::from_iter(line.split(',').map(str::to_owned)));
        let of_person = |row: usize| {
            let (arm, site) = (["diet", "drug"][row % 2], ["north", "south", "east"][row % 3]);
            let state = if row.is_multiple_of(5) { "alive" } else { "dead" };
            cells(format!(
                "QZX{row},{arm},{:.3},{:.3},{site},1,{state}",
                20.0 + made.y[row],
                50.0 + age[row]
            ))
        };
        let measured = |row: usize| {
            let values = made.m.iter().map(|own| format!(",{:.3}", (7.0 + own[row]).exp2()));
            cells(format!("QZX{row}{}", String::from_iter(values)))
        };
        let names = String::from_iter((0..made.m.len()).map(|place| format!(",m{place}")));
        Self {
            samples: [cells("id,x,y,age,site,w,died".to_owned())]
                .into_iter()
                .chain((0..PEOPLE).map(of_person))
                .collect(),
            metabolites: [cells(format!("id{names}"))]
                .into_iter()
                .chain((0..PEOPLE).map(measured))
                .collect(),
        }
    }
}

fn set(table: &mut [Vec<String>], column: &str, cell: impl Fn(usize) -> Option<String>) {
    if !table[0].iter().any(|name| name == column) {
        table.iter_mut().for_each(|row| row.push(column.to_owned()));
    }
    let place = table[0].iter().position(|name| name == column).unwrap();
    for (row, cells) in table[1..].iter_mut().enumerate() {
        cell(row).into_iter().for_each(|text| cells[place] = text);
    }
}

fn put(table: &mut [Vec<String>], column: &str, rows: &[usize], text: &str) {
    set(table, column, |row| rows.contains(&row).then(|| text.to_owned()));
}

fn made_long(table: &mut Vec<Vec<String>>) {
    let cells = table[1..].iter().flat_map(|row| {
        (1..row.len()).map(|at| vec![row[0].clone(), table[0][at].clone(), row[at].clone()])
    });
    *table = [["id", "metabolite", "value"].map(str::to_owned).to_vec()]
        .into_iter()
        .chain(cells)
        .collect();
}

const SURVIVAL: &str = "family = 'survival'; event = 'died'";

/// What is planted, the keys that it needs, and how.
type Plant = (&'static str, &'static str, fn(&mut Tables));

const PLANTS: &[Plant] = &[
    ("a title", "", |own| own.samples.insert(0, vec!["Patient QZX".to_owned()])),
    ("a footnote", "", |own| own.metabolites.push(vec!["QZX withdrew".to_owned()])),
    ("a column of names", "", |own| {
        set(&mut own.metabolites, "name", |row| Some(format!("Ann QZX {row}")))
    }),
    ("text among numbers", "", |own| {
        set(&mut own.metabolites, "other", |row| {
            Some(if row == 3 { "QZX".to_owned() } else { format!("{row}.5") })
        })
    }),
    ("a sample in one table", "", |own| _ = own.metabolites.pop()),
    ("a QC sample", "", |own| put(&mut own.metabolites, "id", &[4], "QC_QZX")),
    ("IDs of a long table", "", |own| {
        made_long(&mut own.metabolites);
        own.metabolites[2][0] = "qzx0".to_owned();
    }),
    ("a missing outcome", "", |own| put(&mut own.samples, "y", &[4], "NA")),
    ("a word for a gap", "missing = ['QZX']", |own| put(&mut own.samples, "age", &[4], "QZX")),
    ("a far covariate", "", |own| put(&mut own.samples, "age", &[4], "86753")),
    ("a category of one", "", |own| put(&mut own.samples, "site", &[4], "QZX")),
    ("a category of four", "", |own| put(&mut own.samples, "site", &[4, 5, 6, 7], "zQZX")),
    ("a rare reference", "", |own| put(&mut own.samples, "site", &[4, 5], "aQZX")),
    ("a rare arm left out", "exposure_levels = ['diet', 'drug']", |own| {
        put(&mut own.samples, "x", &[4], "QZX")
    }),
    ("a rare arm", "", |own| put(&mut own.samples, "x", &[4, 5, 6, 7], "zQZX")),
    ("a rare arm of times", SURVIVAL, |own| put(&mut own.samples, "x", &[0, 5, 10, 15], "zQZX")),
    ("a rare outcome", "family = 'binary'", |own| {
        set(&mut own.samples, "y", |row| Some(if row < 4 { "zQZX" } else { "well" }.to_owned()))
    }),
    ("a rare competing event", "family = 'survival'; event = 'died'; competing = ['QZX']", |own| {
        put(&mut own.samples, "died", &[4], "QZX")
    }),
    ("the shortest time", SURVIVAL, |own| {
        put(&mut own.samples, "y", &[4], "0");
        put(&mut own.samples, "y", &[6], "1.73506");
    }),
    ("the least exposure", "", |own| {
        set(&mut own.samples, "x", |row| {
            Some(match row {
                0 => "<LOD".to_owned(),
                1 => "0.86753".to_owned(),
                _ => format!("{row}.5"),
            })
        })
    }),
    ("the largest weight", "weights = 'w'", |own| put(&mut own.samples, "w", &[4], "25")),
    ("a negative abundance", "", |own| put(&mut own.metabolites, "m3", &[4], "-1")),
    ("an unmatched column's least value", "", |own| {
        set(&mut own.metabolites, "other", |row| {
            Some(if row == 0 { "-86753".to_owned() } else { format!("-{row}.5") })
        })
    }),
    ("an extreme value", "no_winsorise = true", |own| {
        put(&mut own.metabolites, "m3", &[4], "1e30")
    }),
    ("a sample of gaps", "", |own| {
        (0..9).for_each(|place| put(&mut own.metabolites, &format!("m{place}"), &[4], "NA"))
    }),
    ("an excluded sample", "exclude_samples = ['QZX4']", |_| {}),
];

#[test]
fn no_marker_reaches_the_report_or_its_figures() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, rows: &[Vec<String>]| {
        std::fs::write(
            folder.path().join(name),
            String::from_iter(rows.iter().map(|row| row.join(",") + "\n")),
        )
        .unwrap();
        folder.path().join(name)
    };
    let members = (0..12).map(|place| vec![format!("p{}", place / 4), format!("m{place}")]);
    let network = write(
        "sets.csv",
        &Vec::from_iter(
            [vec!["pathway".to_owned(), "member".to_owned()]].into_iter().chain(members),
        ),
    );
    for (what, keys, plant) in PLANTS {
        let mut tables = Tables::new();
        plant(&mut tables);
        let keys = format!(
            "exposure = 'x'; outcome = 'y'; covariates = ['age', 'site']; accept = ['time_to_event', 'late_entry', 'small_arm', 'missing_code']; log2 = true; chains = 1; warmup = 50; draws = 100; {keys}"
        );
        let lines =
            BTreeMap::from_iter(keys.split("; ").map(|line| (line.split(' ').next(), line)));
        let paths = [
            ("samples", write("s.csv", &tables.samples)),
            ("metabolites", write("m.csv", &tables.metabolites)),
            ("network", network.clone()),
        ];
        let spec = Spec::from_toml(&Vec::from_iter(lines.into_values()).join("\n")).unwrap();
        let results =
            spec.with_all(paths.map(|(key, path)| (key, path.into()))).unwrap().run().expect(what);
        let marked = |report: hdmed_report::Report| {
            let all = String::from_iter(report.figures().map(|(_, svg)| svg)) + report.html();
            let is_checksum = |word: &&str| word.len() == 64;
            let mut words = all.split(['<', '>']).filter(|word| !is_checksum(word));
            words
                .find(|words| MARKERS.iter().any(|marker| words.to_uppercase().contains(marker)))
                .map(str::to_owned)
        };
        assert_eq!(marked(results.report()), None, "{what}");
        assert!(
            marked(hdmed_report::Report::showing_samples(&results.contrasts())).is_some(),
            "{what} was never told"
        );
    }
}

#[test]
fn the_methods_do_not_depend_on_what_a_file_is_called() {
    let made = Made::new(PEOPLE, 1);
    let spec = made.spec("rank_normal = true");
    let (mut study, network) = spec.inputs().unwrap().read_all().unwrap().into_first();
    study.notes_mut().add_source("e", "0");
    let fit = spec.analysis().unwrap().fit(&study, &network).unwrap();
    let report = hdmed_report::Report::new(&fit, &fit.summary());
    assert!(
        report
            .html()
            .split_once("id=\"methods\"")
            .unwrap()
            .1
            .contains("normal scores of their ranks")
    );
}

#[test]
fn an_override_of_direction_in_a_name_reaches_no_page() {
    let mut made = Made::new(PEOPLE, 1);
    made.label("x", (0..PEOPLE).map(|row| ["diet", "dr\u{202e}ug"][row % 2]));
    let results = made.run("");
    let report = results.report();
    assert!(report.html().contains("drug") && !report.html().contains('\u{202e}'));
    assert!(report.figures().all(|(_, svg)| !svg.contains('\u{202e}')));
}

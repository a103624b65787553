//! Published studies give the published answers.

use crate::support::{Desk, Row, number};

pub(crate) const RYGB: &str = "fit --samples data/rygb/samples.csv --metabolites data/rygb/metabolites.csv --exposure arm --out out";

fn leading(desk: &Desk, count: usize) -> Vec<String> {
    desk.table("out/pathways.csv").iter().take(count).map(|row| row["pathway"].clone()).collect()
}

#[test]
#[ignore = "needs the real data"]
fn rygb_and_hba1c() {
    let desk = Desk::with_data();
    let printed = desk.run(&format!(
        "{RYGB} --network data/networks/kgml-hsa --outcome hba1c_change --model pls --draws 5000 --summary"
    ));
    assert!(
        printed.contains("35 samples and 223 metabolites in 77 pathways")
            && !printed.contains("have not converged"),
        "{printed}"
    );
    assert!(
        printed.contains("arm = RYGB against the reference, DWM")
            && printed.contains("selected in 0 pathways")
    );
    // Least squares gives -1.31; the paper has alpha = -1.47 for retinol. Both are given to two places,
    // and the slab shrinks alpha by 1 / (1 + 10 n / 4), about 1%.
    let total = desk.row("out/effects.csv", "effect", "te");
    assert!(
        (number(&total, "mean") + 1.31).abs() < 0.005 + 5.0 * number(&total, "mcse"),
        "{total:?}"
    );
    let [retinol, creatine] =
        ["C00473", "C00300"].map(|id| desk.row("out/metabolites.csv", "metabolite", id));
    assert!(
        (number(&retinol, "alpha_if_selected") + 1.46 / (1.0 + 4.0 / 350.0)).abs() < 0.005,
        "{retinol:?}"
    );
    assert!(number(&retinol, "slope_if_selected") < 0.0);
    assert!(
        number(&creatine, "alpha_if_selected") < 0.0
            && number(&creatine, "slope_if_selected") > 0.0
    );
    // Cofactors; arginine and proline; glycine, serine and threonine. Ranks five to ten are near ties.
    assert!(
        ["hsa01240", "hsa00330", "hsa00260"]
            .iter()
            .all(|id| leading(&desk, 10).contains(&id.to_string()))
    );
}

#[test]
#[ignore = "needs the real data"]
fn rygb_and_homa_ir() {
    let desk = Desk::with_data();
    let printed = desk.run(&format!(
        "{RYGB} --network data/networks/kgml-hsa --outcome homa_ir_change --model pls"
    ));
    assert!(printed.contains("32 samples") && !printed.contains("have not converged"), "{printed}");
    // Valine, leucine and isoleucine degradation.
    assert!(leading(&desk, 5).contains(&"hsa00280".to_owned()));
}

#[test]
#[ignore = "needs the real data"]
fn rygb_on_human_gem_caps_parents() {
    let desk = Desk::with_data();
    let printed = desk.run(&format!("{RYGB} --network data/networks/human-gem/reactions.tsv --outcome hba1c_change --currency none"));
    assert!(!printed.contains("have not converged"), "{printed}");
    assert!(desk.read("out/run.json").contains("its child already has 6 parents"));
}

const SHORT: &str = "--warmup 50 --draws 100";

#[test]
#[ignore = "needs the real data"]
fn rygb_fits_against_every_kind_of_network() {
    let desk = Desk::with_data();
    let reactome = "gmt/Reactome_R-HSA_format_HMDB.gmt";
    for (network, expected) in [
        ("sbml/Human-GEM.xml.gz", "204 metabolites"),
        ("sbml/Recon2.2_MODEL1603150001.xml.gz --annotations data/rygb/names.csv", "joint model"),
        ("gmt/KEGG_hsa_pathways_compounds_genes_R105.gmt", "235 metabolites"),
        (
            &format!("{reactome} --annotations data/rygb/as-published/met_annot_with_chebi.csv"),
            "125 metabolites",
        ),
        (&format!("{reactome} --compounds data/networks/human-gem/compounds.tsv"), "joint model"),
        ("kgml-hsa --compounds data/kegg-rest/list_compound_2026.tsv", "224 metabolites"),
    ] {
        let printed = desk.run(&format!(
            "{RYGB} --outcome hba1c_change {SHORT} --summary --network data/networks/{network}"
        ));
        assert!(printed.contains(expected), "{network}: {printed}");
    }
    assert_eq!(desk.row("out/metabolites.csv", "metabolite", "C00473")["name"], "Retinol");
}

#[test]
#[ignore = "needs the real data"]
fn cohorts_and_other_formats_fit_as_they_are() {
    let desk = Desk::with_data();
    let fit = |inputs: &str| {
        desk.run(&format!(
            "fit {inputs} {SHORT} --summary --network data/networks/human-gem --out out"
        ))
    };
    let printed = fit(&format!("{QMDIAB} --exposure T2D --outcome BMI"));
    assert!(printed.contains("310 samples") && !printed.contains("raw abundances"), "{printed}");
    assert_eq!(desk.row("out/metabolites.csv", "metabolite", "P::glucose")["name"], "glucose");

    let yachida = "--samples data/cohorts/yachida/metadata.tsv --metabolites data/cohorts/yachida/mtb.tsv --exposure Brinkman~Index --outcome BMI";
    assert!(fit(yachida).contains("were logged"));
    let printed = fit(&format!(
        "{yachida} --annotations data/cohorts/yachida/mtb.map.tsv --covariates Age,Gender,Study.Group --zeros-missing --log2"
    ));
    assert!(
        printed.contains("347 samples") && printed.contains("filled by regression"),
        "{printed}"
    );

    assert!(fit("--samples data/formats/human_cachexia.csv --exposure Muscle~loss --outcome Creatinine --log2 --accept sample_scale").contains("77 samples"));
    assert!(fit("--samples data/formats/ST000002_AN000002_clean.csv --exposure Groups --outcome urea --log2").contains("12 samples"));
}

pub(crate) const QMDIAB: &str = "--samples data/cohorts/qmdiab/phenotypes.csv --metabolites data/cohorts/qmdiab/plasma.csv \
                      --annotations data/cohorts/qmdiab/plasma_annotations.csv --covariates AGE,GENDER";

#[test]
#[ignore = "needs the real data"]
fn vendor_keys_are_never_kegg_ids() {
    let (desk, folder) = (Desk::with_data(), "data/rygb/as-published");
    let fit = format!(
        "fit --samples {folder}/clin_metadata.csv --metabolites {folder}/met_mat_norm_no_impute.csv --exposure Group --outcome HbA1c \
         --network data/networks/kgml-hsa {SHORT} --out out"
    );
    desk.refuses(&fit, "a vendor's numbers");
    desk.run(&format!("{fit} --annotations {folder}/met_annot_with_chebi.csv"));
    let mut matches = desk.table("out/matches.csv");
    // A lipid stands for itself in its class.
    matches.retain(|row| row["by"] != "class");
    assert!(matches.len() > 200 && matches.iter().all(|row| row["metabolite"] != row["compound"]));
}

#[test]
#[ignore = "needs the real data"]
fn other_network_files_load_or_give_the_true_reason() {
    let desk = Desk::with_data();
    assert!(desk.run("network data/networks/sbml/ecoli_core_model.xml").contains("7 pathways"));
    desk.refuses("network data/networks/sbml/Recon3D.xml.gz", "has no pathways");
    desk.refuses("network data/kegg-rest/list_compound_2026.tsv", "only describes compounds");
    for list in ["list_pathway_2020", "list_pathway_hsa_head"] {
        desk.refuses(
            &format!("network data/kegg-rest/{list}.tsv"),
            "pathway names, without their compounds",
        );
    }
    let summary = |network: &str| {
        desk.run(&format!("network {network} --metabolites data/rygb/metabolites.csv"))
    };
    let graph_line = |printed: String| {
        printed.lines().find(|line| line.starts_with("Its graph")).unwrap().to_owned()
    };
    assert_eq!(
        graph_line(summary("data/networks/kgml-hsa --export plain.tsv")),
        graph_line(summary("plain.tsv"))
    );
}

#[test]
#[ignore = "needs the real data"]
fn masses_find_the_annotated_compounds() {
    let (desk, annotations) =
        (Desk::with_data(), "data/rygb/as-published/met_annot_with_chebi.csv");
    desk.run(&format!("network data/networks/human-gem --metabolites {annotations} --annotations {annotations} --untargeted --ppm 10 --export-matches matches.csv"));
    let matches = desk.table("matches.csv");
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .from_path(desk.path("data/networks/human-gem/compounds.tsv"))
        .unwrap();
    let mut definite: Vec<Row> = reader.deserialize().map(Result::unwrap).collect();
    definite.retain(|compound| {
        !compound["formula"].is_empty() && !compound["formula"].contains(['R', 'X'])
    });
    let (mut annotated, mut found) = (0, 0);
    for feature in desk.table(annotations) {
        let own = Vec::from_iter(definite.iter().filter(|compound| {
            !compound["kegg"].is_empty() && compound["kegg"] == feature["KEGG"]
        }));
        annotated += usize::from(!own.is_empty());
        found += usize::from(matches.iter().any(|row| {
            row["metabolite"] == feature[""]
                && own.iter().any(|compound| compound["id"] == row["compound"])
        }));
    }
    println!("{found} of {annotated} annotated compounds found");
    assert!(annotated > 150 && 10 * found >= 9 * annotated);
    assert!(desk.run("network data/networks/human-gem --metabolites data/formats/ST002993_AN004917_Results.txt --untargeted").contains("of 137 features matched"));
}

#[test]
#[ignore = "needs the real data"]
fn qmdiab_converges_with_a_binary_outcome() {
    let desk = Desk::with_data();
    for model in ["pls", "joint"] {
        let printed = desk.run(&format!("fit {QMDIAB} --exposure BMI --outcome T2D --family binary --summary --model {model} --network data/networks/kgml-hsa --out out"));
        assert!(
            printed.contains("not rare") && !printed.contains("have not converged"),
            "{printed}"
        );
        let [log_odds, odds_ratio] = ["nie", "nie_odds_ratio"]
            .map(|name| number(&desk.row("out/effects.csv", "effect", name), "upper"));
        assert!((log_odds.exp() - odds_ratio).abs() < 1e-6);
    }
}

#[test]
#[ignore = "needs the real data"]
fn a_case_control_study_agrees_with_plain_regressions() {
    let (desk, folder) = (Desk::with_data(), "data/cohorts/yachida");
    desk.run(&format!(
        "fit --samples {folder}/metadata.tsv --metabolites {folder}/mtb.tsv --annotations {folder}/mtb.map.tsv --exposure Gender \
         --network data/networks/sbml/Human-GEM.xml.gz --covariates Age,BMI --outcome Study.Group --outcome-levels Healthy,Stage_III_IV \
         --family binary --case-control --zeros-missing --impute simple --log2 --linear all --no-winsorise --accept all --out results"
    ));
    let best = &desk.row("results/metabolites.csv", "name", "N,N-Dimethylglycine");
    let effect = |name| desk.row("results/effects.csv", "effect", name);

    // Estimates and standard errors for being male, given age and BMI: by least squares of the
    // metabolite among the controls, in its SDs, and by logistic regression of the outcome. The
    // model also has other metabolites in both, so it need only come within a quarter of an error.
    for (sampled, estimate, error) in [
        (number(best, "alpha_if_selected"), -0.635, 0.170),
        (number(&effect("te"), "mean"), 0.055, 0.367),
    ] {
        assert!((sampled - estimate).abs() < error / 4.0, "{sampled} against {estimate}");
    }
    // Those with more of it have more cancer, so men, who have less, are protected through it.
    assert!(number(best, "slope_if_selected_lower") > 0.0, "{best:?}");
    assert!(number(best, "effect_if_selected_upper") < 0.0, "{best:?}");
}

#[test]
#[ignore = "needs the real data"]
fn lipid_and_nmr_panels_fit_with_no_annotations() {
    let desk = Desk::with_data();
    for (name, roles) in [
        ("nightingale", "--exposure BMI --outcome incident_diabetes --family binary"),
        ("liver-lipidome", "--exposure Diagnosis --exposure-levels Normal,NASH --outcome AGE"),
    ] {
        let tables = format!(
            "--samples data/cohorts/{name}/samples.csv --metabolites data/cohorts/{name}/metabolites.csv"
        );
        desk.run(&format!("fit {tables} {roles} --network data/networks/human-gem --log2 --model joint --draws 500 --out out"));
        assert!(
            desk.table("out/findings.csv")
                .iter()
                .all(|row| row["metabolites"].split(';').count() <= 15)
        );
    }
    let (matches, classes) =
        (desk.table("out/matches.csv"), desk.table("data/cohorts/liver-lipidome/classes.csv"));
    let agrees = |row: &&Row| {
        matches
            .iter()
            .any(|own| own["metabolite"] == row["lipid"] && own["evidence"] == row["class"])
    };
    let count = classes.iter().filter(agrees).count();
    println!("{count} of {} lipids have their class", classes.len());
    assert!(100 * count >= 95 * classes.len());
}

#[test]
#[ignore = "needs the real data"]
fn trials_fit_from_their_own_files_with_their_visits() {
    let (desk, short) =
        (Desk::with_data(), "--network data/networks/kgml-hsa --chains 2 --draws 1000");
    let (tidy, published) = ("data/rygb", "data/rygb/as-published");
    desk.run(&format!("fit --samples {tidy}/samples.csv --metabolites {tidy}/metabolites.csv --exposure arm --outcome hba1c_change {short} --out tidy"));
    desk.run(&format!(
        "fit --samples {published}/clin_metadata.csv --metabolites {published}/met_mat_norm_no_impute.csv --annotations {published}/met_annot_with_chebi.csv \
         --exposure Group --outcome HbA1c --subject Acrostic --visit Mo --at 3 --baseline 0 --change --outcome-at 12 {short} --out own"
    ));
    let total = desk.row("own/effects.csv", "effect", "te");
    assert!(
        (number(&total, "mean") + 1.31).abs() < 0.005 + 4.0 * number(&total, "mcse"),
        "{total:?}"
    );
    for (compound, name) in
        [("C00473", "retinol (Vitamin A)"), ("C00114", "choline"), ("C00135", "histidine")]
    {
        let [tidy, own] = [("tidy", compound), ("own", name)].map(|(fit, name)| {
            number(&desk.row(&format!("{fit}/associations.csv"), "name", name), "exposure_estimate")
        });
        assert!((tidy - own).abs() < 0.01, "{name}: {tidy} and {own}");
    }
    let race = "--samples data/cohorts/race/samples.csv --metabolites data/cohorts/race/metabolites.csv --exposure carntx --outcome X28DayMortality";
    let printed = desk.run(&format!("fit {race} --subject studyid --visit Timepoint --at T24 --baseline T0 {short} --summary --out race"));
    assert!(printed.contains("202 samples") && printed.contains("covariance"), "{printed}");
}

//! Published studies give the published answers.

use crate::support::{Desk, number};

pub(crate) const RYGB: &str = "fit --samples data/rygb/samples.csv --metabolites data/rygb/metabolites.csv --exposure arm --out out";

fn leading(desk: &Desk, count: usize) -> Vec<String> {
    desk.table("out/pathways.csv").iter().take(count).map(|row| row["pathway"].clone()).collect()
}

#[test]
#[ignore = "needs the real data"]
fn rygb_and_hba1c() {
    let desk = Desk::with_data();
    let printed =
        desk.run(&format!("{RYGB} --network data/networks/kgml-hsa --outcome hba1c_change"));
    assert!(
        printed.starts_with("35 samples and 223 metabolites in 77 pathways")
            && !printed.contains("not converged"),
        "{printed}"
    );
    assert!(
        printed.contains("arm = RYGB against the reference, DWM")
            && printed.contains("No pathway selected")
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
    let printed =
        desk.run(&format!("{RYGB} --network data/networks/kgml-hsa --outcome homa_ir_change"));
    assert!(printed.starts_with("32 samples") && !printed.contains("not converged"), "{printed}");
    // Valine, leucine and isoleucine degradation.
    assert!(leading(&desk, 5).contains(&"hsa00280".to_owned()));
}

#[test]
#[ignore = "needs the real data"]
fn rygb_on_human_gem_caps_parents() {
    let desk = Desk::with_data();
    let printed = desk.run(&format!("{RYGB} --network data/networks/human-gem/reactions.tsv --outcome hba1c_change --currency none"));
    assert!(!printed.contains("not converged"), "{printed}");
    assert!(desk.read("out/run.json").contains("its child already has 6 parents"));
}

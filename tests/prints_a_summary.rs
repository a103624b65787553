//! A summary can be printed, and read without unwrapping.

use hdmed::sim::{Scenario, Simulation};
use hdmed::{Analysis, Estimate};

#[test]
fn an_estimate_has_three_significant_digits_unless_told_otherwise() {
    let estimate = Estimate::symmetric(0.0052, 1.0, 0.0021);
    assert_eq!(
        format!("{estimate}; {estimate:.3}"),
        "0.00520 (0.00310 to 0.00730); 0.005 (0.003 to 0.007)"
    );
    assert_eq!(Estimate::symmetric(1234.4, 1.0, 100.0).to_string(), "1234 (1134 to 1334)");
}

#[test]
fn a_summary_lists_its_effects_findings_and_pathways() {
    let data = Simulation::new(Scenario::S2).generate(1).unwrap();
    let summary = Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .warmup(100)
        .draws(200)
        .fit(&data.study, &data.network)
        .unwrap()
        .summary();
    let (text, (lower, upper), first) =
        (format!("{summary:.2}"), summary.nie.interval(), &summary.findings()[0]);
    let lines = [
        "Effects, with 95% intervals:".to_owned(),
        format!("  indirect effect: {:.2} ({lower:.2} to {upper:.2})", summary.nie.mean()),
        format!(
            "  {}: probability {:.2}, effect {:.2}",
            first.metabolites.join(" or "),
            first.probability,
            first.effect
        ),
        format!("  A: probability 1.00, effect {:.2}", summary.pathway("A").unwrap().effect),
    ];
    assert!(lines.iter().all(|line| text.lines().any(|own| own == line)), "{text}");
    assert!(lower < summary.nie.mean() && summary.nie.mean() < upper);
}

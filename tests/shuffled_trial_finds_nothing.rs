//! On real metabolites, an outcome that owes them nothing seldom gives a pathway.

use hdmed::io::Inputs;
use hdmed::rand::{SeedableRng, seq::SliceRandom};
use hdmed::{Analysis, ChainRng, JointModel, Study};

use crate::support::real_data;

const SHUFFLES: u64 = 200;

#[test]
#[ignore = "needs the real data"]
fn rygb_shuffled_within_arms() {
    for outcome in ["hba1c_change", "homa_ir_change"] {
        let inputs = Inputs::new(real_data("rygb/samples.csv"), "arm", outcome)
            .metabolites(real_data("rygb/metabolites.csv"));
        let (study, network) =
            inputs.network(real_data("networks/kgml-hsa")).read_all().unwrap().into_first();
        let (arm, values) = (study.exposure().values(), study.outcome().values());
        let flagged = (1..=SHUFFLES).filter(|&seed| {
            let mut arms = [0.0, 1.0].map(|level| {
                Vec::from_iter(
                    values.iter().zip(arm).filter(|pair| *pair.1 == level).map(|pair| *pair.0),
                )
            });
            let rng = &mut ChainRng::seed_from_u64(seed);
            arms.iter_mut().for_each(|values| values.shuffle(rng));
            let builder = Study::builder()
                .exposure("arm", arm)
                .outcome(outcome, &arm.mapv(|level| arms[level as usize].pop().unwrap()));
            let shuffled = study
                .metabolites()
                .iter()
                .cloned()
                .fold(builder, |builder, metabolite| builder.metabolite(metabolite));
            let analysis = Analysis::new()
                .outcome_model(JointModel::new())
                .chains(2)
                .warmup(300)
                .draws(1500)
                .seed(seed);
            analysis.fit(&shuffled.build().unwrap(), &network).unwrap().summary().selected().count()
                > 0
        });
        let flagged = flagged.count();
        println!("{outcome}: a pathway in {flagged} of {SHUFFLES} shuffles");
        assert!(flagged as f64 <= 0.05 * SHUFFLES as f64);
    }
}

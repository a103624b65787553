//! A fit's series go to bytes and back without loss, and damaged bytes never cause a panic.

use hdmed::rand::{RngExt, SeedableRng};
use hdmed::sim::{Scenario, Simulation};
use hdmed::{Analysis, ChainRng, Family, JointModel};

#[test]
fn a_fit_comes_back_whole_or_is_refused() {
    let joint = Analysis::new().outcome_model(JointModel::new());
    let cases = [
        (Analysis::new().outcome_model(hdmed::PlsModel::new()), Family::Gaussian),
        (joint.clone().interaction(true), Family::Binary),
        (joint, Family::Survival),
    ];
    for (analysis, family) in cases {
        let data = Simulation::new(Scenario::S1).family(family).generate(1).unwrap();
        let fit = analysis
            .family(family)
            .chains(2)
            .warmup(50)
            .draws(30)
            .fit(&data.study, &data.network)
            .unwrap();
        let mut bytes = Vec::new();
        let (outline, mut rest) = (fit.pack(&mut bytes), &bytes[..]);
        assert!(outline.clone().unpack(&mut rest).unwrap() == fit && rest.is_empty());

        let rng = &mut ChainRng::seed_from_u64(1);
        for _ in 0..300 {
            let (mut damaged, place) = (bytes.clone(), rng.random_range(0..bytes.len()));
            assert!(outline.clone().unpack(&mut &damaged[..place]).is_err());
            damaged[place] = rng.random();
            outline.clone().unpack(&mut &damaged[..]).iter().for_each(|fit| drop(fit.summary()));
        }
    }
}

//! Tests of the whole library, through the facade's public API only.

mod adjusts_each_stage;
#[cfg(feature = "lapack")]
mod agrees_with_lapack;
mod agrees_with_least_squares;
mod background_is_exact;
mod corrected_steps_are_exact;
mod custom_prior_is_exact;
mod declares_its_own_column;
mod designs_are_calibrated;
mod driver_rate_is_exact;
mod families_are_calibrated;
mod families_are_exact;
mod fits_each_family;
mod heeds_designs;
mod ignores_order_and_units;
mod interactions_are_exact;
mod ising_is_exact;
mod joint_is_calibrated;
mod joint_is_exact;
mod likelihoods_are_exact;
mod marginal_likelihoods_are_exact;
mod mends_values;
mod packs_fits;
mod pls_is_exact;
mod prepares_values;
mod prints_a_summary;
mod recovers_planted_effects;
mod recovers_simulations;
mod refuses_bad_input;
mod reports_findings;
mod runs_chains;
mod shuffled_trial_finds_nothing;
mod support;
mod survives_edge_cases;
mod warns_of_trouble;

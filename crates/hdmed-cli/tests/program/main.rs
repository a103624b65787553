//! The program, run as a user would run it.

mod agrees_with_references;
#[cfg(unix)]
mod asks;
mod checks_a_study;
mod doubts_identities;
mod draws_its_report;
mod fetches_securely;
mod fits_real_data;
mod follows_the_manual;
mod keeps_its_contract;
mod loses_nothing;
mod names_driver_groups;
mod reads_designs;
mod reads_outcomes;
mod reads_real_deliveries;
mod reopens_saved_fits;
mod runs_specs;
mod support;
mod tests_each_alone;

//! Files as users have them.

mod doubts_identities;
#[cfg(feature = "fetch")]
mod downloads;
mod joins_tables;
mod made;
mod matches_by_mass;
mod matches_compounds;
mod never_matches_wrongly;
mod never_panics;
mod reads_deliveries;
mod reads_networks;
mod reads_packages;
mod reads_tables;
mod stays_safe;
mod support;
mod takes_own_pathways;
mod weighs_masses;

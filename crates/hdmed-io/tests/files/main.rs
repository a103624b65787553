//! Files as users have them.

mod doubts_identities;
#[cfg(feature = "fetch")]
mod downloads;
mod heeds_labels;
mod joins_tables;
mod keeps_people_together;
mod knows_everyday_names;
mod knows_names;
mod labelled;
mod made;
mod matches_by_mass;
mod matches_compounds;
mod never_matches_wrongly;
mod never_panics;
mod reads_deliveries;
mod reads_exports;
mod reads_layouts;
mod reads_networks;
mod reads_packages;
#[cfg(feature = "parquet")]
mod reads_parquet;
mod reads_tables;
mod stays_safe;
mod support;
mod takes_own_pathways;
mod weighs_masses;

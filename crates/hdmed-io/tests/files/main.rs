//! Files as users have them.

#[cfg(feature = "fetch")]
mod downloads;
mod matches_by_mass;
mod matches_compounds;
mod never_panics;
mod reads_networks;
mod reads_tables;
mod stays_safe;
mod support;

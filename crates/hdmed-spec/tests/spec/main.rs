//! A spec, from its text to its tables.

mod advises_well;
mod covers_the_truth;
mod finds_every_mistake;
mod is_stored_whole;
mod made;
mod notices_misfit;
mod reads_tables_in_memory;

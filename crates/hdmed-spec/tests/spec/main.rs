//! A spec, from its text to its tables.

mod finds_every_mistake;
mod is_stored_whole;
mod reads_tables_in_memory;

//! A spec, from its text to its tables.

mod advises_well;
mod agrees_with_r;
mod asks;
mod cohorts;
mod covers_the_truth;
mod decides;
mod fills_gaps;
mod finds_every_mistake;
mod fits_times_and_grades;
mod gives_one_answer;
mod heeds_cohort_designs;
mod is_fit_to_share;
mod is_stored_whole;
mod made;
mod notices_misfit;
mod predicts_power;
mod quotes_nobody;
mod reads_tables_in_memory;
mod reports_no_artefact;
mod reports_truly;
mod serves_a_whole_study;

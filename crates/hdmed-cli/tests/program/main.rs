//! The program, run as a user would run it.

mod fits_real_data;
mod keeps_its_contract;
mod support;

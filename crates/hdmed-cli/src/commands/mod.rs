//! One module a command. Each `run` returns the text to print.

pub(crate) mod check;
pub(crate) mod demo;
pub(crate) mod fetch;
pub(crate) mod fit;
pub(crate) mod network;
pub(crate) mod power;
pub(crate) mod report;
pub(crate) mod simulate;
pub(crate) mod study;

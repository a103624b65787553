//! Refusing a fit whose draws cannot be held, before the wait.

use hdmed_fit::Record;
use hdmed_fit::Settings;
use hdmed_study::{Error, require_memory};

/// What a draw takes with no mediator in it: its record, its place in the fit, and the room in which
/// it is diagnosed.
const BYTES_PER_DRAW: f64 = 800.0;

/// Fails unless `copies` fits would fit, if each draw also takes `extra` bytes.
pub(crate) fn require(settings: &Settings, copies: usize, extra: f64) -> Result<(), Error> {
    settings.check_chains()?;
    let draws = settings.draws as f64 * settings.chains as f64 * copies as f64;
    require_memory(
        draws * (BYTES_PER_DRAW + extra),
        "draws",
        format_args!("{} chains of {}", settings.chains, settings.draws),
    )
}

/// What the selections of a draw have taken so far, in a record and again in the fit.
pub(crate) fn bytes_per_draw(record: &Record) -> f64 {
    let Record { effects, shares, slopes, carried, metabolite_draws, .. } = record;
    let bytes = size_of_val(&effects[..])
        + size_of_val(&shares[..])
        + size_of_val(&slopes[..])
        + size_of_val(&carried[..])
        + size_of_val(&metabolite_draws[..]);
    2.0 * bytes as f64 / record.draw_count() as f64
}

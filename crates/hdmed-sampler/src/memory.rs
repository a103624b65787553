//! Refusing a fit whose draws cannot be held, before the wait.

use std::fs::read_to_string;

use hdmed_fit::Settings;
use hdmed_fit::internal::Record;
use hdmed_study::Error;

/// What a draw takes with no mediator in it: its record, its place in the fit, and the room in which
/// it is diagnosed.
const BYTES_PER_DRAW: f64 = 400.0;
/// Less than this is taken to fit, with no call on the system.
const SMALL: f64 = 5e8;

/// Fails unless `copies` fits would fit, if each draw also takes `extra` bytes.
pub(crate) fn require(settings: &Settings, copies: usize, extra: f64) -> Result<(), Error> {
    settings.check_chains()?;
    let draws = settings.draws as f64 * settings.chains as f64 * copies as f64;
    let needed = draws * (BYTES_PER_DRAW + extra);
    let can_reserve = || {
        let mut room = Vec::<u8>::new();
        std::hint::black_box(&mut room).try_reserve_exact(needed as usize).is_ok()
    };
    Error::require(
        needed < SMALL || (limit().is_none_or(|limit| needed <= limit) && can_reserve()),
        "draws",
        format_args!(
            "few enough for the memory that this process can have (these need about {:.1} GB)",
            needed / 1e9
        ),
        settings.draws,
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

/// On Linux, the bytes of the machine or of its container. It may grant a reservation beyond either.
fn limit() -> Option<f64> {
    let machine = read_to_string("/proc/meminfo").ok()?;
    let kilobytes = |name: &str| {
        let line = machine.lines().find_map(|line| line.strip_prefix(name))?;
        line.trim_end_matches("kB").trim().parse::<f64>().ok()
    };
    let container = read_to_string("/sys/fs/cgroup/memory.max")
        .ok()
        .and_then(|bytes| bytes.trim().parse().ok());
    Some(
        (1024.0 * (kilobytes("MemTotal:")? + kilobytes("SwapTotal:")?))
            .min(container.unwrap_or(f64::INFINITY)),
    )
}

//! Refusing what cannot be held, as running out of memory kills the process, and with it any R or Python.

use std::fmt::Display;
use std::fs::read_to_string;

use crate::error::Error;

/// Less than this is taken to fit, with no call on the system.
const SMALL: f64 = 1e8;

/// Checks that so many bytes can be had, which this value of a setting asks for.
///
/// # Errors
/// [`Error::InvalidSetting`] if they cannot.
pub fn require_memory(bytes: f64, setting: &'static str, value: impl Display) -> Result<(), Error> {
    let can_reserve = || {
        let mut room = Vec::<u8>::new();
        std::hint::black_box(&mut room).try_reserve_exact(bytes as usize).is_ok()
    };
    Error::require(
        bytes < SMALL || (limit().is_none_or(|limit| bytes <= limit) && can_reserve()),
        setting,
        format_args!(
            "few enough for the memory that this process can have (these need about {:.1} GB)",
            bytes / 1e9
        ),
        value,
    )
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

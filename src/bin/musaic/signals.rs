//! Puts off a signal that would end the process, until its temporary files are removed.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Once};

use musaic::Document;
use signal_hook::consts::signal::*;

#[cfg(unix)]
const FATAL: &[i32] = &[SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ];
#[cfg(not(unix))]
const FATAL: &[i32] = &[SIGINT, SIGTERM];

/// The signal that has come, or 0.
static PENDING: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// Call it before a file is written. A signal that is ignored, as under `nohup`, stays so.
pub fn defer() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
        let ignored = mask.and_then(|it| u64::from_str_radix(it.trim(), 16).ok()).unwrap_or(0);
        for &signal in FATAL.iter().filter(|&&signal| ignored >> (signal - 1) & 1 == 0) {
            // A signal that cannot be caught still ends the process.
            let _ = signal_hook::flag::register_usize(signal, PENDING.clone(), signal as usize);
        }
    });
}

/// If a signal has come, cleans up and dies of it.
pub fn obey() {
    let signal = PENDING.load(Relaxed) as i32;
    if signal != 0 {
        Document::abandon_saves();
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
}

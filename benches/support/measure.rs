//! The CPU time and peak memory of a whole child process, as the kernel accounts for them.

use std::io::{Read, Seek};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

#[derive(Clone, Debug)]
pub struct Measurement {
    /// `None` if the process was ended by the time limit or by a signal.
    pub status: Option<i32>,
    /// User and system time of all threads, in seconds.
    pub cpu: f64,
    /// Peak resident memory, in units of 2²⁰ bytes.
    pub megabytes: f64,
    /// The first megabyte of standard output.
    pub stdout: String,
}

/// Runs `command` once, for at most `limit` of wall-clock time. Standard error is dropped.
pub fn measure(command: &mut Command, limit: Duration) -> Measurement {
    // On Linux a child's peak starts at its parent's, so that is reset to the present size.
    let _ = std::fs::write("/proc/self/clear_refs", "5");
    let mut output = tempfile::tempfile().expect("a temporary file");
    command.stdin(Stdio::null()).stderr(Stdio::null());
    command.stdout(output.try_clone().expect("a second handle"));
    let child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let (status, usage) = reap(child, limit);

    let mut stdout = Vec::new();
    output.rewind().and_then(|()| output.take(1 << 20).read_to_end(&mut stdout)).expect("output");
    let units_per_megabyte = if cfg!(target_os = "macos") { 1 << 20 } else { 1 << 10 };
    Measurement {
        status: libc::WIFEXITED(status).then(|| libc::WEXITSTATUS(status)),
        cpu: cpu_seconds(&usage),
        megabytes: usage.ru_maxrss as f64 / f64::from(units_per_megabyte),
        stdout: String::from_utf8_lossy(&stdout).into_owned(),
    }
}

fn cpu_seconds(usage: &libc::rusage) -> f64 {
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    seconds(usage.ru_utime) + seconds(usage.ru_stime)
}

/// What this process has used so far.
pub fn own_cpu_seconds() -> f64 {
    // SAFETY: the structure holds only integers.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: the pointer is to a live value.
    unsafe { libc::getrusage(libc::RUSAGE_SELF, &mut usage) };
    cpu_seconds(&usage)
}

/// The run with the least CPU time out of `runs`. One that does not end is not repeated.
pub fn best_of(runs: usize, command: &mut Command, limit: Duration) -> Measurement {
    let mut best = measure(command, limit);
    for _ in 1..best.status.map_or(0, |_| runs) {
        best = std::cmp::min_by(best, measure(command, limit), |a, b| a.cpu.total_cmp(&b.cpu));
    }
    best
}

/// The standard library waits for a child, but does not say what it used.
fn reap(mut child: Child, limit: Duration) -> (i32, libc::rusage) {
    let start = Instant::now();
    let mut status = 0;
    // SAFETY: the structure holds only integers.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    loop {
        // SAFETY: both pointers are to live values, and nobody else waits for this child.
        match unsafe { libc::wait4(child.id() as i32, &mut status, libc::WNOHANG, &mut usage) } {
            0 if start.elapsed() > limit => child.kill().expect("the child is ours to end"),
            0 => {}
            -1 => panic!("cannot wait for the child: {}", std::io::Error::last_os_error()),
            _ => return (status, usage),
        }
        std::thread::sleep(Duration::from_millis(5));
    }
}

//! One formula under the limits that all the tables share.

use std::path::Path;
use std::time::Duration;

use crate::support::{best_of, measure, musaic};

const MEGABYTES: &str = "4096";

/// Runs are ended by the clock, and compared by their CPU time.
pub fn clock_limit(cpu_seconds: f64) -> Duration {
    Duration::from_secs_f64(2.0 * cpu_seconds)
}

pub struct Run {
    pub name: String,
    /// Whether the answer was yes, if it came within the limits.
    pub verdict: Option<bool>,
    pub cpu: f64,
    pub megabytes: f64,
}

impl Run {
    /// A run under half a second is the best of three.
    pub fn new(args: &[&str], path: &Path, cpu_seconds: f64) -> Self {
        let (mut command, limit) = (musaic(), clock_limit(cpu_seconds));
        command.args(args).args(["--memory", MEGABYTES]).arg(path);
        let mut run = measure(&mut command, limit);
        if run.cpu < 0.5 {
            run = best_of(3, &mut command, limit);
        }
        let verdict = match run.status.filter(|_| run.cpu <= cpu_seconds) {
            Some(status @ (0 | 1)) => Some(status == 0),
            None | Some(3) => None,
            Some(status) => panic!("{}: status {status}", path.display()),
        };
        let name = path.file_stem().unwrap_or_default().display().to_string();
        Self { name, verdict, cpu: run.cpu, megabytes: run.megabytes.round() }
    }

    /// The table's word for the verdict, which must not be the other one.
    pub fn answer(&self, [yes, no]: [&'static str; 2], expected: &str) -> &'static str {
        let Some(verdict) = self.verdict else { return "none" };
        assert_ne!(if verdict { no } else { yes }, expected, "{} is wrong", self.name);
        if verdict { yes } else { no }
    }
}

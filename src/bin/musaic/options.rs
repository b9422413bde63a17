//! The options that every command takes.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use musaic::{Format, Role};

/// More threads than this only cost memory, and the system may refuse them.
const MOST_THREADS: usize = 1024;

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Shared options")]
pub struct Options {
    /// Write the result to FILE, in the format that its extension names
    #[arg(short, long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Print one JSON object on one line for each question
    #[arg(long, global = true)]
    pub json: bool,

    /// Give up after this many seconds, with exit status 3
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// Give up above this many megabytes of memory, with exit status 3
    #[arg(long, global = true, value_name = "MB")]
    pub memory: Option<NonZeroUsize>,

    /// Use this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = threads)]
    pub threads: Option<usize>,

    /// Treat warnings as errors, with exit status 2
    #[arg(long, global = true)]
    pub strict: bool,

    /// The format of inputs whose extension names none, such as `aut` or `mcf`; repeatable
    #[arg(long, global = true, value_name = "FORMAT", value_parser = input_format)]
    pub input_format: Vec<Format>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or("expected a number of seconds, such as 10 or 0.5")
}

fn threads(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| (1..=MOST_THREADS).contains(count));
    count.ok_or(format!("expected a number from 1 to {MOST_THREADS}"))
}

fn input_format(text: &str) -> Result<Format, &'static str> {
    let format = Format::named(text.trim_start_matches('.'));
    (format.filter(|&format| Role::of(format).is_some()))
        .ok_or("expected the extension of an input format, such as `aut` or `mcf`")
}

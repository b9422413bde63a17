//! What the benchmarks share: measuring a child process, tables, and finding inputs and peers.
//!
//! `cargo bench` runs every benchmark, `cargo bench --bench NAME` one of them, and
//! `cargo bench --bench NAME -- WORD…` the sections whose titles hold one of the words.

// Each benchmark is a crate of its own, and uses a part of this.
#![allow(dead_code, unused_imports)]

mod measure;
mod table;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

pub use measure::{Measurement, best_of, measure, own_cpu_seconds};
pub use table::Table;
pub use testkit::tsv;

/// The optimised binary.
pub fn musaic() -> Command {
    Command::new(env!("CARGO_BIN_EXE_musaic"))
}

/// Another tool, if it is on `PATH`.
pub fn peer(name: &str) -> Option<PathBuf> {
    std::env::split_paths(&std::env::var_os("PATH")?)
        .map(|folder| folder.join(name))
        .find(|path| path.is_file())
}

/// The folder that `MUSAIC_CORPUS` names.
pub fn corpus() -> Option<PathBuf> {
    std::env::var_os("MUSAIC_CORPUS").map(PathBuf::from)
}

/// Whether the section with this title is to run. If so, the title is printed.
pub fn section(title: &str) -> bool {
    let (flags, words): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word.starts_with('-'));
    // `cargo test --all-targets` runs a benchmark too, but without the flag.
    let wanted = flags.iter().any(|flag| flag == "--bench")
        && (words.is_empty()
            || words.iter().any(|word| title.to_lowercase().contains(&word.to_lowercase())));
    if wanted {
        println!("\n## {title}\n");
    }
    wanted
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// A folder for generated inputs under `target/`, removed when it is dropped.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("a temporary folder"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// A file with what `write` writes.
    pub fn file(
        &self,
        name: &str,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> PathBuf {
        let path = self.path(name);
        let mut out = BufWriter::with_capacity(1 << 20, File::create(&path).expect(name));
        write(&mut out).and_then(|()| out.flush()).expect(name);
        path
    }

    /// The file itself, or an unpacked copy if its name ends in `.gz`.
    pub fn unpacked(&self, path: &Path) -> PathBuf {
        let name = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".gz"));
        name.map_or(path.to_owned(), |name| {
            self.file(name, |out| {
                io::copy(&mut flate2::read::MultiGzDecoder::new(File::open(path)?), out).map(drop)
            })
        })
    }
}

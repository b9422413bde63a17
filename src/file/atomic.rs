//! Writes a file whole or not at all.
//!
//! The text goes to a temporary file beside the target, which takes the target's name only once
//! it is complete. A failure leaves the old file as it was.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use flate2::{Compression, write::GzEncoder};

use super::format::ends_in_gz;

/// The temporary files being written, for a process that must end without running destructors.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Replaces the file at `path` by what `write` writes, gzipped if the name ends in `.gz`.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let gzip = ends_in_gz(path);
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe must stay what it is.
        return fill(&File::options().write(true).open(path)?, gzip, write);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    // Through a symbolic link, the file to replace is the one that it points to.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let temporary = tempfile::Builder::new()
        .prefix(".musaic-")
        .make_in(folder_of(&target), |path| File::create_new(path))?;
    let name = temporary.path().to_owned();
    unfinished().push(name.clone());
    let result = fill(temporary.as_file(), gzip, write).and_then(|()| {
        if let Some(old) = old {
            temporary.as_file().set_permissions(old.permissions())?;
        }
        temporary.persist(&target).map(drop).map_err(|failure| failure.error)
    });
    unfinished().retain(|other| *other != name);
    result
}

/// Removes the temporary files of writes that are under way. Call it just before exiting.
pub fn abandon_writes() {
    for path in unfinished().drain(..) {
        // Nothing more can be done for a file that will not go.
        let _ = fs::remove_file(path);
    }
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn fill(
    file: &File,
    gzip: bool,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if gzip {
        let mut out = BufWriter::new(GzEncoder::new(file, Compression::default()));
        write(&mut out)?;
        out.into_inner()?.finish().map(drop)
    } else {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out)?;
        out.flush()
    }
}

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

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

/// The temporary files being written, for a process that must end without running destructors.
/// `None` once they are abandoned.
static UNFINISHED: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn unfinished() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Replaces the file at `path` by what `write` writes, gzipped if the name ends in `.gz`.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let gzip = ends_in_gz(path);
    let target = follow_links(path)?;
    if let Some(stream) = open_descriptor(&target) {
        return fill(&stream?, gzip, write);
    }
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe must stay what it is.
        return fill(&File::options().write(true).open(path)?, gzip, write);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    // Made under the lock, so that it is never there without being listed.
    let mut listed = unfinished();
    let names = listed.as_mut().ok_or(io::ErrorKind::Interrupted)?;
    let temporary = tempfile::Builder::new()
        .prefix(".musaic-")
        .make_in(folder_of(&target), |path| File::create_new(path))?;
    let name = temporary.path().to_owned();
    names.push(name.clone());
    drop(listed);
    let result = fill(temporary.as_file(), gzip, write).and_then(|()| {
        if let Some(old) = old {
            temporary.as_file().set_permissions(old.permissions())?;
        }
        temporary.persist(&target).map(drop).map_err(|failure| failure.error)
    });
    unfinished().iter_mut().for_each(|names| names.retain(|other| *other != name));
    result
}

/// Where the symbolic links from `path` end: at a file, at one that is yet to be made, or at a
/// descriptor.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..=MOST_LINKS {
        match fs::read_link(&path) {
            Ok(next) if !is_descriptor(&path) => path = folder_of(&path).join(next),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

/// Whether the path stands for an open file, as `/dev/fd/1` does.
fn is_descriptor(path: &Path) -> bool {
    fs::canonicalize(folder_of(path))
        .is_ok_and(|it| it.ends_with("fd") && (it.starts_with("/proc") || it.starts_with("/dev")))
}

/// The open file that the path stands for, if any. What it holds stays: it may be a log.
fn open_descriptor(path: &Path) -> Option<io::Result<File>> {
    is_descriptor(path).then(|| {
        // Opened anew, it would not share its position with what the process prints.
        #[cfg(unix)]
        if fs::canonicalize(folder_of(path)).ok() == fs::canonicalize("/dev/fd").ok() {
            use std::os::fd::AsFd;
            match path.file_name().and_then(|name| name.to_str()) {
                Some("1") => return io::stdout().as_fd().try_clone_to_owned().map(File::from),
                Some("2") => return io::stderr().as_fd().try_clone_to_owned().map(File::from),
                _ => {}
            }
        }
        File::options().append(true).open(path)
    })
}

/// Removes the temporary files of writes that are under way. Call it just before exiting.
pub fn abandon_writes() {
    let mut listed = unfinished();
    for path in listed.take().into_iter().flatten() {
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

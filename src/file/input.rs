//! An open input: a file or standard input, unpacked, decoded and of a known format.
//!
//! Every reader gets its text here, whole or in pieces, so all accept the same encodings. Read in
//! pieces, an input takes the memory of a piece, or of its longest line.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::error::{InputError, InputErrorKind};
use super::sniff::sniff;
use super::unpack::{Bytes, unpack};
use super::{Format, Role, clean};
use crate::diagnostic::Source;

const STANDARD_INPUT: &str = "<stdin>";
/// Small enough to stay in a core's cache between being read and being parsed.
const PIECE_BYTES: usize = 1 << 17;
/// The longest line of a streamed file, in bytes.
const LONGEST_LINE: usize = 1 << 28;
/// The longest text that is read whole, in bytes. Spans into it must fit 32 bits.
pub const LONGEST_TEXT: usize = 1 << 30;
/// Reading a property stops here, so that one beyond its parser's limit is refused soon.
const LONGEST_PROPERTY: usize = 1 << 27;

/// How much of an input has been read, before unpacking.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    done: Arc<AtomicU64>,
    /// Unknown for a pipe.
    pub total: Option<u64>,
}

impl Progress {
    pub fn done(&self) -> u64 {
        self.done.load(Relaxed)
    }
}

/// Counts the bytes, and never reads past the end, where a terminal would wait for more.
struct Counted<R> {
    bytes: Option<R>,
    progress: Progress,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.as_mut().map_or(Ok(0), |bytes| bytes.read(buffer))?;
        if count == 0 && !buffer.is_empty() {
            self.bytes = None;
        }
        self.progress.done.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}

pub struct Input {
    name: String,
    format: Format,
    progress: Progress,
    bytes: Bytes,
    /// Bytes that were read but belong to later pieces.
    ahead: Vec<u8>,
    /// Where the next piece starts.
    lines: usize,
    columns: usize,
}

impl Input {
    /// Opens a file, or standard input for `-`. The format is the one that the extension names,
    /// else the first of `preferred` that suits the role, else the one that the content shows.
    pub fn open(path: &Path, role: Role, preferred: &[Format]) -> Result<Self, InputError> {
        let preferred = preferred.iter().copied().find(|format| role.formats().contains(format));
        if path == Path::new("-") {
            return Self::new(STANDARD_INPUT, io::stdin(), None, role, preferred);
        }
        Self::open_file(path, role, preferred)
    }

    /// Opens a file, even if it is named `-`.
    pub fn open_file(
        path: &Path,
        role: Role,
        preferred: Option<Format>,
    ) -> Result<Self, InputError> {
        let name = path.display().to_string();
        if path.is_dir() {
            return Err(InputError { name, fault: InputErrorKind::Folder(role) });
        }
        let file = File::open(path).map_err(|error| InputError::opening(path, role, error))?;
        let total = file.metadata().ok().filter(|file| file.is_file()).map(|file| file.len());
        // As a model, an mCRL2 specification gets the advice for other tools' files.
        let named = Format::of_path(path).filter(|&it| it != Format::Mcrl2 || role != Role::Model);
        let suits = named.filter(|format| role.formats().contains(format));
        if let (Some(found), None, None) = (named, suits, preferred)
            && role != Role::Certificate
        {
            return Err(InputError { name, fault: InputErrorKind::WrongRole { found, role } });
        }
        Self::new(&name, file, total, role, suits.or(preferred))
    }

    /// An input of `total` bytes. Without a `format`, the content must show it.
    pub fn new(
        name: &str,
        bytes: impl Read + Send + 'static,
        total: Option<u64>,
        role: Role,
        format: Option<Format>,
    ) -> Result<Self, InputError> {
        let fail = |fault| InputError::unreadable(name, role, fault);
        let progress = Progress { total, ..Progress::default() };
        let mut ahead = Vec::new();
        let bytes = unpack(Box::new(Counted { bytes: Some(bytes), progress: progress.clone() }))
            .and_then(|mut bytes| {
                bytes.by_ref().take(PIECE_BYTES as u64).read_to_end(&mut ahead).map(|_| bytes)
            })
            .map_err(|error| fail(error.into()))?;
        if let Some(kind) = binary_kind(&ahead) {
            return Err(fail(InputErrorKind::Binary(kind)));
        }
        let format = match format {
            Some(format) => format,
            None => choose(&clean::decode(ahead.clone()), role).map_err(fail)?,
        };
        Ok(Self { name: name.to_owned(), format, progress, bytes, ahead, lines: 0, columns: 0 })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the user calls it: its name, or `-` for standard input.
    pub fn path(&self) -> &str {
        if self.name == STANDARD_INPUT { "-" } else { &self.name }
    }

    pub fn format(&self) -> Format {
        self.format
    }

    pub fn progress(&self) -> Progress {
        self.progress.clone()
    }

    /// All of the text.
    pub fn text(mut self) -> Result<Arc<Source>, InputError> {
        let mut bytes = std::mem::take(&mut self.ahead);
        let is_property = Role::of(self.format) == Some(Role::Property);
        let longest = if is_property { LONGEST_PROPERTY } else { LONGEST_TEXT };
        let read = self.bytes.by_ref().take(longest as u64).read_to_end(&mut bytes);
        read.map_err(|error| self.error(error.into()))?;
        if bytes.len() > longest {
            return Err(self.error(InputErrorKind::TooLong("the text", longest)));
        }
        let mut text = clean::decode(bytes);
        if is_property {
            text = clean::from_typeset(text);
        }
        Ok(Source::new(self.name, text))
    }

    /// The next run of whole lines, about a hundred kilobytes of them, or `None` at the end. JSON,
    /// which programs write on one line, is also cut between values.
    pub fn next_piece(&mut self) -> Result<Option<Arc<Source>>, InputError> {
        let mut bytes = Vec::with_capacity(self.ahead.len() + PIECE_BYTES);
        bytes.append(&mut self.ahead);
        let mut commas = (self.format == Format::Json).then(Commas::default);
        loop {
            let old = bytes.len();
            if fill(&mut self.bytes, &mut bytes).map_err(|error| self.error(error.into()))? {
                break;
            }
            // A last carriage return may be the first half of a line end.
            let new = &bytes[old..];
            let end = (memchr::memrchr(b'\n', new))
                .or_else(|| memchr::memrchr(b'\r', &new[..new.len() - 1]))
                .map(|end| old + end)
                .or_else(|| commas.as_mut()?.last(&bytes));
            if let Some(end) = end {
                self.ahead.extend(bytes.drain(end + 1..));
                break;
            }
            if bytes.len() > LONGEST_LINE {
                return Err(self.error(InputErrorKind::TooLong("a line", LONGEST_LINE)));
            }
        }
        if bytes.is_empty() {
            return Ok(None);
        }
        let (name, text) = (self.name.clone(), clean::decode(bytes));
        let piece = Source { name, text, lines_before: self.lines, columns_before: self.columns };
        let (line, column) = piece.line_and_column(piece.text.len());
        (self.lines, self.columns) = (line - 1, column - 1);
        Ok(Some(Arc::new(piece)))
    }

    /// The text of `piece` from `start` on, and then more than as much again; `None` at the end.
    pub fn lengthen(
        &mut self,
        piece: &Source,
        start: usize,
    ) -> Result<Option<Arc<Source>>, InputError> {
        let mut text = piece.text[start..].to_owned();
        let kept = text.len();
        if kept > LONGEST_LINE {
            return Err(self.error(InputErrorKind::TooLong("a value", LONGEST_LINE)));
        }
        while text.len() <= 2 * kept {
            match self.next_piece()? {
                Some(next) if kept == 0 => return Ok(Some(next)),
                Some(next) => text += &next.text,
                None if text.len() == kept => return Ok(None),
                None => break,
            }
        }
        Ok(Some(piece.continued(start, text)))
    }

    fn error(&self, fault: InputErrorKind) -> InputError {
        InputError { name: self.name.clone(), fault }
    }
}

/// Appends a piece's worth of bytes, in as few reads as can be. Says whether the input has ended.
fn fill(from: &mut Bytes, bytes: &mut Vec<u8>) -> io::Result<bool> {
    let mut filled = bytes.len();
    bytes.resize(filled + PIECE_BYTES, 0);
    while filled < bytes.len() {
        match from.read(&mut bytes[filled..]) {
            Ok(0) => {
                bytes.truncate(filled);
                return Ok(true);
            }
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(false)
}

/// Finds the commas of a growing JSON text that are outside its strings.
#[derive(Default)]
struct Commas {
    scanned: usize,
    in_string: bool,
}

impl Commas {
    /// The last one that has come since the call before.
    fn last(&mut self, bytes: &[u8]) -> Option<usize> {
        let mut last = None;
        while let Some(byte) = bytes.get(self.scanned) {
            match byte {
                b'"' => self.in_string = !self.in_string,
                b'\\' => self.scanned += 1,
                b',' if !self.in_string => last = Some(self.scanned),
                _ => {}
            }
            self.scanned += 1;
        }
        last
    }
}

fn choose(head: &str, role: Role) -> Result<Format, InputErrorKind> {
    match (sniff(head), role.formats()) {
        _ if role == Role::Data => Ok(Format::Mcrl2),
        (Some(found), formats) if formats.contains(&found) => Ok(found),
        (Some(found), _) => Err(InputErrorKind::WrongRole { found, role }),
        (None, [only]) => Ok(*only),
        (None, _) if role == Role::Property => Ok(Format::MuOrMcf),
        (None, _) if role == Role::Model && head.contains("->") && !head.contains(';') => {
            Ok(Format::Kripke)
        }
        (None, _) if role == Role::Game && head.contains(';') => Ok(Format::Pg),
        (None, _) if head.trim().is_empty() => Err(InputErrorKind::Empty(role)),
        (None, _) => Err(InputErrorKind::UnknownFormat(role)),
    }
}

/// What a file that is not text seems to be.
fn binary_kind(head: &[u8]) -> Option<&'static str> {
    match head {
        [b'P', b'K', 3, 4, ..] => Some("a zip archive or an office document"),
        [b'%', b'P', b'D', b'F', b'-', ..] => Some("a PDF document"),
        [b'{', b'\\', b'r', b't', b'f', ..] => Some("a rich-text document"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => Some("packed with bzip2"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Some("packed with xz"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Some("packed with zstd"),
        _ => memchr::memchr(0, head).map(|_| "a binary file"),
    }
}

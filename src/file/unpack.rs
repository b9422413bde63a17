//! Undoes gzip and UTF-16, as the first bytes of a stream announce them, without reading ahead.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;

pub type Bytes = Box<dyn Read + Send>;

/// The bytes of the text that `raw` holds, in UTF-8 or an 8-bit code page.
pub fn unpack(raw: Bytes) -> io::Result<Bytes> {
    let (mut head, mut bytes) = peek(raw)?;
    if head.starts_with(&[0x1f, 0x8b]) {
        (head, bytes) =
            peek(Box::new(Gunzip(Some(GzDecoder::new(BufReader::with_capacity(1 << 15, bytes))))))?;
    }
    Ok(match utf16(&head) {
        Some(order) => Box::new(DecodeReaderBytesBuilder::new().encoding(Some(order)).build(bytes)),
        None => bytes,
    })
}

/// The first bytes of a stream, and the whole stream.
fn peek(mut bytes: Bytes) -> io::Result<(Vec<u8>, Bytes)> {
    let mut head = Vec::new();
    bytes.by_ref().take(4).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(bytes))))
}

/// Without a byte-order mark, UTF-16 shows by the zero byte of an ASCII character.
fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] | [_, _, 1..=0x7f, 0] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] | [_, _, 0, 1..=0x7f] => Some(UTF_16BE),
        _ => None,
    }
}

/// Unpacks one member after another, and passes over zero bytes after each, with which tapes and
/// `dd` fill a block. `None` after the last.
struct Gunzip(Option<GzDecoder<BufReader<Bytes>>>);

impl Gunzip {
    fn unpack(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(member.get_mut())?;
            self.0 = self.0.take().filter(|_| has_more).map(|it| GzDecoder::new(it.into_inner()));
        }
        Ok(0)
    }
}

/// Says whether anything follows the zeros.
fn skip_zeros(bytes: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let ahead = bytes.fill_buf()?;
        match ahead.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!ahead.is_empty()),
            zeros => bytes.consume(zeros),
        }
    }
}

/// Gives every fault of a gzip stream the kind `InvalidData`, which no fault of a disk has.
impl Read for Gunzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.unpack(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput => {
                io::Error::new(io::ErrorKind::InvalidData, error)
            }
            _ => error,
        })
    }
}

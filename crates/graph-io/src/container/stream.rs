//! Reading bytes into memory, through gzip, bzip2, xz or zstd, and checking them as they arrive.

use std::cell::Cell;
use std::io::{self, BufReader, Cursor, Read};
use std::rc::Rc;

use super::decode;
use crate::error::{Fault, last_line};
use crate::{Error, foreign, limits};

const BLOCK: usize = 1 << 20;
/// The bytes that tell one kind of packing from another.
pub(super) const SIGNATURE: u64 = 10;
/// The largest dictionary that xz data may ask for, in KiB. Its strongest preset takes 64 MiB.
#[cfg(feature = "archives")]
const XZ_KIB: u32 = 1 << 20;

/// Why reading ended early.
pub(crate) enum Stop {
    Io(io::Error),
    Refused(Fault),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Refused(fault)
    }
}

impl Stop {
    /// `text` is what the fault may point into.
    pub(crate) fn into_error(self, file: &str, text: &[u8]) -> Error {
        match self {
            Self::Io(cause) => Error::Io { file: file.into(), cause },
            Self::Refused(fault) => fault.into_error(file, text),
        }
    }
}

pub(super) fn is_zip(content: &[u8]) -> bool {
    content.starts_with(b"PK\x03\x04")
}

pub(super) fn is_parquet(content: &[u8]) -> bool {
    content.starts_with(b"PAR1\x15")
}

/// Fills `content` from `input`, which may be compressed and has about `size` bytes. Returns how
/// many it had.
pub(super) fn load(
    mut input: impl Read,
    size: usize,
    content: &mut Vec<u8>,
) -> Result<usize, Stop> {
    input.by_ref().take(SIGNATURE).read_to_end(content)?;
    let Some(kind) = foreign::compression(content) else {
        let mut guard = Guard::default();
        while guard.read_block(&mut input, content)? {
            // Only now that it has passed as text; without the room it is read until memory ends.
            let _ = content.try_reserve_exact((size + BLOCK).saturating_sub(content.len()));
        }
        return Ok(content.len());
    };
    let (unpacked, taken) = decoder(Cursor::new(std::mem::take(content)).chain(input), kind)?;
    unpack(unpacked, kind, || limits::unpacked(taken.get()), content)?;
    Ok(taken.get())
}

/// How many packed bytes a decoder has taken.
pub(super) type Taken = Rc<Cell<usize>>;

/// Unpacks data of some `kind`.
pub(super) fn decoder<'a>(
    packed: impl Read + 'a,
    kind: &str,
) -> Result<(Box<dyn Read + 'a>, Taken), Stop> {
    let taken = Taken::default();
    let packed = BufReader::with_capacity(1 << 16, Counted(packed, Rc::clone(&taken)));
    let unpacked: Box<dyn Read> = match kind {
        "gzip" => Box::new(flate2::bufread::MultiGzDecoder::new(packed)),
        #[cfg(feature = "archives")]
        "bzip2" => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
        #[cfg(feature = "archives")]
        "xz" => Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, XZ_KIB)),
        #[cfg(feature = "archives")]
        "zstd" => Box::new(zrip::FrameDecoder::new(packed)),
        _ => return Err(foreign::needs_feature(&format!("{kind} data"), "archives").into()),
    };
    Ok((unpacked, taken))
}

/// Fills `content` from a decoder of some `kind`, up to a `limit` that may grow meanwhile.
pub(super) fn unpack(
    mut decoder: impl Read,
    kind: &str,
    limit: impl Fn() -> usize,
    content: &mut Vec<u8>,
) -> Result<(), Stop> {
    let mut guard = Guard::default();
    while guard.read_block(&mut decoder, content).map_err(|stop| explain(stop, kind))? {
        limits::check_unpacked(content.len(), limit(), kind)?;
    }
    Ok(())
}

pub(super) fn explain(stop: Stop, kind: &str) -> Stop {
    let Stop::Io(error) = &stop else { return stop };
    Stop::Refused(Fault::of_file(match error.kind() {
        _ if error.raw_os_error().is_some() => return stop,
        io::ErrorKind::OutOfMemory => return stop,
        io::ErrorKind::UnexpectedEof => format!("the {kind} data is truncated"),
        _ => format!("the {kind} data is damaged: {error}"),
    }))
}

/// Checks each block as it arrives, so that bad input is refused before the rest is in memory.
#[derive(Default)]
struct Guard {
    checked: usize,
    line_start: usize,
}

impl Guard {
    /// Appends a block, and returns whether there may be more.
    fn read_block(&mut self, input: &mut impl Read, content: &mut Vec<u8>) -> Result<bool, Stop> {
        content.try_reserve(BLOCK).map_err(|_| io::Error::from(io::ErrorKind::OutOfMemory))?;
        let read = input.take(BLOCK as u64).read_to_end(content)?;
        if is_zip(content) || is_parquet(content) {
            return Ok(read == BLOCK);
        }
        decode::check_not_binary(content, self.checked)?;
        let block = &content[self.checked..];
        let line_end = memchr::memchr2(b'\n', b'\r', block).unwrap_or(block.len());
        if self.checked + line_end - self.line_start > limits::LINE_BYTES && !is_markup(content) {
            let line = last_line(&content[..self.line_start]);
            return Err(Fault::on_line(line, limits::long_line()).into());
        }
        if let Some(last) = memchr::memrchr2(b'\n', b'\r', block) {
            self.line_start = self.checked + last + 1;
        }
        self.checked = content.len();
        Ok(read == BLOCK)
    }
}

fn is_markup(content: &[u8]) -> bool {
    matches!(content.iter().take(1024).find(|b| b.is_ascii_graphic()), Some(b'{' | b'<'))
}

/// Counts the bytes taken from a reader.
struct Counted<R>(R, Taken);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|read| self.1.set(self.1.get() + read))
    }
}

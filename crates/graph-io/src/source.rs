//! Getting a file's bytes: from a path, a pipe or memory, through gzip if need be.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use crate::error::{Fault, last_line};
use crate::{Error, decode, limits};

const BLOCK: usize = 1 << 20;

/// Where to read from. Any path converts into a `Source`, and the path `-` is standard input.
#[derive(Debug, Clone)]
pub struct Source {
    name: String,
    origin: Origin,
}

#[derive(Debug, Clone)]
enum Origin {
    Path(PathBuf),
    Stdin,
    Bytes(Vec<u8>),
}

impl<P: AsRef<Path>> From<P> for Source {
    fn from(path: P) -> Self {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Self { name: "standard input".into(), origin: Origin::Stdin };
        }
        Self { name: path.display().to_string(), origin: Origin::Path(path.into()) }
    }
}

impl Source {
    /// A file in memory. `name` stands in messages, and its extension helps to detect the format.
    pub fn bytes(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), origin: Origin::Bytes(content.into()) }
    }

    /// The name and the uncompressed content.
    pub(crate) fn load(self) -> Result<(String, Vec<u8>), Error> {
        let mut content = Vec::new();
        let loaded = match self.origin {
            Origin::Stdin => load(io::stdin().lock(), 0, &mut content),
            Origin::Bytes(bytes) => load(&bytes[..], bytes.len(), &mut content),
            Origin::Path(path) => File::open(path).map_err(Stop::Io).and_then(|file| {
                let size = file.metadata()?.len();
                load(file, usize::try_from(size).unwrap_or(0), &mut content)
            }),
        };
        match loaded {
            Ok(()) => Ok((self.name, content)),
            Err(Stop::Io(cause)) => Err(Error::Io { file: self.name, cause }),
            Err(Stop::Refused(fault)) => Err(fault.into_error(&self.name, &content)),
        }
    }
}

enum Stop {
    Io(io::Error),
    Refused(Fault),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

fn load(mut input: impl Read, size: usize, content: &mut Vec<u8>) -> Result<(), Stop> {
    if input.by_ref().take(2).read_to_end(content)? < 2 || content[..] != [0x1f, 0x8b] {
        let mut guard = Guard::default();
        while guard.read_block(&mut input, content)? {
            // Only now that it has passed as text; without the room it is read until memory ends.
            let _ = content.try_reserve_exact((size + BLOCK).saturating_sub(content.len()));
        }
        return Ok(());
    }
    let packed = Cursor::new(std::mem::take(content)).chain(input);
    let counted = Counted { inner: BufReader::with_capacity(1 << 16, packed), bytes: 0 };
    let mut gzip = flate2::bufread::MultiGzDecoder::new(counted);
    let mut guard = Guard::default();
    while guard.read_block(&mut gzip, content).map_err(explain_gzip)? {
        if content.len() > limits::GZIP_FREE_BYTES.max(gzip.get_ref().bytes * limits::GZIP_RATIO) {
            let reason = format!(
                "the gzip data expands more than {} times, which is the limit; if it is a real network, unpack it first",
                limits::GZIP_RATIO
            );
            return Err(Stop::Refused(Fault::of_file(reason)));
        }
    }
    Ok(())
}

fn explain_gzip(stop: Stop) -> Stop {
    let Stop::Io(error) = &stop else { return stop };
    Stop::Refused(Fault::of_file(match error.kind() {
        io::ErrorKind::UnexpectedEof => "the gzip data is truncated".to_owned(),
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
            format!("the gzip data is damaged: {error}")
        }
        _ => return stop,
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
        decode::check_not_binary(content, self.checked).map_err(Stop::Refused)?;
        let block = &content[self.checked..];
        let line_end = memchr::memchr2(b'\n', b'\r', block).unwrap_or(block.len());
        if self.checked + line_end - self.line_start > limits::LINE_BYTES && !is_markup(content) {
            let reason =
                format!("the line is longer than the limit of {} MiB", limits::LINE_BYTES >> 20);
            return Err(Stop::Refused(Fault::on_line(
                last_line(&content[..self.line_start]),
                reason,
            )));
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

/// Counts the bytes taken from a buffered reader.
struct Counted<R> {
    inner: R,
    bytes: usize,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.read(buffer).inspect(|read| self.bytes += read)
    }
}

impl<R: BufRead> BufRead for Counted<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.inner.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.bytes += amount;
        self.inner.consume(amount);
    }
}

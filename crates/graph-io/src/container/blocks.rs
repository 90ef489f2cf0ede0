//! A file as blocks of whole lines, for readers that never hold all of it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use super::stream::{self, SIGNATURE, Stop, Taken};
use crate::error::Fault;
use crate::{foreign, limits};

/// How a file stores its content.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Storage {
    Plain,
    /// Compressed, by the method of this name.
    Packed(&'static str),
    Parquet,
    /// A zip archive or a workbook.
    Zip,
}

impl Storage {
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        let mut start = Vec::new();
        File::open(path)?.take(SIGNATURE).read_to_end(&mut start)?;
        Ok(match foreign::compression(&start) {
            Some(kind) => Self::Packed(kind),
            None if stream::is_parquet(&start) => Self::Parquet,
            None if stream::is_zip(&start) => Self::Zip,
            None => Self::Plain,
        })
    }
}

pub(crate) struct Blocks {
    input: Box<dyn Read>,
    packing: Option<(&'static str, Taken)>,
    /// The start of a line that the last block did not finish.
    rest: Vec<u8>,
    /// Where the next block starts in the unpacked content.
    pub(crate) at: u64,
}

impl Blocks {
    /// The unpacked content from the byte `start` on.
    pub(crate) fn open(path: &Path, start: u64) -> Result<Self, Stop> {
        let Storage::Packed(kind) = Storage::of(path)? else {
            return Self::within(path, start..u64::MAX);
        };
        let (mut input, taken) = stream::decoder(File::open(path)?, kind)?;
        io::copy(&mut input.by_ref().take(start), &mut io::sink())?;
        Ok(Self { input, packing: Some((kind, taken)), rest: Vec::new(), at: start })
    }

    /// These bytes of a plain file.
    pub(crate) fn within(path: &Path, bytes: Range<u64>) -> Result<Self, Stop> {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start(bytes.start))?;
        let input = Box::new(file.take(bytes.end - bytes.start));
        Ok(Self { input, packing: None, rest: Vec::new(), at: bytes.start })
    }

    /// About `size` bytes that end with a line. Empty at the end of the content.
    pub(crate) fn next(&mut self, size: usize) -> Result<Vec<u8>, Stop> {
        let mut block = std::mem::take(&mut self.rest);
        loop {
            let old = block.len();
            block.reserve(size);
            let read = self.input.by_ref().take(size as u64).read_to_end(&mut block);
            let kind = self.packing.as_ref().map_or("text", |packing| packing.0);
            if read.map_err(|error| stream::explain(error.into(), kind))? < size {
                break;
            }
            if let Some(last) = memchr::memrchr2(b'\n', b'\r', &block[old..]) {
                self.rest = block.split_off(old + last + 1);
                break;
            }
            if block.len() > limits::LINE_BYTES {
                return Err(Fault::of_file(limits::long_line()).into());
            }
        }
        self.at += block.len() as u64;
        if let Some((kind, taken)) = &self.packing {
            limits::check_unpacked(self.at as usize, limits::unpacked(taken.get()), kind)?;
        }
        Ok(block)
    }
}

/// The start of the first line of a plain file that begins at `offset`, which is above 0, or later.
pub(crate) fn line_from(path: &Path, offset: u64) -> io::Result<u64> {
    let mut file = BufReader::new(File::open(path)?);
    file.seek(SeekFrom::Start(offset - 1))?;
    Ok(offset - 1 + file.skip_until(b'\n')? as u64)
}

/// Where each line of `bytes` ends, with its `\n`, `\r` or both.
pub(crate) fn line_ends(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let is_last = |&at: &usize| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n');
    memchr::memchr2_iter(b'\n', b'\r', bytes).filter(is_last).map(|at| at + 1)
}

/// The lines that end before the byte `offset` of the content, found by reading up to there.
pub(crate) fn lines_before(path: &Path, offset: u64) -> Option<usize> {
    let (mut blocks, mut lines, mut after_return) = (Blocks::open(path, 0).ok()?, 0, false);
    while let left @ 1.. = offset.saturating_sub(blocks.at) {
        let block = blocks.next(1 << 20).ok().filter(|block| !block.is_empty())?;
        lines += line_ends(&block).take_while(|&end| end as u64 <= left).count();
        lines -= usize::from(after_return && block[0] == b'\n');
        after_return = block.ends_with(b"\r");
    }
    Some(lines)
}

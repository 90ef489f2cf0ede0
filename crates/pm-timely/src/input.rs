//! Where a process finds its share of the input, and how the processes know that they agree on it.

use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use graph_core::seed;

use crate::Error;

/// A file is compared by its size and this many evenly spaced blocks, which cover a small one.
const BLOCKS: u64 = 1024;
const BLOCK: u64 = 16 << 10;

/// The input of a distributed run: uncompressed UTF-8 text in regular files.
#[derive(Debug, Clone)]
pub struct Input {
    path: PathBuf,
    pub(crate) shared: bool,
}

impl Input {
    /// A file that every process can read, on a shared disk or as a copy. The processes compare its
    /// size and up to 16 MiB of samples from it.
    pub fn shared(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), shared: true }
    }

    /// This process's own share: a file, or a folder of files.
    pub fn shard(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), shared: false }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The files to read. Names that start with `.` or `_` are passed over in a folder.
    pub(crate) fn files(&self) -> Result<Vec<PathBuf>, Error> {
        if self.shared || !self.path.is_dir() {
            return Ok(vec![self.path.clone()]);
        }
        let mut files = Vec::new();
        let failed = |error| Error::file(&self.path, error);
        for entry in fs::read_dir(&self.path).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            if !entry.file_name().to_string_lossy().starts_with(['.', '_']) {
                files.push(entry.path());
            }
        }
        files.sort();
        Ok(files)
    }

    /// Words that differ between processes whose inputs do not belong together.
    pub(crate) fn fingerprint(&self) -> Result<String, Error> {
        if !self.shared {
            self.files()?.iter().try_for_each(|path| open(path).map(drop))?;
            return Ok("shards".into());
        }
        let (mut file, size) = open(&self.path)?;
        let (mut digest, mut block) = (0, Vec::new());
        for start in (0..size).step_by((size / BLOCKS).max(BLOCK) as usize) {
            block.clear();
            (file.seek(SeekFrom::Start(start)))
                .and_then(|_| file.by_ref().take(BLOCK).read_to_end(&mut block))
                .map_err(|error| Error::file(&self.path, error))?;
            digest = hash(digest, &block);
        }
        Ok(format!("a file of {size} bytes with the digest {digest:016x}"))
    }
}

pub(crate) fn hash(start: u64, bytes: &[u8]) -> u64 {
    let word = |bytes: &[u8]| bytes.iter().fold(1, |word: u64, &byte| word << 8 | u64::from(byte));
    bytes.chunks(7).fold(start, |digest, bytes| seed::derive(digest, word(bytes)))
}

/// Opens a regular file of plain text, and returns it with its size.
pub(crate) fn open(path: &Path) -> Result<(File, u64), Error> {
    let failed = |error| Error::file(path, error);
    if path == Path::new("-") || !fs::metadata(path).map_err(failed)?.is_file() {
        return Err(Error::file(path, "a distributed run needs a regular file"));
    }
    let mut file = File::open(path).map_err(failed)?;
    let mut head = Vec::new();
    file.by_ref().take(4).read_to_end(&mut head).and_then(|_| file.rewind()).map_err(failed)?;
    let refused = match head[..] {
        [0x1f, 0x8b, ..] => "a distributed run cannot split gzip data; unpack it first",
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => "a distributed run needs UTF-8, not UTF-16",
        _ if head.contains(&0) => "a distributed run needs UTF-8 text",
        _ => return file.metadata().map(|found| (file, found.len())).map_err(failed),
    };
    Err(Error::file(path, refused))
}

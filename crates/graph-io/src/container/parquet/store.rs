//! Where the bytes of a Parquet file lie.

use std::fs::File;
use std::io::Read;

use bytes::Bytes;
use parquet::errors::Result;
use parquet::file::reader::{ChunkReader, Length};

#[derive(Debug)]
pub(super) enum Store {
    Memory(Bytes),
    /// It has one position, so only one thread may read it.
    Disk(File),
}

impl Length for Store {
    fn len(&self) -> u64 {
        match self {
            Self::Memory(bytes) => Length::len(bytes),
            Self::Disk(file) => file.len(),
        }
    }
}

impl ChunkReader for Store {
    type T = Box<dyn Read>;

    fn get_read(&self, start: u64) -> Result<Self::T> {
        Ok(match self {
            Self::Memory(bytes) => Box::new(bytes.get_read(start)?),
            Self::Disk(file) => Box::new(file.get_read(start)?),
        })
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        match self {
            Self::Memory(bytes) => bytes.get_bytes(start, length),
            // A damaged length must not be allocated.
            Self::Disk(file) if length as u64 > file.len() => Bytes::new().get_bytes(start, length),
            Self::Disk(file) => file.get_bytes(start, length),
        }
    }
}

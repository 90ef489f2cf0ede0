//! Unpacking Parquet's pages. The `parquet` crate would do so with a C library for zstd, and with
//! no limit.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use super::store::Store;

/// The bytes that a file may still expand to, shared by the threads that read it.
#[derive(Debug)]
pub(super) struct Allowance {
    used: AtomicUsize,
    pub(super) limit: usize,
}

impl Allowance {
    pub(super) fn new(limit: usize) -> Self {
        Self { used: AtomicUsize::new(0), limit }
    }

    pub(super) fn used(&self) -> usize {
        self.used.load(Ordering::Relaxed)
    }

    /// Returns whether `bytes` more are within the limit.
    pub(super) fn spend(&self, bytes: usize) -> bool {
        let bytes = bytes.min(self.limit + 1);
        self.used.fetch_add(bytes, Ordering::Relaxed) + bytes <= self.limit
    }
}

pub(super) struct Pages {
    packed: SerializedPageReader<Store>,
    compression: Compression,
    allowance: Arc<Allowance>,
}

impl Pages {
    pub(super) fn new(
        file: &Arc<Store>,
        chunk: &ColumnChunkMetaData,
        rows: usize,
        allowance: Arc<Allowance>,
    ) -> Result<Self> {
        let as_stored =
            chunk.clone().into_builder().set_compression(Compression::UNCOMPRESSED).build()?;
        let packed = SerializedPageReader::new(Arc::clone(file), &as_stored, rows, None)?;
        Ok(Self { packed, compression: chunk.compression(), allowance })
    }

    /// Unpacks what follows the first `plain` bytes of `page`.
    fn unpack(&self, page: &mut Bytes, plain: usize) -> io::Result<()> {
        let (levels, packed) = page.split_at_checked(plain).ok_or(io::ErrorKind::UnexpectedEof)?;
        if packed.is_empty() || self.compression == Compression::UNCOMPRESSED {
            return Ok(());
        }
        let room = self.allowance.limit.saturating_sub(self.allowance.used()) + 1;
        let mut unpacked = levels.to_vec();
        match self.compression {
            Compression::SNAPPY => {
                unpacked.resize(plain + snap::raw::decompress_len(packed)?.min(room), 0);
                if unpacked.len() < room {
                    snap::raw::Decoder::new().decompress(packed, &mut unpacked[plain..])?;
                }
            }
            Compression::GZIP(_) => {
                let decoder = flate2::bufread::MultiGzDecoder::new(packed);
                decoder.take(room as u64).read_to_end(&mut unpacked)?;
            }
            Compression::ZSTD(_) => match zrip::decompress_with_limit(packed, room) {
                Ok(all) if plain == 0 => unpacked = all,
                Ok(all) => unpacked.extend(all),
                Err(zrip::DecompressError::OutputTooSmall) => _ = self.allowance.spend(room),
                Err(error) => return Err(io::Error::other(error)),
            },
            _ => unpack_lz4(packed, room, &mut unpacked)?,
        }
        if !self.allowance.spend(unpacked.len()) {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        *page = unpacked.into();
        Ok(())
    }
}

/// A block of LZ4 does not tell its size, so the room for it doubles until it fits.
fn unpack_lz4(packed: &[u8], room: usize, unpacked: &mut Vec<u8>) -> io::Result<()> {
    let (start, mut size) = (unpacked.len(), 4 * packed.len());
    loop {
        unpacked.resize(start + size.min(room), 0);
        match lz4_flex::block::decompress_into(packed, &mut unpacked[start..]) {
            Ok(size) => break unpacked.truncate(start + size),
            Err(lz4_flex::block::DecompressError::OutputTooSmall { .. }) if size >= room => break,
            Err(lz4_flex::block::DecompressError::OutputTooSmall { .. }) => size *= 2,
            Err(error) => return Err(io::Error::other(error)),
        }
    }
    Ok(())
}

/// Whether [`Pages`] can unpack this.
pub(super) fn is_known(compression: Compression) -> bool {
    use Compression::{GZIP, LZ4_RAW, SNAPPY, UNCOMPRESSED, ZSTD};
    matches!(compression, UNCOMPRESSED | SNAPPY | GZIP(_) | ZSTD(_) | LZ4_RAW)
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.packed.get_next_page()? else { return Ok(None) };
        match &mut page {
            Page::DataPage { buf, .. } => self.unpack(buf, 0)?,
            Page::DataPageV2 { is_compressed: false, .. } => {}
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
                self.unpack(buf, *def_levels_byte_len as usize + *rep_levels_byte_len as usize)?;
            }
            Page::DictionaryPage { buf, num_values, .. } => {
                self.unpack(buf, 0)?;
                // Room is made for them before they are read.
                if *num_values as usize > 8 * buf.len() {
                    return Err(ParquetError::General("a dictionary lacks its values".into()));
                }
            }
        }
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.packed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.packed.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.get_next_page().transpose()
    }
}

//! From a file's bytes to text, whatever packs or holds it.
//!
//! A workbook's sheet and a Parquet file become the text of a table with tabs, so that one set of
//! rules finds the header and the columns of every table. Of a Parquet file only the first rows do,
//! until more are needed, since edges can be taken from its columns directly.

#[cfg(feature = "archives")]
mod archive;
pub(crate) mod blocks;
pub(crate) mod decode;
#[cfg(feature = "parquet")]
pub(crate) mod parquet;
#[cfg(any(feature = "parquet", feature = "xlsx"))]
mod shield;
mod stream;
#[cfg(feature = "xlsx")]
mod workbook;

pub(crate) use self::stream::Stop;
use crate::error::{Fault, Parsed};
#[cfg(not(all(feature = "parquet", feature = "xlsx")))]
use crate::foreign;
use crate::{Error, Reader, Source, limits};

/// More rows than it takes to decide what a table's columns mean.
#[cfg(feature = "parquet")]
pub(crate) const HEAD_ROWS: usize = 256;

/// A file's content as UTF-8 with `\n` line ends, for formats that other crates parse.
#[derive(Debug, Clone)]
pub struct Text {
    pub(crate) name: String,
    /// The name without the extension of its packing, or the name within an archive.
    pub(crate) inner_name: String,
    pub(crate) content: String,
    pub(crate) notes: Vec<String>,
    pub(crate) holder: Holder,
    /// The file, while `content` has only its first rows.
    #[cfg(feature = "parquet")]
    pub(crate) columns: Option<std::sync::Arc<parquet::Parquet>>,
}

/// What the text came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(dead_code, reason = "features decide which occur")]
pub(crate) enum Holder {
    Text,
    Workbook,
    Parquet,
}

impl Holder {
    /// The `options`, with what the holder settles.
    pub(crate) fn settle(self, options: &Reader) -> Reader {
        match self {
            Self::Text => options.clone(),
            Self::Workbook => options.clone().separator('\t'),
            Self::Parquet => options.clone().separator('\t').header(true),
        }
    }
}

impl Text {
    /// The file's name, for messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text. That of a workbook or a Parquet file is a table with tabs.
    pub fn as_str(&self) -> &str {
        &self.content
    }

    /// What was assumed in decoding, in sentences for people.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The extension of the file, or of the one that it packs, in lower case.
    #[doc(hidden)]
    pub fn extension(&self) -> String {
        crate::format::extension(self.inner_name.as_ref())
    }

    /// Reads `source`. Of several sheets, one with a `usual` name is taken unless the options say.
    pub(crate) fn open(source: Source, options: &Reader, usual: &[&str]) -> Result<Self, Error> {
        let encoding = options.stated_encoding()?;
        let (name, input, size) = source.open()?;
        let mut text = Self {
            inner_name: without_packing(&name).into(),
            name,
            content: String::new(),
            notes: Vec::new(),
            holder: Holder::Text,
            #[cfg(feature = "parquet")]
            columns: None,
        };
        let mut bytes = Vec::new();
        let loaded = stream::load(input, size, &mut bytes).and_then(|packed| {
            let limit = limits::unpacked(packed);
            text.unzip(&mut bytes, limit)?;
            let bytes = std::mem::take(&mut bytes);
            text.content = if stream::is_zip(&bytes) {
                text.sheet(&bytes, options.sheet.as_deref(), usual, limit)?
            } else if options.sheet.is_some() {
                return Err(Fault::of_file("`sheet` is for workbooks, and this is none").into());
            } else if stream::is_parquet(&bytes) {
                text.first_rows(bytes, limit)?
            } else {
                decode::decode(bytes, encoding, &mut text.notes)?
            };
            Ok(())
        });
        match loaded {
            Ok(()) => Ok(text),
            Err(stop) => Err(stop.into_error(&text.name, &bytes)),
        }
    }

    /// Makes sure that `content` has all rows.
    pub(crate) fn complete(&mut self) -> Result<(), Error> {
        #[cfg(feature = "parquet")]
        if let Some(columns) = self.columns.take() {
            let content = columns.text(usize::MAX);
            self.content = content.map_err(|fault| fault.into_error(&self.name, &[]))?;
        }
        Ok(())
    }

    /// Replaces a zip archive, unless it is a workbook, by the file in it.
    #[cfg(feature = "archives")]
    fn unzip(&mut self, bytes: &mut Vec<u8>, limit: usize) -> Result<(), Stop> {
        if stream::is_zip(bytes) && !archive::Archive::open(bytes)?.is_workbook() {
            let packed = std::mem::take(bytes);
            self.inner_name = archive::Archive::open(&packed)?.unpack(limit, bytes)?;
            if stream::is_zip(bytes) && !archive::Archive::open(bytes)?.is_workbook() {
                return Err(Fault::of_file("this is compressed twice; unpack it first").into());
            }
        }
        Ok(())
    }

    #[cfg(not(feature = "archives"))]
    fn unzip(&mut self, bytes: &mut [u8], _limit: usize) -> Result<(), Stop> {
        match stream::is_zip(bytes) {
            true => Err(foreign::needs_feature("a zip archive or a workbook", "xlsx").into()),
            false => Ok(()),
        }
    }

    #[cfg(feature = "xlsx")]
    fn sheet(
        &mut self,
        bytes: &[u8],
        chosen: Option<&str>,
        usual: &[&str],
        limit: usize,
    ) -> Parsed<String> {
        archive::Archive::open(bytes)?.check_size(limit)?;
        self.holder = Holder::Workbook;
        workbook::read(bytes, chosen, usual, limit, &mut self.notes)
    }

    #[cfg(not(feature = "xlsx"))]
    fn sheet(&mut self, _: &[u8], _: Option<&str>, _: &[&str], _: usize) -> Parsed<String> {
        Err(foreign::needs_feature("an Excel workbook", "xlsx"))
    }

    #[cfg(feature = "parquet")]
    fn first_rows(&mut self, bytes: Vec<u8>, limit: usize) -> Parsed<String> {
        self.holder = Holder::Parquet;
        let columns = parquet::Parquet::in_memory(bytes, limit, &mut self.notes)?;
        self.columns.insert(columns.into()).text(HEAD_ROWS)
    }

    #[cfg(not(feature = "parquet"))]
    fn first_rows(&mut self, _: Vec<u8>, _: usize) -> Parsed<String> {
        Err(foreign::needs_feature("a Parquet file", "parquet"))
    }
}

pub(crate) fn without_packing(name: &str) -> &str {
    let is_packing = |extension: &str| {
        ["gz", "bz2", "xz", "zst", "zstd"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    };
    name.rsplit_once('.').filter(|parts| is_packing(parts.1)).map_or(name, |parts| parts.0)
}

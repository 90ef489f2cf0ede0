//! Zip archives, of which Excel's workbooks are one kind.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::stream::{self, Stop};
use crate::error::{Fault, Parsed, count, listed, show};
use crate::{foreign, limits};

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    names: Vec<String>,
}

fn unreadable(error: impl std::fmt::Display) -> Fault {
    Fault::of_file(format!(
        "the zip data is damaged, truncated or of a kind that is not read: {error}"
    ))
}

impl<'a> Archive<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Parsed<Self> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
        let names = zip.file_names().map(|name| name.map(String::from).map_err(unreadable));
        let names = names.collect::<Parsed<Vec<_>>>()?;
        foreign::check_entries(&names)?;
        Ok(Self { zip, names })
    }

    pub(super) fn is_workbook(&self) -> bool {
        self.names.iter().any(|name| name.eq_ignore_ascii_case("xl/workbook.xml"))
    }

    /// Refuses an archive whose files come to more than `limit` bytes, whatever sizes it declares.
    #[cfg_attr(not(feature = "xlsx"), allow(dead_code))]
    pub(super) fn check_size(&mut self, limit: usize) -> Parsed<()> {
        let mut total = 0;
        for index in 0..self.names.len() {
            let file = self.zip.by_index(index).map_err(unreadable)?;
            let size = io::copy(&mut file.take((limit - total) as u64 + 1), &mut io::sink());
            total += size.map_err(unreadable)? as usize;
            limits::check_unpacked(total, limit, "zip")?;
        }
        Ok(())
    }

    /// Fills `content` with the archive's one file of data, and returns its name.
    pub(super) fn unpack(mut self, limit: usize, content: &mut Vec<u8>) -> Result<String, Stop> {
        let files: Vec<_> = (0..self.names.len()).filter(|&i| is_data(&self.names[i])).collect();
        let [index] = files[..] else {
            let names: Vec<_> = files.iter().map(|&i| show(&self.names[i])).collect();
            let reason = format!(
                "this zip archive has {} of data, not one; unpack it, and name the one to read: {}",
                count(files.len(), "file"),
                listed(&names)
            );
            return Err(Fault::of_file(reason).into());
        };
        stream::unpack(self.zip.by_index(index).map_err(unreadable)?, "zip", || limit, content)?;
        Ok(self.names.swap_remove(index))
    }
}

/// Whether an entry is no folder, hidden file, licence or README.
fn is_data(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase();
    !name.is_empty() && ![".", "readme", "licen"].iter().any(|start| name.starts_with(start))
}

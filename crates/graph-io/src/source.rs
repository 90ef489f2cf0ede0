//! Where a file's bytes come from: a path, a pipe or memory.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use crate::Error;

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

    /// The name, the bytes, and their number if that is known.
    pub(crate) fn open(self) -> Result<(String, Box<dyn Read>, usize), Error> {
        let opened: io::Result<(Box<dyn Read>, u64)> = match self.origin {
            Origin::Stdin => Ok((Box::new(io::stdin().lock()), 0)),
            Origin::Bytes(bytes) => {
                let size = bytes.len() as u64;
                Ok((Box::new(Cursor::new(bytes)), size))
            }
            Origin::Path(path) => File::open(path).and_then(|file| {
                let size = file.metadata()?.len();
                Ok((Box::new(file) as _, size))
            }),
        };
        match opened {
            Ok((bytes, size)) => Ok((self.name, bytes, usize::try_from(size).unwrap_or(0))),
            Err(cause) => Err(Error::Io { file: self.name, cause }),
        }
    }
}

//! Output files that appear whole or not at all.

mod identity;
mod replace;
mod target;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use self::identity::Identity;
use self::target::Target;
use crate::{Dialect, Error};

/// A place to write to, checked before the work whose result goes there.
///
/// A file is written under a temporary name beside its path and renamed when complete, so a failed
/// run leaves what was there before. A link stays a link, and a replaced file keeps its mode and,
/// where permitted, its owner. A name ending in `.gz` is compressed. The path `-` is standard
/// output; it, pipes, devices and descriptors such as `/dev/fd/3` are written directly.
#[derive(Debug, Clone)]
pub struct Output {
    path: PathBuf,
    target: Target,
}

impl Output {
    /// Checks that `path` can be written. Nothing is left on disk until [`write`](Self::write).
    pub fn new(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let target = Target::of(path).map_err(|cause| Error::Io {
            file: format!("cannot write {}", path.display()),
            cause,
        })?;
        Ok(Self { path: path.into(), target })
    }

    /// Standard output.
    pub fn stdout() -> Self {
        Self { path: "-".into(), target: Target::Stdout }
    }

    /// Whether this is standard output, as `-` or as a path such as `/dev/stdout`.
    pub fn is_stdout(&self) -> bool {
        matches!(self.target, Target::Stdout)
    }

    /// Whether the name ends in `.csv` or `.csv.gz`, in any letter case.
    pub fn is_csv(&self) -> bool {
        self.extension() == "csv"
    }

    /// How a table is stored under this name: as CSV, as Parquet, or else with tabs.
    pub fn dialect(&self) -> Dialect {
        match &*self.extension() {
            "csv" => Dialect::Csv,
            "parquet" => Dialect::Parquet,
            _ => Dialect::Tsv,
        }
    }

    /// Whether writing here would change what reading `input` gives, by any spelling or link. The
    /// path `-` is standard input.
    pub fn overwrites(&self, input: impl AsRef<Path>) -> bool {
        self.identity().is_some_and(|own| Identity::of_input(input.as_ref()) == Some(own))
    }

    /// Whether both lead to one file or pipe, by any spelling or link.
    pub fn collides_with(&self, other: &Self) -> bool {
        self.is_stdout() && other.is_stdout()
            || self.identity().is_some_and(|own| other.identity() == Some(own))
    }

    /// Calls `content` to write the whole output.
    pub fn write<T>(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> Result<T, Error> {
        let gzip =
            self.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let written = match &self.target {
            Target::Stdout => fill(io::stdout().lock(), gzip, content),
            Target::Descriptor(file) => fill(&**file, gzip, content),
            Target::Stream => File::options()
                .append(self.path.is_file())
                .write(true)
                .open(&self.path)
                .and_then(|stream| fill(stream, gzip, content)),
            Target::File(path) => replace::whole(path, |file| fill(file, gzip, content)),
        };
        written.map_err(|cause| Error::Io { file: format!("cannot write {}", self.name()), cause })
    }

    /// The path, or "standard output", for messages.
    #[doc(hidden)]
    pub fn name(&self) -> String {
        match self.path == Path::new("-") {
            true => "standard output".into(),
            false => self.path.display().to_string(),
        }
    }

    /// The name's extension before any `.gz`, in lower case.
    #[doc(hidden)]
    pub fn extension(&self) -> String {
        crate::format::extension(&self.path)
    }

    /// The file that is replaced whole, unless the output is a stream.
    #[doc(hidden)]
    pub fn file(&self) -> Option<&Path> {
        if let Target::File(path) = &self.target { Some(path) } else { None }
    }

    /// Removes the temporary file of every write in progress, and then calls `exit`, which is to
    /// end the process. Meanwhile no other thread can start or finish a file.
    #[doc(hidden)]
    pub fn abandon_all<T>(exit: impl FnOnce() -> T) -> T {
        replace::abandon_all(exit)
    }

    fn identity(&self) -> Option<Identity> {
        match &self.target {
            Target::Stdout => Identity::of_stdout(),
            Target::Descriptor(_) | Target::Stream => Identity::of_existing(&self.path),
            Target::File(path) => Identity::of_existing(path).or(Some(Identity::named(path))),
        }
    }
}

fn fill<T>(
    sink: impl Write,
    gzip: bool,
    content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    if gzip {
        let mut encoder = flate2::write::GzEncoder::new(sink, flate2::Compression::default());
        let value = buffered(&mut encoder, content)?;
        return encoder.finish().map(|_| value);
    }
    buffered(sink, content)
}

fn buffered<T>(
    sink: impl Write,
    content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let mut buffer = BufWriter::with_capacity(1 << 16, sink);
    let value = content(&mut buffer)?;
    buffer.flush().map(|()| value)
}

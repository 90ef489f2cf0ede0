//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// A place to write to, checked before the work whose result goes there.
///
/// A file is written under a temporary name beside its path and renamed when complete, so a failed
/// run leaves what was there before. A name ending in `.gz` is compressed. The path `-` is standard
/// output; it, pipes and devices are written directly.
#[derive(Debug, Clone)]
pub struct Output {
    path: PathBuf,
    target: Target,
}

#[derive(Debug, Clone)]
enum Target {
    Stdout,
    Device,
    /// The path with symbolic links followed.
    File(PathBuf),
}

impl Output {
    /// Checks that `path` can be written. Nothing is left on disk until [`write`](Self::write).
    pub fn new(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let target = probe(path).map_err(|cause| Error::Io {
            file: format!("cannot write {}", path.display()),
            cause,
        })?;
        Ok(Self { path: path.into(), target })
    }

    /// Standard output.
    pub fn stdout() -> Self {
        Self { path: "-".into(), target: Target::Stdout }
    }

    /// Whether this is standard output.
    pub fn is_stdout(&self) -> bool {
        matches!(self.target, Target::Stdout)
    }

    /// Whether the name ends in `.csv` or `.csv.gz`, in any letter case.
    pub fn is_csv(&self) -> bool {
        crate::format::extension(&self.path) == "csv"
    }

    /// Calls `content` to write the whole output.
    pub fn write<T>(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> Result<T, Error> {
        let gzip =
            self.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let written = match &self.target {
            Target::Stdout => fill(io::stdout().lock(), false, content),
            Target::Device => File::options()
                .write(true)
                .open(&self.path)
                .and_then(|device| fill(device, gzip, content)),
            Target::File(path) => temporary(path).and_then(|mut file| {
                let value = fill(file.as_file_mut(), gzip, content)?;
                if let Ok(old) = fs::metadata(path) {
                    file.as_file().set_permissions(old.permissions())?;
                }
                file.persist(path)?;
                Ok(value)
            }),
        };
        let name = if self.is_stdout() {
            "standard output".into()
        } else {
            self.path.display().to_string()
        };
        written.map_err(|cause| Error::Io { file: format!("cannot write {name}"), cause })
    }
}

fn probe(path: &Path) -> io::Result<Target> {
    if path == Path::new("-") {
        return Ok(Target::Stdout);
    }
    let names_folder =
        path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator);
    let resolved = match fs::metadata(path) {
        _ if names_folder || path.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => return Ok(Target::Device),
        Ok(_) => File::options().write(true).open(path).and_then(|_| fs::canonicalize(path))?,
        Err(error) if error.kind() == io::ErrorKind::NotFound => path.into(),
        Err(error) => return Err(error),
    };
    temporary(&resolved)?;
    Ok(Target::File(resolved))
}

fn temporary(beside: &Path) -> io::Result<NamedTempFile> {
    let folder =
        beside.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened here, not by `tempfile`, for the usual permissions and the system's own message.
    tempfile::Builder::new().prefix(".partita-").make_in(folder, |path| File::create_new(path))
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

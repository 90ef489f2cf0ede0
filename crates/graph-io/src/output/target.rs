//! What an output's path leads to.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::replace;

/// As many symbolic links in a row as Linux follows.
const MAX_LINKS: usize = 40;

#[derive(Debug, Clone)]
pub(super) enum Target {
    Stdout,
    /// A copy of one of this process's descriptors, which shares its position and its appending.
    #[cfg_attr(not(unix), allow(dead_code))]
    Descriptor(Arc<File>),
    /// A pipe, a device, or another process's descriptor.
    Stream,
    /// A regular file, which may not exist yet, by an absolute path without links.
    File(PathBuf),
}

impl Target {
    /// Follows the links, and checks that what they lead to can be written.
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::Stdout);
        }
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            let (folder, name) = split(&path)?;
            let resolved = folder.join(name);
            #[cfg(unix)]
            if let Some(descriptor) = Self::descriptor(&resolved) {
                return descriptor;
            }
            match fs::read_link(&resolved) {
                Ok(next) => path = folder.join(next),
                Err(_) => return Self::unlinked(resolved),
            }
        }
        Err(io::Error::other("the symbolic links form a loop"))
    }

    fn unlinked(path: PathBuf) -> io::Result<Self> {
        match fs::metadata(&path) {
            Ok(found) if !found.is_file() => return Ok(Self::Stream),
            Ok(_) => drop(File::options().write(true).open(&path)?),
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
        replace::check(&path)?;
        Ok(Self::File(path))
    }

    /// Opening `/dev/fd/3` anew would start at the file's beginning, and replacing the file would
    /// cut it off from whoever opened it. `path` has no links but perhaps its last part.
    #[cfg(unix)]
    #[allow(unsafe_code)]
    fn descriptor(path: &Path) -> Option<io::Result<Self>> {
        use std::io::Write;
        let is_own = match path.to_str()?.split('/').collect::<Vec<_>>()[1..] {
            ["dev", "fd", _] => true,
            ["proc", _, "fd", _] | ["proc", _, "task", _, "fd", _] => {
                fs::canonicalize("/proc/self").is_ok_and(|own| path.starts_with(own))
            }
            _ => return None,
        };
        let number: u16 = path.file_name()?.to_str()?.parse().ok()?;
        Some(fs::metadata(path).and_then(|_| match number {
            _ if !is_own => Ok(Self::Stream),
            1 => Ok(Self::Stdout),
            _ => {
                // SAFETY: the descriptor is open, since its path exists, and is borrowed only to
                // be copied.
                let open = unsafe { std::os::fd::BorrowedFd::borrow_raw(number.into()) };
                let mut file = File::from(open.try_clone_to_owned()?);
                // Writing nothing fails if it is open for reading only.
                file.write(&[]).map(|_| Self::Descriptor(Arc::new(file)))
            }
        }))
    }
}

/// The folder, absolute and without links, and the name in it.
fn split(path: &Path) -> io::Result<(PathBuf, &std::ffi::OsStr)> {
    // `Path` overlooks a final "/" or "/.", which make any name a folder's.
    let is_last = |name: &&std::ffi::OsStr| {
        path.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes())
    };
    let name = path.file_name().filter(is_last).filter(|_| !path.is_dir());
    let name = name.ok_or(ErrorKind::IsADirectory)?;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    Ok((fs::canonicalize(folder.unwrap_or(Path::new(".")))?, name))
}

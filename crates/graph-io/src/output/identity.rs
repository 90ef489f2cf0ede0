//! Telling whether two paths lead to one file.

use std::path::{Path, PathBuf};

/// What is equal for all spellings of a file or a pipe, and for all links to it. Terminals, sockets
/// and devices such as `/dev/null` have none, since sharing one loses nothing.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Identity {
    #[cfg(unix)]
    Node {
        device: u64,
        number: u64,
    },
    Name(PathBuf),
}

impl Identity {
    /// By the name alone, which must be absolute and free of links.
    pub(super) fn named(path: &Path) -> Self {
        // These systems' usual disks do not tell letter cases apart.
        match cfg!(any(windows, target_os = "macos")) {
            true => Self::Name(path.to_string_lossy().to_lowercase().into()),
            false => Self::Name(path.into()),
        }
    }

    pub(super) fn of_input(path: &Path) -> Option<Self> {
        if path == Path::new("-") { Self::of_stdin() } else { Self::of_existing(path) }
    }
}

#[cfg(unix)]
impl Identity {
    pub(super) fn of_existing(path: &Path) -> Option<Self> {
        Self::of_node(&path.metadata().ok()?)
    }

    pub(super) fn of_stdout() -> Option<Self> {
        Self::of_stream(std::io::stdout())
    }

    fn of_stdin() -> Option<Self> {
        Self::of_stream(std::io::stdin())
    }

    fn of_stream(stream: impl std::os::fd::AsFd) -> Option<Self> {
        let file = std::fs::File::from(stream.as_fd().try_clone_to_owned().ok()?);
        Self::of_node(&file.metadata().ok()?)
    }

    fn of_node(found: &std::fs::Metadata) -> Option<Self> {
        use std::os::unix::fs::{FileTypeExt, MetadataExt};
        let shareable = found.file_type().is_char_device() || found.file_type().is_socket();
        (!shareable).then(|| Self::Node { device: found.dev(), number: found.ino() })
    }
}

#[cfg(not(unix))]
impl Identity {
    pub(super) fn of_existing(path: &Path) -> Option<Self> {
        path.canonicalize().ok().filter(|path| path.is_file()).map(|path| Self::named(&path))
    }

    pub(super) fn of_stdout() -> Option<Self> {
        None
    }

    fn of_stdin() -> Option<Self> {
        None
    }
}

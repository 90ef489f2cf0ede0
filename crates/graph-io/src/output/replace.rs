//! Replacing a file in one step, through a temporary file that never outlives the process.

use std::cell::Cell;
use std::fs::{self, File, Metadata};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use tempfile::NamedTempFile;

/// The temporary files of a process, which are made and put in place under their lock. A forked
/// child may inherit that lock held by a thread that it lacks, so it adds a list of its own.
struct Pending {
    process: u32,
    files: Mutex<Vec<PathBuf>>,
    child: OnceLock<Box<Pending>>,
}

impl Pending {
    fn of_this_process() -> &'static Self {
        static FIRST: OnceLock<Pending> = OnceLock::new();
        let process = std::process::id();
        let new = || Self { process, files: Mutex::default(), child: OnceLock::new() };
        let mut pending = FIRST.get_or_init(new);
        while pending.process != process {
            pending = pending.child.get_or_init(|| Box::new(new()));
        }
        pending
    }
}

thread_local! {
    /// Whether this thread holds the lock, as it may when memory runs out.
    static HOLDS_LOCK: Cell<bool> = const { Cell::new(false) };
}

fn with_pending<T>(work: impl FnOnce(&mut Vec<PathBuf>) -> T) -> T {
    let mut pending =
        Pending::of_this_process().files.lock().unwrap_or_else(PoisonError::into_inner);
    HOLDS_LOCK.set(true);
    let value = work(&mut pending);
    HOLDS_LOCK.set(false);
    value
}

pub(super) fn abandon_all<T>(exit: impl FnOnce() -> T) -> T {
    if HOLDS_LOCK.get() {
        return exit();
    }
    with_pending(|pending| {
        pending.drain(..).for_each(|path| drop(fs::remove_file(path)));
        exit()
    })
}

/// Checks that the folder of `path` takes a new file.
pub(super) fn check(path: &Path) -> io::Result<()> {
    with_pending(|_| temporary(path).map(drop))
}

/// Lets `content` fill a temporary file, which then takes the place of `path`.
pub(super) fn whole<T>(
    path: &Path,
    content: impl FnOnce(&mut File) -> io::Result<T>,
) -> io::Result<T> {
    let mut file = with_pending(|pending| {
        temporary(path).inspect(|file| pending.push(file.path().to_owned()))
    })?;
    let old = fs::metadata(path).ok();
    // First, so that a private file's content is never open to others.
    let inherited = old.as_ref().map_or(Ok(()), |old| inherit(file.as_file(), old));
    let filled = inherited.and_then(|()| content(file.as_file_mut()));
    with_pending(move |pending| {
        pending.retain(|other| other != file.path());
        let value = filled?;
        match old.is_some_and(|old| has_other_names(&old)) {
            true => copy_over(file.as_file_mut(), path)?,
            false => drop(file.persist(path)?),
        }
        Ok(value)
    })
}

fn temporary(beside: &Path) -> io::Result<NamedTempFile> {
    let folder = beside.parent().unwrap_or(beside);
    // Opened here, not by `tempfile`, for the usual permissions and the system's own message.
    tempfile::Builder::new().prefix(".partita-").make_in(folder, |path| File::create_new(path))
}

fn inherit(file: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Someone who may not give the file away may still keep its group.
        let _ = fchown(file, None, Some(old.gid()));
        let _ = fchown(file, Some(old.uid()), None);
    }
    file.set_permissions(old.permissions())
}

/// Whether hard links lead to the file, which a rename would leave with the old content.
fn has_other_names(file: &Metadata) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::nlink(file) > 1;
    #[cfg(not(unix))]
    return false;
}

/// Writes what lies beyond the old end first, so that a full disk leaves the old content.
fn copy_over(new: &mut File, path: &Path) -> io::Result<()> {
    let mut old = File::options().write(true).open(path)?;
    let (before, after) = (old.metadata()?.len(), new.metadata()?.len());
    let mut copy = |from: u64, length: u64| {
        new.seek(io::SeekFrom::Start(from))?;
        old.seek(io::SeekFrom::Start(from))?;
        io::copy(&mut io::Read::take(&mut *new, length), &mut old)
    };
    if let Err(error) = copy(before, after) {
        return old.set_len(before).and(Err(error));
    }
    copy(0, before)?;
    old.set_len(after)
}

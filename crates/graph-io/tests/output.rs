//! An output destroys nothing but what it was asked to replace.
#![cfg(target_os = "linux")]

use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, symlink};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

use graph_io::Output;

/// A scratch folder with the file `old`. One exists at a time, since [`Output::abandon_all`] ends
/// every write in the process.
struct Folder(tempfile::TempDir, #[allow(dead_code)] MutexGuard<'static, ()>);

impl Folder {
    fn new() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let folder = Self(tempfile::tempdir().unwrap(), turn);
        fs::write(folder.path("old"), "old").unwrap();
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn output(&self, name: &str) -> Output {
        Output::new(self.path(name)).unwrap()
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().unwrap().flatten();
        let mut names: Vec<_> = entries.map(|e| e.file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

fn put(output: &Output, text: &str) {
    output.write(|out| out.write_all(text.as_bytes())).unwrap();
}

fn descriptor(open: &impl AsRawFd) -> String {
    format!("/dev/fd/{}", open.as_raw_fd())
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::new();
    let half = |out: &mut dyn Write| {
        out.write_all(&[0; 100_000]).and(Err::<(), _>(io::ErrorKind::StorageFull.into()))
    };
    assert!(folder.output("old").write(half).is_err());
    fs::hard_link(folder.path("old"), folder.path("hard")).unwrap();
    assert!(folder.output("old").write(half).is_err());
    assert_eq!(folder.read("old"), "old");
    assert_eq!(folder.names(), ["hard", "old"]);
}

#[test]
fn an_abandoned_write_leaves_the_old_file_and_those_that_were_finished() {
    let folder = Folder::new();
    let abandoned = folder.output("old").write(|out| {
        put(&folder.output("finished"), "whole");
        assert_eq!(folder.names().len(), 3);
        assert_eq!(Output::abandon_all(|| folder.names()), ["finished", "old"]);
        out.write_all(b"half")
    });
    assert!(abandoned.is_err());
    assert_eq!([folder.read("old"), folder.read("finished")], ["old", "whole"]);
}

#[test]
fn a_file_is_replaced_in_one_step_and_keeps_its_mode() {
    let folder = Folder::new();
    fs::set_permissions(folder.path("old"), Permissions::from_mode(0o604)).unwrap();
    let opened = File::open(folder.path("old")).unwrap();
    put(&folder.output("old"), "new");
    // Whoever was reading the old file has all of it, so nothing was overwritten in place.
    assert_eq!([io::read_to_string(opened).unwrap(), folder.read("old")], ["old", "new"]);
    assert_eq!(folder.path("old").metadata().unwrap().mode() & 0o777, 0o604);
}

#[test]
fn every_name_of_a_file_sees_the_new_content() {
    let folder = Folder::new();
    fs::hard_link(folder.path("old"), folder.path("hard")).unwrap();
    symlink("hard", folder.path("soft")).unwrap();
    for text in ["much longer", "short", ""] {
        put(&folder.output("soft"), text);
        assert_eq!([folder.read("old"), folder.read("hard")], [text, text]);
    }
    assert!(folder.path("soft").is_symlink());
    assert_eq!(folder.names(), ["hard", "old", "soft"]);
}

#[test]
fn one_file_is_known_by_any_name() {
    let folder = Folder::new();
    fs::write(folder.path("other"), "old").unwrap();
    fs::hard_link(folder.path("old"), folder.path("hard")).unwrap();
    symlink("old", folder.path("soft")).unwrap();
    symlink("new", folder.path("dangling")).unwrap();
    let open = File::options().append(true).open(folder.path("old")).unwrap();
    let open = descriptor(&open);
    let files: [&[&str]; 4] =
        [&["old", "hard", "soft", &open], &["other"], &["new", "./dangling"], &["NEW"]];
    let names = || (0..).zip(files).flat_map(|(i, names)| names.iter().map(move |name| (i, name)));
    for (i, a) in names() {
        for (j, b) in names() {
            let output = folder.output(a);
            assert_eq!(output.collides_with(&folder.output(b)), i == j, "{a} {b}");
            assert_eq!(output.overwrites(folder.path(b)), i == j && i < 2, "{a} {b}");
        }
        assert!(!Output::stdout().collides_with(&folder.output(a)), "{a}");
    }
    let stdout = Output::new("/dev/stdout").unwrap();
    assert!(stdout.is_stdout() && stdout.collides_with(&Output::stdout()));
    assert_eq!(folder.output("soft").file(), Some(&*folder.path("old").canonicalize().unwrap()));

    let (socket, _peer) = UnixStream::pair().unwrap();
    for shared in ["/dev/null", &descriptor(&socket)] {
        let output = folder.output(shared);
        assert!(!output.collides_with(&output) && !output.overwrites(shared), "{shared}");
    }
}

#[test]
fn descriptors_and_named_pipes_are_written_through() {
    let folder = Folder::new();
    let mut log = File::create(folder.path("log")).unwrap();
    let number = log.as_raw_fd();
    for place in ["/dev", "/proc/self", "/proc/thread-self"] {
        log.write_all(b"a").unwrap();
        put(&Output::new(format!("{place}/fd/{number}")).unwrap(), "b");
    }
    assert_eq!(folder.read("log"), "ababab");

    // Another process's descriptor 1 is not this one's standard output.
    let mut other = Command::new("cat").stdin(Stdio::piped()).stdout(log).spawn().unwrap();
    put(&Output::new(format!("/proc/{}/fd/1", other.id())).unwrap(), "c");
    other.wait().unwrap();
    assert_eq!(folder.read("log"), "abababc");

    let pipe = folder.path("pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let mut reader = File::options().read(true).write(true).open(&pipe).unwrap();
    put(&folder.output("pipe"), "new");
    assert!(pipe.metadata().unwrap().file_type().is_fifo());
    // Without this, an output that went elsewhere would leave the reader waiting.
    reader.write_all(b"end").unwrap();
    let mut received = [0; 3];
    reader.read_exact(&mut received).unwrap();
    assert_eq!(&received, b"new");
}

#[test]
fn what_cannot_be_written_is_refused_at_once() {
    let folder = Folder::new();
    symlink("loop", folder.path("loop")).unwrap();
    let (read_only, long) = (File::open(folder.path("old")).unwrap(), "x".repeat(300));
    let read_only = descriptor(&read_only);
    for name in ["loop", ".", "new/", "missing/new", "old/new", "/proc/new", &long, &read_only] {
        let message = Output::new(folder.path(name)).unwrap_err().to_string();
        assert!(message.contains("cannot write") && message.contains(name), "{message}");
    }
    assert_eq!(folder.names(), ["loop", "old"]);
}

#[test]
fn the_name_tells_the_kind() {
    let folder = Folder::new();
    let (packed, plain) = (folder.output("a.CSV.GZ"), folder.output("a.tsv"));
    assert!(packed.is_csv() && !plain.is_csv());
    assert_eq!(Path::new(&plain.name()), folder.path("a.tsv"));
    assert_eq!(Output::new("-").unwrap().name(), "standard output");
    put(&packed, "new");
    let unpacked = flate2::read::GzDecoder::new(File::open(folder.path("a.CSV.GZ")).unwrap());
    assert_eq!(io::read_to_string(unpacked).unwrap(), "new");
}

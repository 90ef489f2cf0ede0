//! The crate's error type, and the faults that parsers raise before the file's name is attached.

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option has a value outside its range.
    #[error("{name} {reason}")]
    #[non_exhaustive]
    InvalidParameter {
        /// The option's name.
        name: &'static str,
        /// What it must be, and what it was.
        reason: String,
    },
    /// The system could not read or write a file.
    #[error("{file}: {cause}")]
    #[non_exhaustive]
    Io {
        /// The file's name.
        file: String,
        /// What the system said.
        cause: std::io::Error,
    },
    /// A file breaks its format or a limit, or can be read in more than one way.
    #[error("{file}: {}{reason}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
    #[non_exhaustive]
    Parse {
        /// The file's name.
        file: String,
        /// The line, counted from 1, unless the cause is the file as a whole.
        line: Option<usize>,
        /// What is wrong, and the option that settles it if there is one.
        reason: String,
    },
}

pub(crate) type Parsed<T> = Result<T, Fault>;

#[derive(Debug)]
pub(crate) struct Fault {
    place: Place,
    reason: String,
}

/// Parsers point at a slice of the text; lines are counted only when something has gone wrong.
#[derive(Debug)]
enum Place {
    File,
    Address(usize),
    Line(usize),
}

/// A fault on the line where `at`, a slice of the file's text, begins.
#[cold]
pub(crate) fn fault(at: &str, reason: impl Into<String>) -> Fault {
    Fault { place: Place::Address(at.as_ptr().addr()), reason: reason.into() }
}

impl Fault {
    pub(crate) fn of_file(reason: impl Into<String>) -> Self {
        Self { place: Place::File, reason: reason.into() }
    }

    pub(crate) fn on_line(line: usize, reason: impl Into<String>) -> Self {
        Self { place: Place::Line(line), reason: reason.into() }
    }

    /// The same, with `more` after its reason.
    pub(crate) fn and(self, more: &str) -> Self {
        Self { reason: self.reason + more, ..self }
    }

    pub(crate) fn into_reason(self) -> String {
        self.reason
    }

    pub(crate) fn into_error(self, file: &str, text: &[u8]) -> Error {
        let line = match self.place {
            Place::File => None,
            Place::Line(line) => Some(line),
            Place::Address(address) => address
                .checked_sub(text.as_ptr().addr())
                .and_then(|offset| text.get(..offset))
                .map(last_line),
        };
        Error::Parse { file: file.to_owned(), line, reason: self.reason }
    }
}

impl From<graph_core::Error> for Fault {
    fn from(error: graph_core::Error) -> Self {
        Self::of_file(error.to_string())
    }
}

/// The number of the line on which `bytes` end.
pub(crate) fn last_line(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count() + 1
}

/// A file's own text for a message: quoted, shortened, and with control characters escaped.
pub(crate) fn show(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// "1 edge", "2 edges".
pub(crate) fn count(n: usize, noun: &str) -> String {
    match (n, noun.strip_suffix("vertex")) {
        (1, _) => format!("1 {noun}"),
        (_, Some(qualifier)) => format!("{n} {qualifier}vertices"),
        _ => format!("{n} {noun}s"),
    }
}

/// "a, b, c", or the first few and "and 2 more".
pub(crate) fn listed(items: &[String]) -> String {
    const SHOWN: usize = 5;
    match items.split_at_checked(SHOWN) {
        Some((first, rest @ [_, ..])) => format!("{} and {} more", first.join(", "), rest.len()),
        _ => items.join(", "),
    }
}

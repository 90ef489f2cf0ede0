//! What a parser works with.

use crate::Reader;

/// A file's text, the options for reading it, and the notes on it so far.
pub(crate) struct Input<'a> {
    pub(crate) text: &'a str,
    pub(crate) options: &'a Reader,
    pub(crate) notes: &'a mut Vec<String>,
}

impl Input<'_> {
    /// Looks at the input without leaving a note.
    pub(crate) fn peek<T>(&self, look: impl FnOnce(&mut Input<'_>) -> T) -> T {
        look(&mut Input { text: self.text, options: self.options, notes: &mut Vec::new() })
    }
}

/// What the caller needs, which decides between readings of a plain table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Graph,
    Hypergraph,
    Either,
}

//! What a task tells beside its result, and how a front end spells the options in it.

use std::fmt;

/// Something that a task assumed, left out or advises. It displays as a sentence for people, in
/// which options stand in backticks, as in `` `unweighted=true` ``.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    pub(crate) kind: NoteKind,
    pub(crate) is_warning: bool,
    pub(crate) text: String,
}

/// What a [`Note`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoteKind {
    /// How an input was understood.
    Reading,
    /// A directed graph was taken as undirected.
    Symmetrized,
    /// The result says nothing of some vertices.
    Unplaced,
    /// The result is not exact, or not proved.
    Approximate,
    /// Chance explains the input as well as the result does.
    Chance,
    /// Other options may serve better.
    Advice,
    /// The work was stopped early.
    Interrupted,
    /// There is no solution.
    Infeasible,
    /// An output's format could not hold something.
    Lost,
}

impl Note {
    /// What it is about.
    pub fn kind(&self) -> NoteKind {
        self.kind
    }

    /// Whether even those who asked for quiet must hear it.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// `message` with each `` `name` `` or `` `name=value` `` replaced by what `spell` makes of the two.
/// Text in double quotes is the user's own, and stays as it is.
pub fn respell(message: &str, spell: impl Fn(&str, Option<&str>) -> String) -> String {
    let (mut spelled, mut rest) = (String::new(), message);
    while let Some(at) = rest.find(['`', '"']) {
        spelled.push_str(&rest[..at]);
        rest = &rest[at..];
        // Within a word, as in a file's name, a backtick is only a character.
        let starts_word = !spelled.ends_with(|c: char| c.is_alphanumeric() || c == '/');
        if let Some((name, value, after)) = leading_option(rest).filter(|_| starts_word) {
            spelled.push_str(&spell(name, value));
            rest = after;
        } else {
            let (kept, after) = rest.split_at(quoted_length(rest).unwrap_or(1));
            spelled.push_str(kept);
            rest = after;
        }
    }
    spelled + rest
}

/// The option that `text` starts with, its value, and the text after it.
fn leading_option(text: &str) -> Option<(&str, Option<&str>, &str)> {
    let (inner, after) = text.strip_prefix('`')?.split_once('`')?;
    let (name, value) = inner.split_once('=').map_or((inner, None), |(a, b)| (a, Some(b)));
    let is_name = !name.is_empty() && name.bytes().all(|b| b.is_ascii_lowercase() || b == b'_');
    is_name.then_some((name, value, after))
}

/// The length of the quotation that `text` starts with, in which a backslash escapes.
fn quoted_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    let closes = |byte| {
        !std::mem::replace(&mut escaped, false) && {
            escaped = byte == b'\\';
            byte == b'"'
        }
    };
    Some(text.strip_prefix('"')?.bytes().position(closes)? + 2)
}

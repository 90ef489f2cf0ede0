//! Whether writing a network over its own file loses nothing.

use foldhash::HashMap;

use crate::container::Holder;
use crate::{Network, Text, Writer};

impl Network {
    /// Whether this network, written in its own format, says all that `text` does: every
    /// attribute, column, comment and repeat, and which end of a table's edge comes first.
    #[doc(hidden)]
    pub fn is_all_of(&self, text: &Text) -> bool {
        let (kept, mut written) = (self.kept(), Vec::new());
        let losses = Writer::new(self.format()).write_network(&mut written, self);
        if text.holder != Holder::Text || losses.is_err() {
            return false;
        }
        if kept.format.is_none() {
            return has_every_line(&String::from_utf8_lossy(&written), text.as_str());
        }
        kept.is_as_listed && !kept.has_remarks && losses.is_ok_and(|losses| losses.is_empty())
    }
}

/// Whether each line of `old` has a line of its own in `new`, separators and quotes aside.
fn has_every_line(new: &str, old: &str) -> bool {
    fn lines(text: &str) -> impl Iterator<Item = Vec<&str>> {
        let words = text.lines().map(|line| line.split([' ', '\t', ',', '"']));
        let lines = words.map(|words| words.filter(|word| !word.is_empty()).collect::<Vec<_>>());
        lines.filter(|words| !words.is_empty())
    }
    let mut unused = HashMap::<_, usize>::default();
    lines(new).for_each(|line| *unused.entry(line).or_default() += 1);
    lines(old).all(|line| {
        unused.get_mut(&line).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
    })
}

//! Cutting long names so that they still tell their bearers apart.

use std::ops::Range;

/// The characters of a name that stands beside its vertex.
pub(crate) const SHORT_NAME: usize = 24;
/// No name is cut to fewer.
pub(crate) const SHORTEST_NAME: usize = 6;
/// What ends a part of a path, an address or a list.
const ENDS: &str = "/\\|,;:.?#";

/// The names in one picture, sorted.
pub(crate) struct Abridger<'a>(Vec<&'a str>);

impl<'a> Abridger<'a> {
    pub(crate) fn new(names: impl Iterator<Item = &'a str>) -> Self {
        let mut names: Vec<_> = names.collect();
        names.sort_unstable();
        names.dedup();
        Self(names)
    }

    /// `name` in at `most` so many characters. They are its start if that sets it apart, and else as
    /// much as fits of the words in which it parts from other names.
    pub(crate) fn cut(&self, name: &str, most: usize) -> String {
        let all: Vec<char> = name.chars().collect();
        if all.len() <= most {
            return name.into();
        }
        let partings = self.partings(name);
        let mut words: Vec<_> = partings.iter().map(|&at| word_at(&all, at)).collect();
        words.dedup();
        let is_early = |(&at, word): (&usize, &Range<usize>)| {
            word.end < most || word.start == 0 && at < most - 1
        };
        if partings.last().zip(words.last()).is_none_or(is_early) {
            return String::from_iter(&all[..most - 1]) + "…";
        }
        // The words grow side by side, from their starts.
        let letters = (0..most).flat_map(|i| words.iter().filter_map(move |w| w.clone().nth(i)));
        // Room that is left goes to the rest of a proper name.
        let goes_on = |&i: &usize| match all[i] {
            ' ' => all.get(i + 1).is_some_and(|next| next.is_uppercase()),
            other => !ENDS.contains(other),
        };
        let rest = words.iter().flat_map(|w| (w.end..all.len()).take_while(goes_on));
        let mut is_kept = vec![false; all.len()];
        for at in partings.into_iter().rev().chain(letters).chain(rest.take(most)) {
            let before = std::mem::replace(&mut is_kept[at], true);
            is_kept[at] = before || elided(&all, &is_kept).count() <= most;
        }
        elided(&all, &is_kept).collect()
    }

    /// The characters of `name` at which some other name, the same until there, goes another way.
    fn partings(&self, name: &str) -> Vec<usize> {
        let (mut alike, mut partings) = (&self.0[..], Vec::new());
        for (i, (at, c)) in name.char_indices().enumerate() {
            let (count, start) = (alike.len(), &name[..at + c.len_utf8()]);
            alike = &alike[alike.partition_point(|other| *other < start)..];
            alike = &alike[..alike.partition_point(|other| other.starts_with(start))];
            if alike.len() < count || start == name && alike.len() > 1 {
                partings.push(i);
            }
        }
        partings
    }
}

/// The word that holds the character `at`, or that ends before it.
fn word_at(all: &[char], at: usize) -> Range<usize> {
    let start = all[..at].iter().rposition(|c| !c.is_alphanumeric()).map_or(0, |i| i + 1);
    let length = all[at..].iter().take_while(|c| c.is_alphanumeric()).count();
    start..at + length.max(1)
}

/// The characters that are kept, with an ellipsis for each run of two or more that are not.
fn elided(all: &[char], is_kept: &[bool]) -> impl Iterator<Item = char> {
    let is_out = |i: usize| is_kept.get(i) == Some(&false);
    (0..all.len()).filter_map(move |i| {
        match (is_out(i.wrapping_sub(1)), is_out(i), is_out(i + 1)) {
            (true, true, _) => None,
            (false, true, true) => Some('…'),
            _ => Some(all[i]),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::Abridger;

    fn cuts<const N: usize>(names: [&str; N], most: usize) -> [String; N] {
        names.map(|name| Abridger::new(names.into_iter()).cut(name, most))
    }

    #[test]
    fn a_cut_keeps_what_tells_names_apart() {
        assert_eq!(cuts(["Mademoiselle Baptistine", "Myriel"], 12), ["Mademoisell…", "Myriel"]);
        let pages = ["https://a.org/wiki/Valjean/index", "https://a.org/wiki/Javert/index"];
        assert_eq!(cuts(pages, 16), ["…Valjean…", "…Javert…"]);
        let genes = ["ribosomal protein L10", "ribosomal protein L10a", "nuclear protein L10"];
        assert_eq!(cuts(genes, 12), ["ribosoma…L10", "ribosom…L10a", "nuclear pro…"]);
        let kinds = ["ribosomal protein L16 pseudogene", "ribosomal protein L17 pseudogene"];
        assert_eq!(cuts(kinds, 12), ["…L16…", "…L17…"]);
        let staff = ["Dept of Law, member 1", "Dept of Law, member 2", "Dept of Art, member 1"];
        assert_eq!(cuts(staff, 10), ["…Law…1", "…Law…2", "…Art…"]);
        assert_eq!(
            cuts(["atlas/places/São Paulo/map", "atlas/places/R&D/map"], 12),
            ["…São Paulo…", "…R&D…"]
        );
        assert_eq!(cuts(["αααααααααααααβ", "αααααααααααααγ"], 6), ["αααα…β", "αααα…γ"]);
    }
}

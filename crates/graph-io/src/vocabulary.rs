//! From names, as parsers meet them, to vertex ids in the order of the names.
//!
//! A parser turns each name into a 32-bit token. A small integer is its own token, so the usual
//! file needs no hashing. Any other name gets a number in its [`Vocabulary`], of which each parsing
//! thread has one. [`resolve`] then sorts the names and rewrites the tokens in place. Memory
//! follows the number of names and the length of the file, never the size of an id.

use std::borrow::Cow;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::error::{Fault, Parsed, count, fault, show};
use crate::names::composed;
use crate::numbers::{plain_integer, spelled_integer};
use crate::{Names, limits};

/// Set in the token of a name that stands in the vocabulary.
const LISTED: u32 = 1 << 31;

#[derive(Debug)]
pub(crate) struct Vocabulary {
    /// Integers below this are their own token.
    direct: u64,
    largest_direct: u64,
    integers: HashMap<u64, u32>,
    texts: HashMap<Box<str>, u32>,
}

/// A list that holds tokens.
pub(crate) trait Tokens: Send {
    fn each(&mut self, visit: impl FnMut(&mut u32));
}

impl Tokens for &mut [u32] {
    fn each(&mut self, visit: impl FnMut(&mut u32)) {
        self.iter_mut().for_each(visit);
    }
}

impl Tokens for &mut [(u32, u32)] {
    fn each(&mut self, mut visit: impl FnMut(&mut u32)) {
        for (u, v) in self.iter_mut() {
            visit(u);
            visit(v);
        }
    }
}

impl Vocabulary {
    /// For names in `text`, whose length bounds the table of small integers.
    pub(crate) fn new(text: &str) -> Self {
        Self::with_bound(text.len())
    }

    /// With a table for the integers below `bound`.
    pub(crate) fn with_bound(bound: usize) -> Self {
        let direct = (bound as u64).min(LISTED.into());
        Self { direct, largest_direct: 0, integers: HashMap::default(), texts: HashMap::default() }
    }

    /// Wraps around at 2^31 names, which [`resolve`] refuses.
    fn next_token(&self) -> u32 {
        self.len() as u32 | LISTED
    }

    #[inline]
    pub(crate) fn integer(&mut self, integer: u64) -> u32 {
        if integer < self.direct {
            self.largest_direct = self.largest_direct.max(integer);
            return integer as u32;
        }
        let next = self.next_token();
        *self.integers.entry(integer).or_insert(next)
    }

    /// How many names it lists.
    pub(crate) fn len(&self) -> usize {
        self.integers.len() + self.texts.len()
    }

    /// The token of a name that stands on `line`.
    pub(crate) fn token(&mut self, name: impl AsRef<str>, line: &str) -> Parsed<u32> {
        let name = name.as_ref();
        if let Some(integer) = plain_integer(name) {
            return Ok(self.integer(integer));
        }
        if let Some(&token) = self.texts.get(name) {
            return Ok(token);
        }
        if name.is_empty() {
            return Err(fault(line, "a name is empty"));
        }
        if name.len() > limits::NAME_BYTES {
            return Err(fault(
                line,
                format!("a name is longer than the limit of {} bytes", limits::NAME_BYTES),
            ));
        }
        let next = self.next_token();
        self.texts.insert(name.into(), next);
        Ok(next)
    }

    /// [`resolve`] for a file that was parsed in one piece.
    pub(crate) fn resolve(
        self,
        tokens: impl Tokens,
        verbatim: bool,
        notes: &mut Vec<String>,
    ) -> Parsed<Names> {
        resolve(vec![(self, tokens)], verbatim, notes)
    }
}

/// Numbers the names and rewrites each piece's tokens as vertex ids. Unless `verbatim`, and if
/// every name is an integer in some spelling, `7.0` is `7`.
pub(crate) fn resolve(
    mut pieces: Vec<(Vocabulary, impl Tokens)>,
    verbatim: bool,
    notes: &mut Vec<String>,
) -> Parsed<Names> {
    if pieces.iter().map(|(v, _)| v.len()).sum::<usize>() >= LISTED as usize {
        return Err(Fault::of_file("there are more than 2^31 names, which is the limit"));
    }
    let words = pieces.iter().map(|(v, _)| v.largest_direct as usize / 64 + 1).max().unwrap_or(0);
    let present = (pieces.par_iter_mut())
        .map(|(_, tokens)| {
            let mut present = vec![0u64; words];
            tokens.each(|&mut token| {
                if token < LISTED {
                    present[token as usize / 64] |= 1 << (token % 64);
                }
            });
            present
        })
        .reduce_with(|a, b| a.iter().zip(b).map(|(a, b)| a | b).collect())
        .unwrap_or_default();

    let mut integers = Vec::new();
    for (w, mut word) in present.iter().copied().enumerate() {
        while word != 0 {
            integers.push(w as u64 * 64 + u64::from(word.trailing_zeros()));
            word &= word - 1;
        }
    }
    let direct_count = integers.len();
    integers.extend(pieces.iter().flat_map(|(v, _)| v.integers.keys()));
    integers[direct_count..].par_sort_unstable();
    integers.dedup();
    let mut written: Vec<&str> =
        pieces.iter().flat_map(|(v, _)| v.texts.keys().map(|t| &**t)).collect();
    written.par_sort_unstable();
    written.dedup();

    let respell = !verbatim && written.iter().all(|text| spelled_integer(text).is_some());
    let names = gather(integers, &written, respell, notes);
    let unchanged = written.is_empty()
        && names.len() == direct_count
        && names.integer(0) == Some(0)
        && names.is_range();
    if !unchanged {
        // With no respelled integer among them, a direct token's id is its rank among those present.
        let by_rank = !respell || written.is_empty();
        let ranks: Vec<u32> = (present.iter())
            .scan(0, |rank, word| Some(std::mem::replace(rank, *rank + word.count_ones())))
            .collect();
        pieces.par_iter_mut().for_each(|(vocabulary, tokens)| {
            let listed = vocabulary.ids(&names, respell);
            tokens.each(|token| {
                let word = *token as usize / 64;
                *token = match *token {
                    LISTED.. => listed[(*token - LISTED) as usize],
                    t if by_rank => {
                        ranks[word] + (present[word] & ((1 << (t % 64)) - 1)).count_ones()
                    }
                    t => names.find_integer(t.into()).unwrap_or_default(),
                };
            });
        });
    }
    Ok(names)
}

impl Vocabulary {
    /// The vertex of each listed name.
    fn ids(&self, names: &Names, respell: bool) -> Vec<u32> {
        let mut ids = vec![0; self.len()];
        // In order, so that the searches in `names` stay in cache.
        let mut integers: Vec<_> =
            self.integers.iter().map(|(&integer, &token)| (integer, token)).collect();
        integers.sort_unstable();
        for (integer, token) in integers {
            ids[(token - LISTED) as usize] = names.find_integer(integer).unwrap_or_default();
        }
        let mut texts: Vec<_> = self.texts.iter().map(|(text, &token)| (&**text, token)).collect();
        texts.sort_unstable();
        for (text, token) in texts {
            ids[(token - LISTED) as usize] =
                names.find(&canonical(text, respell)).unwrap_or_default();
        }
        ids
    }
}

fn canonical(text: &str, respell: bool) -> Cow<'_, str> {
    respell.then(|| spelled_integer(text)).flatten().unwrap_or_else(|| composed(text))
}

/// Joins the distinct integers and the distinct other spellings, and tells of any that merge.
fn gather(
    mut integers: Vec<u64>,
    written: &[&str],
    respell: bool,
    notes: &mut Vec<String>,
) -> Names {
    let spellings = integers.len() + written.len();
    let mut texts = Vec::<Box<str>>::new();
    let mut changed = None;
    for &text in written {
        let name = canonical(text, respell);
        if name != text {
            changed.get_or_insert_with(|| (show(text), show(&name)));
        }
        match plain_integer(&name) {
            Some(integer) => integers.push(integer),
            None => texts.push(name.into()),
        }
    }
    if let Some((from, to)) = changed {
        integers.par_sort_unstable();
        integers.dedup();
        texts.par_sort_unstable();
        texts.dedup();
        let merges = spellings - integers.len() - texts.len();
        let merged = count(merges, "spelling");
        if respell {
            let merged = if merges > 0 { format!(" and {merged} merged") } else { String::new() };
            notes.push(format!("every id is a whole number, so {from} was read as {to}{merged} (`text_ids=true` keeps ids as written)"));
        } else if merges > 0 {
            notes.push(format!(
                "{merged} of a name differed only in how accents are encoded, and merged"
            ));
        }
    }
    Names::from_sorted(integers, texts)
}

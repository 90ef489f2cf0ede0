//! Collecting the edges of a table in parallel: each thread fills its own stretch of one list.

use rayon::prelude::*;

use super::edge_plan::{Plan, WeightSource, parse_kind};
use super::layout::{Table, note_comments};
use crate::Reader;
use crate::draft::{Draft, alone};
use crate::error::{Parsed, count, fault, show};
use crate::input::Input;
use crate::numbers::{Weights, is_missing};
use crate::vocabulary::{self, Vocabulary};

/// Each stretch keeps its own copy of the text names, so their number is bounded.
const MAX_STRETCHES: usize = 16;

/// One thread's share.
pub(super) struct Stretch<'o, 'a> {
    pub(super) edges: &'o mut [(u32, u32)],
    /// Empty if the table has no weights.
    pub(super) weights: &'o mut [f64],
    pub(super) filled: usize,
    pub(super) directed: Vec<bool>,
    pub(super) vocabulary: Vocabulary,
    pub(super) numbers: Weights<'a>,
    pub(super) comments: usize,
    pub(super) defaulted: usize,
}

/// How many stretches to make of so many `pieces` that are each worth a thread.
pub(super) fn how_many(pieces: usize) -> usize {
    pieces.clamp(1, rayon::current_num_threads().min(MAX_STRETCHES))
}

/// Has `fill` add at most as many edges to each stretch as it has `rooms`. Gives `None` if `fill`
/// finds that a stretch did not end where it should. Integers below `bound` need no hashing.
pub(super) fn collect<'a>(
    (table, plan): (&Table<'_>, &Plan),
    rooms: &[usize],
    bound: usize,
    input: &mut Input<'_>,
    fill: impl Fn(usize, &mut Stretch<'_, 'a>) -> Parsed<bool> + Sync,
) -> Parsed<Option<Draft>> {
    let options = input.options;
    let mut edges = vec![(0, 0); rooms.iter().sum()];
    let mut weights = vec![0.0; if plan.weight == WeightSource::None { 0 } else { edges.len() }];
    let (mut free_edges, mut free_weights) = (&mut edges[..], &mut weights[..]);
    let mut shares: Vec<_> = (rooms.iter())
        .map(|&room| {
            let edges = free_edges.split_off_mut(..room).unwrap_or_default();
            let weights = free_weights.split_off_mut(..room).unwrap_or_default();
            Stretch::new((edges, weights), Vocabulary::with_bound(bound), plan, options)
        })
        .collect();
    let outcomes: Vec<_> =
        shares.par_iter_mut().enumerate().map(|(i, share)| fill(i, share)).collect();
    let mut numbers = Weights::new(options);
    for (outcome, share) in outcomes.into_iter().zip(&shares) {
        if !outcome? {
            return Ok(None);
        }
        numbers.absorb(&share.numbers);
    }
    numbers.finish(table.separator == b';', input.notes)?;
    note_comments(shares.iter().map(|share| share.comments).sum(), input.notes);
    let filled: Vec<usize> = shares.iter().map(|share| share.filled).collect();
    let defaulted: usize = shares.iter().map(|share| share.defaulted).sum();
    let directed: Vec<bool> = shares.iter().flat_map(|share| &share.directed).copied().collect();
    let pieces = shares
        .into_iter()
        .map(|share| (share.vocabulary, &mut share.edges[..share.filled]))
        .collect();
    let names = vocabulary::resolve(pieces, options.text_ids, input.notes)?;

    close_gaps(&mut edges, rooms, &filled);
    let has_weights =
        !weights.is_empty() && any_given(edges.len(), defaulted, options, input.notes);
    let weights = has_weights.then(|| {
        close_gaps(&mut weights, rooms, &filled);
        weights
    });
    let mut draft = Draft { names, edges, weights, ..Draft::default() };
    draft.direct(&directed, input.notes, &mut alone);
    Ok(Some(draft))
}

/// Whether the `rows` have weights although some were `defaulted`, which is then noted.
pub(super) fn any_given(
    rows: usize,
    defaulted: usize,
    options: &Reader,
    notes: &mut Vec<String>,
) -> bool {
    let is_given = defaulted < rows || options.missing_weight.is_some();
    if defaulted > 0 && is_given {
        let (those, weight) = (count(defaulted, "edge"), options.missing_weight.unwrap_or(1.0));
        notes.push(format!("{those} without a weight got weight {weight}"));
    }
    is_given
}

fn close_gaps<T: Copy>(items: &mut Vec<T>, rooms: &[usize], filled: &[usize]) {
    let (mut from, mut to) = (0, 0);
    for (&room, &filled) in rooms.iter().zip(filled) {
        if from != to {
            items.copy_within(from..from + filled, to);
        }
        from += room;
        to += filled;
    }
    items.truncate(to);
}

impl<'o, 'a> Stretch<'o, 'a> {
    pub(super) fn new(
        (edges, weights): (&'o mut [(u32, u32)], &'o mut [f64]),
        vocabulary: Vocabulary,
        plan: &Plan,
        options: &Reader,
    ) -> Self {
        let numbers = Weights::new(options);
        let numbers = if plan.zero_is_absent { numbers.allowing_zero() } else { numbers };
        let directed = Vec::new();
        Self { edges, weights, filled: 0, directed, vocabulary, numbers, comments: 0, defaulted: 0 }
    }

    /// The weight that is `given` on `line`, or else the one for a row without any.
    pub(super) fn weight(
        &mut self,
        given: Option<&str>,
        line: &'a str,
        plan: &Plan,
        options: &Reader,
    ) -> Parsed<f64> {
        let given = given.filter(|field| {
            !field.is_empty() && (options.missing_weight.is_none() || !is_missing(field))
        });
        match (given, &plan.weight, options.missing_weight) {
            (Some(field), ..) => self.numbers.parse(field, line),
            (None, WeightSource::None, _) => Ok(1.0),
            (None, WeightSource::Column(_), None) => {
                let reason = "the weight is missing; see `missing_weight` or `unweighted=true`, or `format` if the rows are hyperedges or an adjacency list";
                Err(fault(line, reason))
            }
            (None, _, missing) => {
                self.defaulted += 1;
                self.numbers.check(missing.unwrap_or(1.0), line)
            }
        }
    }

    /// Adds the direction that Gephi's `word` on `line` gives.
    pub(super) fn direct(&mut self, word: &str, line: &str) -> Parsed<()> {
        let unknown = || {
            fault(line, format!("the type must be Directed or Undirected, found {}", show(word)))
        };
        self.directed.push(parse_kind(word).ok_or_else(unknown)?);
        Ok(())
    }
}

//! The pairwise model that stands for one with larger factors.
//!
//! Each factor becomes one more variable, whose labels are the entries of its table that are not
//! forbidden. Hard constraints tie each such label to the labels of the factor's own variables.

use graph_core::memory;

use super::score::Score;
use super::term::FORBIDDEN;
use super::{Factor, Model, ModelBuilder};
use crate::Error;

impl Factor {
    /// The variables from the last, each with its label at `entry`.
    fn labels_at<'a>(
        &'a self,
        model: &'a Model,
        entry: usize,
    ) -> impl Iterator<Item = (u32, usize)> + 'a {
        self.variables.iter().rev().scan(entry, |rest, &v| {
            let label = *rest % model.label_count(v);
            *rest /= model.label_count(v);
            Some((v, label))
        })
    }
}

/// A model with factors, and a pairwise one with the same values, which starts with its variables.
pub(crate) struct Encoding<'a> {
    original: &'a Model,
    pub(crate) model: Model,
    /// For each factor, the entry that each label of its variable stands for, ascending.
    entries: Vec<Vec<u32>>,
}

impl<'a> Encoding<'a> {
    pub(crate) fn new(original: &'a Model) -> Result<Self, Error> {
        let allowed = |factor: &Factor| -> Vec<u32> {
            let is_allowed = |&entry: &usize| {
                factor.log_potentials[entry] > FORBIDDEN
                    && factor
                        .labels_at(original, entry)
                        .all(|(v, x)| original.unary(v)[x] > FORBIDDEN)
            };
            let entries: Vec<_> = (0..factor.log_potentials.len())
                .filter(is_allowed)
                .map(|entry| entry as u32)
                .collect();
            // A variable needs a label, even a forbidden one.
            if entries.is_empty() { vec![0] } else { entries }
        };
        let entries: Vec<_> = original.factors.iter().map(allowed).collect();
        let (mut builder, mut ties) = (ModelBuilder::from_pairwise(original), Vec::new());
        for (factor, entries) in original.factors.iter().zip(&entries) {
            let values: Vec<_> =
                entries.iter().map(|&entry| factor.log_potentials[entry as usize]).collect();
            let (own, mut stride) = (builder.add_variable(&values)?, 1);
            for &v in factor.variables.iter().rev() {
                let labels = original.label_count(v);
                let what = format_args!(
                    "a factor of {} entries over a variable of {labels} labels",
                    entries.len()
                );
                // The list of all tables grows by doubling.
                let bytes = 8.0 * (3 * entries.len() * labels + builder.table_entries()) as f64;
                memory::check(bytes, what, "split the largest factors")?;
                ties.clear();
                ties.resize(entries.len() * labels, FORBIDDEN);
                for (row, &entry) in ties.chunks_mut(labels).zip(entries) {
                    row[entry as usize / stride % labels] = 0.0;
                }
                builder.add_pairwise(own, v, &ties)?;
                stride *= labels;
            }
        }
        Ok(Self { original, model: builder.build()?, entries })
    }

    /// The original's `labels`, and then those of the factors' variables.
    pub(crate) fn extend(&self, labels: &[u32]) -> Vec<u32> {
        let of_factors =
            self.original.factors.iter().zip(&self.entries).map(|(factor, entries)| {
                entries.binary_search(&(factor.entry(self.original, labels) as u32)).unwrap_or(0)
                    as u32
            });
        labels.iter().copied().chain(of_factors).collect()
    }

    /// The original's `parts`, and then for each factor that of its last variable.
    pub(crate) fn extend_parts(&self, parts: &[u32]) -> Vec<u32> {
        let last = |factor: &Factor| parts[factor.variables[factor.variables.len() - 1] as usize];
        parts.iter().copied().chain(self.original.factors.iter().map(last)).collect()
    }

    /// Takes the original's variables from `labels`, changes single ones while that helps, and
    /// extends them again. In the pairwise model each such change would take several at once.
    pub(crate) fn settle(&self, labels: &[u32], should_stop: impl Fn() -> bool) -> Vec<u32> {
        /// Real descents need a few sweeps; the cap ends any cycle that rounding causes.
        const SWEEPS: usize = 100;
        let (model, n) = (self.original, self.original.variable_count());
        let mut labels = labels[..n].to_vec();
        for _ in 0..SWEEPS {
            let mut changed = false;
            for v in model.variables() {
                let own = labels[v as usize];
                let mut score = |x: u32| {
                    labels[v as usize] = x;
                    let mut score = Score::default();
                    score.add(model.unary(v)[x as usize]);
                    for &link in model.links(v) {
                        score.add(
                            model.term(v, link).get(x as usize, labels[link.to as usize] as usize),
                        );
                    }
                    let factors =
                        self.model.neighbors(v).filter_map(|u| (u as usize).checked_sub(n));
                    factors.for_each(|factor| score.add(model.factors[factor].at(model, &labels)));
                    (x, score)
                };
                let current = score(own);
                let all = (0..model.label_count(v) as u32).map(score);
                labels[v as usize] = all
                    .fold(current, |best, next| if next.1.beats(best.1) { next } else { best })
                    .0;
                changed |= labels[v as usize] != own;
            }
            if !changed || should_stop() {
                break;
            }
        }
        self.extend(&labels)
    }
}

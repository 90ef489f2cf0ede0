//! Mini-bucket elimination with moment matching (Dechter and Rish, 2003; Ihler et al., 2012).
//!
//! It eliminates the variables in turn. Where a variable's tables would make too large a one, they
//! are split into groups that each choose its label alone, which can only overestimate. The groups
//! are first shifted to agree on the variables that they share.

use super::table::{Table, entries};
use crate::map::Request;
use crate::map::model::term::FORBIDDEN;

/// Tables that are added up, by their numbers, and the variables of the sum, ascending.
struct Group {
    tables: Vec<usize>,
    scope: Vec<u32>,
}

/// How the tables are grouped. The maxima of each group are the next table after those so far.
pub(super) struct Plan {
    buckets: Vec<Vec<Group>>,
    /// The entries of all groups' sums.
    pub(super) entries: f64,
}

/// The tables whose first variable is one and the same, and the maxima that eliminating it gave.
#[derive(Default)]
pub(super) struct Bucket {
    pub(super) tables: Vec<usize>,
    pub(super) maxima: Vec<usize>,
    /// Whether it was not split, and nor was any bucket that its tables came from.
    pub(super) is_exact: bool,
}

fn union(a: &[u32], b: &[u32]) -> Vec<u32> {
    let mut both = [a, b].concat();
    both.sort_unstable();
    both.dedup();
    both
}

impl Plan {
    /// For `tables` whose scopes ascend, with at most `limit` entries in a group of several.
    pub(super) fn new(tables: &[Table], sizes: &[usize], limit: f64) -> Self {
        let mut waiting = vec![Vec::new(); sizes.len()];
        for (number, table) in tables.iter().enumerate() {
            waiting[table.scope[0] as usize].push((number, table.scope.clone()));
        }
        let (mut plan, mut next) = (Self { buckets: Vec::new(), entries: 0.0 }, tables.len());
        for v in 0..sizes.len() {
            let (mut own, mut groups) = (std::mem::take(&mut waiting[v]), Vec::<Group>::new());
            own.sort_by(|a, b| entries(&b.1, sizes).total_cmp(&entries(&a.1, sizes)));
            for (number, scope) in own {
                // The group that grows least.
                let growth = |(i, group): (usize, &Group)| {
                    let (before, after) = (
                        entries(&group.scope, sizes),
                        entries(&union(&group.scope, &scope), sizes),
                    );
                    (after <= limit.max(before)).then_some((i, after / before))
                };
                match groups
                    .iter()
                    .enumerate()
                    .filter_map(growth)
                    .min_by(|a, b| a.1.total_cmp(&b.1))
                {
                    Some((i, _)) => {
                        groups[i].scope = union(&groups[i].scope, &scope);
                        groups[i].tables.push(number);
                    }
                    None => groups.push(Group { tables: vec![number], scope }),
                }
            }
            for group in &groups {
                plan.entries += entries(&group.scope, sizes);
                if let Some(&later) = group.scope.get(1) {
                    waiting[later as usize].push((next, group.scope[1..].to_vec()));
                }
                next += 1;
            }
            plan.buckets.push(groups);
        }
        plan
    }

    /// Appends the groups' maxima to `tables`, and gives the buckets, unless the run is stopped.
    pub(super) fn fill(
        self,
        tables: &mut Vec<Table>,
        sizes: &[usize],
        request: &Request<'_>,
    ) -> Option<Vec<Bucket>> {
        let (mut buckets, mut is_exact) = (Vec::new(), vec![true; tables.len()]);
        for groups in self.buckets {
            if request.should_stop() {
                return None;
            }
            let mut bucket = Bucket::default();
            let mut sums = Vec::new();
            for group in groups {
                let mut sum = Table::filled(group.scope, sizes, 0.0);
                group.tables.iter().for_each(|&number| sum.add(&tables[number], sizes));
                bucket.tables.extend(group.tables);
                sums.push(sum);
            }
            bucket.is_exact =
                sums.len() == 1 && bucket.tables.iter().all(|&number| is_exact[number]);
            if sums.len() > 1 {
                match_moments(&mut sums, sizes);
            }
            for sum in sums {
                bucket.maxima.push(tables.len());
                tables.push(sum.maxima(sum.scope[1..].to_vec(), sizes));
                is_exact.push(bucket.is_exact);
            }
            buckets.push(bucket);
        }
        Some(buckets)
    }
}

/// Gives all `sums` the same maxima over their shared variables, and leaves their total as it is.
fn match_moments(sums: &mut [Table], sizes: &[usize]) {
    let mut shared = sums[0].scope.clone();
    shared.retain(|v| sums.iter().all(|sum| sum.scope.contains(v)));
    let maxima: Vec<_> = sums.iter().map(|sum| sum.maxima(shared.clone(), sizes)).collect();
    let (mut total, count) = (Table::filled(shared, sizes, 0.0), sums.len() as f64);
    maxima.iter().for_each(|own| total.add(own, sizes));
    for (sum, mut shift) in sums.iter_mut().zip(maxima) {
        for (own, &total) in shift.values.iter_mut().zip(&total.values) {
            *own = if total == FORBIDDEN { FORBIDDEN } else { total / count - *own };
        }
        sum.add(&shift, sizes);
    }
}
